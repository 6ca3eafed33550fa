"""Drafts a notice to another state or the Commission, and records whether it was given."""

from datetime import datetime

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts import audit
from accounts.models import Action, Person
from coordination.borders import COMMISSION, recipient_name
from coordination.submissions import is_repeated
from duties.due_notices import list_again
from duties.models import Notice
from incidents.authority import supervises
from incidents.display import as_text, show
from incidents.mailboxes import announce, lock_operator
from incidents.models import IncidentAccess, Status
from incidents.table import FIELDS

# Only these fields go into a draft. Contacts, the exact position and the narratives are left out, because
# they may reveal weak points.
DRAFTED_FIELDS = (
    "business_name",
    "sector",
    "country",
    "affected_countries",
    "occurred_at",
    "area",
    "incident_type",
    "hazard",
    "severity",
    "impact_scale",
    "service_affected",
    "users_affected",
    "users_affected_percent",
    "recovery_time",
    "restored_at",
)


def check_competent(person: Person, known: IncidentAccess) -> None:
    if not supervises(person, known.operator_id):
        raise PermissionDenied(_("Only the operator's competent authority gives notices."))


def draft_notice(known: IncidentAccess, to: str, language: str) -> str:
    """Returns the text of a notice in the given language. What the operator wrote is not translated."""
    report = known.described_by
    with translation.override(language):
        facts = []
        for name in DRAFTED_FIELDS:
            if text := as_text(show(report, name)):
                facts.append((FIELDS[name].label, " / ".join(text.splitlines())))
        context = {
            "incident_access": known,
            "recipient": recipient_name(to),
            "is_for_commission": to == COMMISSION,
            "status": Status(known.status).label,
            "facts": facts,
        }
        return render_to_string("duties/notice.txt", context).strip()


@transaction.atomic
def record_notice(
    *,
    person: Person,
    known: IncidentAccess,
    to: str,
    told: bool = True,
    told_at: datetime | None = None,
    how: str = "",
    note: str = "",
    submission: str = "",
) -> Notice:
    check_competent(person, known)
    lock_operator(known.operator_id)
    same = known.notices.filter(
        to=to, how=how if told else "", note=note, author=person.name, told_at__isnull=not told
    )
    if is_repeated(same, submission):
        return same.latest("pk")
    notice = Notice(known=known, to=to, note=note, author=person.name, submission=submission)
    if told:
        notice.told_at = told_at or timezone.now().replace(microsecond=0)
        notice.how = how
    notice.save()
    _note_change(person, known, "told" if told else "not told")
    return notice


@transaction.atomic
def withdraw_record(*, person: Person, notice: Notice) -> None:
    """Deletes a record that was made by mistake. The notice is then due again."""
    check_competent(person, notice.known)
    lock_operator(notice.known.operator_id)
    deleted, _by_table = Notice.objects.filter(pk=notice.pk).delete()
    if deleted:
        _note_change(person, notice.known, "record withdrawn")


def _note_change(person: Person, incident_access: IncidentAccess, details: str) -> None:
    list_again(incident_access.incident_id)
    # The entry leaves out the country, because it comes from the report and administrators read the audit
    # log.
    audit.record(Action.NOTICE_RECORDED, person, incident_access.incident_id, details=details)
    announce([incident_access.organisation_id])
