"""Every write to a draft."""

import uuid
from dataclasses import replace
from datetime import timedelta

from django.db import transaction
from django.http import Http404
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Person
from incidents.access import drafts_for
from incidents.filing import file_report
from incidents.form import edits
from incidents.form.edits import Submission
from incidents.form.inputs import only_inputs_of, to_inputs
from incidents.form.state import DraftState
from incidents.lifecycle import Conflict
from incidents.models import Draft, Report
from incidents.prefill import prefill
from incidents.table import FIELDS, ReportType, Source, Values

DISCARDED_DRAFTS_KEPT = timedelta(days=7)


@transaction.atomic
def save_draft(*, draft: Draft, person: Person, submission: Submission, even_unchanged: bool) -> Draft:
    """Stores what was typed, and returns the draft that now holds it. `draft` need not be stored yet."""
    if not drafts_for(person).filter(pk=draft.pk).exists():
        if not even_unchanged and not _merged(draft, person, submission):
            return draft
        # Two requests of a double click may both get here.
        Draft.objects.bulk_create([draft], ignore_conflicts=True)
    draft = _locked(draft, person)
    if draft.report:
        return _continue_in_next_draft(draft, draft.report, person, submission)
    merged = _merged(draft, person, submission)
    if merged != draft.edits or even_unchanged:
        draft.edits = merged
        draft.discarded = False
        _touch(draft, person)
    return draft


def start_draft(*, person: Person, values: Values, exercise: str = "") -> Draft:
    """Stores a draft of an initial report that already holds these values."""
    draft = Draft(
        organisation=person.employer, operator=person.employer, type=ReportType.INITIAL, updated_by=person
    )
    draft.exercise = exercise
    state = DraftState(draft, person)
    texts = to_inputs(draft.type, state.prefilled_values | values)
    submission = Submission(
        {name: texts[name] for name in values}, edits.fingerprints(state.inputs), person.name, "", 0
    )
    return save_draft(draft=draft, person=person, submission=submission, even_unchanged=True)


@transaction.atomic
def settle_versions(*, draft: Draft, person: Person, name: str, chosen: str | None) -> Draft:
    draft = _locked(draft, person)
    draft.edits = edits.settle(name, chosen, DraftState(draft, person).prefilled, draft.edits)
    _touch(draft, person)
    return draft


@transaction.atomic
def send_draft(*, draft: Draft, person: Person, seal: str, previewed_id: str, reopen: bool) -> Draft:
    """Files the draft as it was checked. Sending it again changes nothing."""
    draft = _locked(draft, person)
    if draft.report:
        return draft
    state = DraftState(draft, person)
    if seal != state.checksum:
        raise Conflict(_("The report changed while you were checking it. Look it over again, then send."))
    if state.reopens and not reopen:
        raise Conflict(_("Confirm that you want to reopen this incident."))
    state.check_files()
    draft.report = file_report(
        person=person,
        report_type=draft.type,
        given=state.given_with_files,
        incident=draft.incident,
        on_behalf_of=draft.operator,
        exercise=draft.exercise,
        based_on=state.latest.number if state.latest else None,
    )
    draft.previewed_id = previewed_id
    _touch(draft, person)
    return draft


@transaction.atomic
def discard_draft(*, draft: Draft, person: Person, discarded: bool = True) -> None:
    draft = _locked(draft, person)
    if draft.report is None:
        draft.discarded = discarded
        _touch(draft, person)
    drafts_for(person).filter(discarded=True, updated_at__lt=timezone.now() - DISCARDED_DRAFTS_KEPT).delete()


@transaction.atomic
def restart_as_new_incident(*, draft: Draft, person: Person) -> None:
    """Turns a draft whose incident has been cancelled into an initial report with the same text."""
    draft = _locked(draft, person)
    if draft.report or draft.incident is None:
        return
    described = draft.incident.reports.exclude(type=ReportType.CANCEL).latest("number")
    carried = prefill(
        person=person,
        operator=draft.operator,
        report_type="update",
        latest=described,
        rehearsal=DraftState(draft, person).exercise_rules,
    )
    texts = edits.current_inputs(to_inputs(ReportType.UPDATE, carried), draft.edits)
    texts = {name: text for name, text in texts.items() if name in draft.edits or not _is_personal(name)}
    draft.type = ReportType.INITIAL
    draft.incident = None
    draft.based_on = None
    draft.edits = {}
    seen = edits.fingerprints(DraftState(draft, person).inputs)
    draft.edits = _merged(draft, person, Submission(texts, seen, person.name, page="", sequence=0))
    _touch(draft, person)


def _continue_in_next_draft(sent: Draft, report: Report, person: Person, submission: Submission) -> Draft:
    """Typing that arrives after its draft was sent goes into the next report's draft."""
    follow_up = Draft(
        id=uuid.uuid5(sent.pk, submission.page),
        organisation=sent.organisation,
        operator=sent.operator,
        exercise=sent.exercise,
        incident=report.incident,
        type=ReportType.UPDATE if report.type == ReportType.INITIAL else report.type,
        based_on=report.number - 1,
        updated_by=person,
    )
    unsent = {}
    for name, text in submission.texts.items():
        was_changed = edits.fingerprint(name, text) != submission.seen.get(name, "")
        if was_changed and not edits.is_known(sent.edits.get(name), text, submission):
            unsent[name] = text
    if not drafts_for(person).filter(pk=follow_up.pk).exists():
        if not unsent:
            return sent
        submission = replace(submission, texts=unsent)
    return save_draft(draft=follow_up, person=person, submission=submission, even_unchanged=bool(unsent))


def _merged(draft: Draft, person: Person, submission: Submission) -> edits.Edits:
    submission = replace(submission, texts=only_inputs_of(draft.type, submission.texts))
    return edits.merge(DraftState(draft, person).prefilled, draft.edits, submission)


def _is_personal(name: str) -> bool:
    return name in FIELDS and FIELDS[name].source is Source.PERSON


def _locked(draft: Draft, person: Person) -> Draft:
    locked = drafts_for(person).select_for_update().filter(pk=draft.pk).first()
    if locked is None:
        raise Http404
    return locked


def _touch(draft: Draft, person: Person) -> None:
    draft.updated_by = person
    draft.updated_at = timezone.now()
    draft.save()
