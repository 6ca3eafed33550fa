"""Reads a CAP 1.1 or 1.2 alert as it comes in practice: in any order, with parts missing."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any
from zoneinfo import ZoneInfo

from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from lxml import etree

from exchange.formats.cap import HAZARD_CODES, OTHER_HAZARD, PARAMETER_PREFIX
from exchange.intake.markup import plain_text
from typed_values import Refused
from typed_values.text import LINE_LIMIT, NARRATIVE_LIMIT, is_blank
from typed_values.times import format_utc, parse_time
from vocabularies.lookups import find_hazard
from vocabularies.models import Hazard

Element = Any
_NAMESPACES = ("urn:oasis:names:tc:emergency:cap:1.1", "urn:oasis:names:tc:emergency:cap:1.2", None)


def read_cap(content: bytes, language: str) -> tuple[dict[str, object], list[str]]:
    """Returns the alert's fields, not yet checked, and remarks about the alert for the officer."""
    alert = _alert(content)
    infos = _in_language(alert.findall("{*}info"), language)
    if not infos:
        message = _("This CAP message (%(type)s) has no info block, so it says nothing about an incident.")
        raise Refused(message % {"type": _text(alert, "msgType")[:20] or "?"})
    info = infos[0]
    remarks = []
    same_event = [each for each in infos if _text(each, "event") == _text(info, "event")]
    if len(same_event) < len(infos):
        remarks.append(_("The alert describes several events. Only the first was taken."))
    if _text(alert, "status").lower() == "exercise":
        raise Refused(_("This is an exercise alert. It cannot start a real report."))
    remarks += _remarks_on(alert, info)
    areas = []
    for each in same_event:
        areas.extend(each.findall("{*}area"))
    parameters = _pairs(info, "parameter")
    # An alert that was made from a report has plain texts already, even where they look like HTML.
    plain = str if f"{PARAMETER_PREFIX}id" in parameters else plain_text
    texts = dict.fromkeys(map(plain, [_text(info, "headline"), _text(info, "description")]))
    area_names = dict.fromkeys(map(plain, _texts(areas, "areaDesc")))
    fields = {
        "hazard": plain(_hazard(info, alert)),
        "occurred_at": _text(info, "onset") or _text(info, "effective") or _text(alert, "sent"),
        "area": _shortened("; ".join(area_names), LINE_LIMIT, remarks),
        "description": _shortened("\n".join(filter(None, texts)), NARRATIVE_LIMIT, remarks),
        "linked_incident_id": parameters.get(f"{PARAMETER_PREFIX}id"),
        "classification": _classification(alert, parameters, remarks),
        **_place(areas, remarks),
    }
    return {name: value for name, value in fields.items() if not is_blank(value)}, remarks


def _remarks_on(alert: Element, info: Element) -> list[str]:
    """Returns remarks on the alert's status, type and expiry, which may mean that there is nothing to report."""
    remarks = []
    status = _text(alert, "status")
    message_type = _text(alert, "msgType").lower()
    if status.lower() not in ("actual", ""):
        remarks.append(_("The alert's status is %(status)s, not Actual.") % {"status": status[:20]})
    if message_type == "cancel":
        remarks.append(_("This message cancels an earlier alert."))
    if message_type == "error":
        remarks.append(_("This message reports an error in an earlier message. It is not an alert."))
    if message_type == "ack":
        remarks.append(_("This message only confirms that an earlier one was received."))
    if "allclear" in [text.lower() for text in _texts([info], "responseType")]:
        remarks.append(_("This alert is an all-clear: its sender says that the danger is over."))
    with suppress(Refused):
        expires = parse_time(_text(info, "expires"), ZoneInfo("UTC"))
        if expires < timezone.now():
            remarks.append(_("This alert expired at %(time)s.") % {"time": format_utc(expires)})
    if instruction := plain_text(_text(info, "instruction")):
        message = _("The alert gives an instruction, which was not taken into the report: %(text)s")
        remarks.append(message % {"text": Truncator(" ".join(instruction.split())).chars(LINE_LIMIT)})
    return remarks


def _classification(alert: Element, parameters: dict[str, str], remarks: list[str]) -> str | None:
    scope, restriction = _text(alert, "scope"), _text(alert, "restriction")
    stated = parameters.get(f"{PARAMETER_PREFIX}classification")
    # Every report is exported to CAP with the scope Restricted, so its own classification is more exact.
    if stated and scope.lower() != "private":
        return stated
    if scope.lower() == "public" or not (scope or restriction):
        return None
    message = _(
        "The alert is not public (%(scope)s), so the report is classified as restricted. "
        "Only its ID and a link leave by email."
    )
    stated_scope = ": ".join(filter(None, [scope, " ".join(restriction.split())]))
    remarks.append(message % {"scope": Truncator(stated_scope).chars(LINE_LIMIT)})
    return "restricted"


def _alert(content: bytes) -> Element:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False, remove_comments=True)
    try:
        root = etree.fromstring(re.sub(rb"^(\xef\xbb\xbf)?\s+", b"", content), parser)
    except etree.XMLSyntaxError as error:
        if b"<!DOCTYPE" not in content:
            message = _("This XML is broken at line %(line)s, or is not in the encoding that it declares.")
            raise Refused(message % {"line": error.lineno}) from None
        root = None
    if root is None or root.getroottree().docinfo.doctype:
        raise Refused(_("XML with a DOCTYPE is not accepted, and a CAP alert has none."))
    alert = next(root.iter("{*}alert"), None)
    if alert is None or etree.QName(alert).namespace not in _NAMESPACES:
        raise Refused(_("This XML is not a CAP 1.1 or 1.2 alert."))
    return alert


def _in_language(infos: list[Element], language: str) -> list[Element]:
    """Returns the info blocks in the person's language, or else in English, or else in the first block's language."""
    tags = [(_text(info, "language") or "en-US").lower() for info in infos]
    chosen = _choose_language_tag(tags, language)
    return [info for info, tag in zip(infos, tags, strict=True) if tag == chosen]


def _choose_language_tag(tags: list[str], language: str) -> str | None:
    for wanted in (language.lower(), "en"):
        for tag in tags:
            if tag.split("-")[0] == wanted.split("-")[0]:
                return tag
    return tags[0] if tags else None


def _hazard(info: Element, alert: Element) -> str:
    # Other versions of the list give the same numbers other meanings.
    code = _pairs(info, "eventCode").get(HAZARD_CODES)
    listed = Hazard.objects.filter(code=code).first() if code and code != OTHER_HAZARD else None
    if listed:
        return listed.term
    # The list of hazards is in English, and an alert often has an English info block too.
    english = _text(_in_language(alert.findall("{*}info"), "en")[0], "event")
    listed = find_hazard(english) if english else None
    return listed.term if listed else _text(info, "event")


def _place(areas: list[Element], remarks: list[str]) -> dict[str, object]:
    place: dict[str, object] = {}
    circles = _texts(areas, "circle")
    if circles:
        circle = re.fullmatch(r"(\S+?) ?, ?(\S+) ([0-9]{1,9}(?:\.[0-9]+)?)", " ".join(circles[0].split()))
        if circle:
            latitude, longitude, radius_km = circle.groups()
            place = {"latitude": latitude, "longitude": longitude, "radius": float(radius_km) * 1000 or None}
    if len(circles) > 1 or (circles and not place):
        remarks.append(_("Not every circle in the alert could be taken."))
    polygons = []
    for text in _texts(areas, "polygon"):
        pairs = re.sub(r"\s*,\s*", ",", text).split()
        ring = [_point(pair) for pair in pairs]
        polygons.append([ring])
    if polygons:
        place["polygon"] = {"type": "MultiPolygon", "coordinates": polygons}
    return place


def _point(pair: str) -> list[Any]:
    try:
        latitude, longitude = map(float, pair.split(",")[:2])
    except ValueError:
        return [pair, pair]
    # Some issuers give longitudes beyond 180 degrees.
    if 180 < abs(longitude) < 360:
        longitude = round((longitude + 180) % 360 - 180, 9)
    return [longitude, latitude]


def _shortened(text: str, limit: int, remarks: list[str]) -> str:
    if len(text) <= limit:
        return text
    remarks.append(_("A text in the alert was too long, and has been shortened."))
    return text[: limit - 1] + "…"


def _pairs(parent: Element, name: str) -> dict[str, str]:
    return {_text(pair, "valueName"): _text(pair, "value") for pair in parent.findall(f"{{*}}{name}")}


def _texts(parents: Iterable[Element], name: str) -> list[str]:
    texts = []
    for parent in parents:
        for element in parent.findall(f"{{*}}{name}"):
            text = _content(element).strip()
            if text:
                texts.append(text)
    return texts


def _content(element: Element) -> str:
    """Returns the element's whole text, including unescaped HTML in it. `plain_text` then removes the tags."""
    parts = [element.text or ""]
    for child in element:
        if isinstance(child.tag, str):
            name = etree.QName(child).localname
            parts.append(f"<{name}>{_content(child)}</{name}>")
        parts.append(child.tail or "")
    return "".join(parts)


def _text(parent: Element, name: str) -> str:
    texts = _texts([parent], name)
    return texts[0] if texts else ""
