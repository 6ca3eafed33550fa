"""Starts, advances and stops a chase, which is a running escalation.

Each change is made under the operator's lock, in one transaction with the messages that it sends.
"""

import logging
from collections.abc import Callable, Collection
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from compiled_queries import compiled
from coordination.escalation import wording
from coordination.escalation.contacts import Contact, is_set_up, reachable_in, steps_of
from coordination.escalation.ladders import ladder_of
from coordination.models import Chase, Ladder, WaitingText
from coordination.notices import notice_in
from exchange.delivery.attempts import withdraw
from exchange.delivery.outbox import queue_to_address
from exchange.models import Channel, Delivery, Purpose
from incidents.headlines import headlines_of, shifts_between
from incidents.mailboxes import announce, lock_operator
from incidents.models import IncidentAccess, Report, Status
from incidents.ranking import is_unrated

logger = logging.getLogger(__name__)

LONGEST = timedelta(days=1)
# The operator is told to telephone when the last step first repeats, or this long after the last step,
# whichever comes first.
TIME_TO_ANSWER = timedelta(minutes=15)
# This many chases are advanced in one transaction, because in a surge every transaction has to queue for the
# database.
AT_A_TIME = 50
RETRY_AFTER = timedelta(minutes=1)


def cannot_wait(report: Report) -> bool:
    is_pressing = report.urgency == "immediate" or report.priority in ("critical", "extremely_critical")
    return report.status == Status.OPEN and (is_pressing or is_unrated(report))


def follow_filed_report(report: Report) -> None:
    # A report that only adds late files alerts nobody. A chase that is already running continues.
    if not report.exercise and not report.only_adds_files:
        rows = _rows_with_ladders(report.incident_id)
        _follow(report, [incident_access for incident_access in rows if not incident_access.is_own])


def follow_forwarded_report(report: Report, codes: Collection[str]) -> None:
    if not report.exercise:
        rows = _rows_with_ladders(report.incident_id)
        _follow(
            report, [incident_access for incident_access in rows if incident_access.organisation_id in codes]
        )


def start_chase(known: IncidentAccess, received_at: datetime) -> None:
    """Starts a chase if one is needed and none is running. An update does not delay a running chase."""
    ladder = getattr(known.organisation, "ladder", None) or Ladder(organisation_id=known.organisation_id)
    running: Chase | None = getattr(known, "chase", None)
    if not _needs_chasing(known, ladder):
        if running:
            stop_chase(known)
        return
    # A chase that ended after a day starts again with a new report.
    if running is None or running.due_at is None:
        chase = Chase(known=known, organisation_id=known.organisation_id, started_at=received_at)
        _climb(chase, ladder, received_at)
        chase.save(force_insert=running is None)
    elif running.steps_done and _is_worse_than_previous(known):
        # Those who were already alerted are alerted again, because the incident has become worse.
        steps_sent = steps_of(ladder)[: running.steps_done]
        _tell(running, ladder, [step["to"] for step in steps_sent], received_at)


def stop_chase(known: IncidentAccess) -> None:
    """Deletes the chase and withdraws its unsent alerts, such as those waiting for a gateway that is down."""
    deleted, _by_table = Chase.objects.filter(known=known).delete()
    if not deleted:
        return
    needless = Q(organisation=known.organisation_id, report__in=known.incident.reports.values("pk"))
    if not Chase.objects.filter(known__incident=known.incident_id, has_run_out=True).exists():
        needless |= Q(organisation=known.operator_id, report__in=known.incident.reports.values("pk"))
    if not Chase.objects.filter(organisation=known.organisation_id, due_at__isnull=False).exists():
        # A merged SMS is about several reports, so it is withdrawn only when no chase is running.
        needless |= Q(organisation=known.organisation_id, report=None)
    withdraw(Delivery.objects.filter(needless, purpose=Purpose.ALERT))


def climb_due(**kwargs: Any) -> None:
    due = Chase.objects.filter(due_at__lte=timezone.now()).order_by("due_at")
    if found := list(due.values_list("pk", "known__operator")[:AT_A_TIME]):
        _climb_all(dict(found))


@transaction.atomic
def _climb_all(operators: dict[int, str]) -> None:
    for code in sorted(set(operators.values())):
        lock_operator(code)
    now = timezone.now()
    changed_codes: set[str] = set()
    # Read the chases again under the locks. Another worker may have taken them, or someone may have
    # acknowledged.
    chases = Chase.objects.filter(pk__in=operators, due_at__lte=now).select_related("known__latest")
    for chase in chases.defer("known__latest__polygon").order_by("pk"):
        try:
            with transaction.atomic():
                ladder = ladder_of(chase.organisation_id)
                # The organisation may have narrowed its ladder to pressing reports.
                if _needs_chasing(chase.known, ladder):
                    _climb(chase, ladder, now)
                    chase.save()
                else:
                    stop_chase(chase.known)
            changed_codes |= {chase.organisation_id, chase.known.operator_id}
        except Exception:
            logger.exception("The escalation of row %s failed. It is tried again later.", chase.pk)
            Chase.objects.filter(pk=chase.pk).update(due_at=now + RETRY_AFTER)
    announce(changed_codes)


@compiled
def _rows_with_ladders(incident_id: str) -> QuerySet[IncidentAccess]:
    """Loads the chases and ladders in the same query, because the operator is locked meanwhile."""
    return IncidentAccess.objects.filter(incident=incident_id).select_related("chase", "organisation__ladder")


def _follow(report: Report, rows: list[IncidentAccess]) -> None:
    for incident_access in rows:
        if incident_access.latest_id == report.pk:
            incident_access.latest = report
            start_chase(incident_access, incident_access.received_at)
        else:
            # This organisation no longer receives the reports of the incident.
            stop_chase(incident_access)


def _needs_chasing(incident_access: IncidentAccess, ladder: Ladder) -> bool:
    report = incident_access.latest
    if incident_access.acknowledged or not incident_access.is_ongoing:
        return False
    if ladder.all_reports or cannot_wait(report) or report.severity == "extreme":
        return True
    shifts = shifts_between(incident_access.before, headlines_of(report))
    return incident_access.first_acknowledged_at is not None and any(shift.is_worse for shift in shifts)


def _is_worse_than_previous(incident_access: IncidentAccess) -> bool:
    earlier = incident_access.incident.reports.filter(
        access__organisation=incident_access.organisation_id, number__lt=incident_access.latest.number
    )
    previous = earlier.defer("polygon").order_by("number").last()
    if previous is None:
        return False
    shifts = shifts_between(headlines_of(previous), headlines_of(incident_access.latest))
    return any(shift.is_worse for shift in shifts)


def _climb(chase: Chase, ladder: Ladder, now: datetime) -> None:
    """Sends the steps that are due.

    After an outage of the worker, several steps may be due, but never several repeats.
    """
    steps = steps_of(ladder)
    times = [chase.started_at + timedelta(seconds=step["after_seconds"]) for step in steps]
    reached = sum(time <= now for time in times)
    if reached > chase.steps_done:
        _tell(chase, ladder, [step["to"] for step in steps[chase.steps_done : reached]], now)
        chase.steps_done = reached
        chase.last_step_at = now
    if chase.steps_done < len(steps):
        chase.due_at = times[chase.steps_done]
    else:
        chase.due_at = _repeat_last_step(chase, ladder, now)


def _repeat_last_step(chase: Chase, ladder: Ladder, now: datetime) -> datetime | None:
    """Repeats the last step if that is due. Returns when to check again, or None if the chase is over."""
    repeat = timedelta(seconds=ladder.repeat_seconds)
    end = chase.known.received_at + LONGEST
    told_at = chase.last_step_at or now
    if not chase.has_run_out:
        runs_out_at = told_at + min(repeat, TIME_TO_ANSWER)
        if now < runs_out_at:
            return runs_out_at
        _tell_operator(chase.known)
        chase.has_run_out = True
    if now > end:
        return None
    if told_at + repeat <= now:
        _tell(chase, ladder, [steps_of(ladder)[-1]["to"]], now)
        chase.last_step_at = told_at = now
    next_at = told_at + repeat
    return next_at if next_at <= end else None


def _tell(chase: Chase, ladder: Ladder, steps: list[list[str]], now: datetime) -> None:
    incident_access = chase.known
    contacts: list[Contact] = []
    for entries in steps:
        contacts += reachable_in(entries, ladder, incident_access.organisation)
    # Withdraw earlier emails that are still unsent, or they would pile up while the mail server is down.
    if addresses := [contact.address for contact in contacts if contact.channel == Channel.EMAIL]:
        earlier = Delivery.objects.filter(purpose=Purpose.ALERT, report__incident=incident_access.incident_id)
        withdraw(earlier.filter(organisation=incident_access.organisation_id, address__in=addresses))
    words = partial(wording.alert_email, incident_access.latest, now - chase.started_at)
    _send(incident_access.organisation_id, incident_access, contacts, words)


def _tell_operator(incident_access: IncidentAccess) -> None:
    """Asks the operator to telephone. The message goes to its duty address and to the report's author."""
    operator = incident_access.operator
    report = incident_access.latest
    addresses = [(Channel.EMAIL, operator.email), (Channel.EMAIL, report.email), (Channel.SMS, report.phone)]
    contacts = [
        Contact(channel, address, operator.duty_language) for channel, address in addresses if address
    ]
    usable = [contact for contact in contacts if is_set_up(contact.channel)]
    _send(operator.code, incident_access, usable, partial(wording.run_out_email, incident_access))


def _send(
    code: str, incident_access: IncidentAccess, contacts: list[Contact], words: Callable[[], tuple[str, str]]
) -> None:
    texts = []
    by_address = {contact.address: contact for contact in contacts}
    for contact in by_address.values():
        if contact.channel == Channel.SMS:
            texts.append(
                WaitingText(
                    organisation_id=code,
                    number=contact.address,
                    language=contact.language,
                    known=incident_access,
                )
            )
            continue
        subject, body = notice_in(contact.language, incident_access.latest, words)
        queue_to_address(
            Channel.EMAIL,
            Purpose.ALERT,
            organisation_id=code,
            address=contact.address,
            subject=subject,
            body=body,
            report=incident_access.latest,
        )
    WaitingText.objects.bulk_create(texts, ignore_conflicts=True)
