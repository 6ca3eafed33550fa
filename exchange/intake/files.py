"""Turns an uploaded file into the fields of a new report. Stores nothing."""

from dataclasses import dataclass

from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from accounts.models import Organisation
from exchange.intake.cap import read_cap
from exchange.intake.reports import read_report_json, read_report_pdf
from incidents.parsing import CONTEXT_FIELDS, parse_field
from incidents.table import FIELDS, Values
from typed_values import Refused
from typed_values.gis.files import is_gis_file
from typed_values.polygons import inner_point, read_area_file, wound_for_geojson
from typed_values.text import FILE_LIMIT, is_blank, parse_json_file


@dataclass(frozen=True)
class Intake:
    values: Values
    remarks: list[str]


def read_upload(upload: object, operator: Organisation, language: str | None = None) -> Intake:
    if not isinstance(upload, UploadedFile):
        raise Refused(_("Choose a file: a CAP alert, a report's JSON or PDF, or a GIS file."))
    given, remarks = _fields_in(upload.read(FILE_LIMIT + 1), language or get_language() or "en")
    values: Values = {}
    context = {"time_zone": operator.time_zone, "country": operator.country}
    for name in sorted(given, key=lambda name: name not in CONTEXT_FIELDS):
        try:
            if not is_blank(given[name]):
                values[name] = parse_field(
                    FIELDS[name], given[name], context=context | values, operator=operator
                )
        except Refused as refusal:
            remarks.append(
                _("%(field)s was left out: %(reason)s") % {"field": FIELDS[name].label, "reason": refusal}
            )
    if not is_blank(given.get("classification")) and "classification" not in values:
        values["classification"] = "restricted"
        remarks.append(
            _("The file has a classification that is not known here, so the report is restricted.")
        )
    if not {"latitude", "longitude"} <= set(values):
        values = {
            name: value for name, value in values.items() if name not in ("latitude", "longitude", "radius")
        }
    if "polygon" in values:
        values["polygon"] = wound_for_geojson(values["polygon"])
    if "polygon" in values and "latitude" not in values:
        values["latitude"], values["longitude"] = inner_point(values["polygon"])
    if "linked_incident_id" in values:
        values["linked_incident"] = "yes"
    if not values:
        raise Refused(" ".join([_("This file holds nothing that a report can use."), *remarks]))
    return Intake({name: values[name] for name in FIELDS if name in values}, remarks)


def _fields_in(content: bytes, language: str) -> tuple[dict[str, object], list[str]]:
    if len(content) > FILE_LIMIT:
        raise Refused(_("This file is over 5 MB."))
    # Ignore a byte-order mark and the zero bytes of UTF-16.
    start = content[:1024].translate(None, b"\0\xef\xbb\xbf\xfe\xff").lstrip()
    if start.startswith(b"%PDF"):
        return read_report_pdf(content), []
    if is_gis_file(content) or (start.startswith(b"{") and _is_gis_json(content)):
        area = read_area_file(content)
        return {"polygon": area.geometry}, area.remarks
    if start.startswith((b"{", b"[")):
        return read_report_json(content), []
    if start.startswith(b"<"):
        return read_cap(content, language)
    if start:
        raise Refused(_("This is not a CAP alert, a report's JSON or PDF, or a GIS file."))
    raise Refused(_("This file is empty."))


def _is_gis_json(content: bytes) -> bool:
    document = parse_json_file(content)
    marks = {"features", "geometry", "geometries", "coordinates", "rings", "paths"}
    return isinstance(document, dict) and bool(marks & set(document))
