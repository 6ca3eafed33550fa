"""Takes the files that come with the form itself, from a browser without JavaScript."""

from collections.abc import Sequence
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from incidents.attachments.choosing import COUNT_LIMIT
from incidents.attachments.drafting import DraftFiles
from incidents.attachments.file_types import clean_name
from incidents.attachments.inputs import TICKED, box_name
from incidents.attachments.storing import store_upload
from incidents.form.inputs import Inputs
from typed_values import Refused


def store_posted_files(uploads: Sequence[UploadedFile[Any]], files: DraftFiles) -> tuple[Inputs, list[str]]:
    """Stores the files. Returns the inputs that add them to the draft, and the reason for each refused file."""
    texts: Inputs = {}
    refusals = []
    checksums = [file.attachment.sha256 for file in files.ready if file.attachment]
    room = COUNT_LIMIT - len(files.ready) - len(files.following)
    for upload in uploads:
        if len(texts) >= room:
            message = _("“%(name)s” was not added, because a report can have 10 files. Send it in an update.")
            refusals.append(message % {"name": clean_name(upload.name or "")})
            continue
        try:
            attachment = store_upload(person=files.person, upload=upload)
        except Refused as refusal:
            refusals.append(str(refusal))
            continue
        # A form that is posted twice must not add its files twice.
        if attachment.sha256 not in checksums:
            checksums.append(attachment.sha256)
            texts[box_name(attachment.pk)] = TICKED
    return texts, refusals
