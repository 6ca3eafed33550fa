"""The JSON answers that the form's scripts get after they have saved or sent a draft."""

from django.contrib import messages
from django.http import HttpRequest, JsonResponse
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Person
from incidents.form import edits
from incidents.form.confirming import send_confirmed
from incidents.form.posting import Posted, read_confirmation
from incidents.form.presentation import ReportForm
from incidents.form.state import DraftState
from incidents.models import Attachment, Draft


def saved_as_json(request: HttpRequest, state: DraftState, posted: Posted) -> JsonResponse:
    draft = state.draft
    form = ReportForm(
        state, state.faults_in_typing(posted.upload_error), remarks={"polygon": [*posted.upload_remarks]}
    )
    notices = render_to_string("form/notices.html", {"form": form, "state": state, "draft": draft})
    if draft.report:
        return JsonResponse(
            {"sent": True, "next": reverse("incidents:receipt", args=[draft.pk]), "notices": notices}
        )
    if posted.verb == "save":
        messages.success(request, _("The draft is saved. It has not been sent."))
    marks = edits.fingerprints(form.inputs)
    typed = {name: posted.submission.texts.get(name, "") for name in request.POST.get("only", "").split()}
    # The server may have split a whole position over both boxes, while the page still shows what was typed.
    typed |= {name: request.POST[name] for name in ("latitude", "longitude") if name in request.POST}
    on_page = dict(posted.submission.seen) | edits.fingerprints(typed)
    changed = [name for name in {*marks, *on_page} if marks.get(name, "") != on_page.get(name, "")]
    geometry = form.geometry
    # A polygon can be large, so it is sent only when it has changed.
    if "polygon" not in (*changed, *posted.submission.texts):
        del geometry["polygon"]
    notes = {}
    for name, field in form.fields.items():
        if field.has_notes:
            notes[name] = render_to_string("form/notes.html", {"field": field, "state": state})
    return JsonResponse(
        {
            "address": None if draft._state.adding else draft.get_absolute_url(),
            "next": draft.list_url if posted.verb == "save" else reverse("incidents:check", args=[draft.pk]),
            "heading": draft.type_label,
            "seen": marks,
            "updates": {name: form.shown(name) for name in changed},
            "notes": notes,
            "missing": [name for name in state.validated.errors if name not in form.errors],
            "files": [_file_json(file.attachment) for file in state.files.ticked if file.attachment],
            "uploadFailed": bool(posted.upload_error),
            "uploadRemarked": bool(posted.upload_remarks),
            "notices": notices,
            "geometry": geometry,
        }
    )


def _file_json(attachment: Attachment) -> dict[str, object]:
    return {
        "id": attachment.pk.hex,
        "name": attachment.name,
        "isReady": attachment.is_ready,
        "refusal": attachment.refusal,
        "remark": attachment.remark,
    }


def sent_as_json(request: HttpRequest, person: Person, draft: Draft, posted: Posted) -> JsonResponse:
    draft, hold = send_confirmed(
        draft=draft, person=person, submission=posted.submission, confirmation=read_confirmation(request.POST)
    )
    if draft.report:
        return JsonResponse({"sent": draft.report.id, "next": reverse("incidents:receipt", args=[draft.pk])})
    return JsonResponse(
        {
            "held": render_to_string("device/hold.html", {"hold": hold}),
            "draft": draft.pk,
            "next": reverse("incidents:check", args=[draft.pk]),
        }
    )
