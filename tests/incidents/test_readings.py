"""The form says how each value was read."""

import json
import subprocess
import sys
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from tests.support import DATA, ROOT, Api, as_inputs, example, open_form

LINE = (DATA / "areas" / "line.geojson").read_bytes()


def notes(people, name, inputs):
    page = open_form(people.officer).submit(inputs, action="more_animals")
    return " ".join(page.html.get_element_by_id(f"{name}-notes").text_content().split())


@pytest.mark.parametrize(
    ("name", "typed", "reading"),
    [
        ("occurred_at", "10 mai 2022 à 14 h 30", "Tuesday 10 May 2022, 14:30, Athens ("),
        ("occurred_at", "2022-05-10 11:30Z", "Tuesday 10 May 2022, 14:30, Athens ("),
        ("latitude", "geo:37.518,22.363", "37.518 N 22.363 E, 2 km from Tripoli"),
        ("latitude", "-40, -20", "40 S 20 W, far from any town"),
        ("affected_countries", "France et Belgique", "France, Belgium"),
        ("users_affected", "ca. 2.000", "2 000"),
        ("users_affected", "άγνωστο", "Not stated"),
        ("radius", "2 miles", "3218.69 m"),
        ("phone", "210 765 4321", "+30 21 0765 4321"),
        ("country", "Oesterreich", "Austria"),
    ],
)
def test_a_reading(people, name, typed, reading):
    assert notes(people, name, {name: typed}).startswith(reading)


def test_a_time_says_how_long_ago_it_was(people):
    typed = (timezone.now() - timedelta(hours=3, minutes=5)).isoformat()
    assert notes(people, "aware_at", {"aware_at": typed}).endswith("Athens (3 hours ago)")


def test_counts_of_people_are_read_back(people):
    inputs = {"human_losses": "counted", "human_losses-evacuated": "1,2k", "human_losses-missing": "unknown"}
    assert notes(people, "human_losses", inputs) == "Evacuated: 1 200"


def test_a_faulty_or_prefilled_value_has_no_reading(people):
    page = open_form(people.officer).submit({"latitude": "37.5", "longitude": "east"}, action="more_animals")
    assert list(page.errors) == ["longitude"]
    assert not page.html.find_class("read-as")


def test_an_uploaded_line_is_remarked_on(people):
    upload = SimpleUploadedFile("line.geojson", LINE)
    check = open_form(people.officer).submit(as_inputs(example("initial")), polygon_file=upload)
    assert "corridor 200 m wide" in check.text


def test_a_pasted_line_is_remarked_on(people):
    body = example("initial", polygon=LINE.decode())
    assert "corridor 200 m wide" in open_form(people.officer).submit(as_inputs(body)).text
    assert "corridor 200 m wide" in json.loads(Api(people.officer).file(body)["CWA-Remarks"])["polygon"][0]


@pytest.mark.parametrize("path", sorted((DATA / "areas").iterdir()), ids=lambda path: path.name)
def test_prefill_takes_a_gis_file(people, path):
    upload = SimpleUploadedFile(path.name, path.read_bytes())
    answer = Api(people.officer).client.post("/api/v1/prefill/", {"file": upload})
    assert answer.json()["polygon"]["type"] in ("Polygon", "MultiPolygon")


def test_starting_and_ordinary_values_load_no_heavy_library(tmp_path):
    program = """
import os, sys
os.environ |= {"DJANGO_SETTINGS_MODULE": "cwa_reports.settings", "CWA_DATA_DIR": sys.argv[1]}
import cwa_reports.wsgi, cwa_reports.urls
from zoneinfo import ZoneInfo
from incidents.parsing import position_in
from typed_values import countries, numbers, polygons, times
times.parse_time("2022-05-10 15:05", ZoneInfo("UTC"), "GR"), numbers.parse_radius("30 km", "GR")
countries.parse_countries("GR, BG", "GR"), position_in("37.5", "GR"), polygons.parse_polygon("1,1 1,2 2,2")
print(*sorted({"babel", "pyproj", "mgrs", "shapefile", "openlocationcode"} & set(sys.modules)))
"""
    run = subprocess.run([sys.executable, "-c", program, tmp_path], capture_output=True, text=True, cwd=ROOT)
    assert (run.stderr, run.stdout.strip()) == ("", "")
