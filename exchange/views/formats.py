from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from accounts.guards import for_members, for_officers
from accounts.models import Person
from exchange.formats.cap import report_as_cap
from exchange.formats.methane import methane_lines, methane_text
from exchange.intake.files import read_upload
from incidents.access import read_report, reports_for
from incidents.form.drafts import start_draft
from incidents.table import FIELDS
from typed_values import Refused


@require_safe
@for_members
def cap(request: HttpRequest, person: Person, incident_id: str, number: int) -> HttpResponse:
    return cap_response(person, incident_id, number)


def cap_response(person: Person, incident_id: str, number: int) -> HttpResponse:
    report = read_report(person, incident_id, number, as_file="CAP")
    earlier = reports_for(person).filter(incident=incident_id, number__lt=number).select_related("incident")
    disposition = content_disposition_header(as_attachment=True, filename=f"{report.file_name}.xml")
    content = report_as_cap(report, list(earlier.defer("polygon").order_by("number")))
    return HttpResponse(
        content, content_type="application/cap+xml", headers={"Content-Disposition": disposition}
    )


@require_safe
@for_members
def methane(request: HttpRequest, person: Person, incident_id: str, number: int) -> HttpResponse:
    report = read_report(person, incident_id, number)
    context = {"report": report, "lines": methane_lines(report), "text": methane_text(report)}
    return render(request, "exchange/methane.html", context)


@require_http_methods(["GET", "POST"])
@for_officers
def start_from_file(request: HttpRequest, person: Person) -> HttpResponse:
    if request.method == "GET":
        return render(request, "exchange/from_file.html")
    try:
        intake = read_upload(request.FILES.get("file"), person.employer)
    except Refused as refusal:
        return render(request, "exchange/from_file.html", {"fault": refusal})
    taken = ", ".join(str(FIELDS[name].label) for name in intake.values)
    messages.info(
        request, _("Taken from the file: %(fields)s. Check each, and add the rest.") % {"fields": taken}
    )
    for remark in intake.remarks:
        messages.warning(request, remark)
    return redirect(start_draft(person=person, values=intake.values))
