import re
from decimal import Decimal

from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.compass import side_named
from typed_values.numbers import json_number
from typed_values.text import parse_token

_PART = r"[0-9]{1,3}(?:[.,][0-9]+)?"
# Matches "37.518", "-8,5", "N 37 31.08", "37:31:05" and "37°31'05"N".
_ANGLE = re.compile(
    rf"(?P<before>[NSEW])? ?(?P<sign>[+-])? ?(?P<degrees>[0-9]+(?:[.,][0-9]+)?)"
    rf"(?:(?: ?[°:] ?| )(?P<minutes>{_PART})(?:(?: ?[':] ?| )(?P<seconds>{_PART}) ?\"?| ?')?| ?°)?"
    rf" ?(?P<after>[NSEW])?"
)
# Other ways to write the signs for degrees, minutes and seconds, as in "37 DEG 31M 05S", with their replacements.
_SPELLINGS = [
    (re.compile(pattern), mark)
    for pattern, mark in [
        (r"(?<=[0-9]) ?(DEGREES|DEG|D)(?![A-ZÉ]{2})|[º˚]", "°"),
        (r"(?<=[0-9])M ?([0-9.,]+)S", r"'\1″"),
        (r"(?<=[0-9])M|[′’‘´`]", "'"),
        (r"''|[″”“]", '"'),
    ]
]

# Matches one word, or two letters with dots, which is how Bulgarian abbreviates the compass points.
_COMPASS_WORD = re.compile(r"[^\W\d_]\. ?[^\W\d_]{1,2}\b\.?|[^\W\d_]+(?:\.(?![0-9]))?")
# Matches the notation of pilots and seafarers: 373105N 0222147E, or 3731.08N with decimal minutes.
_WITHOUT_SIGNS = [
    re.compile(r"(?<![0-9.,])([0-9]{2})([0-9]{2})([0-9]{2})?([.,][0-9]+)? ?([NS])"),
    re.compile(r"(?<![0-9.,])([0-9]{3})([0-9]{2})([0-9]{2})?([.,][0-9]+)? ?([EW])"),
]


def parse_latitude(raw: object, country: str | None = None) -> float:
    return _angle(
        raw, country, "N", "S", 90, _("Type the latitude in degrees, such as 37.518 or 37°31'05\"N.")
    )


def parse_longitude(raw: object, country: str | None = None) -> float:
    return _angle(raw, country, "E", "W", 180, _("Type the longitude in degrees, such as 22.363 or 8°30'W."))


def split_position(text: str, country: str | None = None) -> tuple[str, str] | None:
    """Splits a text that holds both coordinates, as copied from a map program, into latitude and longitude."""
    try:
        text = _normalise(text, country).strip("()[] ")
    except Refused:
        return None
    if _ANGLE.fullmatch(text) and not re.fullmatch(r"[^ ]+[.,][0-9]+ [^ ]*[0-9][^ ]*", text):
        return None
    for divider in (" ?[;/] ?", ", ", " ", ","):
        pairs = []
        for gap in re.finditer(divider, text):
            before = text[: gap.start()].strip()
            after = text[gap.end() :]
            if _ANGLE.fullmatch(before) and _ANGLE.fullmatch(after):
                pairs.append((before, after))
        if len(pairs) > 1:
            pairs = [pair for pair in pairs if all(re.search("[NSEW]", half) for half in pair)]
        if len(pairs) == 1:
            first, second = pairs[0]
            return (second, first) if re.search("[EW]", first) else (first, second)
    return None


def _normalise(raw: object, country: str | None, sides: str = "NSEW") -> str:
    text = parse_token(raw).upper()
    for pattern, mark in _SPELLINGS:
        text = pattern.sub(mark, text)
    text = _COMPASS_WORD.sub(lambda word: side_named(word[0], country, sides) or word[0], text)
    for pattern in _WITHOUT_SIGNS:
        text = pattern.sub(_with_signs, text)
    return " ".join(text.split()).replace(" ,", ",")


def _with_signs(angle: re.Match[str]) -> str:
    degrees, minutes, seconds, decimals, side = angle.groups("")
    if seconds:
        return f"{degrees}°{minutes}'{seconds}{decimals}\"{side} "
    return f"{degrees}°{minutes}{decimals}'{side} "


def _angle(raw: object, country: str | None, positive: str, negative: str, limit: int, how: str) -> float:
    degrees = json_number(raw)
    if degrees is None:
        degrees = _typed_angle(raw, country, positive, negative, how)
    if abs(degrees) > limit:
        raise Refused(_("This is outside -%(limit)s to %(limit)s.") % {"limit": limit} + f" {how}")
    # Adding 0.0 turns -0.0 into 0.0.
    return float(round(degrees, 7)) + 0.0


def _typed_angle(raw: object, country: str | None, positive: str, negative: str, how: str) -> Decimal:
    if not isinstance(raw, str):
        raise Refused(how)
    match = _ANGLE.fullmatch(_normalise(raw, country, positive + negative))
    if not match or (match["before"] and match["after"]):
        raise Refused(how)
    side = match["before"] or match["after"]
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
