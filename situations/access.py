"""A centre sees only its own situations, and the situation reports that it issued or was sent."""

from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from accounts.models import Person
from coordination.filters import Filter
from incidents.models import IncidentAccess
from situations.models import Copy, Situation, SituationReport
from typed_values import Refused

OFFERED_AS_FILTER = 30


def situations_for(person: Person, exercise: str = "") -> QuerySet[Situation]:
    return Situation.objects.filter(organisation=person.employer, exercise=exercise)


def situation_or_404(person: Person, code: str) -> Situation:
    return get_object_or_404(Situation, organisation=person.employer, pk=code)


def members_of(situation: Situation) -> QuerySet[IncidentAccess]:
    return IncidentAccess.objects.filter(situations=situation)


def report_or_404(person: Person, code: str, number: int) -> SituationReport:
    """Only the centre that issued a report, and the organisations that were sent it, may read it."""
    sent = Copy.objects.filter(organisation=person.employer).values("report")
    readable = SituationReport.objects.filter(Q(situation__organisation=person.employer) | Q(pk__in=sent))
    return get_object_or_404(readable.select_related("situation"), situation=code, number=number)


def copies_for(person: Person, exercise: str = "") -> QuerySet[Copy]:
    """Returns the copies of situation reports that the organisation was sent, newest first."""
    copies = Copy.objects.filter(organisation=person.employer, report__situation__exercise=exercise)
    return copies.select_related("report").defer("report__content").order_by("-pk")


def _in_situation(text: str, person: Person) -> Q:
    found = Situation.objects.filter(organisation=person.employer, pk=text.upper())
    if not found.exists():
        raise Refused(_("You have no situation with this code."))
    return Q(
        pk__in=Situation.incidents.through.objects.filter(situation=text.upper()).values("incidentaccess")
    )


def _titles(person: Person, exercise: str) -> dict[str, str]:
    if person.employer.is_operator:
        return {}
    newest = situations_for(person, exercise).order_by("-created_at")[:OFFERED_AS_FILTER]
    return dict(newest.values_list("pk", "title"))


SITUATION_FILTER = Filter(_("Situation"), _in_situation, choices=_titles)
