import uuid
from contextlib import suppress

from django.http import Http404, HttpRequest, HttpResponseBase, JsonResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from accounts.guards import for_members, for_officers_and_reviewers
from accounts.models import Person
from incidents.attachments.choosing import COUNT_LIMIT, as_attached
from incidents.attachments.following import follow_with
from incidents.attachments.serving import file_response, sent_file
from incidents.attachments.storing import receive_piece, withdraw_upload
from incidents.form.posting import posted_number
from incidents.models import Attachment


@require_POST
@for_officers_and_reviewers
def upload_piece(request: HttpRequest, person: Person, attachment_id: uuid.UUID) -> HttpResponseBase:
    if "withdrawn" in request.POST:
        withdraw_upload(person=person, attachment_id=attachment_id)
        return JsonResponse({})
    size, start = posted_number(request.POST, "size"), posted_number(request.POST, "start")
    if size is None or start is None:
        return JsonResponse({"detail": _("Give the file's size, and where this piece starts.")}, status=400)
    attachment = receive_piece(
        person=person,
        attachment_id=attachment_id,
        name=request.POST.get("name", ""),
        size=size,
        start=start,
        piece=request.FILES.get("piece"),
    )
    return JsonResponse(
        {
            "received": attachment.received,
            "isReady": attachment.is_ready,
            "name": attachment.name,
            "refusal": attachment.refusal,
            "remark": attachment.remark,
        }
    )


@require_POST
@for_officers_and_reviewers
def follow(request: HttpRequest, person: Person) -> HttpResponseBase:
    ids = []
    for text in request.POST.getlist("id")[:COUNT_LIMIT]:
        with suppress(ValueError):
            ids.append(uuid.UUID(text))
    if not ids:
        return JsonResponse({"detail": _("Give a list of the IDs of uploaded files.")}, status=400)
    outcome = follow_with(person=person, ids=ids)
    return JsonResponse(
        {
            "missing": [key.hex for key in outcome.missing],
            "message": outcome.message,
            "address": outcome.address,
            "isSent": outcome.is_sent,
        }
    )


@require_safe
@for_officers_and_reviewers
def upload_preview(request: HttpRequest, person: Person, attachment_id: uuid.UUID) -> HttpResponseBase:
    """Serves a preview for the form. A sent file must be read through its report, so that it is logged."""
    attachment = get_object_or_404(Attachment, organisation=person.employer, pk=attachment_id, sent=None)
    if not attachment.is_ready:
        raise Http404
    return file_response(as_attached(attachment), as_preview=True)


@require_safe
@for_members
def download(
    request: HttpRequest,
    person: Person,
    incident_id: str,
    number: int,
    attachment_id: uuid.UUID,
    as_preview: bool = False,
) -> HttpResponseBase:
    return sent_file(person, incident_id, number, attachment_id, as_preview=as_preview)
