import math
import re
from decimal import Decimal

from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.text import fold, parse_token, quoted

COUNT_LIMIT = 2_000_000_000
RADIUS_LIMIT = 20_000_000
ELEVATION_LIMIT = 20_000

_METRES_IN = {
    spelling: Decimal(metres)
    for metres, spellings in {
        "1": "m,metre,meter,metro,μ,м,masl,m asl,m amsl",
        "1000": "km,kilometre,kilometer,kilometro,χλμ,км",
        "0.3048": "ft,foot,feet,'",
        "0.9144": "yd,yard",
        "1609.344": "mi,mile",
        "1852": "nm,nmi,nautical mile",
    }.items()
    for spelling in spellings.split(",")
}
_MULTIPLES = {"": 1, "k": 1000, "thousand": 1000, "million": 10**6, "mio": 10**6}
_NUMBER_AND_UNIT = re.compile(r"([+-]?) ?([.,]?[0-9](?:[0-9.,'’ ]*[0-9])?) ?([^0-9]*)")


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


def parse_count(raw: object) -> int:
    how = _("Type a whole number, such as 12 or 300000.")
    readings, unit = _readings(raw, how)
    if unit not in _MULTIPLES:
        raise Refused(how)
    # Nobody counts people to three decimals: in 300,000 and 300.000 the mark can only group thousands.
    count = (_only(readings, f" {unit}") if unit else readings[-1]) * _MULTIPLES[unit]
    if count != count.to_integral_value():
        raise Refused(_("%(typed)s is not a whole number.") % {"typed": quoted(raw)} + f" {how}")
    if count < 0:
        raise Refused(_("A count cannot be negative.") + f" {how}")
    if count > COUNT_LIMIT:
        raise Refused(_("Type a number up to %(limit)s.") % {"limit": f"{COUNT_LIMIT:,}"})
    return int(count)


def parse_percent(raw: object) -> float:
    how = _("Type a percentage from 0 to 100.")
    readings, unit = _readings(raw, how)
    if unit not in ("", "%", "percent", "per cent") or not 0 <= readings[0] <= 100:
        raise Refused(how)
    return float(round(readings[0], 3))


def parse_radius(raw: object) -> float:
    metres = _metres(raw, _("Type a distance, such as 500 m or 30 km."), RADIUS_LIMIT)
    if metres < 0:
        raise Refused(_("A radius cannot be negative. Type a distance, such as 500 m or 30 km."))
    return metres


def parse_elevation(raw: object) -> float:
    return _metres(raw, _("Type a height above sea level, such as 650 m or 1000 ft."), ELEVATION_LIMIT)


def format_distance(metres: float) -> str:
    """Never has three decimals, so that it reads back with one meaning."""
    if metres >= 1000 and metres % 100 == 0:
        return f"{plain(metres / 1000)} km"
    return f"{plain(metres)} m"


def _metres(raw: object, how: str, limit: int) -> float:
    readings, unit = _readings(raw, how)
    factor = _METRES_IN.get(unit or "m") or _METRES_IN.get(unit.removesuffix("s"))
    if factor is None:
        raise Refused(_("%(unit)s is not a unit we know.") % {"unit": quoted(unit)} + f" {how}")
    metres = _only(readings, f" {unit or 'm'}") * factor
    if abs(metres) > limit:
        raise Refused(_("This is over %(limit)s.") % {"limit": format_distance(limit)} + f" {how}")
    return float(round(metres, 2)) + 0.0


def _only(readings: list[Decimal], unit: str) -> Decimal:
    if len(readings) > 1:
        first, second = (plain(reading) + unit for reading in readings)
        raise Refused(
            _("This could be %(first)s or %(second)s. Type the one you mean.")
            % {"first": first, "second": second}
        )
    return readings[0]


def _readings(raw: object, how: str) -> tuple[list[Decimal], str]:
    """Every number that the value could mean, smallest in size first, and the words after it."""
    if (number := json_number(raw)) is not None:
        return [number], ""
    match = _NUMBER_AND_UNIT.fullmatch(parse_token(raw)) if isinstance(raw, str) else None
    if not match:
        raise Refused(how)
    sign, digits, unit = match.groups()
    found = {_read(digits, decimal_mark=".", group_marks=", '’"), _read(digits, ",", ". '’")}
    readings = [-n if sign == "-" else n for n in sorted(n for n in found if n is not None)]
    if not readings:
        raise Refused(how)
    return readings, fold(unit).replace(".", "").strip()


def _read(digits: str, decimal_mark: str, group_marks: str) -> Decimal | None:
    grouped = rf"[1-9][0-9]{{0,2}}([{group_marks}])[0-9]{{3}}(?:\2[0-9]{{3}})*"
    match = re.fullmatch(rf"([0-9]*|{grouped})(?:[{decimal_mark}]([0-9]+))?", digits)
    if not match:
        return None
    return Decimal(f"{re.sub('[^0-9]', '', match[1]) or 0}.{match[3] or 0}")
