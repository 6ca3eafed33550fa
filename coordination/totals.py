"""The toll and the users affected, summed over incidents."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.db.models import Count, Q, QuerySet, Sum

from incidents.models import IncidentAccess, Status
from incidents.toll import SUMMED, TOLL

# A sum: its `total` or None, how many incidents have `stated` the figure, and how many have `not_stated` it.
Total = dict[str, Any]
Totals = dict[str, Total]

# Threats are left out, because their figures say what might happen. Duplicates are left out, because their
# figures are in another incident too.
COUNTED = Q(incident_type="true_incident", duplicate_of=None) & ~Q(status=Status.CANCELLED)


def totals_of(incidents: QuerySet[IncidentAccess]) -> Totals:
    sums = {f"sum_{name}": Sum(name) for name in SUMMED}
    counts = {f"count_{name}": Count(name) for name in SUMMED}
    found = incidents.filter(COUNTED).aggregate(incidents=Count("*"), **sums, **counts)
    return {name: _total(found[f"sum_{name}"], found[f"count_{name}"], found["incidents"]) for name in SUMMED}


def total_of(values: Iterable[int | None]) -> Total:
    values = list(values)
    return _total(sum(filter(None, values)), len(values) - values.count(None), len(values))


def as_json(totals: Mapping[str, Total]) -> dict[str, Any]:
    return {"toll": {name: totals[name] for name in TOLL}, "users_affected": totals["users_affected"]}


def _total(total: Any, stated: int, incidents: int) -> Total:
    """If no incident states the figure, the total is None rather than 0."""
    return {"total": int(total) if stated else None, "stated": stated, "not_stated": incidents - stated}
