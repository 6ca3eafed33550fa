"""When a row is added to Table 1, these tests name whatever else was forgotten."""

import re
from dataclasses import replace

import pytest

from incidents import table
from incidents.form import layout
from incidents.models import Report
from incidents.sheet.layout import ROWS
from incidents.table import FIELDS, Field, Kind, ReportType, answered_fields
from tests.support import ROOT, as_inputs, example, file_initial, open_form

CHOSEN_KINDS = {
    Kind.RECIPIENTS,
    Kind.SECTOR,
    Kind.HUMAN_LOSSES,
    Kind.ANIMALS,
    Kind.FLAG,
    Kind.BOOLEAN,
    Kind.CHOICE,
}


def test_every_field_has_a_column():
    missing = set(FIELDS) - {field.name for field in Report._meta.fields}
    assert not missing, "Add these to incidents/models/sections.py, and make a migration."


def test_every_field_that_a_report_can_leave_out_may_be_null():
    can_be_empty = {name for name, field in FIELDS.items() if "-" in field.rules}
    assert {name for name in can_be_empty if not Report._meta.get_field(name).null} == set(), "Add null=True."


def test_every_field_is_on_the_sheet_once():
    placed = [name for _section, rows in ROWS for row in rows for name in row]
    assert sorted(placed) == sorted(FIELDS), "Give each field one place in incidents/sheet/layout.py."


def test_the_api_page_gives_every_fields_rules():
    documented = {}
    for names, rules in re.findall(r"(?m)^\| (`.+?`) \| ([ROA-]{4}) \|", (ROOT / "docs/api.md").read_text()):
        documented |= dict.fromkeys(re.findall(r"`(\w+)`", names), rules)
    rules = {name: field.rules for name, field in table.FIELDS_AND_ATTACHMENTS.items()}
    assert documented == rules, "Bring the table under Fields in docs/api.md up to date."


@pytest.mark.parametrize(
    ("after", "group"), [("resources", "actions"), ("longitude", "place"), ("type", "link")]
)
def test_a_new_field_gets_a_place_on_the_form_beside_its_neighbour(monkeypatch, after, group):
    new = Field("weather", "", "OOO-", Kind.LINE, "Weather")
    sections = []
    for section in table.SECTIONS:
        fields = []
        for field in section.fields:
            fields += [field, new] if field.name == after else [field]
        sections.append(replace(section, fields=tuple(fields)))
    monkeypatch.setattr(layout, "SECTIONS", sections)
    monkeypatch.setitem(FIELDS, "weather", new)
    assert [each.key for each in layout.all_groups() if "weather" in each.names] == [group]


@pytest.mark.parametrize("report_type", list(ReportType))
def test_no_error_stays_inside_a_closed_fold(people, report_type):
    if report_type != "initial":
        file_initial(people.officer)
    form = open_form(people.officer, report_type)
    valid = as_inputs(example(report_type))
    fields = [field for field in answered_fields(report_type) if field.value_kind not in CHOSEN_KINDS]
    # One field of each fold at a time, because any other error would open the fold too.
    rounds = {}
    for group in layout.all_groups():
        for place, field in enumerate(field for field in fields if field.name in group.names):
            rounds.setdefault(place, []).append(field.name)
    for names in rounds.values():
        # The text is too long for any field.
        page = form.submit(valid | dict.fromkeys(names, "x " * 10_001))
        assert set(names) <= set(page.errors)
        for name in names:
            (box,) = page.html.xpath(f"//*[@id='field-{name}']")
            assert box.xpath("ancestor::details[not(@open)]") == [], name
            assert page.html.xpath(f"//*[@id='faults']//a[@href='#field-{name}']"), name
        form = open_form(people.officer, report_type)
