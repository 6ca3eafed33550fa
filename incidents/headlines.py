"""The few values by which a desk judges an incident, and how they have changed: "Dead 9 → 30"."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from incidents.display import format_count
from incidents.models import Report
from incidents.table import FIELDS
from incidents.toll import SUMMED, toll_of

LEVELS = ("severity", "incident_type", "priority", "urgency")
# The fields of a report that a headline stands for.
HEADLINE_FIELDS = (*LEVELS, "human_losses", "users_affected")
_ORDER = (
    "dead",
    "in_need_of_rescue",
    "severity",
    "missing",
    "hurt",
    *LEVELS[1:],
    "users_affected",
    "evacuated",
)
_NOT_JUDGED = ("unknown", "not_assessed")


class Shift(NamedTuple):
    name: str
    text: str
    is_worse: bool


def headlines_of(report: Report) -> dict[str, Any]:
    values = {name: report.value(name) for name in (*LEVELS, "users_affected")}
    return values | toll_of(report.human_losses)


def shifts_between(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[Shift]:
    """What got worse comes first. Only values that both have are compared."""
    shifts = []
    for name in _ORDER:
        if name in before and name in after and before[name] != after[name]:
            describe = _level_shift if name in LEVELS else _count_shift
            shifts.append(describe(name, before[name], after[name]))
    return sorted(shifts, key=lambda shift: not shift.is_worse)


def _count_shift(name: str, before: int | None, after: int | None) -> Shift:
    old, new = (_("not known") if count is None else format_count(count) for count in (before, after))
    return Shift(name, f"{SUMMED[name]} {old} → {new}", is_worse=(after or 0) > (before or 0))


def _level_shift(name: str, before: str, after: str) -> Shift:
    field = FIELDS[name]
    levels = {level.value: level for level in field.scale or []}
    # Each scale lists its worst level first. A first rating is worse only if it is a high one.
    order = list(levels)
    old_place = 2 if before in _NOT_JUDGED else order.index(before)
    is_worse = after not in _NOT_JUDGED and order.index(after) < old_place
    text = f"{levels[before].label} → {levels[after].label}"
    if name in ("priority", "urgency"):
        text = f"{field.label} {text}"
    return Shift(name, text, is_worse)
