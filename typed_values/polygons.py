import hashlib
import json
import math
import re
from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple, TypedDict

from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.geometry_library import shapely
from typed_values.gis.corridors import WIDTH_METRES, corridors_along
from typed_values.gis.files import layers_in_file
from typed_values.gis.projections import to_degrees
from typed_values.gis.shapes import POINT_LIMIT, Shapes, too_many_points
from typed_values.numbers import plain
from typed_values.polygon_formats import (
    shapes_in_document,
    shapes_in_text,
)
from typed_values.text import as_text

FEW_POINTS = 12

Geometry = dict[str, Any]
Ring = list[list[float]]


class Summary(TypedDict):
    """Enough to describe a polygon and to see whether it has changed, without its points."""

    checksum: str
    points: int
    # West, south, east, north.
    bounds: list[float]
    # This is None unless the polygon has few points.
    geometry: Geometry | None


class Area(NamedTuple):
    geometry: Geometry
    # Messages about what was left out or changed.
    remarks: list[str]


def parse_polygon(raw: object) -> Geometry:
    """A GeoJSON Polygon or MultiPolygon with closed rings, every point kept."""
    return read_area(raw).geometry


def parse_polygon_file(content: bytes) -> Geometry:
    return read_area_file(content).geometry


def read_area(raw: object) -> Area:
    if isinstance(raw, str):
        return _area_of([shapes_in_text(as_text(raw))])
    return _area_of([shapes_in_document(raw)])


def read_area_file(content: bytes) -> Area:
    return _area_of(layers_in_file(content))


def format_polygon(geometry: Geometry) -> str:
    """Returns text that parses to the same geometry: a list of corners for a single ring, otherwise GeoJSON."""
    if geometry["type"] == "Polygon" and len(geometry["coordinates"]) == 1:
        return " ".join(f"{plain(lat)},{plain(lon)}" for lon, lat in geometry["coordinates"][0])
    return json.dumps(geometry, separators=(",", ":"), sort_keys=True)


def polygons_of(geometry: Geometry) -> list[list[Ring]]:
    coordinates = geometry["coordinates"]
    return [coordinates] if geometry["type"] == "Polygon" else list(coordinates)


def count_points(geometry: Geometry) -> int:
    return _count_corners(polygons_of(geometry))


def wound_for_geojson(geometry: Geometry) -> Geometry:
    """Orders the points as RFC 7946 asks: outer rings counterclockwise, holes clockwise."""
    polygons = []
    for outer, *holes in polygons_of(geometry):
        polygons.append([_wound(outer, clockwise=False), *(_wound(hole, clockwise=True) for hole in holes)])
    return {
        "type": geometry["type"],
        "coordinates": polygons[0] if geometry["type"] == "Polygon" else polygons,
    }


def summarise(geometry: Geometry) -> Summary:
    polygons = polygons_of(wound_for_geojson(geometry))
    checksum = hashlib.sha256()
    for rings in polygons:
        for ring in rings:
            # Adding 0.0 makes 1 and 1.0 the same, and -0.0 and 0.0, which PostgreSQL does not tell apart.
            checksum.update(repr([(x + 0.0, y + 0.0) for x, y in ring]).encode())
        checksum.update(b";")
    outer_points = []
    for rings in polygons:
        outer_points += rings[0]
    longitudes, latitudes = zip(*outer_points, strict=True)
    points = count_points(geometry)
    return Summary(
        checksum=checksum.hexdigest(),
        points=points,
        bounds=[min(longitudes), min(latitudes), max(longitudes), max(latitudes)],
        geometry=geometry if points <= FEW_POINTS else None,
    )


def simplify(geometry: Geometry, *, parts: int = 20) -> Geometry:
    """Returns the outer rings of the largest parts, accurate to about 1/200 of the whole extent."""
    shapes = [shapely.Polygon(rings[0]) for rings in polygons_of(geometry)]
    shapes.sort(key=lambda shape: -shape.area)
    west, south, east, north = shapely.total_bounds(shapes)
    tolerance = max(east - west, north - south) / 200
    coordinates = []
    for shape in shapes[:parts]:
        ring = shape.simplify(tolerance).exterior.coords
        coordinates.append([[[round(x, 5), round(y, 5)] for x, y in ring]])
    return {"type": "MultiPolygon", "coordinates": coordinates}


def inner_point(geometry: Geometry) -> tuple[float, float]:
    """Returns latitude and longitude of the largest part's centre, or of an inner point if the centre is outside."""
    parts = [shapely.Polygon(rings[0], rings[1:]) for rings in polygons_of(geometry)]
    shape = max(parts, key=lambda part: part.area)
    point = shape.centroid if shape.contains(shape.centroid) else shape.point_on_surface()
    return round(point.y, 5), round(point.x, 5)


def covers(geometry: Geometry, latitude: float, longitude: float) -> bool:
    point = shapely.Point(longitude, latitude)
    return any(shapely.Polygon(rings[0], rings[1:]).intersects(point) for rings in polygons_of(geometry))


def _count_corners(polygons: list[list[Ring]]) -> int:
    count = 0
    for rings in polygons:
        # The last point of a ring repeats the first.
        count += sum(len(ring) - 1 for ring in rings)
    return count


def _area_of(layers: list[Shapes]) -> Area:
    polygons, lines, remarks = [], [], []
    for layer in layers:
        remarks += layer.remarks
        if not (layer.polygons or layer.lines):
            continue
        convert = to_degrees(layer.projection, remarks)
        for rings in layer.polygons:
            polygons.append([_closed_ring(_in_degrees(ring, convert)) for ring in _sequence(rings, 1)])
        for line in layer.lines:
            lines.append(_in_degrees(_sequence(line, 2), convert))
    if lines:
        for rings in corridors_along(lines):
            polygons.append([_in_degrees(ring, list) for ring in rings])
        remarks.append(_("Each line became a corridor %(width)s m wide.") % {"width": WIDTH_METRES})
    if points := sum(layer.points for layer in layers):
        remarks.append(_("Single points were left out: %(count)s.") % {"count": points})
    if not polygons:
        raise Refused(" ".join([_("There is no polygon or line in this."), *dict.fromkeys(remarks)]))
    if _count_corners(polygons) > POINT_LIMIT:
        raise too_many_points()
    return Area(_checked_geometry(polygons), list(dict.fromkeys(remarks)))


def _checked_geometry(polygons: list[list[Ring]]) -> Geometry:
    # Each part is checked alone, because neighbouring districts share edges, which a valid MultiPolygon may not.
    parts = []
    for rings in polygons:
        parts += _checked_parts(rings)
    if len(parts) == 1:
        return {"type": "Polygon", "coordinates": parts[0]}
    return {"type": "MultiPolygon", "coordinates": parts}


def _in_degrees(raw: object, convert: Callable[[Ring], Ring]) -> Ring:
    points = convert([_point(point) for point in _sequence(raw, 0)])
    for longitude, latitude in points:
        if not (abs(latitude) <= 90 and abs(longitude) <= 180):
            raise _outside_the_world()
    return points


def _outside_the_world() -> Refused:
    return Refused(
        _(
            "A corner lies outside latitude -90 to 90 or longitude -180 to 180. Use WGS 84 degrees, "
            "or a file that names its projection. For a shapefile, zip it with its .prj file."
        )
    )


def _wound(ring: Ring, *, clockwise: bool) -> Ring:
    twice_the_area = sum((x2 - x1) * (y2 + y1) for (x1, y1), (x2, y2) in pairwise(ring))
    is_clockwise = twice_the_area > 0
    return ring if is_clockwise == clockwise else ring[::-1]


def _sequence(raw: object, shortest: int) -> list[Any]:
    if not isinstance(raw, list | tuple) or len(raw) < shortest:
        raise Refused(
            _("The coordinates are incomplete: a polygon is a list of rings, each a list of points.")
        )
    return list(raw)


def _closed_ring(ring: Ring) -> Ring:
    if len({tuple(point) for point in ring}) < 3:
        raise Refused(_("An outline needs at least three different corners."))
    return ring if ring[0] == ring[-1] else [*ring, ring[0]]


def _point(raw: object) -> list[float]:
    longitude, latitude = _sequence(raw, 2)[:2]
    if any(isinstance(n, bool) or not isinstance(n, int | float) for n in (longitude, latitude)):
        raise Refused(_("A coordinate in this outline is not a number."))
    if not (abs(longitude) < 1e12 and abs(latitude) < 1e12):
        raise _outside_the_world()
    return [float(longitude), float(latitude)]


def _checked_parts(rings: list[Ring]) -> list[list[Ring]]:
    """Checks the polygon and returns it. One that crosses the 180th meridian is split there, as GeoJSON asks."""
    if not any(180 < abs(one[0] - other[0]) < 360 for one, other in pairwise(rings[0])):
        _check_shape(rings)
        return [rings]
    unwrapped = [[[longitude % 360, latitude] for longitude, latitude in ring] for ring in rings]
    _check_shape(unwrapped)
    shape = shapely.make_valid(shapely.Polygon(unwrapped[0], unwrapped[1:]))
    parts = []
    for west, shift in ((0, 0), (180, 360)):
        for part in shapely.get_parts(shape & shapely.box(west, -90, west + 180, 90)):
            if part.geom_type != "Polygon" or part.is_empty:
                continue
            part_rings = []
            for ring in (part.exterior, *part.interiors):
                part_rings.append([[round(x - shift, 9), y] for x, y in ring.coords])
            parts.append(part_rings)
    return parts


def _check_shape(rings: list[Ring]) -> None:
    shape = shapely.Polygon(rings[0], rings[1:])
    if shape.is_valid:
        return
    if shape.convex_hull.area == 0:
        raise Refused(_("These corners lie on one line, so they enclose no area."))
    reason = shapely.is_valid_reason(shape)
    # Real borders touch themselves at a point. Unlike a crossing, that leaves the area as it is.
    if reason.startswith("Ring Self") and math.isclose(shapely.make_valid(shape).area, shape.area):
        return
    longitude, latitude = (round(float(n), 5) for n in re.findall(r"-?[0-9][0-9.e+-]*", reason)[:2])
    place = {"place": f"{plain(latitude)},{plain(longitude)}"}
    if "Self-intersection" in reason:
        raise Refused(
            _("The outline crosses itself at %(place)s. Give the corners in order around the edge.") % place
        )
    raise Refused(_("A hole near %(place)s does not lie properly inside the outline.") % place)
