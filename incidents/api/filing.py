import json
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from rest_framework.exceptions import APIException, PermissionDenied, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.authentication import caller
from accounts.directory import parse_organisations
from accounts.models import Organisation, Person
from incidents import lifecycle
from incidents.access import parse_exercise
from incidents.api.idempotency import file_once
from incidents.authority import check_may_file
from incidents.filing import file_report, latest_report, prepare_report
from incidents.models import Incident, Report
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
    report = file_once(request, lambda: _file(request, incident))
    location = reverse("api:report", args=[report.incident_id, report.number])
    headers = {"Location": location}
    if any(report.remarks.values()):
        # The remarks are not in the body, because other programs file the body again as it is.
        headers["CWA-Remarks"] = json.dumps(report.remarks)
    return Response(report_json(report), status=201, headers=headers)


def _file(request: Request, incident: Incident | None) -> Report:
    person = caller(request)
    given: dict[str, Any] = dict(request.data)
    operator = _take_operator(given, person, incident)
    errors: Errors = {}
    report_type = _take_type(given, incident, errors)
    based_on = _take_based_on(given, incident, errors)
    exercise = _take_exercise(given, person, incident, errors)
    try:
        if errors:
            latest = latest_report(incident)
            check_may_file(person, operator, latest, exercise)
            # The report is prepared only to find its other faulty fields, so that one answer names them all.
            prepare_report(
                person=person,
                operator=operator,
                report_type=report_type,
                given=given,
                latest=latest,
                exercise=exercise,
            )
            raise ValidationError(errors)
        return file_report(
            person=person,
            report_type=report_type,
            given=given,
            incident=incident,
            on_behalf_of=operator,
            exercise=exercise,
            based_on=based_on,
        )
    except InvalidReport as invalid:
        raise ValidationError(invalid.errors | errors) from None
    except lifecycle.Conflict as conflict:
        if errors:
            raise ValidationError(errors) from None
        raise Conflict(str(conflict)) from None


def _take_operator(given: dict[str, Any], person: Person, incident: Incident | None) -> Organisation:
    raw = given.pop("on_behalf_of", None)
    if is_blank(raw):
        if not person.is_officer:
            raise PermissionDenied(_("Officers file reports. A reviewer must add on_behalf_of."))
        return incident.operator if incident else person.employer
    try:
        codes = parse_organisations(raw)
        if len(codes) != 1 or (incident and codes != [incident.operator_id]):
            raise Refused(_("Give the code of the operator whose incident this is."))
    except Refused as refusal:
        raise ValidationError({"on_behalf_of": [str(refusal)]}) from None
    return Organisation.objects.get(pk=codes[0])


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


def _take_exercise(given: dict[str, Any], person: Person, incident: Incident | None, errors: Errors) -> str:
    is_stated = "exercise" in given
    try:
        exercise = parse_exercise(person, given.pop("exercise", None))
        if incident and is_stated and exercise != incident.exercise:
            raise Refused(
                _("An incident never changes between real and exercise, or from one exercise to another.")
            )
    except Refused as refusal:
        errors["exercise"] = [str(refusal)]
        return ""
    return exercise
