"""Numbers, stores and sends a situation report."""

import hashlib
from collections.abc import Sequence
from datetime import datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.models import Action, Person
from exchange.delivery.outbox import queue_document
from incidents.access import incidents_for
from incidents.exercise_rules import rules_of_exercise
from incidents.lifecycle import Conflict
from incidents.mailboxes import announce, lock_mailboxes
from situations.figures import totals_in
from situations.models import Copy, Mention, Situation, SituationReport
from situations.reports.content import Gathered, gather
from situations.reports.delivering import document_key
from situations.tasks import prepare_situation_pdf


@transaction.atomic
def issue_report(
    *,
    person: Person,
    situation: Situation,
    assessment: str,
    actions: str = "",
    next_at: datetime | None = None,
    recipients: Sequence[str] = (),
    seen: str = "",
    submission: str = "",
    now: datetime | None = None,
) -> SituationReport:
    """`seen` is the checksum of what its author was shown. Raises Conflict or Refused."""
    # While the centre's mailbox is locked, no report reaches it, and no colleague issues this number.
    lock_mailboxes([situation.organisation_id, *recipients])
    if submission:
        repeated = situation.reports.filter(submission=submission, assessment=assessment).first()
        if repeated:
            return repeated
    report, gathered = prepare(person, situation, now)
    if seen and seen != checksum_of(report, gathered):
        raise Conflict(
            _("The toll, the classification or the number has changed. Check it, then issue it again.")
        )
    report.assessment = assessment
    report.actions = actions
    report.next_at = next_at
    report.submission = submission
    report.save()
    Mention.objects.bulk_create(
        Mention(report=report, incident_id=each) for each in sorted(gathered.incident_ids)
    )
    prepare_situation_pdf.enqueue(report.pk)
    _share(person, report, recipients, report.issued_at)
    return report


@transaction.atomic
def send_report(*, person: Person, report: SituationReport, recipients: Sequence[str]) -> None:
    """Sends an issued report to more organisations. Raises Conflict or Refused."""
    lock_mailboxes([report.situation.organisation_id, *recipients])
    drawn_on = incidents_for(person, report.situation.exercise).filter(
        incident__in=report.mentions.values("incident")
    )
    stricter = ["restricted"] if report.is_classified else ["restricted", "sensitive"]
    if drawn_on.filter(latest__classification__in=stricter).exists():
        raise Conflict(_("An incident in this report has since been classified. Issue a new report instead."))
    _share(person, report, recipients, timezone.now())


def prepare(
    person: Person, situation: Situation, now: datetime | None = None
) -> tuple[SituationReport, Gathered]:
    """Returns the report as it would be issued at this moment, unsaved and without the author's own text."""
    last = situation.reports.order_by("number").last()
    gathered = gather(situation, last)
    report = SituationReport(
        situation=situation,
        number=last.number + 1 if last else 1,
        title=situation.title,
        centre_name=person.employer.name,
        author=person.name,
        time_zone=person.employer.time_zone,
        issued_at=(now or timezone.now()).replace(microsecond=0),
        classification=gathered.classification,
        content=gathered.content,
    )
    return report, gathered


def checksum_of(report: SituationReport, gathered: Gathered) -> str:
    """Covers only the facts that an assessment must not contradict.

    In a crisis, smaller details change all the time.
    """
    totals = totals_in(report.content["rows"])
    lives = [totals[name]["total"] for name in ("dead", "in_need_of_rescue", "missing")]
    facts = (report.number, report.classification, gathered.restricted, lives)
    return hashlib.sha256(repr(facts).encode()).hexdigest()


def _share(person: Person, report: SituationReport, recipients: Sequence[str], at: datetime) -> None:
    situation = report.situation
    readers = {situation.organisation_id, *report.copies.values_list("organisation", flat=True)}
    codes = [code for code in dict.fromkeys(recipients) if code not in readers]
    if codes:
        exercise_rules = rules_of_exercise(situation.exercise)
        if exercise_rules.obstacle:
            raise Conflict(exercise_rules.obstacle)
        exercise_rules.check_recipients(codes)
        Copy.objects.bulk_create(Copy(report=report, organisation_id=code, sent_at=at) for code in codes)
        queue_document(document_key(report), codes, is_exercise=bool(situation.exercise))
        audit.record(Action.ISSUED, person, report, details=f"to {' '.join(codes)}")
    announce([situation.organisation_id, *codes], ringing=[] if situation.exercise else codes)
