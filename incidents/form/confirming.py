"""Sends a report that was confirmed in a browser, perhaps long ago, unless it has changed since then."""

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
from vocabularies.languages import labelled


@dataclass(frozen=True)
class Confirmation:
    # The token is the same in every attempt, so that the report is sent only once.
    token: uuid.UUID
    # What the person saw: the number of the incident's latest report, and the time when their page was made.
    latest: int | None
    known_at: datetime
    reopen: bool
    previewed_id: str


@dataclass(frozen=True)
class Hold:
    """The reason why the person must check the report again. What they typed is saved as a draft."""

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
        hold = _what_changed(state, submission, confirmation) or _filed_meanwhile(state, confirmation)
        if hold:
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
        faults = [labelled(_label(name), " ".join(found)) for name, found in invalid.errors.items()]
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
    names = []
    for name, fingerprint in edits.fingerprints(state.inputs).items():
        if fingerprint != confirmed.get(name, "") and not is_unused_caption(name, state.inputs):
            names.append(name)
    names += [name for name in state.versions if name in submission.texts]
    if names:
        labels = [_label(name) for name in dict.fromkeys(map(field_of, names))]
        return Hold(_("These fields have changed elsewhere since you saw them:"), details=labels)
    return None


def _label(name: str) -> str:
    return str(FIELDS_AND_ATTACHMENTS[name].label)


def _filed_meanwhile(state: DraftState, confirmation: Confirmation) -> Hold | None:
    """Holds an initial report if what looks like the same event was reported meanwhile.

    An unrelated incident is no reason to hold it.
    """
    if state.latest:
        return None
    nearby = at_same_place(state.preview(), Q(first_received_at__gte=confirmation.known_at))
    for incident_access in nearby[:1]:
        message = _(
            "%(id)s has been reported at the same place meanwhile. Send yours only if it is another event."
        )
        report = incident_access.described_by
        event = f"{report.hazard_label} · {report.area} ({incident_access.get_status_display()})"
        summary = labelled(report.reporter, event)
        return Hold(message % {"id": incident_access.incident_id}, details=[summary])
    return None
