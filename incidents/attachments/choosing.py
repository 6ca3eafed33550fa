"""Decides which files are attached to a new report."""

import uuid
from collections.abc import Collection

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from accounts.models import Person
from incidents.models import AttachedFile, Attachment, Report, SentAttachment
from incidents.table import ATTACHMENTS
from typed_values import Refused
from typed_values.text import is_blank, parse_line, quoted

COUNT_LIMIT = 10


def usable_by(person: Person, incident_id: str | None, exercise: str) -> QuerySet[Attachment]:
    """Returns the organisation's own uploads, and the files in the reports of this incident that it may read."""
    readable = SentAttachment.objects.filter(
        report__incident=incident_id or "", report__access__organisation=person.employer
    )
    # A picture from an exercise must never be mistaken for a real one.
    elsewhere = SentAttachment.objects.exclude(report__exercise=exercise)
    return Attachment.objects.filter(
        Q(organisation=person.employer) | Q(pk__in=readable.values("attachment"))
    ).exclude(sent__in=elsewhere)


def check_count(files: Collection[object]) -> None:
    if len(files) > COUNT_LIMIT:
        message = _("A report can have 10 files, and this has %(count)s. Send the others in an update.")
        raise Refused(message % {"count": len(files)})


def parse_attachments(
    raw: object, *, person: Person, report_type: str, incident_id: str | None, exercise: str
) -> list[AttachedFile]:
    """Reads a list of IDs, or of objects with an `id` and a `caption`. Raises Refused."""
    if is_blank(raw):
        return []
    if not ATTACHMENTS.applies_to(report_type):
        raise Refused(_("A cancel report cannot have attachments."))
    if not isinstance(raw, list):
        raise Refused(_("Give a list of the IDs of uploaded files."))
    check_count(raw)
    captions = dict(map(_id_and_caption, raw))
    found = usable_by(person, incident_id, exercise).exclude(sha256="").in_bulk(captions)
    files = []
    for attachment_id, caption in captions.items():
        if attachment_id not in found:
            raise _unknown(attachment_id)
        files.append(as_attached(found[attachment_id], caption))
    return files


def as_attached(attachment: Attachment, caption: str | None = None) -> AttachedFile:
    return AttachedFile(
        id=str(attachment.pk),
        name=attachment.name,
        size=attachment.size,
        media_type=attachment.media_type,
        sha256=attachment.sha256,
        caption=attachment.caption if caption is None else caption,
        is_picture=attachment.is_picture,
    )


def link_files(report: Report) -> None:
    """Links the files to the report. After this, they cannot be changed or removed."""
    SentAttachment.objects.bulk_create(
        SentAttachment(report=report, attachment_id=file["id"]) for file in report.files
    )


def _id_and_caption(item: object) -> tuple[uuid.UUID, str | None]:
    caption = None
    if isinstance(item, dict):
        if "caption" in item:
            caption = "" if is_blank(item["caption"]) else parse_line(item["caption"])
        item = item.get("id")
    try:
        return uuid.UUID(parse_line(item)), caption
    except (ValueError, Refused):
        raise _unknown(item) from None


def _unknown(raw: object) -> Refused:
    return Refused(_("You have no uploaded file with the ID %(id)s. Upload it again.") % {"id": quoted(raw)})
