import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from incidents.models import Report
from incidents.table import FIELDS
from tests.support import INCIDENT, Api, as_inputs, example, file_initial, open_form

ODD_VALUES = [
    True,
    -1,
    1e308,
    10**30,
    "\0",
    "\ud800",
    "½",
    "a\nb",
    [],
    [[]],
    [None],
    ["\0x"],
    {},
    {"status": []},
]


@pytest.mark.parametrize("value", ODD_VALUES, ids=ascii)
def test_no_value_in_any_field_breaks_the_api(people, value):
    api = Api(people.officer)
    file_initial(people.officer)
    for name in (*FIELDS, "based_on"):
        response = api.file({"type": "update", name: value}, INCIDENT)
        assert response.status_code == 201 or (response.status_code, list(response.json())) == (400, [name])


@pytest.mark.parametrize(
    "text",
    ["\0", "{{ 7|add:7 }}", "<b>", "-", "9" * 5000, "use:area:x", "keep:", "now:area", "[]"],
    ids=lambda t: ascii(t[:12]),
)
def test_no_text_in_any_input_breaks_the_form(people, text):
    form = open_form(people.officer)
    everywhere = dict.fromkeys(
        [*form.values, *FIELDS, "action", "site", "sequence", "animals-99-species"], text
    )
    assert not form.submit(everywhere | {"author": form.value("author")}).is_receipt
    for name in ("seen", "page", "draft", "only", "action", "based_on", "site"):
        assert not form.submit({name: text}).is_receipt


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("{", "JSON parse error"),
        ("[]", "JSON object"),
        ('{"latitude": NaN}', "JSON parse error"),
        ('{"a":' * 100_000, "nested too deeply"),
        (b'{"area": "\xe9"}', "UTF-8"),
    ],
    ids=["broken", "list", "nan", "deep", "latin-1"],
)
def test_an_unreadable_body_names_the_cause(people, content, message):
    response = Api(people.officer).file(content)
    assert response.status_code == 400
    assert message in response.json()["detail"]


def test_an_unknown_field_is_refused_with_the_other_faults(people):
    response = Api(people.officer).file(
        example("initial", sevrity="minor", based_on=1, radius="-1", **{"\ud800x": 1})
    )
    assert set(response.json()) == {"sevrity", "based_on", "radius", "x"}


@pytest.mark.parametrize(
    "given",
    [
        {"human_losses": {"status": "unknown", "injured": 1}},
        {"human_losses": {"status": "counted", "wounded": 1}},
        {"animals": {"status": "counted", "groups": [{"species": "ant", "injured": 1}] * 101}},
    ],
)
def test_counts_that_the_form_cannot_send_are_refused(people, given):
    assert list(Api(people.officer).file(example("initial", **given)).json()) == list(given)


def test_a_request_over_5_mb_is_413(people):
    response = Api(people.officer).file(json.dumps(example("initial")) + " " * 5 * 1024 * 1024)
    assert (response.status_code, Report.objects.count()) == (413, 0)
    assert "5 MB" in response.json()["detail"]


@pytest.mark.parametrize(
    ("content", "message"),
    [(b" " * (5 * 1024 * 1024 + 1), "over 5 MB"), (b"\x89PNG", "Cannot read")],
    ids=["large", "picture"],
)
def test_a_bad_upload_loses_no_typing(people, content, message):
    typed = as_inputs(example("initial", polygon="1,1 1,2 2,2"))
    page = open_form(people.officer).submit(typed, polygon_file=SimpleUploadedFile("area.kml", content))
    assert message in page.errors["polygon"]
    assert (page.value("description"), page.value("polygon")) == (typed["description"], "1,1 1,2 2,2")


def test_everything_typed_stays_beside_its_message(people):
    typed = as_inputs(
        example("initial", latitude="ninety", occurred_at="10/05/2022 15:05", impacts="\n  one\n\ntwo ")
    )
    typed |= {"human_losses": "counted", "human_losses-p1": "a few", "recipients-more": "Nobody & Co"}
    page = open_form(people.officer).submit(typed)
    assert set(page.errors) == {"latitude", "occurred_at", "human_losses", "recipients"}
    assert page.html.xpath("//*[@id='faults']//a/@href") == [f"#field-{name}" for name in page.errors]
    assert {name: page.value(name) for name in typed if name != "recipients"} == {
        name: text for name, text in typed.items() if name != "recipients"
    }
