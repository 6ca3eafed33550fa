"""Reads a table as people save it from a spreadsheet."""

import csv
import io
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TypeVar

from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.everyday import spellings
from typed_values.text import FILE_LIMIT, decode_unicode, is_binary, is_blank, quoted, squash
from vocabularies.languages import labelled
from vocabularies.spreadsheets import encodings
from vocabularies.spreadsheets.lost_cells import ERROR_TEXT, FormulaWithoutValue
from vocabularies.spreadsheets.workbooks import read_sheets

TITLE_ROWS = 20
ROW_LIMIT = 20_000
COLUMN_LIMIT = 100

Value = TypeVar("Value")


class BadTable(Exception):
    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


class UnclearEncoding(BadTable):
    def __init__(self, samples: dict[str, str]) -> None:
        choices = "; ".join(
            f"{page} ({encodings.CODE_PAGES[page]}) → {text}" for page, text in samples.items()
        )
        message = _(
            "The file's encoding cannot be told for sure: %(choices)s. "
            "Name one with --encoding, or save the file as CSV UTF-8."
        )
        super().__init__(message % {"choices": choices})
        self.samples = samples


@dataclass
class Row:
    number: int
    cells: dict[str, str]
    problems: list[str]
    # Columns whose cell has been refused already.
    lost: set[str] = field(default_factory=set)

    def read(self, column: str, parse: Callable[[str], Value], *, required: bool = False) -> Value | None:
        """Returns the cell's value, or None if it is empty or faulty. A fault is added to `problems`."""
        if is_blank(self.cells.get(column)):
            if required and column not in self.lost:
                self.refuse(column, _("This must be filled in."))
            return None
        try:
            if "\ufffd" in self.cells[column]:
                raise Refused(_("A letter here was already lost when the file was saved. Type it again."))
            return parse(self.cells[column])
        except Refused as refusal:
            self.refuse(column, str(refusal))
            return None

    def refuse(self, column: str, reason: str) -> None:
        place = _("Row %(row)s, column %(column)s") % {"row": self.number, "column": column}
        self.problems.append(labelled(place, reason))


def read_table(
    content: bytes,
    *,
    required: Sequence[str],
    optional: Sequence[str] = (),
    encoding: str | None = None,
    headings: Mapping[str, str] | None = None,
) -> list[Row]:
    """`headings` gives the other names of a column, with commas between them."""
    names: dict[str, str] = {}
    for name in (*required, *optional):
        names |= dict.fromkeys(spellings((headings or {}).get(name, "")), name)
    names |= {squash(name): name for name in (*required, *optional)}
    lines, header_index = _find_header(_grids(content, encoding, names), names, required)
    columns = [names.get(squash(cell), cell.strip()) for cell in lines[header_index]]
    _check_header(columns, required, optional)
    rows = []
    for number, cells in enumerate(lines, start=1):
        if number > header_index + 1 and not all(map(is_blank, cells)):
            rows.append(_row(number, columns, cells))
    if len(rows) > ROW_LIMIT:
        raise BadTable(_("The file has over %(limit)s rows. Divide it.") % {"limit": f"{ROW_LIMIT:,}"})
    if not rows:
        raise BadTable(_("The file has a header but no rows."))
    return rows


def refuse_repeats(rows: list[Row], keys: Sequence[object], column: str) -> None:
    first_row: dict[object, int] = {}
    for row, key in zip(rows, keys, strict=True):
        if key and first_row.setdefault(key, row.number) != row.number:
            row.refuse(column, _("This is already in row %(row)s.") % {"row": first_row[key]})


def raise_problems(rows: list[Row]) -> None:
    problems = []
    for row in rows:
        problems += row.problems
    if problems:
        raise BadTable(*problems)


def _find_header(
    grids: list[list[list[str]]], names: Mapping[str, str], required: Sequence[str]
) -> tuple[list[list[str]], int]:
    """Returns the sheet and the index of its header, which is the first line with the most known headings."""
    header = None
    most_headings = -1
    sheets_with_table = 0
    for lines in grids:
        has_table = False
        for index, line in enumerate(lines[:TITLE_ROWS]):
            headings = [names[key] for key in map(squash, line) if key in names]
            if len(headings) > most_headings:
                header = (lines, index)
                most_headings = len(headings)
            if set(required) <= set(headings):
                has_table = True
        if has_table:
            sheets_with_table += 1
    if header is None:
        raise BadTable(_("The file is empty."))
    if sheets_with_table > 1:
        raise BadTable(_("More than one sheet has this table. Put the rows on one sheet."))
    return header


def _grids(content: bytes, encoding: str | None, names: Collection[str]) -> list[list[list[str]]]:
    """Returns the cells of each sheet. A text file is one sheet, split at the delimiter that finds most headings."""
    if len(content) > FILE_LIMIT:
        raise BadTable(_("The file is over 5 MB."))
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise BadTable(_("This is an old or password-protected workbook. Save it as plain XLSX."))
    try:
        if content.startswith(b"PK\x03\x04"):
            return read_sheets(content)
    except Refused as refusal:
        raise BadTable(str(refusal)) from None
    if _is_binary_file(content):
        raise BadTable(_("This file is not a table. Save the list as CSV or XLSX."))
    text = re.sub("[\0\x1a\ufeff]", "", _decode(content, encoding))

    def header_cells(delimiter: str) -> int:
        count = 0
        for line in text[:20_000].splitlines()[:TITLE_ROWS]:
            count += sum(squash(cell) in names for cell in line.split(delimiter))
        return count

    return [_lines(text, max(",;\t|", key=header_cells))]


def _is_binary_file(content: bytes) -> bool:
    try:
        text = decode_unicode(content)
    except UnicodeDecodeError:
        text = content[:4000].decode("latin-1")
    return is_binary(text.replace("\0", ""))


def _decode(content: bytes, encoding: str | None) -> str:
    try:
        return content.decode(encoding) if encoding else decode_unicode(content)
    except LookupError:
        raise BadTable(_("%(name)s is not an encoding.") % {"name": quoted(encoding)}) from None
    except UnicodeDecodeError as error:
        # Some valid UTF-8 letters beside the fault mean a damaged UTF-8 file, not a code page.
        utf8_bytes = 2 * len(re.findall(rb"[\xc2-\xdf][\x80-\xbf]", content))
        non_ascii_bytes = len(re.findall(rb"[\x80-\xff]", content))
        is_mostly_utf8 = utf8_bytes > non_ascii_bytes * 0.8
        found: dict[str, str] = {}
        if not encoding and not is_mostly_utf8 and b"\0" not in content:
            found = encodings.readings(content)
        if not found:
            message = _("Row %(row)s cannot be read as %(encoding)s. Save the file as CSV UTF-8 or as XLSX.")
            row = content[: error.start].count(b"\n") + 1
            raise BadTable(message % {"row": row, "encoding": encoding or error.encoding.upper()}) from None
    if not encodings.is_certain(found):
        raise UnclearEncoding(encodings.samples(found))
    return next(iter(found.values()))


def _lines(text: str, delimiter: str) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    lines = []
    try:
        for cells in islice(reader, ROW_LIMIT * 10):
            while cells and not cells[-1].strip():
                cells.pop()
            # A cell that contains whole rows means that a quotation mark was never closed.
            if any(cell.partition("\n")[2].count(delimiter) > 1 for cell in cells):
                raise csv.Error
            lines.append(cells[:COLUMN_LIMIT])
    except csv.Error:
        message = _("Row %(row)s cannot be read. Look for a quotation mark that is never closed.")
        raise BadTable(message % {"row": len(lines) + 1}) from None
    if any("".join(cells).strip() for cells in reader):
        raise BadTable(_("The file has over %(limit)s rows. Divide it.") % {"limit": f"{ROW_LIMIT:,}"})
    return lines


def _check_header(columns: list[str], required: Sequence[str], optional: Sequence[str]) -> None:
    if missing := [name for name in required if name not in columns]:
        raise BadTable(_("The header lacks these columns: %(names)s.") % {"names": ", ".join(missing)})
    # A misspelt optional column would otherwise be ignored silently.
    if unknown := [name for name in columns if name and name not in (*required, *optional)]:
        message = _("The column %(name)s is not known. The columns are: %(names)s.")
        raise BadTable(message % {"name": quoted(unknown[0]), "names": ", ".join((*required, *optional))})
    if repeated := [name for name in columns if name and columns.count(name) > 1]:
        raise BadTable(_("The header has the column %(name)s twice.") % {"name": repeated[0]})


def _row(number: int, columns: list[str], cells: list[str]) -> Row:
    faults = {}
    for place, cell in enumerate(cells):
        fault = _why_lost(cell)
        if fault:
            faults[place] = fault
    cells = ["" if place in faults else cell for place, cell in enumerate(cells)]
    # Remove the apostrophe that keeps a spreadsheet from running the text as a formula.
    cells = [re.sub(r"^'(?='*[-=+@])", "", cell) for cell in cells]
    row = Row(number, dict.fromkeys(columns, "") | dict(zip(columns, cells, strict=False)), [])
    for place, fault in faults.items():
        column = columns[place] if place < len(columns) and columns[place] else str(place + 1)
        row.refuse(column, fault)
        row.lost.add(column)
    for place, cell in enumerate(cells):
        if not is_blank(cell) and not (place < len(columns) and columns[place]):
            row.refuse(str(place + 1), _("There is no header for this cell. Put quotes around lists."))
    return row


def _why_lost(cell: str) -> str | None:
    if isinstance(cell, FormulaWithoutValue):
        return _("This formula has no value yet. Open the file in a spreadsheet program, and save it again.")
    if ERROR_TEXT.fullmatch(cell.strip()):
        return _("This cell holds the error %(error)s. Correct it, or empty it.") % {"error": quoted(cell)}
    return None
