"""Forty incidents at once."""

import pytest
from playwright.sync_api import expect

from accounts.models import Person
from incidents.models import IncidentAccess, Report
from situations.models import Situation
from tests.browser.steps import faults_of
from tests.situations.support import counted
from tests.support import INCIDENT, example, file_initial, file_next

LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 390, "height": 844}


@pytest.fixture
def worst(people):
    """Of forty, every fifth is extreme. Their dead are 2, 3 … 9, which makes 44."""
    ids = []
    for number in range(40):
        given = {"severity": "minor", "priority": "minor"}
        if number % 5 == 0:
            given = {"severity": "extreme", "human_losses": counted(fatalities=1, dead=2 + number // 5)}
        place = {"latitude": 37.4 + number % 8 / 100, "longitude": 22.1 + number // 8 / 100}
        ids.append(
            file_initial(people.officer, area=f"Place {number}", radius=None, **place, **given).incident_id
        )
    return ids[::5][::-1]


def unacknowledged():
    return IncidentAccess.objects.filter(organisation="CIVP", acknowledged=False).count()


def is_on_first_screen(locator):
    return locator.evaluate("(element) => element.getBoundingClientRect().bottom <= innerHeight")


def test_from_forty_unread_reports_to_a_situation_report(visit, people, worst):
    page, clicks = visit(people.reviewer, viewport={"width": 1440, "height": 900}), []

    def click(role, name):
        clicks.append(name)
        page.get_by_role(role, name=name, exact=True).click()

    assert is_on_first_screen(page.locator("#rows tr").nth(11))
    click("link", "8 extreme")
    expect(page.locator("#rows tr")).to_have_count(8)
    click("checkbox", "Tick all on this page")
    click("button", "Acknowledge")
    expect(page.get_by_text("Reports acknowledged: 8.")).to_be_visible()
    assert unacknowledged() == 32
    click("button", "Make a situation…")
    assert faults_of(page) == []
    click("button", "Make a new situation")
    expect(page.get_by_text("Incidents: 40. Open: 40. Extreme: 8.")).to_be_visible()
    click("link", "Write a situation report")
    clicks.append("Assessment")
    page.get_by_label("Assessment").fill("Rescue goes on at eight sites.")
    click("button", "Issue the report")
    expect(page.get_by_role("heading", name="Situation report 1")).to_be_visible()
    expect(page.locator("[data-toll=dead] .figure")).to_have_text("44")
    assert (len(clicks) <= 15, Situation.objects.get().incidents.count()) == (True, 40)

    page.goto("/map/wall/")
    assert [row.get_attribute("id") for row in page.locator("#rows > li").all()][:8] == worst
    assert is_on_first_screen(page.locator("#rows > li").nth(11))


def test_a_phone_shows_the_first_row_on_its_first_screen(visit, people, worst):
    page = visit(people.reviewer, viewport={"width": 360, "height": 640})
    for language in ("de", "el", "es", "fr", "en"):
        Person.objects.update(language=language)
        page.reload()
        expect(page.locator("#alarm-ringing")).to_be_visible()
        expect(page.locator("[data-toll=dead] dd")).to_be_in_viewport()
        assert is_on_first_screen(page.locator("#rows .rating").first), language
    assert faults_of(page) == []


def test_a_phone_folds_the_tools_away_but_shows_a_filter_or_order_that_is_in_use(visit, people, worst):
    page = visit(people.reviewer, viewport=PHONE, java_script_enabled=False)
    search, export = page.get_by_role("searchbox"), page.get_by_role("link", name="CSV")
    suggestion = page.get_by_role("button", name="Make a situation…")
    expect(search).to_be_hidden()
    expect(suggestion).to_be_visible()
    page.locator("#search-fold summary").press("Enter")
    expect(search).to_be_in_viewport()
    page.get_by_role("link", name="Toll").click()
    expect(page.locator("[aria-sort=descending]")).to_have_text("Toll")
    expect(page.locator("[aria-sort=descending]")).to_be_visible()
    expect(suggestion).to_be_visible()
    for query in ("from=never", "status=open", "q=landslide"):
        page.goto(f"/inbox/?{query}")
        expect(search).to_be_visible()
        expect(suggestion).to_be_hidden()
    expect(export).to_be_hidden()
    page.locator("#more-fold summary").press("Enter")
    expect(export).to_be_visible()
    expect(suggestion).to_be_visible()
    page.set_viewport_size(LAPTOP)
    page.goto("/inbox/")
    expect(search).to_be_visible()
    expect(export).to_be_visible()
    expect(page.locator(".folds")).to_be_hidden()


def test_a_tick_outlives_an_update_and_stands_for_the_report_that_was_seen(visit, people):
    first = file_initial(people.officer)
    file_initial(people.rail, priority="minor")
    page = visit(people.reviewer)
    for key in "jxjx":
        page.keyboard.press(key)
    file_next(people.officer, first, severity="extreme")
    expect(page.locator(f"#{INCIDENT}")).to_contain_text("Severe → Extreme")
    expect(page.locator("#ticked-count")).to_have_text("Ticked: 2")
    page.keyboard.press("a")
    expect(page.get_by_text(f"not acknowledged: {INCIDENT}")).to_be_visible()
    assert unacknowledged() == 1


def test_shortcuts_work_through_the_reports_and_can_be_switched_off(visit, people):
    for person in (people.officer, people.rail, people.rail):
        file_initial(person)
    page = visit(people.reviewer, f"/incidents/{INCIDENT}/")
    page.get_by_label("New note").press_sequentially("an")
    page.get_by_label("New note").blur()
    assert unacknowledged() == 3
    with page.expect_event("load"):
        page.keyboard.press("n")
    assert (unacknowledged(), "RAIL" in page.url) == (2, True)
    page.get_by_text("Keyboard shortcuts").click()
    page.get_by_label("Use them in this browser").uncheck()
    page.reload()
    page.keyboard.press("a")
    page.reload()
    assert unacknowledged() == 2


@pytest.mark.parametrize("path", ["/map/", "/map/wall/"])
def test_crowded_points_gather_and_the_view_stays_through_updates(visit, people, worst, path):
    page = visit(people.reviewer, path, viewport=LAPTOP)
    expect(page.locator("#map-state")).to_contain_text("40")
    for _step in range(3):
        scale = page.locator(".leaflet-control-scale").inner_text()
        page.get_by_role("button", name="Zoom out").click()
        expect(page.locator(".leaflet-control-scale")).not_to_have_text(scale)
    mark = page.locator(".mark")
    expect(mark).to_have_attribute("title", "Extreme: 40")
    scale, box = page.locator(".leaflet-control-scale").inner_text(), mark.bounding_box()
    file_initial(people.rail, latitude=48.9, longitude=2.3)
    expect(page.locator("#show-all")).to_have_text("Show all. Outside this view: 1")
    assert (page.locator(".leaflet-control-scale").inner_text(), mark.bounding_box()) == (scale, box)
    mark.press("Enter")
    expect(page.locator(".leaflet-popup li a")).to_have_count(40)
    expect(page.locator(".leaflet-popup li").first).to_contain_text("Dead 9")
    if path == "/map/":
        expect(page.locator("#in-view a")).to_have_count(40)
        page.locator("#show-all").click()
        expect(page.locator("#in-view a")).to_have_count(41)


def test_a_decision_and_the_sheet_fit_the_first_screen(visit, people):
    file_initial(people.officer)
    page = visit(people.reviewer, viewport=LAPTOP)
    for report_type in ("initial", "update", "final"):
        if report_type != "initial":
            given = example(report_type)
            file_next(people.officer, Report.objects.first(), given.pop("type"), **given)
        page.set_viewport_size(LAPTOP)
        page.goto(f"/incidents/{INCIDENT}/")
        assert is_on_first_screen(page.locator(".sheet"))
        page.set_viewport_size(PHONE)
        expect(page.locator("#spot .pin")).to_be_visible()
        assert is_on_first_screen(page.locator("#acknowledge"))
        expect(page.locator("#brief a[href^='tel:']")).to_be_in_viewport()


def test_a_map_marks_title_has_the_colon_of_the_readers_language(visit, people):
    file_initial(people.officer, severity="extreme")
    Person.objects.update(language="fr")
    mark = visit(people.reviewer, "/map/").locator(".mark")
    assert mark.get_attribute("title").startswith("Extrême\u00a0: ")
