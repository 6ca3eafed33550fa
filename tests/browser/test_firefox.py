"""One path in a second browser engine."""

import os
import shutil
import socket

import pytest
from marionette_driver import By, Keys, Wait
from marionette_driver.errors import NoSuchElementException, StaleElementException
from marionette_driver.marionette import Marionette

from incidents.models import IncidentAccess, Report
from tests.browser.test_photos import large_photo
from tests.support import PASSWORD, wait_for

COUNT_STORED_FILES = """
const [answer] = arguments;
indexedDB.open("files").onsuccess = ({ target }) => {
    target.result.transaction("files").objectStore("files").count().onsuccess = (event) => answer(event.target.result);
};
"""


@pytest.fixture
def firefox(tmp_path, live_server, server_at_rest):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    assert program, "Firefox is needed: scripts/test --all installs it."
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    browser = Marionette(
        bin=os.path.realpath(program),
        port=port,
        headless=True,
        gecko_log=str(tmp_path / "gecko.log"),
        workspace=str(tmp_path),
    )
    try:
        browser.start_session()
        yield browser
    finally:
        browser.cleanup()


def test_a_report_with_a_photo_is_filed_and_acknowledged_in_firefox(firefox, people, live_server, tmp_path):
    def find(selector, text=""):
        def shown(_browser):
            element = firefox.find_element(By.CSS_SELECTOR, selector)
            return text in element.text and element

        return Wait(firefox, 40, ignored_exceptions=(NoSuchElementException, StaleElementException)).until(
            shown
        )

    def click(selector):
        # Marionette scrolls to the foot of the window, where the form's bar is.
        firefox.execute_script("arguments[0].scrollIntoView({block: 'center'})", [find(selector)])
        find(selector).click()

    def sign_in(person):
        firefox.navigate(f"{live_server.url}/accounts/login/")
        find("[name=login]").send_keys(person.email)
        find("[name=password]").send_keys(PASSWORD + Keys.ENTER)

    sign_in(people.officer)
    click("main a[href='/incidents/new/']")
    for name, text in (
        ("hazard", "landslide"),
        ("description", "The main is cut."),
        ("latitude", "37.51, 22.38"),
    ):
        find(f"#id_{name}").send_keys(text + Keys.TAB)
    for value in ("now:occurred_at", "true_incident", "large", "unsure"):
        click(f"[value='{value}']")
    for name in ("impacts", "service_affected", "recovery_time"):
        click(f"[value='unknown:{name}']")
    (tmp_path / "slide.jpg").write_bytes(large_photo())
    find("[name=attachment_files]").send_keys(str(tmp_path / "slide.jpg"))
    find("#files", "Uploaded.")
    click(".action-bar [value=check]")
    click("#send button")
    find("h1", "Report sent")
    report = Report.objects.get()
    assert (report.area, report.hazard, report.files[0]["size"] < 1_000_000) == ("Tripoli", "landslide", True)

    # Signing out warns until the server has told the browser that it may delete its copy of the photo.
    Wait(firefox, 40).until(
        lambda _browser: firefox.execute_async_script(COUNT_STORED_FILES, sandbox=None) == 0
    )
    click(".menu summary")
    click(".menu button")
    find("[name=login]")
    sign_in(people.reviewer)
    click(".inbox .title")
    find("#gallery", "slide.jpg")
    click("#acknowledge button")
    wait_for(lambda: IncidentAccess.objects.get(organisation="CIVP").acknowledged)
