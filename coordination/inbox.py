"""The inbox's order and pages. A page starts after a row, not at an offset, so late pages cost no more."""

import re
from datetime import UTC, datetime

from django.db.models import Q, QuerySet, prefetch_related_objects
from django.utils.translation import gettext as _

from accounts.models import Person
from coordination.models import Chase
from incidents.access import SUMMARY_FIELDS, incidents_for
from incidents.models import IncidentAccess, Mailbox, Report, Status
from incidents.ranking import ACKNOWLEDGED_FROM, OVER_FROM, SETTLED
from typed_values import Refused

ORDER = ("rank", "-received_at", "-pk")
PAGE_SIZE = 50
COUNT_LIMIT = 999


def page_of(
    incidents: QuerySet[IncidentAccess], cursor: str, size: int
) -> tuple[list[IncidentAccess], str | None]:
    """The rows after the cursor, and the cursor of the next page if there is one."""
    rows: list[IncidentAccess] = []
    for stretch in _stretches_after(incidents, cursor):
        if len(rows) <= size:
            rows += stretch.order_by(*ORDER)[: size + 1 - len(rows)]
    return rows[:size], cursor_after(rows[size - 1]) if len(rows) > size else None


def with_reports(page: list[IncidentAccess]) -> list[IncidentAccess]:
    """A step of its own: joining the reports before the page is cut would read them all."""
    reports = Report.objects.only(*SUMMARY_FIELDS).in_bulk(
        {key for known in page for key in (known.latest_id, known.described_by_id)}
    )
    for known in page:
        known.latest, known.described_by = reports[known.latest_id], reports[known.described_by_id]
    prefetch_related_objects([known for known in page if known.assessed_hazard_id], "assessed_hazard")
    return page


def ongoing(incidents: QuerySet[IncidentAccess]) -> QuerySet[IncidentAccess]:
    """Open, as far as this organisation is still being told."""
    return incidents.filter(rank__lt=SETTLED, status=Status.OPEN, still_shared=True)


def in_the_picture(incidents: QuerySet[IncidentAccess]) -> QuerySet[IncidentAccess]:
    """For the map and the wall. A duplicate is shown only while it has news."""
    return incidents.filter(Q(duplicate_of=None) | Q(acknowledged=False), gravity__lt=OVER_FROM)


def waiting(person: Person, exercise: str = "") -> QuerySet[IncidentAccess]:
    return incidents_for(person, exercise).filter(rank__lt=ACKNOWLEDGED_FROM)


def pulse(person: Person) -> dict[str, int]:
    """What an open page asks every few seconds. `position` moves whenever anything it could show has changed."""
    mailbox = Mailbox.objects.filter(pk=person.employer.pk).first() or Mailbox()
    count = waiting(person).values("pk")[: COUNT_LIMIT + 1].count()
    # The alarm repeats for these.
    pressing = (
        Chase.objects.filter(organisation=person.employer).values("pk")[: COUNT_LIMIT + 1].count()
        if count
        else 0
    )
    return {
        "position": mailbox.position,
        "arrival": mailbox.last_arrival,
        "waiting": count,
        "pressing": pressing,
    }


def cursor_after(known: IncidentAccess) -> str:
    return f"{known.rank}-{int(known.received_at.timestamp())}-{known.pk}"


def _stretches_after(incidents: QuerySet[IncidentAccess], cursor: str) -> list[QuerySet[IncidentAccess]]:
    """Two ranges of the index. Joined by OR, the database would walk it from the start."""
    if not cursor:
        return [incidents]
    parts = re.fullmatch(r"([0-9]{1,3})-([0-9]{1,10})-([0-9]{1,15})", cursor)
    if not parts:
        raise Refused(_("Follow the link to the next page as it was given."))
    rank, seconds, key = map(int, parts.groups())
    received_at = datetime.fromtimestamp(seconds, UTC)
    same_rank = incidents.filter(rank=rank, received_at__lte=received_at)
    return [same_rank.exclude(received_at=received_at, pk__gte=key), incidents.filter(rank__gt=rank)]
