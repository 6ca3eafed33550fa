"""This app's parts of the inbox and of an incident's page."""

from collections.abc import Iterable
from typing import NamedTuple

from django import template
from django.conf import settings
from django.http import HttpRequest

from accounts.guards import signed_in
from accounts.models import Person, Role
from compiled_queries import rows_where
from coordination.borders import notices_due, recipient_name
from coordination.views.memory import remembered
from duties.due_notices import count_due
from duties.holds import hold_on
from duties.models import Hold, Notice
from incidents.authority import may_file_for, supervises
from incidents.models import IncidentAccess

register = template.Library()
register.filter(recipient_name)


class Notices(NamedTuple):
    due: list[str]
    recorded: list[Notice]
    is_competent: bool


class Retention(NamedTuple):
    days: int | None
    hold: Hold | None
    may_change: bool


@register.filter
def recipient_names(recipients: Iterable[str]) -> str:
    return ", ".join(recipient_name(to) for to in recipients)


@register.simple_tag
def notices_of(person: Person, known: IncidentAccess) -> Notices | None:
    if person.employer.is_operator:
        return None
    due = notices_due(person, [known]).get(known.incident_id, [])
    recorded = rows_where(Notice, known=known.pk)
    if not due and not recorded and not known.other_countries:
        return None
    return Notices(due, recorded, is_competent=bool(due) or supervises(person, known.operator_id))


@register.simple_tag
def incidents_with_notices_due(request: HttpRequest, exercise: str) -> int:
    centre = signed_in(request).employer
    if centre.is_operator:
        return 0
    return remembered(request, f"notices:{exercise}", lambda: count_due(centre, exercise))


@register.simple_tag
def retention_of(person: Person, known: IncidentAccess) -> Retention | None:
    """Returns None if no retention period applies to the incident."""
    if not settings.CWA_RETENTION_DAYS or known.exercise:
        return None
    hold = hold_on(known)
    may_change = may_file_for(person, known.operator_id) or (hold is not None and person.role != Role.VIEWER)
    return Retention(settings.CWA_RETENTION_DAYS, hold, may_change)
