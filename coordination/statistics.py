"""Figures for a selection. An incident counts once, by the latest report that the organisation has."""

import math
from collections import Counter
from collections.abc import Iterable
from datetime import datetime
from statistics import median
from typing import Any
from zoneinfo import ZoneInfo

from django.db.models import Count, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Person
from coordination.deadlines import State, clocks_for, deadlines_of
from incidents.models import IncidentAccess, Status
from typed_values.countries import country_name
from vocabularies import scales
from vocabularies.models import Hazard, Sector

Figures = dict[str, Any]
MONTHS_FILLED_IN = 120


def statistics_of(person: Person, selected: QuerySet[IncidentAccess]) -> Figures:
    counted = selected.exclude(status=Status.CANCELLED)
    by_status = _tally(selected, "status")
    rows = list(
        counted.values_list(
            *("occurred_at", "reported_at", "first_received_at", "first_acknowledged_at"),
            *("described_by__restored_at", "described_by__users_affected", "described_by__human_losses"),
        )
    )
    occurred, reported, received, acknowledged, restored, users, losses = (
        zip(*rows, strict=True) if rows else [()] * 7
    )
    by_severity = _tally(counted, "severity")
    return {
        "incidents": len(rows),
        "open": by_status[Status.OPEN],
        "closed": by_status[Status.CLOSED],
        "cancelled": by_status[Status.CANCELLED],
        "by_month": _by_month(occurred, ZoneInfo(person.employer.time_zone)),
        "by_sector": _by_sector(counted),
        "by_hazard": _by_hazard(counted),
        "by_severity": [
            _entry(level.value, level.label, by_severity[level.value]) for level in scales.SEVERITY
        ],
        "by_country": _largest_first(
            _entry(code or None, country_name(code) if code else _("Not stated"), count)
            for code, count in _tally(counted, "country").items()
        ),
        "users_affected": _total(users),
        "casualties": _casualties(losses),
        "seconds_to_report": _spread(occurred, reported),
        "seconds_to_acknowledge": _spread(received, acknowledged),
        "seconds_to_restore": _spread(occurred, restored),
        "deadlines": _deadlines(person, counted),
    }


def _tally(incidents: QuerySet[IncidentAccess], name: str) -> Counter[Any]:
    return Counter(dict(incidents.order_by().values_list(name).annotate(Count("pk"))))


def _entry(key: str | None, label: object, count: int) -> Figures:
    return {"key": key, "label": str(label), "incidents": count}


def _largest_first(entries: Iterable[Figures]) -> list[Figures]:
    return sorted(entries, key=lambda entry: (-entry["incidents"], entry["label"]))


def _by_month(moments: Iterable[datetime], zone: ZoneInfo) -> list[Figures]:
    counts = Counter(
        local.year * 12 + local.month - 1 for local in (moment.astimezone(zone) for moment in moments)
    )
    # Quiet months are shown, but one mistyped year must not bring a century of them.
    span = range(max(min(counts), max(counts) - MONTHS_FILLED_IN), max(counts)) if counts else []
    keys = {month: f"{month // 12}-{month % 12 + 1:02}" for month in sorted({*span, *counts})}
    return [_entry(key, key, counts[month]) for month, key in keys.items()]


def _by_sector(incidents: QuerySet[IncidentAccess]) -> list[Figures]:
    sectors = Sector.objects.in_bulk()
    counts: Counter[str] = Counter()
    labels = {}
    for code, count in _tally(incidents, "sector").items():
        branch = code.partition(".")[0]
        counts[branch] += count
        labels[branch] = sectors[code].sector
    return _largest_first(_entry(branch, labels[branch], count) for branch, count in counts.items())


def _by_hazard(incidents: QuerySet[IncidentAccess]) -> list[Figures]:
    terms = dict(Hazard.objects.values_list("pk", "term"))
    counts = _tally(incidents.filter(listed_hazard=None), "unlisted_hazard")
    counts.update({terms[key]: count for key, count in _tally(incidents, "listed_hazard").items() if key})
    return _largest_first(_entry(term, term, count) for term, count in counts.items())


def _total(values: Iterable[int | None]) -> Figures:
    """The sum of what is known, and how much is not. Nothing known gives no total rather than 0."""
    values = list(values)
    known = [value for value in values if value is not None]
    return {
        "total": sum(known) if known else None,
        "stated": len(known),
        "not_stated": len(values) - len(known),
    }


def _casualties(losses: Iterable[dict[str, Any]]) -> Figures:
    statuses, counted = Counter[str](), []
    for each in losses:
        statuses[each["status"]] += 1
        if each["status"] == "counted":
            counted.append(each)
    totals = {level.value: _total(each.get(level.value) for each in counted) for level in scales.HUMAN_COUNTS}
    return {**{level.value: statuses[level.value] for level in scales.HUMAN_LOSS_STATUS}, "counts": totals}


def _spread(starts: Iterable[datetime], ends: Iterable[datetime | None]) -> Figures:
    """A threat reported before its time has no duration. The 90th percentile is by nearest rank."""
    pairs = zip(starts, ends, strict=True)
    seconds = sorted((end - start).total_seconds() for start, end in pairs if end and end >= start)
    if not seconds:
        return {"median": None, "percentile_90": None, "stated": 0}
    slow = seconds[math.ceil(len(seconds) * 9 / 10) - 1]
    return {"median": median(seconds), "percentile_90": slow, "stated": len(seconds)}


def _deadlines(person: Person, incidents: QuerySet[IncidentAccess]) -> Figures:
    now = timezone.now()
    states = Counter(
        (deadline.kind, deadline.state)
        for clock in clocks_for(person, incidents).iterator()
        for deadline in deadlines_of(clock, now)
    )
    possible = {
        "initial": (State.MET, State.LATE, State.NOT_DETERMINABLE),
        "detailed": (State.MET, State.LATE, State.OVERDUE, State.PENDING, State.WAIVED),
    }
    return {kind: {state.value: states[kind, state] for state in each} for kind, each in possible.items()}
