"""The buttons for the incidents that are ticked in the inbox. All but the first ask for more on a second page."""

import re

from django import forms as django_forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.guards import for_reviewers
from accounts.models import Person
from coordination import batches, forms, review
from coordination.submissions import submission_key
from incidents.ids import INCIDENT_ID_PATTERN
from incidents.lifecycle import Conflict
from incidents.models import IncidentAccess
from typed_values import Refused
from typed_values.text import printable

_TICKED = re.compile(rf"(?P<id>{INCIDENT_ID_PATTERN})(?::(?P<number>[0-9]{{1,6}}))?")


def ticked_in(request: HttpRequest, name: str = "selected") -> dict[str, int]:
    """Each ticked incident, with the number of the report that its row showed."""
    # One input may hold several, with spaces between them.
    items = " ".join(request.POST.getlist(name)).split()[: batches.BATCH_LIMIT]
    return {match["id"]: int(match["number"] or 0) for match in map(_TICKED.fullmatch, items) if match}


def back_to_inbox(request: HttpRequest) -> str:
    """With the filters and the order that it had."""
    query = "".join(printable(request.POST.get("query", "")).split())[:2000]
    return reverse("desk:inbox") + (f"?{query}" if query else "")


@require_POST
@for_reviewers
def act_on_many(request: HttpRequest, person: Person) -> HttpResponse:
    numbers, action = ticked_in(request), request.POST.get("action", "")
    # All may have been unticked on the second page. What was typed there must come back.
    listed = numbers or ticked_in(request, "listed")
    if not listed or action not in ("acknowledge", "assign", "forward", "write"):
        messages.warning(request, _("Tick at least one incident first."))
        return redirect(back_to_inbox(request))
    if action == "acknowledge":
        _acknowledge(request, person, numbers)
        return redirect(back_to_inbox(request))
    incidents = batches.incidents_or_404(person, listed)
    form = _form_for(action, person, request)
    if not numbers:
        messages.warning(request, _("Tick at least one incident first."))
    elif form.is_valid():
        try:
            messages.success(request, _carry_out(action, form, incidents, person, request))
            return redirect(back_to_inbox(request))
        except (Conflict, Refused) as conflict:
            messages.error(request, str(conflict))
    context = {
        "action": action,
        "form": form,
        "incidents": [
            (incident_access, review.why_not_forward(incident_access) if action == "forward" else None)
            for incident_access in incidents
        ],
        "back": back_to_inbox(request),
        "exercise_code": incidents[0].exercise,
    }
    return render(request, "desk/many.html", context)


def _acknowledge(request: HttpRequest, person: Person, numbers: dict[str, int]) -> None:
    batches.acknowledge_all(person=person, numbers=numbers)
    messages.success(request, _("Reports acknowledged: %(count)s.") % {"count": len(numbers)})
    later = [
        incident_access.incident_id
        for incident_access in batches.incidents_or_404(person, numbers)
        if not incident_access.acknowledged
    ]
    if later:
        message = _("These have a later report, which is not acknowledged: %(ids)s.")
        messages.warning(request, message % {"ids": ", ".join(later)})


def _form_for(action: str, person: Person, request: HttpRequest) -> django_forms.Form:
    data = request.POST if "confirmed" in request.POST else None
    if action == "assign":
        return forms.AssignForm(person, data, initial={"colleague": person})
    return forms.ForwardForm(data) if action == "forward" else forms.MessageForm(data)


def _carry_out(
    action: str,
    form: django_forms.Form,
    incidents: list[IncidentAccess],
    person: Person,
    request: HttpRequest,
) -> str:
    """Returns what to tell the person."""
    values = form.cleaned_data
    if action == "assign":
        batches.assign_all(incidents=incidents, colleague=values["colleague"])
        return _("Incidents assigned: %(count)s.") % {"count": len(incidents)}
    if action == "forward":
        added = batches.forward_all(
            person=person, incidents=incidents, codes=values["recipients"], message=values["message"]
        )
        if values["message"] and any(len(codes) < len(values["recipients"]) for codes in added):
            messages.warning(request, _("Your message did not go to those who had the report already."))
        count = sum(map(bool, added))
        message = _("Incidents forwarded: %(count)s. Those that they had already: %(rest)s.")
        return message % {"count": count, "rest": len(incidents) - count}
    batches.write_to_all(
        person=person,
        incidents=incidents,
        kind=values["kind"],
        text=values["message"],
        submission=submission_key(request),
    )
    return _("Messages sent: %(count)s.") % {"count": len(incidents)}
