"""Reads a posted form, and does the work of its buttons for browsers without JavaScript."""

import json
import uuid
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, QueryDict
from django.utils import timezone

from accounts.models import Site
from incidents.form.edits import Submission, fingerprints
from incidents.form.inputs import Inputs, only_inputs_of
from incidents.form.state import DraftState
from incidents.table import FIELDS, Kind
from typed_values import Refused
from typed_values.numbers import format_distance, plain
from typed_values.polygons import FILE_LIMIT, format_polygon, parse_polygon_file
from typed_values.text import printable
from typed_values.times import format_typed_time, parse_time_zone


@dataclass(frozen=True)
class Posted:
    submission: Submission
    # The button pressed, written "verb:subject".
    verb: str
    subject: str
    upload_error: str | None


def read_post(request: HttpRequest, state: DraftState) -> Posted:
    post = request.POST
    seen = _seen(post)
    texts = {name: _text(post, name) for name in post}
    # An unticked box is not posted at all. An autosave names the inputs that it carries.
    names = post["only"].split() if "only" in post else [*(seen or {}), *texts]
    texts = only_inputs_of(state.draft.type, {name: texts.get(name, "") for name in names})
    verb, _colon, subject = printable(post.get("action", "check")).partition(":")
    texts |= _button_texts(verb, subject, state.inputs | texts, state)
    texts |= _site_texts(post.get("site", ""), verb, state.inputs | texts, state)
    upload_error = None
    if isinstance(upload := request.FILES.get("polygon_file"), UploadedFile):
        try:
            texts["polygon"] = format_polygon(parse_polygon_file(upload.read(FILE_LIMIT + 1)))
        except Refused as refusal:
            upload_error = str(refusal)
    submission = Submission(
        texts=texts,
        seen=fingerprints(state.inputs) if seen is None else seen,
        by=state.person.name,
        page=str(posted_uuid(post, "page")),
        sequence=posted_number(post, "sequence") or 0,
    )
    return Posted(submission, verb, subject, upload_error)


def posted_uuid(post: QueryDict, name: str) -> uuid.UUID:
    try:
        return uuid.UUID(post.get(name, ""))
    except ValueError:
        return uuid.uuid4()


def posted_number(post: QueryDict, name: str) -> int | None:
    text = post.get(name, "")
    return int(text) if text.isdecimal() and len(text) < 9 else None


def site_inputs(site: Site) -> Inputs:
    return {
        "area": site.area,
        "latitude": plain(site.latitude),
        "longitude": plain(site.longitude),
        "elevation": "" if site.elevation is None else format_distance(site.elevation),
        "accessibility": site.accessibility,
    }


def _text(post: QueryDict, name: str) -> str:
    if name == "recipients":
        return ",".join(
            sorted({printable(code) for codes in post.getlist(name) for code in codes.split(",")} - {""})
        )
    return printable(post.get(name, ""))


def _seen(post: QueryDict) -> dict[str, str] | None:
    try:
        seen = json.loads(post.get("seen", ""))
    except (ValueError, RecursionError):
        return None
    if not isinstance(seen, dict):
        return None
    return {name: printable(mark) for name, mark in seen.items() if isinstance(mark, str)}


def _button_texts(verb: str, subject: str, inputs: Inputs, state: DraftState) -> Inputs:
    field = FIELDS.get(subject)
    if field and verb == "now" and field.kind is Kind.TIME:
        try:
            zone = parse_time_zone(inputs["time_zone"])
        except Refused:
            zone = state.operator.time_zone
        return {subject: format_typed_time(timezone.now().replace(second=0, microsecond=0), ZoneInfo(zone))}
    if field and verb == "clear":
        return {subject: str(field.default or "")}
    if verb == "earlier" and state.latest:
        return {"vulnerabilities": state.latest.vulnerabilities or ""}
    return {}


def _site_texts(chosen: str, verb: str, inputs: Inputs, state: DraftState) -> Inputs:
    """Choosing a site is enough where the location is empty; the button also replaces one."""
    site = (
        next((site for site in state.operator.sites.all() if str(site.pk) == chosen), None)
        if chosen
        else None
    )
    if site is None or (verb != "site" and (inputs.get("latitude") or inputs.get("longitude"))):
        return {}
    kept = ("accessibility",) if verb == "site" else ("accessibility", "area", "elevation")
    return {name: text for name, text in site_inputs(site).items() if not (name in kept and inputs.get(name))}
