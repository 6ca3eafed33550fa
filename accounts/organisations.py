"""Accounts for changes to organisations, however they were made."""

from collections import defaultdict
from collections.abc import Sequence

from django.db.models import Q

from accounts import audit
from accounts.audit import Snapshot
from accounts.models import Action, AuditEntry, Organisation, Person
from typed_values.text import squash

# Each of these decides where the organisation's reports go. Officers choose recipients by name, and call them.
_ACCESS_FIELDS = {"name", "phone", "email", "competent_authorities", "default_recipients"}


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
    namesakes = _namesakes([entry for entry, _before, _after in entries])
    for entry, before, after in entries:
        told = set()
        if before and after and _ACCESS_FIELDS & set(entry.changes):
            told.add(entry.subject)
        if after and "name" in entry.changes:
            # Those who send to the renamed organisation, or to another of this name, could be misled.
            mistakable = namesakes.get(squash(after["name"]), set()) - {entry.subject}
            if before:
                mistakable.add(entry.subject)
            told |= mistakable | senders_to(mistakable)
        if told:
            audit.tell_of_access_change(told, entry, former_address=before["email"] if before else "")


def _namesakes(entries: list[AuditEntry]) -> dict[str, set[str]]:
    """For each name, the codes of the organisations that have it or once had it, less those just added."""
    if not any("name" in entry.changes for entry in entries):
        return {}
    names = list(Organisation.objects.values_list("code", "name"))
    naming = AuditEntry.objects.filter(action=Action.ORGANISATION_CHANGED, changes__has_key="name")
    for code, (former_name, _new_name) in naming.values_list("subject", "changes__name"):
        names.append((code, former_name))
    just_added = {entry.subject for entry in entries if "code" in entry.changes}
    codes_by_name = defaultdict(set)
    for code, name in names:
        if name and code not in just_added:
            codes_by_name[squash(name)].add(code)
    return codes_by_name


def senders_to(codes: set[str]) -> set[str]:
    """The operators that have one of these as a competent authority or a default recipient."""
    if not codes:
        return set()
    is_linked = Q(competent_authorities__in=codes) | Q(default_recipients__in=codes)
    return set(Organisation.objects.filter(is_linked).values_list("pk", flat=True))
