from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from rest_framework.exceptions import APIException, PermissionDenied, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.authentication import caller
from accounts.guards import OFFICERS_ONLY
from incidents import lifecycle
from incidents.filing import file_report, latest_report, prepare_report
from incidents.models import Incident
from incidents.representation import report_json
from incidents.table import ReportType
from incidents.validation import Errors, InvalidReport
from typed_values import Refused
from typed_values.numbers import parse_count
from typed_values.text import is_blank
from vocabularies.scales import REPORT_TYPE


class Conflict(APIException):
    status_code = 409


def file_from_request(request: Request, incident: Incident | None) -> Response:
    person = caller(request)
    if not person.is_officer:
        raise PermissionDenied(OFFICERS_ONLY)
    given: dict[str, Any] = dict(request.data)
    errors: Errors = {}
    report_type = _take_type(given, incident, errors)
    based_on = _take_based_on(given, incident, errors)
    try:
        if errors:
            # Only to name the other faulty fields in the same answer.
            prepare_report(
                person=person, report_type=report_type, given=given, latest=latest_report(incident)
            )
            raise ValidationError(errors)
        report = file_report(
            person=person, report_type=report_type, given=given, incident=incident, based_on=based_on
        )
    except InvalidReport as invalid:
        raise ValidationError(invalid.errors | errors) from None
    except lifecycle.Conflict as conflict:
        raise (ValidationError(errors) if errors else Conflict(str(conflict))) from None
    location = reverse("api:report", args=[report.incident_id, report.number])
    return Response(report_json(report), status=201, headers={"Location": location})


def _take_type(given: dict[str, Any], incident: Incident | None, errors: Errors) -> str:
    assumed = ReportType.UPDATE if incident else ReportType.INITIAL
    raw = given.pop("type", None)
    try:
        if is_blank(raw):
            raise Refused(
                _("This is required: initial for a new incident; update, final or cancel after that.")
            )
        report_type = REPORT_TYPE.parse(raw)
        if incident is None and report_type != ReportType.INITIAL:
            raise Refused(_("A new incident starts with an initial report."))
    except Refused as refusal:
        errors["type"] = [str(refusal)]
        return assumed
    return report_type


def _take_based_on(given: dict[str, Any], incident: Incident | None, errors: Errors) -> int | None:
    raw = given.pop("based_on", None)
    try:
        if not is_blank(raw) and incident is None:
            raise Refused(_("An initial report is based on no other. Leave this out."))
        return None if is_blank(raw) else parse_count(raw)
    except Refused as refusal:
        errors["based_on"] = [str(refusal)]
        return None
