from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from rest_framework.exceptions import PermissionDenied, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from accounts.api.authentication import caller
from accounts.api.permissions import MemberView
from accounts.guards import REVIEWERS_ONLY
from coordination import review
from coordination.deadlines import clock_of, concerns_commission, deadlines_of
from coordination.filters import Selection
from coordination.forms import ForwardForm
from coordination.inbox import page_of, with_reports
from coordination.statistics import statistics_of
from incidents import access, lifecycle
from incidents.api.filing import Conflict, file_from_request
from incidents.api.report_lists import answer_with_reports
from incidents.models import IncidentAccess
from incidents.representation import json_value
from typed_values import Refused
from typed_values.text import printable
from vocabularies.api.conventions import CursorPages

_DESCRIBED = (
    *("occurred_at", "area", "latitude", "longitude", "incident_type"),
    *("hazard", "hazard_code", "severity", "urgency", "priority"),
)


class Incidents(MemberView):
    def get(self, request: Request) -> Response:
        selection = _selection(request, "cursor", "page_size")
        size = CursorPages().get_page_size(request)
        try:
            page, cursor = page_of(selection.incidents, request.query_params.get("cursor", ""), size)
        except Refused as refusal:
            raise ValidationError({"cursor": [str(refusal)]}) from None
        following = replace_query_param(request.build_absolute_uri(), "cursor", cursor) if cursor else None
        return Response({"results": [_row(known) for known in with_reports(page)], "next": following})

    def post(self, request: Request) -> Response:
        return file_from_request(request, None)


class IncidentDetail(MemberView):
    def get(self, request: Request, incident_id: str) -> HttpResponseBase:
        person = caller(request)
        known = access.incident_or_404(person, incident_id)
        clock = clock_of(person, known)
        readable = access.without_polygons(access.reports_for(person))
        reports = list(readable.filter(incident=incident_id).order_by("number"))
        access.note_reading(person, reports)
        deadlines = [
            {name: json_value(value) for name, value in vars(deadline).items()}
            for deadline in (deadlines_of(clock) if clock else ())
        ]
        return answer_with_reports("reports", reports, _row(known) | {"deadlines": deadlines})


class Acknowledge(MemberView):
    def post(self, request: Request, incident_id: str, number: int) -> Response:
        person = caller(request)
        done = review.acknowledge(person=person, report=access.report_or_404(person, incident_id, number))
        return Response(
            {"acknowledged_at": json_value(done.acknowledged_at), "acknowledged_by": done.acknowledged_by}
        )


class Forward(MemberView):
    def post(self, request: Request, incident_id: str) -> Response:
        person = caller(request)
        access.incident_or_404(person, incident_id)
        if not person.is_reviewer:
            raise PermissionDenied(REVIEWERS_ONLY)
        form = ForwardForm({"recipients": dict(request.data).get("recipients")})
        unknown = {
            printable(name)[:100]: [_("Give recipients alone.")]
            for name in request.data
            if name != "recipients"
        }
        if unknown or not form.is_valid():
            raise ValidationError({**form.errors, **unknown})
        try:
            added = review.forward(
                person=person, incident_id=incident_id, codes=form.cleaned_data["recipients"]
            )
        except lifecycle.Conflict as conflict:
            raise Conflict(str(conflict)) from None
        except Refused as refusal:
            raise ValidationError({"recipients": [str(refusal)]}) from None
        return Response({"forwarded_to": added})


class Statistics(MemberView):
    def get(self, request: Request) -> Response:
        return Response(statistics_of(caller(request), _selection(request).incidents))


def _selection(request: Request, *also_allowed: str) -> Selection:
    selection = Selection(caller(request), request.query_params, also_allowed=also_allowed)
    if selection.errors:
        raise ValidationError(selection.errors)
    return selection


def _row(known: IncidentAccess) -> dict[str, object]:
    return {
        "incident_id": known.incident_id,
        "status": known.status,
        "operator": known.operator_id,
        **{
            name: known.latest.value(name)
            for name in ("business_name", "sector", "country", "classification")
        },
        **{name: json_value(known.described_by.value(name)) for name in _DESCRIBED},
        "latest_number": known.latest.number,
        "received_at": json_value(known.received_at),
        "acknowledged": None if known.is_own else known.acknowledged,
        "still_shared": known.still_shared,
        "notify_commission": concerns_commission(known),
    }
