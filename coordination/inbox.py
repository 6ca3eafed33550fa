"""The inbox's order and pages. A page starts after a row, not at an offset, so late pages cost no more."""

import re
from datetime import UTC, datetime

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from accounts.models import Person
from compiled_queries import CountOf, compiled
from coordination.models import Chase
from incidents.access import incidents_for, load_summaries
from incidents.models import IncidentAccess, Mailbox, Status
from incidents.ranking import ACKNOWLEDGED_FROM, OVER_FROM, SETTLED
from typed_values import Refused

ORDER = ("rank", "-received_at", "-pk")
PAGE_SIZE = 50
COUNT_LIMIT = 999


def page_of(
    incidents: QuerySet[IncidentAccess], cursor: str, size: int
) -> tuple[list[IncidentAccess], str | None]:
    """Returns the rows after the cursor, and the cursor of the next page if there is one."""
    rows: list[IncidentAccess] = []
    for index_range in _ranges_after(incidents, cursor):
        if len(rows) <= size:
            rows += index_range.order_by(*ORDER)[: size + 1 - len(rows)]
    next_cursor = cursor_after(rows[size - 1]) if len(rows) > size else None
    return rows[:size], next_cursor


def with_reports(page: list[IncidentAccess]) -> list[IncidentAccess]:
    """The earlier name of `incidents.access.load_summaries`."""
    return load_summaries(page)


def ongoing(incidents: QuerySet[IncidentAccess]) -> QuerySet[IncidentAccess]:
    """Keeps the open incidents whose reports this organisation still receives."""
    return incidents.filter(rank__lt=SETTLED, status=Status.OPEN, still_shared=True)


def in_the_picture(incidents: QuerySet[IncidentAccess]) -> QuerySet[IncidentAccess]:
    """Keeps the incidents for the map and the wall (the display for a control room's large screen).

    A duplicate is shown only while it is not acknowledged.
    """
    return incidents.filter(Q(duplicate_of=None) | Q(acknowledged=False), gravity__lt=OVER_FROM)


def waiting(person: Person, exercise: str = "") -> QuerySet[IncidentAccess]:
    return incidents_for(person, exercise).filter(rank__lt=ACKNOWLEDGED_FROM)


def is_waiting_elsewhere(person: Person, exercise: str, page: list[IncidentAccess]) -> bool:
    """Whether an incident that is not on this page waits to be acknowledged."""
    on_page = {incident_access.pk for incident_access in page}
    return not on_page.issuperset(_first_waiting(person.employer.code, exercise))


@compiled
def _first_waiting(code: str, exercise: str) -> QuerySet[IncidentAccess, int]:
    """Returns the keys of unacknowledged incidents, up to one more than a page can hold."""
    rows = IncidentAccess.objects.filter(organisation=code, exercise=exercise, rank__lt=ACKNOWLEDGED_FROM)
    return rows.values_list("pk", flat=True)[: PAGE_SIZE + 1]


def pulse(person: Person) -> dict[str, int]:
    """Returns what an open page polls every few seconds.

    `position` changes whenever anything that the page could show has changed.
    """
    found = _pulse_of(person.employer.code)
    position, arrival, waiting_count, pressing = found[0] if found else (0, 0, 0, 0)
    # The alarm repeats while any incident is pressing.
    return {
        "position": position,
        "arrival": arrival,
        "waiting": waiting_count,
        "pressing": pressing if waiting_count else 0,
    }


@compiled
def _pulse_of(code: str) -> QuerySet[Mailbox, tuple[int, int, int, int]]:
    unacknowledged = IncidentAccess.objects.filter(organisation=code, exercise="", rank__lt=ACKNOWLEDGED_FROM)
    chased = Chase.objects.filter(organisation=code)
    counts = [CountOf(rows.values("pk")[: COUNT_LIMIT + 1]) for rows in (unacknowledged, chased)]
    return Mailbox.objects.filter(pk=code).values_list("position", "last_arrival", *counts)


def cursor_after(known: IncidentAccess) -> str:
    return f"{known.rank}-{int(known.received_at.timestamp())}-{known.pk}"


def _ranges_after(incidents: QuerySet[IncidentAccess], cursor: str) -> list[QuerySet[IncidentAccess]]:
    """Returns the rows after the cursor as two ranges of the index.

    If the ranges were joined by OR, the database would read the index from its start.
    """
    if not cursor:
        return [incidents]
    parts = re.fullmatch(r"([0-9]{1,3})-([0-9]{1,10})-([0-9]{1,15})", cursor)
    if not parts:
        raise Refused(_("Follow the link to the next page as it was given."))
    rank, seconds, key = map(int, parts.groups())
    received_at = datetime.fromtimestamp(seconds, UTC)
    same_rank = incidents.filter(rank=rank, received_at__lte=received_at)
    return [same_rank.exclude(received_at=received_at, pk__gte=key), incidents.filter(rank__gt=rank)]
