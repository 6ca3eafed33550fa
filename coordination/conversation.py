"""Questions and advice from a centre, and the operator's answers."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from accounts.models import Person
from coordination.models import Handling, Message, MessageKind
from coordination.notices import notify
from coordination.submissions import is_repeated
from incidents.mailboxes import announce, lock_operator
from incidents.models import IncidentAccess, Report

_SAME_MESSAGE = ("incident_id", "centre_id", "kind", "reply_to_id", "author", "text")


def messages_for(person: Person) -> QuerySet[Message]:
    organisation = person.employer
    if organisation.is_operator:
        return Message.objects.filter(incident__operator=organisation)
    return Message.objects.filter(centre=organisation)


@transaction.atomic
def write_to_operator(
    *, person: Person, known: IncidentAccess, kind: str, text: str, submission: str = ""
) -> None:
    lock_operator(known.operator_id)
    message = Message(
        incident_id=known.incident_id,
        centre=person.employer,
        kind=kind,
        is_waiting=True,
        author=person.name,
        text=text,
        submission=submission,
    )
    if not _was_sent(message):
        _send(message, person, to=known.operator_id)


@transaction.atomic
def answer(*, person: Person, message: Message, text: str, submission: str = "") -> None:
    lock_operator(message.incident.operator_id)
    reply = Message(
        incident=message.incident,
        centre=message.centre,
        kind=MessageKind.ANSWER,
        reply_to=message,
        author=person.name,
        text=text,
        submission=submission,
    )
    if _was_sent(reply):
        return
    Message.objects.filter(pk=message.pk).update(is_waiting=False)
    incident_access = IncidentAccess.objects.get(incident=message.incident, organisation=message.centre)
    Handling.objects.update_or_create(known=incident_access, defaults={"has_unread_answer": True})
    _send(reply, person, to=message.centre_id)


@transaction.atomic
def mark_answers_read(known: IncidentAccess) -> None:
    lock_operator(known.operator_id)
    if Handling.objects.filter(known=known, has_unread_answer=True).update(has_unread_answer=False):
        announce([known.organisation_id])


def follow_up_questions(report: Report, **kwargs: Any) -> None:
    """A new report counts as the answer to the open questions of the centres that receive it."""
    if report.number > 1 and not report.only_adds_files:
        waiting = Message.objects.filter(
            incident=report.incident_id, centre__in=report.recipients, is_waiting=True
        )
        waiting.update(is_waiting=False, followed_by=report)


def _was_sent(message: Message) -> bool:
    same_words = Message.objects.filter(**{name: getattr(message, name) for name in _SAME_MESSAGE})
    return is_repeated(same_words, message.submission)


def _send(message: Message, person: Person, *, to: str) -> None:
    message.save()
    sender = person.employer.name
    body = f"{person.name}, {sender}:\n\n{message.text}"
    notify(message.incident_id, to, lambda: (f"{message.get_kind_display()} ({sender})", body))
    ringing = [] if message.incident.exercise else [to]
    announce([person.employer.code, to], ringing=ringing)
