import re

from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from accounts.api.authentication import caller
from accounts.api.permissions import MemberView
from incidents import access
from incidents.api.filing import file_from_request
from incidents.api.report_lists import answer_with_reports
from incidents.representation import report_json
from incidents.sheet.pdf import pdf_response, report_pdf
from typed_values import Refused
from vocabularies.api.conventions import CursorPages


class Feed(MemberView):
    def get(self, request: Request) -> HttpResponseBase:
        """Positions become visible in order (see mailboxes.announce), so a client misses no report."""
        cursor = request.query_params.get("cursor", "0")
        size = CursorPages().get_page_size(request)
        if not re.fullmatch("[0-9]{1,18}", cursor):
            raise ValidationError({"cursor": [_("Follow the next or poll link as it was given.")]})
        try:
            exercise = access.parse_exercise(caller(request), request.query_params.get("exercise"))
        except Refused as refusal:
            raise ValidationError({"exercise": [str(refusal)]}) from None
        received = access.received_by(caller(request), exercise).filter(position__gt=int(cursor))
        received = received.select_related("report__stored_summary").defer("report__polygon")
        rows = list(received.order_by("position")[: size + 1])
        page = rows[:size]
        poll = replace_query_param(
            request.build_absolute_uri(), "cursor", page[-1].position if page else cursor
        )
        reports = [row.report for row in page]
        access.note_reading(caller(request), reports)
        return answer_with_reports(
            "results", reports, {"next": poll if len(rows) > size else None, "poll": poll}
        )


class FollowUps(MemberView):
    def post(self, request: Request, incident_id: str) -> Response:
        return file_from_request(request, access.incident_or_404(caller(request), incident_id).incident)


class ReportDetail(MemberView):
    def get(self, request: Request, incident_id: str, number: int) -> Response:
        return Response(report_json(access.read_report(caller(request), incident_id, number)))


class ReportPdf(MemberView):
    def get(self, request: Request, incident_id: str, number: int) -> HttpResponse:
        report = access.read_report(caller(request), incident_id, number, as_file="PDF")
        return pdf_response(report_pdf(report), report.file_name)
