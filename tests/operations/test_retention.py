import io
import signal
from datetime import timedelta

import pytest
from django.apps import apps
from django.contrib.sessions.models import Session
from django.core.management import call_command
from django.db import DatabaseError, connection, transaction
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from accounts.models import AuditEntry
from coordination.assessing import assess
from coordination.conversation import answer, write_to_operator
from coordination.deadlines.rulings import make_ruling
from coordination.models import Message
from coordination.review import add_note, forward
from dependencies.warning.sending import send_warning
from duties.holds import put_hold
from duties.notices import record_notice
from exchange.models import Delivery
from exercises.models import CorrectiveAction
from incidents.access import incident_or_404, incidents_for
from incidents.models import Draft, Incident, Report, Stub
from incidents.sheet.pdf import report_pdf
from operations.retention import rounds
from situations.grouping import open_situation
from situations.handing_over import hand_over
from situations.models import Handover
from situations.reports.issuing import issue_report
from tests.attachments.support import stored_picture
from tests.project.processes import database_url, environment, run, worker
from tests.releases.content import all_rows
from tests.support import (
    INCIDENT,
    Api,
    Page,
    act,
    as_inputs,
    example,
    file_initial,
    file_next,
    listed,
    open_form,
    utc,
    wait_for,
)

WORD = "zzyzx"
TEXTS = ("area", "description", "impacts", "service_affected", "recovery_time", "hazard", "vulnerabilities")


def rich_incident(people, word, *, end="final"):
    """With the word in every place where people can write about it."""
    body = example(
        "initial",
        affected_countries=["BG"],
        polygon="37.5,22.3 37.5,22.4 37.6,22.4",
        **{name: f"{word} {name}" for name in TEXTS},
    )
    open_form(people.officer).submit(as_inputs(body)).submit()
    first = Report.objects.latest("pk")
    key, reviewer = first.incident_id, people.reviewer
    picture = stored_picture(people.officer)
    update = {"type": "update", "attachments": [{"id": str(picture.pk), "caption": word}]}
    assert Api(people.officer).file(update, key, headers={"Idempotency-Key": word}).status_code == 201
    report_pdf(first)
    known = incident_or_404(reviewer, key)
    add_note(person=reviewer, known=known, text=word)
    write_to_operator(person=reviewer, known=known, kind="question", text=word)
    answer(person=people.officer, message=Message.objects.latest("pk"), text=word)
    forward(person=reviewer, incident_id=key, codes=["FIRE"], message=word)
    assess(person=reviewer, incident_id=key, given={"priority": "minor"})
    make_ruling(person=reviewer, known=known, cyber=True, reason=word)
    record_notice(person=reviewer, known=known, to="BG", note=word)
    send_warning(person=reviewer, source=incident_or_404(reviewer, key), recipients=["RAIL"], text=word)
    Delivery.objects.create(channel="sms", purpose="alert", state="sent", body=f"2 reports: {key} {word}")
    open_situation(
        person=reviewer, title="A situation", incidents=incidents_for(reviewer).filter(incident=key)
    )
    hand_over(person=reviewer, remarks="Quiet.")
    open_form(people.colleague, "update", key).submit(description=f"{word}, never sent")
    if end:
        file_next(people.officer, first, end)
    return key


def tables_with(word):
    return sorted(table for table, rows in all_rows().items() if word in str(rows).lower())


@pytest.fixture
def purge(settings, monkeypatch):
    """Runs the command so many days from now, with a period of 30."""
    settings.CWA_RETENTION_DAYS = 30
    monkeypatch.setattr(rounds, "PAUSE_SECONDS", 0)

    def run_later(*arguments, days=31):
        later, printed = timezone.now() + timedelta(days=days), io.StringIO()
        with monkeypatch.context() as patch:
            patch.setattr("django.utils.timezone.now", lambda: later)
            call_command("purge", *arguments, stdout=printed)
        return printed.getvalue()

    return run_later


@pytest.mark.parametrize("end", ["final", "cancel"])
def test_nothing_of_it_is_left_and_a_held_and_an_open_one_are_whole(people, smtp, purge, end):
    gone, held, still_open = (
        rich_incident(people, WORD, end=end),
        rich_incident(people, "heldword"),
        rich_incident(people, "openword", end=None),
    )
    Page.open(people.officer, f"/incidents/{held}/hold/").submit(reason="The insurer asks.")
    incidents_for(people.reviewer).filter(incident=still_open).update(duplicate_of=gone)
    kept_in = {word: tables_with(word) for word in ("heldword", "openword")}
    answers = [Api(people.reviewer).get(f"incidents/{key}/").json()["reports"] for key in (held, still_open)]
    assert len(tables_with(WORD)) >= 11
    assert purge(days=29) == "Incidents deleted: 0.\n"
    assert purge("--dry-run") == f"{gone}\nIncidents that would be deleted: 1.\n"
    assert purge() == f"{gone}\nIncidents deleted: 1.\n"
    assert tables_with(WORD) == []
    assert tables_with(gone.lower()) == ["accounts.AuditEntry", "incidents.Stub"]
    assert {word: tables_with(word) for word in kept_in} == kept_in
    assert [
        Api(people.reviewer).get(f"incidents/{key}/").json()["reports"] for key in (held, still_open)
    ] == answers
    counts = {
        name: apps.get_model("incidents", name).objects.count()
        for name in ("Attachment", "StoredPdf", "PolygonSummary")
    }
    assert counts == {"Attachment": 2, "StoredPdf": 2, "PolygonSummary": 5}
    assert Api(people.officer).get(f"incidents/{gone}/").status_code == 404
    for path in (
        "/inbox/",
        "/situations/",
        f"/log/handovers/{Handover.objects.earliest('pk').pk}/",
        f"/incidents/{still_open}/",
    ):
        Page.open(people.reviewer, path)
    assert AuditEntry.objects.filter(action="purged").get().subject == gone


def test_an_id_is_never_given_out_again(people, purge):
    for exercise in ("", "", "practice"):
        file_next(people.officer, file_initial(people.officer, exercise=exercise), "cancel")
    assert "deleted: 3." in purge()
    assert file_initial(people.officer).incident_id == "WPSG-20220510-03"
    assert file_initial(people.officer, exercise="practice").incident_id == "EX-WPSG-20220510-02"


def test_without_the_setting_no_incident_is_deleted(people, purge, settings):
    file_next(people.officer, file_initial(people.officer), "final")
    assert "Put a hold" in Page.open(people.officer, f"/incidents/{INCIDENT}/").text
    settings.CWA_RETENTION_DAYS = None
    assert "not set" in purge(days=10_000)
    assert Report.objects.count() == 2
    assert "Put a hold" not in Page.open(people.officer, f"/incidents/{INCIDENT}/").text


def old_closed_incident(people, **changes):
    first = file_initial(people.officer, now=utc("2022-05-10 13:00"), **changes)
    return file_next(people.officer, first, "final", now=utc("2022-05-11 13:00"))


@pytest.mark.parametrize(
    "activity",
    [
        "none",
        "note",
        "question",
        "acknowledgement",
        "forwarding",
        "notice",
        "draft",
        "lifted hold",
        "situation report",
    ],
)
def test_any_activity_starts_the_period_again(people, purge, activity):
    old_closed_incident(people)
    person = people.reviewer
    known = incident_or_404(person, INCIDENT)
    hold = f"/incidents/{INCIDENT}/hold/"
    {
        "none": lambda: Page.open(person, f"/incidents/{INCIDENT}/"),
        "note": lambda: add_note(person=person, known=known, text="x"),
        "question": lambda: write_to_operator(person=person, known=known, kind="question", text="x"),
        "acknowledgement": lambda: Api(person).post(f"incidents/{INCIDENT}/reports/2/acknowledge/"),
        "forwarding": lambda: forward(person=person, incident_id=INCIDENT, codes=["NCIP"]),
        "notice": lambda: record_notice(person=person, known=known, to="BG"),
        "draft": lambda: open_form(people.officer, "final").submit(description="More"),
        "lifted hold": lambda: (
            Page.open(person, hold).submit(reason="x"),
            Page.open(person, hold).submit(lift=""),
        ),
        "situation report": lambda: issue_report(
            person=person,
            situation=open_situation(person=person, title="x", incidents=incidents_for(person)),
            assessment="x",
        ),
    }[activity]()
    purge(days=29)
    assert Incident.objects.exists() == (activity != "none")
    purge()
    assert not Incident.objects.exists()


def test_a_hold_is_one_organisations_own(people, purge):
    old_closed_incident(people, recipients=["FIRE"])
    put_hold(person=people.reviewer, known=incident_or_404(people.reviewer, INCIDENT), reason="An inquiry")
    page = Page.open(people.officer, f"/incidents/{INCIDENT}/hold/")
    assert "inquiry" not in page.text
    page.submit(lift="")
    assert "Put a hold" not in Page.open(people.fire, f"/incidents/{INCIDENT}/").text
    assert (
        Page.open(people.fire, "/inbox/")
        .client.post(f"/incidents/{INCIDENT}/hold/", {"reason": "x"})
        .status_code
        == 403
    )
    assert "deleted: 0." in purge(days=1000)


@pytest.mark.parametrize(
    "statement",
    [
        "DELETE FROM incidents_report",
        "DELETE FROM incidents_incident",
        "DELETE FROM incidents_sentattachment",
        "DELETE FROM incidents_attachmentpart",
        "DELETE FROM dependencies_sentwarning",
        "DELETE FROM incidents_stub",
        "DELETE FROM situations_handover",
        "UPDATE situations_handover SET remarks = 'x'",
        "UPDATE incidents_report SET area = 'x'",
        "DELETE FROM accounts_auditentry",
    ],
)
def test_the_triggers_still_refuse_every_other_deletion(people, purge, statement):
    old_closed_incident(people)
    rich_incident(people, WORD, end=None)
    assert "deleted: 1." in purge()
    with (
        pytest.raises(DatabaseError, match="cannot be changed"),
        transaction.atomic(),
        connection.cursor() as cursor,
    ):
        cursor.execute(statement)


def test_expired_sessions_and_the_text_of_sent_drafts_are_always_cleared(people, purge, settings):
    settings.CWA_RETENTION_DAYS = None
    check = open_form(people.officer).submit(as_inputs(example("initial")))
    check.submit()
    open_form(people.officer, "update").submit(description="Not sent")
    purge(days=0)
    assert Session.objects.exists()
    assert Draft.objects.get(report__isnull=False).edits
    purge()
    assert not Session.objects.exists()
    assert Draft.objects.get(report__isnull=False).edits == {}
    assert "Not sent" in str(Draft.objects.get(report=None).edits)
    check.client.force_login(people.officer)
    assert check.submit().is_receipt
    assert Report.objects.count() == 1


# It ends the process at the given one of its statements that write.
KILLED = """
import os, signal
from django.core.management import call_command
from django.db import connection
writes = []
def count(execute, sql, *arguments, writes=writes, os=os, signal=signal):
    if sql.startswith(("DELETE", "UPDATE", "INSERT")):
        writes.append(sql)
    if sum(each.startswith({statement!r}) for each in writes) == {nth}:
        os.kill(os.getpid(), signal.SIGKILL)
    return execute(sql, *arguments)
with connection.execute_wrapper(count):
    call_command("purge")
"""


@pytest.mark.slow
def test_kill_9_in_mid_purge_leaves_each_incident_whole_or_gone(
    transactional_db, people, tmp_path, monkeypatch
):
    long_ago = timezone.now() - timedelta(days=100)
    with monkeypatch.context() as patch:
        patch.setattr("django.utils.timezone.now", lambda: long_ago)
        keys = [rich_incident(people, word) for word in ("firstword", "secondword", "thirdword")]
    # A model's default time is not moved by the patch above.
    for label in (
        "coordination.Note",
        "coordination.Message",
        "coordination.Assessment",
        "coordination.Ruling",
        "duties.Notice",
    ):
        apps.get_model(label).objects.update(created_at=long_ago)
    Draft.objects.update(updated_at=long_ago)
    env = environment(tmp_path, DATABASE_URL=database_url(), CWA_RETENTION_DAYS="30")
    rounds.clear_leftovers()
    before = all_rows()
    for table in ("exchange_delivery", "incidents_incidentaccess", "incidents_report", "incidents_incident"):
        killed = run(env, "shell", "-v0", "-c", KILLED.format(statement=f'DELETE FROM "{table}"', nth=1))
        assert killed.returncode == -signal.SIGKILL, killed.stdout + killed.stderr
        assert all_rows() == before
    whole = tables_with("secondword")
    run(env, "shell", "-v0", "-c", KILLED.format(statement='DELETE FROM "incidents_report"', nth=2))
    assert (tables_with("firstword"), tables_with("secondword")) == ([], whole)
    assert list(Stub.objects.values_list("pk", flat=True)) == keys[:1]
    DBTaskResult.objects.all().delete()
    with worker(env):
        wait_for(lambda: not Incident.objects.exists())
    assert tables_with("word ") == []


@pytest.mark.sqlite_only
@pytest.mark.parametrize("days", ["0", "-1", "1y", "99999999"])
def test_a_period_that_makes_no_sense_stops_the_program(tmp_path, days):
    result = run(environment(tmp_path, CWA_RETENTION_DAYS=days), "purge")
    assert (result.returncode, "CWA_RETENTION_DAYS must be" in result.stderr) == (1, True)


def test_a_situation_goes_on_and_duplicates_still_count_once(people, purge):
    old_closed_incident(people)
    later = [file_initial(people.officer, users_affected=1000).incident_id for _each in range(2)]
    situation = open_situation(
        person=people.reviewer, title="Slides", incidents=incidents_for(people.reviewer)
    )
    issue_report(person=people.reviewer, situation=situation, assessment="First.")
    incidents_for(people.reviewer).filter(incident__in=later).update(duplicate_of=INCIDENT)
    assert "deleted: 1." in purge()
    centre = Api(people.reviewer)
    assert centre.get("statistics/").json()["users_affected"]["total"] == 1000
    assert centre.post(f"situations/{situation.code}/reports/", {"assessment": "Second."}).status_code == 201
    assert centre.get(f"situations/{situation.code}/reports/1/pdf/").status_code == 200


def test_an_after_action_report_goes_with_its_incident_once_its_actions_are_done(people, purge):
    old_closed_incident(people, area=WORD)
    page = act(people.reviewer, "review")
    action = {"text": WORD, "organisation": "CIVP", "owner": "Lead", "due_on": "2030-01-01"}
    page.client.post(f"{page.path}actions/", action)
    page.client.post(f"{page.path}write/", {"conclusion": WORD})
    page.client.post(f"{page.path}sign/")
    assert "exercises.SignOff" in tables_with(WORD)
    assert "deleted: 0." in purge()
    page.client.force_login(people.reviewer)
    page.client.post(f"{page.path}actions/{CorrectiveAction.objects.get().pk}/")
    assert "deleted: 1." in purge()
    assert tables_with(WORD) == []


@pytest.mark.sqlite_only
@pytest.mark.django_db(transaction=True)
def test_the_search_index_keeps_no_letters_of_a_purged_word(people, purge):
    def index_has_the_letters():
        # An entry leaves out the first letters if the one before it has them too.
        return "ξψ".encode() in b"".join(
            block for (block,) in connection.cursor().execute("SELECT block FROM search_trigrams_data")
        )

    file_next(people.officer, file_initial(people.officer, area="ψξψ"), "final")
    kept = file_initial(people.officer)
    assert index_has_the_letters()
    purge()
    assert not index_has_the_letters()
    assert listed(people.reviewer, "q=tripoli") == [kept.incident_id]
