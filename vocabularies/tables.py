"""Reads a table as people save it from a spreadsheet."""

import csv
import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.text import decode_unicode, is_blank, quoted, squash

FILE_LIMIT = 5 * 1024 * 1024
TITLE_ROWS = 20

Value = TypeVar("Value")


class BadTable(Exception):
    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


@dataclass
class Row:
    number: int
    cells: dict[str, str]
    problems: list[str]

    def read(self, column: str, parse: Callable[[str], Value], *, required: bool = False) -> Value | None:
        """The cell's value. None if it is empty or faulty; a fault is noted."""
        if is_blank(self.cells.get(column)):
            if required:
                self.refuse(column, _("This must be filled in."))
            return None
        try:
            return parse(self.cells[column])
        except Refused as refusal:
            self.refuse(column, str(refusal))
            return None

    def refuse(self, column: str, reason: str) -> None:
        place = _("Row %(row)s, column %(column)s") % {"row": self.number, "column": column}
        self.problems.append(f"{place}: {reason}")


def read_table(
    content: bytes, *, required: Sequence[str], optional: Sequence[str] = (), encoding: str | None = None
) -> list[Row]:
    text = _decode(content, encoding)
    names = {squash(name): name for name in (*required, *optional)}
    attempts = [_lines(text, delimiter) for delimiter in ",;\t|"]
    candidates = [(lines, index) for lines in attempts for index in range(min(len(lines), TITLE_ROWS))]
    if not candidates:
        raise BadTable(_("The file is empty."))
    lines, header_index = max(candidates, key=lambda at: sum(squash(cell) in names for cell in at[0][at[1]]))
    columns = [names.get(squash(cell), cell.strip()) for cell in lines[header_index]]
    _check_header(columns, required, optional)
    rows = [
        _row(number, columns, cells)
        for number, cells in enumerate(lines, start=1)
        if number > header_index + 1 and not all(map(is_blank, cells))
    ]
    if not rows:
        raise BadTable(_("The file has a header but no rows."))
    return rows


def raise_problems(rows: list[Row]) -> None:
    if problems := [problem for row in rows for problem in row.problems]:
        raise BadTable(*problems)


def _decode(content: bytes, encoding: str | None) -> str:
    if len(content) > FILE_LIMIT:
        raise BadTable(_("The file is over 5 MB."))
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise BadTable(_("This is a workbook. Save the sheet as CSV UTF-8."))
    try:
        text = content.decode(encoding) if encoding else decode_unicode(content)
    except LookupError:
        raise BadTable(_("%(name)s is not an encoding.") % {"name": quoted(encoding)}) from None
    except UnicodeDecodeError as error:
        message = _(
            "Row %(row)s is not %(encoding)s text. Save the file as CSV UTF-8, or name its encoding: "
            "cp1252 (Western), cp1250 (Central European), cp1253 (Greek) or cp1251 (Cyrillic)."
        )
        row = content[: error.start].count(b"\n") + 1
        raise BadTable(message % {"row": row, "encoding": encoding or "UTF-8"}) from None
    return re.sub("[\0\x1a\ufeff]", "", text)


def _lines(text: str, delimiter: str) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        return list(reader)
    except csv.Error:
        message = _("Row %(row)s cannot be read. Look for a quotation mark that is never closed.")
        raise BadTable(message % {"row": reader.line_num}) from None


def _check_header(columns: list[str], required: Sequence[str], optional: Sequence[str]) -> None:
    if missing := [name for name in required if name not in columns]:
        raise BadTable(_("The header lacks these columns: %(names)s.") % {"names": ", ".join(missing)})
    # A misspelt optional column would otherwise be dropped without a word.
    if unknown := [name for name in columns if name and name not in (*required, *optional)]:
        message = _("The column %(name)s is not known. The columns are: %(names)s.")
        raise BadTable(message % {"name": quoted(unknown[0]), "names": ", ".join((*required, *optional))})
    if repeated := [name for name in columns if name and columns.count(name) > 1]:
        raise BadTable(_("The header has the column %(name)s twice.") % {"name": repeated[0]})


def _row(number: int, columns: list[str], cells: list[str]) -> Row:
    row = Row(number, dict.fromkeys(columns, "") | dict(zip(columns, cells, strict=False)), [])
    if not all(map(is_blank, cells[len(columns) :])):
        row.refuse(str(len(columns) + 1), _("There is no header for this cell. Put quotes around lists."))
    return row
