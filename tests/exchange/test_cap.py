import json
import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from lxml import etree

from accounts.models import Organisation
from cwa_reports.environment import package_folder
from exchange.formats.cap import NATIVE_FIELDS, report_as_cap
from incidents.filing import prepare_report
from incidents.table import FIELDS
from tests.incidents.test_table_1 import NEEDS, TABLE
from tests.support import INCIDENT, Api, Page, example, file_initial, file_next, utc
from tests.typed_values.test_polygons import HOLE, RING, SQUARE
from typed_values.text import is_blank


class Cap:
    def __init__(self, content):
        self.root = etree.fromstring(content)

    @classmethod
    def of(cls, person, number):
        return cls(Api(person).get(f"incidents/{INCIDENT}/reports/{number}/cap/").content)

    def all(self, name):
        return [element.text for element in self.root.iter(f"{{urn:oasis:names:tc:emergency:cap:1.2}}{name}")]

    def one(self, *names):
        return tuple(next(iter(self.all(name)), None) for name in names)

    @property
    def pairs(self):
        return dict(zip(self.all("valueName"), self.all("value"), strict=True))


@pytest.fixture
def schema():
    return etree.XMLSchema(etree.parse(package_folder("capvalidator") / "static" / "CAP-v1.2-schema.xsd"))


@pytest.fixture
def four(people):
    first = file_initial(people.officer, now=utc("2022-05-10 12:25:00.5"))
    filled = {name: row[1] for name, row in TABLE.items() if row[0][1] in "RO"} | NEEDS[
        "alternative_provider"
    ]
    geometry = {"type": "MultiPolygon", "coordinates": [[SQUARE, HOLE], [RING]]}
    file_next(people.officer, first, "final", now=utc("2022-05-10 13:00"), time_zone="UTC", radius=None)
    file_next(people.officer, first, now=utc("2022-05-10 14:00"), **filled | {"polygon": geometry})
    file_next(people.officer, first, "cancel")
    return [Cap.of(people.reviewer, number) for number in (1, 2, 3, 4)]


def test_all_four_types_are_valid(schema, four):
    assert [schema.validate(cap.root) for cap in four] == [True] * 4


def test_the_schema_refuses_a_wrong_value(schema, four):
    next(four[0].root.iter("{*}msgType")).text = "Rumour"
    assert not schema.validate(four[0].root)


def test_the_values(four):
    initial, final, update, cancel = four
    assert [cap.one("identifier", "msgType", "responseType", "certainty") for cap in four] == [
        (f"{INCIDENT}-R-1", "Alert", None, "Likely"),
        (f"{INCIDENT}-F-2", "Update", "AllClear", "Likely"),
        (f"{INCIDENT}-U-3", "Update", None, "Possible"),
        (f"{INCIDENT}-C-4", "Cancel", None, "Unknown"),
    ]
    assert initial.one("status", "scope", "references", "event", "urgency", "severity") == (
        *("Actual", "Restricted", None, "landslide", "Immediate", "Severe"),
    )
    assert update.one("restriction")[0].startswith("Sensitive.")
    assert initial.one("sent", "onset") == ("2022-05-10T15:25:00+03:00", "2022-05-10T15:05:10+03:00")
    assert final.one("sent", "onset") == ("2022-05-10T13:00:00-00:00", "2022-05-10T12:05:10-00:00")
    assert cancel.one("references")[0].split() == [
        ",".join(cap.one("sender", "identifier", "sent")) for cap in four[:3]
    ]
    assert cancel.one("note", "areaDesc") == ("False alarm.", None)
    assert initial.one("circle", "altitude") == ("37.518,22.363 30", "2132.5")
    assert (final.one("circle"), update.one("circle")) == (("37.518,22.363 0",), ("37.6,22.2 0.75",))
    assert update.all("polygon") == ["0,0 0,9 9,9 9,0 0,0", "37.5,22.3 37.5,22.4 37.6,22.4 37.5,22.3"]
    assert (initial.pairs["OET:v1.0"], update.pairs["OET:v1.0"]) == ("OET-120", "OET-000")
    assert "Geo" in initial.all("category")


def test_each_field_without_an_element_is_a_parameter(four):
    pairs = four[2].pairs
    assert [name for name in FIELDS if name not in NATIVE_FIELDS and f"CWA18024:{name}" not in pairs] == []
    assert (pairs["CWA18024:users_affected"], pairs["CWA18024:isolated_area"]) == ("0", "false")
    assert json.loads(pairs["CWA18024:human_losses"]) == TABLE["human_losses"][1]
    assert json.loads(pairs["CWA18024:polygon"])["coordinates"][0][1] == HOLE[::-1]


def test_references_name_only_what_the_reader_has(people, four):
    assert Cap.of(people.fire, 3).one("references") == (None,)


texts = st.text(min_size=1, max_size=60).filter(lambda text: not is_blank(text) and "oet" not in text.lower())


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    changes=st.fixed_dictionaries(
        {
            **dict.fromkeys(["area", "hazard", "description", "business_name", "impacts"], texts),
            **{
                name: st.sampled_from([level.value for level in FIELDS[name].scale])
                for name in ("certainty", "severity", "urgency")
            },
            "latitude": st.floats(-90, 90),
            "longitude": st.floats(-180, 180),
            "elevation": st.none() | st.floats(-500, 9000),
            "radius": st.none() | st.floats(0, 1e6),
            "time_zone": st.sampled_from(["UTC", "Europe/London", "Europe/Amsterdam", "America/St_Johns"]),
            "occurred_at": st.integers(1901, 2024).map(lambda year: f"{year}-02-03T04:05:06Z"),
        }
    )
)
def test_generated_reports_are_valid_and_keep_their_values(schema, people, changes):
    given = example("initial", **changes)
    report = prepare_report(
        person=people.officer,
        operator=people.officer.organisation,
        report_type=given.pop("type"),
        given=given,
        latest=None,
    )
    cap = Cap(report_as_cap(report, []))
    schema.assertValid(cap.root)
    assert cap.one("description", "areaDesc", "event") == (report.description, report.area, report.hazard)
    assert all(
        re.fullmatch(r"[-\d]{10}T[:\d]{8}(?!\+00:00)[+-]\d\d:\d\d", time) for time in cap.one("sent", "onset")
    )
    numbers = re.fullmatch(r"(-?[\d.]+),(-?[\d.]+) ([\d.]+)", cap.one("circle")[0]).groups()
    assert list(map(float, numbers)) == pytest.approx(
        [changes["latitude"], changes["longitude"], (changes["radius"] or 0) / 1000], abs=1e-5
    )


def methane(people, number):
    return (
        Api(people.reviewer)
        .get(f"incidents/{INCIDENT}/reports/{number}/methane/")
        .content.decode()
        .splitlines()
    )


def test_methane_is_seven_short_lines(people):
    losses = {"status": "counted", "injured": 4, "p1": 1}
    first = file_initial(
        people.officer, description="One\ntwo " * 500, human_losses=losses, accessibility=None
    )
    lines = methane(people, 1)
    assert "".join(line[0] for line in lines) == "METHANE"
    assert max(map(len, lines)) < 300
    assert lines[0].startswith(f"M – Major incident: not stated. Initial report {INCIDENT}-R.")
    assert (
        lines[1]
        == "E – Exact location: Southern Greece - Tripoli. Latitude: 37.518. Longitude: 22.363. Radius: 30 km"
    )
    assert lines[2].endswith("… (more in the report)")
    assert lines[4:6] == [
        "A – Access: not stated",
        "N – Number of casualties: Injured: 4. The same people by triage: P1, immediate care: 1",
    ]
    page = Page.open(people.reviewer, f"/incidents/{INCIDENT}/reports/1/methane/")
    assert page.html.xpath("//@data-copy")[0].splitlines() == lines
    file_next(people.officer, first, "cancel")
    assert methane(people, 2)[1:3] == [
        "E – Exact location: not stated",
        "T – Type of incident: CANCELLED. False alarm",
    ]


def test_a_threat_is_not_observed(people):
    first = file_initial(people.officer, incident_type="high_threat", certainty="highly_confident")
    file_next(people.officer, first, incident_type="true_incident")
    threat, happened = Cap.of(people.reviewer, 1), Cap.of(people.reviewer, 2)
    assert (threat.one("certainty"), happened.one("certainty")) == (("Likely",), ("Observed",))
    assert threat.pairs["CWA18024:certainty"] == "highly_confident"


def test_an_all_clear_is_neither_immediate_nor_severe(four):
    final = four[1]
    assert final.one("responseType", "urgency", "severity") == ("AllClear", "Past", "Minor")
    assert (final.pairs["CWA18024:urgency"], final.pairs["CWA18024:severity"]) == ("immediate", "severe")


def test_the_language_is_the_operators(people, schema):
    file_initial(people.officer, hazard="earthquake")
    Organisation.objects.filter(pk="WPSG").update(language="de")
    Api(people.officer).file({"type": "update"}, INCIDENT)
    assert Cap.of(people.reviewer, 1).one("language", "event") == ("en", "earthquake")
    german = Cap.of(people.reviewer, 2)
    assert german.one("language", "event") == ("de", "Erdbeben")
    schema.assertValid(german.root)


def test_an_exercise_has_its_note(people, schema):
    first = file_initial(people.officer, exercise="practice")
    cancel = file_next(people.officer, first, "cancel")
    caps = [Cap(report_as_cap(first, [])), Cap(report_as_cap(cancel, [first]))]
    note = "EXERCISE practice. Not a real incident."
    assert [cap.one("status", "note") for cap in caps] == [
        ("Exercise", note),
        ("Exercise", f"{note} False alarm."),
    ]
    assert all(schema.validate(cap.root) for cap in caps)


def test_a_recipients_first_message_is_an_alert(people, four):
    assert [Cap.of(people.fire, number).one("msgType") for number in (3, 4)] == [("Alert",), ("Cancel",)]


@pytest.mark.parametrize("classification", ["sensitive", "restricted"])
def test_methane_says_first_that_a_report_is_classified(people, classification):
    file_initial(people.officer, classification=classification)
    lines = methane(people, 1)
    assert (len(lines), lines[0].startswith(f"M – Major incident: {classification.upper()}.")) == (7, True)
