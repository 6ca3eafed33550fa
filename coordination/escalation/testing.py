"""Sends a message that is marked as a test to every step of a ladder at once."""

from datetime import timedelta
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts.models import Organisation
from coordination.escalation.contacts import (
    Contact,
    contacts_in,
    is_set_up,
    reachable_in,
    steps_of,
    texts_left,
)
from coordination.escalation.ladders import ladder_of
from coordination.models import Ladder
from exchange.delivery.outbox import queue_to_address
from exchange.models import Channel, Delivery, Purpose
from incidents.lifecycle import Conflict
from incidents.mailboxes import announce, lock_operator

BETWEEN_TESTS = timedelta(minutes=1)


class Result(NamedTuple):
    step: int
    # Empty if the step names nobody.
    address: str
    # None if the message could not be sent at all.
    delivery: Delivery | None


@transaction.atomic
def send_test(organisation: Organisation) -> None:
    """Sends the test. Raises Conflict if the last test was less than a minute ago."""
    lock_operator(organisation.code)
    ladder = ladder_of(organisation)
    now = timezone.now()
    if ladder.tested_at and now - ladder.tested_at < BETWEEN_TESTS:
        raise Conflict(_("A test was sent less than a minute ago. Wait for its results."))
    ladder.tested_at = now
    ladder.test_messages = []
    for number, step in enumerate(steps_of(ladder), start=1):
        contacts = [
            *contacts_in(step["to"], ladder, organisation),
            *reachable_in(step["to"], ladder, organisation),
        ]
        for contact in dict.fromkeys(contacts):
            delivery = _send(organisation, contact, number)
            ladder.test_messages.append({"step": number, "address": contact.address, "delivery": delivery})
        if not contacts:
            ladder.test_messages.append({"step": number, "address": "", "delivery": None})
    ladder.save()
    announce([organisation.code])


def results_of(ladder: Ladder) -> list[Result]:
    deliveries = Delivery.objects.in_bulk({message["delivery"] for message in ladder.test_messages} - {None})
    return [
        Result(each["step"], each["address"], deliveries.get(each["delivery"]))
        for each in ladder.test_messages
    ]


def _send(organisation: Organisation, contact: Contact, step: int) -> int | None:
    """Queues one test message and returns the key of its delivery, or None if it cannot be sent."""
    if not is_set_up(contact.channel):
        return None
    if contact.channel == Channel.SMS and texts_left(organisation.code) == 0:
        return None
    with translation.override(contact.language):
        text = _(
            "TEST of step %(step)s of the escalation at %(code)s. There is no incident, and nothing to do."
        )
    text %= {"step": step, "code": organisation.code}
    delivery = queue_to_address(
        contact.channel,
        Purpose.TEST,
        organisation=organisation,
        address=contact.address,
        subject=text,
        body=text,
    )
    return delivery.pk
