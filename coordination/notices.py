"""The emails that the desk sends about an incident."""

from collections.abc import Callable

from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _

from exchange.delivery.mail import link_to
from exchange.delivery.outbox import queue_notice
from incidents.models import IncidentAccess


def notify(incident_id: str, code: str, wording: Callable[[], tuple[str, str]]) -> None:
    """In the thread of the organisation's latest report. Of a classified incident, only the ID and a link.

    `wording` gives the heading and the text, and is called in the organisation's language.
    """
    known = IncidentAccess.objects.select_related("organisation", "latest").get(
        incident=incident_id, organisation=code
    )
    is_classified = known.incident.reports.exclude(classification="unclassified").exists()
    with translation.override(known.organisation.duty_language):
        heading, text = (_("needs your attention"), "") if is_classified else wording()
        body = render_to_string(
            "mail/notice.txt", {"id": incident_id, "link": link_to(known.latest), "text": text}
        )
    queue_notice(known.organisation, subject=f"{incident_id}: {heading}", body=body, report=known.latest)
