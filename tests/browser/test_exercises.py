from playwright.sync_api import expect

from tests.browser.steps import check_and_send, fill_in
from tests.support import example, file_initial


def test_a_controller_and_a_player_side_by_side(visit, people):
    controller = visit(people.reviewer, "/exercises/")
    controller.get_by_role("link", name="Plan an exercise").click()
    controller.get_by_label("Name", exact=True).fill("Night drill")
    controller.get_by_label("Aim").fill("Speed")
    controller.get_by_label("Scenario").select_option("train-crash")
    controller.get_by_role("combobox", name="Participating").fill("CIVP, rail")
    controller.get_by_role("option", name="Example Rail Network").click()
    controller.get_by_role("button", name="Save").click()
    player = visit(people.rail, "/exercises/")
    player.get_by_role("link", name="Night drill").click()

    controller.get_by_role("button", name="Start").click()
    expect(player.locator("#news")).to_contain_text("The driver's emergency call")
    expect(player.get_by_text("The smoke thickens")).to_have_count(0)
    player.get_by_role("link", name="Report an exercise incident").click()
    controller.get_by_role("button", name="Release now: The smoke thickens").click()
    expect(player.locator("#exercise-banner")).to_contain_text("Latest news: The smoke thickens")
    fill_in(player, example("initial"))
    assert check_and_send(player) == "EX-RAIL-20220510-01-R"
    expect(controller.locator("#results li").first).to_contain_text("Met")
    expect(controller.locator("#real-news")).to_be_hidden()

    file_initial(people.officer)
    expect(controller.locator("#real-news")).to_contain_text("REAL reports are waiting in the inbox: 1")
    player.goto("/incidents/EX-RAIL-20220510-01/update/")
    controller.on("dialog", lambda dialog: dialog.accept())
    controller.get_by_role("button", name="Stop").click()
    expect(player.locator("#exercise-banner")).to_contain_text("STOPPED")
    controller.get_by_role("link", name="After-action report").click()
    expect(controller.get_by_text("RAIL filed EX-RAIL-20220510-01-R")).to_be_visible()
