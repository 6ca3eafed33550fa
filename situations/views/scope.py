from django.http import Http404, HttpRequest
from django.urls import reverse

from accounts.models import Person
from incidents.access import parse_exercise
from typed_values import Refused


def exercise_in(request: HttpRequest, person: Person) -> str:
    """Returns the exercise that the URL names. An unknown exercise gives a 404, never the real pages."""
    try:
        return parse_exercise(person, request.GET.get("exercise"))
    except Refused:
        raise Http404 from None


def address_in(exercise: str, name: str) -> str:
    return reverse(name, query={"exercise": exercise} if exercise else None)
