"""Exports incidents as CSV, XLSX or GeoJSON, with every field. Memory use does not grow with the reports."""

import json
from array import array
from collections.abc import Callable, Iterator
from typing import Any

from django.db.models import BooleanField, ExpressionWrapper, Q, QuerySet

from compiled_queries import compiled
from incidents.models import IncidentAccess, Report
from incidents.representation import JSON_SOURCES, json_of_values
from incidents.table import FIELDS
from typed_values.polygons import wound_for_geojson
from typed_values.times import format_utc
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


def records(
    incidents: QuerySet[IncidentAccess], on_progress: Callable[[int, int], None] | None = None
) -> Iterator[Record]:
    """Yields each incident's latest report. What a cancel report leaves out comes from the report before it.

    `on_progress` is called after each batch with the number of finished incidents and the total.
    """
    # The keys are read first, so that no query stays open during a slow download.
    keys = array("q", incidents.values_list("pk", flat=True).iterator())
    for start in range(0, len(keys), ROWS_AT_A_TIME):
        if on_progress:
            on_progress(start, len(keys))
        yield from _records_of(list(keys[start : start + ROWS_AT_A_TIME]))
    if on_progress:
        on_progress(len(keys), len(keys))


def _records_of(keys: list[int]) -> Iterator[Record]:
    rows = {row["pk"]: row for row in _access_rows(keys)}
    serials = {row[name] for row in rows.values() for name in ("latest", "described_by")}
    reports = {values["serial"]: values for values in _report_values(serials)}
    for key in keys:
        row = rows.get(key)
        if row is None or row["latest"] not in reports:
            continue  # It was purged meanwhile.
        record = _as_json(reports[row["latest"]])
        if row["latest"] != row["described_by"]:
            described = _as_json(reports[row["described_by"]])
            left_out = [name for name, field in FIELDS.items() if not field.applies_to(record["type"])]
            record |= {name: described[name] for name in (*left_out, "hazard_code", "occurred_at_local")}
        record["status"], record["operator"] = row["status"], row["operator"]
        record["received_at"], record["still_shared"] = format_utc(row["received_at"]), row["still_shared"]
        yield record


@compiled
def _access_rows(keys: list[int]) -> Any:
    names = ("pk", "latest", "described_by", "status", "operator", "received_at", "still_shared")
    return IncidentAccess.objects.filter(pk__in=keys).values(*names)


@compiled
def _report_values(serials: set[int]) -> Any:
    """Plain values, which are read in half the time of objects. Polygons are left out, because one can take 5 MB."""
    names = [name for name in JSON_SOURCES if name != "polygon"]
    has_polygon = ExpressionWrapper(Q(outline__isnull=False), output_field=BooleanField())
    return Report.objects.filter(pk__in=serials).values("serial", *names, has_polygon=has_polygon)


@compiled
def _polygon_of(serial: int) -> QuerySet[Report, Any]:
    return Report.objects.filter(pk=serial).values_list("polygon", flat=True)


def _as_json(values: Record) -> Record:
    polygon = None
    if values["has_polygon"]:
        for stored in _polygon_of(values["serial"]):
            # The first release stored rings as they were given.
            polygon = wound_for_geojson(stored)
    return json_of_values(values | {"polygon": polygon})


def as_geojson(rows: Iterator[Record]) -> Iterator[str]:
    yield '{"type": "FeatureCollection", "features": ['
    for index, record in enumerate(rows):
        point = {"type": "Point", "coordinates": [record["longitude"], record["latitude"]]}
        feature = {"type": "Feature", "id": record["incident_id"], "geometry": point, "properties": record}
        yield ("," if index else "") + "\n" + json.dumps(feature, ensure_ascii=False)
    yield "\n]}\n"


def cells_of(record: Record) -> list[Any]:
    losses = record["human_losses"]
    flat = record | {"human_losses": losses["status"]}
    for name, count in losses.items():
        flat[f"human_losses_{name}"] = count
    cells = list(map(flat.get, COLUMNS))
    for place, value in enumerate(cells):
        if type(value) is list:
            cells[place] = " ".join(value)
        elif type(value) is dict:
            cells[place] = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return cells
