"""Finds the shapes in each notation that can be pasted. `polygons` checks them."""

import re
from typing import Any

from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.coordinates import parse_latitude, parse_longitude, split_position
from typed_values.geometry_library import shapely
from typed_values.gis.json_files import shapes_in_json
from typed_values.gis.shapes import Shapes, too_many_points
from typed_values.gis.xml_files import TAG_LIMIT, shapes_in_xml
from typed_values.text import parse_json, quoted

# A list of polygons, each a list of rings of [longitude, latitude]. It is not checked yet, so it may hold anything.
Unchecked = list[Any]

_NUMBER = r"[+-]?[0-9]{1,12}(?:\.[0-9]{1,30})?(?:e-[0-9]{1,3})?"
# Matches one corner and the separator after it, such as "37.5,22.3 " or "(37.5, 22.3);".
_PAIR = re.compile(rf"\(?({_NUMBER})\s?,\s?({_NUMBER})\)?(?:,?\s+|\s?;\s*|(?<=\)),|$)")


def shapes_in_text(text: str) -> Shapes:
    if text.startswith("<"):
        return shapes_in_xml(text)
    if text.startswith(("{", "[")):
        if text.count("[") + text.count("{") > TAG_LIMIT:
            raise too_many_points()
        return shapes_in_document(parse_json(text))
    if re.match(r"(?i)srid=|[a-z]{5,} ?(z|m|zm)?\s*(\(|empty)", text):
        return _read_wkt(text)
    return Shapes(polygons=[[_read_pairs(text)]])


def shapes_in_document(document: object) -> Shapes:
    if not isinstance(document, dict):
        raise Refused(
            _("A bare list does not say whether latitude or longitude comes first. Give a GeoJSON Polygon.")
        )
    return shapes_in_json(document)


def read_notation(text: str) -> Unchecked:
    """Returns only the polygons, in the text's own projection."""
    return shapes_in_text(text).polygons


def read_geojson(document: object) -> Unchecked:
    """Returns only the polygons, in the document's own projection."""
    return shapes_in_document(document).polygons


def _read_wkt(text: str) -> Shapes:
    projection = None
    if srid := re.match(r"(?i)srid=([0-9]{1,6}); ?", text):
        projection = srid[1]
        text = text[srid.end() :]
    broken = Refused(_("This WKT cannot be read. It should look like POLYGON((22.3 37.5, 22.4 37.5, …))."))
    # Shapely's reader follows nested collections without a limit.
    if text.upper().count("COLLECTION") > 1 or re.search(r"(?i)curve|circular|surface", text):
        raise broken
    if text.count(",") > TAG_LIMIT:
        raise too_many_points()
    geometry = shapely.from_wkt(text, on_invalid="fix")
    if geometry is None:
        raise broken
    parts = [part for part in shapely.get_parts(shapely.get_parts(geometry)) if not part.is_empty]
    shapes = shapes_in_json({"geometries": [shapely.geometry.mapping(part) for part in parts]})
    shapes.projection = projection
    return shapes


def _read_pairs(text: str) -> list[list[float]]:
    lines = [line for line in text.splitlines() if line.strip()]
    # With one corner on each line, decimal commas, degree signs and spreadsheet columns can be read too.
    if len(lines) >= 3 and all(len(line) < 80 for line in lines):
        corners = [split_position(line.strip().rstrip(",;")) for line in lines]
        if all(corners):
            return [[parse_longitude(pair[1]), parse_latitude(pair[0])] for pair in corners if pair]
    text = " ".join(text.split())
    points = []
    position = 0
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
