"""The bundled towns and country outlines, which scripts/build_map_data.py makes."""

import gzip
import json
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

from django.conf import settings

from typed_values import Refused
from typed_values.countries import parse_country
from typed_values.geometry_library import shapely
from typed_values.text import fold, squash

KILOMETRES_PER_DEGREE = 111.2


class Town(NamedTuple):
    name: str
    country: str
    latitude: float
    longitude: float
    # Squashed names in several languages, each between spaces.
    spellings: str

    @property
    def signposted_name(self) -> str:
        """The town list marks the stress in Greek names. Road signs and maps do not."""
        return fold(self.name).title() if self.country in ("GR", "CY") else self.name


def search_towns(text: str, *, home_country: str | None = None, limit: int = 8) -> list[Town]:
    """Returns matching towns: exact names first, then towns in the searcher's country, then the largest."""
    key = squash(text)
    if len(key) < 2:
        return []
    start = f" {key}"
    whole = f" {key} "
    found = [town for town in _towns() if start in town.spellings]
    found.sort(
        key=lambda town: (
            whole not in town.spellings,
            town.country != home_country,
            not town.spellings.startswith(start),
        )
    )
    return found[:limit]


def find_town(address: str, home_country: str | None) -> tuple[float, float] | None:
    """The position of the one town that an address such as "Tripoli 221 00, Greece" names."""
    names = [squash(re.sub("[0-9]", "", part)) for part in address.split(",")]
    found = [town for town in _towns() if names[0] and f" {names[0]} " in town.spellings]
    country = home_country
    if len(names) > 1:
        with suppress(Refused):
            country = parse_country(address.rpartition(",")[2])
    found = [town for town in found if town.country == country]
    return (found[0].latitude, found[0].longitude) if len(found) == 1 else None


def nearest_town(latitude: float, longitude: float, *, within_km: float = 100) -> tuple[Town, float] | None:
    """Returns the nearest town and its distance in kilometres."""
    band = within_km / KILOMETRES_PER_DEGREE
    nearest = None
    for town in _towns():
        if abs(town.latitude - latitude) < band and abs(town.longitude - longitude) < 3 * band:
            distance = distance_km(latitude, longitude, town.latitude, town.longitude)
            if distance < within_km:
                nearest = (town, distance)
                within_km = distance
    return nearest


def largest_towns(*, south: float, west: float, north: float, east: float, limit: int = 80) -> list[Town]:
    inside: Iterator[Town] = (
        town for town in _towns() if south <= town.latitude <= north and west <= town.longitude <= east
    )
    return list(islice(inside, limit))


def distance_km(latitude: float, longitude: float, other_latitude: float, other_longitude: float) -> float:
    north = math.radians(other_latitude - latitude)
    east = math.radians(other_longitude - longitude)
    scale = math.cos(math.radians(latitude)) * math.cos(math.radians(other_latitude))
    haversine = math.sin(north / 2) ** 2 + scale * math.sin(east / 2) ** 2
    return math.degrees(2 * math.asin(min(1, math.sqrt(haversine)))) * KILOMETRES_PER_DEGREE


def distance_from_country_km(country: str, latitude: float, longitude: float) -> float | None:
    """Roughly how far outside the country the point lies. None for a country without an outline."""
    outline = _outlines().get(country)
    if outline is None:
        return None
    line = shapely.shortest_line(outline, shapely.Point(longitude, latitude))
    nearest_longitude, nearest_latitude = line.coords[0]
    return distance_km(latitude, longitude, nearest_latitude, nearest_longitude)


def is_in_country_if_swapped(country: str, latitude: float, longitude: float) -> bool:
    return abs(longitude) <= 90 and (distance_from_country_km(country, longitude, latitude) or 0) < 20


def land_within(*, south: float, west: float, north: float, east: float) -> list[list[tuple[float, float]]]:
    """The countries' outer rings, cut to these bounds, as longitude and latitude."""
    rings = []
    for outline in _outlines().values():
        for part in shapely.get_parts(shapely.clip_by_rect(outline, west, south, east, north)):
            if part.geom_type == "Polygon":
                rings.append(list(part.exterior.simplify((east - west) / 600).coords))
    return rings


@cache
def _towns() -> list[Town]:
    """Returns all towns, largest first."""
    with gzip.open(settings.CWA_RESOURCE_DIR / "fixtures" / "towns.tsv.gz", "rt", encoding="utf-8") as file:
        rows = (line.rstrip("\n").split("\t") for line in file)
        return [Town(name, code, float(lat), float(lon), f" {keys} ") for name, code, lat, lon, keys in rows]


@cache
def _outlines() -> dict[str, Any]:
    collection = json.loads((settings.CWA_RESOURCE_DIR / "static" / "map" / "countries.json").read_bytes())
    return {feature["id"]: shapely.geometry.shape(feature["geometry"]) for feature in collection["features"]}
