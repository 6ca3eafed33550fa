"""Reminders are rows written when a report arrives, so each goes once, and late if the worker was down."""

import logging
from collections.abc import Collection
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.deadlines import DUE_SOON, State, deadlines_of
from coordination.escalation import chasing
from coordination.models import Clock, Reminder, ReminderKind
from coordination.notices import notify
from incidents.models import IncidentAccess, Report
from incidents.sharing import lock_operator
from typed_values.times import format_local

logger = logging.getLogger(__name__)

AT_A_TIME = 200
RETRY_AFTER = timedelta(minutes=1)
cannot_wait = chasing.cannot_wait


def plan_for_filed_report(report: Report, **kwargs: Any) -> None:
    chasing.follow_filed_report(report)
    if report.number == 1 and not report.exercise:
        due_at = report.incident.clock.detailed_due_at
        times = {ReminderKind.DEADLINE_NEAR: due_at - DUE_SOON, ReminderKind.DEADLINE_PASSED: due_at}
        Reminder.objects.bulk_create(
            Reminder(kind=kind, report=report, organisation_id=report.incident.operator_id, due_at=at)
            for kind, at in times.items()
        )


def plan_for_forwarded_report(report: Report, codes: Collection[str], **kwargs: Any) -> None:
    chasing.follow_forwarded_report(report, codes)


def send_due_reminders(**kwargs: Any) -> None:
    now = timezone.now()
    due = (
        Reminder.objects.filter(due_at__lt=now)
        .select_related("report__incident__operator")
        .defer("report__polygon")
        .order_by("due_at")
    )
    for reminder in due[:AT_A_TIME]:
        try:
            _send(reminder, now)
        except Exception:
            logger.exception("Reminder %s failed. It is tried again later.", reminder.pk)
            Reminder.objects.filter(pk=reminder.pk).update(due_at=now + RETRY_AFTER)


@transaction.atomic
def _send(reminder: Reminder, now: datetime) -> None:
    deleted, _by_table = Reminder.objects.filter(pk=reminder.pk).delete()
    if not deleted:
        return  # Another worker took it.
    if reminder.kind == ReminderKind.UNACKNOWLEDGED:
        _hand_to_ladder(reminder)
    else:
        _tell_of_deadline(reminder, now)


def _hand_to_ladder(reminder: Reminder) -> None:
    """Only an earlier release has written reminders of this kind."""
    lock_operator(reminder.report.incident.operator_id)
    known = IncidentAccess.objects.get(
        incident=reminder.report.incident_id, organisation=reminder.organisation_id
    )
    chasing.start_chase(known, reminder.due_at - timedelta(minutes=settings.CWA_ACKNOWLEDGE_MINUTES))


def _tell_of_deadline(reminder: Reminder, now: datetime) -> None:
    incident = reminder.report.incident
    deadline = deadlines_of(Clock.objects.get(pk=incident.pk), now)[1]
    has_passed = reminder.kind == ReminderKind.DEADLINE_PASSED
    # Once it has passed, the warning that it nears would mislead.
    if not incident.operator.has_deadlines or deadline.state != (
        State.OVERDUE if has_passed else State.PENDING
    ):
        return
    when = {"time": format_local(deadline.due_at or now, reminder.report.zone)}

    def wording() -> tuple[str, str]:
        if has_passed:
            text = _("The detailed report was due by %(time)s, and has not been sent.")
            return _("detailed report overdue"), text % when
        return _("detailed report due soon"), _("The detailed report is due by %(time)s.") % when

    codes = [incident.operator_id]
    if has_passed:
        told = incident.access.filter(organisation__in=incident.operator.competent_codes(), still_shared=True)
        codes += told.values_list("organisation", flat=True)
    for code in codes:
        notify(incident.pk, code, wording)
