"""The desk's parts of the incidents app's pages. They are tags because that app may not import this one."""

import html
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any
from uuid import uuid4

from django import template
from django.db.models import Prefetch
from django.forms import Form
from django.template.context import Context
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.functional import SimpleLazyObject
from django.utils.html import format_html
from django.utils.safestring import SafeString

from accounts.models import Person, Role
from compiled_queries import exists_where, first_where, rows_where
from coordination import deadlines, forms, review
from coordination.assessing import outweighs
from coordination.conversation import messages_for
from coordination.deadlines.rulings import clock_for_rulings
from coordination.deadlines.states import deadlines_of_incident, read_deadlines, running_for
from coordination.deadlines.tracking import could_have_learned
from coordination.models import Assessment, Clock, Handling, Message, Note
from coordination.related import Related, related_to
from coordination.timeline import Event, assessment_event, forwardings, newest_first
from coordination.totals import Total, Totals
from incidents.access import incidents_for
from incidents.headlines import Shift, headlines_of, shifts_between
from incidents.models import IncidentAccess, Report, Status
from incidents.ranking import is_unrated
from incidents.toll import SUMMED, TOLL
from vocabularies.languages import current_language

register = template.Library()

LISTED = 10


@dataclass
class Desk:
    """What an incident's page shows about handling it: deadlines, notes, messages and their forms."""

    person: Person
    known: IncidentAccess
    # The page's context. It includes the forms that came back with a fault.
    returned: dict[str, Any]

    @property
    def may_acknowledge(self) -> bool:
        return not self.known.acknowledged and self.person.role != Role.VIEWER

    @property
    def is_unrated(self) -> bool:
        return is_unrated(self.known.latest) and not self.known.assessed_priority

    @property
    def outweighs_original(self) -> bool:
        incident_access = self.known
        if not incident_access.duplicate_of_id:
            return False
        original = incidents_for(self.person, incident_access.exercise).get(
            incident=incident_access.duplicate_of_id
        )
        return outweighs(vars(incident_access), vars(original))

    @property
    def concerns_commission(self) -> bool:
        return deadlines.concerns_commission(self.known)

    @cached_property
    def all_deadlines(self) -> list[deadlines.Deadline]:
        return deadlines_of_incident(self.person, self.known)

    @cached_property
    def clock(self) -> Clock | None:
        return clock_for_rulings(self.person, self.known)

    @property
    def other_awareness(self) -> Report | None:
        """The latest report, if it corrects the time of awareness and the deadlines do not use the new time."""
        latest = self.known.described_by
        clock = self.clock
        if clock is None or latest.aware_at in (None, clock.aware_at):
            return None
        if not could_have_learned(clock, latest.value("aware_at")):
            return None
        stated = {report.aware_at for report, _changes in self.returned["timeline"]} - {None}
        return latest if len(stated) > 1 else None

    @property
    def both_deadlines(self) -> tuple[deadlines.Deadline, ...]:
        return tuple(each for each in self.all_deadlines if each.kind in ("initial", "detailed"))

    @property
    def may_waive(self) -> bool:
        """No check of competence is needed here, because other authorities see no deadlines."""
        return self.person.is_reviewer and any(
            each.kind == "detailed" and each.is_running for each in self.all_deadlines
        )

    @cached_property
    def handling(self) -> Handling | None:
        return first_where(Handling, known=self.known.pk)

    @cached_property
    def notes(self) -> list[Note]:
        return rows_where(Note, known=self.known.pk)

    @cached_property
    def threads(self) -> list[tuple[Message, forms.AnswerForm]]:
        if not exists_where(Message, incident=self.known.incident_id):
            return []
        opening = messages_for(self.person).filter(incident=self.known.incident_id, reply_to=None)
        following = Prefetch("followed_by", Report.objects.only("incident", "number"))
        returned = self.returned.get("answer_forms", {})
        threads = []
        for message in opening.prefetch_related("centre", following, "replies"):
            form = returned.get(message.pk) or forms.AnswerForm(auto_id=f"%s-{message.pk}")
            threads.append((message, form))
        return threads

    @cached_property
    def assessments(self) -> list[Assessment]:
        return rows_where(Assessment, known=self.known.pk) if self._is_centre else []

    @cached_property
    def shifts(self) -> list[Shift]:
        previous = self.returned.get("previous")
        if previous is None or self.known.status == Status.CANCELLED:
            return []
        return shifts_between(headlines_of(previous), headlines_of(self.known.latest))

    @cached_property
    def events(self) -> list[Event]:
        reports = self.returned["timeline"][::-1]
        events = [Event(report.created_at, "report", report, changes) for report, changes in reports]
        events += forwardings(self.known, [report for report, _changes in reports])
        events += map(assessment_event, self.assessments)
        if self._is_centre:
            events += [Event(note.created_at, "note", note) for note in self.notes]
        if self._is_centre or self.known.is_own:
            for message, form in self.threads:
                # A thread moves up with its latest answer.
                at = max(each.created_at for each in (message, *message.replies.all()))
                events.append(Event(at, "thread", message, form))
        return newest_first(events)

    @property
    def spot(self) -> dict[str, object]:
        """The incident's position and extent, for the small map."""
        report = self.known.described_by
        return {
            name: getattr(report, name) for name in ("latitude", "longitude", "severity", "radius", "outline")
        }

    @property
    def _is_centre(self) -> bool:
        return not self.person.employer.is_operator

    @cached_property
    def related(self) -> Related:
        return related_to(self.person, self.known)

    @property
    def why_not_forward(self) -> str | None:
        return review.why_not_forward(self.known)

    @property
    def colleague_options(self) -> str:
        """Builds the options directly.

        For a large centre, Django's widget would take longer than the rest of the page.
        """
        assigned = self.handling.assigned_to_id if self.handling else None
        options = []
        for key, name in review.names_of_reviewers(self.person.employer.code):
            selected = " selected" if key == assigned else ""
            options.append(f'<option value="{key}"{selected}>{html.escape(name)}</option>')
        return SafeString("".join(options))

    @cached_property
    def form(self) -> dict[str, Any]:
        blank: dict[str, Any] = {
            "forward_form": forms.ForwardForm(),
            "message_form": forms.MessageForm(),
            "note_form": forms.NoteForm(),
            "waiver_form": forms.WaiverForm(),
        }
        blank["assign_form"] = SimpleLazyObject(self._assign_form)
        return {name: self.returned.get(name, form) for name, form in blank.items()}

    def _assign_form(self) -> forms.AssignForm:
        assigned_to = self.handling.assigned_to if self.handling else None
        return forms.AssignForm(self.person, initial={"colleague": assigned_to})


@register.simple_tag(takes_context=True)
def desk_for(context: Context, known: IncidentAccess) -> Desk:
    return Desk(context["user"], known, {str(name): value for name, value in context.flatten().items()})


@register.simple_tag
def waiting_messages(person: Person, incident_id: str | None = None) -> list[Message]:
    waiting = messages_for(person).filter(is_waiting=True).select_related("centre")
    if incident_id:
        waiting = waiting.filter(incident=incident_id)
    else:
        waiting = waiting.filter(incident__exercise="")
    return list(waiting.order_by("-pk")[:LISTED])


@register.simple_tag
def reports_due(person: Person) -> list[tuple[str, deadlines.Deadline]]:
    """The operator's reports that are still owed, soonest first."""
    own = incidents_for(person).filter(operator=person.employer)
    return [(each.incident_id, each) for each in read_deadlines(running_for(person, own)[:LISTED])]


@register.filter
def people_in(incident: Any) -> list[tuple[str, object, int]]:
    """Returns the figures of an incident's toll that are above 0.

    `incident` is an IncidentAccess or a dict.
    """
    values = incident if isinstance(incident, dict) else vars(incident)
    return [
        (name, label, values[name]) for name, label in TOLL.items() if values[name] and name != "evacuated"
    ]


@register.filter
def labelled(totals: Totals) -> list[tuple[str, object, Total]]:
    return [(name, label, totals[name]) for name, label in SUMMED.items()]


@register.simple_tag(takes_context=True)
def sort_heading(context: Context, name: str, label: str) -> str:
    """Renders a column's heading as a link that sorts by it. A second click reverses the order."""
    sort = context.get("sort") or ""
    order = name
    if sort == name:
        state = "descending"
        order = f"-{name}"
    elif sort == f"-{name}":
        state = "ascending"
    else:
        state = "none"
    query = f"sort={order}"
    if context["query"]:
        query = f"{context['query']}&{query}"
    address = f"{reverse('desk:inbox')}?{query}"
    return format_html('<th scope="col" aria-sort="{}"><a href="{}">{}</a></th>', state, address, label)


@register.simple_tag
def submission_input() -> str:
    # Without autocomplete="off", Firefox would put the old key back after a reload.
    return format_html('<input type="hidden" name="submission" value="{}" autocomplete="off">', uuid4().hex)


@register.filter
def drawn_fields(form: Form) -> str:
    """Renders a form's fields, and caches them for a blank form.

    Use it only for a form that is the same for every incident and person while it is blank.
    """
    if form.is_bound:
        return _draw_fields(form)
    return _draw_blank_fields(type(form), current_language())


@cache
def _draw_blank_fields(form_class: type[Form], language: str) -> str:
    return _draw_fields(form_class())


def _draw_fields(form: Form) -> str:
    # A message's kind is chosen with the buttons.
    fields = [field for field in form if field.name != "kind"]
    return render_to_string("desk/fields.html", {"form": form, "fields": fields})
