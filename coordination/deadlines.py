"""The deadlines of Directive (EU) 2022/2557, Article 15."""

import calendar
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import models, transaction
from django.db.models import Case, Count, F, Q, QuerySet, Value, When
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts import audit
from accounts.models import Action, Person
from coordination.models import Clock
from incidents.authority import supervises
from incidents.lifecycle import Conflict
from incidents.models import IncidentAccess, Report
from incidents.sharing import announce, lock_operator
from incidents.table import ReportType
from incidents.validation import CLOCK_TOLERANCE
from typed_values.countries import EU_MEMBER_STATES

INITIAL_REPORT_WITHIN = timedelta(hours=24)
DUE_SOON = timedelta(days=3)
STATES_FOR_COMMISSION = 6


class State(models.TextChoices):
    MET = "met", _("Met")
    LATE = "late", _("Sent late")
    NOT_DETERMINABLE = "not_determinable", _("Not determinable")
    PENDING = "pending", _("Not due yet")
    OVERDUE = "overdue", _("Overdue")
    WAIVED = "waived", _("Waived")
    ENDED = "ended", _("Ended by cancelling")


@dataclass(frozen=True)
class Deadline:
    kind: str
    state: State
    due_at: datetime | None
    sent_at: datetime | None

    @property
    def is_running(self) -> bool:
        return self.state in (State.PENDING, State.OVERDUE)

    @property
    def is_pressing(self) -> bool:
        return self.is_running and self.due_at is not None and self.due_at - timezone.now() < DUE_SOON


def one_month_after(moment: datetime, zone: ZoneInfo) -> datetime:
    """The same local time next month, or on its last day. Where the clocks change then, the later reading."""
    local = moment.astimezone(zone)
    year, month = local.year + local.month // 12, local.month % 12 + 1
    due = local.replace(year=year, month=month, day=min(local.day, calendar.monthrange(year, month)[1]))
    return max(due.replace(fold=fold).astimezone(UTC) for fold in (0, 1))


def track_deadlines(report: Report, **kwargs: Any) -> None:
    if report.exercise:
        return
    clock = _started_by(report) if report.number == 1 else Clock.objects.get(pk=report.incident_id)
    # The first time stated counts, and no later report moves it.
    # Nobody learns of an incident after reporting it, so such a time does not count.
    is_possible = report.aware_at and report.aware_at <= clock.initial_sent_at + CLOCK_TOLERANCE
    if clock.initial_due_at is None and report.aware_at and is_possible:
        clock.initial_due_at = report.aware_at + INITIAL_REPORT_WITHIN
    if report.detailed and clock.detailed_sent_at is None:
        clock.detailed_sent_at = report.created_at
    clock.cancelled = report.type == ReportType.CANCEL
    clock.save(force_insert=report.number == 1)


def deadlines_of(clock: Clock, now: datetime | None = None) -> tuple[Deadline, Deadline]:
    return (
        Deadline("initial", _initial_state(clock), clock.initial_due_at, clock.initial_sent_at),
        Deadline(
            "detailed",
            _detailed_state(clock, now or timezone.now()),
            clock.detailed_due_at,
            clock.detailed_sent_at,
        ),
    )


def count_states(clocks: QuerySet[Clock]) -> dict[str, dict[str, int]]:
    """What `deadlines_of` would say of each clock, counted by the database. Those that have ended are left out."""
    rules = {
        "initial": [
            (Q(initial_due_at=None, initial_was_prompt=False), State.NOT_DETERMINABLE),
            (Q(initial_sent_at__gt=F("initial_due_at")), State.LATE),
            (Q(pk__isnull=False), State.MET),
        ],
        "detailed": [
            (Q(detailed_sent_at__lte=F("detailed_due_at")), State.MET),
            (Q(waived_at__isnull=False), State.WAIVED),
            (Q(detailed_sent_at__isnull=False), State.LATE),
            (Q(cancelled=False, detailed_due_at__lt=timezone.now()), State.OVERDUE),
            (Q(cancelled=False), State.PENDING),
        ],
    }
    states = {
        kind: Case(*(When(test, then=Value(state.value)) for test, state in each))
        for kind, each in rules.items()
    }
    groups: list[Any] = list(clocks.values(**states).annotate(count=Count("*")))
    return {
        kind: {
            state.value: sum(group["count"] for group in groups if group[kind] == state)
            for state in State
            if state in dict(each).values()
        }
        for kind, each in rules.items()
    }


def clocks_for(person: Person, incidents: QuerySet[IncidentAccess]) -> QuerySet[Clock]:
    """Deadlines are between an operator and its competent authorities, who have all the reports behind them."""
    organisation = person.employer
    concerned = (
        Q(operator=organisation)
        if organisation.is_operator
        else Q(operator__competent_authorities=organisation)
    )
    shown = incidents.filter(
        concerned, operator__has_deadlines=True, still_shared=True, reported_at__isnull=False
    )
    return Clock.objects.filter(pk__in=shown.values("incident"))


def clock_of(person: Person, known: IncidentAccess) -> Clock | None:
    return clocks_for(person, IncidentAccess.objects.filter(pk=known.pk)).first()


def running(clocks: QuerySet[Clock]) -> QuerySet[Clock]:
    return clocks.filter(detailed_sent_at=None, cancelled=False, waived_at=None)


@transaction.atomic
def waive_detailed_report(*, person: Person, known: IncidentAccess, reason: str) -> None:
    if not (person.is_reviewer and supervises(person, known.operator_id)):
        raise PermissionDenied(_("Only the operator's competent authority can waive a deadline."))
    lock_operator(known.operator_id)
    clock = clock_of(person, known)
    if clock is None or not deadlines_of(clock)[1].is_running:
        raise Conflict(_("No detailed report is due for this incident."))
    clock.waived_at, clock.waiver_reason = timezone.now(), reason
    clock.waived_by = f"{person.name}, {person.employer.name}"
    clock.save()
    audit.record(Action.WAIVED, person, known.incident_id)
    announce([known.operator_id, *known.operator.competent_codes()])


def concerns_commission(known: IncidentAccess) -> bool:
    # The country where it happened is affected, whether the officer lists it or not.
    affected = EU_MEMBER_STATES.intersection([known.latest.country, *(known.latest.affected_countries or [])])
    return len(affected) >= STATES_FOR_COMMISSION


def _started_by(initial: Report) -> Clock:
    occurred_at = initial.value("occurred_at")
    start = occurred_at if settings.CWA_DETAILED_REPORT_FROM == "occurrence" else initial.created_at
    return Clock(
        incident=initial.incident,
        initial_sent_at=initial.created_at,
        initial_was_prompt=initial.created_at - occurred_at <= INITIAL_REPORT_WITHIN,
        detailed_due_at=one_month_after(start, initial.zone),
    )


def _initial_state(clock: Clock) -> State:
    if clock.initial_due_at is None:
        return State.MET if clock.initial_was_prompt else State.NOT_DETERMINABLE
    return State.MET if clock.initial_sent_at <= clock.initial_due_at else State.LATE


def _detailed_state(clock: Clock, now: datetime) -> State:
    if clock.detailed_sent_at and clock.detailed_sent_at <= clock.detailed_due_at:
        return State.MET
    if clock.waived_at:
        return State.WAIVED
    if clock.detailed_sent_at:
        return State.LATE
    if clock.cancelled:
        return State.ENDED
    return State.OVERDUE if now > clock.detailed_due_at else State.PENDING
