"""A pipeline or a railway is drawn as a line. A report needs an area, so it gets a corridor along that line."""

import math
from collections import Counter
from typing import Any

from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.geometry_library import shapely
from typed_values.gis.shapes import POINT_LIMIT, too_many_points

WIDTH_METRES = 200
METRES_PER_DEGREE = 111_200
LONGEST_DEGREES = 200
# This limits the work, which grows with the square of the number of line segments in one place.
CROWDING_LIMIT = 1_000_000
_WIDTH = WIDTH_METRES / METRES_PER_DEGREE


def corridors_along(lines: list[list[list[float]]]) -> list[Any]:
    """Returns the corridors as polygons, each a list of rings. The lines must be in degrees."""
    network = shapely.MultiLineString(lines)
    if network.length > LONGEST_DEGREES:
        raise _too_much()
    _check_crowding(network)
    network = network.simplify(_WIDTH / 40, preserve_topology=False)
    if shapely.get_num_coordinates(network) > POINT_LIMIT / 2:
        raise too_many_points()
    # A degree of longitude shrinks towards the poles, so each degree of latitude is widened by itself.
    _west, south, _east, north = network.bounds
    pieces = []
    for latitude in range(math.floor(south), math.floor(north) + 1):
        piece = shapely.clip_by_rect(network, -181, latitude - _WIDTH, 181, latitude + 1 + _WIDTH)
        scale = max(math.cos(math.radians(latitude + 0.5)), 0.01)
        widened = _stretched(piece, scale).buffer(_WIDTH / 2, quad_segs=2)
        pieces.append(_stretched(widened, 1 / scale))
    corridor = shapely.set_precision(shapely.union_all(pieces), 1e-6)
    return [
        shapely.geometry.mapping(part)["coordinates"]
        for part in shapely.get_parts(corridor)
        if not part.is_empty
    ]


def _stretched(shape: Any, factor: float) -> Any:
    return shapely.transform(shape, lambda points: points * [factor, 1])


def _check_crowding(network: Any) -> None:
    """Refuses lines that overlap too often. Very close points, as in a recorded track, are removed first."""
    points = shapely.get_coordinates(shapely.remove_repeated_points(network, _WIDTH / 10).segmentize(_WIDTH))
    in_each_square = Counter((x // _WIDTH, y // _WIDTH) for x, y in points.tolist())
    if sum(count**2 for count in in_each_square.values()) > CROWDING_LIMIT:
        raise _too_much()


def _too_much() -> Refused:
    return Refused(
        _("These lines are too long or too tangled for a corridor. Export only the part that is affected.")
    )
