import json

import pytest
from playwright.sync_api import expect

from incidents.models import Draft, Report
from tests.browser.conftest import sign_in
from tests.browser.steps import check_and_send, fill_in, unfold, wait_until_saved
from tests.support import DATA, INCIDENT, example, file_initial, file_next
from tests.typed_values.test_polygons import circle
from typed_values.polygons import count_points


@pytest.fixture
def update(visit, people):
    file_initial(people.officer)
    page = visit(people.officer, f"/incidents/{INCIDENT}/update/")
    for name in ("recipients", "hazard", "area", "impacts", "animals"):
        unfold(page, name)
    return page


def sent():
    return Report.objects.latest("pk")


def test_hazards_complete_and_quake_leads_to_the_accepted_term(update):
    hazard = update.get_by_role("combobox", name="Hazard")
    hazard.fill("quake")
    expect(update.get_by_role("listbox").get_by_role("option").first).to_contain_text("earthquake")
    hazard.press("ArrowDown")
    hazard.press("Enter")
    expect(hazard).to_have_value("earthquake")
    check_and_send(update)
    assert sent().hazard_code == "OET-069"


def test_counts_appear_as_needed_and_another_operator_can_be_added(update):
    expect(update.get_by_label("P1, immediate care")).to_be_hidden()
    update.locator("#field-human_losses").get_by_text("Counted").click()
    update.get_by_label("P1, immediate care").fill("4")
    update.locator("#field-animals").get_by_text("Counted").click()
    update.get_by_role("button", name="Add another species").click()
    groups = [{"species": "cattle", "injured": 3}, {"species": "sheep", "evacuated": 90}]
    fill_in(update, {"animals": {"status": "counted", "groups": groups}})
    update.get_by_label("Add another organisation").first.fill("rail")
    update.get_by_role("option", name="Example Rail Network").click()
    check_and_send(update)
    assert (sent().human_losses["p1"], sent().animals["groups"], sent().recipients) == (
        4,
        groups,
        ["CIVP", "RAIL"],
    )


def test_the_error_summary_takes_the_focus_and_leads_into_folds(update):
    fill_in(update, {"phone": "12345"})
    expect(update.locator("#phone-notes")).to_contain_text("not a telephone number")
    update.get_by_role("button", name="Check and send").click()
    expect(update.locator("#faults")).to_be_focused()
    update.locator("summary", has_text="Your details").click()
    update.locator("#faults").get_by_role("link", name="Telephone").click()
    expect(update.locator("[name=phone]")).to_be_focused()
    expect(update.locator("[name=phone]")).to_have_value("12345")
    fill_in(update, {"phone": "210 999 9999"})
    expect(update.locator("#faults")).to_contain_text("All corrected")


def test_the_map_finds_a_town_places_the_point_and_draws_an_area(visit, people):
    page = visit(people.officer, "/incidents/new/")
    page.get_by_role("button", name="Find it on the map").click()
    page.get_by_role("combobox", name="Search for a town").fill("Καλαμάτα")
    page.get_by_role("option", name="Kalamata").click()
    expect(page.locator("[name=area]")).to_have_value("Kalamata")
    expect(page.locator(".town", has_text="Kalamata")).to_be_visible()
    town_latitude = float(page.locator("[name=latitude]").input_value())
    assert town_latitude == pytest.approx(37.04, abs=0.02)
    surface = page.locator(".map")
    surface.click(position={"x": 400, "y": 120})
    assert 0.02 < float(page.locator("[name=latitude]").input_value()) - town_latitude < 0.2

    page.get_by_role("button", name="Draw the area").click()
    for x, y in ((200, 40), (600, 40), (600, 300), (100, 100), (200, 300)):
        surface.click(position={"x": x, "y": y})
        if x == 100:
            page.get_by_role("button", name="Undo corner").click()
    page.get_by_role("button", name="Finish area").click()
    wait_until_saved(page)
    without_circle = page.locator(".leaflet-overlay-pane canvas").evaluate("canvas => canvas.toDataURL()")
    fill_in(page, {"radius": "2 km"})
    page.wait_for_function(
        "before => document.querySelector('.leaflet-overlay-pane canvas').toDataURL() !== before",
        arg=without_circle,
        polling=500,
    )
    place = ("area", "latitude", "longitude", "radius")
    fill_in(page, {name: value for name, value in example("initial").items() if name not in place})
    check_and_send(page)
    assert (count_points(sent().polygon), sent().radius) == (4, 2000)


def test_an_uploaded_outline_is_read_at_once(update):
    upload = update.get_by_label("Or upload a GIS file")
    upload.set_input_files({"name": "area.kmz", "mimeType": "application/zip", "buffer": b"PK\x03\x04"})
    expect(update.locator("#polygon-notes")).to_contain_text("zip file is damaged")
    upload.set_input_files(
        {"name": "a.json", "mimeType": "application/json", "buffer": json.dumps(circle(500)).encode()}
    )
    expect(update.locator("#polygon-notes")).to_contain_text("500 points; latitude 36 to 38")
    check_and_send(update)
    assert count_points(sent().polygon) == 500


def test_a_draft_saves_itself_and_two_people_see_each_others_work(visit, people, update):
    update.locator("[name=impacts]").fill("First version")
    wait_until_saved(update)
    theirs = visit(people.colleague, update.url)
    expect(theirs.locator("[name=impacts]")).to_have_value("First version")
    fill_in(
        theirs,
        {"impacts": "Their version", "area": "Mainalo", "human_losses": {"status": "counted", "p2": 7}},
    )
    wait_until_saved(theirs)
    fill_in(update, {"impacts": "My version"})
    expect(update.locator("[name=area]")).to_have_value("Mainalo")
    expect(update.get_by_label("P2, delayed care")).to_have_value("7")
    expect(update.locator("#impacts-notes")).to_contain_text("Night shift engineer had typed: Their version")
    update.get_by_role("button", name="Use this instead").click()
    expect(update.locator("[name=impacts]")).to_have_value("Their version")
    check_and_send(update)
    assert (sent().impacts, sent().area) == ("Their version", "Mainalo")


def test_a_colleagues_report_shows_while_typing(people, update):
    file_next(people.colleague, sent(), severity="minor")
    fill_in(update, {"impacts": "Mine"})
    expect(update.locator("#overtaken [data-change=severity]")).to_contain_text("Severe→Minor")
    expect(update.locator("[name=severity][value=minor]")).to_be_checked()
    check_and_send(update)
    assert (sent().number, sent().severity, sent().impacts) == (3, "minor", "Mine")


def test_a_dropped_line_loses_nothing(update):
    update.context.set_offline(True)
    fill_in(update, {"impacts": "Typed offline"})
    expect(update.locator("#save-state")).to_contain_text("No connection")
    update.context.set_offline(False)
    wait_until_saved(update)
    assert Draft.objects.get().edits["impacts"]["text"] == "Typed offline"


def test_a_lapsed_sign_in_loses_nothing(people, update):
    update.context.clear_cookies()
    fill_in(update, {"impacts": "Typed signed out"})
    expect(update.get_by_role("link", name="Sign in again")).to_be_visible()
    sign_in(update.context.new_page(), people.officer)
    check_and_send(update)
    assert sent().impacts == "Typed signed out"


def test_a_reading_shows_on_leaving_and_goes_when_the_text_changes(update):
    time, notes = update.locator("#id_occurred_at"), update.locator("#occurred_at-notes")
    position_below = update.locator("#id_area").evaluate("box => box.getBoundingClientRect().top + scrollY")
    time.fill("10 mai 2022 à 14 h 30")
    time.blur()
    expect(notes).to_contain_text("Tuesday 10 May 2022, 14:30, Athens")
    assert (
        update.locator("#id_area").evaluate("box => box.getBoundingClientRect().top + scrollY")
        == position_below
    )
    update.context.set_offline(True)
    time.fill("11 mai 2022 à 14 h 30")
    expect(notes).to_be_empty()


def test_a_pasted_link_replaces_both_coordinates(update):
    update.locator("#id_latitude").fill("https://www.google.com/maps/@38.25,21.74,15z")
    update.keyboard.press("Tab")
    expect(update.locator("#id_longitude")).to_have_value("21.74")
    expect(update.locator("#id_latitude")).to_have_value("38.25")
    expect(update.locator("#latitude-notes")).to_contain_text("38.25 N 21.74 E, 1 km from P")
    check_and_send(update)
    assert sent().position == (38.25, 21.74)


def test_terms_within_a_text_are_offered_and_only_a_choice_codes_it(update):
    hazard = update.get_by_role("combobox", name="Hazard")
    hazard.fill("Severe flood warning for the lower valley")
    expect(update.get_by_role("listbox").get_by_role("option").first).to_have_text("flood")
    hazard.blur()
    update.locator("#hazard-notes").get_by_role("button", name="flood", exact=True).click()
    expect(hazard).to_have_value("flood")
    check_and_send(update)
    assert sent().listed_hazard.term == "flood"


def test_hazards_still_complete_without_a_line(update):
    update.context.set_offline(True)
    update.get_by_role("combobox", name="Hazard").fill("quake")
    expect(update.get_by_role("listbox").get_by_role("option").first).to_contain_text("earthquake")


def test_an_uploaded_line_is_remarked_on(update):
    update.locator("[name=polygon_file]").set_input_files(DATA / "areas" / "line.geojson")
    expect(update.locator("#polygon-notes")).to_contain_text("corridor 200 m wide")
