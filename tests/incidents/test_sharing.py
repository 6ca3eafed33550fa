import pytest

from accounts.models import Person
from tests.support import INCIDENT, Api, Page, file_initial, file_next, signed_in, text_of


def numbers_seen_by(person):
    response = Api(person).get(f"incidents/{INCIDENT}/")
    return (
        [report["number"] for report in response.json()["reports"]] if response.status_code == 200 else None
    )


def test_competent_authorities_are_always_added(people):
    assert file_initial(people.officer, recipients=["fire", "Example Rail Network", "WPSG"]).recipients == [
        "CIVP",
        "FIRE",
        "RAIL",
    ]
    assert [numbers_seen_by(person) for person in (people.reviewer, people.rail, people.outsider)] == [
        [1],
        [1],
        None,
    ]


def test_default_recipients_are_prefilled(people):
    people.officer.organisation.default_recipients.add("FIRE")
    assert Page.open(people.officer, "/incidents/new/").values["recipients"] == ["CIVP", "FIRE"]


def test_an_outsider_finds_no_trace(people):
    file_initial(people.officer)
    client = signed_in(people.outsider)
    assert "WPSG" not in text_of(client.get("/incidents/"))
    assert Api(people.outsider).get("incidents/").json()["results"] == []
    assert text_of(client.get(f"/incidents/{INCIDENT}/")) == text_of(
        client.get("/incidents/WPSG-20220510-02/")
    )


def test_a_recipient_added_later_sees_nothing_earlier(people):
    first = file_initial(people.officer, description="First secret")
    file_next(people.officer, first, recipients=["FIRE"], description="Second")
    assert numbers_seen_by(people.fire) == [2]
    for path in (f"/incidents/{INCIDENT}/", f"/incidents/{INCIDENT}/reports/2/"):
        assert "secret" not in Page.open(people.fire, path).text


@pytest.fixture
def taken_off(people):
    first = file_initial(people.officer, recipients=["FIRE"])
    return file_next(
        people.officer,
        first,
        recipients=["NCIP"],
        linked_incident_id="RAIL-20220101-07",
        area="Secret place",
        severity="extreme",
    )


def test_a_recipient_taken_off_keeps_what_it_had_and_learns_no_more(people, taken_off):
    file_next(people.officer, taken_off, "final")
    assert numbers_seen_by(people.fire) == [1]
    row = Api(people.fire).get("incidents/").json()["results"][0]
    assert (row["status"], row["severity"], row["latest_number"]) == ("open", "severe", 1)
    for path in ("/incidents/", f"/incidents/{INCIDENT}/", f"/incidents/{INCIDENT}/reports/1/"):
        text = Page.open(people.fire, path).text
        assert "No longer shared with you" in text
        assert not any(
            word in text for word in ("Secret", "Extreme", "Final report", "National Contact", "later report")
        )


def test_a_cancel_report_reaches_all_who_were_ever_told(people, taken_off):
    assert file_next(people.officer, taken_off, "cancel").recipients == ["CIVP", "FIRE", "NCIP"]
    assert numbers_seen_by(people.fire) == [1, 3]
    text = Page.open(people.fire, f"/incidents/{INCIDENT}/").text
    assert "Cancelled" in text
    assert "RAIL" not in text
    assert "Secret" not in text
    assert "No longer shared" not in text


def test_every_recipient_sees_who_else_was_told(people):
    report = file_initial(people.officer, recipients=["FIRE"])
    told = Page.open(people.fire, report.get_absolute_url()).html.xpath("//ul[@class='told']//strong/text()")
    assert told == ["Civil Protection Operations Centre", "Fire Service Control Room"]


def test_an_incident_stays_with_the_operator_when_its_author_moves(people):
    file_initial(people.officer)
    Person.objects.filter(pk=people.officer.pk).update(organisation="RAIL")
    assert (numbers_seen_by(people.officer), numbers_seen_by(people.colleague)) == (None, [1])
