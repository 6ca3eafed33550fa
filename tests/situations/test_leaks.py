import json
import re

import pytest

from exchange.models import Webhook
from situations import grouping
from situations.handing_over import hand_over
from situations.logbook import add_entry
from situations.models import SituationReport
from tests.coordination.test_leaks import PATHS, SECRET, everything_seen_by
from tests.pdfs import Pdf
from tests.servers import body_of
from tests.situations.support import counted, issue, open_situation, toll_on
from tests.support import INCIDENT, Api, Page, act, deliver, file_initial, file_next, signed_in

DEADLY = SECRET | {"human_losses": counted(dead=777), "linked_incident_id": None}


def paths_of(code):
    below = ("", "reports/new/", "reports/1/", "reports/1/pdf/")
    return [
        *PATHS,
        *(f"{api}/situations/{code}/{path}" for api in ("", "/api/v1") for path in below),
        *(
            f"{page}?situation={code}"
            for page in ("/inbox/", "/map/data/", "/map/wall/", "/api/v1/statistics/")
        ),
    ]


def test_what_a_centre_makes_does_not_exist_for_those_who_have_the_same_incident(people, monkeypatch):
    twin = file_initial(people.officer, recipients=["FIRE"])
    other = file_initial(people.officer, recipients=["FIRE"])
    paths = [*paths_of("SAAAAAAA"), "/log/?q=zebra", "/log/handovers/1/"]
    readers = (people.fire, people.officer, people.outsider)
    before = [everything_seen_by(person, paths) for person in readers]
    with monkeypatch.context() as patch:
        patch.setattr("secrets.choice", lambda letters: "A")
        situation = grouping.open_situation(person=people.reviewer, title="Zebra", incidents=[])
    api = Api(people.reviewer)
    api.post(f"situations/{situation.code}/incidents/", {"add": [twin.incident_id]})
    assessed = {"priority": "none", "hazard": "sabotage", "duplicate_of": other.incident_id}
    assert api.post(f"incidents/{INCIDENT}/assessment/", assessed).status_code == 200
    issue(people.reviewer, "SAAAAAAA", assessment="Zebra")
    add_entry(person=people.reviewer, kind="call", text="Zebra", situation=situation)
    hand_over(person=people.reviewer, remarks="Zebra")
    assert [everything_seen_by(person, paths) for person in readers] == before


def test_a_recipient_gets_the_sheet_and_nothing_behind_it(people):
    code = open_situation(people.reviewer, [file_initial(people.officer, description="Zebra").incident_id])
    Api(people.reviewer).post(f"incidents/{INCIDENT}/assessment/", {"hazard": "sabotage"})
    issue(people.reviewer, code, "FIRE")
    issue(people.reviewer, code, "NCIP", assessment="Zebra")
    client = signed_in(people.fire)
    for path in (f"/incidents/{INCIDENT}/", f"/situations/{code}/", f"/situations/{code}/reports/2/pdf/"):
        assert client.get(path).status_code == 404
    assert client.post(f"/situations/{code}/reports/1/send/", {"recipients": "RAIL"}).status_code == 404
    text = Page.open(people.fire, f"/situations/{code}/reports/1/").text
    assert not re.search("Zebra|abotage|later report|National Contact", text)
    assert Api(people.fire).get("statistics/").json()["incidents"] == 0


def test_a_restricted_incident_leaves_no_trace_in_a_report(people):
    free = file_initial(people.officer, human_losses=counted(dead=2)).incident_id
    secret = file_initial(
        people.rail, classification="restricted", sector="energy.gas.transmission", **DEADLY
    )
    alone, both = (
        open_situation(people.reviewer, [free]),
        open_situation(people.reviewer, [free, secret.incident_id]),
    )
    assert (
        "left out, also from the toll: 1"
        in Page.open(people.reviewer, f"/situations/{both}/reports/new/").text
    )
    assert toll_on(Page.open(people.reviewer, f"/situations/{both}/"))["dead"] == "779"
    for code in (alone, both):
        assert issue(people.reviewer, code, "FIRE")["toll"]["dead"] == {
            "total": 2,
            "stated": 1,
            "not_stated": 0,
        }
    one, other = SituationReport.objects.all()
    assert (one.content, one.classification) == (other.content, other.classification)
    pdf = Pdf(Api(people.fire).get(f"situations/{both}/reports/1/pdf/").content)
    assert [pdf.holds(text) for text in (free, "Zebra", "777", "779", secret.incident_id)] == [
        True,
        False,
        False,
        False,
        False,
    ]
    assert "situation report" not in Page.open(people.rail, f"/incidents/{secret.incident_id}/").text


def test_one_that_becomes_restricted_is_not_given_away_by_what_has_changed(people):
    free, secret = (
        file_initial(people.officer, human_losses=counted(dead=2)),
        file_initial(people.rail, **DEADLY),
    )
    code = open_situation(people.reviewer, [free.incident_id, secret.incident_id])
    issue(people.reviewer, code)
    file_next(people.rail, secret, classification="restricted")
    issue(people.reviewer, code, "FIRE")
    assert not re.search(
        "Zebra|77[79]|before:|no longer counted",
        Page.open(people.fire, f"/situations/{code}/reports/2/").text,
    )
    refused = Page.open(people.reviewer, f"/situations/{code}/reports/1/").submit(recipients="FIRE")
    assert "has since been classified" in refused.text
    assert signed_in(people.fire).get(f"/situations/{code}/reports/1/").status_code == 404


@pytest.mark.django_db(transaction=True)
def test_a_sensitive_report_leaves_as_an_id_and_a_link(people, smtp, webhook, receiver):
    secret = file_initial(people.officer, classification="sensitive", **DEADLY)
    deliver()
    Webhook.objects.update(organisation="FIRE")
    code, api = open_situation(people.reviewer, [secret.incident_id], title="Zebra"), Api(people.reviewer)
    issue(people.reviewer, code, "FIRE", assessment="Zebra")
    # The second still has the first one's toll.
    api.post(f"situations/{code}/incidents/", {"remove": [secret.incident_id]})
    assert issue(people.reviewer, code, "FIRE")["classification"] == "sensitive"
    api.post(f"incidents/{INCIDENT}/forward/", {"recipients": ["FIRE"], "message": "Zebra"})
    deliver()
    assert len(smtp.to("FIRE")) == 3
    for mail in smtp.to("FIRE"):
        assert (
            re.findall("Zebra|: 777", mail["Subject"] + body_of(mail)),
            list(mail.iter_attachments()),
        ) == ([], [])
    events = [json.loads(request.body) for request in receiver.requests]
    assert [set(event["data"]) for event in events if "situation" in event["type"]] == [
        {"situation", "number", "url"}
    ] * 2
    assert Pdf(Api(people.fire).get(f"situations/{code}/reports/1/pdf/").content).holds("SENSITIVE")


def test_a_centre_taken_off_an_update_has_only_what_it_knew(people):
    first = file_initial(people.officer, recipients=["FIRE"], human_losses=counted(dead=2))
    code = open_situation(people.fire, [INCIDENT])
    file_next(people.officer, first, recipients=["CIVP"])
    paths = [path for path in paths_of(code) if not path.endswith("new/")]
    before = everything_seen_by(people.fire, paths)
    file_next(people.officer, first, restored_at="2022-05-10 20:00", affected_countries="BG", **DEADLY)
    assert everything_seen_by(people.fire, paths) == before
    assert issue(people.fire, code, "NCIP")["toll"]["dead"]["total"] == 2
    text = Page.open(people.outsider, f"/situations/{code}/reports/1/").text
    assert ("Zebra" in text, "May be out of date" in text) == (False, True)


def test_a_forwarding_message_is_for_the_two_concerned(people):
    file_initial(people.officer, recipients=["NCIP"])
    act(people.reviewer, "forward", recipients="FIRE", message="Zebra")
    readers = (people.reviewer, people.fire, people.officer, people.outsider)
    pages = [Page.open(person, f"/incidents/{INCIDENT}/").text for person in readers]
    assert ["Zebra" in text for text in pages] == [True, True, False, False]
    assert all("Report 1 forwarded to Fire Service" in text for text in pages)
