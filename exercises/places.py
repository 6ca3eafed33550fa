"""Where a scenario is set."""

from typing import TypedDict

from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.coordinates import parse_latitude, parse_longitude, split_position
from typed_values.text import parse_line
from vocabularies.places import find_town, nearest_town


class Place(TypedDict):
    name: str
    latitude: float
    longitude: float


def parse_place(raw: object, country: str | None = None) -> Place:
    """Parses a town, a position, or a name and a position with a semicolon between them."""
    text = parse_line(raw)
    name, _semicolon, rest = text.partition(";")
    for given_name, position in (("", text), (name.strip(), rest.strip())):
        if pair := split_position(position, country):
            try:
                latitude, longitude = parse_latitude(pair[0], country), parse_longitude(pair[1], country)
            except Refused:
                continue
            nearest = nearest_town(latitude, longitude)
            place_name = given_name
            if not place_name:
                place_name = nearest[0].signposted_name if nearest else position
            return Place(name=place_name, latitude=latitude, longitude=longitude)
    if town := find_town(text, country):
        return Place(name=text.partition(",")[0].strip(), latitude=town[0], longitude=town[1])
    raise Refused(_("This place was not found. Type its name and position, such as: Tripoli; 37.51, 22.37"))


def format_position(place: Place) -> str:
    return f"{place['latitude']:.3f}, {place['longitude']:.3f}"


def format_place(place: Place | None) -> str:
    return f"{place['name']}; {place['latitude']}, {place['longitude']}" if place else ""
