"""Prepares and sends a warning. A warning is only ever sent by a person's decision, never automatically."""

import hashlib
from collections.abc import Sequence
from datetime import datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.models import Action, Person
from dependencies.models import SentWarning, WarningCopy, WarningKind
from dependencies.rows import is_over
from dependencies.warning import escalating
from dependencies.warning.messages import document_key
from exchange.delivery.outbox import queue_document
from incidents.access import incident_or_404, reports_for
from incidents.exercise_rules import rules_of_exercise
from incidents.lifecycle import Conflict
from incidents.mailboxes import announce, lock_mailboxes, lock_operator
from incidents.models import IncidentAccess, Status
from typed_values import Refused


def why_not_warn(source: IncidentAccess) -> str | None:
    if "restricted" in (source.latest.classification, source.described_by.classification):
        return _("This incident is restricted, so nothing of it can be passed on in a warning.")
    return rules_of_exercise(source.exercise).obstacle


def kind_now(source: IncidentAccess) -> WarningKind:
    if source.status == Status.CANCELLED:
        return WarningKind.CANCELLED
    if is_over(source, source.described_by.restored_at):
        return WarningKind.RESTORED if source.described_by.restored_at else WarningKind.CLOSED
    return WarningKind.WARNING


def prepare_warning(person: Person, source: IncidentAccess) -> SentWarning:
    """Returns the warning as it would be sent at this moment, unsaved and without the centre's own text.

    Raises Conflict.
    """
    if reason := why_not_warn(source):
        raise Conflict(reason)
    report = source.described_by
    kind = kind_now(source)
    recovery_time = report.recovery_time or ""
    if kind == WarningKind.RESTORED:
        recovery_time = ""
    classified = (
        reports_for(person).filter(incident=source.incident_id).exclude(classification="unclassified")
    )
    return SentWarning(
        source=source,
        report=source.latest,
        centre=person.employer,
        exercise=source.exercise,
        author=person.name,
        kind=kind,
        is_sensitive=classified.exists(),
        is_threat=source.is_threat and kind == WarningKind.WARNING,
        hazard=report.hazard or "",
        hazard_names=report.hazard_names,
        area=report.area or "",
        occurred_at=source.occurred_at,
        service_affected=report.service_affected or "",
        recovery_time=recovery_time,
        severity=source.severity,
    )


def checksum_of(warning: SentWarning) -> str:
    """Covers the fields that come from the report.

    A new report that changes none of them does not stop the warning from being sent.
    """
    names = (
        "kind",
        "hazard",
        "area",
        "occurred_at",
        "service_affected",
        "recovery_time",
        "severity",
        "is_threat",
        "is_sensitive",
    )
    return hashlib.sha256(repr([str(getattr(warning, name)) for name in names]).encode()).hexdigest()


@transaction.atomic
def send_warning(
    *,
    person: Person,
    source: IncidentAccess,
    recipients: Sequence[str],
    text: str = "",
    seen: str = "",
    submission: str = "",
    now: datetime | None = None,
) -> SentWarning:
    """`seen` is the checksum of the preview. Raises Conflict, or Refused for the recipients."""
    lock_operator(source.operator_id)
    # Read again under the lock, because a report that restricts the incident may just have come.
    source = incident_or_404(person, source.incident_id)
    if submission:
        repeated = source.warnings.filter(submission=submission, text=text).first()
        if repeated:
            return repeated
    warning = prepare_warning(person, source)
    _check_recipients(person, source, recipients)
    if seen and seen != checksum_of(warning):
        raise Conflict(_("A new report has changed the warning. Check it, then send it again."))
    told = [person.employer.code, source.operator_id, *recipients]
    lock_mailboxes(told)
    warning.text = text
    warning.submission = submission
    warning.sent_at = now or timezone.now()
    warning.save(force_insert=True)
    # The time until which an operator said it holds out stays valid until it gives another.
    holding_until = {}
    for earlier in WarningCopy.objects.filter(
        warning__source=source, organisation__in=recipients, is_current=True
    ):
        earlier.is_current = False
        holding_until[earlier.organisation_id] = earlier.holding_until
        escalating.stop(earlier)
        earlier.save()
    queue_document(document_key(warning), recipients, is_exercise=bool(source.exercise))
    for code in recipients:
        copy = WarningCopy(warning=warning, organisation_id=code)
        if warning.needs_answer:
            copy.holding_until = holding_until.get(code)
        if warning.needs_answer and not source.exercise:
            escalating.climb(copy, warning.sent_at)
        copy.save()
    # The entry names neither the incident nor the recipients. Together they would tell an administrator who
    # depends on whom.
    audit.record(Action.WARNED, person, warning)
    announce(told, ringing=[] if source.exercise else recipients)
    return warning


def _check_recipients(person: Person, source: IncidentAccess, recipients: Sequence[str]) -> None:
    if not recipients:
        raise Refused(_("Choose at least one operator."))
    supervised = person.employer.supervised_operators.exclude(pk=source.operator_id)
    allowed = set(supervised.filter(pk__in=recipients).values_list("pk", flat=True))
    if others := [code for code in recipients if code not in allowed]:
        message = _("A warning can go only to your other operators. These are not among them: %(codes)s.")
        raise Refused(message % {"codes": ", ".join(others)})
    rules_of_exercise(source.exercise).check_recipients(list(recipients))
