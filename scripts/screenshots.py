"""Makes the README's pictures from a fresh demo. It needs what scripts/test installs."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

PICTURES = Path(__file__).resolve().parent.parent / "docs" / "pictures"


def take(address: str, password: str) -> None:
    with sync_playwright() as playwright:
        names = ["chromium-headless-shell", "chromium", "chromium-browser"]
        program = next(filter(None, map(shutil.which, names)), None)
        browser = playwright.chromium.launch(executable_path=program)
        page = browser.new_page(base_url=address, viewport={"width": 1720, "height": 820})
        page.goto("/accounts/login/")
        page.get_by_label("Email").fill("reviewer@civp.example")
        page.get_by_label("Password").fill(password)
        page.keyboard.press("Enter")
        page.locator("#waiting:not([hidden])").wait_for()
        # The browser allows the alarm to sound only after a click.
        page.get_by_role("heading", name="Inbox").click()
        page.locator("#alarm-ringing").wait_for()
        page.screenshot(path=PICTURES / "inbox.png")
        page.goto("/incidents/WPSG-20220510-01/reports/1/")
        page.locator(".paper").screenshot(path=PICTURES / "sheet.png")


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
                take(re.findall(r"http://\S+", printed)[0], re.findall(r"demo-\S+", printed)[0])
            finally:
                server.terminate()
