"""Sorts a draft's files into those that are sent with it, those that follow later, and those left out."""

import uuid
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from django.urls import reverse
from django.utils import timezone

from accounts.models import Person
from incidents.access import reports_for
from incidents.attachments.choosing import check_count, usable_by
from incidents.attachments.inputs import box_name, caption_name, files_named, ticked_files
from incidents.form.inputs import Inputs
from incidents.models import Attachment, Draft
from typed_values import Refused
from typed_values.text import parse_line


class EarlierFile(NamedTuple):
    number: int
    caption: str


def earlier_files(person: Person, incident_id: str) -> dict[uuid.UUID, EarlierFile]:
    """Returns the files in the incident's reports that the person may read, newest first."""
    reports = reports_for(person).filter(incident=incident_id, attachments__isnull=False)
    found: dict[uuid.UUID, EarlierFile] = {}
    for report in reports.only("number", "attachments").order_by("-number"):
        for file in report.files:
            found.setdefault(uuid.UUID(file["id"]), EarlierFile(report.number, file["caption"]))
    return found


@dataclass(frozen=True)
class DraftFile:
    id: uuid.UUID
    # None until the upload has started.
    attachment: Attachment | None
    caption: str
    is_ticked: bool
    preview_url: str
    # The number of the latest report that the file was sent with.
    sent_with: int | None

    @property
    def box_name(self) -> str:
        return box_name(self.id)

    @property
    def is_ready(self) -> bool:
        return self.attachment is not None and self.attachment.is_ready

    @property
    def follows(self) -> bool:
        return self.is_ticked and (self.attachment is None or self.attachment.is_arriving)


class DraftFiles:
    def __init__(
        self, draft: Draft, person: Person, inputs: Inputs, earlier: dict[uuid.UUID, EarlierFile]
    ) -> None:
        self.draft, self.person, self.inputs, self.earlier = draft, person, inputs, earlier

    @cached_property
    def ticked(self) -> list[DraftFile]:
        """The ticked files, in the order in which they were uploaded."""
        ids = list(ticked_files(self.inputs))
        stored = self._load(ids)
        files = [self._file(key, stored.get(key), is_ticked=True) for key in ids]
        now = timezone.now()
        return sorted(
            files, key=lambda file: (file.attachment.created_at if file.attachment else now, file.id)
        )

    @property
    def ready(self) -> list[DraftFile]:
        return [file for file in self.ticked if file.is_ready]

    @property
    def following(self) -> list[DraftFile]:
        return [file for file in self.ticked if file.follows]

    @property
    def refusals(self) -> list[str]:
        return [
            file.attachment.refusal for file in self.ticked if file.attachment and file.attachment.refusal
        ]

    @cached_property
    def left_out(self) -> list[DraftFile]:
        """The files that could be ticked: those taken out of this draft, and those sent with an earlier report."""
        ticked = ticked_files(self.inputs)
        ids = [key for key in dict.fromkeys([*self.earlier, *files_named(self.inputs)]) if key not in ticked]
        stored = self._load(ids)
        ready = [key for key in ids if key in stored and stored[key].is_ready]
        return [self._file(key, stored[key], is_ticked=False) for key in ready]

    @property
    def given(self) -> list[dict[str, str]]:
        """The uploaded files in the API's format. A file that has not arrived does not delay the report."""
        by_checksum: dict[str, dict[str, str]] = {}
        for file in self.ready:
            # The same file may have been chosen twice.
            checksum = file.attachment.sha256 if file.attachment else ""
            entry = by_checksum.setdefault(checksum, {"id": str(file.id), "caption": ""})
            entry["caption"] = entry["caption"] or file.caption
        return list(by_checksum.values())

    @property
    def faults(self) -> list[str]:
        try:
            check_count([*self.ready, *self.following])
            for file in self.ticked:
                parse_line(file.caption)
        except Refused as refusal:
            return [str(refusal)]
        return []

    def _file(self, key: uuid.UUID, attachment: Attachment | None, *, is_ticked: bool) -> DraftFile:
        caption = self.inputs.get(caption_name(key), "")
        earlier = self.earlier.get(key)
        if earlier:
            preview = reverse(
                "incidents:attachment_preview", args=[self.draft.incident_id, earlier.number, key]
            )
        else:
            preview = reverse("incidents:upload_preview", args=[key])
        return DraftFile(key, attachment, caption, is_ticked, preview, earlier.number if earlier else None)

    def _load(self, ids: list[uuid.UUID]) -> dict[uuid.UUID, Attachment]:
        if not ids:
            return {}
        return usable_by(self.person, self.draft.incident_id, self.draft.exercise).in_bulk(ids)
