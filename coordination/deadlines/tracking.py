"""Updates an incident's deadlines, and their reminders, when a report is filed."""

from collections.abc import Sequence
from copy import copy
from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from coordination.deadlines.periods import end_of_period, one_month_after
from coordination.deadlines.rules import INITIAL_REPORT_WITHIN, meets, new_deadlines
from coordination.models import Clock, Excuse, Reminder, ReminderKind, Start, StepDeadline
from incidents.models import Report
from incidents.table import ReportType
from incidents.validation import CLOCK_TOLERANCE

_CHANGING = ("due_at", "earliest_at", "latest_at", "remind_at", "sent_at", "excuse")


def track_deadlines(report: Report, **kwargs: Any) -> None:
    if report.exercise:
        return
    if report.number == 1:
        clock = _started_by(report)
        deadlines = new_deadlines(report.incident.operator_id, only_cyber=False)
    else:
        clock = Clock.objects.get(pk=report.incident_id)
        deadlines = list(clock.deadlines.order_by("pk"))
    # The first time of awareness that is stated counts. A later report does not change it.
    if clock.aware_at is None and report.aware_at and could_have_learned(clock, report.aware_at):
        clock.aware_at = report.aware_at
    clock.cancelled = report.type == ReportType.CANCEL
    new_reports = [] if report.only_adds_files else [report]
    update_deadlines(clock, deadlines, latest=report, new_reports=new_reports)


def could_have_learned(clock: Clock, moment: datetime) -> bool:
    """Nobody learns of an incident after reporting it."""
    return moment <= clock.initial_sent_at + CLOCK_TOLERANCE


def update_deadlines(
    clock: Clock, deadlines: Sequence[StepDeadline], *, latest: Report, new_reports: Sequence[Report] = ()
) -> None:
    """Saves the clock, and the deadlines that are new or changed. Call it under the operator's lock."""
    met_at: dict[tuple[str, str], datetime | None] = {}
    changed = []
    moved = []
    for deadline in deadlines:
        before = copy(deadline)
        deadline.sent_at = deadline.sent_at or _first_to_meet(deadline, new_reports)
        met_at[deadline.rule_code, deadline.code] = deadline.sent_at
        _set_times(deadline, clock, met_at.get((deadline.rule_code, deadline.earlier_step)))
        deadline.excuse = _excuse_for(deadline, clock)
        _copy_to_clock(deadline, clock)
        if deadline.pk and _differs(before, deadline, _CHANGING):
            changed.append(deadline)
        if _differs(before, deadline, ("earliest_at", "latest_at", "excuse")):
            moved.append(deadline)
    clock.save(force_insert=clock._state.adding)
    for deadline in changed:
        deadline.save(update_fields=_CHANGING)
    if stored := [deadline for deadline in moved if deadline.pk]:
        Reminder.objects.filter(deadline__in=stored).delete()
    new = [deadline for deadline in deadlines if deadline.pk is None]
    for deadline in new:
        deadline.clock = clock
    StepDeadline.objects.bulk_create(new)
    _plan_reminders(moved, latest)


def _started_by(initial: Report) -> Clock:
    occurred_at = initial.value("occurred_at")
    return Clock(
        incident=initial.incident,
        occurred_at=occurred_at,
        time_zone=initial.time_zone,
        initial_sent_at=initial.created_at,
        initial_was_prompt=initial.created_at - occurred_at <= INITIAL_REPORT_WITHIN,
        detailed_due_at=one_month_after(initial.created_at, initial.zone),
    )


def _differs(before: StepDeadline, after: StepDeadline, names: Sequence[str]) -> bool:
    return any(getattr(before, name) != getattr(after, name) for name in names)


def _first_to_meet(deadline: StepDeadline, reports: Sequence[Report]) -> datetime | None:
    for report in reports:
        if meets(deadline.met_by, report.type, is_detailed=bool(report.detailed)):
            return report.created_at
    return None


def _set_times(deadline: StepDeadline, clock: Clock, earlier_step_met_at: datetime | None) -> None:
    # Of the three times that a deadline can count from, only the time of awareness can change.
    if deadline.due_at and deadline.counts_from != Start.AWARENESS:
        return
    starts: dict[str, datetime | None] = {
        Start.AWARENESS: clock.aware_at,
        Start.OCCURRENCE: clock.occurred_at,
        Start.STEP: earlier_step_met_at,
    }
    start = starts[deadline.counts_from]
    zone = ZoneInfo(clock.time_zone)
    if start:
        deadline.due_at = deadline.latest_at = earliest_at = end_of_period(start, deadline, zone)
    elif deadline.counts_from == Start.AWARENESS:
        earliest_at = end_of_period(clock.first_possible_awareness, deadline, zone)
        deadline.latest_at = end_of_period(clock.initial_sent_at, deadline, zone)
    else:
        return
    deadline.earliest_at = earliest_at
    deadline.remind_at = earliest_at - timedelta(hours=deadline.remind_hours)


def _excuse_for(deadline: StepDeadline, clock: Clock) -> str:
    if not clock.is_significant:
        return Excuse.NOT_REQUIRED
    if clock.waived_at and deadline.kind == "detailed":
        return Excuse.WAIVED
    return Excuse.ENDED if clock.cancelled else ""


def _copy_to_clock(deadline: StepDeadline, clock: Clock) -> None:
    if deadline.kind == "initial":
        clock.initial_due_at = deadline.due_at
    elif deadline.kind == "detailed":
        clock.detailed_due_at = deadline.due_at or clock.detailed_due_at
        clock.detailed_sent_at = deadline.sent_at


def _plan_reminders(deadlines: Sequence[StepDeadline], report: Report) -> None:
    reminders = []
    for deadline in deadlines:
        if deadline.sent_at or deadline.excuse or deadline.latest_at is None:
            continue
        times = {ReminderKind.DEADLINE_PASSED: deadline.latest_at}
        if deadline.remind_hours and deadline.remind_at:
            times[ReminderKind.DEADLINE_NEAR] = deadline.remind_at
        for kind, due_at in times.items():
            reminders.append(
                Reminder(
                    kind=kind,
                    report=report,
                    organisation_id=report.incident.operator_id,
                    due_at=due_at,
                    deadline=deadline,
                )
            )
    Reminder.objects.bulk_create(reminders)
