"""WCAG 2.2 AA, as far as a program can tell."""

import os
from itertools import cycle

import pytest
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.test import Client
from playwright.sync_api import expect

from accounts.models import Person
from exercises.conduct import command
from exercises.models import Exercise
from incidents.models import IncidentAccess, Report
from tests.browser.conftest import sign_in
from tests.browser.steps import faults_of, scrolls_sideways
from tests.project.routes import ROLES, ROUTES, set_scene
from tests.support import INCIDENT, PASSWORD, example, file_next, signed_in

# A desktop, the same at 200 %, and the narrowest phone.
WIDTHS = (1280, 640, 320)
LANGUAGES = os.environ.get("PAGE_LANGUAGES", "de el fr es en").split()


def inspect(page, name):
    faults = []
    for width in WIDTHS:
        page.set_viewport_size({"width": width, "height": 800})
        if scrolls_sideways(page):
            faults.append(f"scrolls sideways at {width}")
        if width < 700 and page.evaluate("document.querySelector('.masthead')?.offsetHeight > 56"):
            faults.append(f"has a header of several rows at {width}")
        if folder := os.environ.get("PAGE_PICTURES"):
            page.screenshot(path=f"{folder}/{name.replace(':', '-')}-{width}.png", full_page=True)
        if width == WIDTHS[0]:
            faults += faults_of(page)
            page.emulate_media(color_scheme="dark")
            faults += [f"in the dark theme, {fault}" for fault in faults_of(page, only=["color-contrast"])]
            if folder:
                page.screenshot(path=f"{folder}/{name.replace(':', '-')}-dark.png", full_page=True)
            page.emulate_media(color_scheme="light")
    return [
        f"{name}: {fault}"
        for fault in faults + faults_of(page, only=["target-size", "scrollable-region-focusable"])
    ]


def pages_of(role):
    """Each page goes to the first of these roles that can open it. Some are not the same page for both."""
    first = {
        name: next(
            (each for each in ("visitor", "reviewer", "officer", "admin") if row[ROLES.index(each)] == "ok"),
            None,
        )
        for name, methods in ROUTES.items()
        if (row := methods.get("GET", "").split()) and (name == "api:docs" or not name.startswith("api:"))
    }
    for_both = ("incidents:incident", "incidents:list", "incidents:follow_up", "exercises:exercise")
    return [name for name, each in first.items() if each == role or (role == "officer" and name in for_both)]


@pytest.mark.parametrize("role", ["visitor", "officer", "reviewer", "admin"])
def test_every_page_passes_axe_and_holds_at_320_pixels(visit, people, role):
    address_of, person = set_scene(people), getattr(people, role, None)
    file_next(people.officer, Report.objects.get(), severity="extreme", impacts="Both mains are cut.")
    page, faults, seen = visit(person), [], 0
    client = signed_in(person) if person else Client()
    for name, language in zip(pages_of(role), cycle(LANGUAGES)):
        answer = client.get(address_of(name))
        if answer["Content-Type"].startswith("text/html") and answer.content.lstrip().lower().startswith(
            b"<!doctype"
        ):
            Person.objects.update(language=language)
            page.goto(address_of(name))
            page.evaluate("document.querySelectorAll('main details').forEach((fold) => (fold.open = true))")
            if name in ("desk:map", "desk:wall", "api:docs"):
                page.locator("#map-state:not(:empty), .opblock").first.wait_for()
            faults += inspect(page, f"{role}-{name}")
            seen += 1
    assert not faults, "\n".join(faults)
    assert seen > 5


def test_error_states_and_pages_that_need_a_step_first(visit, people, monkeypatch):
    set_scene(people)
    faults = []

    def after(name, page, path, button=None, **typed):
        if path:
            page.goto(path)
        for field, text in typed.items():
            page.locator(f"[name={field}]").fill(text)
        if button:
            page.evaluate("document.querySelectorAll('form').forEach((form) => (form.noValidate = true))")
            with page.expect_event("load"):
                page.get_by_role("button", name=button, exact=True).first.click()
        faults.extend(inspect(page, name))

    officer = visit(people.officer)
    after("faulty-form", officer, "/incidents/new/", "Check and send", latitude="north")
    officer.get_by_role("button", name="Find it on the map").click()
    officer.locator(".leaflet-control-zoom").wait_for()
    officer.locator("#id_hazard").press_sequentially("flo")
    after("map-and-suggestions", officer, None)
    after("check", officer, f"/incidents/{INCIDENT}/update/", "Check and send", description="Worse.")
    after("receipt", officer, None, "Send report")
    after("cancel", officer, f"/incidents/{INCIDENT}/cancel/", "Check and send")
    after("faulty-site", officer, "/sites/new/", "Save site")
    after("faulty-file", officer, "/incidents/from-file/", "Fill in a draft")
    Person.objects.filter(pk=people.officer.pk).update(is_manager=True)
    after("colleagues", officer, "/people/")
    after("colleague", officer, f"/people/{people.viewer.pk}/", "Show a link to hand over")
    after("403", officer, "/admin/")
    after("404", officer, "/nowhere/")
    monkeypatch.setattr("incidents.sheet.pdf.print_pdf", None)
    after("503", officer, f"/incidents/{INCIDENT}/reports/1/pdf/")

    after("faulty-dependency", officer, "/dependencies/new/", "Save")
    warned = visit(people.rail)
    after("warned", warned, "/incidents/")
    after("faulty-answer", warned, None, "Answer", until="6")

    reviewer = visit(people.reviewer)
    after("faulty-filter", reviewer, "/inbox/?from=never")
    after("faulty-note", reviewer, f"/incidents/{INCIDENT}/", "Add note")
    code = Exercise.objects.get().code
    command(code, "start")
    after("running-exercise", reviewer, f"/exercises/{code}/")
    reviewer.goto("/inbox/")
    reviewer.context.set_offline(True)
    expect(reviewer.locator("#not-live")).to_be_visible()
    after("not-live", reviewer, None)

    admin = visit(people.admin)
    after("faulty-person", admin, "/admin/accounts/person/add/", "Save")
    after("faulty-import", admin, "/admin/accounts/organisation/import/", "Show what would change")

    visitor = visit(None)
    after("wrong-password", visitor, "/accounts/login/", "Sign in", login=people.fire.email, password="wrong")
    sign_in(visitor, people.fire)
    after("add-app", visitor, "/accounts/2fa/totp/activate/")
    after("add-passkey", visitor, "/accounts/2fa/webauthn/add/")
    TOTP.activate(people.fire, generate_totp_secret())
    RecoveryCodes.activate(people.fire)
    after("recovery-codes", visitor, "/accounts/2fa/recovery-codes/")
    visitor.context.clear_cookies()
    after("second-factor", visitor, "/accounts/login/", "Sign in", login=people.fire.email, password=PASSWORD)
    assert not faults, "\n".join(faults)


def tab_to(page, selector):
    for _press in range(120):
        if page.evaluate("(selector) => document.activeElement.matches(selector)", selector):
            return
        page.keyboard.press("Tab")
        # The focus must be in sight, and not under the bar that stays at the foot of the form.
        assert (
            page.evaluate(
                """() => {
                const { activeElement } = document, [box] = activeElement.getClientRects();
                if (activeElement === document.body) return true;
                const middle = [box.left + box.width / 2, box.top + Math.min(box.height / 2, 10)];
                const there = document.elementFromPoint(...middle);
                return activeElement.contains(there) || activeElement.outerHTML;
            }"""
            )
            is True
        )
    pytest.fail(f"Tab never reaches {selector}.")


def test_a_report_is_filed_and_acknowledged_by_keyboard_alone(visit, people):
    def sign_in_by_keys(person):
        page = visit(None, "/accounts/login/", viewport={"width": 1280, "height": 720})
        for name, text in (("login", person.email), ("password", PASSWORD)):
            tab_to(page, f"[name={name}]")
            page.keyboard.type(text)
        enter(page, "[name=password]")
        return page

    def enter(page, selector):
        tab_to(page, selector)
        with page.expect_event("load"):
            page.keyboard.press("Enter")

    page = sign_in_by_keys(people.officer)
    enter(page, "main a[href='/incidents/new/']")
    for name in [
        "hazard",
        "description",
        "occurred_at",
        "incident_type",
        "area",
        "latitude",
        "longitude",
        "impacts",
        "impact_scale",
        "certainty",
        "service_affected",
        "recovery_time",
    ]:
        tab_to(page, "[value='now:occurred_at']" if name == "occurred_at" else f"[name={name}]")
        if name == "occurred_at":
            page.keyboard.press("Enter")
        elif name in ("certainty", "incident_type", "impact_scale"):
            page.keyboard.press("ArrowDown")
        elif name == "hazard":
            page.keyboard.type("landsl")
            page.keyboard.press("ArrowDown")
            page.keyboard.press("Enter")
        else:
            page.keyboard.insert_text(str(example("initial")[name]))
    enter(page, ".action-bar [value=check]")
    enter(page, "#send button")
    expect(page.get_by_role("heading", name="Report sent")).to_be_visible()
    report = Report.objects.get()
    assert (report.hazard, report.incident_type) == ("landslide", "high_threat")

    page = sign_in_by_keys(people.reviewer)
    enter(page, ".inbox .title")
    enter(page, "#acknowledge button")
    assert IncidentAccess.objects.get(organisation="CIVP").acknowledged
