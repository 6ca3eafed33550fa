from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from accounts.guards import for_reviewers
from accounts.models import Person
from coordination.assessing import assess, assessment_of
from coordination.forms import AssessmentForm
from coordination.related import related_to
from incidents.access import incident_or_404
from incidents.validation import InvalidReport
from vocabularies.languages import sort_key
from vocabularies.models import Hazard


@require_http_methods(["GET", "POST"])
@for_reviewers
def assessment_page(request: HttpRequest, person: Person, incident_id: str) -> HttpResponse:
    incident_access = incident_or_404(person, incident_id)
    shown = {name: value or "" for name, value in assessment_of(incident_access).items()}
    if incident_access.assessed_hazard:
        shown["hazard"] = str(incident_access.assessed_hazard)
    form = AssessmentForm(initial=shown)
    if request.method == "POST":
        form = AssessmentForm(request.POST)
        shown = {name: request.POST.get(f"shown-{name}", "") for name in shown}
    try:
        if form.is_valid():
            # Save only what this person changed, so that a page left open does not undo a colleague's
            # assessment.
            given = {name: text for name, text in form.cleaned_data.items() if text != shown[name]}
            return redirect(assess(person=person, incident_id=incident_id, given=given))
    except InvalidReport as invalid:
        for name, faults in invalid.errors.items():
            form.add_error(name, faults[0])
    context = {
        "incident_access": incident_access,
        "form": form,
        "shown": shown,
        "hazards": sorted(Hazard.objects.filter(retired=False), key=sort_key),
        "nearby": related_to(person, incident_access).nearby,
        "exercise_code": incident_access.exercise,
    }
    return render(request, "desk/assessment.html", context)
