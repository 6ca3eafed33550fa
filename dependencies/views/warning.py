"""The centre previews a warning, and sends it."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from accounts.guards import for_reviewers
from accounts.models import Person
from coordination.submissions import submission_key
from dependencies.access import note_reading
from dependencies.forms import WarningForm
from dependencies.models import WarningCopy
from dependencies.risks import find_risks
from dependencies.warning.follow_ups import decline_follow_up, follow_up_for
from dependencies.warning.sending import checksum_of, prepare_warning, send_warning
from incidents.access import incident_or_404
from incidents.exercise_rules import rules_of_exercise
from incidents.lifecycle import Conflict
from incidents.models import IncidentAccess
from typed_values import Refused

# Django accepts at most 1,000 fields in a posted form.
OPERATORS_OFFERED = 500


@require_http_methods(["GET", "POST"])
@for_reviewers
def write(request: HttpRequest, person: Person, incident_id: str) -> HttpResponse:
    source = incident_or_404(person, incident_id)
    form = WarningForm()
    ticked = request.GET.getlist("to")
    if request.method == "POST":
        ticked = request.POST.getlist("recipients")
        form = WarningForm({"recipients": ticked, "text": request.POST.get("text", "")})
        if _send(request, person, source, form):
            return redirect("dependencies:at_risk", incident_id)
    try:
        preview = prepare_warning(person, source)
    except Conflict as conflict:
        context = {"source": source, "exercise_code": source.exercise, "refusal": conflict, "form": form}
        return render(request, "dependencies/warn.html", context)
    note_reading(person, incident_id)
    offered, not_warned = _who_could_be_warned(person, source)
    if ticked == ["follow-up"]:
        follow_up = follow_up_for(source)
        ticked = follow_up.recipients if follow_up else []
    elif request.method == "GET" and not ticked:
        ticked = not_warned
    codes = list(dict.fromkeys([*ticked, *offered]))[:OPERATORS_OFFERED]
    operators = person.employer.supervised_operators.exclude(pk=source.operator_id).in_bulk(codes)
    context = {
        "source": source,
        "exercise_code": source.exercise,
        "warning": preview,
        "seen": checksum_of(preview),
        "form": form,
        "ticked": [operators[code] for code in codes if code in operators and code in ticked],
        "others": [operators[code] for code in codes if code in operators and code not in ticked],
    }
    return render(request, "dependencies/warn.html", context)


@require_POST
@for_reviewers
def decline(request: HttpRequest, person: Person, incident_id: str) -> HttpResponse:
    source = incident_or_404(person, incident_id)
    decline_follow_up(source=source)
    return redirect(source)


def _send(request: HttpRequest, person: Person, source: IncidentAccess, form: WarningForm) -> bool:
    if not form.is_valid():
        return False
    seen = request.POST.get("seen", "")
    key = submission_key(request)
    try:
        warning = send_warning(person=person, source=source, seen=seen, submission=key, **form.cleaned_data)
    except Refused as refusal:
        form.add_error("recipients", str(refusal))
        return False
    except Conflict as conflict:
        messages.warning(request, _("Not sent yet.") + f" {conflict}")
        return False
    names = "; ".join(warning.copies.order_by("pk").values_list("organisation__name", flat=True))
    messages.success(request, _("Sent to %(names)s.") % {"names": names})
    return True


def _who_could_be_warned(person: Person, source: IncidentAccess) -> tuple[list[str], list[str]]:
    """Returns the operators to offer, and the operators to tick at first.

    All who are at risk or were warned before are offered. Those who are likely to be hit and were not warned
    yet are ticked.
    """
    risks = find_risks(person.employer, [source])
    warned = list(WarningCopy.objects.filter(warning__source=source).values_list("organisation", flat=True))
    likely = [risk.link.organisation for risk in risks if not risk.is_less_likely]
    # In an exercise every participant is offered, because nobody has recorded the scenario's dependencies.
    players = sorted(rules_of_exercise(source.exercise).participants or ())
    at_risk = [risk.link.organisation for risk in risks]
    not_warned = [code for code in likely if code not in warned]
    return [*at_risk, *warned, *players], not_warned
