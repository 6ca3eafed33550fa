import json
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.utils import timezone

from dependencies.models import SentWarning, WarningCopy
from exchange.models import Webhook
from exercises.conduct import command, plan_exercise
from exercises.scenarios import shipped
from incidents.models import Draft
from tests.dependencies.support import at_risk, depends, outage, warn
from tests.escalation.support import FIRST, SECOND, set_ladder, work
from tests.servers import body_of
from tests.support import Api, Page, file_next, signed_in
from typed_values import Refused
from typed_values.durations import parse_until


@pytest.fixture
def report(country):
    depends("HOSP", "GRID", 8)
    depends("TELE", "GRID", 4)
    return outage(country.grid)


def received(person):
    return Api(person).get("warnings/").json()["results"]


def answer(person, **inputs):
    client = signed_in(person)
    return Page(client, client.post(f"/warnings/{received(person)[0]['code']}/answer/", inputs, follow=True))


def test_a_warning_has_these_facts_and_no_others(country, report):
    sent = warn(country.reviewer, report, "HOSP", "TELE").json()
    assert received(country.hosp) == [
        {
            **{name: sent[name] for name in ("code", "sent_at", "occurred_at")},
            **{"kind": "warning", "centre": "CIVP", "classification": "unclassified", "exercise": None},
            **{"hazard": "power outage", "area": "Tripoli substation", "severity": "severe"},
            **{"service_affected": "Electricity supply", "recovery_time": "About 12 hours"},
            **{"text": "Start your generators.", "incident_id": report.incident_id},
            **{"is_current": True, "is_threat": False, "answer": None, "until": None},
        }
    ]
    start_page = Page.open(country.hosp, "/incidents/").text
    assert start_page.index("Start your generators.") < start_page.index("Report a new incident")


def test_the_preview_ticks_those_not_warned_and_a_double_click_sends_once(country, report):
    warn(country.reviewer, report, "TELE")
    preview = Page.open(country.reviewer, f"/incidents/{report.incident_id}/warnings/new/")
    assert (preview.values["recipients"], SentWarning.objects.count()) == (["HOSP"], 1)
    assert ["Sent to City Hospital" in preview.submit().text for _click in range(2)] == [True, True]
    assert SentWarning.objects.count() == 2


@pytest.mark.parametrize(
    ("change", "says"),
    [
        ({"area": "Elsewhere"}, "has changed the warning"),
        ({"classification": "sensitive"}, "has changed the warning"),
        ({"classification": "restricted"}, "is restricted"),
    ],
)
def test_what_was_not_previewed_is_not_sent_and_the_words_stay(country, report, change, says):
    preview = Page.open(country.reviewer, f"/incidents/{report.incident_id}/warnings/new/")
    file_next(country.grid, report, **change)
    page = preview.submit(text="My careful words")
    assert (says in page.text, "My careful words" in page.text, SentWarning.objects.count()) == (
        True,
        True,
        0,
    )


def test_refusals(country, report):
    for recipients in (["GRID"], ["FIRE"], ["NONE"], []):
        assert list(warn(country.reviewer, report, *recipients).json()) == ["recipients"]
    file_next(country.grid, report, classification="restricted")
    assert (warn(country.reviewer, report, "HOSP").status_code, SentWarning.objects.count()) == (409, 0)


def test_the_three_answers(country, report):
    warn(country.reviewer, report, "HOSP")
    assert "6:00 or 6 hours" in answer(country.hosp, answer="holding_out", until="6h").text
    assert "Say until when" in answer(country.hosp, answer="holding_out").text
    answer(country.hosp, answer="holding_out", until="6 hours")
    assert (
        timedelta(hours=5.9) < WarningCopy.objects.get().holding_until - timezone.now() <= timedelta(hours=6)
    )
    assert "Holding out until" in Page.open(country.watcher, f"/incidents/{report.incident_id}/").text
    assert "Start your generators" not in answer(country.hosp, answer="not_affected").text
    assert ("HOSP", "not_affected") in at_risk(country.reviewer, report, "organisation", "answer")
    for _click in range(2):
        form = answer(country.hosp, answer="reporting")
    assert (form.value("linked_incident_id"), form.value("hazard"), Draft.objects.count()) == (
        report.incident_id,
        "",
        1,
    )


@pytest.mark.parametrize(
    ("report_type", "change", "kind"),
    [
        ("update", {"recovery_time": "Two days"}, "warning"),
        ("final", {}, "closed"),
        ("cancel", {}, "cancelled"),
    ],
)
def test_a_follow_up_is_offered_and_goes_only_when_a_person_sends_it(
    country, report, report_type, change, kind
):
    def offers(path):
        return Page.open(country.reviewer, path).html.xpath("//a[contains(@href, 'to=follow-up')]/@href")

    old = warn(country.reviewer, report, "HOSP").json()["code"]
    file_next(country.grid, report, description="Nothing that a warning says")
    assert offers("/inbox/") == []
    file_next(country.grid, report, report_type, **change)
    [address] = offers("/inbox/")
    assert (offers(f"/incidents/{report.incident_id}/"), len(received(country.hosp))) == ([address], 1)
    Page.open(country.reviewer, address).submit()
    assert [(each["kind"], each["is_current"]) for each in received(country.hosp)] == [
        (kind, True),
        ("warning", False),
    ]
    assert (offers("/inbox/"), received(country.tele)) == ([], [])
    assert Api(country.hosp).post(f"warnings/{old}/answer/", {"answer": "not_affected"}).status_code == 409


def test_a_declined_follow_up_is_offered_again_for_other_news(country, report):
    warn(country.reviewer, report, "HOSP")
    file_next(country.grid, report, recovery_time="13 hours")
    signed_in(country.reviewer).post(f"/incidents/{report.incident_id}/warnings/no-follow-up/")
    assert "Send a follow-up" not in Page.open(country.reviewer, "/inbox/").text
    file_next(country.grid, report, "final")
    assert "Send a follow-up" in Page.open(country.reviewer, "/inbox/").text


@pytest.fixture
def later(monkeypatch):
    """Moves the clock on, and lets the worker run. A sent warning's own time cannot be changed."""

    def wait(**duration):
        then = timezone.now() + timedelta(**duration)
        monkeypatch.setattr(timezone, "now", lambda: then)
        work()

    return wait


@pytest.mark.django_db(transaction=True)
def test_it_climbs_the_recipients_ladder_until_it_is_answered(country, report, gateway, smtp, later):
    set_ladder(country.hosp, (0, FIRST), (300, SECOND, "director@hosp.example"), repeat_seconds=600)

    def told():
        addresses = [message.delivered_to[0] for message in smtp.messages if "Warning" in message["Subject"]]
        return len(gateway.texts(FIRST)), len(gateway.texts(SECOND)), sorted(addresses)

    warn(country.reviewer, report, "HOSP")
    later(seconds=10)
    assert told() == (1, 0, ["duty@hosp.example"])
    assert gateway.texts(FIRST)[0].startswith("Warning CIVP: power outage, Tripoli substation http")
    later(minutes=5)
    assert told() == (1, 1, ["director@hosp.example", "duty@hosp.example"])
    later(minutes=10)
    assert told()[:2] == (1, 2)
    answer(country.hosp, answer="not_affected")
    later(minutes=30)
    assert told()[:2] == (1, 2)


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("classification", ["unclassified", "sensitive"])
def test_messages_hold_only_the_warning(country, gateway, smtp, webhook, receiver, classification):
    Webhook.objects.update(organisation="HOSP")
    set_ladder(country.hosp, (0, FIRST))
    report = outage(country.grid, classification=classification)
    code = warn(country.reviewer, report, "HOSP", "TELE").json()["code"]
    work()
    [mail], [event] = [each for each in smtp.to("HOSP") if code in each["Subject"]], receiver.requests
    assert (json.loads(event.body)["type"], list(mail.iter_attachments())) == ("warning.received", [])
    for message in (mail["Subject"] + body_of(mail), event.body.decode(), *gateway.texts(FIRST)):
        assert (f"/warnings/{code}/" in message, "Tripoli" in message) == (
            True,
            classification == "unclassified",
        )
        assert [word for word in ("Zebra", "TELE", "Telecom", "GRID") if word in message] == []


def test_in_an_exercise_it_is_marked_and_stays_among_the_participants(country, report):
    exercise = plan_exercise(
        person=country.reviewer, document=shipped()["earthquake"], participants=["GRID", "HOSP", "CIVP"]
    )
    command(exercise.code, "start")
    in_exercise = outage(country.grid, exercise=exercise.code)
    assert at_risk(country.reviewer, in_exercise, "organisation") == ["HOSP"]
    assert warn(country.reviewer, in_exercise, "TELE").status_code == 400
    code = warn(country.reviewer, in_exercise, "HOSP").json()["code"]
    assert (received(country.hosp), WarningCopy.objects.get().due_at) == ([], None)
    assert "Start your generators" not in Page.open(country.hosp, "/incidents/").text
    assert "Start your generators" in Page.open(country.hosp, f"/exercises/{exercise.code}/").text
    assert "EXERCISE" in Page.open(country.hosp, f"/warnings/{code}/").text
    signed_in(country.hosp).post(f"/warnings/{code}/answer/", {"answer": "reporting"})
    assert Draft.objects.get().exercise == exercise.code


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        *((text, "18:00") for text in ("1800 hrs", "1800", "18:00", "18 Uhr", "6 pm")),
        *((text, "18:30") for text in ("1830h", "18h30", "18:30 h")),
        ("0600 hours", "06:00"),
        *(
            (text, "11:16")
            for text in ("6 hours", "in 6 hours", "about 6 hours", "noch 6 Stunden", "dans 6 h", "~6h")
        ),
        *((text, "06:46") for text in ("1 hour 30 min", "1,5 h", "90 min", "σε 90 λεπτά")),
        *((text, "could be") for text in ("18", "18 h", "18.30 h", "18 heures", "18 horas")),
        ("05:15", "has just passed"),
        ("in a while", "Say until when"),
    ],
)
def test_the_time_in_an_answer(typed, expected):
    zone = ZoneInfo("Europe/Athens")
    try:
        moment = parse_until(typed, zone, datetime(2026, 12, 20, 5, 16, tzinfo=zone), "GR")
        found = f"{moment.astimezone(zone):%d %H:%M}"
    except Refused as refusal:
        found = str(refusal)
    assert (f"20 {expected}" if expected[0].isdigit() else expected) in found


@pytest.mark.parametrize(("minutes", "kind"), [(None, "closed"), (-5, "restored"), (5, "warning")])
def test_a_final_report_says_restored_only_if_it_is(country, minutes, kind):
    report = outage(country.grid, hours_ago=1)
    restored_at = minutes and (timezone.now() + timedelta(minutes=minutes)).isoformat()
    file_next(country.grid, report, "final", restored_at=restored_at)
    assert warn(country.reviewer, report, "HOSP").json()["kind"] == kind


@pytest.mark.django_db(transaction=True)
def test_the_ladder_sends_only_a_link_once_the_incident_is_restricted(country, report, gateway, smtp, later):
    set_ladder(country.hosp, (300, SECOND, "director@hosp.example"))
    code = warn(country.reviewer, report, "HOSP").json()["code"]
    later(seconds=10)
    file_next(country.grid, report, classification="restricted", recovery_time="A week")
    later(minutes=5)
    texts = [
        body_of(each) for each in smtp.messages if each.delivered_to == ["director@hosp.example"]
    ] + gateway.texts(SECOND)
    assert [(code in text, "Tripoli" in text) for text in texts] == [(True, False)] * 2
    for path in ("/inbox/", f"/incidents/{report.incident_id}/"):
        assert "/warnings/new/" not in Page.open(country.reviewer, path).response.text
    assert "Document" not in Page.open(country.admin, "/admin/exchange/delivery/").text


@pytest.mark.parametrize(("text", "status"), [("\ud800", 400), ("read", 409)])
def test_a_warning_needs_a_real_answer(country, report, text, status):
    code = warn(country.reviewer, report, "HOSP").json()["code"]
    assert Api(country.hosp).post(f"warnings/{code}/answer/", {"answer": text}).status_code == status
