"""Escalates a warning through its recipient's ladder until it is answered or replaced, for at most a day."""

import logging
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone, translation

from coordination.escalation.chasing import AT_A_TIME, LONGEST, RETRY_AFTER
from coordination.escalation.contacts import Contact, reachable_in, steps_of, texts_left
from coordination.escalation.ladders import ladder_of
from dependencies.models import WarningCopy
from dependencies.warning.messages import document_key, sms_text
from exchange.delivery.attempts import withdraw
from exchange.delivery.outbox import queue_to_address
from exchange.models import Channel, Delivery, Purpose
from incidents.mailboxes import lock_mailboxes

logger = logging.getLogger(__name__)


def escalate_due(**kwargs: Any) -> None:
    due = WarningCopy.objects.filter(due_at__lte=timezone.now()).order_by("due_at")
    for key, code in due.values_list("pk", "organisation")[:AT_A_TIME]:
        try:
            _escalate(key, code)
        except Exception:
            logger.exception("The escalation of warning copy %s failed. It is tried again later.", key)
            due.filter(pk=key).update(due_at=timezone.now() + RETRY_AFTER)


@transaction.atomic
def _escalate(key: int, code: str) -> None:
    # Every write to a copy first locks its recipient's mailbox.
    lock_mailboxes([code])
    now = timezone.now()
    copy = WarningCopy.objects.filter(pk=key, due_at__lte=now).first()
    if copy is None:
        return  # Another worker took it, or it has been answered.
    climb(copy, now)
    copy.save()


def climb(copy: WarningCopy, now: datetime) -> None:
    """Queues the alerts that are due, and sets when to check again. The caller saves the copy."""
    ladder = ladder_of(copy.organisation_id)
    sent_at = copy.warning.sent_at
    steps = steps_of(ladder)
    times = [sent_at + timedelta(seconds=step["after_seconds"]) for step in steps]
    reached = sum(time <= now for time in times)
    if copy.steps_done >= len(steps):
        due_steps = steps[-1:]  # The last step repeats.
    else:
        due_steps = steps[copy.steps_done : reached]
    contacts: dict[str, Contact] = {}
    for step in due_steps:
        for contact in reachable_in(step["to"], ladder, copy.organisation):
            contacts[contact.address] = contact
    for contact in contacts.values():
        # At the moment of sending, the duty address gets the warning itself and needs no alert.
        if now != sent_at or contact.address != copy.organisation.email:
            _tell(copy, contact)
    copy.steps_done = max(copy.steps_done, reached)
    if reached < len(steps):
        next_at = times[reached]
    else:
        next_at = now + timedelta(seconds=ladder.repeat_seconds)
    copy.due_at = next_at if next_at <= sent_at + LONGEST else None


def stop(copy: WarningCopy) -> None:
    """Ends the escalation and withdraws its unsent alerts. The caller saves the copy."""
    copy.due_at = None
    withdraw(_alerts_of(copy))


def _alerts_of(copy: WarningCopy) -> QuerySet[Delivery]:
    """Returns the alerts of the escalation.

    The delivery of the warning itself has no address, so it is left out and never withdrawn.
    """
    deliveries = Delivery.objects.filter(
        document=document_key(copy.warning), organisation=copy.organisation_id
    )
    return deliveries.exclude(address="")


def _tell(copy: WarningCopy, contact: Contact) -> None:
    # Withdraw earlier unsent alerts, or they would pile up while a gateway or mail server is down.
    withdraw(_alerts_of(copy).filter(address=contact.address))
    body = ""
    if contact.channel == Channel.SMS:
        if not texts_left(copy.organisation_id):
            return
        with translation.override(contact.language):
            body = sms_text(copy.warning)
    queue_to_address(
        contact.channel,
        Purpose.DOCUMENT,
        organisation_id=copy.organisation_id,
        address=contact.address,
        document=document_key(copy.warning),
        body=body,
    )
