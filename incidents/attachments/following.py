"""Sends the files that had not arrived when their report was sent, in a report of their own, exactly once."""

import uuid
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import timedelta

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Person
from incidents.access import drafts_for
from incidents.attachments.inputs import TICKED, box_name, caption_name, ticked_files
from incidents.filing import file_report, latest_report
from incidents.form.drafts import save_draft
from incidents.form.edits import Submission, current_inputs
from incidents.lifecycle import Conflict
from incidents.mailboxes import lock_operator
from incidents.models import Attachment, Draft, Report, SentAttachment, Status
from incidents.table import ReportType, Source, answered_fields
from incidents.validation import InvalidReport

# An ordinary update clears these fields or takes them from its sender. A report that only adds files must not
# change them.
_REPEATED = [
    field.name
    for field in answered_fields(ReportType.UPDATE)
    if field.source in (Source.NOTHING, Source.PERSON)
]

ANNOUNCED_FOR = timedelta(days=1)

Captions = dict[uuid.UUID, str]


@dataclass
class Outcome:
    # The server does not have these files. They must be uploaded again.
    missing: list[uuid.UUID] = field(default_factory=list)
    # A message for the person, and the address of the page where they can see or finish the report.
    message: str = ""
    address: str = ""
    is_sent: bool = False


@transaction.atomic
def follow_with(*, person: Person, ids: Collection[uuid.UUID]) -> Outcome:
    """Sends the late files of one form, after the browser has uploaded them. Calling it again changes nothing."""
    ready = Attachment.objects.filter(organisation=person.employer, pk__in=ids).exclude(sha256="")
    ready_ids = list(ready.order_by("created_at").values_list("pk", flat=True))
    outcome = Outcome(missing=[key for key in ids if key not in ready_ids])
    if outcome.missing:
        return outcome
    # Sending a draft takes the same lock. So either the report takes the file, or the draft is already sent here.
    drafts = drafts_for(person).filter(edits__has_any_keys=[box_name(key) for key in ids])
    for draft in drafts.select_for_update().order_by("updated_at"):
        sent = set(SentAttachment.objects.filter(attachment__in=ids).values_list("attachment", flat=True))
        ticked = ticked_files(current_inputs({}, draft.edits))
        late = {key: ticked[key] for key in ready_ids if key in ticked and key not in sent}
        if draft.report and late:
            _send_late_files(person, draft, draft.report, late, outcome)
    return outcome


def files_still_to_come(reports: Sequence[Report]) -> int:
    """Counts the files that were announced with these reports and that the server has not received yet."""
    recent = [report for report in reports if report.created_at > timezone.now() - ANNOUNCED_FOR]
    if not recent or reports[-1].status == Status.CANCELLED:
        return 0
    announced: set[uuid.UUID] = set()
    for edits in Draft.objects.filter(report__in=recent).values_list("edits", flat=True):
        announced.update(ticked_files(current_inputs({}, edits)))
    if not announced:
        return 0
    settled = Attachment.objects.filter(pk__in=announced).exclude(sha256="", refusal="")
    return len(announced) - settled.count()


def _send_late_files(person: Person, draft: Draft, report: Report, late: Captions, outcome: Outcome) -> None:
    lock_operator(draft.operator_id)
    latest = latest_report(report.incident) or report
    late = _without_repeats(late, report)
    if not late:
        return
    outcome.address = report.incident.get_absolute_url()
    if latest.status == Status.CANCELLED:
        outcome.message = _("%(id)s has been cancelled, so its files were not sent.") % {
            "id": report.incident_id
        }
        return
    # An update would reopen a closed incident.
    report_type = ReportType.FINAL if latest.status == Status.CLOSED else ReportType.UPDATE
    try:
        if _has_wider_audience(latest, report):
            raise Conflict(_("The recipients or the classification have changed since you sent the report."))
        given = {name: latest.value(name) for name in _REPEATED}
        given["attachments"] = [{"id": str(key), "caption": caption} for key, caption in late.items()]
        sent = file_report(
            person=person,
            report_type=report_type,
            given=given,
            incident=report.incident,
            only_adds_files=True,
        )
    except (Conflict, InvalidReport, PermissionDenied) as obstacle:
        reason = "" if isinstance(obstacle, InvalidReport) else str(obstacle)
        outcome.message = _("The files for %(id)s were not sent.") % {"id": report.incident_id} + f" {reason}"
        if not isinstance(obstacle, PermissionDenied):
            outcome.address = _keep_as_draft(person, draft, latest, report_type, late).get_absolute_url()
        return
    message = _("The files for %(id)s have been sent, in report %(number)s.")
    outcome.message = message % {"id": sent.incident_id, "number": sent.number}
    outcome.is_sent = True


def _without_repeats(late: Captions, report: Report) -> Captions:
    """Drops files that have already been sent.

    An officer who sees a photo waiting may attach it again, to the same report or to the next.
    """
    since = SentAttachment.objects.filter(
        report__incident=report.incident_id, report__number__gte=report.number
    )
    seen = set(since.values_list("attachment__sha256", flat=True))
    checksums = dict(Attachment.objects.filter(pk__in=late).values_list("pk", "sha256"))
    new = {}
    for key, caption in late.items():
        if checksums[key] not in seen:
            seen.add(checksums[key])
            new[key] = caption
    return new


def _has_wider_audience(latest: Report, confirmed: Report) -> bool:
    """Whether the files would reach more people than the officer confirmed, by recipients or by classification."""
    readers = {*confirmed.recipients, *confirmed.access.values_list("organisation", flat=True)}
    next_readers = set(latest.access.values_list("organisation", flat=True))
    is_declassified = confirmed.is_classified and latest.classification not in (
        confirmed.classification,
        "restricted",
    )
    return is_declassified or not next_readers <= readers


def _keep_as_draft(person: Person, sent: Draft, latest: Report, report_type: str, late: Captions) -> Draft:
    draft = Draft(
        id=uuid.uuid5(sent.pk, min(late).hex),
        organisation=sent.organisation,
        operator=sent.operator,
        exercise=sent.exercise,
        incident=latest.incident,
        type=report_type,
        based_on=latest.number,
        updated_by=person,
    )
    texts: dict[str, str] = {}
    for key, caption in late.items():
        texts |= {box_name(key): TICKED, caption_name(key): caption}
    submission = Submission(texts, seen={}, by=person.name, page="", sequence=0)
    return save_draft(draft=draft, person=person, submission=submission, even_unchanged=True)
