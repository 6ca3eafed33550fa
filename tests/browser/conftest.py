import shutil
import threading
import time

import pytest
from django.core.signals import request_finished, request_started
from playwright.sync_api import expect, sync_playwright

from tests.support import PASSWORD, signed_in

WAIT = 20_000


@pytest.fixture(scope="package")
def chromium():
    # The headless shell is the same engine without the window, and takes much less time.
    program = next(
        filter(None, map(shutil.which, ["chromium-headless-shell", "chromium", "chromium-browser"])), None
    )
    assert program, "Chromium is needed: scripts/test installs it."
    expect.set_options(timeout=WAIT)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def server_at_rest(transactional_db):
    """Holds back the emptying of the database until the server has answered what the pages last sent."""
    busy = set()

    def started(**kwargs):
        busy.add(threading.get_ident())

    def finished(**kwargs):
        busy.discard(threading.get_ident())

    request_started.connect(started)
    request_finished.connect(finished)
    yield
    for _wait in range(100):
        time.sleep(0.05)
        if not busy:
            break


@pytest.fixture
def visit(chromium, live_server, server_at_rest):
    """Opens a signed-in browser. The test fails if a page has a script error or calls another host."""
    contexts, faults, own = [], [], ["data:", "blob:"]

    def note_console(message):
        if "Content Security Policy" in message.text:
            faults.append(f"{message.location['url']}: {message.text}")

    def note_request(request):
        if not request.url.startswith(tuple(own)):
            faults.append(request.url)

    def open_as(person, path=None, *, base_url=live_server.url, also_calls=None, **options):
        own.extend(filter(None, [base_url, also_calls]))
        options.setdefault("viewport", {"width": 1920, "height": 1080})
        context = chromium.new_context(base_url=base_url, **options)
        contexts.append(context)
        context.set_default_timeout(WAIT)
        context.on("weberror", lambda error: faults.append(str(error.error)))
        context.on("console", note_console)
        context.on("request", note_request)
        page = context.new_page()
        if person:
            context.add_cookies(
                [{"name": "sessionid", "value": signed_in(person).session.session_key, "url": base_url}]
            )
            page.goto(path or "/")
        elif path:
            page.goto(path)
        return page

    yield open_as
    for context in contexts:
        context.close()
    assert faults == []


def sign_in(page, person):
    page.goto("/accounts/login/")
    page.get_by_label("Email").fill(person.email)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in", exact=True).click()
    page.wait_for_url(lambda url: "/accounts/login/" not in url)
