"""Turns a step of a ladder into the telephone numbers and email addresses to alert."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone

from accounts.models import Organisation, Person
from compiled_queries import compiled
from coordination.escalation.ladders import COLLEAGUE, ON_CALL, Step, colleagues_in, on_call_in
from coordination.models import Ladder
from exchange.models import Channel, Delivery, State

HOUR = timedelta(hours=1)


class Contact(NamedTuple):
    channel: Channel
    address: str
    language: str


def steps_of(ladder: Ladder) -> list[Step]:
    """Without a ladder there is one step, which names nobody and so goes to the duty address."""
    return list(ladder.steps) or [{"after_seconds": settings.CWA_ACKNOWLEDGE_MINUTES * 60, "to": []}]


def contacts_in(entries: Iterable[str], ladder: Ladder, organisation: Organisation) -> list[Contact]:
    """Returns each contact once, whether or not its channel is set up."""
    language = organisation.duty_language
    contacts: list[Contact] = []
    colleagues = {f"{COLLEAGUE}{person.pk}": person for person in colleagues_in(ladder)}
    for entry in entries:
        person = on_call_in(ladder) if entry == ON_CALL else colleagues.get(entry)
        if person:
            contacts += _contacts_of(person)
        elif entry == ON_CALL:
            contacts.append(Contact(Channel.SMS, organisation.phone, language))
        elif not entry.startswith(COLLEAGUE):
            channel = Channel.EMAIL if "@" in entry else Channel.SMS
            contacts.append(Contact(channel, entry, language))
    by_address = {contact.address: contact for contact in contacts if contact.address}
    return list(by_address.values())


def reachable_in(entries: Iterable[str], ladder: Ladder, organisation: Organisation) -> list[Contact]:
    """Returns the contacts whose channel is set up.

    The duty address is added if the step names nobody, or names a number that cannot get an SMS at present.
    """
    contacts = contacts_in(entries, ladder, organisation)
    has_numbers = any(contact.channel == Channel.SMS for contact in contacts)
    is_named = any(contact.address == organisation.email for contact in contacts)
    can_stand_in = is_set_up(Channel.EMAIL) and organisation.email and not is_named
    if can_stand_in and (not contacts or (has_numbers and not _can_text(organisation.code))):
        contacts.append(Contact(Channel.EMAIL, organisation.email, organisation.duty_language))
    usable = [contact for contact in contacts if is_set_up(contact.channel)]
    if not usable and organisation.phone and is_set_up(Channel.SMS):
        return [Contact(Channel.SMS, organisation.phone, organisation.duty_language)]
    return usable


def is_set_up(channel: Channel) -> bool:
    return bool(settings.CWA_SMS_URL if channel == Channel.SMS else settings.CWA_EMAIL_IS_SET_UP)


def texts_since(period: timedelta) -> QuerySet[Delivery]:
    return Delivery.objects.filter(channel=Channel.SMS, created_at__gt=timezone.now() - period)


def texts_left(code: str) -> int:
    """Returns how many more SMS the organisation's hourly limit allows."""
    used = len(_texts_after(code, timezone.now() - HOUR))
    return max(int(settings.CWA_SMS_PER_HOUR) - used, 0)


@compiled
def _texts_after(code: str, start: datetime) -> QuerySet[Delivery, tuple[int]]:
    texts = Delivery.objects.filter(channel=Channel.SMS, created_at__gt=start, organisation=code)
    return texts.exclude(state=State.WITHDRAWN).values_list("pk")


def _can_text(code: str) -> bool:
    return is_set_up(Channel.SMS) and texts_left(code) > 0


def _contacts_of(person: Person) -> list[Contact]:
    language = person.mail_language
    return [Contact(Channel.SMS, person.phone, language), Contact(Channel.EMAIL, person.email, language)]
