"""What a recipient does with a report."""

from collections.abc import Sequence
from datetime import datetime

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.guards import NOT_FOR_VIEWERS, REVIEWERS_ONLY
from accounts.models import Action, Person, Role
from compiled_queries import compiled
from coordination.escalation.chasing import stop_chase
from coordination.escalation.receipts import tell_of_acknowledgement
from coordination.models import Handling, Note
from coordination.submissions import is_repeated
from incidents import signals
from incidents.access import incident_or_404
from incidents.exercise_rules import rules_of_exercise
from incidents.lifecycle import Conflict
from incidents.mailboxes import announce, lock_operator
from incidents.models import IncidentAccess, Report, ReportAccess, Status
from incidents.ranking import set_places
from incidents.sharing import share_forwarded_report
from typed_values.text import fold


@transaction.atomic
def acknowledge(*, person: Person, report: Report, now: datetime | None = None) -> ReportAccess:
    """Acknowledges this report and the earlier ones, but never a later one. Repeating it changes nothing."""
    incident_access = locked_incident(person, report.incident_id)
    if incident_access.is_own:
        raise PermissionDenied(_("Recipients acknowledge reports."))
    if person.role == Role.VIEWER:
        raise PermissionDenied(NOT_FOR_VIEWERS)
    now = (now or timezone.now()).replace(microsecond=0)
    received = ReportAccess.objects.filter(organisation=person.employer, report__incident=report.incident_id)
    waiting = received.filter(report__number__lte=report.number, acknowledged_at=None)
    if waiting.update(acknowledged_at=now, acknowledged_by=person.name):
        incident_access.acknowledged = incident_access.acknowledged or report == incident_access.latest
        incident_access.first_acknowledged_at = incident_access.first_acknowledged_at or now
        set_places(incident_access)
        incident_access.save()
        if incident_access.acknowledged:
            stop_chase(incident_access)
        tell_of_acknowledgement(report, person)
        audit.record(Action.ACKNOWLEDGED, person, report)
        announce([incident_access.organisation_id, incident_access.operator_id])
    return received.get(report=report)


@transaction.atomic
def forward(*, person: Person, incident_id: str, codes: Sequence[str], message: str = "") -> list[str]:
    """Forwards the latest report that the forwarder has. Returns the recipients who did not have it yet."""
    incident_access = locked_incident(person, incident_id)
    if not person.is_reviewer:
        raise PermissionDenied(REVIEWERS_ONLY)
    if reason := why_not_forward(incident_access):
        raise Conflict(reason)
    exercise_rules = rules_of_exercise(incident_access.exercise)
    if exercise_rules.obstacle:
        raise Conflict(exercise_rules.obstacle)
    exercise_rules.check_recipients(list(codes))
    readers = set(incident_access.latest.access.values_list("organisation", flat=True))
    added = [code for code in codes if code not in readers]
    if added:
        share_forwarded_report(
            incident_access, added, at=timezone.now().replace(microsecond=0), message=message
        )
        audit.record(Action.FORWARDED, person, incident_access.latest, details=f"to {' '.join(added)}")
        # A recipient that already has a later report is not alerted about this one.
        news_to = IncidentAccess.objects.filter(
            incident=incident_id, latest=incident_access.latest, organisation__in=added
        )
        codes = list(news_to.values_list("organisation", flat=True))
        signals.report_forwarded.send(sender=Report, report=incident_access.latest, codes=codes)
    return added


def why_not_forward(known: IncidentAccess) -> str | None:
    if known.latest.classification == "restricted":
        return _("A restricted report cannot be forwarded. Ask the operator to add the recipient.")
    if known.status == Status.CANCELLED:
        return _("This incident is cancelled. Everyone who was told of it has the cancel report.")
    return None


@transaction.atomic
def assign(*, known: IncidentAccess, colleague: Person | None) -> None:
    lock_operator(known.operator_id)
    Handling.objects.update_or_create(known=known, defaults={"assigned_to": colleague})
    announce([known.organisation_id])


@transaction.atomic
def add_note(*, person: Person, known: IncidentAccess, text: str, submission: str = "") -> None:
    lock_operator(known.operator_id)
    if is_repeated(known.notes.filter(author=person.name, text=text), submission):
        return
    Note.objects.create(
        known=known, author=person.name, text=text, words=fold(f"{person.name} {text}"), submission=submission
    )
    announce([known.organisation_id])


def release_assignments(person: Person, **kwargs: object) -> None:
    Handling.objects.filter(assigned_to=person).update(assigned_to=None)


def colleagues_of(person: Person) -> QuerySet[Person]:
    return person.employer.people.filter(role=Role.REVIEWER, is_active=True).select_related(None)


@compiled
def names_of_reviewers(code: str) -> QuerySet[Person, tuple[int, str]]:
    """The keys and names of those whom `colleagues_of` returns."""
    return Person.objects.filter(organisation=code, role=Role.REVIEWER, is_active=True).values_list(
        "pk", "name"
    )


def locked_incident(person: Person, incident_id: str) -> IncidentAccess:
    """Reads the incident under the operator's lock, so that no report arrives before the caller has written."""
    lock_operator(incident_or_404(person, incident_id).operator_id)
    return incident_or_404(person, incident_id)
