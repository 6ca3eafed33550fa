"""Reads a posted form, and does the work of its buttons for browsers without JavaScript."""

import json
import uuid
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, QueryDict
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Site
from incidents.form.confirming import Confirmation
from incidents.form.edits import Submission, fingerprint, fingerprints
from incidents.form.inputs import PACKED, Inputs, field_of, only_inputs_of, pack
from incidents.form.sites import chosen_site, site_texts
from incidents.form.sites import site_inputs as site_inputs
from incidents.form.state import DraftState
from incidents.parsing import position_in
from incidents.table import FIELDS, Kind
from typed_values import Refused
from typed_values.countries import parse_country
from typed_values.polygons import format_polygon, read_area_file
from typed_values.text import FILE_LIMIT, printable
from typed_values.times import format_typed_time, parse_time_zone
from vocabularies.lookups import listed_term

# The buttons beside a time.
MINUTES_AGO = {"now": 0, "quarter": 15, "hour": 60}
# The required texts that have a "Not known yet" button.
MAY_BE_NOT_KNOWN = ("hazard", "description", "area", "impacts", "service_affected", "recovery_time")


@dataclass(frozen=True)
class Posted:
    submission: Submission
    # The button pressed, written "verb:subject".
    verb: str
    subject: str
    upload_error: str | None
    # What was left out of an uploaded file, or changed.
    upload_remarks: tuple[str, ...] = ()
    site: Site | None = None


def read_post(request: HttpRequest, state: DraftState) -> Posted:
    post = request.POST
    seen = _seen(post)
    texts = {name: _text(post, name) for name in post}
    for name in PACKED:
        if any(field_of(posted_name) == name for posted_name in post):
            texts[name] = pack(name, texts)
    # An unticked box is not posted at all. An autosave names the inputs that it carries.
    if "only" in post:
        names = post["only"].split()
    else:
        names = [*(seen or {}), *texts]
    texts = only_inputs_of(state.draft.type, {name: texts.get(name, "") for name in names})
    verb, _colon, subject = printable(post.get("action", "check")).partition(":")
    texts |= _button_texts(verb, subject, state.inputs | texts, state)
    if seen is None:
        seen = fingerprints(state.inputs)
    changed = {name: text for name, text in texts.items() if fingerprint(name, text) != seen.get(name, "")}
    if site := _site_in(post, state):
        texts |= site_texts(site, state.sites, state.inputs, changed, replace=verb == "site")
    if verb != "autosave" or "focus" in post:
        focus = post.get("focus", "") if verb == "autosave" else ""
        texts |= _position_texts(changed, focus, state)
    upload_error = None
    upload_remarks: list[str] = []
    upload = request.FILES.get("polygon_file")
    if isinstance(upload, UploadedFile):
        try:
            geometry, upload_remarks = read_area_file(upload.read(FILE_LIMIT + 1))
            texts["polygon"] = format_polygon(geometry)
        except Refused as refusal:
            upload_error = str(refusal)
    submission = Submission(
        texts=texts,
        seen=seen,
        by=state.person.name,
        page=str(posted_uuid(post, "page")),
        sequence=posted_number(post, "sequence") or 0,
    )
    return Posted(submission, verb, subject, upload_error, tuple(upload_remarks), site)


def read_confirmation(post: QueryDict) -> Confirmation:
    text = post.get("known_at", "")
    seconds = int(text) if text.isdecimal() and len(text) < 11 else 0
    return Confirmation(
        token=posted_uuid(post, "confirmation"),
        latest=posted_number(post, "latest"),
        known_at=datetime.fromtimestamp(seconds, UTC),
        reopen=bool(post.get("reopen")),
        previewed_id=printable(post.get("previewed_id", ""))[:30],
    )


def posted_uuid(post: QueryDict, name: str) -> uuid.UUID:
    try:
        return uuid.UUID(post.get(name, ""))
    except ValueError:
        return uuid.uuid4()


def posted_number(post: QueryDict, name: str) -> int | None:
    text = post.get(name, "")
    return int(text) if text.isdecimal() and len(text) < 9 else None


def _text(post: QueryDict, name: str) -> str:
    if name == "recipients":
        codes: set[str] = set()
        for posted in post.getlist(name):
            codes.update(printable(code) for code in posted.split(","))
        return ",".join(sorted(codes - {""}))
    text = printable(post.get(name, ""))
    return listed_term(text) if name == "hazard" else text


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
    if field and verb in MINUTES_AGO and field.kind is Kind.TIME:
        try:
            zone = parse_time_zone(inputs["time_zone"])
        except Refused:
            zone = state.operator.time_zone
        moment = timezone.now().replace(second=0, microsecond=0) - timedelta(minutes=MINUTES_AGO[verb])
        return {subject: format_typed_time(moment, ZoneInfo(zone))}
    if field and verb == "unknown" and subject in MAY_BE_NOT_KNOWN and not inputs.get(subject, "").strip():
        return {subject: _("Not known yet")}
    if field and verb == "clear":
        return {subject: str(field.default or "")}
    if verb == "term" and "hazard" in inputs:
        return {"hazard": listed_term(subject)}
    if verb == "earlier" and state.latest:
        return {"vulnerabilities": state.latest.vulnerabilities or ""}
    return {}


def _position_texts(changed: Inputs, focus: str, state: DraftState) -> Inputs:
    """Splits a whole position in one box into latitude and longitude, after the officer has left that box."""
    inputs = state.inputs | changed
    try:
        country = parse_country(inputs["country"])
    except Refused:
        country = state.operator.country
    for name in ("latitude", "longitude"):
        # A colleague's text is left alone, because they may still be typing it.
        is_own = name in changed or state.draft.edits.get(name, {}).get("by") == state.person.name
        if is_own and name != focus:
            # The field's own check will name the fault.
            with suppress(Refused):
                if position := position_in(inputs.get(name), country):
                    return {"latitude": position[0], "longitude": position[1]}
    return {}


def _site_in(post: QueryDict, state: DraftState) -> Site | None:
    key, typed_name = post.get("site", ""), printable(post.get("site_name", ""))
    return chosen_site(state.sites, key, typed_name) if key or typed_name else None
