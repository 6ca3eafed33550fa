"""Stores a file, whole or piece by piece, and reads it again."""

import hashlib
import tempfile
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import Http404
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Person
from incidents.attachments import file_types, pictures
from incidents.models import Attachment, AttachmentPart, Copy
from typed_values import Refused

SIZE_LIMIT = 25 * 1024 * 1024
PART_SIZE = 256 * 1024


def store_upload(*, person: Person, upload: UploadedFile[Any], caption: str = "") -> Attachment:
    """Stores a whole file at once. If it raises Refused, nothing is stored."""
    attachment = receive_piece(
        person=person,
        attachment_id=uuid.uuid4(),
        name=upload.name or "",
        size=upload.size or 0,
        start=0,
        piece=upload,
        caption=caption,
    )
    if attachment.refusal:
        attachment.delete()
        raise Refused(attachment.refusal)
    return attachment


def receive_piece(
    *,
    person: Person,
    attachment_id: uuid.UUID,
    name: str,
    size: int,
    start: int,
    piece: UploadedFile[Any] | None,
    caption: str = "",
) -> Attachment:
    """Adds the piece if it starts where the stored pieces end. `received` then says where the next one starts."""
    name = file_types.clean_name(name)
    refusal = _size_refusal(name, size)
    announced = Attachment(
        id=attachment_id,
        organisation=person.employer,
        uploaded_by=person,
        name=name,
        caption=caption,
        size=0 if refusal else size,
        refusal=refusal,
    )
    if not Attachment.objects.filter(pk=attachment_id).exists():
        # Two tabs may both start the same upload.
        Attachment.objects.bulk_create([announced], ignore_conflicts=True)
    attachment = Attachment.objects.filter(organisation=person.employer, pk=attachment_id).first()
    if attachment is None:
        raise Http404
    while piece and attachment.is_arriving and attachment.received == start:
        content = piece.read(min(PART_SIZE, attachment.size - start))
        if not content:
            break
        attachment = _append(attachment, start, content)
        start += len(content)
    if attachment.is_arriving and attachment.received == attachment.size:
        return _finish(attachment)
    return attachment


@transaction.atomic
def withdraw_upload(*, person: Person, attachment_id: uuid.UUID) -> None:
    """Withdraws a file that has not been sent yet, because its sender has decided not to send it."""
    refusal = _("This file was withdrawn by its sender.")
    never_begun = Attachment(id=attachment_id, organisation=person.employer, uploaded_by=person, size=0)
    if not Attachment.objects.filter(pk=attachment_id).exists():
        never_begun.save(force_insert=True)
    own = Attachment.objects.filter(organisation=person.employer, pk=attachment_id).select_for_update()
    for attachment in own:
        if not attachment.sent.exists():
            attachment.parts.all().delete()
            attachment.refusal = refusal
            attachment.sha256 = ""
            attachment.is_picture = False
            attachment.save()


def read_parts(attachment_id: uuid.UUID | str, copy: str = Copy.FILE) -> Iterator[bytes]:
    """Yields the file with one query per part, so that a slow reader holds neither memory nor a transaction."""
    parts = AttachmentPart.objects.filter(attachment__pk=attachment_id, copy=copy)
    start = 0
    while content := parts.filter(start=start).values_list("content", flat=True).first():
        yield bytes(content)
        start += len(content)


def _size_refusal(name: str, size: int) -> str:
    if size > SIZE_LIMIT:
        return _("“%(name)s” is over 25 MB. Send a smaller file, or divide it.") % {"name": name}
    if size == 0:
        return _("“%(name)s” is empty. Choose it again.") % {"name": name}
    return ""


@transaction.atomic
def _append(attachment: Attachment, start: int, content: bytes) -> Attachment:
    """Stores one part in its own transaction, so that a large file does not delay people who are filing."""
    attachment = Attachment.objects.select_for_update().get(pk=attachment.pk)
    if attachment.is_arriving and attachment.received == start:
        attachment.parts.create(copy=Copy.FILE, start=start, content=content)
        attachment.received = start + len(content)
        attachment.updated_at = timezone.now()
        attachment.save(update_fields=["received", "updated_at"])
    return attachment


def _finish(attachment: Attachment) -> Attachment:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        with (folder / "upload").open("wb") as file:
            file.writelines(read_parts(attachment.pk))
        try:
            facts = _examine(folder, attachment.name)
        except Refused as refusal:
            facts = {"refusal": str(refusal)}
        return _store_result(attachment, folder, facts)


def _examine(folder: Path, name: str) -> dict[str, Any]:
    """Returns the fields of the accepted attachment. A picture's copies are written into the folder."""
    path = folder / "upload"
    media_type = file_types.media_type_of(path)
    facts: dict[str, Any] = {"media_type": media_type}
    if media_type in file_types.STORED_TYPES:
        pictures.convert(path, folder, name)
        path = folder / Copy.FILE
        facts["name"], facts["remark"] = file_types.name_of_picture(name, media_type)
        facts |= {"media_type": file_types.STORED_TYPES[media_type], "is_picture": True}
    else:
        file_types.check_not_named_as_picture(name)
    with path.open("rb") as file:
        return facts | {
            "size": path.stat().st_size,
            "sha256": hashlib.file_digest(file, "sha256").hexdigest(),
        }


@transaction.atomic
def _store_result(attachment: Attachment, folder: Path, facts: dict[str, Any]) -> Attachment:
    attachment = Attachment.objects.select_for_update().get(pk=attachment.pk)
    if not attachment.is_arriving:
        return attachment  # Another request finished it.
    for field, value in facts.items():
        setattr(attachment, field, value)
    attachment.save()
    if attachment.is_picture or attachment.refusal:
        attachment.parts.all().delete()
    if attachment.is_picture:
        for copy in Copy.values:
            _store_copy(attachment, copy, folder / copy)
    return attachment


def _store_copy(attachment: Attachment, copy: str, path: Path) -> None:
    with path.open("rb") as file:
        while content := file.read(PART_SIZE):
            attachment.parts.create(copy=copy, start=file.tell() - len(content), content=content)
