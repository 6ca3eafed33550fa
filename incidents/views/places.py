from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.guards import for_members, for_officers_and_reviewers
from accounts.models import Person
from accounts.sites import search_sites
from incidents.form.sites import site_inputs
from typed_values.countries import country_name
from vocabularies.languages import sort_key
from vocabularies.places import largest_towns, nearest_town, search_towns

# Within this distance of a town's centre, a point is in the town.
IN_TOWN_KM = 3
SITES_SUGGESTED = 8


@require_safe
@for_members
def towns(request: HttpRequest, person: Person) -> HttpResponse:
    """Finds towns by name with `q`, or the largest in view with `bbox`. With `near`, it names the area at a point."""
    if "near" in request.GET:
        return _area_near(request.GET["near"])
    if "bbox" in request.GET:
        try:
            west, south, east, north = map(float, request.GET["bbox"].split(","))
        except ValueError:
            return JsonResponse({"bbox": [_("Give west,south,east,north in degrees.")]}, status=400)
        found = largest_towns(south=south, west=west, north=north, east=east)
    else:
        found = search_towns(request.GET.get("q", ""), home_country=person.employer.country)
    results = [
        {
            "label": town.name,
            "area": town.signposted_name,
            "note": country_name(town.country),
            "position": [town.latitude, town.longitude],
        }
        for town in found
    ]
    return JsonResponse({"results": results})


@require_safe
@for_officers_and_reviewers
def sites(request: HttpRequest, person: Person) -> HttpResponse:
    """Returns the sites that fit `q`. Without `q` it returns all sites, for the browser to store."""
    found = list(person.employer.sites.all())
    if "q" in request.GET:
        found = search_sites(found, request.GET["q"])[:SITES_SUGGESTED]
    else:
        found.sort(key=sort_key)
    results = [{"label": site.name, "note": site.area, "inputs": site_inputs(site)} for site in found]
    return JsonResponse({"results": results})


def _area_near(point: str) -> HttpResponse:
    try:
        latitude, longitude = map(float, point.split(","))
    except ValueError:
        return JsonResponse({"near": [_("Give latitude,longitude in degrees.")]}, status=400)
    nearest = nearest_town(latitude, longitude)
    if nearest is None:
        return JsonResponse({"area": ""})
    town, distance = nearest
    if distance <= IN_TOWN_KM:
        return JsonResponse({"area": town.signposted_name})
    words = _("%(distance)s km from %(town)s") % {"distance": round(distance), "town": town.signposted_name}
    return JsonResponse({"area": words})
