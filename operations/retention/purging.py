"""Deletes one incident whole, in one transaction."""

import itertools
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from django.db import connection, transaction
from django.db.models import Q

from accounts import audit
from accounts.models import Action
from coordination.models import Assessment, Clock, Message, Note, Reminder, Ruling, StepDeadline
from dependencies.models import SentWarning, WarningCopy
from dependencies.warning.messages import document_key
from duties.models import Hold, Notice
from exchange.models import Delivery, State
from exercises.models import Review, SignOff
from incidents import search_index
from incidents.access_rows import copy_facts
from incidents.mailboxes import announce, lock_operator
from incidents.models import (
    Attachment,
    Draft,
    Incident,
    IncidentAccess,
    PolygonSummary,
    Report,
    ReportAccess,
    SentAttachment,
    StoredPdf,
    Stub,
    UsedKey,
)
from operations.retention.choosing import expired_incidents
from situations.handing_over import remove_from_handovers
from situations.models import Mention


def purge_incident(incident_id: str, cutoff: datetime) -> bool:
    """Returns False if the incident is already deleted, or is no longer past the retention period."""
    with _overwriting_freed_space(), transaction.atomic():
        incident = Incident.objects.filter(pk=incident_id).first()
        if incident is None:
            return False
        lock_operator(incident.operator_id)
        # Check again under the lock, because a report or a hold may just have been added.
        if not expired_incidents(cutoff).filter(incident=incident_id).exists():
            return False
        Stub.objects.create(
            id=incident.pk, operator_code=incident.operator_id, day=incident.day, sequence=incident.sequence
        )
        readers = list(incident.access.all())
        reports = list(incident.reports.values_list("pk", flat=True))
        announce(incident_access.organisation_id for incident_access in readers)
        _delete_messages(incident, readers, reports)
        _delete_centres_work(incident, readers, reports)
        _delete_reports(incident, reports)
        audit.record(Action.PURGED, None, incident_id)
    return True


def clean_search_index(pause_seconds: float) -> None:
    """Removes purged words from the search index. It works in short steps, so that filing can go on."""
    for step in itertools.count():
        with _overwriting_freed_space(), transaction.atomic():
            if not search_index.merge_some(is_first_step=step == 0):
                return
        time.sleep(pause_seconds)


def _delete_messages(incident: Incident, readers: list[IncidentAccess], reports: list[int]) -> None:
    warnings = list(SentWarning.objects.filter(source__in=readers))
    documents = [document_key(warning) for warning in warnings]
    Delivery.objects.filter(Q(report__in=reports) | Q(document__in=documents)).delete()
    # A merged SMS or an escalation email is linked to no report, but its text names the incident or warning.
    for name in (incident.pk, *(warning.code for warning in warnings)):
        untied = Delivery.objects.filter(Q(subject__contains=name) | Q(body__contains=name), report=None)
        whole_name = re.compile(rf"(?<!EX-){re.escape(name)}(?![0-9])")
        for delivery in untied.exclude(state=State.WAITING):
            if whole_name.search(f"{delivery.subject} {delivery.body}"):
                delivery.delete()
    WarningCopy.objects.filter(warning__in=warnings).delete()
    for warning in warnings:
        warning.delete()
    Message.objects.filter(incident=incident).update(reply_to=None)
    Message.objects.filter(incident=incident).delete()


def _delete_centres_work(incident: Incident, readers: list[IncidentAccess], reports: list[int]) -> None:
    Reminder.objects.filter(report__in=reports).delete()
    Ruling.objects.filter(clock=incident.pk).delete()
    StepDeadline.objects.filter(clock=incident.pk).delete()
    Clock.objects.filter(pk=incident.pk).delete()
    Mention.objects.filter(incident=incident).delete()
    for signature in SignOff.objects.filter(review__known__in=readers):
        signature.delete()
    for model in (Note, Assessment, Notice, Hold, Review):
        model._base_manager.filter(known__in=readers).delete()
    for incident_access in readers:
        remove_from_handovers(incident_access)
    _replace_as_original(incident)
    # Search words, escalations and links to situations are deleted with these rows.
    incident.access.all().delete()


def _replace_as_original(incident: Incident) -> None:
    """In each centre, the incident's first duplicate becomes the original, so that its harm still counts once."""
    originals: dict[str, str] = {}
    for duplicate in IncidentAccess.objects.filter(duplicate_of=incident).order_by("pk"):
        original = originals.setdefault(duplicate.organisation_id, duplicate.incident_id)
        duplicate.duplicate_of_id = None if original == duplicate.incident_id else original
        copy_facts(duplicate)
        duplicate.save(update_fields=["duplicate_of", "rank", "gravity"])


def _delete_reports(incident: Incident, reports: list[int]) -> None:
    Draft.objects.filter(Q(incident=incident) | Q(report__in=reports)).delete()
    links = SentAttachment.objects.filter(report__in=reports)
    files = list(links.values_list("attachment", flat=True))
    links.delete()
    Attachment.objects.filter(pk__in=files, sent=None).delete()
    for model in (ReportAccess, StoredPdf, PolygonSummary, UsedKey):
        model._base_manager.filter(report__in=reports).delete()
    Report.objects.filter(pk__in=reports).only("pk").delete()
    incident.delete()


@contextmanager
def _overwriting_freed_space() -> Iterator[None]:
    """Turns on SQLite's secure_delete. Without it, the deleted text may stay in the database file."""
    if connection.vendor != "sqlite":
        yield
        return
    with connection.cursor() as cursor:
        (before,) = cursor.execute("PRAGMA secure_delete").fetchone()
        cursor.execute("PRAGMA secure_delete = ON")
        try:
            yield
        finally:
            cursor.execute(f"PRAGMA secure_delete = {int(before)}")
