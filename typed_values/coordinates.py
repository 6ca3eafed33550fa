import re
from decimal import Decimal

from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.numbers import json_number
from typed_values.text import parse_token

_PART = r"[0-9]{1,3}(?:[.,][0-9]+)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEWO])? ?(?P<sign>[+-])? ?(?P<degrees>[0-9]+(?:[.,][0-9]+)?)"
    rf"(?:(?: ?[°:] ?| )(?P<minutes>{_PART})(?:(?: ?[':] ?| )(?P<seconds>{_PART}) ?\"?| ?')?| ?°)?"
    rf" ?(?P<after>[NSEWO])?"
)
_SPELLINGS = [
    (re.compile(pattern), mark)
    for pattern, mark in [
        (r"(NORTH|SOUTH|EAST|WEST)", lambda word: word[0][0]),
        (r"(?<=[0-9]) ?(DEGREES|DEG|D)|[º˚]", "°"),
        (r"(?<=[0-9])M ?([0-9.,]+)S", r"'\1″"),
        (r"(?<=[0-9])M|[′’‘´`]", "'"),
        (r"''|[″”“]", '"'),
    ]
]


def parse_latitude(raw: object) -> float:
    return _angle(raw, "N", "S", 90, _("Type the latitude in degrees, such as 37.518 or 37°31'05\"N."))


def parse_longitude(raw: object) -> float:
    return _angle(raw, "E", "W", 180, _("Type the longitude in degrees, such as 22.363 or 8°30'W."))


def split_position(text: str) -> tuple[str, str] | None:
    """Latitude and longitude, where the text holds both, as map programs copy them."""
    text = _normalise(text).strip("()[] ")
    if _ANGLE.fullmatch(text) and not re.fullmatch(r"[^ ]+[.,][0-9]+ [^ ]+", text):
        return None
    for divider in (" ?[;/] ?", ", ", " ", ","):
        halves = [(text[: gap.start()].strip(), text[gap.end() :]) for gap in re.finditer(divider, text)]
        pairs = [pair for pair in halves if all(_ANGLE.fullmatch(half) for half in pair)]
        if len(pairs) > 1:
            pairs = [pair for pair in pairs if all(re.search("[NSEW]", half) for half in pair)]
        if len(pairs) == 1:
            first, second = pairs[0]
            return (second, first) if re.search("[EW]", first) else (first, second)
    return None


def _normalise(raw: object) -> str:
    text = parse_token(raw).upper()
    for pattern, mark in _SPELLINGS:
        text = pattern.sub(mark, text)  # type: ignore[call-overload]
    return text


def _angle(raw: object, positive: str, negative: str, limit: int, how: str) -> float:
    degrees = json_number(raw)
    if degrees is None:
        degrees = _typed_angle(raw, positive, negative, how)
    if abs(degrees) > limit:
        raise Refused(_("This is outside -%(limit)s to %(limit)s.") % {"limit": limit} + f" {how}")
    return float(round(degrees, 7)) + 0.0


def _typed_angle(raw: object, positive: str, negative: str, how: str) -> Decimal:
    match = _ANGLE.fullmatch(_normalise(raw)) if isinstance(raw, str) else None
    if not match or (match["before"] and match["after"]):
        raise Refused(how)
    side = match["before"] or match["after"]
    if side == "O" and positive == "E":
        raise Refused(_("O could be east (Ost) or west (ouest, oeste). Type E or W."))
    if match["seconds"] and re.search(r"[°'][^a-z]*[0-9]s$", str(raw).strip()):
        raise Refused(_("The s could be seconds or south. End with N or S, or with the sign for seconds."))
    if side not in (None, positive, negative):
        raise Refused(_("%(side)s belongs to the other coordinate.") % {"side": side} + f" {how}")
    if (match["sign"], side) in (("-", positive), ("+", negative)):
        raise Refused(_("The sign and the letter disagree. Keep one of them."))
    parts = [Decimal(part.replace(",", ".")) for part in match.group("degrees", "minutes", "seconds") if part]
    if any(part != part.to_integral_value() for part in parts[:-1]):
        raise Refused(how)
    if any(part >= 60 for part in parts[1:]):
        raise Refused(_("Minutes and seconds must be under 60.") + f" {how}")
    degrees = sum((part / 60**place for place, part in enumerate(parts)), Decimal(0))
    return -degrees if match["sign"] == "-" or side == negative else degrees
