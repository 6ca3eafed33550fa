"""Whom an authority must still tell, under Article 15(1) and (3) of Directive (EU) 2022/2557."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.models import Organisation, Person
from compiled_queries import compiled
from coordination.borders import COMMISSION, STATES_FOR_COMMISSION
from coordination.filters import Filter
from coordination.models import Clock
from duties.models import DueNotice, Notice
from incidents.models import IncidentAccess, Report, Status
from typed_values.countries import EU_MEMBER_STATES
from vocabularies.scales import Level, Scale

COUNT_LIMIT = 99
_DUE = Scale(Level("due", _("Still to be given")))


def recipients_for(known: IncidentAccess) -> list[str]:
    """Returns who must be told, the Commission first.

    The operator's state and the authority's state are left out, because they already have the report.
    """
    affected = EU_MEMBER_STATES.intersection([known.country, *known.other_countries.split()])
    others = sorted(affected - {known.organisation.country, known.operator.country})
    return [COMMISSION, *others] if len(affected) >= STATES_FOR_COMMISSION else others


def follow_report(report: Report, **kwargs: Any) -> None:
    countries = {report.country, *(report.affected_countries or [])} - {None}
    if report.number == 1 and countries <= {report.incident.operator.country}:
        return  # Most incidents affect no other country, and filing them should need no query here.
    list_again(report.incident_id)


def list_again(incident_id: str, **kwargs: Any) -> None:
    """Rebuilds the incident's due notices.

    It does so for every authority that has the incident, since any of them may become competent. Call it
    under the operator's lock.
    """
    DueNotice.objects.filter(
        known__in=IncidentAccess.objects.filter(incident=incident_id).values("pk")
    ).delete()
    authorities = IncidentAccess.objects.filter(incident=incident_id, organisation__kind="authority")
    abroad = authorities.exclude(other_countries="", country=F("operator__country")).exclude(
        status=Status.CANCELLED
    )
    rows = list(abroad.select_related("organisation", "operator"))
    if not rows or Clock.objects.filter(pk=incident_id, is_significant=False).exists():
        return
    recorded = set(Notice.objects.filter(known__in=rows).values_list("known", "to"))
    for incident_access in rows:
        owed = [to for to in recipients_for(incident_access) if (incident_access.pk, to) not in recorded]
        DueNotice.objects.bulk_create(
            [
                DueNotice(known=incident_access, organisation_id=incident_access.organisation_id, to=to)
                for to in owed
            ]
        )


def due_rows(centre: Organisation | str) -> QuerySet[DueNotice]:
    # With a join, the database would start by reading all the centre's incidents.
    competent = IncidentAccess.objects.filter(
        pk=OuterRef("known"), organisation=centre, operator__competent_authorities=centre
    )
    return DueNotice.objects.filter(Exists(competent), organisation=centre)


def due_for(
    person: Person, incidents: QuerySet[IncidentAccess] | Sequence[IncidentAccess], **kwargs: Any
) -> dict[str, list[str]]:
    due: dict[str, list[str]] = {}
    rows: Iterable[tuple[str, str]]
    if isinstance(incidents, QuerySet):
        rows = _due_among(person.employer.code, incidents)
    else:
        rows = _due_among_keys(person.employer.code, [each.pk for each in incidents])
    for incident_id, to in rows:
        due.setdefault(incident_id, []).append(to)
    return due


def _due_among(
    code: str, incidents: QuerySet[IncidentAccess] | list[int]
) -> QuerySet[DueNotice, tuple[str, str]]:
    return due_rows(code).filter(known__in=incidents).order_by("pk").values_list("known__incident", "to")


_due_among_keys = compiled(_due_among)


def _condition(text: str, person: Person) -> Q:
    _DUE.parse(text)
    return Q(pk__in=due_rows(person.employer).values("known"))


def count_due(centre: Organisation, exercise: str) -> int:
    """Counts the incidents that have a notice due, up to one more than COUNT_LIMIT."""
    in_exercise = IncidentAccess.objects.filter(pk=OuterRef("known"), exercise=exercise)
    return len(due_rows(centre).filter(Exists(in_exercise)).values("known").distinct()[: COUNT_LIMIT + 1])


NOTICES_FILTER = Filter(_("Notices to other states"), _condition, _DUE)
