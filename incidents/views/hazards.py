from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.http import require_safe

from accounts.guards import for_members
from accounts.models import Person
from vocabularies.suggestions import suggest_hazards


@require_safe
@for_members
def suggestions(request: HttpRequest, person: Person) -> HttpResponse:
    found = suggest_hazards(request.GET.get("q", ""))
    return JsonResponse({"results": [{"label": str(hazard)} for hazard in found]})
