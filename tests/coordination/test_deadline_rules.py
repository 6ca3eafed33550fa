"""Every date here was worked out by hand. Athens is UTC+3 from 27 March to 30 October 2022, and otherwise UTC+2."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.utils import timezone

from accounts.models import AuditEntry, Organisation
from coordination.deadlines.periods import end_of_period
from coordination.deadlines.rules import CYBER_HAZARDS, load_shipped_rules
from coordination.models import Clock, DeadlineRule, Step
from incidents.filing import file_report
from tests.attachments.support import stored_picture
from tests.coordination.test_deadlines import SENT, deadlines
from tests.support import (
    INCIDENT,
    Api,
    Page,
    act,
    as_inputs,
    deliver,
    example,
    file_initial,
    file_next,
    html_of,
    open_form,
    signed_in,
    text_of,
    utc,
)
from vocabularies.models import Hazard


@pytest.fixture
def nis2(people):
    load_shipped_rules()
    rule = DeadlineRule.objects.get(code="nis2")
    rule.operators.add("WPSG")
    return rule


def times(person):
    return {kind: (each["state"], each["due_at"]) for kind, each in deadlines(person).items()}


def rule(person, **body):
    return Api(person).post(f"incidents/{INCIDENT}/rulings/", body)


@pytest.mark.parametrize(
    ("start", "period", "options", "end"),
    [
        # The clocks go forward, then back: 24 real hours.
        ("2022-03-26T12:00+02:00", "24 hours", "", "2022-03-27T13:00+03:00"),
        ("2022-10-29T12:00+03:00", "24 hours", "", "2022-10-30T11:00+02:00"),
        ("2022-10-28T12:00+03:00", "72 hours", "", "2022-10-31T11:00+02:00"),
        ("2022-01-31T09:00+02:00", "1 months", "day", "2022-02-28T23:59:59+02:00"),
        ("2023-11-30T09:00+02:00", "3 months", "", "2024-02-29T09:00+02:00"),
        ("2022-12-31T09:00+02:00", "14 months", "", "2024-02-29T09:00+02:00"),
        # 30 April 2022 is a Saturday, and 31 July a Sunday.
        ("2022-03-31T09:00+03:00", "1 months", "day weekend", "2022-05-02T23:59:59+03:00"),
        ("2022-05-31T09:00+03:00", "2 months", "weekend", "2022-08-01T09:00+03:00"),
        ("2022-03-31T09:00+03:00", "1 months", "day", "2022-04-30T23:59:59+03:00"),
        # A Friday stays, also when it is Saturday in no zone but a later one.
        ("2022-05-10T23:30+03:00", "1 months", "day weekend", "2022-06-10T23:59:59+03:00"),
        # It is Saturday in Athens, but still Friday in UTC.
        ("2022-05-11T00:30+03:00", "1 months", "weekend", "2022-06-13T00:30+03:00"),
        # The weekend that is skipped has a clock change in it.
        ("2022-09-29T10:00+03:00", "1 months", "weekend", "2022-10-31T10:00+02:00"),
        ("2022-02-26T10:00+02:00", "1 months", "day weekend", "2022-03-28T23:59:59+03:00"),
    ],
)
def test_the_end_of_a_period(start, period, options, end):
    amount, unit = period.split()
    step = Step(
        amount=int(amount), unit=unit, to_end_of_day="day" in options, past_weekend="weekend" in options
    )
    assert end_of_period(
        datetime.fromisoformat(start), step, ZoneInfo("Europe/Athens")
    ) == datetime.fromisoformat(end)


def test_both_rules_on_one_incident(people, nis2):
    first = file_initial(
        people.officer,
        now=utc("2022-10-28 12:00"),
        occurred_at="2022-05-10 15:05",
        aware_at="2022-10-28 12:00",
        hazard="ransomware",
    )
    assert set(times(people.officer)) == {"initial", "detailed"}
    assert "The hazard suggests so." in Page.open(people.officer, f"/incidents/{INCIDENT}/").text
    assert "Is this a cyber incident?" not in act(people.officer, "cyber").text
    assert times(people.reviewer) == {
        "initial": ("met", "2022-10-29T09:00:00Z"),
        "detailed": ("overdue", "2022-11-28T13:00:00Z"),
        "nis2.early-warning": ("met", "2022-10-29T09:00:00Z"),
        "nis2.notification": ("overdue", "2022-10-31T09:00:00Z"),
        "nis2.final": ("pending", None),
    }
    file_next(people.officer, first, now=utc("2022-10-31 09:00:01"))
    file_next(people.officer, first, now=utc("2022-11-02 09:00"))
    file_next(people.officer, first, "final", now=utc("2022-11-30 09:00:01"), detailed=True)
    assert times(people.officer) == {
        "initial": ("met", "2022-10-29T09:00:00Z"),
        "detailed": ("late", "2022-11-28T13:00:00Z"),
        "nis2.early-warning": ("met", "2022-10-29T09:00:00Z"),
        "nis2.notification": ("late", "2022-10-31T09:00:00Z"),
        "nis2.final": ("met", "2022-11-30T09:00:01Z"),
    }
    counted = Api(people.reviewer).get("statistics/").json()["deadlines"]
    assert (counted["nis2.notification"], counted["detailed"]["late"]) == ({"late": 1}, 1)
    assert (
        "Incident notification · Directive (EU) 2022/2555" in Page.open(people.reviewer, "/statistics/").text
    )
    assert deadlines(people.watcher) == deadlines(people.officer)


def test_marking_it_later_counts_the_reports_that_were_sent(people, nis2):
    first = file_initial(people.officer, now=SENT)
    file_next(people.officer, first, now=utc("2022-05-13 12:05:10"))
    rule(people.officer, cyber=True)
    # No report says when the operator learned of it, but this is within 72 hours of the occurrence.
    assert times(people.officer)["nis2.notification"] == ("met", None)
    assert times(people.officer)["nis2.final"] == ("overdue", "2022-06-13T12:05:10Z")


@pytest.mark.parametrize("is_marked_first", [True, False])
def test_late_photos_meet_no_step(people, nis2, is_marked_first):
    first = file_initial(people.officer, now=timezone.now())
    if is_marked_first:
        rule(people.officer, cyber=True)
    given = {name: first.value(name) for name in ("reporter", "phone", "email")}
    given["attachments"] = [str(stored_picture(people.officer).pk)]
    file_report(
        person=people.officer,
        report_type="update",
        given=given,
        incident=first.incident,
        only_adds_files=True,
    )
    rule(people.officer, cyber=True)
    assert deadlines(people.officer)["nis2.notification"]["sent_at"] is None


def test_nis2_is_out_of_sight_until_it_is_assigned(people, nis2):
    report = file_initial(people.rail, hazard="ransomware")
    assert "cyber incident" not in Page.open(people.rail, report.incident.get_absolute_url()).text
    assert "cyber incident" not in Page.open(people.reviewer, f"/incidents/{report.incident_id}/ruling/").text
    assert set(Hazard.objects.values_list("term", flat=True)) >= CYBER_HAZARDS


def test_an_assigned_rule_holds_where_article_15_is_switched_off(people, nis2):
    Organisation.objects.filter(pk="WPSG").update(has_deadlines=False)
    file_initial(people.officer, hazard="phishing")
    assert "The hazard suggests so." in Page.open(people.officer, f"/incidents/{INCIDENT}/").text
    act(people.officer, "cyber")
    assert list(times(people.reviewer)) == ["nis2.early-warning", "nis2.notification", "nis2.final"]


def test_the_form_says_which_step_a_report_meets(people, nis2):
    def steps(page):
        return page.html.xpath("//@data-meets"), page.html.xpath("//@data-could-meet")

    check = open_form(people.officer).submit(as_inputs(example("initial", hazard="ransomware")))
    assert steps(check) == (["initial"], [])
    receipt = check.submit()
    assert "The hazard suggests so." in receipt.text
    act(people.officer, "cyber")
    assert steps(open_form(people.officer, "update")) == (["nis2.notification"], ["detailed"])
    assert steps(open_form(people.officer, "cancel")) == ([], [])
    check = open_form(people.officer, "final").submit(as_inputs(example("final", detailed=True)))
    assert sorted(steps(check)[0]) == ["detailed", "nis2.final", "nis2.notification"]


@pytest.mark.django_db(transaction=True)
def test_reminders_name_the_step_and_follow_a_corrected_time(people, nis2, smtp):
    def subjects():
        deliver()
        return [
            each["Subject"].partition(": ")[2]
            for each in smtp.to("WPSG")
            if "notification" in each["Subject"]
        ]

    now = timezone.now()
    file_initial(people.officer, now=now, aware_at=(now - timedelta(hours=50)).isoformat())
    rule(people.officer, cyber=True)
    assert subjects() == ["Due soon: Incident notification"]
    assert "Due soon: Incident notification" in Page.open(people.reviewer, "/inbox/").text
    rule(people.reviewer, aware_at=(now - timedelta(hours=73)).isoformat(), reason="Their log shows it.")
    assert subjects() == ["Due soon: Incident notification", "Overdue: Incident notification"]
    assert "Overdue: Incident notification" in Page.open(people.reviewer, "/inbox/").text
    assert "Incident notification · Due:" in Page.open(people.reviewer, "/log/handover/").text


@pytest.mark.django_db(transaction=True)
def test_the_authority_corrects_a_mistyped_time_of_awareness(people, smtp):
    first = file_initial(people.officer, now=SENT, aware_at="2022-05-01 15:10")
    file_next(people.officer, first, aware_at="2022-05-10 15:10")
    assert times(people.officer)["initial"] == ("late", "2022-05-02T12:10:00Z")
    incident = Page.open(people.reviewer, f"/incidents/{INCIDENT}/")
    page = Page.open(people.reviewer, incident.html.xpath("//p[@id='other-awareness']/a/@href")[0])
    assert page.value("aware_at") == "2022-05-10 15:10"
    assert "Type the reason." in page.submit().text
    assert "cannot have learned" in page.submit(aware_at="2022-05-11 10:00", reason="x").text
    done = page.submit(reason="A typing mistake, as report 2 shows.")
    assert not done.html.xpath("//p[@id='other-awareness']")
    assert times(people.officer)["initial"] == ("met", "2022-05-11T12:10:00Z")
    assert Clock.objects.get().initial_due_at == utc("2022-05-11 12:10")
    assert "A typing mistake, as report 2 shows." in Page.open(people.officer, f"/incidents/{INCIDENT}/").text
    deliver()
    assert [each for each in smtp.to("WPSG") if "a decision on your deadlines" in each["Subject"]]
    assert list(AuditEntry.objects.filter(action="ruled").values_list("subject", "details")) == [
        (INCIDENT, "")
    ]
    file_next(people.officer, first, aware_at="2022-05-03 10:00")
    assert times(people.officer)["initial"] == ("met", "2022-05-11T12:10:00Z")


def test_the_mistake_is_not_offered_again_and_a_ruling_shows_without_deadlines(people):
    first = file_initial(people.officer, now=SENT, aware_at="2022-05-01 15:10", affected_countries=["BG"])
    assert (
        "Check the year"
        in rule(people.reviewer, aware_at="2002-05-10 15:10", reason="x").json()["aware_at"][0]
    )
    rule(people.reviewer, aware_at="2022-05-10 15:10", reason="By telephone.")
    file_next(people.officer, first)
    assert "another time of awareness" not in Page.open(people.reviewer, f"/incidents/{INCIDENT}/").text
    Organisation.objects.filter(pk="WPSG").update(has_deadlines=False)
    assert "mark as not significant" in Page.open(people.reviewer, f"/incidents/{INCIDENT}/").text
    assert "By telephone." in Page.open(people.officer, f"/incidents/{INCIDENT}/").text


def test_not_significant_and_back_again(people):
    file_initial(people.officer, now=SENT, aware_at="2022-05-01 15:10", recipients=["FIRE"])
    answer = rule(people.reviewer, significant=False, reason="Forty users for an hour.").json()
    assert [each["state"] for each in answer["deadlines"]] == ["not_required", "not_required"]
    assert answer["rulings"][0]["reason"] == "Forty users for an hour."
    assert "overdue" not in Page.open(people.reviewer, "/inbox/").html.xpath("//tbody//span/@class")[-1]
    assert Api(people.fire).get(f"incidents/{INCIDENT}/").json()["rulings"] == []
    assert "Forty" not in Page.open(people.fire, f"/incidents/{INCIDENT}/").text
    rule(people.reviewer, significant=False, reason="A repeat changes nothing.")
    answer = rule(people.reviewer, significant=True, reason="It was four thousand.").json()
    assert [each["state"] for each in answer["deadlines"]] == ["late", "overdue"]
    assert [each["kind"] for each in answer["rulings"]] == ["not_significant", "significant"]


def test_an_open_page_does_not_undo_a_colleagues_ruling(people):
    file_initial(people.officer, now=SENT)
    page = Page.open(people.reviewer, f"/incidents/{INCIDENT}/ruling/")
    rule(people.reviewer, significant=False, reason="Small.")
    page.submit(aware_at="2022-05-10 15:10", reason="By telephone.")
    assert times(people.officer) == {
        "initial": ("met", "2022-05-11T12:10:00Z"),
        "detailed": ("not_required", "2022-06-10T12:25:00Z"),
    }


def test_only_the_competent_authority_stops_or_moves_a_deadline(people, nis2):
    file_initial(people.officer, recipients=["FIRE", "RAIL"])
    rule(people.officer, cyber=True)
    for body in ({"cyber": False}, {"significant": False}, {"aware_at": "2022-05-10 15:10", "cyber": True}):
        for person in (people.officer, people.fire, people.rail, people.watcher):
            assert rule(person, **body, reason="x").status_code == 403
    assert rule(people.reviewer, cyber=False).json() == {"reason": ["Type the reason."]}
    assert len(rule(people.reviewer, cyber=False, reason="A power cut.").json()["deadlines"]) == 2


def edit(person, path, **changes):
    client = signed_in(person)
    form = html_of(client.get(path)).xpath("//form[@id='deadlinerule_form']")[0]
    values = {name: text for name, text in form.form_values() if "__prefix__" not in name}
    return client.post(path, values | {name.replace("__", "-"): text for name, text in changes.items()})


def test_editing_a_rule_moves_no_running_clock_and_setup_keeps_the_edit(people):
    first = file_initial(people.officer, now=SENT)
    path = f"/admin/coordination/deadlinerule/{DeadlineRule.objects.get(code='article-15').pk}/change/"
    assert (
        edit(
            people.admin,
            path,
            steps__0__amount=12,
            steps__1__amount=2,
            steps__1__to_end_of_day="on",
            steps__1__past_weekend="on",
        ).status_code
        == 302
    )
    load_shipped_rules()
    file_next(people.officer, first, aware_at="2022-05-10 15:10")
    assert times(people.officer) == {
        "initial": ("met", "2022-05-11T12:10:00Z"),
        "detailed": ("overdue", "2022-06-10T12:25:00Z"),
    }
    second = file_initial(people.officer, now=SENT, aware_at="2022-05-10 15:10")
    shown = Api(people.officer).get(f"incidents/{second.incident_id}/").json()["deadlines"]
    # 10 July 2022 is a Sunday.
    assert [each["due_at"] for each in shown] == ["2022-05-11T00:10:00Z", "2022-07-11T20:59:59Z"]
    assert AuditEntry.objects.filter(action="list_changed").get().changes["detailed.amount"] == ["1", "2"]


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({}, None),
        ({"steps__0__counts_from": "step", "steps__0__earlier_step": "call"}, "a step that is above"),
        ({"steps__0__earlier_step": "other"}, "Leave this empty"),
        ({"steps__0__unit": "months", "steps__0__amount": 500}, "at most 120 months"),
        ({"steps__0__amount": 0}, "greater than or equal to 1"),
        ({"steps__TOTAL_FORMS": 0}, "at least one step"),
    ],
)
def test_an_administrator_adds_a_national_rule(people, changes, fault):
    load_shipped_rules()
    step = {
        "title": "First <call>",
        "code": "call",
        "amount": 2,
        "counts_from": "occurrence",
        "met_by": "initial",
    }
    values = {f"steps__0__{name}": value for name, value in step.items()} | changes
    response = edit(
        people.admin,
        "/admin/coordination/deadlinerule/add/",
        title="Law 5160",
        code="gr",
        operators="WPSG",
        **values,
    )
    if fault:
        assert fault in text_of(response)
        return
    file_initial(people.officer, now=SENT)
    assert times(people.officer)["gr.call"] == ("met", "2022-05-10T14:05:10Z")
    assert "First <call>" in Page.open(people.officer, f"/incidents/{INCIDENT}/").text
