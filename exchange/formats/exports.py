"""A list of incidents as CSV, XLSX or GeoJSON, with every field, in flat memory."""

import json
from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

from incidents.models import IncidentAccess, Report
from incidents.representation import json_value, report_json
from incidents.table import FIELDS
from typed_values.polygons import wound_for_geojson
from vocabularies.scales import HUMAN_COUNTS

ROWS_AT_A_TIME = 200
_EXTRA = (
    "exercise",
    "hazard_code",
    "entered_by",
    "created_at_local",
    "occurred_at_local",
    "received_at",
    "still_shared",
)
COLUMNS = (
    *("incident_id", "status", "operator", "number", *FIELDS, *_EXTRA),
    *(f"human_losses_{level.value}" for level in HUMAN_COUNTS),
)

Record = dict[str, Any]


def records(incidents: QuerySet[IncidentAccess]) -> Iterator[Record]:
    """Each incident's latest report. What a cancel report leaves out comes from the report before it."""
    rows = incidents.select_related("latest", "described_by").defer(
        "latest__polygon", "described_by__polygon"
    )
    for known in rows.iterator(ROWS_AT_A_TIME):
        record = _report_json(known.latest)
        if known.latest_id != known.described_by_id:
            described = _report_json(known.described_by)
            left_out = [name for name, field in FIELDS.items() if not field.applies_to(known.latest.type)]
            record |= {name: described[name] for name in (*left_out, "hazard_code", "occurred_at_local")}
        yield record | {
            "status": known.status,
            "operator": known.operator_id,
            "received_at": json_value(known.received_at),
            "still_shared": known.still_shared,
        }


def as_geojson(rows: Iterator[Record]) -> Iterator[str]:
    yield '{"type": "FeatureCollection", "features": ['
    for index, record in enumerate(rows):
        point = {"type": "Point", "coordinates": [record["longitude"], record["latitude"]]}
        feature = {"type": "Feature", "id": record["incident_id"], "geometry": point, "properties": record}
        yield ("," if index else "") + "\n" + json.dumps(feature, ensure_ascii=False)
    yield "\n]}\n"


def cells_of(record: Record) -> list[Any]:
    losses = record["human_losses"]
    flat = record | {f"human_losses_{name}": count for name, count in losses.items()}
    flat["human_losses"] = losses["status"]
    return [_cell(flat.get(name)) for name in COLUMNS]


def _report_json(report: Report) -> Record:
    """Loads one polygon at a time, and only where there is one."""
    if report.outline is None:
        report.polygon = None
    record = report_json(report)
    del report.polygon
    if record["polygon"]:
        # The first release stored rings as they were given.
        record["polygon"] = wound_for_geojson(record["polygon"])
    return record


def _cell(value: object) -> object:
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return " ".join(value) if isinstance(value, list) else value
