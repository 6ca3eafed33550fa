import hashlib
from datetime import timedelta
from zoneinfo import ZoneInfo

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from accounts.guards import NOT_FOR_VIEWERS, for_members, for_officers_and_reviewers
from accounts.models import Person, Role
from coordination.escalation import ladders, testing
from coordination.escalation.contacts import texts_left
from coordination.escalation.forms import LadderForm
from incidents.lifecycle import Conflict
from typed_values import Refused
from typed_values.times import parse_coming_time

USUAL_DUTY = timedelta(hours=12)
LONGEST_DUTY = timedelta(days=31)


@require_http_methods(["GET", "POST"])
@for_members
def ladder_page(request: HttpRequest, person: Person) -> HttpResponse:
    if request.method == "POST" and person.role == Role.VIEWER:
        raise PermissionDenied(NOT_FOR_VIEWERS)
    ladder = ladders.ladder_of(person.employer)
    shown = ladders.as_json(ladder)
    checksum = hashlib.sha256(repr(shown).encode()).hexdigest()[:16]
    form = LadderForm(person.employer, shown, request.POST if request.method == "POST" else None)
    if form.is_valid():
        if request.POST.get("shown") == checksum:
            ladders.save_ladder(person=person, values=form.cleaned_data)
            messages.success(request, _("Saved."))
            return redirect("desk:ladder")
        messages.warning(
            request, _("A colleague has changed this meanwhile. Save again to replace their version.")
        )
    context = {
        "form": form,
        "checksum": checksum,
        "ladder": ladder,
        "results": testing.results_of(ladder),
        "usual_minutes": settings.CWA_ACKNOWLEDGE_MINUTES,
        "sms_limit": settings.CWA_SMS_PER_HOUR,
        "sms_used": settings.CWA_SMS_PER_HOUR - texts_left(person.employer.code),
    }
    return render(request, "escalation/ladder.html", context)


@require_POST
@for_officers_and_reviewers
def send_test(request: HttpRequest, person: Person) -> HttpResponse:
    try:
        testing.send_test(person.employer)
    except Conflict as conflict:
        messages.warning(request, str(conflict))
    return redirect(reverse("desk:ladder", fragment="test"))


@require_POST
@for_officers_and_reviewers
def take_duty(request: HttpRequest, person: Person) -> HttpResponse:
    now = timezone.now()
    # Someone who gives the duty up need not have typed a valid time.
    typed = "" if "give_up" in request.POST else request.POST.get("until", "").strip()
    try:
        until = now + USUAL_DUTY
        if typed:
            until = parse_coming_time(
                typed, ZoneInfo(person.employer.time_zone), now, person.employer.country
            )
        if until > now + LONGEST_DUTY:
            raise Refused(_("A duty lasts for at most 31 days."))
        ladders.set_on_call(person=person, until=None if "give_up" in request.POST else until)
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("desk:ladder" if "until" in request.POST else "home")
