"""An incident's place in two orders, each as one number, lowest first.

The rank orders the inbox. Unacknowledged incidents come first, then open ones, then the rest. The first two
groups are sorted by priority and severity.
The gravity says how bad an incident is, whether it is acknowledged or not.
"""

from incidents.models import IncidentAccess, Report, Status

ACKNOWLEDGED_FROM = 100
SETTLED = 200
# The gravity of every incident that is closed, cancelled or no longer shared is this or more.
OVER_FROM = 10**12
# The gravity of every ongoing extreme incident or threat is below this, unless it is a duplicate.
EXTREME_BELOW = 110 * 10**9

PRIORITIES = ["extremely_critical", "critical", "standard", "not_assessed", "minor", "none"]
SEVERITIES = ["extreme", "severe", "unknown", "moderate", "minor"]
_TIERS = {"extreme": 0, "extremely_critical": 0, "severe": 1, "critical": 1, "unknown": 2, "moderate": 2}
_LAST_TIER, _DUPLICATES = 3, 5


def is_unrated(report: Report) -> bool:
    """Whether this is an open, true incident with no assessed priority and no low severity."""
    is_live = report.status == Status.OPEN and report.incident_type == "true_incident"
    return is_live and report.priority == "not_assessed" and report.severity not in ("minor", "moderate")


def set_places(known: IncidentAccess) -> None:
    known.rank, known.gravity = rank_of(known), gravity_of(known)


def rank_of(known: IncidentAccess) -> int:
    if known.acknowledged and not known.is_ongoing:
        return SETTLED
    place = PRIORITIES.index(_priority_of(known)) * 10 + SEVERITIES.index(known.severity)
    return place + (ACKNOWLEDGED_FROM if known.acknowledged else 0)


def gravity_of(known: IncidentAccess) -> int:
    """Orders by the higher of severity and priority, then by severity, lives at stake, priority and the toll."""
    priority = _priority_of(known)
    lives = hurt = 0
    if not known.is_threat:
        lives = (known.dead or 0) + (known.in_need_of_rescue or 0) + (known.missing or 0)
        hurt = known.hurt or 0
    tier = min(_TIERS.get(known.severity, _LAST_TIER), _TIERS.get(priority, _LAST_TIER))
    if lives:
        tier = min(tier, _TIERS["severe"])
    if known.is_threat:
        tier += 1
    if known.duplicate_of_id:
        tier = _DUPLICATES
    # Each criterion takes a fixed number of digits, with the most important on the left.
    digits = f"{tier}{SEVERITIES.index(known.severity)}{0 if lives else 1}{PRIORITIES.index(priority)}"
    digits += f"{9999 - min(lives, 9999):04}{9999 - min(hurt, 9999):04}"
    return int(digits) + (0 if known.is_ongoing else OVER_FROM)


def _priority_of(incident_access: IncidentAccess) -> str:
    if incident_access.assessed_priority:
        return incident_access.assessed_priority
    return "critical" if is_unrated(incident_access.latest) else incident_access.priority
