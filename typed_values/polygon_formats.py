"""Finds the polygons in each notation. `polygons` checks them."""

import re
from typing import Any

import shapely
from django.utils.translation import gettext as _
from lxml import etree

from typed_values import Refused
from typed_values.coordinates import parse_latitude, parse_longitude, split_position
from typed_values.text import parse_json, quoted

# A list of polygons, each a list of rings of [longitude, latitude]. Not yet checked, so it may be anything.
Unchecked = list[Any]

_NUMBER = r"[+-]?[0-9]{1,12}(?:\.[0-9]{1,30})?(?:e-[0-9]{1,3})?"
_PAIR = re.compile(rf"\(?({_NUMBER})\s?,\s?({_NUMBER})\)?(?:,?\s+|\s?;\s*|(?<=\)),|$)")


def read_notation(text: str) -> Unchecked:
    if text.startswith("<"):
        return _read_kml(text)
    if text.startswith(("{", "[")):
        return read_geojson(parse_json(text))
    if re.match(r"(?i)srid=|[a-z]{5,} ?(z|m|zm)?\s*(\(|empty)", text):
        return _read_wkt(text)
    return [[_read_pairs(text)]]


def read_geojson(document: object) -> Unchecked:
    if not isinstance(document, dict):
        raise Refused(
            _("A bare list does not say whether latitude or longitude comes first. Give a GeoJSON Polygon.")
        )
    polygons: Unchecked = []
    waiting: list[Any] = [document]
    while waiting:
        item = waiting.pop()
        if not isinstance(item, dict):
            continue
        coordinates = item.get("coordinates")
        if item.get("type") == "Polygon":
            polygons.append(coordinates)
        elif item.get("type") == "MultiPolygon":
            polygons.extend(coordinates if isinstance(coordinates, list | tuple) else [coordinates])
        members = item.get("features") or item.get("geometries") or [item.get("geometry")]
        waiting.extend(reversed(members) if isinstance(members, list) else [])
    return polygons


def _read_wkt(text: str) -> Unchecked:
    text = re.sub(r"(?i)^srid=4326; ?", "", text)
    if text.upper().startswith("SRID"):
        raise Refused(_("Give the outline in WGS 84 degrees (SRID 4326)."))
    broken = Refused(_("This WKT cannot be read. It should look like POLYGON((22.3 37.5, 22.4 37.5, …))."))
    # The reader recurses into nested collections without a bound.
    if text.upper().count("COLLECTION") > 1 or re.search(r"(?i)curve|circular|surface", text):
        raise broken
    geometry = shapely.from_wkt(text, on_invalid="fix")
    if geometry is None:
        raise broken
    parts = shapely.get_parts(shapely.get_parts(geometry))
    areas = [part for part in parts if part.geom_type == "Polygon" and not part.is_empty]
    return [shapely.geometry.mapping(area)["coordinates"] for area in areas]


def _read_kml(text: str) -> Unchecked:
    if "<!DOCTYPE" in text:
        raise Refused(_("KML with a DOCTYPE is not accepted. Export the outline again as plain KML."))
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, encoding="utf-8")
    try:
        root = etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        raise Refused(
            _("This KML is broken at line %(line)s. Copy or export it again, whole.") % {"line": error.lineno}
        ) from None
    return [
        [
            _kml_ring(ring.text or "")
            for boundary in ("outerBoundaryIs", "innerBoundaryIs")
            for ring in polygon.iterfind(f"{{*}}{boundary}/{{*}}LinearRing/{{*}}coordinates")
        ]
        for polygon in root.iter("{*}Polygon")
    ]


def _kml_ring(text: str) -> list[list[float]]:
    points = re.sub(" ?, ?", ",", " ".join(text.split())).split()
    try:
        return [[float(number) for number in point.split(",")] for point in points]
    except ValueError:
        raise Refused(_("A coordinate in this KML is not a number.")) from None


def _read_pairs(text: str) -> list[list[float]]:
    lines = [line for line in text.splitlines() if line.strip()]
    # One corner to a line leaves room for decimal commas, degree signs and spreadsheet columns.
    if len(lines) >= 3 and all(len(line) < 80 for line in lines):
        corners = [split_position(line.strip().rstrip(",;")) for line in lines]
        if all(corners):
            return [[parse_longitude(pair[1]), parse_latitude(pair[0])] for pair in corners if pair]
    text = " ".join(text.split())
    points, position = [], 0
    while position < len(text):
        pair = _PAIR.match(text, position)
        if not pair:
            raise Refused(
                _(
                    "Cannot read the outline at %(place)s. Type corners as latitude,longitude with a space "
                    "between corners, or paste WKT, GeoJSON or KML."
                )
                % {"place": quoted(text[position : position + 30])}
            )
        points.append([float(pair[2]), float(pair[1])])
        position = pair.end()
    if len(points) >= 6 and len(points) % 2 == 0 and "." not in text:
        message = _(
            "This could be %(all)s corners in whole degrees, or %(half)s with decimal commas. "
            "Use decimal points, as in 37.5,22.0."
        )
        raise Refused(message % {"all": len(points), "half": len(points) // 2})
    return points
