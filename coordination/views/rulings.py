"""The pages on which the facts behind an incident's deadlines are changed."""

from typing import Any
from zoneinfo import ZoneInfo

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from accounts.editing import ChangesOnly
from accounts.guards import for_officers_and_reviewers, for_reviewers
from accounts.models import Person
from coordination.deadlines.rules import new_deadlines
from coordination.deadlines.rulings import check_may_rule, clock_for_rulings, make_ruling
from coordination.forms import RulingForm
from incidents.access import incident_or_404, note_reading
from incidents.lifecycle import Conflict
from typed_values import Refused
from typed_values.times import format_typed_time


class RulingPageForm(ChangesOnly, RulingForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["significant"].required = self.fields["cyber"].required = True


@require_http_methods(["GET", "POST"])
@for_reviewers
def ruling_page(request: HttpRequest, person: Person, incident_id: str) -> HttpResponse:
    incident_access = incident_or_404(person, incident_id)
    check_may_rule(person, incident_access)
    clock = clock_for_rulings(person, incident_access)
    if clock is None:
        raise Http404
    zone = ZoneInfo(person.employer.time_zone)
    present = {
        "aware_at": format_typed_time(clock.aware_at, zone) if clock.aware_at else "",
        "significant": str(clock.is_significant).lower(),
        "cyber": str(clock.is_cyber).lower(),
    }
    form = RulingPageForm(
        person.employer, request.POST if request.method == "POST" else None, initial=present
    )
    if not clock.is_cyber and not new_deadlines(incident_access.operator_id, only_cyber=True):
        del form.fields["cyber"]
    if form.is_valid():
        try:
            make_ruling(person=person, known=incident_access, **form.cleaned_data)
        except Refused as refusal:
            form.add_error("aware_at", str(refusal))
        else:
            return redirect(f"{incident_access.get_absolute_url()}#deadlines")
    # This is computed before the offered time is filled in, so that accepting the offer counts as a change.
    shown = form.shown_input()
    stated = incident_access.described_by.aware_at
    if stated and not form.is_bound and request.GET.get("offer") == "awareness":
        form["aware_at"].initial = format_typed_time(stated, zone)
    note_reading(person, [incident_access.described_by])
    return render(
        request, "desk/ruling.html", {"incident_access": incident_access, "form": form, "shown": shown}
    )


@require_POST
@for_officers_and_reviewers
def mark_cyber(request: HttpRequest, person: Person, incident_id: str) -> HttpResponse:
    incident_access = incident_or_404(person, incident_id)
    try:
        make_ruling(person=person, known=incident_access, cyber=True)
    except Conflict as conflict:
        messages.warning(request, str(conflict))
    return redirect(f"{incident_access.get_absolute_url()}#deadlines")
