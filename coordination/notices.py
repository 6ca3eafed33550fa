"""The emails that the desk sends about an incident."""

from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from exchange.delivery.mail import link_to
from exchange.delivery.outbox import queue_notice
from incidents.models import IncidentAccess


def notify(incident_id: str, code: str, *, heading: str, text: str) -> None:
    """In the thread of the organisation's latest report. Of a classified incident, only the ID and a link."""
    known = IncidentAccess.objects.select_related("organisation", "latest").get(
        incident=incident_id, organisation=code
    )
    is_classified = known.incident.reports.exclude(classification="unclassified").exists()
    context = {"id": incident_id, "link": link_to(known.latest), "text": "" if is_classified else text}
    queue_notice(
        known.organisation,
        subject=f"{incident_id}: {_('needs your attention') if is_classified else heading}",
        body=render_to_string("mail/notice.txt", context),
        report=known.latest,
    )
