from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.guards import for_members
from accounts.models import Person
from typed_values.countries import country_name
from vocabularies.places import largest_towns, search_towns


@require_safe
@for_members
def towns(request: HttpRequest, person: Person) -> HttpResponse:
    """By name with `q`, or the largest in view with `bbox`."""
    if "bbox" in request.GET:
        try:
            west, south, east, north = map(float, request.GET["bbox"].split(","))
        except ValueError:
            return JsonResponse({"bbox": [_("Give west,south,east,north in degrees.")]}, status=400)
        found = largest_towns(south=south, west=west, north=north, east=east)
    else:
        found = search_towns(request.GET.get("q", ""), home_country=person.employer.country)
    results = [
        {"label": town.name, "note": country_name(town.country), "position": [town.latitude, town.longitude]}
        for town in found
    ]
    return JsonResponse({"results": results})
