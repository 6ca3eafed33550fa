"""Reads the position from a link to a map, or from a geo: address. Nothing is fetched."""

import re
from urllib.parse import parse_qsl, unquote_plus, urlsplit

from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.coordinates import split_position

_NUMBER = r"(-?[0-9]{1,3}(?:\.[0-9]+)?)"
_PAIR = rf"{_NUMBER} ?[,~_] ?{_NUMBER}(?![0-9])"
_SHORT_LINK = re.compile(
    r"(?:^|\.)(?:goo\.gl|g\.co|g\.page|bit\.ly|tinyurl\.com|t\.co|w3w\.co|what3words\.com|maps\.apple|binged\.it)/"
    r"|(?:osm|openstreetmap)\.org/go/|mapy\.\w+/s/|waze\.com/ul/h|share\.here\.com/p/"
)
# Services that put the latitude first. Others, such as Yandex, put the longitude first in the same parameters.
_LATITUDE_FIRST = re.compile(
    r"(?:^|\.)(?:google|apple|bing|waze|here|openstreetmap|osm|osmand)\.[a-z.]{2,6}$"
)
# These parameters hold a marker, which is preferred to the centre of the view.
_PAIR_PARAMETERS = ("q", "query", "coordinate", "daddr", "destination", "pin", "marker", "sp", "to", "ll")
_VIEW_PARAMETERS = ("cp", "center", "map")
_NAMED_PARAMETERS = (("mlat", "mlon"), ("lat", "lon"), ("lat", "lng"), ("latitude", "longitude"))


def position_in_link(text: str) -> tuple[str, str] | None:
    """Returns latitude and longitude, or None if the text holds no link."""
    if geo := re.match(r"(?i)geo:(.*)", text):
        return _in_geo_address(unquote_plus(geo[1]))
    link = re.search(r"(?i)https?://\S+|\b[a-z][a-z0-9.-]*\.[a-z]{2,6}/\S*", text)
    if link is None:
        return None
    address = re.sub(r"(?i)^https?://", "", link[0])
    if _SHORT_LINK.search(address.lower()):
        raise Refused(
            _("A short link does not hold the place. Open it, then copy the long address or the coordinates.")
        )
    position = _in_address(address)
    if position is None:
        raise Refused(_("No single place can be read from this link. Copy the coordinates from the map."))
    return position


def _in_geo_address(text: str) -> tuple[str, str]:
    # Android puts the place in a query, after 0,0.
    pair = re.search(rf"[?&]q={_PAIR}", text) or re.match(rf" ?{_PAIR}", text)
    has_other_system = re.search(r"(?i);crs=(?!wgs84)", text)
    if pair is None or has_other_system or float(pair[1]) == float(pair[2]) == 0:
        raise Refused(_("This geo: address holds no WGS 84 coordinates."))
    return pair[1], pair[2]


def _in_address(address: str) -> tuple[str, str] | None:
    try:
        parts = urlsplit(f"//{address}")
    except ValueError:
        return None
    host = parts.hostname or ""
    path = unquote_plus(parts.path)
    parameters = dict(parse_qsl(f"{parts.query}&{parts.fragment}"))
    # Mapy puts the longitude first in its marker.
    if "mapy." in host and (marker := re.fullmatch(_PAIR, parameters.get("id", ""))):
        return marker[2], marker[1]
    parameter_names = list(_NAMED_PARAMETERS)
    if "mapy." in host:
        parameter_names.append(("y", "x"))
    for latitude, longitude in parameter_names:
        if pair := re.fullmatch(_PAIR, f"{parameters.get(latitude)},{parameters.get(longitude)}"):
            return pair[1], pair[2]
    # A route has several places, and its view is centred on none of them.
    if re.search("/dir/.|/directions", path):
        return None
    if _LATITUDE_FIRST.search(host) and (position := _with_latitude_first(address, path, parameters)):
        return position
    view = re.match(rf"map=[0-9.]+/{_NUMBER}/{_NUMBER}", parts.fragment)
    return (view[1], view[2]) if view else None


def _with_latitude_first(address: str, path: str, parameters: dict[str, str]) -> tuple[str, str] | None:
    if markers := re.findall(rf"!3d{_NUMBER}!4d{_NUMBER}", address):
        return markers[-1][0], markers[-1][1]
    in_degrees = re.search(r"/(?:place|search)/([^/]{1,60}°[^/]{1,60})", path)
    if in_degrees and (position := split_position(in_degrees[1])):
        return position
    candidates = []
    for name in _PAIR_PARAMETERS:
        candidates.append(re.match(rf"(?:loc:|ll\.|point\.)?{_PAIR}", parameters.get(name, "")))
    candidates.append(re.search(rf"/(?:place|search|l)/{_PAIR}", path))
    candidates.append(re.search(rf"/@{_PAIR}", path))
    for name in _VIEW_PARAMETERS:
        candidates.append(re.match(_PAIR, parameters.get(name, "")))
    for pair in candidates:
        if pair:
            return pair[1], pair[2]
    return None
