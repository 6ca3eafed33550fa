"""Writes the audit log. Entries are written by explicit calls, not by model signals."""

import hashlib
import json
import logging
from collections.abc import Iterable, Mapping

from django.conf import settings
from django.core.cache import caches
from django.db import OperationalError, connection
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from accounts.full_disk import is_disk_full
from accounts.models import AccessChange, Action, AuditEntry, Organisation, Person
from accounts.signals import mail_requested
from typed_values.text import printable

logger = logging.getLogger(__name__)

# Open pages reload automatically. Repeated readings within this time are logged only once.
SAME_READING_SECONDS = 600
_READINGS = (Action.READ, Action.LISTED, Action.DOWNLOADED, Action.EXPORTED, Action.READ_DEPENDENCIES)

Snapshot = Mapping[str, str]
Changes = dict[str, list[str]]


def differences(before: Snapshot | None, after: Snapshot | None) -> Changes:
    old, new = before or {}, after or {}
    pairs = {name: [old.get(name, ""), new.get(name, "")] for name in (*old, *new)}
    return {name: pair for name, pair in pairs.items() if pair[0] != pair[1]}


def entry_for(
    action: Action,
    actor: Person | None,
    subject: object = "",
    *,
    details: str = "",
    changes: Changes | None = None,
) -> AuditEntry:
    """Returns an unsaved entry. `actor` is None for the command line, and for someone who is not signed in."""
    actor_email = actor_organisation = ""
    if actor:
        actor_email = actor.email
        actor_organisation = actor.organisation_id or ""
    return AuditEntry(
        action=action,
        actor=actor_email,
        actor_organisation=actor_organisation,
        subject=printable(str(subject)),
        details=printable(details),
        changes=changes or {},
    )


def record(
    action: Action,
    actor: Person | None,
    subject: object = "",
    *,
    details: str = "",
    changes: Changes | None = None,
) -> AuditEntry:
    entry = entry_for(action, actor, subject, details=details, changes=changes)
    try:
        entry.save()
    except OperationalError as error:
        if action not in _READINGS or connection.in_atomic_block or not is_disk_full(error):
            raise
        # People must be able to read reports on a full disk too.
        facts = {
            name: getattr(entry, name)
            for name in ("action", "actor", "actor_organisation", "subject", "details")
        }
        logger.warning("The disk is full, so this is not in the audit log: %s", json.dumps(facts))
    return entry


def record_reading(action: Action, actor: Person, subject: object, *, details: str = "") -> None:
    reading = (action, actor.pk, actor.organisation_id, str(subject), details)
    key = hashlib.sha256(repr(reading).encode()).hexdigest()
    if not caches["process"].has_key(key):
        record(action, actor, subject, details=details)
        caches["process"].set(key, True, SAME_READING_SECONDS)


def tell_of_access_change(
    codes: Iterable[str | None], entry: AuditEntry, *, former_address: str = ""
) -> None:
    """Shows the change on each organisation's pages, and emails it to the duty address.

    A duty address that has just been replaced also gets the email.
    """
    organisations = Organisation.objects.filter(pk__in=[code for code in codes if code])
    organisations.update(access_changed_at=entry.at)
    context = {"entry": entry, "link": settings.CWA_ADDRESS + reverse("organisation")}
    for organisation in organisations:
        AccessChange.objects.create(organisation=organisation, entry=entry)
        with translation.override(organisation.duty_language):
            subject = _("%(code)s: access to your reports has changed") % {"code": organisation.code}
            body = render_to_string("mail/access_change.txt", context)
        addresses = {organisation.email}
        if organisation.code == entry.subject:
            addresses.add(former_address)
        for address in sorted(addresses - {""}):
            mail_requested.send(
                sender=AuditEntry, organisation=organisation, address=address, subject=subject, body=body
            )
