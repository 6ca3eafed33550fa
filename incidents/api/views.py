from django.http import HttpResponse
from rest_framework.permissions import IsAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.api.authentication import IsMember, caller
from incidents import access
from incidents.api.filing import file_from_request
from incidents.models import IncidentAccess
from incidents.representation import json_value, report_json
from incidents.sheet.pdf import pdf_response, report_pdf
from incidents.views.guards import own_incident
from vocabularies.api.conventions import CursorPages

_ROW_FIELDS = (
    *("sector", "country", "occurred_at", "area", "latitude", "longitude", "incident_type"),
    *("hazard", "hazard_code", "severity", "urgency", "priority"),
)


class MemberView(APIView):
    permission_classes = (IsAuthenticated, IsMember)


class NewestFirst(CursorPages):
    ordering = "-pk"


class Incidents(MemberView):
    def get(self, request: Request) -> Response:
        pages = NewestFirst()
        rows = pages.paginate_queryset(access.with_summaries(access.incidents_for(caller(request))), request)
        return pages.get_paginated_response([incident_row(known) for known in rows or []])

    def post(self, request: Request) -> Response:
        return file_from_request(request, None)


class IncidentDetail(MemberView):
    def get(self, request: Request, incident_id: str) -> Response:
        known = access.incident_or_404(caller(request), incident_id)
        reports = access.reports_for(caller(request)).filter(incident=incident_id).order_by("number")
        return Response(incident_row(known) | {"reports": [report_json(report) for report in reports]})


class FollowUps(MemberView):
    def post(self, request: Request, incident_id: str) -> Response:
        return file_from_request(request, own_incident(caller(request), incident_id).incident)


class ReportDetail(MemberView):
    def get(self, request: Request, incident_id: str, number: int) -> Response:
        return Response(report_json(access.report_or_404(caller(request), incident_id, number)))


class ReportPdf(MemberView):
    def get(self, request: Request, incident_id: str, number: int) -> HttpResponse:
        report = access.report_or_404(caller(request), incident_id, number)
        return pdf_response(report_pdf(report), report.file_name)


def incident_row(known: IncidentAccess) -> dict[str, object]:
    return {
        "incident_id": known.incident_id,
        "status": known.status,
        "operator": known.incident.operator_id,
        "business_name": known.latest.business_name,
        "classification": known.latest.classification,
        "latest_number": known.latest.number,
        "received_at": json_value(known.received_at),
        "still_shared": known.still_shared,
        **{name: json_value(known.described_by.value(name)) for name in _ROW_FIELDS},
    }
