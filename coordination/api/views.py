from django.http.response import HttpResponseBase
from rest_framework.exceptions import PermissionDenied, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from accounts.api.authentication import caller
from accounts.api.permissions import MemberView
from accounts.guards import NOT_FOR_VIEWERS
from accounts.models import Person, Role
from coordination import batches, review
from coordination.api.bodies import cleaned, reviewer, unknown_keys
from coordination.assessing import ASSESSED, assess, assessment_of
from coordination.borders import concerns_commission, notices_due
from coordination.deadlines.rulings import check_may_rule, clock_for_rulings, make_ruling
from coordination.deadlines.states import deadlines_of_incident
from coordination.filters import Selection
from coordination.forms import ForwardForm, ReportListForm, RulingForm
from coordination.sorting import sort_faults, sorted_page
from coordination.statistics import statistics_of
from incidents import access, lifecycle
from incidents.access import load_summaries
from incidents.api.filing import Conflict, file_from_request
from incidents.api.report_lists import answer_with_reports
from incidents.models import IncidentAccess, ReportAccess
from incidents.representation import json_value
from incidents.validation import InvalidReport
from typed_values import Refused
from typed_values.times import format_utc
from vocabularies.api.conventions import CursorPages

_DESCRIBED = (
    *("occurred_at", "area", "latitude", "longitude", "incident_type"),
    *("hazard", "hazard_code", "severity", "urgency", "priority"),
)


class Incidents(MemberView):
    def get(self, request: Request) -> Response:
        selection = _selection(request, "cursor", "page_size", "sort")
        sort = request.query_params.get("sort", "")
        if faults := sort_faults(sort):
            raise ValidationError(faults)
        size = CursorPages().get_page_size(request)
        try:
            page, cursor = sorted_page(
                selection.incidents, sort, request.query_params.get("cursor", ""), size
            )
        except Refused as refusal:
            raise ValidationError({"cursor": [str(refusal)]}) from None
        next_page = replace_query_param(request.build_absolute_uri(), "cursor", cursor) if cursor else None
        due = notices_due(selection.person, page)
        return Response(
            {
                "results": [_row(incident_access, due) for incident_access in load_summaries(page)],
                "next": next_page,
            }
        )

    def post(self, request: Request) -> Response:
        return file_from_request(request, None)


class IncidentDetail(MemberView):
    def get(self, request: Request, incident_id: str) -> HttpResponseBase:
        person = caller(request)
        incident_access = access.incident_or_404(person, incident_id)
        reports = access.reports_of_incident(person, incident_id)
        access.note_reading(person, reports)
        row = _row(incident_access, notices_due(person, [incident_access]))
        return answer_with_reports(
            "reports",
            reports,
            row | _deadlines(person, incident_access) | {"assessment": _assessment(incident_access)},
        )


class Acknowledge(MemberView):
    def post(self, request: Request, incident_id: str, number: int) -> Response:
        person = caller(request)
        report_access = review.acknowledge(
            person=person, report=access.report_or_404(person, incident_id, number)
        )
        return Response(_acknowledgement(report_access))


class AcknowledgeMany(MemberView):
    def post(self, request: Request) -> Response:
        person = caller(request)
        if person.role == Role.VIEWER:
            raise PermissionDenied(NOT_FOR_VIEWERS)
        numbers = cleaned(request, ReportListForm(dict(request.data)))["reports"]
        acknowledged = batches.acknowledge_all(person=person, numbers=numbers)
        reports = [
            {"incident_id": incident_id, "number": number, **_acknowledgement(row)}
            for (incident_id, number), row in zip(numbers.items(), acknowledged, strict=True)
        ]
        return Response({"reports": reports})


class Assess(MemberView):
    def post(self, request: Request, incident_id: str) -> Response:
        access.incident_or_404(caller(request), incident_id)
        person = reviewer(request)
        if faults := unknown_keys(request, ASSESSED):
            raise ValidationError(faults)
        try:
            incident_access = assess(person=person, incident_id=incident_id, given=dict(request.data))
        except InvalidReport as invalid:
            raise ValidationError(invalid.errors) from None
        return Response(_assessment(incident_access))


class Rule(MemberView):
    def post(self, request: Request, incident_id: str) -> Response:
        person = caller(request)
        incident_access = access.incident_or_404(person, incident_id)
        body = dict(request.data)
        only_marks_cyber = set(body) <= {"cyber", "reason"} and body.get("cyber") is True
        check_may_rule(person, incident_access, only_marks_cyber=only_marks_cyber)
        form = RulingForm(person.employer, body)
        form.fields["reason"].required = not only_marks_cyber
        try:
            make_ruling(person=person, known=incident_access, **cleaned(request, form))
        except lifecycle.Conflict as conflict:
            raise Conflict(str(conflict)) from None
        except Refused as refusal:
            raise ValidationError({"aware_at": [str(refusal)]}) from None
        return Response(_deadlines(person, incident_access))


class Forward(MemberView):
    def post(self, request: Request, incident_id: str) -> Response:
        access.incident_or_404(caller(request), incident_id)
        person = reviewer(request)
        values = cleaned(request, ForwardForm(dict(request.data)))
        try:
            added = review.forward(
                person=person, incident_id=incident_id, codes=values["recipients"], message=values["message"]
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


def _acknowledgement(row: ReportAccess) -> dict[str, object]:
    return {"acknowledged_at": json_value(row.acknowledged_at), "acknowledged_by": row.acknowledged_by}


def _assessment(incident_access: IncidentAccess) -> dict[str, object]:
    last = incident_access.assessments.order_by("pk").last()
    signature: dict[str, object] = {"by": None, "at": None}
    if last:
        signature = {"by": last.author, "at": format_utc(last.created_at)}
    return {**assessment_of(incident_access), **signature}


def _deadlines(person: Person, incident_access: IncidentAccess) -> dict[str, object]:
    deadlines = [
        {name: json_value(getattr(deadline, name)) for name in ("kind", "state", "due_at", "sent_at")}
        for deadline in deadlines_of_incident(person, incident_access)
    ]
    clock = clock_for_rulings(person, incident_access)
    rulings = []
    if clock:
        for ruling in clock.rulings.order_by("pk"):
            rulings.append(
                {
                    "kind": ruling.kind,
                    "aware_at": json_value(ruling.aware_at),
                    "reason": ruling.reason or None,
                    "by": ruling.author,
                    "at": format_utc(ruling.created_at),
                }
            )
    return {"deadlines": deadlines, "rulings": rulings}


def _row(incident_access: IncidentAccess, due: dict[str, list[str]]) -> dict[str, object]:
    return {
        "incident_id": incident_access.incident_id,
        "status": incident_access.status,
        "operator": incident_access.operator_id,
        **{
            name: incident_access.latest.value(name)
            for name in ("business_name", "sector", "country", "classification")
        },
        **{name: json_value(incident_access.described_by.value(name)) for name in _DESCRIBED},
        "latest_number": incident_access.latest.number,
        "received_at": json_value(incident_access.received_at),
        "acknowledged": None if incident_access.is_own else incident_access.acknowledged,
        "still_shared": incident_access.still_shared,
        "notify_commission": concerns_commission(incident_access),
        "notices_due": due.get(incident_access.incident_id, []),
    }
