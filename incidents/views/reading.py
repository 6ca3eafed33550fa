from itertools import pairwise

from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from accounts import audit
from accounts.guards import for_members, for_officers
from accounts.models import Action, Person, Role
from incidents import access, lifecycle
from incidents.attachments.following import files_still_to_come
from incidents.authority import may_file_for
from incidents.changes import changes_between
from incidents.models import IncidentAccess, Report, ReportAccess, Status
from incidents.sheet.layout import lay_out
from incidents.sheet.pdf import blank_pdf, pdf_response, report_pdf

PAGE_SIZE = 25


@require_safe
@for_members
def incident_list(request: HttpRequest, person: Person) -> HttpResponse:
    audit.record_reading(Action.LISTED, person, "incidents")
    incidents = access.incidents_for(person).order_by("-received_at", "-pk")
    own = incidents.filter(operator=person.employer)
    lists = {
        "open": own.filter(status=Status.OPEN),
        "received": incidents.exclude(operator=person.employer),
        "earlier": own.exclude(status=Status.OPEN),
    }
    pages = {}
    for name, rows in lists.items():
        pages[name] = Paginator(rows, PAGE_SIZE).get_page(request.GET.get(name))
        pages[name].object_list = access.load_summaries(pages[name].object_list)
    context = {
        **pages,
        "drafts": access.unsent_drafts_for(person) if person.role != Role.VIEWER else [],
        "discarded_draft": request.session.pop("discarded_draft", None),
    }
    return render(request, "incidents/list.html", context)


@require_safe
@for_members
def incident_page(request: HttpRequest, person: Person, incident_id: str) -> HttpResponse:
    return render_incident(request, person, access.incident_or_404(person, incident_id))


def render_incident(
    request: HttpRequest, person: Person, known: IncidentAccess, **more: object
) -> HttpResponse:
    incident_id = known.incident_id
    reports = access.reports_of_incident(person, incident_id)
    access.note_reading(person, reports)
    changes = [[], *(changes_between(earlier, later) for earlier, later in pairwise(reports))]
    previous = _last_seen(known, reports)
    is_behind = len(reports) > 2 and previous != reports[-2]
    may_file = known.still_shared and may_file_for(person, known.operator_id)
    taken_off: QuerySet[IncidentAccess] | list[IncidentAccess] = []
    if known.is_own:
        taken_off = (
            known.incident.access.filter(still_shared=False).select_related("organisation").order_by("pk")
        )
    context = {
        "incident_access": known,
        "report": known.latest,
        "sections": lay_out(known.latest),
        "timeline": list(zip(reports, changes, strict=True))[::-1],
        "reports": reports,
        "files_to_come": files_still_to_come(reports),
        "previous": previous,
        "changes": changes_between(previous, known.latest) if is_behind and previous else changes[-1],
        "is_behind": is_behind,
        "recipients": access.recipients_of(known.latest),
        "taken_off": taken_off,
        "follow_ups": lifecycle.types_allowed(known.status) if may_file else (),
        "drafts": access.unsent_drafts_of(person, incident_id) if may_file else [],
    }
    return render(request, "incidents/incident.html", context | more)


def _last_seen(incident_access: IncidentAccess, reports: list[Report]) -> Report | None:
    """Returns the report that the latest one is compared with.

    As in the inbox, that is the last acknowledged report, or else the first report.
    """
    if incident_access.acknowledged or len(reports) < 3:
        return reports[-2] if len(reports) > 1 else None
    ours = ReportAccess.objects.filter(organisation=incident_access.organisation_id, report__in=reports[:-1])
    acknowledged = set(ours.exclude(acknowledged_at=None).values_list("report", flat=True))
    for report in reversed(reports):
        if report.pk in acknowledged:
            return report
    return reports[0]


@require_safe
@for_members
def report_page(request: HttpRequest, person: Person, incident_id: str, number: int) -> HttpResponse:
    report = access.read_report(person, incident_id, number)
    siblings = (
        access.reports_for(person)
        .filter(incident=incident_id)
        .only("incident", "number", "type", "created_at")
    )
    context = {
        "incident_access": access.incident_or_404(person, incident_id),
        "report": report,
        "reports": [report],
        "sections": lay_out(report),
        "recipients": access.recipients_of(report),
        "siblings": siblings.order_by("-number"),
    }
    return render(request, "incidents/report.html", context)


@require_safe
@for_members
def pdf(request: HttpRequest, person: Person, incident_id: str, number: int) -> HttpResponse:
    report = access.read_report(person, incident_id, number, as_file="PDF")
    return pdf_response(report_pdf(report), report.file_name)


@require_safe
@for_officers
def blank_sheet(request: HttpRequest, person: Person) -> HttpResponse:
    return pdf_response(blank_pdf(person.employer), f"{person.employer.code}-blank")
