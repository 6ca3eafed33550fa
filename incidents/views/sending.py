"""The steps after the form: checking, sending and the receipt, or discarding the draft."""

import uuid

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.guards import for_officers_and_reviewers
from accounts.models import Organisation, Person
from incidents.access import drafts_for, note_reading, recipients_of
from incidents.advice import advise
from incidents.changes import changes_between
from incidents.display import show
from incidents.form.drafts import discard_draft, restart_as_new_incident, send_draft
from incidents.form.presentation import ReportForm
from incidents.form.state import DraftState
from incidents.lifecycle import Conflict
from incidents.prepared.texts import prepared_fields
from incidents.sheet.layout import lay_out
from incidents.table import FIELDS
from incidents.validation import InvalidReport
from incidents.views.form import render_form
from typed_values.text import printable

# These prepared answers are the most likely to be out of date, so they are listed first.
_LIKELY_STALE = ("hazard", "area", "description", "human_losses", "severity", "impacts", "recovery_time")


@require_http_methods(["GET", "POST"])
@for_officers_and_reviewers
def check(request: HttpRequest, person: Person, pk: uuid.UUID) -> HttpResponse:
    draft = get_object_or_404(drafts_for(person), pk=pk)
    if request.method == "POST":
        try:
            draft = send_draft(
                draft=draft,
                person=person,
                seal=request.POST.get("seal", ""),
                previewed_id=printable(request.POST.get("previewed_id", ""))[:30],
                reopen="reopen" in request.POST,
            )
        except (Conflict, InvalidReport) as error:
            reason = str(error) if isinstance(error, Conflict) else ""
            messages.warning(request, _("Not sent yet.") + f" {reason}")
            return redirect("incidents:check", pk)
    if draft.report:
        return redirect("incidents:receipt", pk)
    state = DraftState(draft, person)
    try:
        report = state.preview()
    except InvalidReport as invalid:
        return render_form(request, state, invalid.errors)
    except Conflict:
        return redirect(draft)
    note_reading(person, [state.latest] if state.latest else [])
    names = prepared_fields(state)
    prepared = [name for name in _LIKELY_STALE if name in names]
    prepared += [name for name in names if name not in _LIKELY_STALE]
    context = {
        "prepared_names": prepared,
        "prepared": [(FIELDS[name], show(report, name)) for name in prepared],
        "draft": draft,
        "state": state,
        "form": ReportForm(state, {}),
        "report": report,
        "recipients": Organisation.objects.filter(pk__in=report.recipients),
        "sections": lay_out(report),
        "advice": [(FIELDS[advice.field], advice) for advice in advise(report, state.latest)],
        "changes": changes_between(state.latest, report) if state.latest else [],
    }
    return render(request, "form/check.html", context)


@require_safe
@for_officers_and_reviewers
def receipt(request: HttpRequest, person: Person, pk: uuid.UUID) -> HttpResponse:
    draft = get_object_or_404(drafts_for(person), pk=pk)
    if draft.report is None:
        return redirect(draft)
    context = {"draft": draft, "report": draft.report, "recipients": recipients_of(draft.report)}
    return render(request, "form/receipt.html", context)


@require_POST
@for_officers_and_reviewers
def discard(request: HttpRequest, person: Person, pk: uuid.UUID) -> HttpResponse:
    draft = get_object_or_404(drafts_for(person), pk=pk)
    undo = "undo" in request.POST
    discard_draft(draft=draft, person=person, discarded=not undo)
    if undo or draft.report:
        return redirect(draft)
    if not draft.exercise:
        request.session["discarded_draft"] = str(pk)
    return redirect(draft.list_url)


@require_POST
@for_officers_and_reviewers
def restart(request: HttpRequest, person: Person, pk: uuid.UUID) -> HttpResponse:
    draft = get_object_or_404(drafts_for(person), pk=pk)
    restart_as_new_incident(draft=draft, person=person)
    return redirect(draft)
