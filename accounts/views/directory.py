from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.http import require_safe

from accounts.directory import search_organisations
from accounts.guards import for_members
from accounts.models import Person
from typed_values.phones import format_phone


@require_safe
@for_members
def find_organisations(request: HttpRequest, person: Person) -> HttpResponse:
    found = [
        {
            "value": organisation.code,
            "label": organisation.name,
            "note": organisation.description,
            # The officer can call this number if the connection fails. Operators' numbers are not shown to everyone.
            "phone": "" if organisation.is_operator else format_phone(organisation.phone),
        }
        for organisation in search_organisations(request.GET.get("q", ""))
        if organisation != person.organisation
    ]
    return JsonResponse({"results": found})
