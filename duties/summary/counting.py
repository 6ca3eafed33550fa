"""The figures for Article 9(3) of Directive (EU) 2022/2557. They hold nothing that an operator typed."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import timedelta
from itertools import pairwise
from typing import Any

from django.db.models import F
from django.utils.translation import gettext as _

from accounts import audit
from accounts.models import Action, Person
from coordination.borders import recipient_name
from coordination.totals import total_of
from duties.models import Notice
from duties.summary.periods import Period
from incidents.access import incidents_for
from incidents.display import format_count
from incidents.models import ReportAccess, Status
from typed_values.countries import country_name
from typed_values.text import squash
from vocabularies import scales
from vocabularies.lookups import terms_by_synonym
from vocabularies.models import Hazard, Sector

Figures = dict[str, Any]
Row = Mapping[str, Any]

NOT_STATED = "not_stated"
# Each band runs up to its limit, and does not include it.
HOUR_LIMITS = (1, 6, 24, 168)
USER_LIMITS = (100, 1000, 10_000, 100_000)


def summary_of(person: Person, period: Period) -> Figures:
    audit.record_reading(Action.LISTED, person, "summary")
    return _count(person, period) | {"before": _count(person, period.before())}


def _count(person: Person, period: Period) -> Figures:
    centre = person.employer
    received = ReportAccess.objects.filter(
        period.holds("received_at"), organisation=centre, report__exercise=""
    )
    every_row = list(
        incidents_for(person)
        .filter(period.holds("first_received_at"))
        .values(
            "status",
            "sector",
            "listed_hazard",
            "unlisted_hazard",
            "severity",
            "incident_type",
            "duplicate_of",
            "users_affected",
            "occurred_at",
            "country",
            "other_countries",
            home=F("operator__country"),
            restored_at=F("described_by__restored_at"),
        )
    )
    rows = [row for row in every_row if row["status"] != Status.CANCELLED]
    happened = [row for row in rows if row["incident_type"] == "true_incident"]
    # A duplicate's users are counted in another incident too. See coordination.totals.
    counted = [row for row in happened if not row["duplicate_of"]]
    abroad = [_countries_abroad(row) for row in rows]
    notices = Notice.objects.filter(period.holds("told_at"), known__organisation=centre, known__exercise="")
    told = Counter(notices.values_list("to", flat=True))
    countries = Counter[str]()
    for codes in abroad:
        countries.update(codes)
    return {
        "from": period.first,
        "to": period.last,
        "notifications": received.count(),
        "incidents": len(rows),
        "threats": len(rows) - len(happened),
        "cancelled": len(every_row) - len(rows),
        "cross_border": sum(1 for codes in abroad if codes),
        "notices": told.total(),
        "users_affected": total_of(row["users_affected"] for row in counted),
        **_by_sector(rows),
        **_by_hazard(rows),
        "by_severity": _in_order(
            Counter(row["severity"] for row in rows), {level.value: level.label for level in scales.SEVERITY}
        ),
        "by_duration": _in_bands([_hours_of(row) for row in happened], HOUR_LIMITS, _("%(range)s hours")),
        "by_users": _in_bands([row["users_affected"] for row in counted], USER_LIMITS, "%(range)s"),
        "by_affected_country": _largest_first(countries, {code: country_name(code) for code in countries}),
        "by_notice_recipient": _largest_first(told, {to: recipient_name(to) for to in told}),
    }


def _countries_abroad(row: Row) -> set[str]:
    home = row["home"] or row["country"]
    return {row["country"], *row["other_countries"].split()} - {home, ""}


def _hours_of(row: Row) -> float | None:
    if row["restored_at"] is None:
        return None
    return float((row["restored_at"] - row["occurred_at"]) / timedelta(hours=1))


def _by_sector(rows: Sequence[Row]) -> Figures:
    listed = Sector.objects.in_bulk()
    sectors = Counter[str]()
    subsectors = Counter[str]()
    sector_names = {}
    subsector_names = {}
    for code, count in Counter(row["sector"] for row in rows).items():
        sector = listed[code]
        parts = code.split(".")
        subsector_key = ".".join(parts[:2]) if sector.subsector else parts[0]
        sectors[parts[0]] += count
        subsectors[subsector_key] += count
        sector_names[parts[0]] = sector.text("sector")
        subsector_names[subsector_key] = sector.group
    return {
        "by_sector": _largest_first(sectors, sector_names),
        "by_subsector": _largest_first(subsectors, subsector_names),
    }


def _by_hazard(rows: Sequence[Row]) -> Figures:
    """Hazards that are not in the list are counted together, because their text could name an operator or a place."""
    listed = Hazard.objects.in_bulk()
    synonyms = terms_by_synonym()
    hazards = Counter[str]()
    categories = Counter[str]()
    names = {"unlisted": _("Not in the list")}
    counts = Counter((row["listed_hazard"], row["unlisted_hazard"]) for row in rows)
    for (key, words), count in counts.items():
        hazard = listed[key] if key else synonyms.get(squash(words))
        if hazard:
            names[hazard.term] = str(hazard)
            hazards[hazard.term] += count
            cap_categories = hazard.cap_categories or ["Other"]
        else:
            hazards["unlisted"] += count
            cap_categories = ["Other"]
        # A term can be in several categories, and then counts in each.
        for category in cap_categories:
            categories[category] += count
    return {
        "by_hazard": _largest_first(hazards, names),
        "by_cap_category": _largest_first(categories, {name: name for name in categories}),
    }


def _in_bands(values: Sequence[float | None], limits: Sequence[int], label: str) -> list[Figures]:
    bands = {f"0-{limits[0]}": f"< {format_count(limits[0])}"}
    for lower, upper in pairwise(limits):
        bands[f"{lower}-{upper}"] = f"{format_count(lower)} – < {format_count(upper)}"
    bands[f"{limits[-1]}-"] = f"≥ {format_count(limits[-1])}"
    keys = list(bands)
    counts = Counter[str]()
    for value in values:
        if value is None:
            counts[NOT_STATED] += 1
        else:
            band = bisect_right(limits, value)
            counts[keys[band]] += 1
    labels = {key: label % {"range": text} for key, text in bands.items()}
    return _in_order(counts, labels | {NOT_STATED: _("Not stated")})


def _in_order(counts: Mapping[str, int], labels: Mapping[str, object]) -> list[Figures]:
    return [
        {"key": key, "label": str(label), "incidents": counts.get(key, 0)} for key, label in labels.items()
    ]


def _largest_first(counts: Mapping[str, int], labels: Mapping[str, object]) -> list[Figures]:
    keys = sorted(counts, key=lambda key: (-counts[key], key))
    return _in_order(counts, {key: labels[key] for key in keys})
