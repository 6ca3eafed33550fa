"""A report as M/ETHANE: seven lines to read over radio or telephone."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from incidents.display import as_text, show
from incidents.models import Report
from incidents.table import FIELDS, ReportType

LONGEST_TEXT = 200
_UNRATED = (None, "unknown", "not_assessed")


class Line(NamedTuple):
    letter: str
    heading: str
    text: str

    def __str__(self) -> str:
        return f"{self.letter} – {self.heading}: {self.text}"


def methane_lines(report: Report) -> list[Line]:
    def said(name: str) -> str:
        return _short(as_text(show(report, name)))

    def labelled(*names: str) -> list[str]:
        return [f"{FIELDS[name].label}: {said(name)}" for name in names if report.value(name) not in _UNRATED]

    not_stated = _("not stated")
    kind = [said("incident_type"), _short(report.hazard_label), said("description")]
    if report.type == ReportType.CANCEL:
        kind = [_("CANCELLED"), said("description")]
    position = labelled("latitude", "longitude", "radius")
    # Only the emergency services declare a major incident, and a report has no field for it.
    major = [
        not_stated,
        f"{report.type_label} {report.id}",
        report.business_name,
        *labelled("severity", "priority"),
    ]
    if report.is_classified:
        major.insert(0, str(report.classification_label).upper())
    if report.exercise:
        major.insert(0, _("EXERCISE"))
        kind.insert(0, _("EXERCISE"))
    told = _("Told: %(names)s") % {"names": said("recipients")}
    parts = [
        ("M", _("Major incident"), major),
        ("E", _("Exact location"), [said("area"), *position]),
        ("T", _("Type of incident"), kind),
        ("H", _("Hazards"), [_short(report.hazard_label), *labelled("external_impacts", "vulnerabilities")]),
        ("A", _("Access"), [said("accessibility")]),
        (
            "N",
            _("Number of casualties"),
            [as_text(show(report, "human_losses")).replace(":\n", ": ").replace("\n", ". ")],
        ),
        ("E", _("Emergency services"), [not_stated, told, *labelled("resources")]),
    ]
    return [
        Line(letter, heading, ". ".join(text.rstrip(".") for text in texts if text) or not_stated)
        for letter, heading, texts in parts
    ]


def methane_text(report: Report) -> str:
    return "".join(f"{line}\n" for line in methane_lines(report))


def _short(text: str) -> str:
    text = " ".join(text.split())
    if len(text) <= LONGEST_TEXT:
        return text
    return text[:LONGEST_TEXT].rsplit(" ", 1)[0] + " … " + _("(more in the report)")
