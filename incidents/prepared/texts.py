"""Converts between a prepared report and the texts in the form's inputs."""

import re
from typing import TypedDict

from accounts.models import Organisation
from incidents.form.inputs import Inputs, to_inputs
from incidents.form.sites import site_inputs
from incidents.form.state import DraftState
from incidents.models import PreparedReport, Report
from incidents.table import FIELDS, Kind, ReportType, Source, answered_fields

TIMES = [name for name, field in FIELDS.items() if field.kind is Kind.TIME]


class Snapshot(TypedDict):
    """What a draft keeps of the prepared report that it started from."""

    name: str
    updated_on: str
    form_url: str
    inputs: Inputs


def texts_of(prepared: PreparedReport) -> Inputs:
    texts = site_inputs(prepared.site) if prepared.site else {}
    texts |= prepared.inputs
    if "recipients" in texts:
        # A recipient may have been removed since the report was prepared.
        codes = Organisation.objects.filter(pk__in=texts["recipients"].split(",")).values_list(
            "pk", flat=True
        )
        texts["recipients"] = ",".join(sorted(codes))
    return {name: text for name, text in texts.items() if name in prepared.inputs or text}


def snapshot_of(prepared: PreparedReport) -> Snapshot:
    return Snapshot(
        name=prepared.name,
        updated_on=prepared.updated_at.date().isoformat(),
        form_url=prepared.form_url,
        inputs=texts_of(prepared),
    )


def texts_of_report(report: Report) -> Inputs:
    """Leaves out what cannot be true of another incident: the times, the counts, the sender and the link."""
    values = {field.name: report.value(field.name) for field in answered_fields(ReportType.INITIAL)}
    left_out = [*TIMES, "linked_incident", "linked_incident_id"]
    left_out += ["human_losses", "animals", "users_affected", "users_affected_percent"]
    left_out += [name for name, field in FIELDS.items() if field.source is Source.PERSON]
    texts = to_inputs(ReportType.INITIAL, values)
    return {name: text for name, text in texts.items() if name not in left_out}


def prepared_fields(state: DraftState) -> list[str]:
    """The fields that still say what was prepared, wholly or in part."""
    if not state.draft.prepared:
        return []
    inputs = state.inputs
    names = []
    for name, field in FIELDS.items():
        if name not in state.draft.prepared["inputs"] or not inputs[name]:
            continue
        text = inputs[name]
        prepared = state.prefilled[name]
        is_text = field.kind in (Kind.LINE, Kind.NARRATIVE)
        if text == prepared or (is_text and prepared and _shares_most_words(prepared, text)):
            names.append(name)
    return names


def _shares_most_words(prepared: str, text: str) -> bool:
    before, after = (set(re.findall(r"\w+", each)) for each in (prepared, text))
    return 2 * len(before & after) >= len(before)
