from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from accounts.models import Site
from incidents.models import Report
from incidents.representation import report_json
from tests.browser.conftest import sign_in
from tests.browser.steps import check_and_send, fill_in, scrolls_sideways
from tests.pdfs import BLACK, GREEN, GREY, ORANGE, RED, WHITE, YELLOW, Pdf
from tests.support import INCIDENT, example, file_initial, file_next

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
COUNT_INPUTS = """() => {
    const used = (what) => sessionStorage.setItem(what, "used");
    addEventListener("input", ({ isTrusted, target }) => {
        if (isTrusted || target.name === "site") used(target.name);
    }, true);
    addEventListener("click", (event) => {
        const control = event.target.closest("a, button, summary");
        if (control) used(control.outerHTML);
    }, true);
}"""


@pytest.fixture
def site(people):
    return Site.objects.create(
        organisation_id="WPSG",
        name="Western main",
        area="Tripoli",
        latitude=37.518,
        longitude=22.363,
        accessibility="Gravel",
    )


def test_annex_b_and_a_cancelled_incident(visit, people):
    page = visit(people.officer)
    page.get_by_role("link", name="Report a new incident").click()
    fill_in(page, example("initial"))
    ids = [check_and_send(page)]
    for link, report_type in (("Update", "update"), ("Final report", "final")):
        page.get_by_role("link", name="Go to the incident").click()
        page.get_by_role("link", name=link, exact=True).click()
        fill_in(page, example(report_type))
        ids.append(check_and_send(page))
    page.get_by_role("link", name="New incident").click()
    fill_in(page, example("initial"))
    check_and_send(page)
    page.get_by_role("link", name="Go to the incident").click()
    page.get_by_role("link", name="Cancel incident").click()
    fill_in(page, example("cancel"))
    ids.append(check_and_send(page))
    assert ids == [f"{INCIDENT}-R", f"{INCIDENT}-U", f"{INCIDENT}-F", "WPSG-20220510-02-C"]

    # The browser stored what the API's bodies do.
    twin = file_initial(people.officer)
    twins = [twin] + [
        file_next(people.officer, twin, kind, **{k: v for k, v in example(kind).items() if k != "type"})
        for kind in ("update", "final")
    ]
    varying = dict.fromkeys(["id", "incident_id", "created_at", "created_at_local"])
    for typed, posted in zip(Report.objects.filter(incident=INCIDENT).order_by("number"), twins, strict=True):
        assert report_json(typed) | varying == report_json(posted) | varying

    colours = [
        {"SeveritySevere": (ORANGE, BLACK), "Immediate": (RED, WHITE), "Human lossesUnknown": (GREY, WHITE)},
        {"SeverityModerate": (YELLOW, BLACK), "Critical": (ORANGE, BLACK), "Not applicable": (WHITE, BLACK)},
        {"True incident": (RED, WHITE), "Past": (GREEN, BLACK), "Not assessed": (GREY, WHITE)},
        {"False alarm": (WHITE, BLACK)},
    ]
    recipient = visit(people.reviewer)
    for report_id, expected in zip(ids, colours, strict=True):
        recipient.goto(Report.objects.get(id=report_id).get_absolute_url())
        assert recipient.evaluate("document.documentElement.scrollHeight <= innerHeight")
        pdf = Pdf(
            recipient.request.get(recipient.get_by_role("link", name="PDF").get_attribute("href")).body()
        )
        assert (len(pdf.pages), pdf.is_a4, pdf.holds(report_id)) == (1, True, True)
        assert list(pdf.sizes(bold=False)) == [10]
        assert {round(char["size"]) for char in pdf.find("Report type") + pdf.find("Business name")} == {11}
        assert {text: pdf.colours_at(text) for text in expected} == expected


@pytest.mark.parametrize("device", [{}, PHONE], ids=["desk", "phone"])
def test_an_initial_report_takes_at_most_15_inputs(visit, people, site, device):
    page = visit(people.officer, **device)
    page.add_init_script(f"({COUNT_INPUTS})()")
    page.goto("/incidents/new/")
    page.get_by_role("button", name="Now: Time of occurrence").click()
    page.get_by_label("Saved site").select_option(label="Western main")
    texts = {"description": "Burst main", "hazard": "landslide", "impacts": "No water"}
    levels = {"certainty": "unsure", "incident_type": "true_incident", "impact_scale": "large"}
    ratings = {"severity": "severe", "urgency": "immediate", "priority": "critical"}
    fill_in(page, texts | levels | ratings | {"service_affected": "Water", "recovery_time": "By noon"})
    assert not scrolls_sideways(page)
    check_and_send(page)
    assert page.evaluate("Object.keys(sessionStorage).filter((key) => key !== 'form').length") == 15
    report = Report.objects.get()
    assert (report.area, report.position, report.accessibility) == ("Tripoli", (37.518, 22.363), "Gravel")
    assert timedelta(0) <= timezone.now() - report.occurred_at < timedelta(minutes=5)


def test_an_update_takes_four_clicks(visit, people):
    file_initial(people.officer)
    page = visit(people.officer, f"/incidents/{INCIDENT}/")
    page.get_by_role("link", name="Update", exact=True).click()
    page.locator("#field-severity").get_by_text("Moderate").click()
    page.get_by_role("button", name="Check and send").click()
    page.get_by_role("button", name="Send report").dblclick()
    expect(page.get_by_role("heading", name="Report sent")).to_be_visible()
    assert list(Report.objects.order_by("number").values_list("severity", flat=True)) == [
        "severe",
        "moderate",
    ]


def test_filing_without_javascript(visit, people, site):
    page = visit(people.officer, "/incidents/new/", java_script_enabled=False)
    page.get_by_label("Saved site").select_option(label="Western main")
    page.get_by_role("button", name="Use this site").click()
    expect(page.locator("[name=latitude]")).to_have_value("37.518")
    page.get_by_role("button", name="Now: Time of occurrence").click()
    expect(page.locator("[name=occurred_at]")).not_to_have_value("")
    left_out = ("occurred_at", "area", "latitude", "longitude")
    body = {name: value for name, value in example("initial").items() if name not in left_out}
    fill_in(page, body | {"human_losses": {"status": "counted", "injured": 2}})
    check_and_send(page)
    assert Report.objects.values_list("area", "human_losses").get() == (
        "Tripoli",
        {"status": "counted", "injured": 2},
    )


def test_the_sheet_reflows_on_a_phone_and_prints_on_one_page(visit, people):
    report = file_initial(people.officer, area="W" * 300, description="word " * 330)
    assert not scrolls_sideways(visit(people.reviewer, report.get_absolute_url(), **PHONE))
    pdf = Pdf(visit(people.reviewer, report.get_absolute_url()).pdf(prefer_css_page_size=True))
    assert (len(pdf.pages), pdf.is_a4, pdf.holds("Sign out"), pdf.holds("Who was told")) == (
        1,
        True,
        False,
        False,
    )
    assert 8 <= min(pdf.sizes(bold=False)) < 9.5
    assert pdf.colours_at("SeveritySevere") == (ORANGE, BLACK)
    assert pdf.pages[0].extract_text().splitlines()[-1] == f"{INCIDENT}-R page 1 of 1"


def test_without_javascript_a_lapsed_sign_in_loses_nothing(visit, people):
    file_initial(people.officer)
    page = visit(people.officer, f"/incidents/{INCIDENT}/update/", java_script_enabled=False)
    fill_in(page, {"impacts": "Two\nlines"})
    page.context.clear_cookies(name="sessionid")
    page.get_by_role("button", name="Check and send").click()
    expect(page.get_by_text("Your sign-in has expired")).to_be_visible()
    sign_in(page.context.new_page(), people.officer)
    page.get_by_role("button", name="Continue").click()
    expect(page.get_by_text("You are signed in")).to_be_visible()
    page.get_by_role("button", name="Continue").click()
    page.get_by_role("button", name="Send report").click()
    expect(page.get_by_role("heading", name="Report sent")).to_be_visible()
    assert Report.objects.get(number=2).impacts == "Two\nlines"
