"""The inbox's order as one number: unacknowledged, then open, each by priority and severity; then the rest."""

from incidents.models import IncidentAccess, Report, Status

ACKNOWLEDGED_FROM = 100
SETTLED = 200

_PRIORITIES = ["extremely_critical", "critical", "standard", "not_assessed", "minor", "none"]
_SEVERITIES = ["extreme", "severe", "unknown", "moderate", "minor"]


def is_unrated(report: Report) -> bool:
    """A true incident of which nobody has said that it can wait, by its priority or a low severity."""
    is_live = report.status == Status.OPEN and report.incident_type == "true_incident"
    return is_live and report.priority == "not_assessed" and report.severity not in ("minor", "moderate")


def rank_of(known: IncidentAccess) -> int:
    if known.acknowledged and (known.status != Status.OPEN or not known.still_shared):
        return SETTLED
    priority = "critical" if is_unrated(known.latest) else known.priority
    gravity = _PRIORITIES.index(priority) * 10 + _SEVERITIES.index(known.severity)
    return gravity + (ACKNOWLEDGED_FROM if known.acknowledged else 0)
