"""The buttons on an incident's page. A form with a fault is shown again on that page, with what was typed."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.guards import for_officers, for_officers_and_reviewers, for_reviewers
from accounts.models import Organisation, Person
from coordination import conversation, deadlines, forms, inbox, review
from coordination.submissions import submission_key
from incidents.access import incident_or_404, report_or_404
from incidents.lifecycle import Conflict
from incidents.views.reading import render_incident
from typed_values import Refused
from vocabularies.languages import sort_key


@require_POST
@for_officers_and_reviewers
def acknowledge(request: HttpRequest, person: Person, incident_id: str, number: int) -> HttpResponse:
    review.acknowledge(person=person, report=report_or_404(person, incident_id, number))
    incident_access = incident_or_404(person, incident_id)
    if not incident_access.acknowledged:
        messages.warning(request, _("A later report has come. Read it, and acknowledge that too."))
    elif "next" in request.POST:
        if following := inbox.waiting(person, incident_access.exercise).order_by(*inbox.ORDER).first():
            return redirect(following)
        messages.success(request, _("Everything is acknowledged."))
        query = {"exercise": incident_access.exercise} if incident_access.exercise else None
        return redirect(reverse("desk:inbox", query=query))
    else:
        messages.success(request, _("Report %(number)s is acknowledged.") % {"number": number})
    return redirect(incident_access)


@require_POST
@for_reviewers
def assign(request: HttpRequest, person: Person, incident_id: str) -> HttpResponse:
    incident_access = incident_or_404(person, incident_id)
    form = forms.AssignForm(person, request.POST)
    if not form.is_valid():
        return render_incident(request, person, incident_access, assign_form=form)
    review.assign(known=incident_access, colleague=form.cleaned_data["colleague"])
    return redirect(f"{incident_access.get_absolute_url()}#handling")


@require_POST
@for_reviewers
def add_note(request: HttpRequest, person: Person, incident_id: str) -> HttpResponse:
    incident_access = incident_or_404(person, incident_id)
    form = forms.NoteForm(request.POST)
    if not form.is_valid():
        return render_incident(request, person, incident_access, note_form=form)
    review.add_note(
        person=person,
        known=incident_access,
        text=form.cleaned_data["note"],
        submission=submission_key(request),
    )
    return redirect(f"{incident_access.get_absolute_url()}#conversation")


@require_POST
@for_reviewers
def write(request: HttpRequest, person: Person, incident_id: str) -> HttpResponse:
    incident_access = incident_or_404(person, incident_id)
    form = forms.MessageForm(request.POST)
    if not form.is_valid():
        return render_incident(request, person, incident_access, message_form=form)
    kind = form.cleaned_data["kind"]
    text = form.cleaned_data["message"]
    conversation.write_to_operator(
        person=person, known=incident_access, kind=kind, text=text, submission=submission_key(request)
    )
    return redirect(f"{incident_access.get_absolute_url()}#conversation")


@require_POST
@for_officers
def answer(request: HttpRequest, person: Person, incident_id: str, pk: int) -> HttpResponse:
    incident_access = incident_or_404(person, incident_id)
    message = get_object_or_404(conversation.messages_for(person), pk=pk, incident=incident_id, reply_to=None)
    form = forms.AnswerForm(request.POST, auto_id=f"%s-{pk}")
    if not form.is_valid():
        return render_incident(request, person, incident_access, answer_forms={pk: form})
    conversation.answer(
        person=person, message=message, text=form.cleaned_data["answer"], submission=submission_key(request)
    )
    return redirect(f"{incident_access.get_absolute_url()}#conversation")


@require_POST
@for_reviewers
def mark_read(request: HttpRequest, person: Person, incident_id: str) -> HttpResponse:
    incident_access = incident_or_404(person, incident_id)
    conversation.mark_answers_read(incident_access)
    return redirect(f"{incident_access.get_absolute_url()}#conversation")


@require_POST
@for_reviewers
def forward(request: HttpRequest, person: Person, incident_id: str) -> HttpResponse:
    incident_access = incident_or_404(person, incident_id)
    form = forms.ForwardForm(request.POST)
    try:
        if form.is_valid():
            added = review.forward(
                person=person,
                incident_id=incident_id,
                codes=form.cleaned_data["recipients"],
                message=form.cleaned_data["message"],
            )
            if added:
                names = Organisation.objects.filter(pk__in=added).values_list("name", flat=True)
                listed = "; ".join(sorted(names, key=sort_key))
                messages.success(request, _("Forwarded to %(names)s.") % {"names": listed})
            else:
                messages.success(request, _("They already have this report."))
            if form.cleaned_data["message"] and len(added) < len(form.cleaned_data["recipients"]):
                messages.warning(request, _("Your message did not go to those who had the report already."))
            return redirect(incident_access)
    except (Conflict, Refused) as conflict:
        messages.error(request, str(conflict))
    return render_incident(request, person, incident_access, forward_form=form)


@require_POST
@for_reviewers
def waive(request: HttpRequest, person: Person, incident_id: str) -> HttpResponse:
    incident_access = incident_or_404(person, incident_id)
    form = forms.WaiverForm(request.POST)
    if not form.is_valid():
        return render_incident(request, person, incident_access, waiver_form=form)
    try:
        deadlines.waive_detailed_report(
            person=person, known=incident_access, reason=form.cleaned_data["reason"]
        )
    except Conflict as conflict:
        messages.warning(request, str(conflict))
    return redirect(f"{incident_access.get_absolute_url()}#deadlines")
