from datetime import timedelta

import pytest
from django.db.models import F
from django.urls import reverse
from playwright.sync_api import expect

from accounts.models import Organisation
from exercises.conduct import command, plan_exercise
from exercises.models import Exercise
from exercises.reviews.access import review_of
from exercises.scenarios import shipped
from tests.browser.steps import check_and_send, fill_in
from tests.dependencies.conftest import country  # noqa: F401
from tests.support import example, file_initial


def test_a_controller_and_a_player_side_by_side(visit, people):
    controller = visit(people.reviewer, "/exercises/")
    controller.get_by_role("link", name="Plan an exercise").click()
    controller.get_by_label("Name", exact=True).fill("Night drill")
    controller.get_by_label("Aim").fill("Speed")
    controller.get_by_label("Scenario", exact=True).select_option("train-crash")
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
    inbox = visit(people.reviewer, f"/inbox/?exercise={Exercise.objects.get().code}")
    expect(inbox.locator("#exercise-banner")).to_contain_text("Night drill")
    controller.on("dialog", lambda dialog: dialog.accept())
    controller.get_by_role("button", name="Stop").click()
    expect(player.locator("#exercise-banner")).to_contain_text("STOPPED")
    expect(inbox.locator("#exercise-banner")).to_contain_text("STOPPED")
    controller.get_by_role("link", name="After-action report").click()
    expect(controller.get_by_text("RAIL filed EX-RAIL-20220510-01-R")).to_be_visible()


def test_the_train_crash_is_judged_fairly(visit, country):  # noqa: F811
    """Each of the three was once a false verdict."""
    Organisation.objects.filter(pk="HOSP").update(sector="health.providers")
    exercise = plan_exercise(
        person=country.fire, document=shipped()["train-crash"], participants=["RAIL", "HOSP", "CIVP"]
    )
    path = exercise.get_absolute_url()
    controller, railway, hospital, centre = (
        visit(each, path) for each in (country.fire, country.rail, country.hosp, country.reviewer)
    )
    expect(hospital.locator("#briefing")).to_contain_text("You play: Hospital")

    def result(text):
        return controller.locator("#results li").filter(has_text=text)

    def let_pass(minutes):
        """Moves all that has happened back in time."""
        for rows, column in ((exercise.periods, "started_at"), (exercise.scenario.injects, "released_at")):
            rows.update(**{column: F(column) - timedelta(minutes=minutes)})

    controller.get_by_role("button", name="Start").click()
    expect(railway.locator("#news")).to_contain_text("The driver's emergency call")
    # The railway is late: it files after 26 minutes, when the triage counts have just come.
    let_pass(26)
    railway.get_by_role("link", name="Report an exercise incident").click()
    fill_in(railway, example("initial"))
    incident = check_and_send(railway).removesuffix("-R")
    centre.goto(f"/incidents/{incident}/")
    centre.get_by_role("button", name="Acknowledge report 1").click()
    expect(result("raises the alarm").locator(".tag")).to_have_text("Missed")
    expect(result("The centre takes up the report").locator(".tag")).to_have_text("Met")

    railway.goto(f"/incidents/{incident}/update/")
    fill_in(railway, {"description": "No news."})
    check_and_send(railway)
    expect(result("passes on the triage counts")).to_contain_text(
        "A report came, but it lacked: new triage counts"
    )
    let_pass(10)
    controller.reload()
    expect(result("passes on the triage counts").locator(".tag")).to_have_text("Missed")

    hospital.reload()
    expect(hospital.locator("#news .title")).to_have_text(["+0:15 · Patients are on their way"])
    expect(result("City Hospital").locator(".title")).to_have_text(["The hospital reports that it is full"])

    result("raises the alarm").get_by_role("link", name="Overrule").click()
    controller.get_by_label("Result").select_option("not_tested")
    controller.get_by_label("Why").fill("Their line was down.")
    controller.get_by_role("button", name="Save").click()
    result("overhead line").get_by_role("link", name="Judge it").click()
    controller.get_by_label("Why").fill("It was in the description.")
    controller.get_by_role("button", name="Save").click()
    controller.on("dialog", lambda dialog: dialog.accept())
    controller.get_by_role("button", name="Stop").click()
    hospital.locator("#ask-feedback").get_by_role("link").click()
    hospital.get_by_label("What should change?").fill("More for us to do.")
    hospital.get_by_role("button", name="Save").click()
    controller.get_by_role("link", name="After-action report").click()
    controller.get_by_role("link", name="Write the conclusion").click()
    controller.get_by_label("Conclusion").fill("Practise the update.")
    controller.get_by_role("button", name="Save").click()
    controller.get_by_role("button", name="Sign off").click()
    for text in (
        "Signed off by Fire control",
        "overruled “Missed”: Their line was down.",
        "More for us to do.",
    ):
        expect(controller.locator("article")).to_contain_text(text)


@pytest.mark.parametrize("commands", ["start", "start pause", "start stop"])
def test_a_click_is_not_lost_when_the_banner_is_refreshed(visit, people, commands):
    """If the banner grew between the press and the release, the button would move away from the pointer."""
    exercise = plan_exercise(person=people.reviewer, document=shipped()["train-crash"], participants=["RAIL"])
    for name in commands.split():
        command(exercise.code, name)
    page, held = visit(people.reviewer, viewport={"width": 320, "height": 2000}), []
    state = reverse("exercises:state", args=[exercise.code])
    page.route(f"**{state}", lambda route: held.append(route))
    with page.expect_request(f"**{state}"):
        page.goto(reverse("exercises:review_write", args=[review_of(exercise).pk]))
    page.get_by_label("Conclusion").fill("Practise the update.")
    save = page.get_by_role("button", name="Save")
    save.hover()
    place = save.bounding_box()
    page.mouse.down()
    with page.expect_event("requestfinished", lambda request: request.url.endswith(state)):
        held[0].continue_()
    page.wait_for_timeout(200)
    assert save.bounding_box() == place
    page.mouse.up()
    expect(page.locator("article")).to_contain_text("Practise the update.")
