from django.contrib import messages
from django.db.models import RestrictedError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.forms import SiteForm
from accounts.guards import for_officers
from accounts.models import Person, Site
from accounts.sites import OPTIONAL_COLUMNS, REQUIRED_COLUMNS, import_sites, search_sites
from typed_values.text import printable
from vocabularies.spreadsheets.reading import BadTable
from vocabularies.spreadsheets.uploads import problems_of, uploaded_table
from vocabularies.spreadsheets.writing import download

SITES_WITHOUT_SEARCH = 10
SITES_SHOWN = 100


@require_safe
@for_officers
def site_list(request: HttpRequest, person: Person) -> HttpResponse:
    sites = list(person.employer.sites.all())
    typed = printable(request.GET.get("q", ""))
    found = search_sites(sites, typed)
    context = {
        "sites": found[:SITES_SHOWN],
        "found": len(found),
        "typed": typed,
        "can_search": len(sites) > SITES_WITHOUT_SEARCH or typed,
    }
    return render(request, "accounts/site_list.html", context)


@require_http_methods(["GET", "POST"])
@for_officers
def site_import(request: HttpRequest, person: Person) -> HttpResponse:
    if request.method == "GET":
        return render(request, "accounts/site_import.html")
    try:
        imported = import_sites(organisation=person.employer, **uploaded_table(request))
    except BadTable as bad:
        return render(request, "accounts/site_import.html", problems_of(bad))
    message = _(
        "Sites added: %(added)s. Sites that were there already, and now follow the file: %(updated)s."
    )
    messages.success(request, message % {"added": imported.added, "updated": imported.already_there})
    if imported.swapped:
        messages.warning(
            request, _("Latitude and longitude look swapped.") + f" ({'; '.join(imported.swapped[:10])})"
        )
    return redirect("sites")


@require_safe
@for_officers
def site_export(request: HttpRequest, person: Person) -> HttpResponseBase:
    columns = (*REQUIRED_COLUMNS, *OPTIONAL_COLUMNS)
    return download("sites.xlsx", columns, person.employer.sites.values_list(*columns))


@require_http_methods(["GET", "POST"])
@for_officers
def site_form(request: HttpRequest, person: Person, pk: int | None = None) -> HttpResponse:
    if pk is None:
        site = Site(organisation=person.employer)
    else:
        site = get_object_or_404(person.employer.sites, pk=pk)
    form = SiteForm(request.POST if request.method == "POST" else None, instance=site)
    if form.is_valid():
        form.save()
        messages.success(request, _("Saved %(site)s.") % {"site": site})
        return redirect("sites")
    return render(request, "accounts/site_form.html", {"form": form})


@require_POST
@for_officers
def delete_site(request: HttpRequest, person: Person, pk: int) -> HttpResponse:
    site = get_object_or_404(person.employer.sites, pk=pk)
    try:
        site.delete()
    except RestrictedError:
        messages.error(request, _("A dependency is tied to this site. Change or remove that first."))
        return redirect("site", pk)
    messages.success(request, _("Removed %(site)s.") % {"site": site})
    return redirect("sites")
