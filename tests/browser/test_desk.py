import pytest
from django.core.cache import cache
from playwright.sync_api import expect

from tests.browser.conftest import sign_in
from tests.browser.steps import check_and_send, fill_in
from tests.support import INCIDENT, example, file_initial, file_next

COUNT_ALARMS = """
window.alarms = { tones: 0, notices: [] };
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (when) { alarms.tones++; start.call(this, when); };
window.Notification = class {
    static permission = "granted";
    static requestPermission() {}
    constructor(title, { body }) { alarms.notices.push(body); }
};
"""


def wait_for_colour(page, *colour):
    # Not at every frame: a page kept that busy takes the server for slow, and refreshes less often.
    page.wait_for_function(
        """(colour) => {
            const canvas = document.querySelector(".leaflet-overlay-pane canvas");
            const pixels = canvas?.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
            const [wanted] = new Uint32Array(Uint8Array.of(...colour, 255).buffer);
            return new Uint32Array(pixels?.buffer).includes(wanted);
        }""",
        arg=list(colour),
        polling=500,
    )


@pytest.mark.everyday
def test_from_the_officer_to_the_centre_and_back(visit, people):
    centre = visit(people.reviewer)
    expect(centre.get_by_text("No reports yet")).to_be_visible()
    officer = visit(people.officer, "/incidents/new/")
    fill_in(officer, example("initial"))
    check_and_send(officer)
    officer.get_by_role("link", name="Go to the incident").click()

    expect(centre).to_have_title("(1) Inbox · CWA Reports")
    centre.get_by_role("link", name="Landslide · Southern Greece").click()
    centre.get_by_role("button", name="Acknowledge report 1").click()
    expect(centre.locator("#told")).to_contain_text("Acknowledged by")
    centre.get_by_label("Question or advice").fill("Is the hospital affected?")
    centre.get_by_role("button", name="Ask", exact=True).click()

    centre.get_by_label("New note").fill("Half typed")
    expect(officer.locator("#told")).to_contain_text("Acknowledged by Duty officer")
    expect(officer.locator("#conversation")).to_contain_text("Is the hospital affected?")
    officer.get_by_role("link", name="Answer with an update").click()
    expect(officer.get_by_text("Is the hospital affected?")).to_be_visible()
    impacts = example("initial")["impacts"].replace("70 km", "30 km")
    fill_in(officer, {"severity": "moderate", "impacts": impacts})
    check_and_send(officer)

    expect(centre.locator(".sheet [data-field=severity]")).to_contain_text("Severe")
    centre.get_by_role("link", name="Show it").click()
    expect(centre.get_by_label("New note")).to_have_value("Half typed")
    expect(centre.get_by_label("Question or advice")).to_have_value("")
    changes = centre.locator("#what-changed [data-change]")
    expect(changes).to_have_count(3)
    # The example was typed with other contact details than the officer's own.
    assert [each.get_attribute("data-change") for each in changes.all()] == ["email", "severity", "impacts"]
    expect(changes.nth(1)).to_contain_text("Severe → Moderate")
    assert [centre.locator(f"#what-changed {tag}").inner_text().strip() for tag in ("del", "ins")] == [
        "70",
        "30",
    ]
    expect(centre.locator("#conversation")).to_contain_text("Followed by report 2")


def test_a_new_report_moves_no_focus_clears_no_filter_and_raises_the_alarm(visit, people):
    first = file_initial(people.officer, priority="minor")
    page = visit(people.reviewer)
    page.add_init_script(COUNT_ALARMS)
    page.goto("/inbox/?country=GR")
    expect(page).to_have_title("(1) Inbox · CWA Reports")
    page.get_by_label("Sound").uncheck()
    page.get_by_label("Sound").check()
    page.get_by_label("Desktop notice").check()
    page.wait_for_function("() => alarms.tones === 2")
    page.get_by_label("Search by ID or words").fill("half typed")
    link = page.locator(f"#{INCIDENT} a")
    link.focus()

    file_initial(people.rail, country="FR")
    file_initial(people.officer)
    expect(page.locator("#rows tr").first).to_have_id("WPSG-20220510-02")
    expect(link).to_be_focused()
    file_next(people.officer, first, priority="extremely_critical")
    expect(page.locator("#rows tr").first).to_have_id(INCIDENT)
    expect(link).to_be_focused()
    expect(page.locator("#rows tr")).to_have_count(2)
    expect(page.get_by_label("Search by ID or words")).to_have_value("half typed")
    expect(page.get_by_text("waiting for acknowledgement")).to_be_visible()
    expect(page).to_have_title("(3) Inbox · CWA Reports")
    alarms = page.evaluate("alarms")
    assert alarms["tones"] > 2
    assert set(alarms["notices"]) == {"New in the inbox"}


def test_a_stale_list_never_looks_live(visit, people):
    page = visit(people.reviewer)
    banner = page.locator("#not-live")
    page.context.set_offline(True)
    expect(banner.get_by_text("cannot be reached")).to_be_visible()
    expect(page).to_have_title("NOT LIVE · Inbox · CWA Reports")
    file_initial(people.officer)
    page.context.set_offline(False)
    expect(banner).to_be_hidden()
    expect(page.locator(f"#{INCIDENT}")).to_be_visible()
    page.context.clear_cookies()
    expect(banner.get_by_text("you are signed out")).to_be_visible()
    sign_in(page.context.new_page(), people.reviewer)
    expect(banner).to_be_hidden()


def test_the_map_and_the_wall_follow_the_reports(visit, people):
    first = file_initial(people.officer, area="<b>Tripoli</b>", polygon="37,22 38,22 38,23")
    page = visit(people.watcher, "/map/")
    wait_for_colour(page, 240, 140, 17)
    page.locator("#incident-map").click()
    expect(page.locator(".leaflet-popup")).to_contain_text("Severe landslide · <b>Tripoli</b>")
    page.get_by_role("link", name="Wall view").click()
    expect(page.get_by_role("heading", name="1 open incident")).to_be_visible()
    file_next(people.officer, first, severity="extreme")
    wait_for_colour(page, 199, 22, 30)
    expect(page.locator("#rows")).to_contain_text("Extreme")
    assert page.evaluate("document.documentElement.scrollHeight <= innerHeight")


def test_forwarding_by_name(visit, people):
    file_initial(people.officer)
    page = visit(people.reviewer, f"/incidents/{INCIDENT}/")
    page.locator("summary", has_text="Forward").click()
    page.get_by_role("combobox", name="Forward to").fill("fire")
    page.get_by_role("option", name="Fire Service").click()
    page.get_by_role("button", name="Forward the latest report").click()
    expect(page.locator("#told-FIRE")).to_contain_text("Forwarded by Civil Protection")


def test_the_alarm_and_the_count_do_not_wait_for_the_list(visit, people):
    page = visit(people.reviewer)
    page.add_init_script(COUNT_ALARMS)
    page.goto("/inbox/")
    page.get_by_label("Desktop notice").check()
    file_initial(people.officer)
    expect(page.locator(f"#{INCIDENT}")).to_be_visible()
    expect(page.locator("#waiting")).to_have_text("1")

    held = []
    page.route("**/inbox/", lambda route: held.append(route))
    page.evaluate("alarms.notices = []")
    for count in (2, 3):
        file_initial(people.officer)
        expect(page.locator("#waiting")).to_have_text(str(count))
    assert page.evaluate("alarms.notices").count("New in the inbox") == 2
    expect(page.locator("#not-live").get_by_text("this page is behind")).to_be_visible()
    expect(page).to_have_title("(3) NOT LIVE · Inbox · CWA Reports")

    (request,) = held
    request.continue_()
    page.unroute("**/inbox/")
    expect(page.locator("#rows tr")).to_have_count(3)
    expect(page.locator("#not-live")).to_be_hidden()


def test_a_long_export_shows_its_progress(visit, people):
    file_initial(people.officer)
    page = visit(people.reviewer, "/inbox/")
    key = f"export:{people.reviewer.device_key}"
    cache.set(key, (1200, 5000))
    with page.expect_download() as download:
        page.get_by_role("link", name="XLSX").click()
    assert download.value.suggested_filename.endswith(".xlsx")
    expect(page.locator("#export-progress")).to_contain_text("24%")
    cache.delete(key)
    expect(page.locator("#export-progress")).to_be_hidden()
