"""UTM, MGRS and plus codes. Each library is loaded only when its notation is met."""

import re
import warnings
from collections.abc import Callable

from django.utils.translation import gettext as _

from typed_values import Refused

Point = tuple[float, float]
# Gives the position of the town that a text names, if it names exactly one.
FindTown = Callable[[str], Point | None]

_BANDS = "CDEFGHJKLMNPQRSTUVWX"
_METRES = r"(?:[.,][0-9]+)? ?M?"
# Matches "34S 620450 4153211" and "UTM ZONE 34S, E 620450 M, N 4153211 M".
_UTM = re.compile(
    rf"(?:UTM:? ?)?(?:ZONE )?([0-9]{{1,2}}) ?([A-Z])?[,;: ]+(?:[EX]:? ?)?([0-9]{{6,7}}){_METRES} ?E?"
    rf"[,;/ ]+(?:[NY]:? ?)?([0-9]{{6,7}}){_METRES} ?N?"
)
# Matches "34SFG2045053211" and "MGRS 34S FG 20450 53211".
_MGRS = re.compile(r"(?:(?:MGRS|UTMREF|UTM):? ?)?([0-9]{1,2}) ?([C-X]) ?([A-Z]{2}) ?([0-9]+)(?: ([0-9]+))?")
# Matches a full code, "8G94G997+66", or a short code with a town, "G997+66 TRIPOLI".
_PLUS_CODE = re.compile(
    r"(?:HTTPS?://PLUS\.CODES/)?([2-9CFGHJMPQRVWX]{4,8}\+[2-9CFGHJMPQRVWX]{2,7})(?:[, ]+(.+))?"
)


def position_on_grid(text: str, find_town: FindTown | None = None) -> Point | None:
    """Returns latitude and longitude, or None if the text is in none of these notations."""
    text = text.upper()
    if utm := _UTM.fullmatch(text):
        return _from_utm(int(utm[1]), utm[2], int(utm[3]), int(utm[4]))
    if reference := _MGRS.fullmatch(text):
        return _from_mgrs(*reference.groups(""))
    if plus_code := _PLUS_CODE.fullmatch(text):
        return _from_plus_code(plus_code[1], plus_code[2], find_town)
    return None


def _from_utm(zone: int, letter: str | None, easting: int, northing: int) -> Point:
    from pyproj import Proj

    if letter is None:
        raise Refused(_("Add the letter after the UTM zone, as in 34S 620450 4153211."))
    if 1 <= zone <= 60 and letter in _BANDS and 100_000 <= easting <= 900_000:
        projection = Proj(proj="utm", zone=zone, ellps="WGS84", south=letter < "N")
        longitude, latitude = projection(easting, northing, inverse=True)
        band_start = -80 + 8 * _BANDS.index(letter)
        band_end = 84 if letter in "NX" else band_start + 8
        # The letter is a band of latitude. N may also mean the whole northern half.
        if band_start - 0.5 <= latitude <= band_end + 0.5:
            return latitude, longitude
        # S means the southern hemisphere only if the northing cannot lie in band S.
        if letter == "S" and northing > 6_000_000:
            southern = Proj(proj="utm", zone=zone, ellps="WGS84", south=True)
            longitude, latitude = southern(easting, northing, inverse=True)
            return latitude, longitude
    raise Refused(_("The zone, the letter and the numbers of this UTM position do not fit together."))


def _from_mgrs(zone: str, band: str, square: str, first: str, second: str) -> Point:
    import mgrs

    digits = first + second
    if len(digits) not in (4, 6, 8, 10) or (second and len(first) != len(second)):
        raise Refused(_("An MGRS position ends in 4, 6, 8 or 10 digits, half for east and half for north."))
    half = len(digits) // 2
    # The digits name a square. Padding them with 5000 gives the middle of that square.
    east = (digits[:half] + "5000")[:5]
    north = (digits[half:] + "5000")[:5]
    try:
        with warnings.catch_warnings(action="error"):
            latitude, longitude = mgrs.MGRS().toLatLon(f"{int(zone):02}{band}{square}{east}{north}")
    except (mgrs.core.MGRSError, RuntimeWarning):
        raise Refused(_("There is no such MGRS square in this zone. Check its letters.")) from None
    return latitude, longitude


def _from_plus_code(code: str, town: str | None, find_town: FindTown | None) -> Point:
    from openlocationcode import openlocationcode as plus_codes

    if plus_codes.isShort(code):
        near = find_town(town) if town and find_town else None
        if near is None:
            raise Refused(
                _(
                    "A short plus code needs a town that is known here. Type the full code, such as 8G94G997+66."
                )
            )
        code = plus_codes.recoverNearest(code, *near)
    if not plus_codes.isFull(code):
        raise Refused(_("This is not a valid plus code. A full one looks like 8G94G997+66."))
    area = plus_codes.decode(code)
    return area.latitudeCenter, area.longitudeCenter
