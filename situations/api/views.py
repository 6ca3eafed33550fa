from django.http import HttpResponse
from rest_framework.exceptions import PermissionDenied, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.authentication import caller
from accounts.api.permissions import MemberView
from accounts.guards import CENTRES_ONLY
from coordination.api.bodies import cleaned, reviewer
from coordination.totals import as_json
from incidents import lifecycle
from incidents.access import parse_exercise
from incidents.api.filing import Conflict
from situations import figures, grouping
from situations.access import members_of, situation_or_404, situations_for
from situations.forms import NewSituationForm, RegroupForm, SituationReportForm
from situations.models import Situation
from situations.reports.delivering import report_json
from situations.reports.issuing import issue_report
from situations.views.reports import pdf_for
from typed_values import Refused
from vocabularies.api.conventions import CursorPages


class NewestFirst(CursorPages):
    ordering = "-created_at"


class Situations(MemberView):
    def get(self, request: Request) -> Response:
        person = caller(request)
        pages = NewestFirst()
        if person.employer.is_operator:
            raise PermissionDenied(CENTRES_ONLY)
        try:
            exercise = parse_exercise(person, request.query_params.get("exercise"))
        except Refused as refusal:
            raise ValidationError({"exercise": [str(refusal)]}) from None
        page = pages.paginate_queryset(situations_for(person, exercise), request) or []
        return pages.get_paginated_response([_situation_json(each) for each in page])

    def post(self, request: Request) -> Response:
        person = reviewer(request)
        values = cleaned(request, NewSituationForm(person, dict(request.data)))
        try:
            situation = grouping.open_situation(person=person, **values)
        except Refused as refusal:
            raise ValidationError({"incidents": [str(refusal)]}) from None
        return Response(_situation_json(situation), status=201)


class SituationDetail(MemberView):
    def get(self, request: Request, code: str) -> Response:
        return Response(_situation_json(situation_or_404(caller(request), code)))


class Members(MemberView):
    def post(self, request: Request, code: str) -> Response:
        situation = situation_or_404(caller(request), code)
        values = cleaned(request, RegroupForm(reviewer(request), dict(request.data)))
        try:
            grouping.regroup(situation=situation, **values)
        except Refused as refusal:
            raise ValidationError({"add": [str(refusal)]}) from None
        return Response(_situation_json(situation))


class Reports(MemberView):
    def post(self, request: Request, code: str) -> Response:
        situation = situation_or_404(caller(request), code)
        person = reviewer(request)
        values = cleaned(request, SituationReportForm(person, dict(request.data)))
        try:
            report = issue_report(person=person, situation=situation, **values)
        except Refused as refusal:
            raise ValidationError({"recipients": [str(refusal)]}) from None
        except lifecycle.Conflict as conflict:
            raise Conflict(str(conflict)) from None
        recipients = list(report.copies.order_by("pk").values_list("organisation", flat=True))
        return Response(report_json(report) | {"recipients": recipients}, status=201)


class ReportPdf(MemberView):
    def get(self, request: Request, code: str, number: int) -> HttpResponse:
        return pdf_for(caller(request), code, number)


def _situation_json(situation: Situation) -> dict[str, object]:
    rows = figures.rows_of(members_of(situation))
    return {
        "code": situation.code,
        "title": situation.title,
        "status": "closed" if situation.closed_at else "open",
        "exercise": situation.exercise or None,
        "incidents": [row["incident_id"] for row in rows],
        **as_json(figures.totals_in(rows)),
    }
