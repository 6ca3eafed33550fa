"""The inbox's order and pages. A page starts after a row, not at an offset, so late pages cost no more."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from accounts.models import Person
from coordination.deadlines import Deadline, clocks_for, concerns_commission, deadlines_of
from coordination.models import Handling
from incidents.access import incidents_for, with_summaries
from incidents.models import IncidentAccess, Mailbox, Status
from incidents.ranking import ACKNOWLEDGED_FROM, SETTLED, is_unrated
from incidents.table import FIELDS
from typed_values import Refused

ORDER = ("rank", "-received_at", "-pk")
PAGE_SIZE = 50
COUNT_LIMIT = 999
_HEADLINES = ("incident_type", "severity", "urgency", "priority", "impact_scale", "human_losses")


@dataclass(frozen=True)
class Row:
    known: IncidentAccess
    deadline: Deadline | None

    @property
    def handling(self) -> Handling | None:
        return getattr(self.known, "handling", None)

    @property
    def is_unrated(self) -> bool:
        return is_unrated(self.known.latest)

    @property
    def concerns_commission(self) -> bool:
        return concerns_commission(self.known)

    @property
    def changed(self) -> list[StrOrPromise]:
        """The coloured levels first."""
        fields = (
            [FIELDS[name] for name in self.known.changed] if self.known.status != Status.CANCELLED else []
        )
        return [field.label for field in sorted(fields, key=lambda field: field.name not in _HEADLINES)]

    @property
    def is_settled(self) -> bool:
        return self.known.rank == SETTLED

    @property
    def version(self) -> str:
        """All that the row's look depends on, so that it is drawn once. Reports never change."""
        handling, deadline = self.handling, self.deadline
        return repr(
            [
                [getattr(self.known, field.attname) for field in IncidentAccess._meta.concrete_fields],
                handling and (handling.has_unread_answer, str(handling.assigned_to or "")),
                deadline and (deadline.state.value, deadline.is_pressing),
            ]
        )


def page_of(
    incidents: QuerySet[IncidentAccess], cursor: str, size: int
) -> tuple[list[IncidentAccess], str | None]:
    """The rows after the cursor, and the cursor of the next page if there is one."""
    keys: list[int] = []
    for stretch in _stretches_after(incidents, cursor):
        if len(keys) <= size:
            keys += stretch.order_by(*ORDER).values_list("pk", flat=True)[: size + 1 - len(keys)]
    # Found by key first: joining the reports before the limit would read them all.
    found = with_summaries(IncidentAccess.objects.select_related("handling__assigned_to")).in_bulk(
        keys[:size]
    )
    rows = [found[key] for key in keys[:size]]
    return rows, cursor_after(rows[-1]) if len(keys) > size else None


def with_deadlines(person: Person, page: list[IncidentAccess]) -> list[Row]:
    on_page = IncidentAccess.objects.filter(pk__in=[known.pk for known in page])
    detailed = {clock.pk: deadlines_of(clock)[1] for clock in clocks_for(person, on_page)}
    return [Row(known, detailed.get(known.incident_id)) for known in page]


def ongoing(incidents: QuerySet[IncidentAccess]) -> QuerySet[IncidentAccess]:
    """Open, as far as this organisation is still being told."""
    return incidents.filter(rank__lt=SETTLED, status=Status.OPEN, still_shared=True)


def waiting(person: Person, exercise: str = "") -> QuerySet[IncidentAccess]:
    return incidents_for(person, exercise).filter(rank__lt=ACKNOWLEDGED_FROM)


def pulse(person: Person) -> dict[str, int]:
    """What an open page asks every few seconds. `position` moves whenever anything it could show has changed."""
    mailbox = Mailbox.objects.filter(pk=person.employer.pk).first() or Mailbox()
    count = waiting(person).values("pk")[: COUNT_LIMIT + 1].count()
    return {"position": mailbox.position, "arrival": mailbox.last_arrival, "waiting": count}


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
