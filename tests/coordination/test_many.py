"""Acting on many incidents at once, and the centre's own assessment."""

import pytest

from coordination import batches
from coordination.models import Handling, Message
from incidents.access import incident_or_404, incidents_for
from incidents.models import IncidentAccess, Report
from tests.servers import body_of
from tests.support import (
    INCIDENT,
    Api,
    Page,
    act,
    deliver,
    file_initial,
    file_next,
    in_threads,
    listed,
    signed_in,
)

RAIL = "RAIL-20220510-01"


@pytest.fixture
def two(people):
    return file_initial(people.officer), file_initial(people.rail, priority="minor")


def unacknowledged():
    return set(
        IncidentAccess.objects.filter(organisation="CIVP", acknowledged=False).values_list(
            "incident", flat=True
        )
    )


def press(people, action, *selected):
    client = signed_in(people.reviewer)
    data = {"action": action, "selected": selected or [f"{INCIDENT}:1", f"{RAIL}:1"], "query": "sort=worst"}
    return Page(client, client.post("/inbox/many/", data, follow=True))


def test_a_report_that_came_after_the_list_was_drawn_stays_unacknowledged(people, two):
    shown = Page.open(people.reviewer, "/inbox/").html.xpath("//td//input[@name='selected']/@value")
    file_next(people.officer, two[0], severity="extreme")
    page = press(people, "acknowledge", *shown)
    assert (unacknowledged(), f"which is not acknowledged: {INCIDENT}" in page.text) == ({INCIDENT}, True)
    assert page.response.request["QUERY_STRING"] == "sort=worst"


@pytest.mark.parametrize(
    ("other", "status"),
    [
        ({"incident_id": RAIL, "number": 2}, 404),
        ({"incident_id": "RAIL-20200101-01", "number": 1}, 404),
        ({"number": 1}, 400),
    ],
)
def test_the_api_acknowledges_all_or_none(people, two, other, status):
    api, first = Api(people.reviewer), {"incident_id": INCIDENT, "number": 1}
    assert (api.post("acknowledge/", {"reports": [first, other]}).status_code, len(unacknowledged())) == (
        status,
        2,
    )
    assert (
        api.post("acknowledge/", {"reports": [first, {"incident_id": RAIL, "number": 1}]}).status_code == 200
    )
    assert unacknowledged() == set()


def test_assigning_and_one_message_to_many(people, two):
    press(people, "assign").submit()
    assert [each.assigned_to for each in Handling.objects.all()] == [people.reviewer] * 2
    form = press(people, "write")
    assert "Type the question" in form.submit(kind="question").text
    for _click in range(2):
        form.submit(message="Do you need fuel?", kind="question")
    assert sorted(Message.objects.values_list("incident", flat=True)) == [RAIL, INCIDENT]


@pytest.mark.django_db(transaction=True)
def test_forwarding_many_with_a_message_leaves_out_a_restricted_one(people, two, smtp):
    stale = press(people, "forward")
    file_next(people.rail, two[1], classification="restricted")
    again = stale.submit(recipients="FIRE", message="Send a pump.")
    assert ("Nothing was forwarded" in again.text, listed(people.fire)) == (True, [])
    again.submit()
    deliver()
    assert (listed(people.fire), "Send a pump." in body_of(smtp.to("FIRE")[0])) == ([INCIDENT], True)


@pytest.mark.django_db(transaction=True)
def test_batches_and_filing_at_once_do_not_deadlock(people, two):
    def work(index):
        if index % 3 == 0:
            return batches.acknowledge_all(person=people.reviewer, numbers={INCIDENT: 1, RAIL: 1})
        if index % 3 == 1:
            both = list(
                incidents_for(people.reviewer).filter(incident__in=[RAIL, INCIDENT]).order_by("incident")
            )
            return batches.write_to_all(
                person=people.reviewer, incidents=both, kind="advice", text=str(index), submission=""
            )
        return file_initial(people.rail, recipients=["WPSG"])

    in_threads(18, work)
    assert (Message.objects.count(), Report.objects.count()) == (12, 8)


def test_acknowledge_and_next(people, two):
    following = act(people.reviewer, "reports/1/acknowledge", next="")
    assert following.path == f"/incidents/{RAIL}/"
    assert (act(people.reviewer, "reports/1/acknowledge", RAIL, next="").path, unacknowledged()) == (
        "/inbox/",
        set(),
    )


def assess(people, incident_id=INCIDENT, **given):
    return Api(people.reviewer).post(f"incidents/{incident_id}/assessment/", given)


def test_an_assessment_changes_the_centres_lists_and_not_the_report(people, two):
    before = Api(people.reviewer).get(f"incidents/{RAIL}/reports/1/").json()
    answer = assess(people, RAIL, priority="extremely_critical", hazard="OET-069").json()
    assert (answer["hazard"], answer["by"]) == ("earthquake", "Duty officer")
    file_next(people.rail, two[1], description="More.")
    assert listed(people.reviewer) == listed(people.reviewer, "sort=worst") == [RAIL, INCIDENT]
    assert listed(people.reviewer, "hazard=earthquake&priority=extremely_critical") == [RAIL]
    assert Api(people.reviewer).get(f"incidents/{RAIL}/reports/1/").json() == before
    assert "Our own assessment · Duty officer" in Page.open(people.watcher, f"/incidents/{RAIL}/").text
    assert "earthquake" in [row[-1] for row in signed_in(people.reviewer).get("/map/data/").json()["rows"]]
    assert assess(people, RAIL, priority=None).json()["hazard"] == "earthquake"
    assert listed(people.reviewer) == [INCIDENT, RAIL]


def test_an_assessment_does_not_hold_down_a_report_that_raises_the_priority(people, two):
    assess(people, priority="minor")
    file_next(people.officer, two[0], description="More.")
    assert incident_or_404(people.reviewer, INCIDENT).priority == "minor"
    file_next(people.officer, two[0], priority="extremely_critical")
    assert incident_or_404(people.reviewer, INCIDENT).priority == "extremely_critical"


def test_an_assessment_does_not_hide_a_new_emergency(people, two):
    assess(people, priority="none", hazard="flood")
    file_next(people.officer, two[0], hazard="explosion", human_losses={"status": "counted", "dead": 20})
    known = incident_or_404(people.reviewer, INCIDENT)
    assert (known.priority, known.hazard_label) == ("critical", "explosion")


@pytest.mark.django_db(transaction=True)
def test_a_duplicate_is_doubted_when_it_is_worse_and_counts_when_its_original_is_cancelled(people, two):
    assess(people, RAIL, duplicate_of=INCIDENT)
    code = (
        Api(people.reviewer).post("situations/", {"title": "x", "incidents": [INCIDENT, RAIL]}).json()["code"]
    )
    paths = (f"/incidents/{RAIL}/", f"/situations/{code}/", f"/situations/{code}/reports/new/")
    assert not any("not in the toll" in Page.open(people.reviewer, path).text for path in paths)
    file_next(people.rail, two[1], human_losses={"status": "counted", "dead": 12})
    assert all("not in the toll" in Page.open(people.reviewer, path).text for path in paths)
    file_next(people.officer, two[0], "cancel")
    assert Api(people.reviewer).get("statistics/").json()["toll"]["dead"]["total"] == 12
    assert "is cancelled or a threat" in assess(people, RAIL, duplicate_of=INCIDENT).json()["duplicate_of"][0]


def test_a_message_comes_back_when_all_were_unticked(people, two):
    again = press(people, "write").submit(message="Fuel?", kind="advice", selected=[])
    assert (again.value("message"), Message.objects.exists()) == ("Fuel?", False)


def test_faulty_assessments(people, two):
    answer = assess(people, priority="high", hazard="Big flood here", duplicate_of=INCIDENT)
    assert (set(answer.json()), "flood" in answer.json()["hazard"][0]) == (
        {"priority", "hazard", "duplicate_of"},
        True,
    )
    assert assess(people, duplicate_of=f"{RAIL}-R").json()["duplicate_of"] == RAIL
    assert "is itself marked" in assess(people, RAIL, duplicate_of=INCIDENT).json()["duplicate_of"][0]
    assert assess(people, colour="red").status_code == 400


def test_a_page_left_open_does_not_undo_a_colleagues_assessment(people, two):
    page = Page.open(people.reviewer, f"/incidents/{INCIDENT}/assessment/")
    assess(people, duplicate_of=RAIL)
    assert "not in the hazard list" in page.submit(hazard="xyzzy").text
    page.submit(priority="standard")
    known = incident_or_404(people.reviewer, INCIDENT)
    assert (known.duplicate_of_id, known.priority) == (RAIL, "standard")
