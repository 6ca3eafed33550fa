"""Shows the report form and saves it."""

import uuid
from dataclasses import replace

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from accounts.directory import search_organisations
from accounts.guards import for_officers_and_reviewers, for_reviewers
from accounts.models import Organisation, Person
from incidents import lifecycle
from incidents.access import drafts_for, incident_or_404, note_reading, parse_exercise, unsent_drafts_for
from incidents.attachments.posting import store_posted_files
from incidents.authority import check_may_file
from incidents.form.drafts import save_draft, settle_versions
from incidents.form.inputs import field_of
from incidents.form.posting import Posted, posted_number, posted_uuid, read_post
from incidents.form.presentation import ReportForm
from incidents.form.state import DraftState
from incidents.models import Draft, PreparedReport
from incidents.prepared.texts import snapshot_of
from incidents.table import ATTACHMENTS, FIELDS, FIELDS_AND_ATTACHMENTS, ReportType
from incidents.validation import Errors
from incidents.views.answers import saved_as_json, sent_as_json
from typed_values import Refused
from typed_values.text import printable
from vocabularies.languages import labelled

OPERATORS_LISTED = 30
_BUTTON_FIELDS = {"site": "area", "earlier": "vulnerabilities", "more_animals": "animals", "term": "hazard"}


@require_http_methods(["GET", "POST"])
@for_officers_and_reviewers
def new_incident(request: HttpRequest, person: Person, code: str | None = None) -> HttpResponse:
    if person.is_reviewer and code is None:
        return redirect("incidents:on_behalf")
    operator = get_object_or_404(Organisation, pk=code) if code else person.employer
    draft = _unstored_draft(request, person, operator, ReportType.INITIAL)
    try:
        draft.exercise = parse_exercise(person, request.GET.get("exercise"))
    except Refused:
        # An unknown exercise must never open the form for a real report.
        raise Http404 from None
    if "prepared" in request.GET and code is None:
        own = PreparedReport.objects.filter(organisation=person.employer)
        prepared = own.filter(pk=posted_number(request.GET, "prepared") or 0).first()
        # A form that is already filled in is saved, even if its prepared report has been removed since.
        if request.method == "GET" and (prepared is None or prepared.is_removed):
            messages.warning(request, _("That prepared report has been removed. This is a blank form."))
        elif prepared:
            draft.prepared = snapshot_of(prepared)
    return _form(request, person, draft)


@require_safe
@for_reviewers
def choose_operator(request: HttpRequest, person: Person) -> HttpResponse:
    typed = request.GET.get("q", "")
    supervised = person.employer.supervised_operators.all()
    context = {
        "typed": printable(typed),
        "operators": search_organisations(typed, among=supervised, limit=OPERATORS_LISTED + 1),
        "limit": OPERATORS_LISTED,
        "drafts": unsent_drafts_for(person),
    }
    return render(request, "form/choose_operator.html", context)


@require_http_methods(["GET", "POST"])
@for_officers_and_reviewers
def follow_up(request: HttpRequest, person: Person, incident_id: str, report_type: str) -> HttpResponse:
    incident_access = incident_or_404(person, incident_id)
    check_may_file(person, incident_access.incident.operator)
    # A form that is already filled in is saved whatever has happened since.
    if request.method == "GET":
        reason = lifecycle.why_not(report_type, incident_access.latest)
        if reason:
            messages.warning(request, reason)
            return redirect(incident_access)
    draft = _unstored_draft(request, person, incident_access.incident.operator, report_type)
    draft.incident = incident_access.incident
    draft.based_on = posted_number(request.POST, "based_on") or incident_access.latest.number
    draft.exercise = incident_access.exercise
    return _form(request, person, draft)


@require_http_methods(["GET", "POST"])
@for_officers_and_reviewers
def edit_draft(request: HttpRequest, person: Person, pk: uuid.UUID) -> HttpResponse:
    draft = get_object_or_404(drafts_for(person), pk=pk)
    if draft.report and request.method == "GET":
        return redirect("incidents:receipt", pk)
    return _form(request, person, draft)


def render_form(
    request: HttpRequest, state: DraftState, errors: Errors, *, spare_rows: int = 1
) -> HttpResponse:
    draft = state.draft
    note_reading(state.person, [state.latest] if state.latest else [])
    is_stored = not draft._state.adding
    others = unsent_drafts_for(state.person, draft.exercise).filter(
        incident=draft.incident, operator=draft.operator
    )
    context = {
        "form": ReportForm(state, errors, spare_animal_rows=spare_rows),
        "state": state,
        "draft": draft,
        "is_stored": is_stored,
        "action": draft.get_absolute_url() if is_stored else request.get_full_path(),
        "page": uuid.uuid4(),
        "other_drafts": [] if is_stored else others[:3],
        "offers_prepared": state.person.is_officer and not (is_stored or state.latest or draft.prepared),
    }
    return render(request, "form/form.html", context)


def _unstored_draft(request: HttpRequest, person: Person, operator: Organisation, report_type: str) -> Draft:
    """Opening a form stores nothing. The page names its draft, so that posting twice finds the same one."""
    draft_id = posted_uuid(request.POST, "draft")
    return Draft(
        id=draft_id, organisation=person.employer, operator=operator, type=report_type, updated_by=person
    )


def _form(request: HttpRequest, person: Person, draft: Draft) -> HttpResponse:
    if request.method == "GET":
        state = DraftState(draft, person)
        spare_rows = 4 if "more_animals" in request.GET else 1
        return render_form(request, state, state.faults_in_typing(), spare_rows=spare_rows)
    if request.POST.get("author", person.device_key) != person.device_key:
        raise PermissionDenied(_("Someone else typed this. They must sign in again to save it."))
    posted = read_post(request, DraftState(draft, person))
    if posted.verb == "send":
        return sent_as_json(request, person, draft, posted)
    draft = save_draft(
        draft=draft, person=person, submission=posted.submission, even_unchanged=posted.verb != "autosave"
    )
    draft, refusals = _add_posted_files(request, person, draft, posted)
    if posted.verb in ("use", "keep") and not draft.report:
        name, _colon, chosen = posted.subject.partition(":")
        draft = settle_versions(
            draft=draft, person=person, name=name, chosen=chosen if posted.verb == "use" else None
        )
    is_from_script = request.headers.get("Accept") == "application/json"
    if posted.upload_remarks and (not is_from_script or posted.verb in ("check", "save")):
        messages.warning(request, labelled(FIELDS["polygon"].label, " ".join(posted.upload_remarks)))
    if is_from_script:
        return saved_as_json(request, DraftState(draft, person), posted)
    return _next_page(request, DraftState(draft, person), posted, refusals)


def _add_posted_files(
    request: HttpRequest, person: Person, draft: Draft, posted: Posted
) -> tuple[Draft, list[str]]:
    """Adds the posted files to the draft. Returns the draft and the reasons for refused files.

    Call it after the typed text has been saved, so that a faulty file cannot cause the text to be lost.
    """
    uploads = request.FILES.getlist("attachment_files")
    if not uploads or not ATTACHMENTS.applies_to(draft.type):
        return draft, []
    texts, refusals = store_posted_files(uploads, DraftState(draft, person).files)
    submission = replace(posted.submission, texts=texts)
    return save_draft(draft=draft, person=person, submission=submission, even_unchanged=False), refusals


def _next_page(request: HttpRequest, state: DraftState, posted: Posted, refusals: list[str]) -> HttpResponse:
    draft = state.draft
    if draft.report:
        return redirect("incidents:receipt", draft.pk)
    if posted.upload_error or refusals or draft._state.adding:
        errors = state.faults_in_typing(posted.upload_error)
        if refusals:
            errors[ATTACHMENTS.name] = refusals
        return render_form(request, state, errors)
    if posted.verb == "site" and posted.site is None:
        messages.warning(
            request, _("No site was chosen, or several fit. Choose one, or type more of its name.")
        )
        return redirect(draft)
    if posted.verb == "check":
        return redirect("incidents:check", draft.pk)
    if posted.verb == "save":
        messages.success(request, _("The draft is saved. It has not been sent."))
        return redirect(draft.list_url)
    field = _BUTTON_FIELDS.get(posted.verb, field_of(posted.subject.partition(":")[0]))
    address = draft.get_absolute_url()
    if posted.verb == "more_animals":
        address += "?more_animals"
    if field in FIELDS_AND_ATTACHMENTS:
        address += f"#field-{field}"
    return redirect(address)
