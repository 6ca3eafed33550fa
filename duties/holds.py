"""A hold keeps an incident from being deleted when its retention period ends."""

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.models import Action, Person
from duties.models import Hold
from incidents.authority import may_file_for
from incidents.mailboxes import lock_operator
from incidents.models import IncidentAccess


def check_may_hold(person: Person, known: IncidentAccess) -> None:
    if not may_file_for(person, known.operator_id):
        raise PermissionDenied(_("Only the operator and its competent authorities can put a hold."))


def hold_on(known: IncidentAccess) -> Hold | None:
    return Hold.objects.filter(known=known, lifted_at=None).first()


@transaction.atomic
def put_hold(*, person: Person, known: IncidentAccess, reason: str) -> None:
    check_may_hold(person, known)
    lock_operator(known.operator_id)
    values = {"reason": reason, "author": person.name, "created_at": timezone.now(), "lifted_at": None}
    Hold.objects.update_or_create(known=known, defaults=values)
    audit.record(Action.HOLD_CHANGED, person, known.incident_id, details="put")


@transaction.atomic
def lift_hold(*, person: Person, known: IncidentAccess) -> None:
    """An organisation can lift its own hold even if it is no longer competent."""
    lock_operator(known.operator_id)
    if Hold.objects.filter(known=known, lifted_at=None).update(lifted_at=timezone.now()):
        audit.record(Action.HOLD_CHANGED, person, known.incident_id, details="lifted")
