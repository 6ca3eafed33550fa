"""Writes rows as CSV or XLSX. Memory does not grow with the number of rows, and text stays text."""

import csv
import io
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from typing import IO, Any

from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header

from vocabularies.spreadsheets import xlsx

CELL_LIMIT = xlsx.CELL_LIMIT
FORMULA_STARTS = ("=", "+", "-", "@")
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
# Sending each line by itself would take longer than making it.
CHARACTERS_AT_A_TIME = 64_000
_FIRST_CHARACTERS = frozenset("'" + "".join(FORMULA_STARTS))

Rows = Iterable[Sequence[Any]]


def download(name: str, header: Sequence[str], rows: Rows) -> StreamingHttpResponse:
    """Streams the rows as XLSX if the name ends in .xlsx, and otherwise as CSV."""
    if name.endswith(".xlsx"):
        return _attachment(name, xlsx.xlsx_parts(header, rows), XLSX_TYPE)
    return streamed(name, csv_lines(header, rows), "text/csv; charset=utf-8")


def streamed(name: str, parts: Iterator[str], content_type: str) -> StreamingHttpResponse:
    return _attachment(name, _in_blocks(parts), content_type)


def csv_lines(header: Sequence[str], rows: Rows) -> Iterator[str]:
    line = io.StringIO()
    # All text is quoted, so that a semicolon does not split a cell in countries where it is the list separator.
    writer = csv.writer(line, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(header)
    # Without this byte order mark, Excel reads the file in the computer's own code page.
    yield "\ufeff" + line.getvalue()
    for row in rows:
        line.seek(0)
        line.truncate()
        writer.writerow(_safe_cells(row))
        yield line.getvalue()


def xlsx_file(header: Sequence[str], rows: Rows) -> IO[bytes]:
    """Writes the rows to a temporary file, which is deleted when it is closed."""
    file = tempfile.TemporaryFile()  # noqa: SIM115
    file.writelines(xlsx.xlsx_parts(header, rows))
    file.seek(0)
    return file


def _attachment(name: str, parts: Iterator[bytes], content_type: str) -> StreamingHttpResponse:
    headers = {"Content-Disposition": content_disposition_header(as_attachment=True, filename=name)}
    return StreamingHttpResponse(parts, content_type=content_type, headers=headers)


def _in_blocks(parts: Iterator[str]) -> Iterator[bytes]:
    block, length = [], 0
    for part in parts:
        block.append(part)
        length += len(part)
        if length >= CHARACTERS_AT_A_TIME:
            yield "".join(block).encode()
            block, length = [], 0
    yield "".join(block).encode()


def _safe_cells(row: Sequence[Any]) -> list[Any]:
    """A spreadsheet would run text that starts like a formula, so such text gets an apostrophe in front."""
    cells = list(row)
    for place, cell in enumerate(cells):
        if isinstance(cell, str):
            if cell[:1] in _FIRST_CHARACTERS and cell.lstrip("'").startswith(FORMULA_STARTS):
                cells[place] = f"'{cell}"
        elif isinstance(cell, bool):
            cells[place] = str(cell).lower()
    return cells
