from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from incidents.attachments.inputs import ticked_files
from incidents.form.drafts import DISCARDED_DRAFTS_KEPT
from incidents.form.edits import current_inputs
from incidents.models import Attachment, Draft

UNUSED_UPLOADS_KEPT = timedelta(days=1)


def remove_unused_uploads() -> None:
    """Deletes old uploads that are neither in a report nor in a draft that can still be sent."""
    now = timezone.now()
    unused = Attachment.objects.filter(sent=None, updated_at__lt=now - UNUSED_UPLOADS_KEPT)
    candidates = dict(unused.values_list("pk", "organisation"))
    drafts = Draft.objects.filter(organisation__in=set(candidates.values()), report=None)
    drafts = drafts.exclude(discarded=True, updated_at__lt=now - DISCARDED_DRAFTS_KEPT)
    for edits in drafts.values_list("edits", flat=True):
        for attachment_id in ticked_files(current_inputs({}, edits)):
            candidates.pop(attachment_id, None)
    # Each is deleted in its own transaction, so that filing does not wait. The filter is applied again,
    # because a report may have used the file meanwhile.
    for attachment_id in candidates:
        with transaction.atomic():
            unused.filter(pk=attachment_id).delete()
