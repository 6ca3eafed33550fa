"""Figures for a selection. An incident counts once, by the latest report that the organisation has."""

import json
import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from datetime import datetime
from itertools import compress
from statistics import median
from typing import Any
from zoneinfo import ZoneInfo

from django.db.models import Aggregate, BigIntegerField, Case, F, Func, QuerySet, TextField, When
from django.db.models.functions import Cast
from django.utils.translation import gettext as _

from accounts.models import Person
from coordination.deadlines.states import count_by_state, deadlines_for
from coordination.totals import as_json, total_of
from incidents.models import IncidentAccess, Status
from incidents.toll import SUMMED
from typed_values.countries import country_name
from typed_values.text import squash
from vocabularies import scales
from vocabularies.lookups import terms_by_synonym
from vocabularies.models import Hazard, Sector

Figures = dict[str, Any]
MONTHS_FILLED_IN = 120


class Seconds(Func):
    """A time as seconds since 1970. Reading each as a datetime would take most of the page's time."""

    template = "CAST(EXTRACT(EPOCH FROM %(expressions)s) AS bigint)"
    output_field = BigIntegerField()

    def as_sqlite(self, compiler: Any, connection: Any, **extra_context: Any) -> Any:
        # Twice as fast as strftime. The half millisecond makes up for rounding.
        template = "CAST(ROUND((julianday(%(expressions)s) - 2440587.5) * 86400 - 0.4995) AS integer)"
        return self.as_sql(compiler, connection, template=template)


class _AsJsonList(Aggregate):
    """A whole column as one value. Python reads that several times faster than as many rows."""

    template = "COALESCE(CAST(json_agg(%(expressions)s) AS text), '[]')"
    output_field = TextField()
    empty_result_set_value = "[]"  # type: ignore[assignment]

    def as_sqlite(self, compiler: Any, connection: Any, **extra_context: Any) -> Any:
        return self.as_sql(compiler, connection, template="json_group_array(%(expressions)s)")


_COLUMNS: dict[str, Any] = {
    **{
        name: F(name)
        for name in ("status", "severity", "sector", "listed_hazard", "unlisted_hazard", "country")
    },
    **{name: F(name) for name in ("incident_type", "duplicate_of", *SUMMED)},
    "hazard_as_typed": Case(When(listed_hazard=None, then="described_by__hazard")),
    "occurred": Seconds("occurred_at"),
    "reported": Seconds("reported_at"),
    "received": Seconds("first_received_at"),
    "acknowledged": Seconds("first_acknowledged_at"),
    "restored": Seconds("described_by__restored_at"),
    # As text, because most are alike and need parsing only once.
    "losses": Cast("described_by__human_losses", TextField()),
}


def statistics_of(person: Person, selected: QuerySet[IncidentAccess]) -> Figures:
    # Within one query, all the lists have the incidents in the same order.
    lists = selected.aggregate(**{f"all_{name}": _AsJsonList(value) for name, value in _COLUMNS.items()})
    statuses = json.loads(lists["all_status"])
    is_kept = [status != "cancelled" for status in statuses]
    column = {name: list(compress(json.loads(lists[f"all_{name}"]), is_kept)) for name in _COLUMNS}
    by_status, by_severity = Counter(statuses), Counter(column["severity"])
    is_real = [kind == "true_incident" for kind in column["incident_type"]]
    # The same incidents count as in coordination.totals.COUNTED.
    is_counted = [
        real and not original for real, original in zip(is_real, column["duplicate_of"], strict=True)
    ]
    return {
        "incidents": len(is_real),
        "threats": is_real.count(False),
        "open": by_status[Status.OPEN],
        "closed": by_status[Status.CLOSED],
        "cancelled": by_status[Status.CANCELLED],
        "by_month": _by_month(column["occurred"], ZoneInfo(person.employer.time_zone)),
        "by_sector": _by_sector(column["sector"]),
        "by_hazard": _by_hazard(
            column["listed_hazard"], column["unlisted_hazard"], column["hazard_as_typed"]
        ),
        "by_severity": [
            _entry(level.value, level.label, by_severity[level.value]) for level in scales.SEVERITY
        ],
        "by_country": _largest_first(
            _entry(code or None, country_name(code) if code else _("Not stated"), count)
            for code, count in Counter(column["country"]).items()
        ),
        **as_json({name: total_of(compress(column[name], is_counted)) for name in SUMMED}),
        "casualties": _casualties(compress(column["losses"], is_counted)),
        "seconds_to_report": _spread(column["occurred"], column["reported"]),
        "seconds_to_acknowledge": _spread(column["received"], column["acknowledged"]),
        "seconds_to_restore": _spread(column["occurred"], column["restored"]),
        "deadlines": count_by_state(deadlines_for(person, selected.exclude(status=Status.CANCELLED))),
    }


def _entry(key: str | None, label: object, count: int) -> Figures:
    return {"key": key, "label": str(label), "incidents": count}


def _largest_first(entries: Iterable[Figures]) -> list[Figures]:
    return sorted(entries, key=lambda entry: (-entry["incidents"], entry["label"]))


def _by_month(moments: Iterable[int], zone: ZoneInfo) -> list[Figures]:
    counts: Counter[int] = Counter()
    in_order, done = sorted(moments), 0
    while done < len(in_order):
        first = datetime.fromtimestamp(in_order[done], zone)
        month = first.year * 12 + first.month - 1
        next_year, next_month = divmod(month + 1, 12)
        end = bisect_left(
            in_order, datetime(next_year, next_month + 1, 1, tzinfo=zone).timestamp(), lo=done + 1
        )
        counts[month] += end - done
        done = end
    # Months without an incident are shown too, but one mistyped year must not add a century of them.
    if not counts:
        return []
    span = range(max(min(counts), max(counts) - MONTHS_FILLED_IN), max(counts))
    keys = {month: f"{month // 12}-{month % 12 + 1:02}" for month in sorted({*span, *counts})}
    return [_entry(key, key, counts[month]) for month, key in keys.items()]


def _by_sector(codes: Iterable[str]) -> list[Figures]:
    sectors = Sector.objects.in_bulk()
    counts: Counter[str] = Counter()
    labels = {}
    for code, count in Counter(codes).items():
        branch = code.partition(".")[0]
        counts[branch] += count
        labels[branch] = sectors[code].text("sector")
    return _largest_first(_entry(branch, labels[branch], count) for branch, count in counts.items())


def _by_hazard(keys: list[int | None], texts: list[str], typed: list[str]) -> list[Figures]:
    """A synonym counts under its term. Other words count by their folded text, in the commonest spelling."""
    listed = Hazard.objects.in_bulk(set(keys) - {None})
    terms = terms_by_synonym() if any(texts) else {}
    counts: Counter[str] = Counter()
    labels: dict[str, str] = {}
    wordings = Counter(zip(keys, texts, typed, strict=True))
    for wording in sorted(wordings, key=lambda each: (-wordings[each], each[2] or "")):
        key, text, spelling = wording
        hazard = listed[key] if key else terms.get(squash(text))
        name = hazard.term if hazard else text
        counts[name] += wordings[wording]
        labels.setdefault(name, str(hazard) if hazard else spelling or text)
    return _largest_first(_entry(term, labels.get(term, term), count) for term, count in counts.items())


def _casualties(losses: Iterable[str]) -> Figures:
    statuses, counted = Counter[str](), []
    for text, times in Counter(losses).items():
        each = json.loads(text)
        statuses[each["status"]] += times
        if each["status"] == "counted":
            counted += [each] * times
    totals = {
        level.value: total_of(each.get(level.value) for each in counted) for level in scales.HUMAN_COUNTS
    }
    return {**{level.value: statuses[level.value] for level in scales.HUMAN_LOSS_STATUS}, "counts": totals}


def _spread(starts: Iterable[int], ends: Iterable[int | None]) -> Figures:
    """A threat reported before its time has no duration. The 90th percentile is by nearest rank."""
    pairs = zip(starts, ends, strict=True)
    seconds = sorted(float(end - start) for start, end in pairs if end is not None and end >= start)
    if not seconds:
        return {"median": None, "percentile_90": None, "stated": 0}
    slow = seconds[math.ceil(len(seconds) * 9 / 10) - 1]
    return {"median": median(seconds), "percentile_90": slow, "stated": len(seconds)}
