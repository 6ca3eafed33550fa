"""Reads deadlines. Their states come from one expression, which the database works out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db import models
from django.db.models import Case, Count, Exists, F, OuterRef, Q, QuerySet, Value, When
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Organisation, Person
from compiled_queries import compiled, exists_where
from coordination.deadlines.rules import DUE_SOON
from coordination.models import Clock, Excuse, StepDeadline
from coordination.models.deadlines import ARTICLE_15, kind_of
from incidents.models import Incident, IncidentAccess


class State(models.TextChoices):
    MET = "met", _("Met")
    LATE = "late", _("Sent late")
    NOT_DETERMINABLE = "not_determinable", _("Not determinable")
    PENDING = "pending", _("Not due yet")
    OVERDUE = "overdue", _("Overdue")
    WAIVED = "waived", _("Waived")
    ENDED = "ended", _("Ended by cancelling")
    NOT_REQUIRED = "not_required", _("Not required")


RUNNING = (State.PENDING, State.OVERDUE)
_SOONEST_FIRST = (F("earliest_at").asc(nulls_last=True), F("pk"))
# The statistics list these states even when their count is 0.
_ALWAYS_COUNTED = {
    "initial": (State.MET, State.LATE, State.NOT_DETERMINABLE),
    "detailed": (State.MET, State.LATE, State.PENDING, State.OVERDUE, State.WAIVED),
}


@dataclass(frozen=True)
class Deadline:
    kind: str
    state: State
    due_at: datetime | None
    sent_at: datetime | None
    row: StepDeadline | None = None

    @property
    def incident_id(self) -> str:
        return self.row.clock_id if self.row else ""

    @property
    def is_running(self) -> bool:
        return self.state in RUNNING

    @property
    def is_pressing(self) -> bool:
        if self.row:
            remind_at = self.row.remind_at
        else:
            remind_at = self.due_at - DUE_SOON if self.due_at else None
        return self.is_running and remind_at is not None and remind_at < timezone.now()

    @property
    def shown_at(self) -> datetime | None:
        """The time to show as the deadline.

        If the time of awareness is not known, this is the earliest possible deadline until that has passed,
        and then the latest possible deadline.
        """
        if self.due_at or self.row is None:
            return self.due_at
        is_safe_time_over = self.row.earliest_at is not None and self.row.earliest_at < timezone.now()
        return self.row.latest_at if is_safe_time_over else self.row.earliest_at

    @property
    def flag(self) -> str:
        """The warning text for a deadline that is overdue or due soon."""
        is_overdue = self.state == State.OVERDUE
        if self.kind == "detailed":
            return gettext("Detailed report overdue") if is_overdue else gettext("Detailed report due soon")
        text = gettext("Overdue: %(step)s") if is_overdue else gettext("Due soon: %(step)s")
        return text % {"step": self.title}

    @property
    def title(self) -> str:
        """A shipped title is translated. A title that an administrator wrote is shown as it was written."""
        return gettext(self.row.title) if self.row else self.kind

    @property
    def rule_title(self) -> str:
        return gettext(self.row.rule_title) if self.row else ""


def with_states(rows: QuerySet[StepDeadline], now: datetime | None = None) -> QuerySet[Any]:
    """Annotates each row with `state`. The first condition that is true decides the state."""
    was_sent = Q(sent_at__isnull=False)
    state = Case(
        When(Q(sent_at__lte=F("earliest_at")) | was_sent & Q(earliest_at=None), then=Value(State.MET.value)),
        When(excuse=Excuse.NOT_REQUIRED, then=Value(State.NOT_REQUIRED.value)),
        When(excuse=Excuse.WAIVED, then=Value(State.WAIVED.value)),
        When(sent_at__gt=F("latest_at"), then=Value(State.LATE.value)),
        When(was_sent, then=Value(State.NOT_DETERMINABLE.value)),
        When(excuse=Excuse.ENDED, then=Value(State.ENDED.value)),
        When(latest_at__lt=now or timezone.now(), then=Value(State.OVERDUE.value)),
        default=Value(State.PENDING.value),
    )
    return rows.annotate(state=state)


def read_deadlines(rows: Iterable[Any]) -> list[Deadline]:
    """The rows come from `with_states`."""
    return [Deadline(row.kind, State(row.state), row.due_at, row.sent_at, row) for row in rows]


def deadlines_for(
    person: Person, incidents: QuerySet[IncidentAccess], now: datetime | None = None
) -> QuerySet[Any]:
    """Returns the deadlines of these incidents that the person may see, annotated with `state`."""
    rows = StepDeadline.objects.filter(clock__in=concerning(person, incidents).values("incident"))
    # In most installations no operator has its deadlines switched off. Checking that for each row would
    # double the time of the query.
    if exists_where(Organisation, has_deadlines=False):
        rows = switched_on(rows)
    return with_states(rows, now)


def running_for(
    person: Person, incidents: QuerySet[IncidentAccess], now: datetime | None = None
) -> QuerySet[Any]:
    """Returns the deadlines that are pending or overdue, the soonest first."""
    rows = deadlines_for(person, incidents, now).filter(state__in=RUNNING)
    return rows.order_by(*_SOONEST_FIRST)


def deadlines_of_incident(person: Person, known: IncidentAccess) -> list[Deadline]:
    organisation = person.employer
    return read_deadlines(
        _of_access_rows(organisation.code, organisation.is_operator, [known.pk], timezone.now(), False)
    )


def pressing_deadlines(person: Person, page: Sequence[IncidentAccess]) -> list[Deadline]:
    """Returns the overdue and nearly due deadlines of the incidents on a page, the soonest first."""
    organisation = person.employer
    keys = [incident_access.pk for incident_access in page]
    return read_deadlines(
        _of_access_rows(organisation.code, organisation.is_operator, keys, timezone.now(), True)
    )


@compiled
def _of_access_rows(
    code: str, is_operator: bool, keys: list[int], now: datetime, only_pressing: bool
) -> QuerySet[Any]:
    incidents = concerning_organisation(IncidentAccess.objects.filter(pk__in=keys), code, is_operator)
    rows = with_states(switched_on(StepDeadline.objects.filter(clock__in=incidents.values("incident"))), now)
    if only_pressing:
        return rows.filter(state__in=RUNNING, remind_at__lt=now).order_by(*_SOONEST_FIRST)
    return rows.order_by("pk")


def switched_on(rows: QuerySet[StepDeadline]) -> QuerySet[StepDeadline]:
    """Leaves out the default deadlines of operators whose deadlines are switched off."""
    switched_off = Incident.objects.filter(pk=OuterRef("clock"), operator__has_deadlines=False)
    return rows.filter(Q(is_default=False) | ~Exists(switched_off))


def concerning(person: Person, incidents: QuerySet[IncidentAccess]) -> QuerySet[IncidentAccess]:
    """Keeps the incidents whose deadlines the person may see.

    Only the operator and its competent authorities see deadlines, because they have all the reports that the
    deadlines depend on.
    """
    return concerning_organisation(incidents, person.employer.code, person.employer.is_operator)


def concerning_organisation(
    incidents: QuerySet[IncidentAccess], code: str, is_operator: bool
) -> QuerySet[IncidentAccess]:
    incidents = incidents.filter(still_shared=True, reported_at__isnull=False)
    if is_operator:
        return incidents.filter(operator=code)
    # With a join, the database might start by reading all the centre's operators.
    links = Organisation.competent_authorities.through.objects
    return incidents.filter(
        Exists(links.filter(from_organisation=OuterRef("operator"), to_organisation=code))
    )


def count_by_state(rows: QuerySet[Any]) -> dict[str, dict[str, int]]:
    """Counts rows from `with_states` by kind, then by state. Deadlines that have ended are left out."""
    counts: dict[str, dict[str, int]] = {}
    for kind, states in _ALWAYS_COUNTED.items():
        counts[kind] = {each.value: 0 for each in states}
    groups = (
        rows.values_list("rule_code", "code", "state")
        .annotate(count=Count("*"))
        .order_by("rule_code", "code")
    )
    for rule_code, code, state, count in groups:
        if state != State.ENDED:
            counts.setdefault(kind_of(rule_code, code), {})[state] = count
    return counts


# The functions below are about Article 15 alone.


def deadlines_of(clock: Clock, now: datetime | None = None) -> tuple[Deadline, ...]:
    """Returns the deadline of the initial report, then the deadline of the detailed report."""
    return tuple(
        read_deadlines(with_states(clock.deadlines.filter(rule_code=ARTICLE_15).order_by("pk"), now))
    )


def count_states(clocks: QuerySet[Clock]) -> dict[str, dict[str, int]]:
    return count_by_state(with_states(StepDeadline.objects.filter(clock__in=clocks, rule_code=ARTICLE_15)))


def clocks_for(person: Person, incidents: QuerySet[IncidentAccess]) -> QuerySet[Clock]:
    shown = concerning(person, incidents).filter(operator__has_deadlines=True)
    return Clock.objects.filter(pk__in=shown.values("incident"))


def clock_of(person: Person, known: IncidentAccess) -> Clock | None:
    return clocks_for(person, IncidentAccess.objects.filter(pk=known.pk)).first()


def running(clocks: QuerySet[Clock]) -> QuerySet[Clock]:
    """Keeps the clocks of incidents whose detailed report is still owed."""
    detailed = with_states(StepDeadline.objects.filter(rule_code=ARTICLE_15, code="detailed"))
    return clocks.filter(pk__in=detailed.filter(state__in=RUNNING).values("clock"))
