import pytest
from playwright.sync_api import expect

from tests.browser.test_desk import COUNT_ALARMS
from tests.support import INCIDENT, act, file_initial

# As a browser does that allows no sound until the page has been touched.
BLOCK_SOUND = """
const resume = AudioContext.prototype.resume;
let isTouched = false;
addEventListener("pointerdown", () => (isTouched = true), true);
AudioContext.prototype.resume = function () { return isTouched ? resume.call(this) : this.suspend(); };
"""


@pytest.fixture
def desk(visit, people):
    page = visit(people.reviewer)
    page.add_init_script(COUNT_ALARMS + BLOCK_SOUND)
    page.reload()
    return page


def rings_after(page, seconds):
    """Whether it rings again once that time seems to have passed."""
    page.evaluate(
        """(time) => {
            alarms.tones = 0;
            for (const name of ["alarm-rang-at", "alarm-silent-until"]) localStorage[name] -= time;
        }""",
        seconds * 1000,
    )
    for _poll in range(2):
        with page.expect_response(lambda response: "x-refresh" in response.request.headers):
            pass
    return page.evaluate("alarms.tones > 0")


def test_a_desk_that_cannot_sound_says_so_and_then_rings_until_acknowledged(desk, people):
    expect(desk.get_by_text("This desk cannot sound")).to_be_visible()
    file_initial(people.officer)
    expect(desk.locator("#alarm-ringing")).to_contain_text("waiting: 1")
    assert desk.evaluate("alarms.tones") == 0

    desk.get_by_role("heading", name="Inbox").click()
    expect(desk.get_by_text("This desk cannot sound")).to_be_hidden()
    # Twice, by the real clock.
    desk.wait_for_function("() => alarms.tones >= 8", polling=500, timeout=30_000)

    desk.get_by_role("button", name="Silence for 10 minutes").click()
    expect(desk.get_by_text("The alarm is silenced until")).to_be_visible()
    assert [rings_after(desk, 540), rings_after(desk, 61)] == [False, True]

    act(people.reviewer, "reports/1/acknowledge")
    expect(desk.locator("#alarm")).to_be_hidden()
    assert not rings_after(desk, 60)


def test_a_report_that_can_wait_chimes_once(desk, people):
    expect(desk.get_by_text("This desk cannot sound")).to_be_visible()
    desk.get_by_role("heading", name="Inbox").click()
    file_initial(people.officer, urgency="future", priority="minor")
    expect(desk.locator(f"#{INCIDENT}")).to_be_visible()
    assert (desk.evaluate("alarms.tones"), rings_after(desk, 60)) == (4, False)
