"""A report as M/ETHANE: seven lines to read over radio or telephone."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from incidents.display import as_text, show
from incidents.models import Report
from incidents.table import FIELDS, ReportType
from vocabularies.languages import labelled

LONGEST_TEXT = 200
_UNRATED = (None, "unknown", "not_assessed")


class Line(NamedTuple):
    letter: str
    heading: str
    text: str

    def __str__(self) -> str:
        return f"{self.letter} – {labelled(self.heading, self.text)}"


def methane_lines(report: Report) -> list[Line]:
    def value_of(name: str) -> str:
        return _short(as_text(show(report, name)))

    def with_labels(*names: str) -> list[str]:
        stated = [name for name in names if report.value(name) not in _UNRATED]
        return [labelled(FIELDS[name].label, value_of(name)) for name in stated]

    not_stated = _("not stated")
    kind = [value_of("incident_type"), _short(report.hazard_label), value_of("description")]
    if report.type == ReportType.CANCEL:
        kind = [_("CANCELLED"), value_of("description")]
    position = with_labels("latitude", "longitude", "radius")
    # Only the emergency services declare a major incident, and a report has no field for it.
    major = [
        not_stated,
        f"{report.type_label} {report.id}",
        report.business_name,
        *with_labels("severity", "priority"),
    ]
    if report.is_classified:
        major.insert(0, str(report.classification_label).upper())
    if report.exercise:
        major.insert(0, _("EXERCISE"))
        kind.insert(0, _("EXERCISE"))
    recipients = _("Told: %(names)s") % {"names": value_of("recipients")}
    hazards = [_short(report.hazard_label), *with_labels("external_impacts", "vulnerabilities")]
    casualties = as_text(show(report, "human_losses")).replace(":\n", ": ").replace("\n", ". ")
    parts = [
        ("M", _("Major incident"), major),
        ("E", _("Exact location"), [value_of("area"), *position]),
        ("T", _("Type of incident"), kind),
        ("H", _("Hazards"), hazards),
        ("A", _("Access"), [value_of("accessibility")]),
        ("N", _("Number of casualties"), [casualties]),
        ("E", _("Emergency services"), [not_stated, recipients, *with_labels("resources")]),
    ]
    lines = []
    for letter, heading, texts in parts:
        sentences = [text.rstrip(".") for text in texts if text]
        lines.append(Line(letter, heading, ". ".join(sentences) or not_stated))
    return lines


def methane_text(report: Report) -> str:
    return "".join(f"{line}\n" for line in methane_lines(report))


def _short(text: str) -> str:
    text = " ".join(text.split())
    if len(text) <= LONGEST_TEXT:
        return text
    return text[:LONGEST_TEXT].rsplit(" ", 1)[0] + " … " + _("(more in the report)")
