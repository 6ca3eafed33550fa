"""Pages where people edit their own details and those of their organisation."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from accounts import organisations
from accounts.forms import DutyDeskForm, ProfileForm
from accounts.guards import NOT_FOR_VIEWERS, for_members, signed_in
from accounts.models import Organisation, Person, Role
from accounts.people import save_person
from vocabularies.languages import sort_key

CHANGES_SHOWN = 100


@require_http_methods(["GET", "POST"])
def profile(request: HttpRequest) -> HttpResponse:
    person = signed_in(request)
    form = ProfileForm(
        request.POST if request.method == "POST" else None, instance=Person.objects.get(pk=person.pk)
    )
    if form.is_valid():
        save_person(form.instance, actor=person)
        messages.success(request, _("Saved. Reports that you send from now on start with these details."))
        return redirect("profile")
    return render(request, "accounts/profile.html", {"form": form})


@require_http_methods(["GET", "POST"])
@for_members
def organisation_page(request: HttpRequest, person: Person) -> HttpResponse:
    if request.method == "POST" and person.role == Role.VIEWER:
        raise PermissionDenied(NOT_FOR_VIEWERS)
    organisation = Organisation.objects.get(pk=person.employer.pk)
    form = DutyDeskForm(request.POST if request.method == "POST" else None, instance=organisation)
    if form.is_valid():
        with transaction.atomic():
            stored = Organisation.objects.select_for_update(no_key=True).get(pk=organisation.pk)
            before = organisations.snapshot_of(stored)
            organisation.save()
            organisation.refresh_from_db()
            organisations.account_for(person, [(before, organisations.snapshot_of(organisation))])
        messages.success(request, _("Saved."))
        return redirect("organisation")
    changes = organisation.access_changes.select_related("entry").order_by("-pk")[:CHANGES_SHOWN]
    people = sorted(organisation.people.filter(is_active=True), key=sort_key)
    context = {"form": form, "people": people, "changes": changes}
    return render(request, "accounts/organisation.html", context)


@require_POST
@for_members
def mark_changes_seen(request: HttpRequest, person: Person) -> HttpResponse:
    Person.objects.filter(pk=person.pk).update(access_seen_at=timezone.now())
    return redirect("home")
