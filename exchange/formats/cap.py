"""A report as an OASIS Common Alerting Protocol 1.2 message."""

import json
from collections.abc import Sequence
from datetime import datetime
from urllib.parse import urlsplit

from django.conf import settings
from lxml import etree

from incidents.attachments.serving import link_to_file
from incidents.models import Report
from incidents.representation import json_value
from incidents.restorations import RestorationMarks
from incidents.table import FIELDS, ReportType
from typed_values.numbers import plain
from typed_values.polygons import format_polygon, polygons_of, wound_for_geojson
from typed_values.times import format_local
from vocabularies.languages import SOURCE_LANGUAGE

NAMESPACE = "urn:oasis:names:tc:emergency:cap:1.2"
HAZARD_CODES = "OET:v1.0"
# The list's code for an event that it has no term for.
OTHER_HAZARD = "OET-000"
PARAMETER_PREFIX = "CWA18024:"
METRES_PER_FOOT = 0.3048

_MESSAGE_TYPES = {"initial": "Alert", "update": "Update", "final": "Update", "cancel": "Cancel"}
_CERTAINTIES = {
    "highly_confident": "Observed",
    "somewhat_confident": "Likely",
    "unsure": "Possible",
    "no_confidence": "Unknown",
}
# These fields have a CAP element that holds them as they were reported. Every other field is a parameter.
NATIVE_FIELDS = frozenset(
    {"created_at", "business_name", "occurred_at", "area", "latitude", "longitude", "elevation"}
    | {"radius", "polygon", "description"}
)


def report_as_cap(report: Report, earlier: Sequence[Report]) -> bytes:
    """`earlier` holds the incident's earlier reports that the reader has, oldest first."""
    alert = etree.Element(f"{{{NAMESPACE}}}alert", nsmap={None: NAMESPACE})
    marks = RestorationMarks()
    _add(alert, "identifier", _identifier(report, marks))
    _add(alert, "sender", _sender(report))
    _add(alert, "sent", _time(report.created_at, report))
    _add(alert, "status", "Exercise" if report.exercise else "Actual")
    _add(alert, "msgType", _message_type(report, earlier))
    _add(alert, "scope", "Restricted")
    _add(
        alert, "restriction", f"{report.classification.capitalize()}. For the recipients of this report only."
    )
    if note := _note(report):
        _add(alert, "note", note)
    references = [
        f"{_sender(each)},{_identifier(each, marks)},{_time(each.created_at, each)}" for each in earlier
    ]
    if references:
        _add(alert, "references", " ".join(references))
    _add(alert, "incidents", report.incident_id)
    # A cancel report names no hazard, but CAP needs one.
    _add_info(alert, report, earlier[-1] if report.type == ReportType.CANCEL else report)
    return bytes(etree.tostring(alert, encoding="UTF-8", xml_declaration=True, pretty_print=True))


def _message_type(report: Report, earlier: Sequence[Report]) -> str:
    """An Update replaces earlier messages. A reader who has none needs an Alert."""
    return _MESSAGE_TYPES[report.type] if earlier else "Alert"


def _note(report: Report) -> str:
    parts = []
    if report.exercise:
        parts.append(f"EXERCISE {report.exercise}. Not a real incident.")
    if report.type == ReportType.CANCEL:
        parts.append(report.description)
    return " ".join(parts)


def _ratings(report: Report) -> dict[str, str]:
    urgency = (report.urgency or "unknown").capitalize()
    severity = (report.severity or "unknown").capitalize()
    certainty = _CERTAINTIES.get(report.certainty or "", "Unknown")
    # In CAP, Observed means that the event has happened.
    if certainty == "Observed" and report.incident_type != "true_incident":
        certainty = "Likely"
    # An all-clear says that there is no danger now, whatever the incident was at its worst.
    if report.type == ReportType.FINAL:
        urgency, severity = "Past", "Minor"
    return {"urgency": urgency, "severity": severity, "certainty": certainty}


def _add_info(alert: etree._Element, report: Report, described: Report) -> None:
    info = _add(alert, "info")
    language = report.language or SOURCE_LANGUAGE
    event = described.hazard_names.get(language) or described.hazard
    _add(info, "language", language)
    listed = described.listed_hazard.cap_categories if described.listed_hazard else []
    for category in listed or ["Other"]:
        _add(info, "category", category)
    _add(info, "event", event)
    if report.type == ReportType.FINAL:
        _add(info, "responseType", "AllClear")
    for name, rating in _ratings(report).items():
        _add(info, name, rating)
    _add_pair(info, "eventCode", HAZARD_CODES, described.hazard_code or OTHER_HAZARD)
    if report.occurred_at:
        _add(info, "onset", _time(report.occurred_at, report))
    _add(info, "senderName", report.business_name)
    mark = "EXERCISE " if report.exercise else ""
    _add(info, "headline", f"{mark}{report.id}: {event}"[:160])
    _add(info, "description", report.description)
    _add(info, "web", settings.CWA_ADDRESS + report.get_absolute_url())
    _add(info, "contact", f"{report.reporter}, {report.phone}, {report.email}")
    for name, value in _parameters(report).items():
        _add_pair(info, "parameter", PARAMETER_PREFIX + name, value)
    if not report.is_classified:
        _add_resources(info, report)
    if report.area:
        _add_area(info, report)


def _add_resources(info: etree._Element, report: Report) -> None:
    for file in report.files:
        resource = _add(info, "resource")
        _add(resource, "resourceDesc", ": ".join(filter(None, [file["name"], file["caption"]])))
        _add(resource, "mimeType", file["media_type"])
        _add(resource, "size", str(file["size"]))
        _add(resource, "uri", link_to_file(report, file))


def _parameters(report: Report) -> dict[str, str]:
    values = {name: json_value(report.value(name)) for name in FIELDS if name not in NATIVE_FIELDS}
    values |= {"number": report.number, "entered_by": report.entered_by or None}
    # A CAP polygon cannot have holes.
    if report.polygon and any(len(rings) > 1 for rings in polygons_of(report.polygon)):
        values["polygon"] = wound_for_geojson(report.polygon)
    parameters = {}
    for name, value in values.items():
        if isinstance(value, str):
            parameters[name] = value
        elif value is not None:
            parameters[name] = json.dumps(value, ensure_ascii=False)
    return parameters


def _add_area(info: etree._Element, report: Report) -> None:
    area = _add(info, "area")
    _add(area, "areaDesc", report.area)
    if report.polygon:
        for outer, *_holes in polygons_of(report.polygon):
            _add(area, "polygon", format_polygon({"type": "Polygon", "coordinates": [outer]}))
    latitude, longitude = report.position
    radius_km = round((report.radius or 0) / 1000, 5)
    _add(area, "circle", f"{plain(latitude)},{plain(longitude)} {plain(radius_km)}")
    if report.elevation is not None:
        _add(area, "altitude", plain(round(report.elevation / METRES_PER_FOOT, 1)))


def _identifier(report: Report, marks: RestorationMarks) -> str:
    return f"{report.id}-{report.number}{marks.for_report(report)}"


def _sender(report: Report) -> str:
    return f"{report.incident.operator_id.lower()}@{urlsplit(settings.CWA_ADDRESS).hostname}"


def _time(moment: datetime, report: Report) -> str:
    return format_local(moment, report.zone).replace("+00:00", "-00:00")


def _add(parent: etree._Element, name: str, text: str | None = None) -> etree._Element:
    element = etree.SubElement(parent, f"{{{NAMESPACE}}}{name}")
    element.text = text
    return element


def _add_pair(parent: etree._Element, name: str, value_name: str, value: str) -> None:
    pair = _add(parent, name)
    _add(pair, "valueName", value_name)
    _add(pair, "value", value)
