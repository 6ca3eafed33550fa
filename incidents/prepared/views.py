from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.guards import for_officers
from accounts.models import Person, Site
from incidents.access import read_report
from incidents.form.posting import read_post
from incidents.form.presentation import ReportForm
from incidents.form.state import DraftState
from incidents.models import PreparedReport
from incidents.prepared.editing import parse_name, prepared_for, remove_prepared, save_prepared, state_with
from incidents.prepared.texts import texts_of, texts_of_report
from incidents.table import FIELDS, ReportType
from incidents.validation import Errors
from typed_values import Refused
from typed_values.text import LINE_LIMIT, printable
from vocabularies.languages import sort_key


@require_safe
@for_officers
def prepared_list(request: HttpRequest, person: Person) -> HttpResponse:
    rows = []
    for prepared in sorted(prepared_for(person).select_related("site", "updated_by"), key=sort_key):
        form = ReportForm(state_with(person, texts_of(prepared)), {})
        open_questions = [FIELDS[name].label for name in form.unanswered if name != "occurred_at"]
        rows.append((prepared, open_questions))
    return render(request, "prepared/list.html", {"rows": rows})


@require_http_methods(["GET", "POST"])
@for_officers
def edit(request: HttpRequest, person: Person, pk: int | None = None) -> HttpResponse:
    if pk is None:
        prepared = PreparedReport(organisation=person.employer)
    else:
        prepared = get_object_or_404(prepared_for(person), pk=pk)
    if request.method == "GET":
        state = state_with(person, texts_of(prepared))
        return _render(request, prepared, state, state.faults_in_typing(), prepared.name, prepared.site)
    posted = read_post(request, state_with(person, {}))
    state = state_with(person, posted.submission.texts)
    errors = state.faults_in_typing(posted.upload_error)
    name = printable(request.POST.get("name", ""))
    if "recipients" in state.validated.errors:
        errors["recipients"] = state.validated.errors["recipients"]
    if posted.verb == "save":
        try:
            name = parse_name(name, prepared, person)
        except Refused as refusal:
            errors["name"] = [str(refusal)]
    if errors or posted.verb != "save":
        return _render(request, prepared, state, errors, name, posted.site)
    save_prepared(prepared=prepared, name=name, state=state, site=posted.site)
    for remark in posted.upload_remarks:
        messages.warning(request, remark)
    messages.success(request, _("Saved %(name)s.") % {"name": prepared})
    return redirect("incidents:prepared_list")


@require_safe
@for_officers
def from_report(request: HttpRequest, person: Person, incident_id: str, number: int) -> HttpResponse:
    report = read_report(person, incident_id, number)
    if report.incident.operator_id != person.organisation_id or report.type == ReportType.CANCEL:
        raise Http404
    message = _(
        "This is a copy of %(id)s without its times and counts. Remove what was only true that day, then save it."
    )
    messages.info(request, message % {"id": report.id})
    name = f"{report.hazard_label[:1].upper()}{report.hazard_label[1:]}, {report.area}"[:LINE_LIMIT]
    state = state_with(person, texts_of_report(report))
    prepared = PreparedReport(organisation=person.employer)
    return _render(request, prepared, state, state.faults_in_typing(), name, None)


@require_POST
@for_officers
def remove(request: HttpRequest, person: Person, pk: int) -> HttpResponse:
    prepared = get_object_or_404(prepared_for(person), pk=pk)
    remove_prepared(prepared=prepared, person=person)
    messages.success(request, _("Removed %(name)s.") % {"name": prepared})
    return redirect("incidents:prepared_list")


def _render(
    request: HttpRequest,
    prepared: PreparedReport,
    state: DraftState,
    errors: Errors,
    name: str,
    site: Site | None,
) -> HttpResponse:
    spare_rows = 4 if request.POST.get("action") == "more_animals" else 1
    context = {
        "prepared": prepared,
        "action": prepared.get_absolute_url() if prepared.pk else reverse("incidents:new_prepared"),
        "form": ReportForm(state, errors, spare_animal_rows=spare_rows, is_for_preparing=True),
        "state": state,
        "name": name,
        "chosen_site": site,
    }
    return render(request, "prepared/edit.html", context)
