"""Applies one action to many incidents in one transaction, so that either all or none are changed."""

from collections.abc import Collection, Mapping, Sequence

from django.db import transaction
from django.http import Http404
from django.utils.translation import gettext as _

from accounts.models import Person
from coordination import conversation, review
from incidents.access import load_summaries, reports_for
from incidents.lifecycle import Conflict
from incidents.mailboxes import lock_mailboxes, lock_operator
from incidents.models import IncidentAccess, ReportAccess
from vocabularies.languages import labelled

BATCH_LIMIT = 1000


def incidents_or_404(person: Person, incident_ids: Collection[str]) -> list[IncidentAccess]:
    """Returns the incidents, worst first. Raises Http404 if the organisation lacks any of them."""
    incidents = IncidentAccess.objects.filter(organisation=person.employer, incident__in=incident_ids)
    found = load_summaries(incidents.order_by("gravity", "pk"))
    if len(found) != len(set(incident_ids)):
        raise Http404
    return found


@transaction.atomic
def acknowledge_all(*, person: Person, numbers: Mapping[str, int]) -> list[ReportAccess]:
    """`numbers` gives, for each incident, the report that the person saw.

    Later reports stay unacknowledged.
    """
    _lock_all(incidents_or_404(person, numbers))
    acknowledged = []
    for incident_id, number in numbers.items():
        report = (
            reports_for(person)
            .only("id", "incident", "number", "exercise")
            .filter(incident=incident_id, number=number)
            .first()
        )
        if report is None:
            raise Http404
        acknowledged.append(review.acknowledge(person=person, report=report))
    return acknowledged


@transaction.atomic
def assign_all(*, incidents: Sequence[IncidentAccess], colleague: Person | None) -> None:
    _lock_all(incidents)
    for incident_access in incidents:
        review.assign(known=incident_access, colleague=colleague)


@transaction.atomic
def forward_all(
    *, person: Person, incidents: Sequence[IncidentAccess], codes: Sequence[str], message: str
) -> list[list[str]]:
    """Returns, for each incident, the recipients who did not have it yet. Raises Conflict or Refused."""
    _lock_all(incidents, codes)
    added = []
    for incident_access in incidents:
        try:
            added.append(
                review.forward(
                    person=person, incident_id=incident_access.incident_id, codes=codes, message=message
                )
            )
        except Conflict as conflict:
            raise Conflict(
                labelled(incident_access.incident_id, conflict) + " " + _("Nothing was forwarded.")
            ) from None
    return added


@transaction.atomic
def write_to_all(
    *, person: Person, incidents: Sequence[IncidentAccess], kind: str, text: str, submission: str
) -> None:
    _lock_all(incidents)
    for incident_access in incidents:
        conversation.write_to_operator(
            person=person, known=incident_access, kind=kind, text=text, submission=submission
        )


def _lock_all(incidents: Sequence[IncidentAccess], more_codes: Sequence[str] = ()) -> None:
    """Locks the operators and then the mailboxes, in the same order as every other write."""
    for code in sorted({incident_access.operator_id for incident_access in incidents}):
        lock_operator(code)
    readers = IncidentAccess.objects.filter(
        incident__in=[incident_access.incident_id for incident_access in incidents]
    )
    lock_mailboxes([*readers.values_list("organisation", flat=True), *more_codes])
