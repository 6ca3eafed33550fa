from typing import Any

from django.utils.translation import gettext as _
from rest_framework.exceptions import PermissionDenied, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.authentication import caller
from accounts.api.permissions import MemberView
from accounts.guards import CENTRES_ONLY
from coordination.api.bodies import cleaned, reviewer
from duties.forms import NoticeForm, PeriodForm
from duties.models import Notice
from duties.notices import check_competent, record_notice
from duties.summary.counting import summary_of
from incidents.access import incident_or_404
from incidents.representation import json_value
from typed_values.text import printable


class Notices(MemberView):
    def get(self, request: Request, incident_id: str) -> Response:
        incident_access = incident_or_404(caller(request), incident_id)
        _check_is_centre(request)
        return Response(
            {"results": [_notice_json(each) for each in incident_access.notices.order_by("pk")], "next": None}
        )

    def post(self, request: Request, incident_id: str) -> Response:
        incident_access = incident_or_404(caller(request), incident_id)
        person = reviewer(request)
        check_competent(person, incident_access)
        values = cleaned(request, NoticeForm(incident_access, dict(request.data)))
        return Response(
            _notice_json(record_notice(person=person, known=incident_access, **values)), status=201
        )


class Summary(MemberView):
    def get(self, request: Request) -> Response:
        _check_is_centre(request)
        person = caller(request)
        form = PeriodForm(person.employer, request.query_params)
        message = _("There is no such filter. The filters are: %(names)s.") % {"names": "from, to"}
        unknown: dict[str, Any] = {
            printable(name)[:100]: [message] for name in request.query_params if name not in form.fields
        }
        if faults := {**form.errors, **unknown}:
            raise ValidationError(faults)
        return Response(summary_of(person, form.period))


def _check_is_centre(request: Request) -> None:
    if caller(request).employer.is_operator:
        raise PermissionDenied(CENTRES_ONLY)


def _notice_json(notice: Notice) -> dict[str, object]:
    return {
        "to": notice.to,
        "told": notice.told_at is not None,
        "told_at": json_value(notice.told_at),
        "how": notice.how or None,
        "note": notice.note or None,
        "by": notice.author,
        "recorded_at": json_value(notice.created_at),
    }
