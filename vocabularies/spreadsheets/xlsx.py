"""Writes an XLSX file piece by piece, so that its download starts at once. The libraries write a whole file first."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import chain
from tempfile import TemporaryFile
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

CELL_LIMIT = 32_767
# A further sheet starts at Excel's limit of rows, or well before the 2 GB that a plain ZIP entry can hold.
ROWS_IN_SHEET, BYTES_IN_SHEET = 1_048_576, 1_500_000_000
LONG_VALUES = "Long values"

_NAMESPACE = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
# The styles, by their place in _STYLES. Columns have the text style, so that Excel leaves a telephone number alone.
_GENERAL, _TEXT, _HEADING, _DAY = range(4)
_STYLES = (
    f'<styleSheet xmlns="{_NAMESPACE}"><numFmts><numFmt numFmtId="164" formatCode="yyyy-mm-dd"/></numFmts>'
    '<fonts><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>'
    "<borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs><cellXfs>"
    '<xf numFmtId="0" xfId="0"/><xf numFmtId="49" xfId="0" applyNumberFormat="1"/>'
    '<xf fontId="1" xfId="0" applyFont="1"/><xf numFmtId="164" xfId="0" applyNumberFormat="1"/></cellXfs>'
    '<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)
_FROZEN_HEADINGS = (
    '<sheetViews><sheetView workbookViewId="0">'
    '<pane xSplit="1" ySplit="1" topLeftCell="B2" activePane="bottomRight" state="frozen"/></sheetView></sheetViews>'
)
_SHEET_END = b"</sheetData></worksheet>"
_DAY_ZERO = date(1899, 12, 30)
# XML has no control characters. XLSX writes one as _x0007_, so text that looks like that is escaped too.
_NEEDS_A_CODE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def xlsx_parts(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Iterator[bytes]:
    """Text stays text, and never becomes a formula. A text too long for its cell is moved to an extra sheet."""
    output = _Output()
    names: list[str] = []
    remaining = iter(rows)
    with TemporaryFile() as spare, ZipFile(output, "w", ZIP_DEFLATED, compresslevel=2) as archive:  # type: ignore[call-overload]
        long_values = _LongValues(spare)
        first_rows: list[Sequence[Any]] = []
        while not names or first_rows:
            names.append(f"Sheet{len(names) + 1}")
            with archive.open(f"xl/worksheets/sheet{len(names)}.xml", "w") as sheet:
                yield from _write_sheet(sheet, header, chain(first_rows, remaining), long_values, output)
            following = next(remaining, None)
            first_rows = [] if following is None else [following]
        if long_values.count:
            names.append(LONG_VALUES)
            is_huge = spare.tell() > BYTES_IN_SHEET
            with archive.open(f"xl/worksheets/sheet{len(names)}.xml", "w", force_zip64=is_huge) as sheet:
                sheet.write(f'{_DECLARATION}<worksheet xmlns="{_NAMESPACE}"><sheetData>'.encode())
                spare.seek(0)
                while block := spare.read(1 << 20):
                    sheet.write(block)
                    yield output.take()
                sheet.write(_SHEET_END)
        for path, content in _other_files(names).items():
            archive.writestr(path, _DECLARATION + content)
    yield output.take()


class _Output:
    """Collects the bytes that ZipFile writes, until `take` removes them."""

    def __init__(self) -> None:
        self.waiting = bytearray()

    def write(self, data: bytes) -> int:
        self.waiting += data
        return len(data)

    def flush(self) -> None:
        pass

    def take(self) -> bytes:
        data = bytes(self.waiting)
        self.waiting.clear()
        return data


class _LongValues:
    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.count = 0

    def move(self, row: Sequence[Any], header: Sequence[str]) -> list[Any]:
        """Returns the row with a note in place of each text that is too long."""
        cells = list(row)
        for place, cell in enumerate(row):
            if isinstance(cell, str) and _excel_length(cell) > CELL_LIMIT:
                self.count += 1
                self._file.write(_row_xml(self.count, [row[0], header[place], *_pieces(cell)]).encode())
                cells[place] = f"Too long for one cell: see {LONG_VALUES}, row {self.count}"
        return cells


def _excel_length(text: str) -> int:
    """Excel counts UTF-16 units, so an emoji counts as two characters."""
    return len(text.encode("utf-16-le")) // 2


def _pieces(text: str) -> Iterator[str]:
    """Cuts the text into pieces that each fit a cell."""
    while text:
        units = text[:CELL_LIMIT].encode("utf-16-le")[: 2 * CELL_LIMIT]
        # If the cut falls inside a character, that character is left for the next piece.
        piece = units.decode("utf-16-le", errors="ignore")
        yield piece
        text = text[len(piece) :]


def _write_sheet(
    sheet: IO[bytes],
    header: Sequence[str],
    rows: Iterator[Sequence[Any]],
    long_values: _LongValues,
    output: _Output,
) -> Iterator[bytes]:
    """Stops when the sheet is full, and leaves the other rows unread."""
    columns = f'<cols><col min="1" max="{len(header)}" width="22" customWidth="1" style="{_TEXT}"/></cols>'
    start = f'{_DECLARATION}<worksheet xmlns="{_NAMESPACE}">{_FROZEN_HEADINGS}{columns}<sheetData>'
    size = sheet.write((start + _row_xml(1, header, text_style=_HEADING)).encode())
    for number, row in enumerate(rows, start=2):
        xml = _row_xml(number, row)
        if _excel_length(xml) > CELL_LIMIT:
            xml = _row_xml(number, long_values.move(row, header))
        size += sheet.write(xml.encode())
        if output.waiting:
            yield output.take()
        if number == ROWS_IN_SHEET or size > BYTES_IN_SHEET:
            break
    sheet.write(_SHEET_END)


def _row_xml(number: int, cells: Sequence[Any], text_style: int = _TEXT) -> str:
    """Cells are written without addresses, so empty cells must be written too."""
    text_start = f'<c s="{text_style}" t="inlineStr"><is><t xml:space="preserve">'
    parts = [f'<row r="{number}">']
    for cell in cells:
        if cell is None:
            parts.append(f'<c s="{_TEXT}"/>')
        elif isinstance(cell, bool):
            parts.append(f'<c t="b"><v>{int(cell)}</v></c>')
        elif isinstance(cell, int | float):
            parts.append(f"<c><v>{cell}</v></c>")
        elif isinstance(cell, date):
            parts.append(f'<c s="{_DAY}"><v>{cell.toordinal() - _DAY_ZERO.toordinal()}</v></c>')
        else:
            text = str(cell).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
            parts.append(f"{text_start}{text}</t></is></c>")
    parts.append("</row>")
    return _NEEDS_A_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", "".join(parts))


def _other_files(sheet_names: list[str]) -> dict[str, str]:
    types = f'<Override PartName="/xl/workbook.xml" ContentType="{_MEDIA_TYPE}.sheet.main+xml"/>'
    types += f'<Override PartName="/xl/styles.xml" ContentType="{_MEDIA_TYPE}.styles+xml"/>'
    links = f'<Relationship Id="styles" Type="{_RELATION}/styles" Target="styles.xml"/>'
    sheets = ""
    for number, name in enumerate(sheet_names, start=1):
        path = f"worksheets/sheet{number}.xml"
        types += f'<Override PartName="/xl/{path}" ContentType="{_MEDIA_TYPE}.worksheet+xml"/>'
        links += f'<Relationship Id="rId{number}" Type="{_RELATION}/worksheet" Target="{path}"/>'
        sheets += f'<sheet name="{name}" sheetId="{number}" r:id="rId{number}"/>'
    defaults = (
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    )
    defaults += '<Default Extension="xml" ContentType="application/xml"/>'
    root = f'<Relationship Id="rId1" Type="{_RELATION}/officeDocument" Target="xl/workbook.xml"/>'
    book = f"<bookViews><workbookView/></bookViews><sheets>{sheets}</sheets>"
    return {
        "[Content_Types].xml": f'<Types xmlns="{_PACKAGE}/content-types">{defaults}{types}</Types>',
        "_rels/.rels": f'<Relationships xmlns="{_PACKAGE}/relationships">{root}</Relationships>',
        "xl/workbook.xml": f'<workbook xmlns="{_NAMESPACE}" xmlns:r="{_RELATION}">{book}</workbook>',
        "xl/_rels/workbook.xml.rels": f'<Relationships xmlns="{_PACKAGE}/relationships">{links}</Relationships>',
        "xl/styles.xml": _STYLES,
    }
