import json
import re

from django.http import HttpResponse
from rest_framework.exceptions import PermissionDenied, ValidationError
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.authentication import caller
from accounts.api.permissions import MemberView
from accounts.guards import NOT_FOR_VIEWERS
from accounts.models import Role
from exchange.formats.methane import methane_text
from exchange.intake.files import read_upload
from exchange.views.formats import cap_response
from incidents.access import read_report
from incidents.representation import json_value
from typed_values import Refused


class Cap(MemberView):
    def get(self, request: Request, incident_id: str, number: int) -> HttpResponse:
        return cap_response(caller(request), incident_id, number)


class Methane(MemberView):
    def get(self, request: Request, incident_id: str, number: int) -> HttpResponse:
        text = methane_text(read_report(caller(request), incident_id, number))
        return HttpResponse(text, content_type="text/plain; charset=utf-8")


class Prefill(MemberView):
    parser_classes = (MultiPartParser,)

    def post(self, request: Request) -> Response:
        person = caller(request)
        if person.role == Role.VIEWER:
            raise PermissionDenied(NOT_FOR_VIEWERS)
        # An alert may have a language that the interface does not.
        asked = re.match(r"[A-Za-z]{2,3}\b", request.headers.get("Accept-Language", ""))
        try:
            intake = read_upload(request.FILES.get("file"), person.employer, asked[0] if asked else None)
        except Refused as refusal:
            raise ValidationError({"file": [str(refusal)]}) from None
        # The remarks go in a header, so that the body holds only report fields and can be filed as it is.
        headers = {"CWA-Remarks": json.dumps(intake.remarks)} if intake.remarks else {}
        return Response({name: json_value(value) for name, value in intake.values.items()}, headers=headers)
