"""A manager's pages for the people of their own organisation."""

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts import people
from accounts.forms import ColleagueForm
from accounts.guards import for_managers
from accounts.models import Person
from typed_values import Refused
from vocabularies.languages import sort_key


@require_http_methods(["GET", "POST"])
@for_managers
def colleague_list(request: HttpRequest, person: Person) -> HttpResponse:
    form = ColleagueForm(person.employer, request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            added = people.add_person(organisation=person.employer, actor=person, **form.cleaned_data)
        except Refused as refusal:
            form.add_error("email", str(refusal))
        else:
            messages.success(request, _("Saved."))
            return redirect("colleague", added.pk)
    colleagues = _colleagues_of(person).order_by("-is_active", "name")
    listed = [colleague for colleague in colleagues if not people.is_erased(colleague)]
    listed.sort(key=lambda colleague: (not colleague.is_active, sort_key(colleague.name)))
    return render(request, "accounts/colleagues.html", {"form": form, "colleagues": listed})


@require_http_methods(["GET", "POST"])
@for_managers
def colleague_page(request: HttpRequest, person: Person, pk: int) -> HttpResponse:
    if request.method != "POST":
        return render(
            request, "accounts/colleague.html", {"colleague": _managed(person, _colleagues_of(person), pk)}
        )
    with transaction.atomic():
        # The row is locked, so that an administrator cannot move or promote the person between check and change.
        colleague = _managed(person, _colleagues_of(person).select_for_update(no_key=True, of=["self"]), pk)
        action = request.POST.get("action", "")
        if action == "link" and colleague.is_active:
            link = people.invite(colleague, actor=person, by_email=False)
            return render(request, "accounts/colleague.html", {"colleague": colleague, "link": link})
        if done := _act(action, colleague, person):
            messages.success(request, done)
    return redirect("colleagues")


def _colleagues_of(manager: Person) -> QuerySet[Person]:
    return Person.objects.filter(organisation=manager.employer)


def _managed(manager: Person, colleagues: QuerySet[Person], pk: int) -> Person:
    colleague = get_object_or_404(colleagues, pk=pk)
    # A manager who got an administrator's password link could sign in as that administrator.
    if colleague.is_admin or colleague == manager or people.is_erased(colleague):
        raise PermissionDenied(_("Only an administrator can change this account."))
    return colleague


def _act(action: str, colleague: Person, manager: Person) -> str:
    """Carries out the action. Returns a message about it, or an empty text if nothing was done."""
    # Only an administrator can activate an account again, because an administrator may have deactivated it.
    if action == "deactivate":
        colleague.is_active = False
        people.save_person(colleague, actor=manager)
        return _("Saved.")
    if action == "email" and colleague.is_active and settings.CWA_EMAIL_IS_SET_UP:
        people.invite(colleague, actor=manager, by_email=True)
        return _("The email to %(address)s is queued.") % {"address": colleague.email}
    if action == "remove_factors":
        people.remove_second_factors(colleague, actor=manager)
        return _("Their second factors and tokens are removed, and they are signed out.")
    return ""
