"""A list of incidents as CSV, XLSX or GeoJSON, with every field, in flat memory."""

import csv
import io
import json
import tempfile
from collections.abc import Iterator
from typing import IO, Any

import xlsxwriter
from django.db.models import QuerySet

from incidents.models import IncidentAccess
from incidents.representation import json_value, report_json
from incidents.table import FIELDS
from vocabularies.scales import HUMAN_COUNTS

CELL_LIMIT = 32_767
ROWS_AT_A_TIME = 200
_EXTRA = ("hazard_code", "entered_by", "created_at_local", "occurred_at_local", "received_at", "still_shared")
COLUMNS = (
    *("incident_id", "status", "operator", "number", *FIELDS, *_EXTRA),
    *(f"human_losses_{level.value}" for level in HUMAN_COUNTS),
)

Record = dict[str, Any]


def records(incidents: QuerySet[IncidentAccess]) -> Iterator[Record]:
    """Each incident's latest report. What a cancel report leaves out comes from the report before it."""
    for known in incidents.select_related("latest", "described_by").iterator(ROWS_AT_A_TIME):
        record = report_json(known.latest)
        if known.latest_id != known.described_by_id:
            described = report_json(known.described_by)
            left_out = [name for name, field in FIELDS.items() if not field.applies_to(known.latest.type)]
            record |= {name: described[name] for name in (*left_out, "hazard_code", "occurred_at_local")}
        yield record | {
            "status": known.status,
            "operator": known.operator_id,
            "received_at": json_value(known.received_at),
            "still_shared": known.still_shared,
        }


def as_csv(rows: Iterator[Record]) -> Iterator[str]:
    # Without this mark Excel reads the file in the computer's own code page.
    yield "\ufeff" + _csv_line(list(COLUMNS))
    for record in rows:
        yield _csv_line([_defused(cell) for cell in _cells(record)])


def as_geojson(rows: Iterator[Record]) -> Iterator[str]:
    yield '{"type": "FeatureCollection", "features": ['
    for index, record in enumerate(rows):
        point = {"type": "Point", "coordinates": [record["longitude"], record["latitude"]]}
        feature = {"type": "Feature", "id": record["incident_id"], "geometry": point, "properties": record}
        yield ("," if index else "") + "\n" + json.dumps(feature, ensure_ascii=False)
    yield "\n]}\n"


def as_xlsx(rows: Iterator[Record]) -> IO[bytes]:
    """A temporary file, gone when closed."""
    file = tempfile.TemporaryFile()  # noqa: SIM115
    with xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as workbook:
        sheet, overflow = workbook.add_worksheet("Incidents"), None
        sheet.freeze_panes(1, 1)
        sheet.set_column(0, len(COLUMNS) - 1, 22)
        sheet.write_row(0, 0, COLUMNS, workbook.add_format({"bold": True}))
        overflow_row = 0
        for row, record in enumerate(rows, start=1):
            for column, cell in enumerate(_cells(record)):
                if isinstance(cell, str) and len(cell) > CELL_LIMIT:
                    overflow = overflow or workbook.add_worksheet("Long values")
                    parts = [cell[start : start + CELL_LIMIT] for start in range(0, len(cell), CELL_LIMIT)]
                    _write(overflow, overflow_row, [record["incident_id"], COLUMNS[column], *parts])
                    overflow_row += 1
                    cell = f"Too long for one cell: see Long values, row {overflow_row}"
                _write(sheet, row, [cell], column)
    file.seek(0)
    return file


def _write(sheet: Any, row: int, cells: list[Any], first_column: int = 0) -> None:
    for column, cell in enumerate(cells, start=first_column):
        # write() would turn text into formulas and links.
        if isinstance(cell, str):
            sheet.write_string(row, column, cell)
        elif cell is not None:
            sheet.write(row, column, cell)


def _cells(record: Record) -> list[Any]:
    losses = record["human_losses"]
    flat = record | {f"human_losses_{name}": count for name, count in losses.items()}
    flat["human_losses"] = losses["status"]
    return [_cell(flat.get(name)) for name in COLUMNS]


def _cell(value: object) -> object:
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return " ".join(value) if isinstance(value, list) else value


def _defused(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    if isinstance(cell, bool):
        return str(cell).lower()
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@")) else cell


def _csv_line(cells: list[Any]) -> str:
    line = io.StringIO()
    # Quoted throughout, so that a semicolon divides nothing where that is the list separator.
    csv.writer(line, quoting=csv.QUOTE_NONNUMERIC).writerow(cells)
    return line.getvalue()
