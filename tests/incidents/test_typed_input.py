import json
from datetime import timedelta

import pytest
import shapely
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from incidents.models import Report
from tests.support import DATA, as_inputs, example, file_initial, open_form, outside

LINES = [json.loads(line) for line in (DATA / "typed-input.jsonl").read_text().splitlines()]
# What the message must say, where the file describes it rather than quotes it.
WORDING = {
    "lists the choices": "extreme, severe, moderate, minor, unknown",
    "the outline crosses itself, and where": "crosses itself at 37.55,22.35",
}


@pytest.mark.parametrize("line", LINES, ids=lambda line: f"{line['field']} {line['typed']}")
def test_each_typed_value(way_in, line):
    report, errors = way_in.file(example("initial", **{line["field"]: line["typed"]}))
    if "stored" in line:
        assert errors == {}
        assert report[line["field"]] == line["stored"]
    else:
        assert list(errors) == [line["field"]]
        assert WORDING.get(line["refused"], line["refused"]).lower() in errors[line["field"]].lower()
        assert not Report.objects.exists()


EUROPEAN = [json.loads(line) for line in (DATA / "typed-in-europe.jsonl").read_text().splitlines()]
CAUSES = {
    "2022-05-10 or 2010-05-22": "2022-05-10 or 2010-05-22",
    "summer time applied: 12:30Z or 13:30Z": "14:30+02:00 or 2022-05-10 14:30+01:00",
    "a span of time": "span of time",
    "two numbers": "two numbers",
    "means none or not known: leave it empty": "Leave this empty",
    "households are not users": "“households”",
}


@pytest.mark.parametrize("line", EUROPEAN, ids=lambda line: f"{line['field']} {line['typed']}")
def test_values_as_europeans_type_them(way_in, line):
    name = line["field"]
    report, errors = way_in.file(example("initial", **line.get("with", {}), **{name: line["typed"]}))
    if "refused" in line:
        assert list(errors) == [name]
        assert CAUSES[line["refused"]] in errors[name]
        return
    assert errors == {}
    if name == "latitude" and isinstance(line["stored"], list):
        assert [report["latitude"], report["longitude"]] == pytest.approx(line["stored"], abs=0.00013)
    else:
        assert report[name] == line["stored"]


def wound(path):
    """The file's geometry, with the rings turned as RFC 7946 asks."""
    return json.loads(shapely.to_geojson(shapely.orient_polygons(shapely.from_geojson(path.read_text()))))


def test_real_boundaries_are_kept_whole(way_in):
    for path in outside("areas/*.geojson"):
        report, _errors = way_in.file(example("initial", polygon=path.read_text()))
        assert report["polygon"] == wound(path)


def test_real_boundaries_can_be_uploaded(people):
    for path in outside("areas/*.geojson"):
        upload = SimpleUploadedFile(path.name, path.read_bytes())
        open_form(people.officer).submit(as_inputs(example("initial")), polygon_file=upload).submit()
        assert Report.objects.latest("pk").polygon == wound(path)


def test_every_fault_is_named_at_once(way_in):
    faults = {
        "latitude": "north",
        "phone": "1",
        "area": "x" * 301,
        "impacts": "x" * 20_001,
        "recipients": ["NONE"],
    }
    assert set(way_in.file(example("initial", **faults))[1]) == set(faults)


def test_both_coordinates_pasted_into_latitude(way_in):
    report, _errors = way_in.file(example("initial", latitude="37.6, 22.2", longitude=None))
    assert (report["latitude"], report["longitude"]) == (37.6, 22.2)


@pytest.mark.parametrize(
    ("minutes", "incident_type", "accepted"),
    [(9, "true_incident", True), (11, "true_incident", False), (600, "minor_threat", True)],
)
def test_only_a_threat_may_lie_ahead(way_in, minutes, incident_type, accepted):
    ahead = (timezone.now() + timedelta(minutes=minutes)).isoformat()
    _report, errors = way_in.file(example("initial", occurred_at=ahead, incident_type=incident_type))
    assert list(errors) == ([] if accepted else ["occurred_at"])


@pytest.mark.parametrize(
    ("given", "faulty"),
    [
        ({"linked_incident": "no", "linked_incident_id": "RAIL-20220101-01"}, "linked_incident_id"),
        ({"alternative": "no", "alternative_provider": "Tankers"}, "alternative_provider"),
        ({"restored_at": "2022-05-10 15:00"}, "restored_at"),
        ({"human_losses": {"status": "counted"}}, "human_losses"),
        ({"human_losses": {"status": "counted", "injured": "some"}}, "human_losses"),
        ({"animals": {"status": "counted", "groups": [{"injured": 1}]}}, "animals"),
        ({"animals": {"status": "counted", "groups": [{"species": "cattle"}]}}, "animals"),
    ],
)
def test_answers_that_contradict_each_other(way_in, given, faulty):
    assert list(way_in.file(example("initial", **given))[1]) == [faulty]


@pytest.mark.parametrize(
    ("earlier", "answer", "expected"),
    [
        ({"linked_incident_id": "RAIL-20220101-01"}, {}, {"linked_incident": "yes"}),
        ({"linked_incident_id": "RAIL-20220101-01"}, {"linked_incident": "no"}, {"linked_incident_id": None}),
        ({"linked_incident": "no"}, {"linked_incident_id": "RAIL-20220101-01"}, {"linked_incident": "yes"}),
        (
            {"alternative": "internal_unit", "alternative_provider": "B"},
            {"alternative": "no"},
            {"alternative_provider": None},
        ),
        ({"restored_at": "2022-05-10 16:00"}, {"occurred_at": "2022-05-10 17:00"}, {"restored_at": None}),
    ],
)
def test_a_carried_value_gives_way_to_a_new_answer(way_in, people, earlier, answer, expected):
    file_initial(people.officer, **earlier)
    report, _errors = way_in.file({"type": "update", **answer})
    assert {name: report[name] for name in expected} == expected


def test_an_empty_count_is_not_zero(way_in):
    report, _errors = way_in.file(
        example("initial", human_losses={"status": "counted", "dead": "0", "p1": ""})
    )
    assert report["human_losses"] == {"status": "counted", "dead": 0}


def test_a_hundred_animal_groups(way_in):
    groups = [{"species": f"species {number}", "injured": number} for number in range(100)]
    report, _errors = way_in.file(example("initial", animals={"status": "counted", "groups": groups}))
    assert report["animals"]["groups"] == groups
