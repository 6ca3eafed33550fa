"""Gives a file to someone who may read it."""

import uuid

from django.conf import settings
from django.http import Http404, StreamingHttpResponse
from django.urls import reverse
from django.utils.http import content_disposition_header

from accounts import audit
from accounts.models import Action, Person
from incidents.access import report_or_404
from incidents.attachments.storing import read_parts
from incidents.models import AttachedFile, Copy, Report


def link_to_file(report: Report, file: AttachedFile, route: str = "incidents:attachment") -> str:
    return settings.CWA_ADDRESS + reverse(route, args=[report.incident_id, report.number, file["id"]])


def sent_file(
    person: Person, incident_id: str, number: int, attachment_id: uuid.UUID, *, as_preview: bool = False
) -> StreamingHttpResponse:
    report = report_or_404(person, incident_id, number)
    file = next((each for each in report.files if each["id"] == str(attachment_id)), None)
    if file is None:
        raise Http404
    # The audit log never holds a report's content, so it gets the file's ID and not its name.
    if as_preview:
        audit.record_reading(Action.READ, person, report)
    else:
        audit.record(Action.DOWNLOADED, person, report, details=f"attachment {attachment_id}")
    if report.exercise:
        # A downloaded file must not be mistaken for a file of a real incident.
        file = file.copy()
        file["name"] = f"EXERCISE-{file['name']}"
    return file_response(file, as_preview=as_preview)


def file_response(file: AttachedFile, *, as_preview: bool = False) -> StreamingHttpResponse:
    if as_preview:
        if not file["is_picture"]:
            raise Http404
        return StreamingHttpResponse(read_parts(file["id"], Copy.PREVIEW), content_type="image/jpeg")
    disposition = content_disposition_header(as_attachment=not file["is_picture"], filename=file["name"])
    headers = {"Content-Disposition": disposition, "Content-Length": str(file["size"])}
    if not file["is_picture"]:
        # Even if a browser did open the download as a page, nothing in it could run.
        headers["Content-Security-Policy"] = "default-src 'none'; sandbox"
    return StreamingHttpResponse(read_parts(file["id"]), content_type=file["media_type"], headers=headers)
