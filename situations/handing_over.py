"""Gathers all that the next shift must know.

The content is JSON, so that a handover can store it unchanged.
"""

from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet, TextField
from django.db.models.functions import Cast
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Person
from coordination import inbox
from coordination.borders import notices_due
from coordination.conversation import messages_for
from coordination.deadlines.states import read_deadlines, running_for
from coordination.models import MessageKind
from incidents.access import incidents_for
from incidents.lifecycle import Conflict
from incidents.mailboxes import announce
from incidents.models import IncidentAccess
from situations import figures
from situations.access import members_of, situations_for
from situations.logbook import read_log
from situations.models import Handover, Signature

# Each list shows at most this many rows. The others are only counted.
LISTED = 100
# Further entries are only on the log's own page.
LOG_LINES = 300
FIRST_SHIFT = timedelta(hours=24)

Content = dict[str, Any]


def handovers_for(person: Person, exercise: str = "") -> QuerySet[Handover]:
    """Returns the organisation's handovers, newest first."""
    own = Handover.objects.filter(organisation=person.employer, exercise=exercise)
    return own.select_related("signature").defer("content").order_by("-created_at", "-pk")


@transaction.atomic
def hand_over(
    *, person: Person, remarks: str, exercise: str = "", submission: str = "", now: datetime | None = None
) -> Handover:
    announce([person.employer.code])
    if submission:
        repeated = handovers_for(person, exercise).filter(submission=submission, remarks=remarks).first()
        if repeated:
            return repeated
    now = now or timezone.now()
    return Handover.objects.create(
        organisation=person.employer,
        exercise=exercise,
        given_by=person,
        author=person.name,
        remarks=remarks,
        content=state_of_desk(person, exercise, now),
        created_at=now,
        submission=submission,
    )


@transaction.atomic
def sign(*, person: Person, handover: Handover, now: datetime | None = None) -> None:
    """Signs for taking over. Only the first signature is kept. Raises Conflict."""
    if handover.given_by_id == person.pk:
        raise Conflict(_("The person who takes over signs, not the one who hands over."))
    announce([person.employer.code])
    Signature.objects.get_or_create(
        handover=handover, defaults={"name": person.name, "signed_at": now or timezone.now()}
    )


def state_of_desk(person: Person, exercise: str, now: datetime) -> Content:
    incidents = incidents_for(person, exercise)
    # The log starts at the last signed handover, because nobody may have read an unsigned one.
    signed = handovers_for(person, exercise).exclude(signature=None).first()
    since = signed.created_at if signed else now - FIRST_SHIFT
    log = read_log(person, exercise, limit=LOG_LINES + 1, period=Q(created_at__gt=since))

    asked = messages_for(person).filter(
        incident__exercise=exercise, kind=MessageKind.QUESTION, is_waiting=True
    )
    questions: dict[str, str] = {}
    for incident_id, text in asked.order_by("pk").values_list("incident", "text"):
        questions[incident_id] = f"{questions.get(incident_id, '')}\n{text}".strip()
    pressing = running_for(person, incidents, now).filter(remind_at__lt=now)
    # The latest deadlines come first, because the reports for old deadlines may never be sent.
    due: dict[str, Content] = {}
    for deadline in read_deadlines(pressing.order_by("-earliest_at")[: LISTED + 1]):
        if deadline.shown_at and deadline.row:
            due[deadline.incident_id] = {"at": deadline.shown_at.isoformat(), "step": deadline.row.title}
    due_list = _listed(incidents.filter(incident__in=due), {key: each["at"] for key, each in due.items()})
    for row in due_list["rows"]:
        row["step"] = due[row["incident_id"]]["step"]
    notices = {key: " ".join(recipients) for key, recipients in notices_due(person, incidents).items()}
    assigned = inbox.ongoing(incidents).filter(handling__assigned_to__isnull=False)
    names = dict(assigned.values_list("incident", "handling__assigned_to__name"))
    return {
        "situations": _open_situations(person, exercise),
        "unacknowledged": _listed(inbox.waiting(person, exercise), {}),
        "unanswered": _listed(incidents.filter(incident__in=asked.values("incident")), questions),
        "unread_answers": _listed(incidents.filter(handling__has_unread_answer=True), {}),
        "due": due_list | {"count": pressing.order_by().values("clock").distinct().count()},
        "notices": _listed(incidents.filter(incident__in=list(notices)[:LISTED]), notices)
        | {"count": len(notices)},
        "assigned": _listed(assigned, names),
        "since": since.isoformat(),
        "log": [line._asdict() | {"at": line.at.isoformat()} for line in log[:LOG_LINES]][::-1],
        "log_is_cut": len(log) > LOG_LINES,
    }


def _listed(incidents: QuerySet[IncidentAccess], details: dict[str, str]) -> Content:
    """Returns how many incidents there are, and rows for the worst of them, each with its text from `details`."""
    worst = list(incidents.order_by("gravity", "pk").values_list("pk", flat=True)[:LISTED])
    rows = figures.described_rows_of(IncidentAccess.objects.filter(pk__in=worst))
    return {
        "count": incidents.count(),
        "rows": [row | {"detail": details.get(row["incident_id"])} for row in rows],
    }


def _open_situations(person: Person, exercise: str) -> list[Content]:
    listed = []
    for situation in situations_for(person, exercise).filter(closed_at=None).order_by("created_at")[:LISTED]:
        rows = figures.rows_of(members_of(situation))
        last = situation.reports.defer("content").order_by("number").last()
        listed.append(
            {
                "code": situation.code,
                "title": situation.title,
                "counts": figures.counts_in(rows),
                "totals": figures.totals_in(rows),
                "last_number": last.number if last else None,
                "next_at": last.next_at.isoformat() if last and last.next_at else None,
            }
        )
    return listed


def remove_from_handovers(known: IncidentAccess) -> None:
    """Removes a purged incident from the handovers, but leaves their counts as they were.

    This is the only change to a handover that the database allows.
    """
    later = Handover.objects.filter(
        organisation=known.organisation_id, exercise=known.exercise, created_at__gte=known.first_received_at
    )
    incident_id = known.incident_id
    for handover in later.annotate(text=Cast("content", TextField())).filter(text__contains=incident_id):
        content = handover.content
        content["log"] = [line for line in content["log"] if line["incident_id"] != incident_id]
        for listed in content.values():
            if isinstance(listed, dict):
                listed["rows"] = [row for row in listed["rows"] if row["incident_id"] != incident_id]
        handover.save(update_fields=["content"])
