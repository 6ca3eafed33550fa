"""The centre's page of those at risk: the table, the diagram and the map."""

from collections.abc import Sequence

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from accounts.guards import for_centres
from accounts.models import Person
from dependencies.access import note_reading
from dependencies.desk import worst_sources
from dependencies.diagram import trees_of
from dependencies.models import WarningCopy
from dependencies.risks import Risk, find_risks
from dependencies.rows import rows_of
from dependencies.warning.follow_ups import follow_up_for
from dependencies.warning.sending import why_not_warn
from incidents.access import incident_or_404, load_summaries
from incidents.models import IncidentAccess, Report
from situations.access import members_of, situation_or_404

PAGE_SIZE = 50
SITES_ON_MAP = 500
WARNINGS_SHOWN = 100


@require_safe
@for_centres
def from_incident(request: HttpRequest, person: Person, incident_id: str) -> HttpResponse:
    source = incident_or_404(person, incident_id)
    note_reading(person, incident_id)
    sent = WarningCopy.objects.filter(
        warning__source=source, organisation__competent_authorities=person.employer
    )
    context = {
        "source": source,
        "exercise_code": source.exercise,
        "why_not_warn": why_not_warn(source),
        "follow_up": follow_up_for(source),
        "sent": sent.select_related("warning", "organisation").order_by("-pk")[:WARNINGS_SHOWN],
    }
    return _render(request, person, [source], context)


@require_safe
@for_centres
def from_situation(request: HttpRequest, person: Person, code: str) -> HttpResponse:
    situation = situation_or_404(person, code)
    note_reading(person, situation)
    sources = load_summaries(worst_sources(members_of(situation)))
    return _render(request, person, sources, {"situation": situation, "exercise_code": situation.exercise})


def _render(
    request: HttpRequest, person: Person, sources: Sequence[IncidentAccess], context: dict[str, object]
) -> HttpResponse:
    risks = find_risks(person.employer, sources)
    page = Paginator(risks, PAGE_SIZE).get_page(request.GET.get("page"))
    rows = rows_of(person.employer, list(page), sources)
    context |= {"page": page, "rows": rows, "trees": trees_of(rows), "map": _map_data(risks)}
    return render(request, "dependencies/at_risk.html", context)


def _map_data(risks: Sequence[Risk]) -> dict[str, object] | None:
    at_sites = [risk for risk in risks if risk.link.site][:SITES_ON_MAP]
    if not at_sites:
        return None
    sites: dict[tuple[str, str | None], dict[str, object]] = {}
    for risk in at_sites:
        link = risk.link
        site = {
            "name": f"{link.site} ({link.organisation})",
            "position": [link.latitude, link.longitude],
            "isLessLikely": risk.is_less_likely,
        }
        sites.setdefault((link.organisation, link.site), site)
    reports = Report.objects.filter(pk__in={risk.source.described_by_id for risk in at_sites})
    areas = reports.values("latitude", "longitude", "radius", "outline", "area")
    return {"sites": list(sites.values()), "areas": list(areas)}
