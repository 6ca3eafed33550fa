from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.forms import SiteForm
from accounts.guards import for_officers
from accounts.models import Person, Site


@require_safe
@for_officers
def site_list(request: HttpRequest, person: Person) -> HttpResponse:
    return render(request, "accounts/site_list.html", {"sites": person.employer.sites.all()})


@require_http_methods(["GET", "POST"])
@for_officers
def site_form(request: HttpRequest, person: Person, pk: int | None = None) -> HttpResponse:
    site = (
        Site(organisation=person.employer) if pk is None else get_object_or_404(person.employer.sites, pk=pk)
    )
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
    site.delete()
    messages.success(request, _("Removed %(site)s.") % {"site": site})
    return redirect("sites")
