"""Turns coordinates in a named projection into WGS 84 degrees."""

import re
from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.text import quoted

WKT_LIMIT = 20_000
# Matches "2100", "EPSG:2100" and "urn:ogc:def:crs:EPSG::2100".
_CODE = re.compile(r"(?i)(?:.*\b(epsg|esri)[:/](?:[0-9.]*[:/])?)?([0-9]{4,6})")
# Matches the names of WGS 84, such as "urn:ogc:def:crs:OGC:1.3:CRS84" and "EPSG:4326".
_DEGREES = re.compile(r"(?i).*crs:?84|(?:.*epsg[:/](?:[0-9.]*[:/])?)?4326")
# With these parameters, a definition could make PROJ open a file on the server.
_NAMES_A_FILE = re.compile(r"(?i)(?:grids|init|file)\s*=\s*[^@\s]|parameterfile|proj4_grids")

Ring = list[list[float]]


def to_degrees(projection: str | None, remarks: list[str]) -> Callable[[Ring], Ring]:
    """Returns a function that converts a ring or a line. PROJ is loaded only if a conversion is needed."""
    if projection is None or _DEGREES.fullmatch(projection[:200].strip()):
        return lambda ring: ring
    import pyproj

    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
    source = _system_named(projection.strip())
    try:
        try:
            transformer = pyproj.Transformer.from_crs(source, 4326, always_xy=True, allow_ballpark=False)
        except pyproj.exceptions.ProjError:
            transformer = pyproj.Transformer.from_crs(source, 4326, always_xy=True)
            remarks.append(
                _("The datum of this projection is not known. The outline may be some hundred metres off.")
            )
    except pyproj.exceptions.ProjError:
        raise _unknown(source.name) from None
    if source.is_projected:
        remarks.append(_("It was converted from the projection %(name)s.") % {"name": quoted(source.name)})

    def convert(ring: Ring) -> Ring:
        if not ring:
            return []
        return [[round(x, 7), round(y, 7)] for x, y in transformer.itransform(ring)]

    return convert


def _system_named(name: str) -> Any:
    import pyproj

    spellings = []
    if len(name) < 200 and (code := _CODE.fullmatch(name)):
        # Esri JSON gives only a number, which may be an EPSG code or an ESRI code.
        spellings = [f"{authority}:{code[2]}" for authority in ("EPSG", "ESRI")]
    elif re.match(r"[A-Za-z_]+ ?\[", name) and len(name) < WKT_LIMIT and not _NAMES_A_FILE.search(name):
        spellings = [name]
    for spelling in spellings:
        try:
            system = pyproj.CRS(spelling)
        except pyproj.exceptions.CRSError:
            continue
        if system.is_projected or system.is_geographic:
            return system
    raise _unknown(name)


def _unknown(name: str) -> Refused:
    message = _("The projection %(name)s is not known. Export the outline in WGS 84 (EPSG:4326).")
    is_readable = name.isascii() and name[:60].isprintable()
    return Refused(message % {"name": quoted(name) if is_readable else "?"})
