"""A report as JSON: the API's answer, and the file attached to its PDF."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.db.models import DateTimeField, FloatField

from incidents.models import AttachedFile, Report
from incidents.table import FIELDS
from typed_values.times import format_local, format_utc

# The columns of a report that its JSON is made from.
JSON_SOURCES = ("incident_id", "number", *FIELDS, "attachments", "hazard_code", "entered_by", "exercise")
_TIMES_AND_NUMBERS = [
    column.name
    for column in Report._meta.fields
    if column.name in FIELDS and isinstance(column, DateTimeField | FloatField)
]


def report_json(report: Report) -> dict[str, Any]:
    return json_of_values({name: report.value(name) for name in JSON_SOURCES})


def json_of_values(values: Mapping[str, Any]) -> dict[str, Any]:
    """Builds a report's JSON from `values`, which must have each of the JSON_SOURCES."""
    result = {name: values[name] for name in ("id", *JSON_SOURCES)}
    for name in _TIMES_AND_NUMBERS:
        result[name] = json_value(values[name])
    result["attachments"] = [file_json(file) for file in values["attachments"] or []]
    result["entered_by"] = values["entered_by"] or None
    result["exercise"] = values["exercise"] or None
    zone = ZoneInfo(values["time_zone"])
    for name in ("created_at", "occurred_at"):
        result[f"{name}_local"] = format_local(values[name], zone) if values[name] else None
    return result


def file_json(file: AttachedFile) -> dict[str, object]:
    described = {name: value for name, value in file.items() if name != "is_picture"}
    if not file["caption"]:
        del described["caption"]
    return described


def json_value(value: object) -> object:
    if isinstance(value, datetime):
        return format_utc(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value
