"""Merges what several people type into one draft, input by input, without a database.

A page carries a fingerprint of each text it was shown. An input that differs from its fingerprint was changed
on that page. If it was changed elsewhere too, the later text is used and the earlier one is kept until someone
chooses between them. So nobody has to wait and no text is lost.
"""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypedDict

from incidents.form.inputs import Inputs, field_of
from incidents.table import FIELDS_AND_ATTACHMENTS, Source


class Version(TypedDict):
    text: str
    by: str  # empty for the prefilled text


class Edit(TypedDict):
    text: str
    by: str
    # Which open page sent it, and which of that page's saves it was.
    page: str
    sequence: int
    # The fingerprint of the prefilled text that it replaced.
    replaced: str
    displaced: list[Version]


Edits = dict[str, Edit]


@dataclass(frozen=True)
class Submission:
    texts: Inputs
    seen: Mapping[str, str]
    by: str
    page: str
    sequence: int


def fingerprint(name: str, text: str) -> str:
    # Recipients are merged as a set, which needs the codes themselves.
    if name == "recipients" or not text:
        return text
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def fingerprints(inputs: Inputs) -> dict[str, str]:
    return {name: fingerprint(name, text) for name, text in inputs.items()}


def current_inputs(prefilled: Inputs, edits: Edits) -> Inputs:
    inputs = prefilled | {name: edit["text"] for name, edit in edits.items()}
    edit = edits.get("recipients")
    if edit and "recipients" in prefilled:
        inputs["recipients"] = _merge_codes(edit["replaced"], edit["text"], prefilled["recipients"])
    return inputs


def merge(prefilled: Inputs, edits: Edits, submission: Submission) -> Edits:
    current = current_inputs(prefilled, edits)
    merged = dict(edits)
    for name, text in submission.texts.items():
        earlier = edits.get(name)
        current_text = current.get(name, "")
        seen = submission.seen.get(name, "")
        if earlier and earlier["page"] == submission.page:
            if earlier["sequence"] > submission.sequence:
                continue
            # The answer to this page's last save may have been lost, so the page's fingerprint may be out of date.
            seen = fingerprint(name, earlier["text"])
        if text == current_text or fingerprint(name, text) == seen:
            continue
        edit = Edit(
            text=text,
            by=submission.by,
            page=submission.page,
            sequence=submission.sequence,
            replaced=earlier["replaced"] if earlier else seen,
            displaced=earlier["displaced"] if earlier else [],
        )
        if name == "recipients":
            edit["text"] = _merge_codes(seen, text, current_text)
            edit["replaced"] = prefilled[name]
        elif earlier and fingerprint(name, current_text) != seen:
            edit["displaced"] = [*edit["displaced"], Version(text=current_text, by=earlier["by"])]
        merged[name] = edit
    return merged


def is_known(edit: Edit | None, text: str, submission: Submission) -> bool:
    """Whether the edit already holds this text, or a later one from the same page."""
    if edit is None:
        return False
    return edit["text"] == text or (
        edit["page"] == submission.page and edit["sequence"] > submission.sequence
    )


def other_versions(name: str, prefilled: Inputs, edits: Edits) -> list[Version]:
    """Returns the texts that this input's edit replaced without its author having seen them."""
    edit = edits.get(name)
    if edit is None:
        return []
    versions = list(edit["displaced"])
    text = prefilled.get(name, "")
    follows_reports = (
        name != "recipients" and FIELDS_AND_ATTACHMENTS[field_of(name)].source is not Source.PERSON
    )
    if follows_reports and fingerprint(name, text) != edit["replaced"]:
        versions.append(Version(text=text, by=""))
    return [version for version in versions if version["text"] != edit["text"]]


def settle(name: str, chosen: str | None, prefilled: Inputs, edits: Edits) -> Edits:
    """Takes the other version that has the fingerprint `chosen`. With None, it keeps the current text."""
    if name not in edits:
        return edits
    edit = edits[name].copy()
    edit["replaced"] = fingerprint(name, prefilled.get(name, ""))
    edit["displaced"] = []
    for version in other_versions(name, prefilled, edits):
        if fingerprint(name, version["text"]) == chosen:
            edit["text"] = version["text"]
            edit["by"] = version["by"]
            edit["page"] = ""
    return edits | {name: edit}


def _merge_codes(base: str, mine: str, theirs: str) -> str:
    """Applies to `mine` the additions and removals that `theirs` made to `base`."""
    before, ours, others = (set(codes.split(",")) - {""} for codes in (base, mine, theirs))
    added = others - before
    removed = before - others
    return ",".join(sorted((ours | added) - removed))
