from rest_framework.exceptions import PermissionDenied
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.authentication import caller
from accounts.api.permissions import MemberView
from accounts.guards import NOT_FOR_VIEWERS
from accounts.models import Person, Role
from coordination.api.bodies import cleaned
from coordination.escalation.forms import LadderBody
from coordination.escalation.ladders import as_json, ladder_of, save_ladder


class Escalation(MemberView):
    def get(self, request: Request) -> Response:
        return Response(as_json(ladder_of(_officer_or_reviewer(request).employer)))

    def put(self, request: Request) -> Response:
        person = _officer_or_reviewer(request)
        values = cleaned(request, LadderBody(person.employer, dict(request.data)))
        given = {name: value for name, value in values.items() if value is not None}
        return Response(as_json(save_ladder(person=person, values=given)))


def _officer_or_reviewer(request: Request) -> Person:
    person = caller(request)
    if person.role == Role.VIEWER:
        raise PermissionDenied(NOT_FOR_VIEWERS)
    return person
