"""The centre's log: decisions and telephone calls, read and searched together with the notes on incidents."""

import re
from datetime import datetime
from typing import NamedTuple

from django.db import transaction
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from accounts.models import Person
from coordination.models import Note
from coordination.submissions import is_repeated
from incidents.access import incidents_for
from incidents.mailboxes import announce
from situations.models import EntryKind, LogEntry, Situation
from typed_values.text import fold

WORDS_SEARCHED = 20


class Line(NamedTuple):
    key: str
    at: datetime
    # An EntryKind, or "note".
    kind: str
    author: str
    text: str
    incident_id: str = ""
    situation_code: str = ""
    situation_title: str = ""


@transaction.atomic
def add_entry(
    *,
    person: Person,
    kind: str,
    text: str,
    situation: Situation | None = None,
    exercise: str = "",
    submission: str = "",
    now: datetime | None = None,
) -> None:
    # This also locks the mailbox, which makes a second click wait for the first.
    announce([person.employer.code])
    entries = LogEntry.objects.filter(organisation=person.employer, author=person.name, text=text)
    if not is_repeated(entries, submission):
        LogEntry.objects.create(
            organisation=person.employer,
            exercise=situation.exercise if situation else exercise,
            situation=situation,
            kind=EntryKind(kind),
            author=person.name,
            text=text,
            words=fold(f"{person.name} {text}"),
            created_at=now or timezone.now(),
            submission=submission,
        )


def read_log(
    person: Person,
    exercise: str,
    *,
    limit: int,
    search: str = "",
    period: Q | None = None,
    situation: Situation | None = None,
) -> list[Line]:
    """Returns log entries and notes, newest first. `period` is a condition on created_at."""
    words = re.findall(r"[^\W_]+", fold(search))[:WORDS_SEARCHED]
    condition = Q(period or Q(), *(Q(words__contains=word) for word in words))
    entries = LogEntry.objects.filter(condition, organisation=person.employer, exercise=exercise)
    incidents = incidents_for(person, exercise)
    if situation:
        entries = entries.filter(situation=situation)
        incidents = incidents.filter(situations=situation)
    # With a join, the database would start by reading all the centre's incidents.
    notes = Note.objects.filter(condition, Exists(incidents.filter(pk=OuterRef("known"))))
    lines = []
    columns = ("pk", "created_at", "author", "text")
    entry_rows = entries.order_by("-created_at").values_list(
        *columns, "kind", "situation", "situation__title"
    )
    for key, at, author, text, kind, code, title in entry_rows[:limit]:
        lines.append(Line(f"entry-{key}", at, kind, author, text, "", code or "", title or ""))
    note_rows = notes.order_by("-pk").values_list(*columns, "known__incident")
    for key, at, author, text, incident_id in note_rows[:limit]:
        lines.append(Line(f"note-{key}", at, "note", author, text, incident_id))
    return sorted(lines, key=lambda line: line.at, reverse=True)[:limit]
