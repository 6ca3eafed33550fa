"""The texts of alerts, in the active language. For a classified incident they hold only the ID and a link."""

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
from vocabularies.languages import labelled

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
    """Returns the heading and the text of the email."""
    lines = []
    for name in _IN_EMAIL:
        on_one_line = " ".join(as_text(show(report, name)).split())
        lines.append(labelled(FIELDS[name].label, on_one_line))
    opening = _("Nobody has acknowledged this incident. It has waited %(duration)s.")
    return _("not acknowledged yet"), "\n".join([opening % {"duration": format_duration(waited)}, "", *lines])


def run_out_email(known: IncidentAccess) -> tuple[str, str]:
    centre = known.organisation
    text = _("%(name)s has not acknowledged your report, and all its contacts have been tried.") % {
        "name": centre.name
    }
    if centre.phone:
        advice = _("Call %(number)s instead.") % {"number": format_phone(centre.phone)}
    else:
        advice = _("Telephone them instead.")
    return _("please telephone"), f"{text} {advice}"


def alert_text(waiting: Sequence[IncidentAccess]) -> str:
    """Returns the SMS for one incident, or for several. `waiting` has the worst incident first."""
    worst = waiting[0]
    report = worst.latest
    opening = ""
    link = link_to(report)
    if len(waiting) > 1:
        opening = _("%(count)s reports wait, the worst is") % {"count": len(waiting)} + " "
        link = settings.CWA_ADDRESS + reverse("desk:inbox")
    if is_classified(worst.incident_id):
        return _fitted(f"{opening}{worst.incident_id} {link}", link)
    if report.severity != "unknown":
        level = as_text(show(report, "severity"))
    elif report.priority != "not_assessed":
        level = as_text(show(report, "priority"))
    else:
        level = as_text(show(report, "incident_type"))
    # The link holds the ID too. So if the server's address is long, the separate ID is dropped first.
    for name in (f"{opening}{worst.incident_id} ", opening):

        def write(length: int, name: str = name) -> str:
            hazard = cut(report.hazard_label, length)
            place = cut(report.area or "", length)
            return f"{name}{level}: {hazard}, {place} {report.phone} {link}"

        if text := shortened_to_fit(write):
            return text
    return _fitted(f"{opening}{worst.incident_id} {link}", link)


def run_out_text(waiting: Sequence[IncidentAccess]) -> str:
    """Returns the SMS that asks the operator to telephone. Each row is of a recipient that has not answered."""
    worst = waiting[0]
    link = link_to(worst.latest)
    more = f" (+{len(waiting) - 1})" if len(waiting) > 1 else ""
    if is_classified(worst.incident_id):
        return _fitted(f"{worst.incident_id}{more} {link}", link)
    centre = f"{worst.organisation_id} {worst.organisation.phone}".strip()
    advice = _("No answer. Telephone %(centre)s") % {"centre": centre}
    return _fitted(f"{worst.incident_id}{more}: {advice} {link}", f"{centre} {link}")


def _fitted(text: str, otherwise: str) -> str:
    return shortened_to_fit(lambda _length: text) or otherwise
