import json
from datetime import timedelta

import pytest
from django.db import DatabaseError, transaction
from django.utils import timezone

from exchange.models import Webhook
from exercises.conduct import command, plan_exercise
from exercises.scenarios import shipped
from incidents.access import incident_or_404
from situations.models import Situation, SituationReport
from situations.reports.issuing import issue_report
from tests.pdfs import Pdf
from tests.servers import body_of
from tests.situations.support import counted, file_the_night, issue, open_situation, toll_on
from tests.support import INCIDENT, Api, Page, deliver, file_initial, file_next, in_threads, signed_in


def pdf_of(person, code, number=1, language="en"):
    answer = Api(person).get(
        f"situations/{code}/reports/{number}/pdf/", headers={"Accept-Language": language}
    )
    return Pdf(answer.content)


def update(people, incident_id, report_type="update", **given):
    return file_next(
        people.officer, incident_or_404(people.officer, incident_id).latest, report_type, **given
    )


def test_it_is_numbered_frozen_and_says_what_has_changed(people):
    ids = file_the_night(people)
    code = open_situation(people.reviewer, ids.values())
    form = Page.open(people.reviewer, f"/situations/{code}/reports/new/")
    first = form.submit(
        assessment="Rescue goes on.", actions="Send <i>blood</i>.", next_at="06:00", recipients="FIRE"
    )
    form.submit(assessment="Rescue goes on.")
    report = SituationReport.objects.get()
    assert timedelta() < report.next_at - timezone.now() <= timedelta(hours=25)
    assert "Send <i>blood</i>." in first.text

    update(people, ids["hospital"], human_losses=counted(dead=40))
    update(people, ids["cable"], "final")
    update(people, ids["threat"], "cancel")
    Api(people.reviewer).post(
        f"situations/{code}/incidents/", {"add": [file_initial(people.officer).incident_id]}
    )
    signed_in(people.reviewer).post(f"/situations/{code}/change/", {"title": "Renamed"})
    second = Page.open(people.reviewer, f"/situations/{code}/reports/new/").submit(assessment="Worse.")
    assert "Dead 54 before: 44" in second.text
    assert "Since report 1 – new: 1; worse: 1; restored: 1; no longer counted: 1" in second.text
    assert "Fire Service" in second.html.get_element_by_id("told").text_content()
    old = pdf_of(people.fire, code, language="de")
    assert (old.holds("Tote 44"), old.holds("Earthquake"), old.holds("Erdrutsch · Hospital")) == (
        True,
        True,
        True,
    )
    with pytest.raises(DatabaseError, match="cannot be changed"), transaction.atomic():
        SituationReport.objects.update(assessment="All is well.")


def test_it_is_not_issued_over_a_toll_that_its_author_has_not_seen(people):
    code = open_situation(people.reviewer, [file_initial(people.officer).incident_id])
    form = Page.open(people.reviewer, f"/situations/{code}/reports/new/")
    update(people, INCIDENT, human_losses=counted(dead=3))
    again = form.submit(assessment="Nobody has died.")
    assert (again.value("assessment"), toll_on(again)["dead"]) == ("Nobody has died.", "3")
    assert ("has changed" in again.text, SituationReport.objects.exists()) == (True, False)
    assert again.submit(assessment="Three have died.").path.endswith("/reports/1/")


@pytest.mark.parametrize(
    ("size", "language", "pages"), [(0, "en", 1), (10, "el", 1), (10, "de", 1), (40, "fr", 2)]
)
def test_ten_incidents_fit_one_page_and_the_rest_follow(people, size, language, pages):
    losses = counted(dead=12, injured=345, missing=6, in_need_of_rescue=7, evacuated=8900)
    ids = [
        file_initial(
            people.officer, area=f"Place {n} in the western hills", latitude=37 + n / 50, human_losses=losses
        ).incident_id
        for n in range(size)
    ]
    code = open_situation(people.reviewer, ids)
    issue(people.reviewer, code, assessment="Rescue goes on at five sites, and aftershocks add damage. " * 6)
    pdf = pdf_of(people.reviewer, code, language=language)
    assert (len(pdf.pages), pdf.is_a4) == (pages, True)
    assert [each for each in ids if not pdf.holds(each)] == []


def test_a_long_assessment_runs_on_and_is_never_cut(people):
    code = open_situation(people.reviewer, [file_initial(people.officer).incident_id])
    issue(people.reviewer, code, assessment="A long night. " * 1400 + "The end.")
    assert pdf_of(people.reviewer, code).holds("A long night. " * 1400 + "The end.")


@pytest.mark.django_db(transaction=True)
def test_it_goes_by_email_and_webhook_and_is_found_in_the_product(people, smtp, webhook, receiver):
    code = open_situation(people.reviewer, file_the_night(people).values())
    Webhook.objects.update(organisation="FIRE")
    deliver()
    issue(people.reviewer, code, "FIRE", "RAIL")
    deliver()
    (mail,) = smtp.to("FIRE")
    (attachment,) = mail.iter_attachments()
    assert (mail["Subject"], "Dead: 44" in body_of(mail)) == (f"{code}-1: Situation report, Earthquake", True)
    assert Pdf(attachment.get_content()).holds("It is getting worse.")
    event = json.loads(receiver.requests[-1].body)
    assert (event["type"], event["data"]["toll"]["dead"]["total"]) == ("situation_report.received", 44)

    for person, home in ((people.fire, "/inbox/"), (people.rail, "/incidents/")):
        assert "Situation report 1: Earthquake" in Page.open(person, home).text
        assert toll_on(Page.open(person, f"/situations/{code}/reports/1/"))["dead"] == "44"
        assert "Situation report 1: Earthquake" not in Page.open(person, home).text
        assert "Situation report 1: Earthquake" in Page.open(person, "/situations/").text
    assert Page.open(people.reviewer, f"/situations/{code}/reports/1/").text.count("Opened here") == 2
    told = Page.open(people.officer, f"/incidents/{INCIDENT}/").text
    assert ("Fire Service Control Room was sent a situation report" in told, "Earthquake" in told) == (
        True,
        False,
    )


@pytest.mark.django_db(transaction=True)
def test_colleagues_who_issue_at_once_get_different_numbers(people):
    situation = Situation.objects.get(
        pk=open_situation(people.reviewer, [file_initial(people.officer).incident_id])
    )
    issued = in_threads(
        6,
        lambda n: issue_report(
            person=people.reviewer, situation=situation, assessment=str(n), recipients=["FIRE"]
        ),
    )
    assert sorted(report.number for report in issued) == [1, 2, 3, 4, 5, 6]


def test_an_exercise_has_its_own_situations_and_recipients(people):
    exercise = plan_exercise(
        person=people.reviewer, document=shipped()["earthquake"], participants=["WPSG", "CIVP"]
    ).code
    command(exercise, "start")
    in_exercise, real = (
        file_initial(people.officer, exercise=exercise).incident_id,
        file_initial(people.officer).incident_id,
    )
    code, api = open_situation(people.reviewer, [in_exercise]), Api(people.reviewer)
    assert api.post(f"situations/{code}/incidents/", {"add": [real]}).status_code == 400
    assert (
        api.post(f"situations/{code}/reports/", {"assessment": "x", "recipients": ["FIRE"]}).status_code
        == 400
    )
    assert issue(people.reviewer, code, "WPSG")["number"] == 1
    assert pdf_of(people.officer, code).holds("EXERCISE · Not a real incident")
    assert [
        len(api.get(f"situations/{query}").json()["results"]) for query in ("", f"?exercise={exercise}")
    ] == [0, 1]
    assert (
        "Earthquake"
        not in Page.open(people.officer, "/situations/").text
        + Page.open(people.reviewer, "/log/handover/").text
    )
