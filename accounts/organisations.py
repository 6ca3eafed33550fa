"""Logs changes to organisations and notifies those concerned, however the changes were made."""

from collections import defaultdict
from collections.abc import Sequence

from django.db.models import Q

from accounts import audit
from accounts.audit import Snapshot
from accounts.models import Action, AuditEntry, Organisation, Person
from typed_values.text import squash

# These fields decide where reports go. That includes name and phone: officers choose recipients by name, and
# call them.
_ACCESS_FIELDS = {"name", "phone", "email", "competent_authorities", "default_recipients"}


def snapshot_of(organisation: Organisation) -> dict[str, str]:
    """Returns the organisation as a row of the organisations' spreadsheet."""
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
    snapshot = {name: organisation.serializable_value(name) or "" for name in plain}
    for name in ("competent_authorities", "default_recipients"):
        codes = [linked.pk for linked in getattr(organisation, name).all()]
        snapshot[name] = " ".join(sorted(codes))
    snapshot["has_deadlines"] = "yes" if organisation.has_deadlines else "no"
    return snapshot


def account_for(actor: Person | None, changes: Sequence[tuple[Snapshot | None, Snapshot | None]]) -> None:
    """Logs the changes and notifies those concerned. Each change is a pair of snapshots: before and after."""
    logged = []
    for before, after in changes:
        changed = audit.differences(before, after)
        if changed:
            snapshot = after or before or {}
            entry = audit.entry_for(Action.ORGANISATION_CHANGED, actor, snapshot["code"], changes=changed)
            logged.append((entry, before, after))
    entries = [entry for entry, _before, _after in logged]
    AuditEntry.objects.bulk_create(entries, batch_size=500)
    codes_by_name = _codes_by_name(entries)
    for entry, before, after in logged:
        to_notify = set()
        if before and after and _ACCESS_FIELDS & set(entry.changes):
            to_notify.add(entry.subject)
        if after and "name" in entry.changes:
            # Those who send to the renamed organisation, or to another of this name, could be misled.
            mistakable = codes_by_name.get(squash(after["name"]), set()) - {entry.subject}
            if before:
                mistakable.add(entry.subject)
            to_notify |= mistakable | senders_to(mistakable)
        if to_notify:
            audit.tell_of_access_change(to_notify, entry, former_address=before["email"] if before else "")


def _codes_by_name(entries: list[AuditEntry]) -> dict[str, set[str]]:
    """Maps each name to the organisations that have it or once had it, except those that were just added."""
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
    """Returns the operators that have one of these organisations as a competent authority or default recipient."""
    if not codes:
        return set()
    is_linked = Q(competent_authorities__in=codes) | Q(default_recipients__in=codes)
    return set(Organisation.objects.filter(is_linked).values_list("pk", flat=True))
