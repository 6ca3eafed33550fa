"""The inbox's rows. Every open inbox asks for the same ones again and again, so each is drawn once."""

import hashlib
from dataclasses import dataclass
from datetime import datetime, timedelta
from operator import attrgetter
from typing import Any

from django.core.cache import caches
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from accounts.models import Person
from coordination.borders import COMMISSION, notices_due
from coordination.deadlines.states import Deadline, State, pressing_deadlines
from coordination.views.row_html import row_html
from incidents.access import load_summaries
from incidents.display import format_duration
from incidents.headlines import HEADLINE_FIELDS, Shift, headlines_of, shifts_between
from incidents.models import IncidentAccess, Status
from incidents.ranking import SETTLED, is_unrated
from incidents.table import FIELDS_AND_ATTACHMENTS
from incidents.templatetags.reports import age
from typed_values.times import format_utc
from vocabularies.languages import current_language

CHANGES_NAMED = 3
_HEADLINES = ("incident_type", "severity", "urgency", "priority", "impact_scale", "human_losses")
# Placeholders for a row's age and its waiting time. They change while the rest of the row stays the same.
_AGE, _WAITED = "<time></time>", "<time class=waited></time>"
_stored_values = attrgetter(*(field.attname for field in IncidentAccess._meta.concrete_fields))


@dataclass(frozen=True)
class Row:
    known: IncidentAccess
    deadline: Deadline | None
    has_unread_answer: bool
    assigned_to: str | None
    # When its escalation started, and the step that the escalation has reached.
    chased_since: datetime | None = None
    step: int | None = None
    notices_due: tuple[str, ...] = ()

    def version(self, reader: object) -> str:
        """A key that changes whenever anything in the row does. Reports never change, so their keys are enough."""
        deadline = self.deadline and (
            self.deadline.title,
            self.deadline.state.value,
            self.deadline.is_pressing,
        )
        facts = (
            reader,
            _stored_values(self.known),
            deadline,
            self.has_unread_answer,
            self.assigned_to,
            self.step,
            self.notices_due,
        )
        return hashlib.sha256(repr(facts).encode()).hexdigest()

    def details(self) -> dict[str, object]:
        incident_access, shifts = self.known, shifts_of(self.known)
        return {
            "known": incident_access,
            "report": incident_access.described_by,
            "latest": incident_access.latest,
            "look": self._look(),
            "states": self._states(),
            "is_unrated": is_unrated(incident_access.latest) and not incident_access.assessed_priority,
            "sector": incident_access.latest.sector_label.partition(": ")[0].strip(),
            "shifts": shifts,
            "changed": self._changed(spelt_out=bool(shifts)),
            "countries": incident_access.other_countries.split(),
            "step": self.step,
            "waited": SafeString(_WAITED),
            "age": SafeString(_AGE),
            "flags": self._flags(),
            "assigned_to": self.assigned_to,
        }

    def _look(self) -> str:
        """The row's CSS class."""
        if not self.known.acknowledged:
            return "unread"
        return "settled" if self.known.rank == SETTLED else ""

    def _states(self) -> list[tuple[str, object]]:
        incident_access = self.known
        states: list[tuple[str, object]] = [] if incident_access.acknowledged else [("new", _("New"))]
        if not incident_access.still_shared:
            states.append(("", _("No longer shared with you")))
        elif incident_access.acknowledged or incident_access.status != Status.OPEN:
            states.append(("", Status(incident_access.status).label))
        return states

    def _changed(self, *, spelt_out: bool) -> str:
        """The names of the changed fields, with the levels first. Those whose change is spelt out are left out."""
        names = [] if self.known.status == Status.CANCELLED else self.known.changed
        if spelt_out:
            names = [name for name in names if name not in HEADLINE_FIELDS]
        named = sorted(names, key=lambda name: name not in _HEADLINES)[:CHANGES_NAMED]
        more = f" +{len(names) - len(named)}" if len(names) > len(named) else ""
        return ", ".join(str(FIELDS_AND_ATTACHMENTS[name].label) for name in named) + more

    def _flags(self) -> list[tuple[str, str]]:
        flags = [("new", _("Answer received"))] if self.has_unread_answer else []
        if self.known.duplicate_of_id:
            flags.append(("", _("Duplicate")))
        if COMMISSION in self.notices_due:
            flags.append(("pressing", _("Tell the Commission")))
        if states := [to for to in self.notices_due if to != COMMISSION]:
            flags.append(("pressing", _("Tell %(countries)s") % {"countries": ", ".join(states)}))
        if self.deadline and self.deadline.is_pressing:
            flags.append(
                ("overdue" if self.deadline.state == State.OVERDUE else "pressing", self.deadline.flag)
            )
        return flags


def shifts_of(known: IncidentAccess) -> list[Shift]:
    """How the levels and the toll have changed since the last report that was acknowledged."""
    if known.status == Status.CANCELLED:
        return []
    return shifts_between(known.before, headlines_of(known.described_by))


def with_handling(incidents: QuerySet[IncidentAccess]) -> QuerySet[IncidentAccess]:
    return incidents.annotate(
        has_unread_answer=F("handling__has_unread_answer"),
        assignee=F("handling__assigned_to__name"),
        chased_since=F("chase__started_at"),
        step=F("chase__steps_done"),
    )


def drawn_rows(person: Person, page: list[IncidentAccess], *, may_select: bool = False) -> list[SafeString]:
    """The HTML of each row. The query for `page` must have gone through `with_handling`."""
    reader = (current_language(), timezone.get_current_timezone_name(), may_select)
    rows = {row.version(reader): row for row in _rows(person, page)}
    drawn = caches["rows"].get_many(rows)
    if new := {version: row for version, row in rows.items() if version not in drawn}:
        load_summaries([row.known for row in new.values()])
        fresh = {version: row_html(row.details(), may_select=may_select) for version, row in new.items()}
        caches["rows"].set_many(fresh, timeout=3600)
        drawn |= fresh
    return [_with_times(drawn[version], row) for version, row in rows.items()]


def _with_times(html: str, row: Row) -> SafeString:
    html = html.replace(_AGE, age(row.known.received_at))
    if row.chased_since:
        waited = format_duration(max(timezone.now() - row.chased_since, timedelta()))
        tag = format_html(
            '<time class="waited" datetime="{}" data-age>{}</time>', format_utc(row.chased_since), waited
        )
        html = html.replace(_WAITED, tag)
    return SafeString(html)


def _rows(person: Person, page: list[Any]) -> list[Row]:
    # A row has room for one deadline: the first that is pressing.
    pressing: dict[str, Deadline] = {}
    for deadline in pressing_deadlines(person, page):
        pressing.setdefault(deadline.incident_id, deadline)
    notices = notices_due(person, page)
    return [
        Row(
            incident_access,
            pressing.get(incident_access.incident_id),
            bool(incident_access.has_unread_answer),
            incident_access.assignee,
            incident_access.chased_since,
            incident_access.step,
            tuple(notices.get(incident_access.incident_id, ())),
        )
        for incident_access in page
    ]
