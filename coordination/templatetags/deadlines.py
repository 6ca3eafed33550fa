"""What the report form, the receipt and an incident's page say about deadlines."""

from typing import NamedTuple

from django import template
from django.db.models import Q, QuerySet

from accounts.models import Person
from compiled_queries import compiled, rows_where
from coordination.deadlines.rules import looks_like_cyber_incident, meets, new_deadlines
from coordination.deadlines.rulings import clock_for_rulings
from coordination.deadlines.states import Deadline, State, read_deadlines, running_for
from coordination.models import DeadlineRule, MetBy, Ruling
from incidents.access import incidents_for
from incidents.models import Draft, Incident, Report, Status

register = template.Library()


class StepsOfDraft(NamedTuple):
    met: list[Deadline]
    # The deadlines that the draft would also meet with “Detailed report” ticked.
    met_if_detailed: list[Deadline]


class CyberOffer(NamedTuple):
    rules: list[DeadlineRule]
    is_suggested: bool


@register.simple_tag
def steps_of_draft(person: Person, draft: Draft, report: Report | None = None) -> StepsOfDraft:
    """Returns the deadlines that sending the draft would meet.

    `report` is the draft as it would be sent, if that is known.
    """
    if draft.exercise or draft.type == "cancel":
        return StepsOfDraft([], [])
    if draft.incident_id:
        owed = read_deadlines(running_for(person, incidents_for(person).filter(incident=draft.incident_id)))
    else:
        rows = new_deadlines(draft.operator_id, only_cyber=False)
        rows = [row for row in rows if draft.operator.has_deadlines or not row.is_default]
        owed = [Deadline(row.kind, State.PENDING, None, None, row) for row in rows]
    steps = StepsOfDraft([], [])
    for deadline in owed:
        met_by = deadline.row.met_by if deadline.row else ""
        if meets(met_by, draft.type, is_detailed=bool(report and report.detailed)):
            steps.met.append(deadline)
        elif met_by == MetBy.DETAILED and draft.incident_id:
            steps.met_if_detailed.append(deadline)
    return steps


@register.simple_tag
def cyber_offer(person: Person, report: Report) -> CyberOffer | None:
    """Offers to mark the incident as a cyber incident, if the person may do so and a rule would then apply."""
    if report.exercise or report.status == Status.CANCELLED or not (person.is_officer or person.is_reviewer):
        return None
    rules = _cyber_rules(report.incident_id)
    if not rules:
        return None
    incident_access = incidents_for(person).filter(incident=report.incident_id).first()
    if incident_access is None:
        return None
    clock = clock_for_rulings(person, incident_access)
    if not clock or clock.is_cyber:
        return None
    was_ruled_out = clock.rulings.filter(kind="not_cyber").exists()
    return CyberOffer(rules, is_suggested=looks_like_cyber_incident(report) and not was_ruled_out)


@register.simple_tag
def rulings_on(incident_id: str) -> list[Ruling]:
    """Checks no permission, so use it only on a page that shows this incident's deadlines."""
    return rows_where(Ruling, clock=incident_id)


@compiled
def _cyber_rules(incident_id: str) -> QuerySet[DeadlineRule]:
    operator = Incident.objects.filter(pk=incident_id).values("operator")
    assigned = DeadlineRule.operators.through.objects.filter(organisation__in=operator).values("deadlinerule")
    return DeadlineRule.objects.filter(Q(pk__in=assigned) | Q(is_default=True), only_cyber=True)
