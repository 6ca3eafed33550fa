"""Sorts the inbox by a column, or worst first. Incidents that are over always come last."""

import re
from typing import Any

from django.db.models import Case, F, OrderBy, QuerySet, When
from django.utils.translation import gettext as _

from coordination.inbox import page_of
from incidents.models import IncidentAccess
from incidents.ranking import OVER_FROM, PRIORITIES, SEVERITIES
from typed_values import Refused
from vocabularies import scales

WORST_FIRST = ("gravity", "pk")


def _by_place(column: str, values: list[str]) -> Case:
    return Case(*(When(**{column: value}, then=place) for place, value in enumerate(values)))


# The sort keys of each column. In ascending order, what matters most comes first.
_COLUMNS: dict[str, list[Any]] = {
    "severity": [_by_place("severity", SEVERITIES)],
    "priority": [_by_place("priority", PRIORITIES)],
    "urgency": [_by_place("urgency", [level.value for level in scales.URGENCY])],
    "incident": [F("incident")],
    "toll": [-F(name) for name in ("dead", "in_need_of_rescue", "missing", "hurt")],
    "users": [-F("users_affected")],
    "age": [F("received_at")],
}
SORTS = ("worst", *_COLUMNS, *(f"-{name}" for name in _COLUMNS))


def sorted_page(
    incidents: QuerySet[IncidentAccess], sort: str, cursor: str, size: int
) -> tuple[list[IncidentAccess], str | None]:
    """Returns the rows of one page and the cursor of the next. Check `sort` with `sort_faults` first."""
    if not sort:
        return page_of(incidents, cursor, size)
    if not re.fullmatch("[0-9]{0,9}", cursor):
        raise Refused(_("Follow the link to the next page as it was given."))
    start = int(cursor or 0)
    rows = list(_in_order(incidents, sort)[start : start + size + 1])
    next_cursor = str(start + size) if len(rows) > size else None
    return rows[:size], next_cursor


def sort_faults(sort: str) -> dict[str, list[str]]:
    if sort and sort not in SORTS:
        return {"sort": [_("Sort by one of these: %(names)s.") % {"names": ", ".join(SORTS)}]}
    return {}


def _in_order(incidents: QuerySet[IncidentAccess], sort: str) -> QuerySet[IncidentAccess]:
    if sort == "worst":
        return incidents.order_by(*WORST_FIRST)
    name = sort.removeprefix("-")
    is_descending = sort.startswith("-")
    if name == "age":
        # The lowest age is the latest time.
        is_descending = not is_descending
    keys = [OrderBy(key, descending=is_descending, nulls_last=True) for key in _COLUMNS[name]]
    return incidents.order_by(Case(When(gravity__gte=OVER_FROM, then=1), default=0), *keys, *WORST_FIRST)
