"""Groups the incidents that were ticked in the inbox, or that were suggested. A person always confirms."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.guards import for_reviewers
from accounts.models import Person
from coordination.batches import incidents_or_404
from coordination.submissions import submission_key
from coordination.views.many import back_to_inbox, ticked_in
from incidents.access import incident_or_404
from situations import grouping
from situations.access import situation_or_404, situations_for
from situations.forms import TitleForm
from situations.suggesting import suggested_title
from typed_values import Refused
from typed_values.text import printable


@require_POST
@for_reviewers
def group(request: HttpRequest, person: Person) -> HttpResponse:
    incidents = incidents_or_404(person, ticked_in(request))
    if not incidents:
        messages.warning(request, _("Tick at least one incident first."))
        return redirect(back_to_inbox(request))
    code = printable(request.POST.get("situation", ""))
    situation = situation_or_404(person, code) if code else None
    if "dismiss" in request.POST:
        grouping.dismiss_suggestion(person=person, incidents=incidents, situation=situation)
        return redirect(back_to_inbox(request))
    is_confirmed = "confirmed" in request.POST
    if is_confirmed:
        form = TitleForm(request.POST)
    else:
        form = TitleForm(initial={"title": suggested_title(incidents)})
    try:
        if is_confirmed and situation:
            grouping.regroup(situation=situation, add=incidents)
            return redirect(situation)
        if form.is_valid():
            title = form.cleaned_data["title"]
            key = submission_key(request)
            return redirect(
                grouping.open_situation(person=person, title=title, incidents=incidents, submission=key)
            )
    except Refused as refusal:
        messages.error(request, str(refusal))
    exercise = incidents[0].exercise
    context = {
        "form": form,
        "incidents": [(incident_access, None) for incident_access in incidents],
        "chosen": situation,
        "situations": situations_for(person, exercise).filter(closed_at=None).order_by("-created_at"),
        "back": back_to_inbox(request),
        "exercise_code": exercise,
    }
    return render(request, "situations/group.html", context)


@require_POST
@for_reviewers
def take_out(request: HttpRequest, person: Person, code: str, incident_id: str) -> HttpResponse:
    situation = situation_or_404(person, code)
    incident_access = incident_or_404(person, incident_id)
    grouping.regroup(situation=situation, remove=[incident_access])
    return redirect(incident_access)
