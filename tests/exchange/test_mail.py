from datetime import timedelta

import pytest
from django.db.models import F
from django.utils import timezone

from accounts.models import Organisation, Person
from coordination import reminders
from coordination.models import Message, Reminder
from coordination.review import acknowledge
from incidents.sheet.pdf import report_pdf
from tests.servers import body_of
from tests.support import INCIDENT, act, deliver, file_initial, file_next

pytestmark = pytest.mark.django_db(transaction=True)

LINK = f"http://127.0.0.1:8000/incidents/{INCIDENT}/"


def ago(**duration):
    return timezone.now() - timedelta(**duration)


def notices(smtp, code):
    deliver()
    deliver()
    return [
        message["Subject"].removeprefix(f"{INCIDENT}: ")
        for message in smtp.to(code)
        if message["Subject"].startswith(f"{INCIDENT}:")
    ]


def test_an_incident_is_one_thread_with_its_pdfs(people, smtp):
    first = file_initial(people.officer, area="Τρίπολη & <Co>")
    file_next(people.officer, first, severity="moderate", recipients=["FIRE"])
    file_next(people.officer, first, "cancel")
    deliver()
    one, two, three = smtp.to("CIVP")
    assert [message["Subject"] for message in (one, two, three)] == [
        f"{INCIDENT}-R: Severe, landslide (Initial report)",
        f"{INCIDENT}-U: Moderate, landslide (Update report)",
        f"{INCIDENT}-C: Cancelled (Cancel report)",
    ]
    assert (one.delivered_to, one["References"]) == (["duty@civp.example"], None)
    assert (three["In-Reply-To"], three["References"].split()) == (
        two["Message-ID"],
        [one["Message-ID"], two["Message-ID"]],
    )
    assert smtp.to("FIRE")[0]["References"] is None
    assert "Area: Τρίπολη & <Co>" in body_of(one)
    assert LINK in body_of(one)
    (attachment,) = one.iter_attachments()
    assert (attachment.get_filename(), attachment.get_content()) == (f"{INCIDENT}-R_1.pdf", report_pdf(first))


@pytest.mark.parametrize("classification", ["sensitive", "restricted"])
@pytest.mark.usefixtures("no_receipts")
def test_of_a_classified_incident_only_the_id_and_a_link_leave(people, smtp, classification):
    file_initial(people.officer, classification=classification, now=ago(days=40))
    act(people.reviewer, "messages", kind="question", message="Zebra?")
    act(people.officer, f"messages/{Message.objects.get().pk}/answer", answer="Zebra.")
    deliver()
    assert {message["Subject"] for message in smtp.messages} == {
        f"{INCIDENT}-R",
        f"{INCIDENT}: needs your attention",
    }
    assert {" ".join(body_of(message).split()) for message in smtp.messages} == {
        f"Report {INCIDENT}-R is waiting for you. Sign in to read it: {LINK}",
        f"Incident {INCIDENT} needs your attention. Sign in to see why: {LINK}",
    }
    assert [message.is_multipart() for message in smtp.messages] == [False] * 6


@pytest.mark.usefixtures("no_receipts")
def test_questions_and_answers_go_by_mail_in_the_thread(people, smtp):
    file_initial(people.officer)
    act(people.reviewer, "messages", kind="question", message="How deep?")
    act(people.officer, f"messages/{Message.objects.get().pk}/answer", answer="Two metres.")
    assert notices(smtp, "WPSG") == ["Question (Civil Protection Operations Centre)"]
    report, answer = smtp.to("CIVP")
    assert "How deep?" in body_of(smtp.to("WPSG")[0])
    assert ("Two metres." in body_of(answer), answer["In-Reply-To"]) == (True, report["Message-ID"])


@pytest.mark.usefixtures("no_receipts")
def test_line_breaks_in_a_name_add_no_header(people, smtp):
    forged = "Name\r\nBcc: spy@elsewhere.example\r\nX-Forged: yes"
    Organisation.objects.update(name=forged)
    Person.objects.update(name=forged)
    file_initial(people.officer, hazard=forged, business_name=forged)
    act(people.reviewer, "messages", kind="advice", message=forged)
    deliver()
    assert sorted(message.delivered_to for message in smtp.messages) == [
        ["duty@civp.example"],
        ["technical@wpsg.example"],
    ]
    assert [(message["Bcc"], message["X-Forged"]) for message in smtp.messages] == [(None, None)] * 2


@pytest.mark.usefixtures("no_receipts")
def test_mail_leaves_without_its_pdf_when_rendering_fails(people, smtp, monkeypatch):
    monkeypatch.setattr("incidents.sheet.pdf.print_pdf", lambda *arguments, **options: 1 / 0)
    file_initial(people.officer)
    deliver()
    (message,) = smtp.messages
    assert (message.is_multipart(), "could not be made" in body_of(message)) == (False, True)


CALM = {"urgency": "future", "priority": "minor"}


@pytest.mark.parametrize(
    ("given", "minutes", "expected"),
    [
        (CALM | {"urgency": "immediate"}, 16, 1),
        (CALM | {"priority": "extremely_critical"}, 600, 1),
        (CALM | {"priority": None, "severity": None}, 16, 1),
        (CALM | {"priority": None, "severity": None, "incident_type": "minor_threat"}, 16, 0),
        (CALM | {"severity": "extreme"}, 16, 1),
        (CALM, 16, 0),
        ({}, 14, 0),
    ],
)
def test_what_cannot_wait_is_chased(people, smtp, given, minutes, expected):
    file_initial(people.officer, now=ago(minutes=minutes), **given)
    assert notices(smtp, "CIVP") == ["not acknowledged yet"] * expected


def test_chasing_is_per_recipient_and_updates_do_not_put_it_off(people, smtp, settings):
    settings.CWA_ACKNOWLEDGE_MINUTES = 5
    first = file_initial(people.officer, now=ago(minutes=7), recipients=["FIRE"])
    file_next(people.officer, first, now=ago(minutes=6))
    acknowledge(person=people.fire, report=file_next(people.officer, first))
    assert (notices(smtp, "CIVP"), notices(smtp, "FIRE")) == (["not acknowledged yet"], [])


@pytest.mark.parametrize(
    ("days", "then", "operator", "centre"),
    [
        (24, {}, [], []),
        (29, {}, ["detailed report due soon"], []),
        (90, {}, ["detailed report overdue"], ["detailed report overdue"]),
        (90, {"detailed": True}, [], []),
    ],
)
def test_deadline_reminders(people, smtp, monkeypatch, days, then, operator, centre):
    # 1 March gives 1 April, whatever today is.
    sent = timezone.now().replace(year=2025, month=3, day=1)
    first = file_initial(people.officer, now=sent, **CALM)
    file_next(people.officer, first, now=sent, **then)
    monkeypatch.setattr(
        "coordination.reminders.timezone", type("Clock", (), {"now": lambda: sent + timedelta(days=days)})
    )
    assert (notices(smtp, "WPSG"), notices(smtp, "CIVP")) == (operator, centre)


def test_a_reminder_that_fails_holds_up_no_other_and_is_tried_again(people, smtp, monkeypatch):
    file_initial(people.officer, now=ago(days=91), **CALM)
    file_initial(people.rail, now=ago(days=90), **CALM)
    notify = reminders.notify

    def failing_for_wpsg(incident_id, code, wording):
        if code == "WPSG":
            raise RuntimeError
        notify(incident_id, code, wording)

    with monkeypatch.context() as patch:
        patch.setattr(reminders, "notify", failing_for_wpsg)
        assert notices(smtp, "WPSG") == []
    assert sum(message["Subject"].endswith("overdue") for message in smtp.to("RAIL")) == 1
    Reminder.objects.update(due_at=F("due_at") - timedelta(minutes=2))
    assert notices(smtp, "WPSG") == ["detailed report overdue"]
