"""The buttons for the incidents that are ticked in the inbox.

Every action except acknowledging asks for details on a second page.
"""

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
    """Returns the ID of each ticked incident, with the number of the report that its row showed."""
    # One input may hold several incidents, with spaces between them.
    items = " ".join(request.POST.getlist(name)).split()[: batches.BATCH_LIMIT]
    numbers = {}
    for item in items:
        match = _TICKED.fullmatch(item)
        if match:
            numbers[match["id"]] = int(match["number"] or 0)
    return numbers


def back_to_inbox(request: HttpRequest) -> str:
    """Returns the address of the inbox, with the filters and the order that it had."""
    query = "".join(printable(request.POST.get("query", "")).split())[:2000]
    return reverse("desk:inbox") + (f"?{query}" if query else "")


@require_POST
@for_reviewers
def act_on_many(request: HttpRequest, person: Person) -> HttpResponse:
    numbers = ticked_in(request)
    action = request.POST.get("action", "")
    # The person may have unticked every incident on the second page. That page is then shown again, with what
    # was typed.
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
    rows = []
    for incident_access in incidents:
        obstacle = review.why_not_forward(incident_access) if action == "forward" else None
        rows.append((incident_access, obstacle))
    context = {
        "action": action,
        "form": form,
        "incidents": rows,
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
    if action == "forward":
        return forms.ForwardForm(data)
    return forms.MessageForm(data)


def _carry_out(
    action: str,
    form: django_forms.Form,
    incidents: list[IncidentAccess],
    person: Person,
    request: HttpRequest,
) -> str:
    """Carries out the action and returns the message to show."""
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
        count = sum(1 for codes in added if codes)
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
