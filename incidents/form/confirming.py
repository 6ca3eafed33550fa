"""Sends a report that was confirmed on a device, perhaps long ago, unless what was confirmed no longer holds."""

import uuid
from dataclasses import dataclass, field
from datetime import datetime

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from accounts.models import Person
from incidents.access import drafts_for
from incidents.advice import at_same_place
from incidents.attachments.inputs import is_unused_caption
from incidents.changes import Change, changes_between, only_files_came
from incidents.form import edits
from incidents.form.drafts import save_draft, send_draft
from incidents.form.edits import Submission
from incidents.form.inputs import field_of
from incidents.form.state import DraftState
from incidents.lifecycle import Conflict
from incidents.models import Draft
from incidents.table import FIELDS_AND_ATTACHMENTS
from incidents.validation import InvalidReport


@dataclass(frozen=True)
class Confirmation:
    # The same in every attempt, so that the report goes once.
    token: uuid.UUID
    # What the person knew: the incident's latest report, as of when their page was made.
    latest: int | None
    known_at: datetime
    reopen: bool
    previewed_id: str


@dataclass(frozen=True)
class Hold:
    """Why the person must look again. What they typed is saved as a draft."""

    reason: str
    changes: list[Change] = field(default_factory=list)
    details: list[str] = field(default_factory=list)


@transaction.atomic
def send_confirmed(
    *, draft: Draft, person: Person, submission: Submission, confirmation: Confirmation
) -> tuple[Draft, Hold | None]:
    stored = drafts_for(person).select_for_update().filter(pk=draft.pk).first()
    if stored and stored.confirmation == confirmation.token:
        return stored, None
    saved = save_draft(draft=draft, person=person, submission=submission, even_unchanged=True)
    if saved.report:
        return saved, None
    if saved.pk != draft.pk:
        return saved, Hold(_("This draft has been sent without your last changes. They are in a new draft."))
    state = DraftState(saved, person)
    try:
        if hold := _what_changed(state, submission, confirmation) or _filed_meanwhile(state, confirmation):
            return saved, hold
        saved = send_draft(
            draft=saved,
            person=person,
            seal=state.checksum,
            previewed_id=confirmation.previewed_id,
            reopen=confirmation.reopen,
        )
    except Conflict as conflict:
        return saved, Hold(str(conflict))
    except InvalidReport as invalid:
        faults = [f"{_label(name)}: {' '.join(found)}" for name, found in invalid.errors.items()]
        return saved, Hold(_("Not sent yet. Please complete or correct these:"), details=faults)
    saved.confirmation = confirmation.token
    saved.save(update_fields=["confirmation"])
    return saved, None


def _what_changed(state: DraftState, submission: Submission, confirmation: Confirmation) -> Hold | None:
    latest = state.latest
    if latest and latest.number != confirmation.latest and not only_files_came(latest, confirmation.latest):
        seen = latest.incident.reports.filter(number=confirmation.latest or 0).first()
        message = _("%(name)s sent report %(number)s while you were writing")
        changes = changes_between(seen, latest) if seen else []
        return Hold(message % {"name": latest.reporter, "number": latest.number}, changes)
    confirmed = dict(submission.seen) | edits.fingerprints(submission.texts)
    names = [
        name for name, mark in edits.fingerprints(state.inputs).items() if mark != confirmed.get(name, "")
    ]
    names = [name for name in names if not is_unused_caption(name, state.inputs)]
    if names := [*names, *(name for name in state.versions if name in submission.texts)]:
        labels = [_label(name) for name in dict.fromkeys(map(field_of, names))]
        return Hold(_("These fields have changed elsewhere since you saw them:"), details=labels)
    return None


def _label(name: str) -> str:
    return str(FIELDS_AND_ATTACHMENTS[name].label)


def _filed_meanwhile(state: DraftState, confirmation: Confirmation) -> Hold | None:
    """Only of what looks like the same event. Another incident is no reason to hold this one back."""
    if state.latest:
        return None
    for incident_access in at_same_place(state.preview(), Q(first_received_at__gte=confirmation.known_at))[
        :1
    ]:
        message = _(
            "%(id)s has been reported at the same place meanwhile. Send yours only if it is another event."
        )
        report = incident_access.described_by
        summary = f"{report.reporter}: {report.hazard_label} · {report.area} ({incident_access.get_status_display()})"
        return Hold(message % {"id": incident_access.incident_id}, details=[summary])
    return None
