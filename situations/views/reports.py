"""Writing, reading and sending on a situation report."""

from django.contrib import messages
from django.db import OperationalError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts import audit
from accounts.full_disk import is_disk_full
from accounts.guards import for_members, for_reviewers
from accounts.models import Action, Person
from coordination.submissions import submission_key
from exchange.models import Delivery
from incidents.lifecycle import Conflict
from incidents.sheet.pdf import pdf_response
from situations.access import members_of, report_or_404, situation_or_404
from situations.figures import doubtful_duplicates, rows_of
from situations.forms import SendForm, SituationReportForm
from situations.models import Copy, SituationReport
from situations.reports import issuing
from situations.reports.delivering import document_key
from situations.reports.layout import lay_out
from situations.reports.printing import situation_pdf
from typed_values import Refused


@require_http_methods(["GET", "POST"])
@for_reviewers
def write(request: HttpRequest, person: Person, code: str) -> HttpResponse:
    situation = situation_or_404(person, code)
    if request.method == "GET":
        last = situation.reports.defer("content").order_by("number").last()
        codes = last.copies.order_by("pk").values_list("organisation", flat=True) if last else []
        form = SituationReportForm(person, initial={"recipients": ", ".join(codes)})
    else:
        form = SituationReportForm(person, request.POST)
    try:
        if form.is_valid():
            seen = request.POST.get("seen", "")
            key = submission_key(request)
            return redirect(
                issuing.issue_report(
                    person=person, situation=situation, seen=seen, submission=key, **form.cleaned_data
                )
            )
    except Refused as refusal:
        form.add_error("recipients", str(refusal))
    except Conflict as conflict:
        messages.warning(request, str(conflict))
    audit.record_reading(Action.LISTED, person, situation)
    preview, gathered = issuing.prepare(person, situation)
    context = {
        "situation": situation,
        "form": form,
        "seen": issuing.checksum_of(preview, gathered),
        "restricted": gathered.restricted,
        "doubtful": doubtful_duplicates(rows_of(members_of(situation))),
        "is_preview": True,
    }
    return render(request, "situations/write.html", lay_out(preview) | context)


@require_safe
@for_members
def report_page(request: HttpRequest, person: Person, code: str, number: int) -> HttpResponse:
    return _render_report(request, person, report_or_404(person, code, number), SendForm())


@require_safe
@for_members
def pdf(request: HttpRequest, person: Person, code: str, number: int) -> HttpResponse:
    return pdf_for(person, code, number)


def pdf_for(person: Person, code: str, number: int) -> HttpResponse:
    report = report_or_404(person, code, number)
    audit.record(Action.DOWNLOADED, person, report, details="PDF")
    _note_opening(person, report)
    return pdf_response(situation_pdf(report), str(report))


@require_POST
@for_reviewers
def send(request: HttpRequest, person: Person, code: str, number: int) -> HttpResponse:
    # Only the issuing centre may send the report to others. A recipient gets a 404 here.
    situation_or_404(person, code)
    report = report_or_404(person, code, number)
    form = SendForm(request.POST)
    try:
        if form.is_valid():
            issuing.send_report(person=person, report=report, recipients=form.cleaned_data["recipients"])
            return redirect(report)
    except (Conflict, Refused) as conflict:
        form.add_error("recipients", str(conflict))
    return _render_report(request, person, report, form)


def _render_report(
    request: HttpRequest, person: Person, report: SituationReport, form: SendForm
) -> HttpResponse:
    audit.record_reading(Action.READ, person, report)
    _note_opening(person, report)
    is_own = report.situation.organisation_id == person.organisation_id
    deliveries = []
    if is_own:
        deliveries = list(Delivery.objects.filter(document=document_key(report)).order_by("pk"))
    copies = []
    for copy in report.copies.select_related("organisation").order_by("pk"):
        copies.append((copy, [each for each in deliveries if each.organisation_id == copy.organisation_id]))
    later = report.situation.reports.filter(number__gt=report.number).defer("content")
    if not is_own:
        later = later.filter(copies__organisation=person.employer)
    context = {"form": form, "is_own": is_own, "copies": copies, "later": later.order_by("number").last()}
    return render(request, "situations/report.html", lay_out(report) | context)


def _note_opening(person: Person, report: SituationReport) -> None:
    unopened = Copy.objects.filter(report=report, organisation=person.employer, opened_at=None)
    try:
        if unopened.exists():
            unopened.update(opened_at=timezone.now())
    except OperationalError as error:
        # People must be able to read on a full disk too.
        if not is_disk_full(error):
            raise
