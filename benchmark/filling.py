"""Files the demo's stories through the real code, then multiplies their rows in SQL, which is far quicker."""

import itertools
import json
import random
import string
import sys
from datetime import datetime, timedelta
from typing import Any

from django.apps import apps
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.models import Model
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from accounts.models import AuditEntry, Organisation, Person, Role
from administration.lists.formats import import_list
from administration.lists.organisations import ORGANISATIONS
from benchmark.history import DOCUMENT_EVERY, Texts, document, model_or_none
from coordination.models import Clock, Reminder
from coordination.review import acknowledge
from cwa_reports.demo import demo_file
from exchange.models import Delivery
from incidents.filing import file_report
from incidents.ids import format_incident_id
from incidents.models import Incident, IncidentAccess, Report, ReportAccess, SearchWords

CENTRE = "CIVP"
OPERATORS, REVIEWERS = 2000, 100
SPAN = timedelta(days=5 * 365)
# Of the newest incidents, these shares are unacknowledged, and open. Beyond this many, only the history grows.
WAITING_SHARE, OPEN_SHARE, SHARES_UP_TO = 0.002, 0.03, 100_000
# Keys of copied rows start past those of the originals.
_KEY = "(10000 + plan.n * 3 + {})"
_SENT = "CASE {} WHEN 1 THEN plan.first WHEN 2 THEN plan.second ELSE plan.third END"
_READER = f"CASE t.organisation_id WHEN '{CENTRE}' THEN t.organisation_id ELSE plan.operator END"
_KNOWN = _KEY.format(f"CASE {{}}.organisation_id WHEN '{CENTRE}' THEN 1 ELSE 2 END")


def organisations_file(first_letter: str, count: int) -> bytes:
    endings = itertools.islice(itertools.product(string.ascii_uppercase, repeat=3), count)
    rows = [
        f"{code},Utility {code},operator,,drinking-water.suppliers,GR,Europe/Athens,duty@{code}.example,"
        f"+302101234567,Liaison officer,{CENTRE}"
        for code in (first_letter + "".join(ending) for ending in endings)
    ]
    header = (
        "code,name,kind,category,sector,country,time_zone,email,phone,authorised_person,competent_authorities"
    )
    centre = (
        f"{CENTRE},Centre,authority,civil_protection,,GR,Europe/Athens,duty@centre.example,+302101234561,,"
    )
    return "\n".join([header, centre, *rows]).encode()


def demo_json(name: str) -> Any:
    return json.loads(demo_file(name).read_bytes())


def fill(incidents: int) -> None:
    _progress("organisations and people")
    call_command("setup", verbosity=0)
    import_list(ORGANISATIONS, organisations_file("A", OPERATORS))
    people = Person.objects.bulk_create(
        Person(
            email=each.email.lower(),
            name="Duty officer",
            organisation=each,
            role=Role.OFFICER if each.is_operator else Role.REVIEWER,
        )
        for each in Organisation.objects.order_by("pk")
    )
    *officers, reviewer = people
    Person.objects.bulk_create(
        Person(
            email=f"desk{number}@centre.example",
            name=f"Desk {number}",
            organisation_id=CENTRE,
            role=Role.REVIEWER,
        )
        for number in range(1, REVIEWERS)
    )
    with transaction.atomic():
        _progress("originals")
        originals = {
            state: _file_stories(officers[0], reviewer, state) for state in ("waiting", "open", "closed")
        }
        DBTaskResult.objects.all().delete()
        Reminder.objects.all().delete()
        if chase := model_or_none("coordination.Chase"):
            chase.objects.all().delete()
        if connection.vendor == "postgresql":
            # The copies are right by construction. Checking each, and indexing its words, would take hours.
            _execute("SET LOCAL session_replication_role = replica")
            _execute("DROP INDEX IF EXISTS search_trigrams")
        else:
            for event in ("insert", "update", "delete"):
                _execute(f"DROP TRIGGER IF EXISTS search_trigrams_{event}")
        _plan(incidents - Incident.objects.count(), originals, officers[1:])
        _copy_incidents()
        _copy_deadlines()
        _add_history()
    with connection.cursor() as cursor:
        cursor.execute("UPDATE incidents_mailbox SET position = %s", [20_000 + incidents * 3])
        cursor.execute(
            "INSERT INTO incidents_mailbox SELECT code, %s, 0 FROM accounts_organisation "
            "WHERE code NOT IN (SELECT organisation_id FROM incidents_mailbox)",
            [20_000 + incidents * 3],
        )
        for statement in connection.ops.sequence_reset_sql(no_style(), apps.get_models()):
            cursor.execute(statement)
        _progress("the search index")
        call_command("setup", verbosity=0)
        if connection.vendor == "postgresql":
            # What its background processes would have done over the years.
            cursor.execute("VACUUM ANALYZE")
            cursor.execute("CHECKPOINT")


def _file_stories(officer: Person, reviewer: Person, state: str) -> list[str]:
    filed = []
    for story in demo_json("incidents.json"):
        given = story["initial"] | {
            "recipients": [CENTRE],
            "occurred_at": (timezone.now() - timedelta(hours=1)).isoformat(),
        }
        report = file_report(person=officer, report_type="initial", given=given)
        for report_type in ("update", "final" if state == "closed" else "update"):
            given = {"actions": f"Crews report progress after report {report.number}."}
            report = file_report(
                person=officer, report_type=report_type, given=given, incident=report.incident
            )
        if state != "waiting":
            acknowledge(person=reviewer, report=report)
        filed.append(report.incident_id)
    return filed


def _plan(count: int, originals: dict[str, list[str]], officers: list[Person]) -> None:
    """A row for each copy, with all that sets it apart."""
    chance, now = random.Random(18024), timezone.now().replace(microsecond=0)
    stamp = "timestamptz" if connection.vendor == "postgresql" else "text"
    sequences: dict[tuple[str, object], int] = {}
    texts, rows, documents = Texts(chance), [], []
    has_documents = model_or_none("incidents.Attachment") is not None
    for n in range(count):
        age = 1 - n / count
        state = _state_of((count - n) / min(count, SHARES_UP_TO))
        officer = chance.choice(officers)
        occurred: datetime = now - timedelta(hours=8, seconds=int(SPAN.total_seconds() * age))
        code, day = officer.employer.code, occurred.date()
        sequence = sequences[code, day] = sequences.get((code, day), 0) + 1
        times = [occurred]
        for longest_gap in (60, 120, 280):
            times.append(times[-1] + timedelta(minutes=chance.randint(1, longest_gap)))
        times.append(times[1] + timedelta(days=30))
        files = None
        if has_documents and n % DOCUMENT_EVERY == 0:
            attachment, part, entry = document(random.Random(n), code, officer.pk)
            documents.append((n, attachment, part))
            files = json.dumps([entry])
        rows.append(
            [
                *(
                    n,
                    chance.choice(originals[state]),
                    format_incident_id(code, day, sequence),
                    code,
                    officer.pk,
                ),
                *(day.isoformat(), sequence, chance.uniform(37, 55), chance.uniform(-5, 25)),
                *(texts.town(), texts.sentence(), files),
                *map(connection.ops.adapt_datetimefield_value, times),
            ]
        )
    with connection.cursor() as cursor:
        cursor.execute(
            "CREATE TEMPORARY TABLE plan (n integer PRIMARY KEY, original text, incident text, operator text, "
            "person integer, day date, sequence integer, latitude float, longitude float, "
            f"town text, sentence text, files {'jsonb' if connection.vendor == 'postgresql' else 'text'}, "
            + ", ".join(f"{name} {stamp}" for name in ("occurred", "first", "second", "third", "due"))
            + ")"
        )
        cursor.executemany(f"INSERT INTO plan VALUES ({', '.join(['%s'] * 17)})", rows)
    if documents:
        _store_documents(documents)


def _state_of(share_of_newer: float) -> str:
    if share_of_newer < WAITING_SHARE:
        return "waiting"
    return "open" if share_of_newer < OPEN_SHARE else "closed"


def _store_documents(documents: list[tuple[int, Any, Any]]) -> None:
    """Each belongs to its incident's initial report."""
    numbers, attachments, parts = zip(*documents, strict=True)
    link = model_or_none("incidents.SentAttachment")
    links = [
        link(report_id=10001 + n * 3, attachment=each) for n, each in zip(numbers, attachments, strict=True)
    ]
    for rows in (attachments, parts, links):
        type(rows[0]).objects.bulk_create(rows, batch_size=200)


def _copy_incidents() -> None:
    place = {"latitude": "plan.latitude", "longitude": "plan.longitude", "occurred_at": "plan.occurred"}
    _copy(
        Incident,
        "ON t.id = plan.original",
        id="plan.incident",
        operator_id="plan.operator",
        day="plan.day",
        sequence="plan.sequence",
    )
    _copy(
        Report,
        "ON t.incident_id = plan.original",
        serial=_KEY.format("t.number"),
        id="plan.incident || substr(t.id, length(t.incident_id) + 1)",
        incident_id="plan.incident",
        filed_by_id="plan.person",
        business_name="'Utility ' || plan.operator",
        created_at=_SENT.format("t.number"),
        area="plan.town",
        description="t.description || ' ' || plan.sentence",
        attachments="CASE WHEN t.number = 1 THEN plan.files END",
        **place,
    )
    _copy(
        ReportAccess,
        "ON t.report_id < 10000 JOIN incidents_report r ON r.serial = t.report_id AND r.incident_id = plan.original",
        id=f"{_KEY.format('r.number')} * 2 + CASE t.organisation_id WHEN '{CENTRE}' THEN 1 ELSE 0 END",
        report_id=_KEY.format("r.number"),
        organisation_id=_READER,
        position=_KEY.format("r.number"),
        received_at=_SENT.format("r.number"),
    )
    _copy(
        IncidentAccess,
        "ON t.incident_id = plan.original",
        id=_KNOWN.format("t"),
        incident_id="plan.incident",
        organisation_id=_READER,
        operator_id="plan.operator",
        latest_id=_KEY.format(3),
        described_by_id=_KEY.format(3),
        received_at="plan.third",
        first_received_at="plan.first",
        reported_at="plan.first",
        first_acknowledged_at="CASE WHEN t.first_acknowledged_at IS NOT NULL THEN plan.third END",
        **place,
    )
    _copy(
        SearchWords,
        "ON t.known_id < 10000 JOIN incidents_incidentaccess k ON k.id = t.known_id AND k.incident_id = plan.original",
        known_id=_KNOWN.format("k"),
        words="lower(replace(plan.incident, '-', ' ') || ' ' || plan.town || ' ' || plan.sentence) || ' ' || t.words",
    )


def _copy_deadlines() -> None:
    _copy(
        Clock,
        "ON t.incident_id = plan.original",
        incident_id="plan.incident",
        initial_sent_at="plan.first",
        detailed_due_at="plan.due",
    )
    step_deadline = model_or_none("coordination.StepDeadline")
    if step_deadline is None:
        return
    # The initial report is due a day after the occurrence, but any later time gives the same state.
    due = "CASE WHEN t.{} IS NOT NULL THEN plan.due END"
    _copy(
        step_deadline,
        "ON t.clock_id = plan.original",
        id=_KEY.format("CASE WHEN t.code = 'initial' THEN 1 ELSE 2 END"),
        clock_id="plan.incident",
        sent_at="CASE WHEN t.sent_at IS NOT NULL THEN plan.first END",
        **{name: due.format(name) for name in ("due_at", "earliest_at", "latest_at", "remind_at")},
    )


def _add_history() -> None:
    """Each report was filed, read and acknowledged, and made an email to the centre and a receipt."""
    for action in ("filed", "read", "acknowledged"):
        entry = AuditEntry.objects.create(
            action=action, actor="duty@centre.example", actor_organisation=CENTRE
        )
        _copy_for_each_report(entry, at="r.created_at", subject="r.id")
    for purpose, reader in (("report", f"'{CENTRE}'"), ("notice", "substr(r.id, 1, 4)")):
        delivery = Delivery.objects.create(purpose=purpose, channel="email", state="sent", attempts=1)
        times = dict.fromkeys(("created_at", "next_attempt_at", "sent_at"), "r.created_at")
        _copy_for_each_report(delivery, report_id="r.serial", organisation_id=reader, subject="r.id", **times)


def _copy_for_each_report(row: Model, **changed: str) -> None:
    table = row._meta.db_table
    _progress(table)
    columns = [str(field.column) for field in row._meta.concrete_fields if not field.primary_key]
    names, values = _names_and_values(columns, changed)
    _execute(
        f"INSERT INTO {table} ({names}) SELECT {values} FROM incidents_report r JOIN {table} t ON t.id = {row.pk}"
    )


def _copy(model: type[Model], join: str, **changed: str) -> None:
    table = model._meta.db_table
    _progress(table)
    columns = [str(field.column) for field in model._meta.concrete_fields]
    names, values = _names_and_values(columns, changed)
    _execute(f"INSERT INTO {table} ({names}) SELECT {values} FROM plan JOIN {table} t {join} ORDER BY 1")


def _names_and_values(columns: list[str], changed: dict[str, str]) -> tuple[str, str]:
    """A column that is not changed has the value of the original, whose table is called t."""
    names = ", ".join(f'"{column}"' for column in columns)
    values = ", ".join(changed.get(column, f't."{column}"') for column in columns)
    return names, values


def _execute(statement: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(statement)


def _progress(step: str) -> None:
    print(f"{timezone.now():%H:%M:%S} filling: {step}", file=sys.stderr)
