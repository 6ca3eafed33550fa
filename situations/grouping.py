"""Makes situations, and changes what is in them."""

from collections.abc import Collection, Sequence
from datetime import datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Person
from incidents.mailboxes import announce
from incidents.models import IncidentAccess
from situations.models import Dismissal, Situation
from typed_values import Refused


@transaction.atomic
def open_situation(
    *,
    person: Person,
    title: str,
    incidents: Sequence[IncidentAccess],
    exercise: str = "",
    submission: str = "",
    now: datetime | None = None,
) -> Situation:
    """Creates a situation. If its incidents belong to an exercise, so does the situation. Raises Refused."""
    # This also locks the mailbox, which makes a second click wait for the first.
    announce([person.employer.code])
    if submission:
        own = Situation.objects.filter(organisation=person.employer)
        repeated = own.filter(submission=submission, title=title).first()
        if repeated:
            return repeated
    if not exercise and incidents:
        exercise = incidents[0].exercise
    situation = Situation.objects.create(
        organisation=person.employer,
        exercise=exercise,
        title=title,
        submission=submission,
        created_at=now or timezone.now(),
    )
    regroup(situation=situation, add=incidents)
    return situation


@transaction.atomic
def regroup(
    *, situation: Situation, add: Collection[IncidentAccess] = (), remove: Collection[IncidentAccess] = ()
) -> None:
    """Adds and removes incidents.

    A removed incident is not suggested for this situation again. Raises Refused.
    """
    if any(incident_access.exercise != situation.exercise for incident_access in add):
        raise Refused(_("Real incidents and those of an exercise cannot be in one situation."))
    announce([situation.organisation_id])
    situation.incidents.add(*add)
    situation.incidents.remove(*remove)
    Dismissal.objects.bulk_create(
        Dismissal(known=incident_access, situation=situation) for incident_access in remove
    )


@transaction.atomic
def dismiss_suggestion(
    *, person: Person, incidents: Collection[IncidentAccess], situation: Situation | None
) -> None:
    announce([person.employer.code])
    Dismissal.objects.bulk_create(
        Dismissal(known=incident_access, situation=situation) for incident_access in incidents
    )


@transaction.atomic
def change_situation(*, situation: Situation, **values: object) -> None:
    announce([situation.organisation_id])
    Situation.objects.filter(pk=situation.pk).update(**values)
