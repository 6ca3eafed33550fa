import re

from django.utils.translation import gettext as _
from rest_framework.exceptions import PermissionDenied, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from accounts.api.authentication import caller
from accounts.api.permissions import MemberView
from accounts.guards import CENTRES_ONLY
from coordination.api.bodies import cleaned, reviewer
from dependencies.access import note_reading
from dependencies.forms import WarningForm
from dependencies.risks import find_risks
from dependencies.rows import Row, rows_of
from dependencies.warning.messages import warning_json
from dependencies.warning.sending import send_warning, why_not_warn
from incidents import lifecycle
from incidents.access import incident_or_404
from incidents.api.filing import Conflict
from incidents.representation import json_value
from typed_values import Refused
from vocabularies.api.conventions import CursorPages


class AtRisk(MemberView):
    def get(self, request: Request, incident_id: str) -> Response:
        person = caller(request)
        source = incident_or_404(person, incident_id)
        if person.employer.is_operator:
            raise PermissionDenied(CENTRES_ONLY)
        cursor = request.query_params.get("cursor", "0")
        size = CursorPages().get_page_size(request)
        if not re.fullmatch("[0-9]{1,9}", cursor):
            raise ValidationError({"cursor": [_("Follow the next link as it was given.")]})
        note_reading(person, incident_id)
        risks = find_risks(person.employer, [source])
        start = int(cursor)
        end = start + size
        rows = rows_of(person.employer, risks[start:end])
        next_page = None
        if end < len(risks):
            next_page = replace_query_param(request.build_absolute_uri(), "cursor", end)
        return Response({"results": [_row_json(row) for row in rows], "next": next_page})


class Warn(MemberView):
    def post(self, request: Request, incident_id: str) -> Response:
        source = incident_or_404(caller(request), incident_id)
        person = reviewer(request)
        if reason := why_not_warn(source):
            raise Conflict(reason)
        values = cleaned(request, WarningForm(dict(request.data)))
        try:
            warning = send_warning(person=person, source=source, **values)
        except Refused as refusal:
            raise ValidationError({"recipients": [str(refusal)]}) from None
        except lifecycle.Conflict as conflict:
            raise Conflict(str(conflict)) from None
        return Response(warning_json(warning) | {"recipients": values["recipients"]}, status=201)


def _row_json(row: Row) -> dict[str, object]:
    risk = row.risk
    link = risk.link
    copy = row.copy
    return {
        "organisation": link.organisation,
        "site": link.site,
        "reason": risk.reason,
        "hours": json_value(link.hours),
        "supplier": link.supplier or None,
        "service": link.service or None,
        "step": len(risk.chain),
        "less_likely": risk.is_less_likely,
        "runs_out_at": json_value(row.runs_out_at),
        "warned_at": json_value(copy.warning.sent_at) if copy else None,
        "answer": copy.answer if copy and copy.answer else None,
        "own_incident": row.own_incident.incident_id if row.own_incident else None,
    }
