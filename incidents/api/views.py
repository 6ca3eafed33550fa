from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.authentication import caller
from accounts.api.permissions import MemberView
from incidents import access
from incidents.api.filing import file_from_request
from incidents.representation import report_json
from incidents.sheet.pdf import pdf_response, report_pdf


class FollowUps(MemberView):
    def post(self, request: Request, incident_id: str) -> Response:
        return file_from_request(request, access.incident_or_404(caller(request), incident_id).incident)


class ReportDetail(MemberView):
    def get(self, request: Request, incident_id: str, number: int) -> Response:
        return Response(report_json(access.report_or_404(caller(request), incident_id, number)))


class ReportPdf(MemberView):
    def get(self, request: Request, incident_id: str, number: int) -> HttpResponse:
        report = access.report_or_404(caller(request), incident_id, number)
        return pdf_response(report_pdf(report), report.file_name)
