import pytest
from django.contrib.sessions.models import Session
from django.test import Client
from playwright.sync_api import expect

from incidents.models import Draft, Report
from tests.browser.conftest import sign_in
from tests.browser.line import Line
from tests.browser.steps import check_and_send, faults_of, fill_in, wait_until_saved
from tests.project.processes import database_url, environment, serving
from tests.support import INCIDENT, Page, example, file_initial, file_next, wait_for

UPDATE = f"/incidents/{INCIDENT}/update/"
SHORT = {
    name: example("initial")[name]
    for name in (
        *(
            "occurred_at",
            "certainty",
            "area",
            "latitude",
            "longitude",
            "description",
            "incident_type",
            "hazard",
        ),
        *("impacts", "impact_scale", "service_affected", "recovery_time"),
    )
}


@pytest.fixture
def line(live_server):
    with Line(live_server.url) as relay:
        yield relay


@pytest.fixture
def first(people):
    return file_initial(people.officer)


@pytest.fixture
def update(line, visit, people, first):
    """The update form, with the line down since it was opened."""
    page = visit(people.officer, UPDATE, base_url=line.url)
    drop_when_ready(page, line)
    page.locator("#id_description").fill("The second pump has failed too.")
    return page


def copies(page):
    return page.evaluate(
        """async () => (await Promise.all((await caches.keys()).map(async (name) => (await caches.open(name)).keys())))
            .flat().map(({ url }) => new URL(url).pathname)"""
    )


def drop_when_ready(page, line):
    wait_for(lambda: page.evaluate("Boolean(navigator.serviceWorker.controller)"))
    wait_for(lambda: {"/offline/", "/incidents/new/"} <= set(copies(page)))
    page.wait_for_load_state("networkidle")
    line.drop()
    # What the browser happens to have cached must not be what makes it work.
    page.context.new_cdp_session(page).send("Network.clearBrowserCache")


def confirm_offline(page):
    page.get_by_role("button", name="Check and send").click()
    page.get_by_role("button", name="Send as soon as possible").click()
    expect_not_sent(page)


def expect_not_sent(page):
    expect(page.locator("#outbox")).to_contain_text("NOT SENT")
    expect(page.locator("#outbox li").first).to_have_text(
        "Civil Protection Operations Centre +30 21 0123 4561"
    )


def test_a_report_is_filed_at_64_kbit_s_with_600_ms_of_delay(visit, people, tmp_path, settings):
    env = environment(tmp_path, DATABASE_URL=database_url(), CWA_SECRET_KEY=settings.SECRET_KEY)
    client = Client()
    client.force_login(people.officer)
    with serving(env, "--no-worker") as (_process, address, _printed), Line(address) as line:
        line.bytes_per_second, line.delay = 8000, 0.6
        page = visit(None, base_url=line.url)
        page.context.add_cookies(
            [{"name": "sessionid", "value": client.session.session_key, "url": line.url}]
        )
        asked = []
        page.on("request", lambda request: asked.append(request.url))
        page.goto("/incidents/new/", timeout=60_000)
        expect(page.locator("#id_hazard")).to_have_attribute("role", "combobox")
        print(f"First visit: {line.transferred} bytes")
        assert line.transferred <= 150_000
        fill_in(page, SHORT)
        check_and_send(page)
    assert [url for url in asked if "leaflet" in url or "countries" in url] == []
    assert Report.objects.get().description == SHORT["description"]


def test_typing_outlasts_a_dropped_line_a_reload_and_a_closed_tab(line, visit, people):
    page = visit(people.officer, "/incidents/new/", base_url=line.url)
    fill_in(page, {"area": SHORT["area"]})
    wait_until_saved(page)
    drop_when_ready(page, line)
    fill_in(page, {"description": SHORT["description"], "human_losses": {"status": "counted", "injured": 3}})
    expect(page.locator("#save-state")).to_contain_text("No connection. What you type is kept on this device")

    page.reload()
    expect(page.locator("#id_area")).to_have_value(SHORT["area"])
    expect(page.locator("#id_description")).to_have_value(SHORT["description"])
    page.get_by_role("button", name="Check and send").click()
    expect(page.locator("#missing")).to_contain_text("Hazard")
    fill_in(page, SHORT)

    context = page.context
    page.close()
    page = context.new_page()
    page.goto("/")
    expect(page.get_by_role("heading", name="No connection")).to_be_visible()
    page.get_by_role("link", name="Continue the draft").click()
    page.get_by_role("button", name="Check and send").click()
    expect(page.get_by_role("dialog")).to_contain_text("Injured: 3")
    assert faults_of(page) == []
    page.get_by_role("button", name="Send as soon as possible").click()
    expect_not_sent(page)
    page.reload()
    expect_not_sent(page)
    expect(page.locator("#report")).to_be_hidden()
    assert faults_of(page) == []
    assert not Report.objects.exists()

    line.mend()
    expect(page.get_by_role("heading", name="Report sent")).to_be_visible()
    report = Report.objects.get()
    assert (report.area, report.impacts, report.human_losses["injured"]) == (
        SHORT["area"],
        SHORT["impacts"],
        3,
    )
    expect(page.locator("#outbox")).to_be_empty()


def test_two_new_incidents_are_written_with_no_line_at_all(line, visit, people):
    page = visit(people.officer, "/incidents/", base_url=line.url)
    drop_when_ready(page, line)
    for latitude in ("37.5", "38.5"):
        page.goto("/incidents/")
        expect(page.locator("#usual-recipients")).to_contain_text("+30 21 0123 4561")
        page.get_by_role("link", name="Report a new incident").click()
        expect(page.locator("#id_area")).to_have_value("")
        fill_in(page, SHORT | {"latitude": latitude})
        page.get_by_role("button", name="Check and send").click()
        page.get_by_role("button", name="Send as soon as possible").click()
        expect(page.locator("#report")).to_be_hidden()
    page.goto("/incidents/new/?exercise=practice")
    expect(page.locator("#outbox .kept")).to_have_count(2)
    expect(page.locator("#kept-form")).to_be_hidden()
    line.mend()
    expect(page.locator("#outbox [data-state=sent]")).to_have_count(2)
    assert list(Report.objects.order_by("pk").values_list("latitude", flat=True)) == [37.5, 38.5]


def test_a_lost_answer_on_the_check_page_files_once(line, visit, people, first):
    page = visit(people.officer, UPDATE, base_url=line.url)
    page.locator("#id_description").fill("The second pump has failed too.")
    page.get_by_role("button", name="Check and send").click()
    # Until its script has loaded, the page would be sent as a plain form.
    expect(page.get_by_role("button", name="Send report")).to_be_visible()
    page.wait_for_load_state()
    line.loses_answer_to = b'name="confirmation"'
    page.get_by_role("button", name="Send report").click()
    expect_not_sent(page)
    assert Report.objects.count() == 2
    line.mend()
    expect(page.get_by_role("heading", name="Report sent")).to_be_visible()
    assert (Report.objects.count(), Draft.objects.count()) == (2, 1)


def test_a_waiting_report_goes_after_a_lapsed_sign_in_and_only_as_its_author(line, people, update):
    confirm_offline(update)
    Session.objects.all().delete()
    line.mend()
    expect(update.locator("#outbox")).to_contain_text("Your sign-in has expired")

    other = update.context.new_page()
    for step in (lambda: other.goto("/accounts/password/reset/"), lambda: sign_in(other, people.rail)):
        step()
        expect(other.locator("#outbox")).to_contain_text("Its author must sign in")
        assert INCIDENT not in other.content()
    expect(update.locator("#report")).to_have_count(0)
    wait_for(lambda: UPDATE not in copies(other))
    sign_out(other)
    update.wait_for_url("**/accounts/login/")
    assert Report.objects.count() == 1

    sign_in(update, people.officer)
    expect(update.locator("#outbox")).to_contain_text(f"Report sent {INCIDENT}-U")
    report = Report.objects.get(number__gt=1)
    assert (report.description, report.filed_by) == ("The second pump has failed too.", people.officer)


def test_a_waiting_report_stays_when_a_colleague_has_filed_since(line, people, first, update):
    confirm_offline(update)
    file_next(people.colleague, first, recovery_time="By midnight")
    line.mend()
    expect(update.locator("#overtaken")).to_contain_text("By midnight")
    expect_not_sent(update)
    update.goto("/incidents/")
    expect_not_sent(update)
    expect(update.locator("#outbox")).to_contain_text("By midnight")
    assert Report.objects.count() == 2

    update.locator("#outbox").get_by_role("link", name="Check and send").click()
    update.get_by_role("button", name="Send report").click()
    expect(update.get_by_role("heading", name="Report sent")).to_be_visible()
    report = Report.objects.get(number__gt=2)
    assert (report.description, report.recovery_time) == ("The second pump has failed too.", "By midnight")
    expect(update.locator("#outbox")).to_be_empty()


def sign_out(page):
    page.locator(".menu summary").click()
    page.get_by_role("button", name="Sign out").click()
    page.wait_for_url("**/accounts/login/")


def test_signing_out_warns_of_unsent_work_and_clears_the_device(line, update):
    confirm_offline(update)
    update.reload()
    expect(update.locator("#report")).to_be_hidden()
    update.get_by_role("button", name="Go back and change").click()
    update.locator("#id_recovery_time").fill("Typed after thinking again.")
    said = []
    update.on("dialog", lambda dialog: (said.append(dialog.message), dialog.accept()))
    update.locator(".menu summary").click()
    update.get_by_role("button", name="Sign out").click()
    wait_for(lambda: update.title() and "still signed in" in "".join(said))
    update.reload()
    expect(update.locator("#id_description")).to_have_value("The second pump has failed too.")
    expect(update.locator("#id_recovery_time")).to_have_value("Typed after thinking again.")
    page = update.context.new_page()
    update.close()
    line.mend()
    page.goto("/incidents/")
    warnings = []
    page.once("dialog", lambda dialog: (warnings.append(dialog.message), dialog.dismiss()))
    page.locator(".menu summary").click()
    page.get_by_role("button", name="Sign out").click()
    assert "NOT been sent" in warnings[0]
    assert "second pump" in page.evaluate("JSON.stringify(localStorage)")

    page.reload()
    page.once("dialog", lambda dialog: dialog.accept())
    sign_out(page)
    assert page.evaluate("Object.keys(localStorage)") == []
    assert [path for path in copies(page) if not path.startswith("/static/")] == []
    assert Report.objects.count() == 1


def test_a_second_tab_takes_the_typing_over(update):
    other = update.context.new_page()
    other.goto(UPDATE)
    expect(other.locator("#id_description")).to_have_value("The second pump has failed too.")
    expect(update.locator("#moved")).to_be_visible()
    expect(other.locator("#report")).to_be_visible()


def test_what_arrives_behind_the_open_question_is_asked_about_again(line, visit, people, first):
    page = visit(people.officer, UPDATE, base_url=line.url)
    fill_in(page, {"impacts": "Mine."})
    wait_until_saved(page)
    line.drop()
    page.get_by_role("button", name="Check and send").click()
    expect(page.get_by_role("dialog")).to_be_visible()
    Page.open(people.colleague, Draft.objects.get().get_absolute_url()).submit(
        description="Half a", action="store"
    )
    line.mend()
    expect(page.locator("#id_description")).to_have_value("Half a")
    page.get_by_role("button", name="Send as soon as possible").click()
    expect(page.get_by_role("dialog")).to_contain_text("Half a")
    assert Report.objects.count() == 1


def test_without_a_service_worker_the_typing_is_kept_all_the_same(line, visit, people, first):
    """As over plain http, where browsers offer neither that nor a cache."""
    page = visit(people.officer, base_url=line.url, service_workers="block")
    page.add_init_script("delete Navigator.prototype.serviceWorker; delete window.caches")
    page.goto(UPDATE)
    line.drop()
    page.locator("#id_description").fill("The second pump has failed too.")
    expect(page.locator("#save-state")).to_contain_text("kept on this device")
    page.goto("about:blank")
    line.mend()
    page.goto(UPDATE)
    assert page.evaluate("[typeof caches, typeof navigator.serviceWorker]") == ["undefined"] * 2
    check_and_send(page)
    assert Report.objects.get(number=2).description == "The second pump has failed too."


def test_a_late_answer_to_an_old_tab_does_not_undo_signing_in(line, visit, people):
    old = visit(people.officer, "/accounts/password/change/", base_url=line.url)
    line.holds_answer_to = b"?late"
    # The first answer has a form with the old token. The second finds the old sign-in lapsed.
    for count in (1, 2):
        old.evaluate("n => void ((window.late ??= []).push(fetch(`?late${n}`, {redirect: 'manual'})))", count)
        wait_for(lambda count=count: len(line.held) == count)
        Session.objects.all().delete()
    new = old.context.new_page()
    sign_in(new, people.officer)
    cookies = {cookie["name"]: cookie["value"] for cookie in new.context.cookies()}
    line.holds_answer_to = None
    old.evaluate("async () => void (await Promise.all(window.late))")
    assert {cookie["name"]: cookie["value"] for cookie in new.context.cookies()} == cookies
