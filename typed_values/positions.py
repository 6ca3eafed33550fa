"""Reads a position that is pasted as one text with both coordinates."""

import re

from typed_values import everyday
from typed_values.coordinates import split_position
from typed_values.grids import FindTown, position_on_grid
from typed_values.map_links import position_in_link
from typed_values.numbers import plain
from typed_values.text import LINE_LIMIT, could_be, parse_token, printable, squash

LINK_LIMIT = 2000
# Matches "POINT(22.363 37.518)" and "SRID=4326;POINT Z (22.363 37.518 650)".
_WKT_POINT = re.compile(r"(?i)(?:srid=4326; ?)?point ?z? ?\( ?(-?[0-9.]+) (-?[0-9.]+)(?: -?[0-9.]+)? ?\)")
_LABEL = re.compile(r"[^\W\d_]+")
_LATITUDE = everyday.spellings(
    """lat, latitude, latitud, latitudine, breite, breitengrad, breedte, breedtegraad, πλάτος, φ, ширина, šířka, šírka,
    širina, szerokość, szer, szélesség, bredde, breddegrad, leveys, leveysaste, laius, platums, platuma, latitudni"""
)
_LONGITUDE = everyday.spellings(
    """lon, lng, long, longitude, longitud, longitudine, länge, längengrad, lengte, lengtegraad, μήκος, λ, дължина,
    délka, dĺžka, dužina, dolžina, długość, dł, hosszúság, længde, længdegrad, pituus, pituusaste, pikkus, garums,
    ilguma, lonġitudni"""
)


def find_position(
    text: str, country: str | None = None, find_town: FindTown | None = None
) -> tuple[str, str] | None:
    """Returns latitude and longitude as texts for their parsers, or None if the text is not a whole position.

    Raises Refused for a text that is meant as a position but cannot be read, such as a short link.
    """
    if len(text) > LINK_LIMIT:
        return None
    text = " ".join(printable(text).split())
    if point := position_on_grid(text, find_town):
        return plain(round(point[0], 6)), plain(round(point[1], 6))
    if position := position_in_link(text):
        return position
    if wkt := _WKT_POINT.fullmatch(text):
        return wkt[2], wkt[1]
    if len(text) > LINE_LIMIT:
        return None
    text = re.sub(r"(?i)^(gps|wgs ?84):? | \(?wgs ?84\)?$", "", parse_token(text))
    if dashed := re.fullmatch(r"([0-9]+[.,][0-9]+)°? - ([0-9]+[.,][0-9]+)°?", text):
        raise could_be(f"{dashed[1]} N {dashed[2]} E", f"{dashed[1]} N {dashed[2]} W")
    # After N or S, the next number starts the longitude, as in "37.5N22.3E" and "37.5N - 22.3E".
    text = re.sub(r"(?<=[0-9°'\"″′ ][NS])(?: - )?(?=[0-9])", " ", text)
    return _labelled(text) or split_position(text, country)


def _labelled(text: str) -> tuple[str, str] | None:
    """Reads labelled coordinates such as "Lat: 37.518, Lon: 22.363", in either order."""
    labels = [word for word in _LABEL.finditer(text) if squash(word[0]) in _LATITUDE | _LONGITUDE]
    if len(labels) != 2:
        return None
    first, second = labels
    is_latitude_first = squash(first[0]) in _LATITUDE
    if is_latitude_first == (squash(second[0]) in _LATITUDE):
        return None
    punctuation = ' :=.,;/&"{}'
    one = text[first.end() : second.start()].strip(punctuation)
    other = text[second.end() :].strip(punctuation)
    if not one:
        # Both labels come first, as in "Lon/Lat: 22.363, 37.518".
        pair = split_position(other)
        if pair is None or re.search("[NSEW]", "".join(pair)):
            return pair
        one, other = pair
    return (one, other) if is_latitude_first else (other, one)
