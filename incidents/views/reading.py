from itertools import pairwise

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from accounts.guards import for_members, for_officers
from accounts.models import Person
from incidents import access, lifecycle
from incidents.changes import changes_between
from incidents.models import Status
from incidents.sheet.layout import lay_out
from incidents.sheet.pdf import blank_pdf, pdf_response, report_pdf

PAGE_SIZE = 25


@require_safe
@for_members
def incident_list(request: HttpRequest, person: Person) -> HttpResponse:
    known = access.with_summaries(access.incidents_for(person)).order_by("-received_at", "-pk")
    own = known.filter(incident__operator=person.employer)
    lists = {
        "open": own.filter(status=Status.OPEN),
        "received": known.exclude(incident__operator=person.employer),
        "earlier": own.exclude(status=Status.OPEN),
    }
    context = {
        **{name: Paginator(rows, PAGE_SIZE).get_page(request.GET.get(name)) for name, rows in lists.items()},
        "drafts": access.unsent_drafts_for(person) if person.is_officer else [],
        "discarded_draft": request.session.pop("discarded_draft", None),
    }
    return render(request, "incidents/list.html", context)


@require_safe
@for_members
def incident_page(request: HttpRequest, person: Person, incident_id: str) -> HttpResponse:
    known = access.incident_or_404(person, incident_id)
    reports = list(access.reports_for(person).filter(incident=incident_id).order_by("number"))
    changes = [[], *(changes_between(earlier, later) for earlier, later in pairwise(reports))]
    may_file = person.is_officer and known.is_own
    context = {
        "known": known,
        "report": known.latest,
        "sections": lay_out(known.latest),
        "timeline": list(zip(reports, changes, strict=True))[::-1],
        "deliveries": access.deliveries_of(known.latest),
        "follow_ups": lifecycle.types_allowed(known.status) if may_file else (),
        "drafts": access.unsent_drafts_for(person).filter(incident=incident_id) if may_file else [],
    }
    return render(request, "incidents/incident.html", context)


@require_safe
@for_members
def report_page(request: HttpRequest, person: Person, incident_id: str, number: int) -> HttpResponse:
    report = access.report_or_404(person, incident_id, number)
    context = {
        "known": access.incident_or_404(person, incident_id),
        "report": report,
        "sections": lay_out(report),
        "deliveries": access.deliveries_of(report),
        "siblings": access.reports_for(person).filter(incident=incident_id).order_by("-number"),
    }
    return render(request, "incidents/report.html", context)


@require_safe
@for_members
def pdf(request: HttpRequest, person: Person, incident_id: str, number: int) -> HttpResponse:
    report = access.report_or_404(person, incident_id, number)
    return pdf_response(report_pdf(report), report.file_name)


@require_safe
@for_officers
def blank_sheet(request: HttpRequest, person: Person) -> HttpResponse:
    return pdf_response(blank_pdf(person.employer), f"{person.employer.code}-blank")
