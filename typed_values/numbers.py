import math
import re
from decimal import Decimal

from django.utils.translation import gettext as _

from typed_values import Refused, cldr, everyday
from typed_values.text import could_be, fold, parse_token, quoted

COUNT_LIMIT = 2_000_000_000
RADIUS_LIMIT = 20_000_000
ELEVATION_LIMIT = 20_000

_METRES_IN = {
    **dict.fromkeys(["m", "mt", "metre", "meter", "metro", "μ", "м", "masl", "mamsl"], Decimal("1")),
    **dict.fromkeys(["km", "kilometre", "kilometer", "kilometro", "χλμ", "км"], Decimal("1000")),
    **dict.fromkeys(["ft", "foot", "feet", "'"], Decimal("0.3048")),
    **dict.fromkeys(["yd", "yard"], Decimal("0.9144")),
    **dict.fromkeys(["mi", "mile"], Decimal("1609.344")),
    **dict.fromkeys(["nm", "nmi", "nauticalmile", "millesnautique", "millenautique"], Decimal("1852")),
}
_MULTIPLES = {
    "k": 1000,
    "thousand": 1000,
    "million": 10**6,
    "mio": 10**6,
    "tsd": 1000,
    "mill": 10**6,
    "εκατ": 10**6,
}
# Matches "about -1,200.5 m". The groups are the words before, the sign, a leading mark, the digits and the words after.
_NUMBER_AMONG_WORDS = re.compile(
    r"([^0-9]*?)([+-]?) ?((?<![^ ~≈±+-])[.,])?([0-9](?:[0-9.,'’ ]*[0-9])?) ?([^0-9]*)"
)
# Matches "10-20", "10/20", "10 to 20" and "10..20".
_RANGE = re.compile(r"[0-9][^0-9]*(?:[-/]|[^\W\d] |\.\.)[^0-9]*[0-9]")
_WORD = r"[^\W\d_]+|[^\s.,]"


def plain(number: float | Decimal) -> str:
    """The number with no exponent, grouping or trailing zeros."""
    return f"{Decimal(str(number)).normalize() + 0:f}"


def json_number(raw: object) -> Decimal | None:
    """The value of a JSON number, which unlike typed text has only one reading."""
    if isinstance(raw, bool) or not isinstance(raw, int | float):
        return None
    if (isinstance(raw, float) and not math.isfinite(raw)) or abs(raw) > 10**18:
        raise Refused(_("This number is too large."))
    return Decimal(str(raw))


def parse_count(raw: object, country: str | None = None) -> int:
    """`country` decides where a word has two meanings."""
    how = _("Type a whole number, such as 12 or 300000.")
    readings, words = _readings(raw, how)
    if "d" in words:
        # Drop the apostrophe, as in "2 millions d'habitants".
        words = [word for word in words if word not in ("'", "’")]
    if words and words[-1] in everyday.PEOPLE:
        words = words[:-1]
        # Drop the word for "of" too, as in "2 millones de personas".
        if words and words[-1] in ("d", "de", "di", "of"):
            words = words[:-1]
    # Nobody counts people to three decimals: in 300,000 and 300.000 the mark can only group thousands.
    count = readings[-1]
    if words:
        number = _only(readings, f" {' '.join(words)}")
        count = _only([number * multiple for multiple in _multiples(words, country)], "")
    if count != count.to_integral_value():
        raise Refused(_("%(typed)s is not a whole number.") % {"typed": quoted(raw)} + f" {how}")
    if count < 0:
        raise Refused(_("A count cannot be negative.") + f" {how}")
    if count > COUNT_LIMIT:
        raise Refused(_("Type a number up to %(limit)s.") % {"limit": f"{COUNT_LIMIT:,}"})
    return int(count)


def parse_percent(raw: object) -> float:
    how = _("Type a percentage from 0 to 100.")
    readings, words = _readings(raw, how)
    unit = "".join(words)
    is_percent = unit in ("", "%", "percent", "pct") or unit in cldr.words().percent
    if not is_percent or not 0 <= readings[0] <= 100:
        raise Refused(how)
    return float(round(readings[0], 3))


def parse_radius(raw: object, country: str | None = None) -> float:
    how = _("Type a distance, such as 500 m or 30 km.")
    readings, words = _readings(raw, how)
    metres = _metres(readings, words, country, how, RADIUS_LIMIT)
    if metres < 0:
        raise Refused(_("A radius cannot be negative. Type a distance, such as 500 m or 30 km."))
    return metres


def parse_elevation(raw: object, country: str | None = None) -> float:
    how = _("Type a height above sea level, such as 650 m or 1000 ft.")
    readings, words = _readings(raw, how)
    return _metres(readings, _without_sea_level(words, country), country, how, ELEVATION_LIMIT)


def format_distance(metres: float) -> str:
    """Never writes three decimals, which could be read back as a group of thousands."""
    if metres >= 1000 and metres % 100 == 0:
        return f"{plain(metres / 1000)} km"
    return f"{plain(metres)} m"


def _multiples(words: list[str], country: str | None) -> list[int]:
    word = "".join(words)
    if word in _MULTIPLES:
        return [_MULTIPLES[word]]
    meanings = cldr.words().multiples.get(word, {})
    # A single letter, such as the Danish t, means other things elsewhere.
    if len(word) == 1 and word != "m":
        meanings = {each: where for each, where in meanings.items() if where & cldr.languages_of(country)}
    if not meanings:
        message = _(
            "Type the number alone. With %(words)s after it, it may not be the number that is asked for."
        )
        raise Refused(message % {"words": quoted(" ".join(words))})
    return cldr.choose(meanings, country)


def _without_sea_level(words: list[str], country: str | None) -> list[str]:
    """Removes the words for "above sea level" and keeps the unit. The two may be joined, as in msnm."""
    text = "".join(letter for letter in "".join(words) if letter.isalpha())
    if not text or _metres_in("".join(words), country):
        return words
    for length in range(len(text)):
        unit = text[:length]
        if text[length:] in everyday.ABOVE_SEA_LEVEL and _metres_in(unit or "m", country):
            return [unit]
    return words


def _metres_in(unit: str, country: str | None) -> list[Decimal]:
    if factor := _METRES_IN.get(unit) or _METRES_IN.get(unit.removesuffix("s")):
        return [factor]
    return [Decimal(metres) for metres in cldr.choose(cldr.words().lengths.get(unit, {}), country)]


def _metres(readings: list[Decimal], words: list[str], country: str | None, how: str, limit: int) -> float:
    unit = " ".join(words) or "m"
    factors = _metres_in(unit.replace(" ", ""), country)
    if not factors:
        raise Refused(_("%(unit)s is not a unit we know.") % {"unit": quoted(unit)} + f" {how}")
    number = _only(readings, f" {unit}")
    metres = _only([number * factor for factor in factors], " m")
    if abs(metres) > limit:
        raise Refused(_("This is over %(limit)s.") % {"limit": format_distance(limit)} + f" {how}")
    return float(round(metres, 2)) + 0.0


def _only(readings: list[Decimal], unit: str) -> Decimal:
    if len(readings) > 1:
        raise could_be(plain(readings[0]) + unit, plain(readings[-1]) + unit)
    return readings[0]


def _readings(raw: object, how: str) -> tuple[list[Decimal], list[str]]:
    """Returns every number that the value could mean, nearest to zero first, and the folded words after it."""
    if (number := json_number(raw)) is not None:
        return [number], []
    text = re.sub(r"^\+/?- ?", "± ", parse_token(raw)) if isinstance(raw, str) else ""
    match = _NUMBER_AMONG_WORDS.fullmatch(text)
    if not match:
        if _RANGE.search(text):
            raise Refused(_("Give one number, not a range.") + f" {how}")
        raise Refused(how)
    before, sign, leading_mark, digits, after = match.groups("")
    if not _means_about(before):
        message = _("Type the number without %(words)s. An estimate will do.")
        raise Refused(message % {"words": quoted(before)})
    digits = leading_mark + digits
    with_decimal_point = _read(digits, decimal_mark=".", group_marks=", '’")
    with_decimal_comma = _read(digits, decimal_mark=",", group_marks=". '’")
    readings = sorted({each for each in (with_decimal_point, with_decimal_comma) if each is not None})
    if sign == "-":
        readings = [-each for each in readings]
    if not readings:
        raise Refused(how)
    remark = re.fullmatch(r"(.*)\((.+)\)", after)
    if remark and _means_about(remark[2]):
        after = remark[1]
    words = re.findall(_WORD, fold(after))
    # Some languages put "about" last. A short word there is more likely a unit.
    if words and (len(words[-1]) > 3 or words[-1] in ("ca", "cca")) and words[-1] in everyday.ABOUT:
        words.pop()
    return readings, words


def _means_about(text: str) -> bool:
    words = re.sub(r"[~≈±.'’ ]", "", fold(text))
    return not words or words in everyday.ABOUT


def _read(digits: str, decimal_mark: str, group_marks: str) -> Decimal | None:
    grouped = rf"[1-9][0-9]{{0,2}}([{group_marks}])[0-9]{{3}}(?:\2[0-9]{{3}})*"
    match = re.fullmatch(rf"([0-9]*|{grouped})(?:[{decimal_mark}]([0-9]+))?", digits)
    if not match:
        return None
    return Decimal(f"{re.sub('[^0-9]', '', match[1]) or 0}.{match[3] or 0}")
