from playwright.sync_api import expect

from accounts.models import Token
from tests.browser.steps import check_and_send
from tests.support import INCIDENT, deliver, file_initial


def test_the_receipt_follows_the_delivery(visit, people, smtp):
    file_initial(people.officer)
    page = visit(people.officer, f"/incidents/{INCIDENT}/update/")
    check_and_send(page)
    expect(page.locator("#told")).to_contain_text("Email: waiting")
    deliver()
    expect(page.locator("#told")).to_contain_text("Email: sent")


def test_methane_can_be_copied(visit, people):
    file_initial(people.officer)
    page = visit(
        people.reviewer, f"/incidents/{INCIDENT}/", permissions=["clipboard-read", "clipboard-write"]
    )
    page.get_by_role("link", name="M/ETHANE").click()
    page.get_by_role("button", name="Copy").click()
    expect(page.get_by_text("Copied.")).to_be_visible()
    assert [line[0] for line in page.evaluate("navigator.clipboard.readText()").splitlines()] == list(
        "METHANE"
    )


def test_the_api_can_be_browsed_and_tried_with_no_outside_server(visit, people):
    page = visit(None, "/api/v1/docs/")
    page.get_by_role("button", name="Authorize").first.click()
    page.locator(".modal-ux input").fill(Token.issue(people.officer))
    page.get_by_role("button", name="Apply credentials").click()
    page.get_by_role("button", name="Close", exact=True).last.click()
    page.get_by_text("The caller", exact=True).click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("officer@wpsg.example")
