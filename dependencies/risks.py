"""Who is at risk from an incident, as one centre may see it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db.models import Q

from accounts.models import Organisation
from dependencies.access import supervised_dependencies, supervised_sites
from dependencies.areas import Area
from dependencies.models import Answer, WarningCopy
from incidents.exercise_rules import rules_of_exercise
from incidents.models import IncidentAccess, Report

STEPS = 3
DEPENDS = "depends"
IN_AREA = "in_area"
HOUR = timedelta(hours=1)

# For each operator's code, the time until which it holds out, or None if it is not affected.
Answers = dict[str, datetime | None]


class Link(NamedTuple):
    """A dependency or a shared site. It is a tuple for speed, because there may be thousands."""

    key: int
    organisation: str
    site: str | None
    latitude: float | None
    longitude: float | None
    supplier: str = ""
    service: str = ""
    hours: float | None = None


@dataclass(slots=True)
class Risk:
    source: IncidentAccess
    link: Link
    reason: str
    # The risk to the supplier. It is set in the second and third step of a chain.
    parent: "Risk | None" = None
    # The hours from the occurrence until the reserve runs out, including the reserves earlier in the chain.
    # An unknown reserve counts as 0.
    total_hours: float = 0
    is_less_likely: bool = False
    # True if the operator has answered how long it holds out. `total_hours` then comes from that answer.
    is_answered: bool = False

    @property
    def chain(self) -> list["Risk"]:
        """The risks from the first step of the chain to this one."""
        return [*self.parent.chain, self] if self.parent else [self]

    @property
    def runs_out_at(self) -> datetime | None:
        """When the reserve runs out, if that is known.

        A threat has not cut the service, so it uses up no reserve.
        """
        if not self.is_answered and (self.link.hours is None or self.source.is_threat):
            return None
        return self.source.occurred_at + timedelta(hours=self.total_hours)

    @property
    def is_earliest_time(self) -> bool:
        """Whether the reserve may last beyond `runs_out_at`, because a supplier's reserve is not known."""
        if self.is_answered or self.parent is None or self.parent.is_answered:
            return False
        return self.parent.link.hours is None or self.parent.is_earliest_time


def find_risks(
    centre: Organisation, sources: Sequence[IncidentAccess], *, running_out_before: datetime | None = None
) -> list[Risk]:
    """Returns the risks, most pressing first. A dependency or site that several incidents threaten is listed once.

    The sources are the centre's own IncidentAccess rows, all real or all of one exercise. With
    `running_out_before`, only dependencies are checked, and a chain is followed no further than that time.
    """
    if not sources:
        return []
    participants = rules_of_exercise(sources[0].exercise).participants
    links = _links_by_supplier(centre, {source.operator_id for source in sources}, participants)
    if running_out_before:
        sources = [source for source in sources if links[source.operator_id]]
    areas = _areas_of(sources)
    answers = _answers_to(sources)
    risks = []
    for source in sources:
        limit = None
        # With answers there is no limit, because an operator further down a chain may give an earlier time
        # than its supplier.
        if running_out_before and not answers[source.pk]:
            limit = (running_out_before - source.occurred_at) / HOUR
        risks += _follow_chain(source, areas[source.pk], links, limit, answers[source.pk])
    if running_out_before is None:
        for risk in _sites_in_areas(centre, sources, areas, participants):
            _apply_answer(risk, answers[risk.source.pk])
            risks.append(risk)
    first: dict[tuple[str, int], Risk] = {}
    for risk in sorted(risks, key=_order):
        first.setdefault((risk.reason, risk.link.key), risk)
    return list(first.values())


def _order(risk: Risk) -> tuple[object, ...]:
    runs_out = risk.source.occurred_at.timestamp() + risk.total_hours * 3600
    link = risk.link
    return (
        risk.is_less_likely,
        risk.reason == IN_AREA and not risk.is_answered,
        link.hours is None and not risk.is_answered,
        runs_out,
        link.organisation,
        link.key,
    )


def _answers_to(sources: Sequence[IncidentAccess]) -> dict[int, Answers]:
    settling = Q(answer=Answer.NOT_AFFECTED) | Q(holding_until__isnull=False)
    copies = WarningCopy.objects.filter(settling, warning__source__in=sources, is_current=True)
    answers: dict[int, Answers] = defaultdict(dict)
    for source_key, code, until in copies.values_list("warning__source", "organisation", "holding_until"):
        answers[source_key][code] = until
    return answers


def _apply_answer(risk: Risk, answers: Answers) -> None:
    """An operator's answer to a warning overrides what it recorded beforehand."""
    if risk.link.organisation not in answers:
        return
    until = answers[risk.link.organisation]
    risk.is_less_likely = until is None
    if until:
        risk.is_answered = True
        risk.total_hours = (until - risk.source.occurred_at) / HOUR


def _areas_of(sources: Sequence[IncidentAccess]) -> dict[int, Area]:
    reports = Report.objects.filter(pk__in=[source.described_by_id for source in sources])
    rows = reports.values_list("pk", "radius", "polygon")
    extents = {key: (radius, polygon) for key, radius, polygon in rows} if sources else {}
    return {
        source.pk: Area(source.latitude, source.longitude, *extents[source.described_by_id])
        for source in sources
    }


def _links_by_supplier(
    centre: Organisation, suppliers: set[str], participants: frozenset[str] | None
) -> dict[str, list[Link]]:
    """Loads the dependencies with one query for each step of the chain.

    Only the centre's own operators are found, so no chain passes through any other operator.
    """
    dependencies = supervised_dependencies(centre)
    if participants is not None:
        dependencies = dependencies.filter(organisation__in=participants)
    columns = (
        "pk",
        "organisation",
        "site__name",
        "site__latitude",
        "site__longitude",
        "supplier",
        "service",
        "hours",
    )
    links: dict[str, list[Link]] = defaultdict(list)
    asked: set[str] = set()
    for _step in range(STEPS):
        if not suppliers:
            break
        asked |= suppliers
        found = [Link(*row) for row in dependencies.filter(supplier__in=suppliers).values_list(*columns)]
        for link in found:
            links[link.supplier].append(link)
        suppliers = {link.organisation for link in found} - asked
    return links


def _follow_chain(
    source: IncidentAccess,
    area: Area,
    links: dict[str, list[Link]],
    hours_limit: float | None,
    answers: Answers,
) -> list[Risk]:
    """Returns a risk for each dependency that the incident reaches.

    If several chains lead to a dependency, the chain that hits it first is kept.
    """
    found: dict[int, Risk] = {}
    step = [
        Risk(source, link, DEPENDS, total_hours=link.hours or 0, is_less_likely=_is_far(link, area))
        for link in links[source.operator_id]
    ]
    for number in range(1, STEPS + 1):
        failing: dict[str, Risk] = {}
        for risk in step:
            if answers:
                _apply_answer(risk, answers)
            if hours_limit is not None and risk.total_hours > hours_limit:
                continue
            if _comes_before(risk, found.get(risk.link.key)):
                found[risk.link.key] = risk
                if _comes_before(risk, failing.get(risk.link.organisation)):
                    failing[risk.link.organisation] = risk
        step = _next_step(failing.values(), links) if number < STEPS else []
    return list(found.values())


def _next_step(failing: Iterable[Risk], links: dict[str, list[Link]]) -> list[Risk]:
    risks = []
    for parent in failing:
        # A loop ends where it comes back to an operator that the chain has passed.
        passed = {parent.source.operator_id, *(each.link.organisation for each in parent.chain)}
        for link in links[parent.link.organisation]:
            if link.organisation not in passed:
                hours = parent.total_hours + (link.hours or 0)
                risks.append(Risk(parent.source, link, DEPENDS, parent, hours, parent.is_less_likely))
    return risks


def _comes_before(risk: Risk, other: Risk | None) -> bool:
    if other is None:
        return True
    return (risk.is_less_likely, risk.total_hours) < (other.is_less_likely, other.total_hours)


def _is_far(link: Link, area: Area) -> bool:
    if link.latitude is None or link.longitude is None:
        return False
    return area.is_far(link.latitude, link.longitude)


def _sites_in_areas(
    centre: Organisation,
    sources: Sequence[IncidentAccess],
    areas: dict[int, Area],
    participants: frozenset[str] | None,
) -> list[Risk]:
    boxes = [
        Q(latitude__range=(box.south, box.north), longitude__range=(box.west, box.east))
        for area in areas.values()
        for box in area.bounds
    ]
    if not boxes:
        return []
    sites = supervised_sites(centre).filter(Q(*boxes, _connector=Q.OR)).order_by()
    if participants is not None:
        sites = sites.filter(organisation__in=participants)
    risks = []
    for row in sites.values_list("pk", "organisation", "name", "latitude", "longitude"):
        _key, organisation, _name, latitude, longitude = row
        for source in sources:
            if organisation != source.operator_id and areas[source.pk].contains(latitude, longitude):
                risks.append(Risk(source, Link(*row), IN_AREA))
                break
    return risks
