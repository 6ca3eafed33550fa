"""Accounts for changes to organisations, however they were made."""

from collections.abc import Sequence

from accounts import audit
from accounts.audit import Snapshot
from accounts.models import Action, AuditEntry, Organisation, Person

# Each of these decides where the organisation's reports go.
_ACCESS_FIELDS = {"email", "competent_authorities", "default_recipients"}


def snapshot_of(organisation: Organisation) -> dict[str, str]:
    """As a row of the organisations' spreadsheet."""
    plain = (
        "code",
        "name",
        "kind",
        "category",
        "sector",
        "country",
        "time_zone",
        "email",
        "phone",
        "language",
        "authorised_person",
    )
    links = ("competent_authorities", "default_recipients")
    return {
        **{name: organisation.serializable_value(name) or "" for name in plain},
        **{name: " ".join(sorted(each.pk for each in getattr(organisation, name).all())) for name in links},
        "has_deadlines": "yes" if organisation.has_deadlines else "no",
    }


def account_for(actor: Person | None, changes: Sequence[tuple[Snapshot | None, Snapshot | None]]) -> None:
    """Takes each organisation's snapshot from before and after."""
    entries = [
        (
            audit.entry_for(
                Action.ORGANISATION_CHANGED, actor, (after or before or {})["code"], changes=changed
            ),
            before,
            after,
        )
        for before, after in changes
        if (changed := audit.differences(before, after))
    ]
    AuditEntry.objects.bulk_create([entry for entry, _before, _after in entries], batch_size=500)
    for entry, before, after in entries:
        if before and after and _ACCESS_FIELDS & set(entry.changes):
            audit.tell_of_access_change([entry.subject], entry, former_address=before["email"])
