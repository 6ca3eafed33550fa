"""What an objective can require of a report's content.

A check gives only yes or no, so controllers and evaluators learn nothing else about the report.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from exercises.roles import in_words, parse_audience
from incidents.models import Report
from typed_values import Refused
from typed_values.booleans import parse_boolean
from typed_values.numbers import parse_count
from vocabularies import scales
from vocabularies.places import distance_km

# A mapping with any of the keys of PARSERS.
Content = Mapping[str, Any]

KILOMETRES_LIMIT = 1000
# The worst first.
SEVERITIES = ("extreme", "severe", "moderate", "minor")


class Expected(NamedTuple):
    """The scenario's position and the planned recipients, which a report is compared with."""

    position: tuple[float, float] | None
    recipients: Sequence[str]


def parse_kilometres(raw: object) -> int:
    kilometres = parse_count(raw)
    if not 1 <= kilometres <= KILOMETRES_LIMIT:
        raise Refused(_("Give from 1 to %(limit)s kilometres.") % {"limit": KILOMETRES_LIMIT})
    return kilometres


SEVERITY = scales.Scale(*(scales.SEVERITY[value] for value in SEVERITIES))
PARSERS: dict[str, Callable[[object], Any]] = {
    "triage": parse_boolean,
    "new_users": parse_boolean,
    "recipients": parse_audience,
    "severity": SEVERITY.parse,
    "within_km": parse_kilometres,
}


def lacking_in(report: Report, previous: Report | None, content: Content, expected: Expected) -> list[str]:
    """Returns the keys of `content` that the report does not satisfy.

    Figures that were only carried over from the previous report do not count.
    """
    triage = _triage_of(report)
    previous_users = previous.users_affected if previous else None
    lowest_severity = SEVERITIES.index(content.get("severity", "minor"))
    is_satisfied = {
        "triage": any(triage.values()) and triage != _triage_of(previous),
        "new_users": report.users_affected not in (None, previous_users),
        "recipients": set(expected.recipients) <= set(report.recipients),
        "severity": report.severity in SEVERITIES[: lowest_severity + 1],
        "within_km": _is_near(report, expected.position, content.get("within_km", 0)),
    }
    return [key for key in PARSERS if key in content and not is_satisfied[key]]


def described(content: Content, keys: Sequence[str] | None = None) -> str:
    parts = []
    for key in PARSERS:
        if key in content and (keys is None or key in keys):
            parts.append(_described(key, content[key]))
    return "; ".join(parts)


def _described(key: str, value: Any) -> str:
    if key == "triage":
        return _("new triage counts")
    if key == "new_users":
        return _("a new number of users affected")
    if key == "recipients":
        return _("among the recipients: %(names)s") % {"names": in_words(value)}
    if key == "severity":
        return _("a severity of at least: %(level)s") % {"level": SEVERITY[value].label}
    return _("a position within %(distance)s km of the place") % {"distance": value}


def _triage_of(report: Report | None) -> dict[str, int]:
    if report is None or not report.human_losses:
        return {}
    losses = report.human_losses
    return {level.value: losses[level.value] for level in scales.TRIAGE_COUNTS if level.value in losses}


def _is_near(report: Report, place: tuple[float, float] | None, kilometres: float) -> bool:
    if place is None or report.latitude is None or report.longitude is None:
        return False
    return distance_km(*place, report.latitude, report.longitude) <= kilometres
