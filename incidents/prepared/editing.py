"""Every write to a prepared report."""

from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Person, Site
from incidents.form import edits
from incidents.form.inputs import Inputs, only_inputs_of
from incidents.form.sites import site_inputs
from incidents.form.state import DraftState
from incidents.models import Draft, PreparedReport
from incidents.prepared.texts import TIMES
from incidents.table import ReportType
from typed_values import Refused
from typed_values.text import parse_line

REMOVED_KEPT = timedelta(days=30)


def prepared_for(person: Person) -> QuerySet[PreparedReport]:
    return PreparedReport.objects.filter(organisation=person.employer, is_removed=False).order_by(
        "name", "pk"
    )


def state_with(person: Person, texts: Inputs) -> DraftState:
    """Returns a blank form with these texts typed in. Its draft is never stored."""
    draft = Draft(
        organisation=person.employer, operator=person.employer, type=ReportType.INITIAL, updated_by=person
    )
    blank = DraftState(draft, person).prefilled
    texts = {name: text for name, text in only_inputs_of(draft.type, texts).items() if name not in TIMES}
    texts = {name: text for name, text in texts.items() if name in blank or name == "recipients-more"}
    draft.edits = edits.merge(
        blank, {}, edits.Submission(texts, edits.fingerprints(blank), person.name, "", 0)
    )
    return DraftState(draft, person)


def parse_name(raw: str, prepared: PreparedReport, person: Person) -> str:
    name = parse_line(raw)
    if not name:
        raise Refused(_("Give it a name, such as “Main burst, Kalamata”."))
    if prepared_for(person).filter(name=name).exclude(pk=prepared.pk).exists():
        raise Refused(_("You already have a prepared report of this name. Choose another."))
    return name


def save_prepared(*, prepared: PreparedReport, name: str, state: DraftState, site: Site | None) -> None:
    """Stores only what differs from a blank form. The rest is prefilled from the organisation and the sender."""
    inputs = state.inputs
    texts = {key: inputs[key] for key in state.draft.edits if key != "recipients-more"}
    # A colleague may have prepared a text that happens to be this person's own prefill, such as their number.
    texts |= {key: text for key, text in prepared.inputs.items() if inputs.get(key) == text}
    if "recipients-more" in state.draft.edits:
        texts["recipients"] = ",".join(sorted(state.validated.values["recipients"]))
    at_site = site_inputs(site) if site else {}
    if any(inputs[key] != at_site.get(key) for key in ("latitude", "longitude")):
        site = None
        at_site = {}
    texts = {key: text for key, text in texts.items() if key not in at_site}
    texts |= {key: inputs[key] for key, text in at_site.items() if inputs[key] != text}
    prepared.name = name
    prepared.inputs = texts
    prepared.site = site
    prepared.updated_by = state.person
    prepared.updated_at = timezone.now()
    prepared.save()


@transaction.atomic
def remove_prepared(*, prepared: PreparedReport, person: Person) -> None:
    prepared.is_removed = True
    prepared.updated_by = person
    prepared.updated_at = timezone.now()
    prepared.save()
    removed = PreparedReport.objects.filter(organisation=person.employer, is_removed=True)
    removed.filter(updated_at__lt=timezone.now() - REMOVED_KEPT).delete()


def keep_place_of_site(instance: Site, **kwargs: Any) -> None:
    """When a site is removed, the prepared reports that used it keep its place."""
    for prepared in PreparedReport.objects.filter(site=instance):
        place = {name: text for name, text in site_inputs(instance).items() if text}
        prepared.inputs = place | prepared.inputs
        prepared.save(update_fields=["inputs"])
