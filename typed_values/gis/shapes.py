from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.geometry_library import shapely

POINT_LIMIT = 20_000
RING_LIMIT = 2000


@dataclass
class Shapes:
    """The shapes in a file. They have not been checked yet, so a coordinate may be any value."""

    # Each is a list of rings, the outer one first. A ring or a line is a list of [x, y].
    polygons: list[Any] = field(default_factory=list)
    lines: list[Any] = field(default_factory=list)
    points: int = 0
    # The projection as the file names it, such as "EPSG:2100" or WKT, or None if it names none.
    projection: str | None = None
    remarks: list[str] = field(default_factory=list)

    def add_rings(self, rings: list[Any]) -> None:
        """Adds the rings of one Esri shape, where an outer ring runs clockwise and a hole the other way."""
        if len(rings) > RING_LIMIT or sum(len(ring) - 1 for ring in rings) > POINT_LIMIT:
            raise too_many_points()
        outers: list[tuple[shapely.Polygon, Any]] = []
        holes: list[tuple[shapely.Polygon, Any]] = []
        for ring in rings:
            outline = shapely.LinearRing([point[:2] for point in ring])
            if outline.is_ccw:
                holes.append((shapely.Polygon(outline), ring))
            else:
                outers.append((shapely.Polygon(outline), ring))
        outers.sort(key=lambda outer: outer[0].area)
        polygons = [[ring] for _shape, ring in outers]
        tree = shapely.STRtree([shape for shape, _ring in outers])
        for shape, ring in holes:
            around = tree.query(shape, predicate="within")
            if len(around):
                polygons[min(around)].append(ring)
            else:
                # Some programs write outer rings the wrong way round.
                polygons.append([ring])
        self.polygons += polygons


def too_many_points() -> Refused:
    return Refused(
        _("This outline has over %(limit)s points. Simplify it first.") % {"limit": f"{POINT_LIMIT:,}"}
    )


def damaged(kind: str) -> Refused:
    return Refused(_("This %(kind)s file is damaged or incomplete. Export it again.") % {"kind": kind})


def curves_refusal() -> Refused:
    return Refused(_("This file holds curves or surfaces. Export it with straight lines, as polygons."))
