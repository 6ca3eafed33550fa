"""An operator's own dependencies."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.guards import for_officers
from accounts.models import Person
from dependencies import recording
from dependencies.access import note_reading, own_dependencies
from dependencies.confirming import confirm, due_confirmations
from dependencies.forms import DependencyForm, shown_values
from dependencies.models import Confirmation, Dependency
from vocabularies.languages import sort_key
from vocabularies.spreadsheets.reading import BadTable
from vocabularies.spreadsheets.uploads import problems_of, uploaded_table
from vocabularies.spreadsheets.writing import download

SITES_NAMED = 20


@require_safe
@for_officers
def dependency_list(request: HttpRequest, person: Person) -> HttpResponse:
    organisation = person.employer
    note_reading(person, organisation.code)
    shared = sorted(organisation.sites.filter(shared=True), key=sort_key)
    dependencies = sorted(
        own_dependencies(person), key=lambda each: (sort_key(each.supplier), sort_key(each.service))
    )
    context = {
        "dependencies": dependencies,
        "authorities": sorted(organisation.competent_authorities.all(), key=sort_key),
        "shared_sites": shared[:SITES_NAMED],
        "shared_count": len(shared),
        "confirmation": Confirmation.objects.filter(pk=organisation.pk).first(),
        "is_due": due_confirmations().filter(pk=organisation.pk).exists(),
    }
    return render(request, "dependencies/list.html", context)


@require_http_methods(["GET", "POST"])
@for_officers
def edit(request: HttpRequest, person: Person, pk: int | None = None) -> HttpResponse:
    dependency = Dependency(organisation=person.employer)
    shown: dict[str, str] = {}
    if pk is not None:
        dependency = get_object_or_404(own_dependencies(person), pk=pk)
        shown = shown_values(dependency)
        note_reading(person, person.employer.code)
    form = DependencyForm(person.employer, request.POST if request.method == "POST" else None, initial=shown)
    if form.is_valid():
        form.refuse_if_stored(form.filled(dependency))
    if form.is_valid():
        recording.save_dependencies(person=person, dependencies=[dependency])
        messages.success(request, _("Saved %(name)s.") % {"name": dependency.service})
        return redirect("dependencies:list")
    return render(request, "dependencies/edit.html", {"form": form, "dependency": dependency})


@require_POST
@for_officers
def remove(request: HttpRequest, person: Person, pk: int) -> HttpResponse:
    dependency = get_object_or_404(own_dependencies(person), pk=pk)
    recording.remove_dependency(person=person, dependency=dependency)
    messages.success(request, _("Removed %(name)s.") % {"name": dependency.service})
    return redirect("dependencies:list")


@require_POST
@for_officers
def confirm_all(request: HttpRequest, person: Person) -> HttpResponse:
    confirm(person=person)
    messages.success(request, _("Thank you. You will be asked again in a year."))
    return redirect("dependencies:list")


@require_http_methods(["GET", "POST"])
@for_officers
def import_table(request: HttpRequest, person: Person) -> HttpResponse:
    if request.method == "GET":
        return render(request, "dependencies/import.html")
    try:
        added, updated = recording.import_dependencies(person=person, **uploaded_table(request))
    except BadTable as bad:
        return render(request, "dependencies/import.html", problems_of(bad))
    message = _("Dependencies added: %(added)s. Updated: %(updated)s.")
    messages.success(request, message % {"added": added, "updated": updated})
    return redirect("dependencies:list")


@require_safe
@for_officers
def export_table(request: HttpRequest, person: Person) -> HttpResponseBase:
    note_reading(person, person.employer.code)
    rows = own_dependencies(person).values_list("supplier", "service", "hours", "site__name")
    return download("dependencies.xlsx", (*recording.REQUIRED_COLUMNS, *recording.OPTIONAL_COLUMNS), rows)
