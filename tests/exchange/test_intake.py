import io

import pypdf
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from incidents.models import Draft, Report
from incidents.table import ACTIONS, DESCRIPTION, IMPACT, RESOURCES
from tests.incidents.test_table_1 import NEEDS, TABLE
from tests.support import INCIDENT, Api, Page, file_initial, outside

ALERT = """<?xml version="1.0" encoding="{encoding}"?><alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
<info><area><areaDesc>Orléans</areaDesc>{area}</area><event>Panne</event>{more}</info>
<sent>2026-01-02T03:04:05-00:00</sent></alert>"""
CODE = "<eventCode><valueName>{}</valueName><value>OET-147</value></eventCode>"
# Hazard, the start of the area, time, position, and whether there is a polygon.
REAL_ALERTS = {
    "ch-alertswiss-landslide.xml": (
        "Falling rocks, landslide",
        "Sonvico",
        "2025-05-20T10:41:00Z",
        (46.05, 9.02),
        True,
    ),
    "de-dwd-update.xml": (
        "STARKES GEWITTER",
        "polygonal event area; Gemeinde",
        "2022-08-26T20:03:00Z",
        None,
        False,
    ),
    "fr-meteofrance-multi-area.xml": (
        "Moderate thunderstorm warning",
        "Alpes de Haute Provence; Hautes",
        "2022-08-10T14:11:00Z",
        None,
        False,
    ),
    "gdacs-earthquake.xml": ("earthquake", "Polygon", "2025-03-01T22:52:24Z", (-22.11, -179.39), True),
    "il-ims-flood-hebrew.xml": ("flood", "South Judea Desert", "2025-03-06T20:00:00Z", None, False),
    "rs-hidmet-update-3lang.xml": (
        "Thunderstorm yellow",
        "Sumadija",
        "2025-08-17T22:00:00Z",
        (44.1, 20.7),
        True,
    ),
    "us-ntwc-tsunami-circle.xml": (
        "Tsunami Information",
        "65 miles SE",
        "2022-08-01T00:40:48Z",
        (53.401, -165.164),
        False,
    ),
    "us-usgs-quake-cap11.xml": (
        "earthquake",
        "185 miles",
        "2010-08-31T05:09:25Z",
        (-16.053, -173.274),
        False,
    ),
    "us-usgs-quake-latin1.xml": (
        "earthquake",
        "47 miles (76 km) SSW of Usulután",
        "2012-10-14T22:40:56Z",
        (12.747, -88.783),
        False,
    ),
}


def prefill(person, content, **headers):
    return Api(person).client.post(
        "/api/v1/prefill/", {"file": SimpleUploadedFile("upload", content)}, headers=headers
    )


def upload(person, content):
    return Page.open(person, "/incidents/from-file/").submit(file=SimpleUploadedFile("upload", content))


def alert(area="", more="", encoding="utf-8"):
    return ALERT.format(area=area, more=more, encoding=encoding).encode(encoding)


def test_every_real_alert_prefills_or_says_why_not(people):
    for path in outside("cap/*.xml"):
        fields = prefill(people.officer, path.read_bytes()).json()
        if path.name == "us-ipaws-cancel-no-info.xml":
            assert "(Cancel) has no info block" in fields["file"][0]
            continue
        hazard, area, time, position, has_polygon = REAL_ALERTS[path.name]
        assert (fields["hazard"], fields["area"][: len(area)], fields["occurred_at"]) == (hazard, area, time)
        assert ("polygon" in fields, "latitude" in fields) == (has_polygon, bool(position)), path.name
        if position:
            assert (fields["latitude"], fields["longitude"]) == pytest.approx(position, abs=0.25), path.name
        draft = upload(people.officer, path.read_bytes())
        assert (draft.errors, draft.value("description").replace("\r", "")) == ({}, fields["description"])
    assert not Report.objects.exists()


@pytest.mark.parametrize(
    ("name", "language", "text"),
    [("fr-*", "fr-CH, en;q=0.5", "Des phenomenes"), ("il-*", "he", "שטפונות"), ("rs-*", "de", "Local")],
)
def test_the_text_comes_in_the_persons_language(people, name, language, text):
    content = outside(f"cap/{name}")[0].read_bytes()
    assert text in prefill(people.officer, content, accept_language=language).json()["description"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "iso-8859-1", "windows-1252"])
def test_any_declared_encoding_and_a_radius_in_kilometres(people, encoding):
    assert prefill(people.officer, alert("<circle>47.9,1.9 1.500</circle>", encoding=encoding)).json() == {
        "occurred_at": "2026-01-02T03:04:05Z",
        **{"area": "Orléans", "latitude": 47.9, "longitude": 1.9, "radius": 1500, "hazard": "Panne"},
    }
    assert not Draft.objects.exists()


@pytest.mark.parametrize(("version", "hazard"), [("OET:v1.0", "power outage"), ("OET:v1.2", "Panne")])
def test_a_code_is_never_read_without_its_list(people, version, hazard):
    assert prefill(people.officer, alert(more=CODE.format(version))).json()["hazard"] == hazard


def test_the_draft_says_what_it_took_and_what_it_left(people):
    page = upload(people.officer, alert("<polygon>0,0 2,2 2,0 0,2 0,0</polygon>"))
    assert "Taken from the file: Time of occurrence, Area, Hazard." in page.text
    assert "Polygon was left out: The outline crosses itself" in page.text
    assert page.value("occurred_at") == "2026-01-02 05:04:05"


@pytest.mark.parametrize("part", ["", "pdf/"])
def test_a_report_fed_back_gives_its_fields_and_becomes_the_linked_incident(people, part):
    filled = {name: row[1] for name, row in TABLE.items() if row[0][0] in "RO"} | NEEDS[
        "alternative_provider"
    ]
    file_initial(people.officer, **filled)
    api, path = Api(people.officer), f"incidents/{INCIDENT}/reports/1/"
    original, content = api.get(path).json(), api.get(path + part).content
    taken = [field.name for section in (DESCRIPTION, IMPACT, ACTIONS, RESOURCES) for field in section.fields]
    expected = {name: original[name] for name in (*taken, "classification", "users_affected", "restored_at")}
    expected["linked_incident_id"] = f"{INCIDENT}-R"
    fields = prefill(people.rail, content).json()
    assert {name: fields[name] for name in expected} == expected
    upload(people.rail, content).submit().submit()
    ours = Api(people.rail).get("incidents/RAIL-20220510-01/reports/1/").json()
    assert {name: ours[name] for name in expected} == expected
    assert (ours["business_name"], ours["email"], ours["recipients"]) == (
        "Example Rail Network",
        "rail@rail.example",
        ["CIVP"],
    )


def test_our_own_cap_comes_back_linked_and_as_classified(people):
    file_initial(people.officer, classification="restricted")
    fields = prefill(
        people.rail, Api(people.officer).get(f"incidents/{INCIDENT}/reports/1/cap/").content
    ).json()
    assert [fields[name] for name in ("linked_incident_id", "classification", "radius")] == [
        f"{INCIDENT}-R",
        "restricted",
        30000,
    ]


def blank_pdf():
    writer, content = pypdf.PdfWriter(), io.BytesIO()
    writer.add_blank_page(100, 100)
    writer.write(content)
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" ", "empty"),
        (b"\x89PNG", "not a CAP alert"),
        (b"<feed/>", "not a CAP 1.1 or 1.2"),
        (b"<kml/>", "no polygon or line"),
        (alert()[:-9], "broken at line 3"),
        (alert().replace("é".encode(), b"\xe9"), "encoding"),
        (b'<!DOCTYPE a [<!ENTITY e "x">]><alert><info><event>&e;</event></info></alert>', "DOCTYPE"),
        ('<!DOCTYPE a [<!ENTITY e "x">]><alert>&e;</alert>'.encode("utf-16"), "DOCTYPE"),
        (b"<a>" * 100_000, "broken"),
        (b"{", "broken at line 1"),
        (b'{"type": "Polygon"}', "not an incident report"),
        (b'{"description": []}', "nothing that a report can use"),
        (b"[" * 100_000, "too deeply"),
        (b"%PDF-1.7 oops", "damaged"),
        (blank_pdf(), "no report data"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unusable_file_gets_its_cause(people, content, message):
    assert message in prefill(people.officer, content).json()["file"][0]
    assert message in upload(people.officer, content).text
    assert not Draft.objects.exists()


def test_the_api_gives_no_half_point_and_says_why(people):
    answer = prefill(people.officer, alert("<circle>95,1 5</circle>"))
    assert set(answer.json()) == {"occurred_at", "area", "hazard"}
    assert "Latitude was left out" in answer["CWA-Remarks"]
