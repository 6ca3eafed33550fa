"""Follows docs/tour.md in a fresh demo, and makes the manual's pictures. It needs what scripts/test installs."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
PICTURES = ROOT / "docs" / "pictures"
PHONE, DESK = (390, 780), (1600, 860)


def take(address: str) -> None:
    with sync_playwright() as playwright:
        names = ["chromium-headless-shell", "chromium", "chromium-browser"]
        program = next(filter(None, map(shutil.which, names)), None)
        browser = playwright.chromium.launch(executable_path=program)
        _file_a_report(_open(browser, address, PHONE))
        desk = _open(browser, address, DESK)
        _acknowledge_it(desk)
        _issue_a_situation_report(desk)
        desk.goto("/incidents/WPSG-20220510-01/reports/1/")
        desk.locator(".paper").screenshot(path=PICTURES / "sheet.png")


def _open(browser: Browser, address: str, size: tuple[int, int]) -> Page:
    page = browser.new_page(base_url=address, viewport={"width": size[0], "height": size[1]})
    page.goto("/")
    return page


def _file_a_report(page: Page) -> None:
    page.screenshot(path=PICTURES / "sign-in.png")
    page.get_by_role("button", name="Liaison officer").click()
    page.get_by_role("link", name="Main burst, Kalamata").click()
    page.locator("#field-occurred_at").get_by_role("button", name="Now").click()
    description = page.locator("[name=description]")
    description.fill(description.input_value() + " Two streets are under water.")
    page.locator("[name=attachment_files]").set_input_files(ROOT / "fixtures" / "demo" / "sketch.png")
    page.locator("#save-state", has_text="Draft saved").wait_for()
    page.wait_for_timeout(2000)
    page.evaluate("scrollTo(0, 0)")
    page.screenshot(path=PICTURES / "form.png")
    page.get_by_role("button", name="Check and send").click()
    page.get_by_role("button", name="Send report").click()
    page.get_by_role("heading", name="Report sent").wait_for()
    page.screenshot(path=PICTURES / "receipt.png")


def _acknowledge_it(page: Page) -> None:
    page.get_by_role("button", name="Reviewer").click()
    page.locator("#waiting:not([hidden])").wait_for()
    # The browser allows the alarm to sound only after a click.
    page.get_by_role("heading", name="Inbox").click()
    page.locator("#alarm-ringing").wait_for()
    page.screenshot(path=PICTURES / "inbox.png")
    page.get_by_role("searchbox").fill("Kalamata burst")
    page.keyboard.press("Enter")
    page.wait_for_url("**/inbox/?q=*")
    page.get_by_role("link", name="Water main break · Kalamata").first.click()
    page.locator("#gallery img").wait_for()
    page.locator("#spot .leaflet-pane canvas").first.wait_for()
    page.screenshot(path=PICTURES / "incident.png")
    page.get_by_role("button", name="Acknowledge report 1").click()


def _issue_a_situation_report(page: Page) -> None:
    page.get_by_role("link", name="Situations").click()
    page.get_by_role("link", name="Earthquake").first.click()
    page.locator(".leaflet-marker-icon").first.wait_for()
    page.wait_for_timeout(1000)
    page.screenshot(path=PICTURES / "situation.png")
    page.get_by_role("link", name="Write a situation report").click()
    page.get_by_label("Assessment").fill("Rescue goes on in Tripoli. Power and water are the main needs.")
    page.get_by_role("button", name="Issue the report").click()
    page.get_by_role("link", name="PDF").wait_for()
    page.screenshot(path=PICTURES / "situation-report.png")


if __name__ == "__main__":
    command = [sys.executable, "-m", "cwa_reports", "serve", "--demo", "--no-worker", "--port", "0"]
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"CWA_DATA_DIR": folder}
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:  # noqa: S603
            try:
                printed = ""
                for line in server.stdout or []:
                    printed += line
                    if line.startswith("Serving at"):
                        break
                take(re.findall(r"http://\S+", printed)[0])
            finally:
                server.terminate()
