from datetime import timedelta
from importlib import import_module

import pytest
from django.apps import apps
from django.utils import timezone

from accounts.models import Organisation, Person
from coordination.escalation import chasing
from coordination.models import Chase, Ladder, Reminder
from exercises.conduct import command, plan_exercise
from exercises.scenarios import shipped
from tests.escalation.support import CALM, FIRST, SECOND, mails, set_ladder, wait, work
from tests.servers import body_of
from tests.support import INCIDENT, Page, act, file_initial, file_next, signed_in

pytestmark = pytest.mark.django_db(transaction=True)

BOSS, DUTY = "boss@civp.example", "duty@civp.example"


@pytest.fixture
def ladder(people):
    set_ladder(people.reviewer, (0, FIRST), (300, BOSS), (600, SECOND), repeat_seconds=120)


def told(gateway, smtp):
    return len(gateway.texts(FIRST)), len(mails(smtp, BOSS)), len(gateway.texts(SECOND))


def test_it_climbs_repeats_tells_the_operator_and_ends_after_a_day(people, ladder, gateway, smtp):
    report = file_initial(people.officer)
    work()
    link = f"http://127.0.0.1:8000/incidents/{INCIDENT}/"
    assert gateway.texts(FIRST) == [
        f"{INCIDENT} Severe: landslide, Southern Greece - Tripoli {report.phone} {link}"
    ]
    wait(minutes=4)
    file_next(people.officer, report, description="An update does not put it off.")
    assert told(gateway, smtp) == (1, 0, 0)
    wait(minutes=1)
    assert told(gateway, smtp) == (1, 1, 0)
    assert all(
        text in body_of(mails(smtp, BOSS)[0])
        for text in ("Severity: Severe", "Telephone: +30", "waited 5 min")
    )
    assert "5 min · Step 2" in Page.open(people.watcher, "/inbox/").text
    seen = Page.open(people.officer, f"/incidents/{INCIDENT}/").text
    assert "Not acknowledged after 5 min. Their contacts up to step 2 are being told." in seen
    assert BOSS not in seen

    wait(minutes=5)
    assert (told(gateway, smtp), gateway.texts(report.phone)) == ((1, 1, 1), [])
    for _repeat in range(2):
        wait(minutes=2)
    assert told(gateway, smtp) == (1, 1, 3)
    assert gateway.texts(report.phone) == [f"{INCIDENT}: No answer. Telephone CIVP +302101234561 {link}"]
    assert "Call +30 21 0123 4561" in body_of(mails(smtp, "technical@wpsg.example", "please telephone")[0])
    wait(hours=23)
    wait(hours=1)
    wait(hours=1)
    assert (told(gateway, smtp), Chase.objects.get().due_at) == ((1, 1, 4), None)


@pytest.mark.parametrize("ending", ["acknowledged", "final", "cancel", "taken off", "calmer"])
def test_it_stops_and_withdraws_what_has_not_left(people, gateway, smtp, ending):
    set_ladder(people.fire, (0, FIRST), (60, BOSS))
    gateway.stop()
    report = file_initial(people.officer, recipients=["FIRE"])
    work()
    if ending == "acknowledged":
        act(people.fire, "reports/1/acknowledge")
    elif ending in ("final", "cancel"):
        file_next(people.officer, report, ending)
    else:
        file_next(people.officer, report, **(CALM if ending == "calmer" else {"recipients": ["CIVP"]}))
    gateway.start()
    wait(minutes=5)
    assert told(gateway, smtp) == (0, 0, 0)


@pytest.mark.parametrize(
    ("given", "all_reports", "count"), [({}, False, 0), ({}, True, 1), ({"severity": "extreme"}, False, 1)]
)
def test_which_reports_climb(people, gateway, given, all_reports, count):
    set_ladder(people.reviewer, (0, FIRST), all_reports=all_reports)
    file_initial(people.officer, **CALM, **given)
    work()
    assert len(gateway.texts(FIRST)) == count


@pytest.mark.parametrize(("given", "count"), [({"human_losses": {"dead": 1}}, 1), ({"severity": "minor"}, 0)])
def test_an_update_that_makes_an_acknowledged_incident_worse_climbs(people, ladder, gateway, given, count):
    report = file_initial(people.officer, **CALM)
    act(people.reviewer, "reports/1/acknowledge")
    file_next(people.officer, report, **given)
    work()
    assert len(gateway.texts(FIRST)) == count


def test_a_forwarded_report_climbs_and_exercises_wake_nobody(people, gateway, smtp):
    for person in (people.reviewer, people.fire):
        set_ladder(person, (0, FIRST if person == people.fire else SECOND))
    code = plan_exercise(
        person=people.reviewer, document=shipped()["earthquake"], participants=["WPSG", "CIVP"]
    ).code
    command(code, "start")
    for exercise in (code, "practice"):
        file_initial(people.officer, exercise=exercise)
    wait(hours=1)
    assert (gateway.requests, smtp.to("WPSG")) == ([], [])
    file_initial(people.officer)
    act(people.reviewer, "forward", recipients="FIRE")
    work()
    assert len(gateway.texts(FIRST)) == 1


def test_without_a_ladder_the_duty_address_is_reminded_repeatedly(people, smtp):
    file_initial(people.officer)
    for _quarter in range(3):
        wait(minutes=15)
    assert len(mails(smtp, DUTY)) == 3


def test_without_sms_email_does_the_work_and_the_page_says_so(people, ladder, smtp):
    file_initial(people.officer)
    work()
    assert len(mails(smtp, DUTY)) == 1
    assert "SMS is not set up here" in Page.open(people.reviewer, "/escalation/").text


def test_with_no_channel_the_operator_is_not_told_that_anyone_was(people, ladder):
    file_initial(people.officer)
    text = Page.open(people.officer, f"/incidents/{INCIDENT}/").text
    assert "Not acknowledged yet. No alert has reached them yet." in text


def test_whoever_is_on_call_and_then_the_duty_number(people, gateway, smtp):
    assert "on call" not in Page.open(people.reviewer, "/inbox/").text
    Person.objects.filter(pk=people.reviewer.pk).update(phone=FIRST, language="de")
    set_ladder(people.reviewer, (0, "on-call"), repeat_seconds=60)
    signed_in(people.reviewer).post("/escalation/duty/")
    assert "On call: Duty officer, until" in Page.open(people.watcher, "/inbox/").text
    file_initial(people.officer)
    work()
    assert ("Erdrutsch" in gateway.texts(FIRST)[0], len(mails(smtp, people.reviewer.email, ""))) == (True, 1)
    Ladder.objects.update(on_call_until=timezone.now())
    wait(minutes=1)
    assert (len(gateway.texts(FIRST)), len(gateway.texts("+302101234561"))) == (1, 1)


def test_a_colleague_who_has_left_is_not_told(people, gateway, smtp):
    set_ladder(people.reviewer, (0, f"colleague:{people.watcher.email}"))
    Person.objects.filter(pk=people.watcher.pk).update(organisation="FIRE", phone=FIRST)
    file_initial(people.officer)
    work()
    assert (gateway.requests, mails(smtp, people.watcher.email), len(mails(smtp, DUTY))) == ([], [], 1)


def test_a_changed_ladder_applies_to_a_waiting_report_and_resends_nothing(people, ladder, gateway, smtp):
    file_initial(people.officer)
    wait(minutes=1)
    set_ladder(people.reviewer, (0, FIRST), (30, SECOND))
    work()
    assert told(gateway, smtp) == (1, 0, 1)


def test_a_classified_report_gives_only_its_id_and_a_link(people, gateway, smtp):
    set_ladder(people.reviewer, (0, FIRST, BOSS), repeat_seconds=60)
    file_initial(people.officer, classification="sensitive", area="Zebra")
    work()
    wait(minutes=1)
    act(people.reviewer, "reports/1/acknowledge")
    work()
    assert {text for number in (FIRST, "+302101234567") for text in gateway.texts(number)} == {
        f"{INCIDENT} http://127.0.0.1:8000/incidents/{INCIDENT}/"
    }
    everything = "".join(
        each["Subject"] + body_of(each) for each in smtp.messages if INCIDENT in each["Subject"]
    )
    assert not [word for word in ("Zebra", "Severe", "landslide", "Civil Protection") if word in everything]


@pytest.mark.parametrize(("receipts", "subjects"), [(True, ["receipt", "acknowledged"]), (False, [])])
def test_the_operator_gets_a_receipt_and_word_of_the_acknowledgement(people, smtp, receipts, subjects):
    Ladder.objects.create(organisation_id="WPSG", receipts=receipts)
    file_initial(people.officer)
    for _click in range(2):
        act(people.reviewer, "reports/1/acknowledge")
    work()
    assert [each["Subject"] for each in smtp.to("WPSG")] == [f"{INCIDENT}-R: {each}" for each in subjects]


def test_one_that_fails_holds_up_no_other_and_is_tried_again(people, smtp, monkeypatch):
    file_initial(people.officer, recipients=["FIRE"])
    reachable_in = chasing.reachable_in
    with monkeypatch.context() as patch:
        patch.setattr(
            chasing, "reachable_in", lambda *given: reachable_in(*given) if given[2].code == "FIRE" else 1 / 0
        )
        wait(minutes=15)
    assert (len(mails(smtp, DUTY)), len(mails(smtp, "duty@fire.example"))) == (0, 1)
    wait(minutes=1)
    assert len(mails(smtp, DUTY)) == 1


def test_a_reminder_that_an_earlier_release_planned_is_still_sent(people, smtp):
    report = file_initial(people.officer)
    Chase.objects.all().delete()
    due_at = timezone.now() - timedelta(seconds=1)
    Reminder.objects.create(
        kind="unacknowledged", report=report, organisation=Organisation(pk="CIVP"), due_at=due_at
    )
    work()
    assert len(mails(smtp, DUTY)) == 1


def test_what_waits_at_the_upgrade_climbs(people, smtp):
    for given in ({}, CALM, {"exercise": "practice"}, {"now": timezone.now() - timedelta(days=2)}):
        file_initial(people.officer, **{"now": timezone.now() - timedelta(minutes=20)} | given)
    Chase.objects.all().delete()
    import_module("coordination.migrations.0007_chase_waiting_reports").plan_reminders(apps, None)
    work()
    assert (len(mails(smtp, DUTY)), Chase.objects.get().known.incident_id) == (1, INCIDENT)


def test_without_a_duty_address_the_duty_number_is_told(people, gateway, smtp):
    Organisation.objects.filter(pk="CIVP").update(email="")
    file_initial(people.officer)
    wait(minutes=15)
    assert len(gateway.texts("+302101234561")) == 1


def test_a_worse_update_is_told_at_once_and_gets_a_day_of_its_own(people, ladder, gateway, smtp):
    report = file_initial(people.officer)
    wait(hours=23)
    file_next(people.officer, report, severity="extreme")
    work()
    assert (told(gateway, smtp), "Extreme" in gateway.texts(FIRST)[1]) == ((2, 2, 2), True)
    wait(hours=23)
    assert told(gateway, smtp) == (2, 2, 3)


def test_a_slow_repeat_does_not_keep_the_operator_waiting(people, smtp):
    set_ladder(people.reviewer, (0, BOSS), repeat_seconds=86400)
    file_initial(people.officer)
    wait(minutes=15)
    assert (len(mails(smtp, BOSS)), len(mails(smtp, "technical@wpsg.example", "please telephone"))) == (1, 1)


def test_a_first_reminder_after_more_than_a_day_is_still_sent(people, smtp, settings):
    settings.CWA_ACKNOWLEDGE_MINUTES = 2000
    file_initial(people.officer)
    wait(minutes=2000)
    assert len(mails(smtp, DUTY)) == 1


def test_repeats_do_not_pile_up_while_the_mail_server_is_down(people, smtp):
    smtp.stop()
    file_initial(people.officer)
    for _quarter in range(3):
        wait(minutes=15)
    smtp.start()
    wait(minutes=1)
    assert len(mails(smtp, DUTY)) == 1


def test_a_new_first_step_is_sent_and_narrowing_stops_calm_reports(people, gateway):
    file_initial(people.officer)
    wait(minutes=15)
    set_ladder(people.reviewer, (0, FIRST), all_reports=True)
    file_initial(people.officer, **CALM)
    work()
    assert (len(gateway.texts(FIRST)), Chase.objects.count()) == (2, 2)
    set_ladder(people.reviewer, (0, FIRST), all_reports=False)
    work()
    assert (len(gateway.texts(FIRST)), Chase.objects.count()) == (2, 1)
