"""Reads the cells of an XLSX workbook as text."""

import io
import re
import zipfile
import zlib

from django.utils.translation import gettext as _
from python_calamine import CalamineError, CalamineWorkbook

from typed_values import Refused
from typed_values.numbers import plain

UNPACKED_LIMIT = 40 * 1024 * 1024
CELL_LIMIT = 1_500_000
SHEETS_READ = 5
TEXT_LIMIT = 20_000_000


def read_sheets(content: bytes) -> list[list[list[str]]]:
    try:
        _check_size(content)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = (workbook.get_sheet_by_name(name) for name in workbook.sheet_names[:SHEETS_READ])
        return [
            [[_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
            for sheet in sheets
        ]
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError):
        raise Refused(_("This workbook is damaged, or is not XLSX. Save it again as XLSX.")) from None


def _check_size(content: bytes) -> None:
    """The reader takes memory for a sheet's whole extent, and for a shared text each time it is used."""
    too_large = Refused(_("This workbook is too large. Copy the table alone into a new one."))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise zipfile.BadZipFile
        if sum(entry.file_size for entry in archive.infolist()) > UNPACKED_LIMIT:
            raise too_large
        cells, lengths, used = 0, [0], [0]
        for part in map(archive.read, archive.namelist()):
            rows = columns = 0
            for cell in re.finditer(
                rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)([0-9]+)["'][^<>]*(?<!/)>""", part
            ):
                column = sum(
                    (letter - 64) * 26**place for place, letter in enumerate(cell[1].upper()[:4][::-1])
                )
                rows, columns = max(rows, int(cell[2][:9])), max(columns, column)
            cells += rows * columns
            if re.search(rb"<(\w+:)?sst\b", part[:2000]):
                lengths = [len(item) for item in re.split(rb"<(?:\w+:)?si\b", part)[1:]] or lengths
            used += [
                int(index) for index in re.findall(rb"""t=["']s["'][^<>]*><(?:\w+:)?v>([0-9]{1,9})<""", part)
            ]
        if cells > CELL_LIMIT or sum(lengths[index] for index in used if index < len(lengths)) > TEXT_LIMIT:
            raise too_large


def _text(cell: object) -> str:
    # A telephone number that Excel took for a number comes back as its digits.
    return plain(cell) if isinstance(cell, float) else str(cell)
