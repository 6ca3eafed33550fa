"""Reads the cells of an XLSX workbook as text."""

import io
import re
import zipfile
import zlib

from django.utils.translation import gettext as _
from python_calamine import CalamineError, CalamineWorkbook

from typed_values import Refused
from typed_values.numbers import plain
from vocabularies.spreadsheets.lost_cells import lost_cells

UNPACKED_LIMIT = 40 * 1024 * 1024
CELL_LIMIT = 1_500_000
SHEETS_READ = 5
TEXT_LIMIT = 20_000_000
EMPTY_ROWS = 20_000
_DAMAGE = (
    CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    RuntimeError,
    KeyError,
    SyntaxError,
    ValueError,
)


def read_sheets(content: bytes) -> list[list[list[str]]]:
    try:
        _check_size(content)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return [_read_sheet(workbook, archive, name) for name in workbook.sheet_names[:SHEETS_READ]]
    except Refused:
        raise
    except _DAMAGE:
        raise Refused(_("This workbook is damaged, or is not XLSX. Save it again as XLSX.")) from None


def _read_sheet(workbook: CalamineWorkbook, archive: zipfile.ZipFile, name: str) -> list[list[str]]:
    sheet = workbook.get_sheet_by_name(name)
    rows = [[_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
    for row, column, text in lost_cells(archive, name):
        if not (0 <= row < len(rows) + EMPTY_ROWS and 0 <= column < 1000):
            raise _too_large()
        rows += [[] for _missing in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    _fill_down(rows, sheet.merged_cell_ranges or [])
    return rows


def _fill_down(rows: list[list[str]], merged: list[tuple[tuple[int, int], tuple[int, int]]]) -> None:
    """Copies a merged cell's text from its first row to its other rows. A row that is otherwise empty stays empty."""
    is_used = [any(row) for row in rows]
    filled = 0
    for (top, column), (bottom, _right) in merged:
        if top >= len(rows) or column >= len(rows[top]):
            continue
        below = range(top + 1, min(bottom + 1, len(rows)))
        filled += len(below) * (1 + len(rows[top][column]))
        if filled > TEXT_LIMIT:
            raise _too_large()
        for row in below:
            if is_used[row]:
                rows[row] += [""] * (column + 1 - len(rows[row]))
                rows[row][column] = rows[top][column]


def _too_large() -> Refused:
    return Refused(_("This workbook is too large. Copy the table alone into a new one."))


def _check_size(content: bytes) -> None:
    """Refuses a workbook that needs too much memory: for each sheet's whole extent, and each use of a shared text."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise zipfile.BadZipFile
        if sum(entry.file_size for entry in archive.infolist()) > UNPACKED_LIMIT:
            raise _too_large()
        cells = 0
        text_lengths = [0]
        used_texts = [0]
        for part in map(archive.read, archive.namelist()):
            rows = columns = 0
            # Matches the start tag of a cell that is not empty, such as <c r="B12" t="s">.
            for cell in re.finditer(
                rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)([0-9]+)["'][^<>]*(?<!/)>""", part
            ):
                column = 0
                for letter in cell[1].upper()[:4]:
                    column = column * 26 + letter - 64  # A is 1.
                rows = max(rows, int(cell[2][:9]))
                columns = max(columns, column)
            cells += rows * columns
            # <sst> is the table of shared texts, and each <si> is one text.
            if re.search(rb"<(\w+:)?sst\b", part[:2000]):
                shared_texts = re.split(rb"<(?:\w+:)?si\b", part)[1:]
                if shared_texts:
                    text_lengths = [len(text) for text in shared_texts]
            # Matches a cell's reference to a shared text, such as t="s"><v>7<.
            references = re.findall(rb"""t=["']s["'][^<>]*><(?:\w+:)?v>([0-9]{1,9})<""", part)
            used_texts += [int(index) for index in references]
        total_length = sum(text_lengths[index] for index in used_texts if index < len(text_lengths))
        if cells > CELL_LIMIT or total_length > TEXT_LIMIT:
            raise _too_large()


def _text(cell: object) -> str:
    # A telephone number that Excel took for a number comes back as its digits.
    return plain(cell) if isinstance(cell, float) else str(cell)
