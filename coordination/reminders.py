"""Sends reminders of deadlines.

Each reminder is a row that is written when a report arrives. So it is sent exactly once, even if the worker
was down at its time.
"""

import logging
from collections.abc import Collection
from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.deadlines.states import Deadline, State, read_deadlines, switched_on, with_states
from coordination.escalation import chasing
from coordination.models import Reminder, ReminderKind, StepDeadline
from coordination.models.deadlines import ARTICLE_15
from coordination.notices import notify
from incidents.mailboxes import lock_operator
from incidents.models import IncidentAccess, Report
from typed_values.times import format_local

logger = logging.getLogger(__name__)

AT_A_TIME = 200
RETRY_AFTER = timedelta(minutes=1)
cannot_wait = chasing.cannot_wait


def plan_for_filed_report(report: Report, **kwargs: Any) -> None:
    chasing.follow_filed_report(report)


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
    """Starts a chase in place of the reminder. Only an earlier release wrote reminders of this kind."""
    lock_operator(reminder.report.incident.operator_id)
    incident_access = IncidentAccess.objects.get(
        incident=reminder.report.incident_id, organisation=reminder.organisation_id
    )
    chasing.start_chase(
        incident_access, reminder.due_at - timedelta(minutes=settings.CWA_ACKNOWLEDGE_MINUTES)
    )


def _tell_of_deadline(reminder: Reminder, now: datetime) -> None:
    incident = reminder.report.incident
    has_passed = reminder.kind == ReminderKind.DEADLINE_PASSED
    rows = switched_on(StepDeadline.objects.filter(clock=incident.pk))
    if reminder.deadline_id:
        rows = rows.filter(pk=reminder.deadline_id)
    else:
        rows = rows.filter(rule_code=ARTICLE_15, code="detailed")
    # Once the deadline has passed, a reminder that it is near would mislead.
    expected = State.OVERDUE if has_passed else State.PENDING
    found = read_deadlines(with_states(rows, now).filter(state=expected))
    if not found:
        return

    def wording() -> tuple[str, str]:
        return _wording(found[0], reminder.report.zone)

    codes = [incident.operator_id]
    if has_passed:
        told = incident.access.filter(organisation__in=incident.operator.competent_codes(), still_shared=True)
        codes += told.values_list("organisation", flat=True)
    for code in codes:
        notify(incident.pk, code, wording)


def _wording(deadline: Deadline, zone: ZoneInfo) -> tuple[str, str]:
    is_overdue = deadline.state == State.OVERDUE
    facts = {"step": deadline.title, "time": format_local(deadline.shown_at or timezone.now(), zone)}
    if deadline.kind == "detailed" and is_overdue:
        text = _("The detailed report was due by %(time)s, and has not been sent.")
        return _("detailed report overdue"), text % facts
    if deadline.kind == "detailed":
        return _("detailed report due soon"), _("The detailed report is due by %(time)s.") % facts
    if is_overdue:
        text = _("%(step)s: this was due by %(time)s, and has not been sent.")
    else:
        text = _("%(step)s: send this by %(time)s.")
    return deadline.flag, f"{text % facts}\n{deadline.rule_title}"
