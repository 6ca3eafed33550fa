import csv
import io
import json
import zipfile

import pytest
from python_calamine import CalamineWorkbook

from incidents.table import FIELDS
from tests.attachments.support import stored
from tests.incidents.test_table_1 import NEEDS, TABLE
from tests.support import Api, file_initial, file_next, signed_in
from tests.typed_values.test_polygons import circle


def download(people, extension):
    response = signed_in(people.reviewer).get(f"/inbox/export.{extension}")
    assert response["Content-Disposition"].endswith(f'.{extension}"')
    return response.getvalue()


def sheets(content):
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return [workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names]


def exported(people, extension):
    content = download(people, extension)
    if extension == "geojson":
        return [feature["properties"] for feature in json.loads(content)["features"]]
    header, *rows = (
        sheets(content)[0] if extension == "xlsx" else csv.reader(io.StringIO(content.decode("utf-8-sig")))
    )
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.mark.parametrize("extension", ["csv", "xlsx", "geojson"])
def test_every_field_is_exported_even_for_a_cancelled_incident(people, extension):
    filled = {name: row[1] for name, row in TABLE.items() if row[0][1] in "RO"} | NEEDS[
        "alternative_provider"
    ]
    update = file_next(people.officer, file_initial(people.officer), **filled | {"area": "Τρίπολη; Пловдив"})
    (row,) = exported(people, extension)
    assert [name for name in FIELDS if row.get(name) in (None, "")] == []
    assert (row["area"], row["description"], float(row["latitude"])) == (
        "Τρίπολη; Пловдив",
        "Two lines\nof text",
        37.6,
    )
    file_next(people.officer, update, "cancel")
    (row,) = exported(people, extension)
    assert (row["status"], row["description"], row["hazard"]) == ("cancelled", "False alarm.", "rockfall")


def test_counts_have_columns_and_unknown_stays_empty(people):
    file_initial(people.officer, human_losses={"status": "counted", "injured": 2, "missing": 0})
    (row,) = exported(people, "csv")
    assert [row[f"human_losses_{name}"] for name in ("injured", "missing", "dead")] == ["2", "0", ""]


def test_text_that_looks_like_a_formula_stays_text(people):
    texts = {"area": "=1+1", "reporter": "@SUM(A1)", "description": "- first\n- second", "hazard": "+cmd"}
    file_initial(people.officer, longitude=-8.5, **texts)
    assert download(people, "csv").startswith(b"\xef\xbb\xbf")
    (row,) = exported(people, "csv")
    assert {name: row[name] for name in texts} == {name: f"'{text}" for name, text in texts.items()}
    assert (row["longitude"], row["phone"]) == ("-8.5", "'+302101234567")
    (row,) = exported(people, "xlsx")
    assert {name: row[name] for name in texts} == texts
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(download(people, "xlsx"))).read(
        "xl/worksheets/sheet1.xml"
    )


def test_a_polygon_too_long_for_a_cell_is_kept_whole(people):
    report = file_initial(people.officer, polygon=circle(3000))
    _incidents, ((incident_id, name, *parts),) = sheets(download(people, "xlsx"))
    assert (incident_id, name, json.loads("".join(parts))) == (report.incident_id, "polygon", report.polygon)
    (feature,) = json.loads(download(people, "geojson"))["features"]
    assert feature["geometry"] == {"type": "Point", "coordinates": [22.363, 37.518]}
    assert feature["properties"]["polygon"] == report.polygon


@pytest.mark.django_db(transaction=True)
def test_a_long_export_tells_only_its_own_person_how_far_it_has_got(people, monkeypatch):
    monkeypatch.setattr("coordination.views.exporting.PROGRESS_SECONDS", 0)
    monkeypatch.setattr("exchange.formats.exports.ROWS_AT_A_TIME", 1)
    monkeypatch.setattr("vocabularies.spreadsheets.writing.CHARACTERS_AT_A_TIME", 1)

    def progress(person):
        return tuple(signed_in(person).get("/inbox/export/progress/").json().values())

    for _ in range(3):
        file_initial(people.officer)
    seen = []
    for _part in signed_in(people.reviewer).get("/inbox/export.csv").streaming_content:
        seen.append(progress(people.reviewer))
        assert progress(people.watcher) == (0, 0)
    assert seen == [(0, 0), (0, 3), (1, 3), (2, 3), (0, 0)]


def test_an_export_has_the_values_that_the_api_gives(people):
    first = file_initial(
        people.officer, polygon="37,22 37,23 38,23", attachments=[stored(people.officer, "a.txt")]
    )
    (row,) = exported(people, "geojson")
    report = Api(people.reviewer).get(f"incidents/{first.incident_id}/reports/1/").json()
    assert {name: row[name] for name in report} == report
