"""What an alert says, in the active language. Of a classified incident, only the ID and a link."""

from collections.abc import Sequence
from datetime import timedelta

from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext as _

from coordination.notices import is_classified
from exchange.delivery.mail import link_to
from exchange.formats.segments import cut, shortened_to_fit
from incidents.display import as_text, format_duration, show
from incidents.models import IncidentAccess, Report
from incidents.table import FIELDS
from typed_values.phones import format_phone

_IN_EMAIL = (
    "severity",
    "priority",
    "incident_type",
    "hazard",
    "area",
    "human_losses",
    "business_name",
    "reporter",
    "phone",
)


def alert_email(report: Report, waited: timedelta) -> tuple[str, str]:
    """The heading and the text."""
    lines = [f"{FIELDS[name].label}: {' '.join(as_text(show(report, name)).split())}" for name in _IN_EMAIL]
    opening = _("Nobody has acknowledged this incident. It has waited %(duration)s.")
    return _("not acknowledged yet"), "\n".join([opening % {"duration": format_duration(waited)}, "", *lines])


def run_out_email(known: IncidentAccess) -> tuple[str, str]:
    centre = known.organisation
    text = _("%(name)s has not acknowledged your report, and all its contacts have been tried.") % {
        "name": centre.name
    }
    if centre.phone:
        return _("please telephone"), f"{text} " + _("Call %(number)s instead.") % {
            "number": format_phone(centre.phone)
        }
    return _("please telephone"), f"{text} " + _("Telephone them instead.")


def alert_text(waiting: Sequence[IncidentAccess]) -> str:
    """For one incident, or for several with the worst first."""
    worst, report = waiting[0], waiting[0].latest
    opening, link = "", link_to(report)
    if len(waiting) > 1:
        opening = _("%(count)s reports wait, the worst is") % {"count": len(waiting)} + " "
        link = settings.CWA_ADDRESS + reverse("desk:inbox")
    if is_classified(worst.incident_id):
        return _fitted(f"{opening}{worst.incident_id} {link}", link)
    level = as_text(show(report, "severity" if report.severity != "unknown" else "priority"))
    if report.severity == "unknown" and report.priority == "not_assessed":
        level = as_text(show(report, "incident_type"))
    # The link has the ID too. So where the server's address is long, the ID alone gives way first.
    for name in (f"{opening}{worst.incident_id} ", opening):

        def write(length: int, name: str = name) -> str:
            hazard, place = cut(report.hazard_label, length), cut(report.area or "", length)
            return f"{name}{level}: {hazard}, {place} {report.phone} {link}"

        if text := shortened_to_fit(write):
            return text
    return _fitted(f"{opening}{worst.incident_id} {link}", link)


def run_out_text(waiting: Sequence[IncidentAccess]) -> str:
    """For the operator. Each row is that of an organisation which has not answered."""
    worst, link = waiting[0], link_to(waiting[0].latest)
    more = f" (+{len(waiting) - 1})" if len(waiting) > 1 else ""
    if is_classified(worst.incident_id):
        return _fitted(f"{worst.incident_id}{more} {link}", link)
    centre = f"{worst.organisation_id} {worst.organisation.phone}".strip()
    advice = _("No answer. Telephone %(centre)s") % {"centre": centre}
    return _fitted(f"{worst.incident_id}{more}: {advice} {link}", f"{centre} {link}")


def _fitted(text: str, otherwise: str) -> str:
    return shortened_to_fit(lambda _length: text) or otherwise
