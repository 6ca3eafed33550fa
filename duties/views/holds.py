from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts.guards import for_officers_and_reviewers
from accounts.models import Person
from duties.forms import HoldForm
from duties.holds import check_may_hold, hold_on, lift_hold, put_hold
from incidents.access import incident_or_404


@require_http_methods(["GET", "POST"])
@for_officers_and_reviewers
def hold_page(request: HttpRequest, person: Person, incident_id: str) -> HttpResponse:
    incident_access = incident_or_404(person, incident_id)
    hold = hold_on(incident_access)
    if hold is None:
        check_may_hold(person, incident_access)
    if "lift" in request.POST:
        lift_hold(person=person, known=incident_access)
        messages.success(request, _("The hold is lifted."))
        return redirect(incident_access)
    form = HoldForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        put_hold(person=person, known=incident_access, reason=form.cleaned_data["reason"])
        messages.success(request, _("This incident is kept until you lift the hold."))
        return redirect(incident_access)
    context = {
        "incident_access": incident_access,
        "hold": hold,
        "form": form,
        "days": settings.CWA_RETENTION_DAYS,
    }
    return render(request, "duties/hold.html", context)
