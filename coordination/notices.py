"""The emails about an incident that the desk (a centre's inbox and its actions) sends."""

from collections.abc import Callable

from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _

from compiled_queries import compiled
from exchange.delivery.mail import link_to
from exchange.delivery.outbox import queue_notice
from incidents.models import IncidentAccess, Report


def notify(incident_id: str, code: str, wording: Callable[[], tuple[str, str]]) -> None:
    """Emails the organisation, in the thread of the latest report that it has.

    `wording` gives the heading and the text, and is called in the organisation's language. For a classified
    incident, the email holds only the ID and a link.
    """
    incident_access = IncidentAccess.objects.select_related("organisation", "latest").get(
        incident=incident_id, organisation=code
    )
    subject, body = notice_in(incident_access.organisation.duty_language, incident_access.latest, wording)
    queue_notice(incident_access.organisation, subject=subject, body=body, report=incident_access.latest)


def notice_in(language: str, report: Report, wording: Callable[[], tuple[str, str]]) -> tuple[str, str]:
    """Returns the subject and the body of the email."""
    incident_id = report.incident_id
    with translation.override(language):
        if is_classified(incident_id):
            heading = _("needs your attention")
            text = ""
        else:
            heading, text = wording()
        body = render_to_string("mail/notice.txt", {"id": incident_id, "link": link_to(report), "text": text})
    return f"{incident_id}: {heading}", body


def is_classified(incident_id: str) -> bool:
    return bool(_classified_reports(incident_id))


@compiled
def _classified_reports(incident_id: str) -> QuerySet[Report, tuple[int]]:
    return (
        Report.objects.filter(incident=incident_id).exclude(classification="unclassified").values_list("pk")
    )
