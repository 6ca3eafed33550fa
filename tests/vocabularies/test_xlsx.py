import io
import zipfile
from datetime import date

import pytest
from python_calamine import CalamineWorkbook

from vocabularies.spreadsheets import xlsx


def sheets_of(header, rows):
    book = CalamineWorkbook.from_filelike(io.BytesIO(b"".join(xlsx.xlsx_parts(header, rows))))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_every_kind_of_cell_comes_back_as_it_was():
    row = [
        "=1+1",
        " a <b> & c\n",
        "bell\x07\r",
        "_x0041_",
        "Τρίπολη 🔥",
        None,
        0,
        -1.5,
        10**12,
        True,
        date(2022, 5, 10),
    ]
    header = [f"column {number}" for number in range(len(row))]
    assert sheets_of(header, [row]) == {"Sheet1": [header, ["" if cell is None else cell for cell in row]]}
    assert sheets_of(header, []) == {"Sheet1": [header]}


def test_rows_beyond_a_sheets_limit_go_on_in_further_sheets(monkeypatch):
    monkeypatch.setattr(xlsx, "ROWS_IN_SHEET", 3)
    rows = [[1], [2], [3], [4], [5]]
    assert sheets_of(["n"], rows[:4]) == {"Sheet1": [["n"], [1], [2]], "Sheet2": [["n"], [3], [4]]}
    assert sheets_of(["n"], rows)["Sheet3"] == [["n"], [5]]


@pytest.mark.parametrize(
    "text", ["🔥" * 20_000, "a" + "🔥" * 40_000, "ä" * 32_768], ids=["emoji", "odd", "plain"]
)
def test_no_cell_is_longer_than_excel_counts(text):
    sheets = sheets_of(["id", "text"], [["A", text]])
    assert sheets["Sheet1"][1] == ["A", "Too long for one cell: see Long values, row 1"]
    [(key, column, *pieces)] = sheets["Long values"]
    assert (key, column, "".join(pieces)) == ("A", "text", text)
    assert max(len(piece.encode("utf-16-le")) // 2 for piece in pieces) <= 32_767


def starts_as_zip64(content, name):
    """Only the header in front of an entry says this. ZipFile reads the directory at the end of the file."""
    start = zipfile.ZipFile(io.BytesIO(content)).getinfo(name).header_offset
    extra_field = content[start + zipfile.sizeFileHeader + len(name) :]
    return extra_field.startswith(b"\x01\x00\x10\x00")


@pytest.mark.parametrize(("length", "is_zip64"), [(40_000, False), (60_000, True)])
def test_long_values_may_exceed_a_plain_zip_entry(monkeypatch, length, is_zip64):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 55_000)
    monkeypatch.setattr(xlsx, "BYTES_IN_SHEET", 50_000)
    header, rows = ["id", "text"], [["A", "a" * length]]
    content = b"".join(xlsx.xlsx_parts(header, rows))
    assert starts_as_zip64(content, "xl/worksheets/sheet2.xml") == is_zip64
    [(_key, _column, *pieces)] = sheets_of(header, rows)["Long values"]
    assert "".join(pieces) == "a" * length


def test_the_file_starts_before_the_rows_have_been_read():
    rows = iter([[f"row {number}"] for number in range(5000)])
    assert next(xlsx.xlsx_parts(["text"], rows)).startswith(b"PK")
    assert len(list(rows)) > 4000
