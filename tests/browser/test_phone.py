"""A first report from a phone at the scene."""

import io
import re
from datetime import timedelta
from urllib.parse import urljoin

import pytest
from django.utils import timezone
from PIL import Image
from playwright.sync_api import expect

from accounts.models import Person, Site
from incidents.models import PreparedReport, Report
from tests.browser.line import Line
from tests.browser.steps import faults_of, scrolls_sideways
from tests.incidents.test_prepared import TEXTS
from tests.support import wait_for

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
IN_TRIPOLI = {
    "permissions": ["geolocation"],
    "geolocation": {"latitude": 37.51, "longitude": 22.38, "accuracy": 18},
}
# The page counts, so that a step which the test forgot to name still counts. A tap into a box and the typing are one.
COUNT_INPUTS = """() => {
    const note = (kind, what) => localStorage.setItem(`${kind} ${what}`, "yes");
    addEventListener("input", ({ isTrusted, target }) => {
        if (isTrusted && target.matches("[type=text], textarea")) note("typed", target.name);
        else if (isTrusted) note("tapped", Math.random());
    }, true);
    addEventListener("click", ({ target }) => {
        if (target.closest("a, button, summary, [role=option]")) note("tapped", Math.random());
    }, true);
}"""


def counted(page):
    """How many inputs there were, and the boxes that were typed in."""
    keys = page.evaluate("Object.keys(localStorage)")
    typed = sorted(key.removeprefix("typed ") for key in keys if key.startswith("typed "))
    return len(typed) + sum(key.startswith("tapped ") for key in keys), typed


def tap(page, name):
    page.get_by_role("button", name=name).tap()


def send(page):
    tap(page, "Check and send")
    tap(page, "Send report")
    expect(page.get_by_role("heading", name="Report sent")).to_be_visible()


@pytest.fixture
def prepared(people):
    site = Site.objects.create(
        organisation_id="WPSG", name="Works", area="Kalamata", latitude=37.06, longitude=22.1
    )
    inputs = {name: text for name, text in TEXTS.items() if name != "name"}
    return PreparedReport.objects.create(
        organisation_id="WPSG", name="Main burst", site=site, inputs=inputs, updated_by=people.colleague
    )


def test_a_prepared_report_takes_five_inputs(visit, people, prepared):
    page = visit(people.officer, **PHONE)
    page.add_init_script(f"({COUNT_INPUTS})()")
    page.reload()
    page.get_by_role("link", name="Main burst").tap()
    for control in ("[value='now:occurred_at']", "#id_description", ".action-bar [value=check]"):
        expect(page.locator(control)).to_be_in_viewport(ratio=1)
    tap(page, "Now: Time of occurrence")
    page.locator("#id_description").tap()
    page.keyboard.type(" Two streets flood.")
    tap(page, "Check and send")
    expect(page.locator("#prepared-text")).to_contain_text("8 hours")
    assert (faults_of(page), scrolls_sideways(page)) == ([], False)
    tap(page, "Send report")
    expect(page.get_by_role("heading", name="Report sent")).to_be_visible()
    assert counted(page) == (5, ["description"])
    report = Report.objects.get()
    assert (report.description, report.area) == ("A main has burst. Two streets flood.", "Kalamata")


def test_the_check_page_says_where_to_send_while_prepared_answers_fill_the_screen(visit, people, prepared):
    page = visit(people.officer, **PHONE | {"viewport": {"width": 320, "height": 568}})
    page.get_by_role("link", name="Main burst").tap()
    tap(page, "Now: Time of occurrence")
    tap(page, "Check and send")
    expect(page.get_by_text("then send the report below them")).to_be_in_viewport(ratio=1)
    expect(page.locator("#send button")).not_to_be_in_viewport()


def test_a_report_without_preparing_takes_twelve_inputs(visit, people):
    page = visit(people.officer, **PHONE, **IN_TRIPOLI)
    page.add_init_script(f"({COUNT_INPUTS})()")
    page.goto("/incidents/new/")
    left = page.locator("#unanswered")
    expect(left).to_have_text("Required answers left: 11")
    expect(page.locator("#addressed > summary")).to_contain_text("Civil Protection")
    for name, text in (("hazard", "landslide"), ("description", "The western main is cut.")):
        expect(page.locator(f"#id_{name}")).to_be_in_viewport(ratio=1)
        page.locator(f"#id_{name}").press_sequentially(text)
    tap(page, "15 minutes ago: Time of occurrence")
    page.get_by_text("True incident").tap()
    tap(page, "Use my location")
    expect(page.locator("#located")).to_contain_text("about 18 m")
    expect(page.locator("#id_area")).to_have_value("Tripoli")
    tap(page, "Not known yet: Impacts")
    page.locator("#field-impact_scale").get_by_text("Large").tap()
    page.get_by_text("Unsure").tap()
    tap(page, "Not known yet: Service affected")
    expect(left).to_have_text("Required answers left: 1")
    tap(page, "Not known yet: Recovery time")
    expect(left).to_be_hidden()
    expect(page.get_by_text("Take a photo")).to_be_visible()
    send(page)
    assert counted(page) == (12, ["description", "hazard"])
    report = Report.objects.get()
    assert (report.position, report.recovery_time) == ((37.51, 22.38), "Not known yet")
    assert timedelta(minutes=15) <= timezone.now() - report.occurred_at < timedelta(minutes=20)


def test_the_bar_the_calendar_a_town_and_the_map_help_without_replacing_what_was_typed(visit, people):
    page = visit(people.officer, "/incidents/new/", **PHONE)
    for name in ("hazard", "description", "occurred_at"):
        page.locator("#unanswered").tap()
        expect(page.locator(f"#id_{name}")).to_be_focused()
    tap(page, "Calendar: Time of occurrence")
    page.locator("[data-picker=occurred_at]").fill("2022-05-10T15:05")
    expect(page.locator("#id_occurred_at")).to_have_value("2022-05-10 15:05")
    tap(page, "Use my location")
    expect(page.locator("#located")).to_contain_text("type the name of a town")
    page.locator("#id_area").press_sequentially("kalamat")
    page.get_by_role("listbox").get_by_role("option").first.tap()
    expect(page.locator("#id_area")).to_have_value("Kalamata")
    assert float(page.locator("#id_latitude").input_value()) == pytest.approx(37.04, abs=0.02)
    tap(page, "Find it on the map")
    expect(page.locator(".pin")).to_be_visible()
    page.locator(".map").tap(position={"x": 290, "y": 40})
    expect(page.locator("#id_area")).to_have_value(re.compile(r"\d+ km from "))
    page.locator("#id_area").fill("Pump house 3")
    with page.expect_response("**/towns/?near=*"):
        page.locator(".map").tap(position={"x": 150, "y": 150})
    expect(page.locator("#save-state")).to_contain_text("Draft saved")
    expect(page.locator("#id_area")).to_have_value("Pump house 3")


def test_prepared_reports_and_many_sites_work_without_a_line(visit, people, prepared, live_server):
    Site.objects.bulk_create(
        Site(organisation_id="WPSG", name=f"Pump {n}", area="Sparta", latitude=37 + n / 100, longitude=22.4)
        for n in range(40)
    )
    with Line(live_server.url) as line:
        page = visit(people.officer, "/incidents/new/", base_url=line.url, **PHONE)
        for address in (prepared.form_url, "/offline/", "/sites/search/"):
            wait_for(
                lambda address=address: page.evaluate("(url) => caches.match(url).then(Boolean)", address)
            )
        page.wait_for_function("() => navigator.serviceWorker.controller")
        line.drop()
        page.goto("/")
        page.get_by_role("link", name="Main burst").tap()
        tap(page, "Now: Time of occurrence")
        page.locator("#group-place > summary").tap()
        page.get_by_role("combobox", name="Saved site").press_sequentially("pump 25")
        page.get_by_role("option", name="Pump 25").tap()
        tap(page, "Check and send")
        marked = page.locator("#confirm dt:has(.prepared)")
        expect(marked.filter(has_text="Impacts").first).to_be_visible()
        expect(marked.filter(has_text="Area")).to_have_count(0)
        tap(page, "Send as soon as possible")
        line.mend()
        expect(page.get_by_role("heading", name="Report sent")).to_be_visible()
    assert Report.objects.values_list("area", "latitude", "impacts").get() == ("Sparta", 37.25, "No water")


def test_a_report_is_prepared_in_the_browser(visit, people, prepared):
    page = visit(people.officer, "/prepared/new/", **PHONE)
    page.get_by_label("Name required").fill("Flood")
    page.get_by_label("Saved site").select_option(label="Works")
    tap(page, "Not known yet: Recovery time")
    page.get_by_role("button", name="Save", exact=True).tap()
    expect(page.get_by_text("Saved Flood.")).to_be_visible()
    saved = PreparedReport.objects.get(name="Flood")
    assert (saved.site, saved.inputs) == (prepared.site, {"recovery_time": "Not known yet"})


@pytest.mark.parametrize("role", ["officer", "reviewer", "admin"])
def test_the_menu_has_every_link_and_the_product_can_be_installed(visit, people, role):
    Person.objects.update(language="el")
    page = visit(getattr(people, role))
    on_a_desk = page.locator(".masthead nav a:visible").all_inner_texts()
    page.set_viewport_size({"width": 320, "height": 600})
    page.locator(".menu summary").click()
    assert set(on_a_desk) <= set(page.locator(".masthead a:visible").all_inner_texts())
    assert faults_of(page) == []
    page.goto("/profile/")
    address = page.locator("link[rel=manifest]").evaluate("(link) => link.href")
    manifest = page.request.get(address).json()
    assert (manifest["display"], manifest["start_url"]) == ("standalone", "/")
    for icon in manifest["icons"]:
        size = Image.open(io.BytesIO(page.request.get(urljoin(address, icon["src"])).body())).size
        assert icon["sizes"] == f"{size[0]}x{size[1]}"


def test_moving_the_point_leaves_nothing_of_the_old_place(visit, people, prepared):
    Site.objects.update(elevation=45, accessibility="Main gate")
    page = visit(people.officer, prepared.form_url, **PHONE, **IN_TRIPOLI)
    page.locator("#group-place > summary").tap()
    tap(page, "Use my location")
    for name, text in (("area", "Tripoli"), ("elevation", ""), ("accessibility", "")):
        expect(page.locator(f"#id_{name}")).to_have_value(text)
    for town, latitude in (("tripoli", r"37\.51000"), ("patra", r"38\.2")):
        page.locator("#id_area").fill("")
        page.locator("#id_area").press_sequentially(town)
        page.get_by_role("listbox").get_by_role("option").first.tap()
        expect(page.locator("#id_latitude")).to_have_value(re.compile(latitude))
