"""Fills an empty database with Annex B's case and invented incidents, through the real filing code."""

import csv
import json
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.utils import timezone

from accounts.forms import SiteForm
from accounts.models import Organisation, Person, Role, Site
from accounts.people import add_person
from administration.lists.formats import import_list
from administration.lists.organisations import ORGANISATIONS
from coordination.borders import notices_due
from coordination.conversation import write_to_operator
from coordination.deadlines.rulings import make_ruling
from coordination.escalation.ladders import ON_CALL, save_ladder, set_on_call
from coordination.models import DeadlineRule, MessageKind
from coordination.review import acknowledge, add_note, assign
from cwa_reports.demo_earthquake import Night
from cwa_reports.demo_exercises import play_exercises
from cwa_reports.demo_knock_on import add_knock_on_failure
from cwa_reports.environment import stored_secret
from duties.notices import record_notice
from incidents.access import incidents_for, reports_for
from incidents.attachments.storing import store_upload
from incidents.filing import file_report
from incidents.form.sites import site_inputs
from incidents.models import Incident, PreparedReport, Report
from incidents.prepared.editing import save_prepared, state_with

SIGN_INS = [
    ("officer@wpsg.example", "Head of technical department", "WPSG", Role.OFFICER),
    ("reviewer@civp.example", "Duty officer", "CIVP", Role.REVIEWER),
    ("viewer@fire.example", "Control room watch", "FIRE", Role.VIEWER),
    ("admin@demo.example", "Administrator", None, ""),
]
ANNEX_B = {
    "1-initial.json": "2022-05-10T15:25:00+03:00",
    "2-update.json": "2022-05-10T16:10:00+03:00",
    "3-final.json": "2022-05-10T21:00:00+03:00",
}


def load_demo() -> list[tuple[str, str, str]]:
    """Loads the data unless it is there already. Returns each sign-in's role, email and password."""
    # Made up for each installation, because a demo may be served beyond loopback.
    password = "demo-" + stored_secret(settings.CWA_DATA_DIR / "demo-password", length=6)
    with transaction.atomic():
        if not Organisation.objects.exists():
            _load(password)
    return [(role or "administrator", email, password) for email, _name, _code, role in SIGN_INS]


def _load(password: str) -> None:
    import_list(ORGANISATIONS, demo_file("organisations.csv").read_bytes())
    for row in csv.DictReader(demo_file("sites.csv").read_text("utf-8").splitlines()):
        SiteForm(row, instance=Site(organisation_id=row["organisation"])).save()
    for email, name, code, role in SIGN_INS:
        organisation = Organisation.objects.filter(pk=code or "").first()
        add_person(
            email=email, name=name, organisation=organisation, role=role, is_admin=not code, password=password
        )
    incident = None
    for name, sent_at in ANNEX_B.items():
        body = json.loads(demo_file(name).read_bytes())
        if body["type"] == "update":
            body["attachments"] = [_sketch()]
        incident = _file("WPSG", body, incident, datetime.fromisoformat(sent_at)).incident
    _file_invented_incidents()
    _review()
    Night(Person.objects.get(email="night@civp.example"), _file).play(demo_file("earthquake.csv"))
    play_exercises(_file)
    _ladder()
    _prepare_reports()
    add_knock_on_failure(Person.objects.get(email="night@civp.example"))
    _duties()
    Person.objects.update(access_seen_at=timezone.now())


def _file_invented_incidents() -> None:
    stories = json.loads(demo_file("incidents.json").read_bytes())
    now = timezone.now().replace(second=0, microsecond=0)
    filed: dict[int, Incident] = {}
    for index, story in sorted(enumerate(stories), key=lambda item: -item[1]["hours_ago"]):
        occurred_at = now - timedelta(hours=story["hours_ago"], minutes=index * 7 % 11)
        body = story["initial"] | {
            "type": "initial",
            "occurred_at": occurred_at.isoformat(),
            "aware_at": (occurred_at + timedelta(minutes=5)).isoformat(),
            "linked_incident_id": filed[story["linked_to"]].id if "linked_to" in story else None,
        }
        sent_at = occurred_at + timedelta(minutes=12 + index * 5 % 23)
        filed[index] = _file(story["operator"], body, None, sent_at).incident
        for body in story["later"]:
            sent_at = occurred_at + timedelta(hours=body.pop("after_hours"))
            if body["type"] == "final" and story["initial"]["incident_type"] == "true_incident":
                body["restored_at"] = (sent_at - timedelta(minutes=15)).isoformat()
            _file(story["operator"], body, filed[index], sent_at)


def _duties() -> None:
    """One cyber incident has NIS2's deadlines too, and the older notices have been given."""
    reviewer = Person.objects.get(email="night@civp.example")
    DeadlineRule.objects.get(code="nis2").operators.set(Organisation.objects.filter(pk__in=["DATA", "WPSG"]))
    ransomware = incidents_for(reviewer).get(operator="DATA", latest__hazard="ransomware")
    make_ruling(
        person=reviewer, known=ransomware, cyber=True, reason="The operator confirmed it by telephone."
    )
    older = incidents_for(reviewer).filter(first_received_at__lt=timezone.now() - timedelta(days=4))
    for incident_id, recipients in notices_due(reviewer, older).items():
        incident_access = older.get(incident=incident_id)
        for to in recipients:
            told_at = incident_access.first_received_at + timedelta(hours=1)
            record_notice(person=reviewer, known=incident_access, to=to, how="email", told_at=told_at)
    Person.objects.filter(email="officer@wpsg.example").update(is_manager=True)


def _sketch() -> str:
    upload = SimpleUploadedFile("sketch.png", demo_file("sketch.png").read_bytes())
    officer = Person.objects.get(email="officer@wpsg.example")
    return str(store_upload(person=officer, upload=upload, caption="Where the slide cut the main").pk)


def _prepare_reports() -> None:
    officer = Person.objects.get(email="officer@wpsg.example")
    for texts in json.loads(demo_file("prepared.json").read_bytes()):
        name, site = texts.pop("name"), officer.employer.sites.get(name=texts.pop("site"))
        state = state_with(officer, site_inputs(site) | texts)
        save_prepared(
            prepared=PreparedReport(organisation=officer.employer), name=name, state=state, site=site
        )


def _review() -> None:
    """Leaves the last few hours for the visitor to acknowledge."""
    duty_officer, now = Person.objects.get(email="reviewer@civp.example"), timezone.now()
    colleague = add_person(
        email="night@civp.example",
        name="Night shift lead",
        organisation=duty_officer.organisation,
        role=Role.REVIEWER,
    )
    for report in reports_for(duty_officer).filter(created_at__lt=now - timedelta(hours=5)).order_by("pk"):
        acknowledge(
            person=duty_officer,
            report=report,
            now=report.created_at + timedelta(minutes=2 + report.pk * 3 % 14),
        )
    incident_access = incidents_for(duty_officer).get(latest__hazard="contaminated water")
    assign(known=incident_access, colleague=colleague)
    add_note(
        person=duty_officer, known=incident_access, text="The health authority has been told by telephone."
    )
    question = "When is the next sample, and at what turbidity would you issue the boil notice?"
    write_to_operator(person=duty_officer, known=incident_access, kind=MessageKind.QUESTION, text=question)


def _ladder() -> None:
    night_shift = Person.objects.get(email="night@civp.example")
    steps = [
        {"after_seconds": 0, "to": [ON_CALL]},
        {"after_seconds": 300, "to": ["+302101234561", "duty@civp.example"]},
        {"after_seconds": 900, "to": ["director@civp.example"]},
    ]
    save_ladder(person=night_shift, values={"steps": steps})
    set_on_call(person=night_shift, until=timezone.now() + timedelta(hours=2))


def _file(
    code: str, body: dict[str, Any], incident: Incident | None, sent_at: datetime, exercise: str = ""
) -> Report:
    operator = Organisation.objects.get(pk=code)
    officer = operator.people.first() or add_person(
        email=operator.email, name="Control room supervisor", organisation=operator, role=Role.OFFICER
    )
    report_type, based_on = body.pop("type"), body.pop("based_on", None)
    return file_report(
        person=officer,
        report_type=report_type,
        given=body,
        incident=incident,
        based_on=based_on,
        exercise=exercise,
        now=sent_at,
    )


def demo_file(name: str) -> Path:
    return Path(settings.CWA_RESOURCE_DIR, "fixtures", "demo", name)
