"""Lets a visitor of the demo sign in as any role with one click."""

from typing import NamedTuple

from allauth.account.utils import perform_login
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST
from django_stubs_ext import StrOrPromise

from accounts.models import Person, Role
from cwa_reports.environment import is_loopback


class DemoRole(NamedTuple):
    email: str
    label: StrOrPromise
    task: StrOrPromise


_ROLES = [
    DemoRole("officer@wpsg.example", Role.OFFICER.label, _("Files reports for a water company.")),
    DemoRole(
        "reviewer@civp.example", Role.REVIEWER.label, _("Handles an earthquake at a coordination centre.")
    ),
    DemoRole("viewer@fire.example", Role.VIEWER.label, _("Reads what the fire service was sent.")),
    DemoRole("admin@demo.example", _("Administrator"), _("Keeps the lists, organisations and people.")),
]


def offered_roles(request: HttpRequest) -> list[DemoRole]:
    """There are none outside the demo, and none for a visitor who reaches it by another name, as through a tunnel."""
    if settings.CWA_DEMO and settings.CWA_DEMO_SIGN_IN and is_loopback(f"//{request.get_host()}"):
        return _ROLES
    return []


@login_not_required
@require_POST
def sign_in(request: HttpRequest) -> HttpResponse:
    email = request.POST.get("email")
    if email not in [role.email for role in offered_roles(request)]:
        raise Http404
    response: HttpResponse = perform_login(request, get_object_or_404(Person, email=email))
    return response
