"""Whether a site lies in, near or far from the area of an incident."""

import math
from typing import NamedTuple

from typed_values.geometry_library import shapely
from typed_values.polygons import Geometry
from vocabularies.places import KILOMETRES_PER_DEGREE, distance_km

# A site that is further than this from an incident's area counts as far.
FAR_FROM_AREA_KM = 10
# This distance applies instead if the report gives only a point and no area.
FAR_FROM_POINT_KM = 25
_UNIT_CIRCLE = [(math.cos(step * math.pi / 8), math.sin(step * math.pi / 8)) for step in range(16)]


class Bounds(NamedTuple):
    west: float
    south: float
    east: float
    north: float


class Area:
    """An incident's area, which is its circle and its polygon together. Either may be missing."""

    def __init__(
        self, latitude: float, longitude: float, radius: float | None, polygon: Geometry | None
    ) -> None:
        self.centre = (latitude, longitude)
        self.radius_km = (radius or 0) / 1000
        self.shape = shapely.geometry.shape(polygon) if polygon else None
        if self.shape is not None:
            shapely.prepare(self.shape)

    @property
    def bounds(self) -> list[Bounds]:
        """Boxes that cover the whole area, so that the database can narrow down the sites."""
        boxes = [Bounds(*self.shape.bounds)] if self.shape is not None else []
        if self.radius_km:
            boxes.append(self._around_circle())
        return boxes

    def contains(self, latitude: float, longitude: float) -> bool:
        if self.radius_km and distance_km(*self.centre, latitude, longitude) <= self.radius_km:
            return True
        return self.shape is not None and bool(shapely.intersects_xy(self.shape, longitude, latitude))

    def is_far(self, latitude: float, longitude: float) -> bool:
        from_centre = distance_km(*self.centre, latitude, longitude)
        if self.shape is None and not self.radius_km:
            return from_centre > FAR_FROM_POINT_KM
        if from_centre <= self.radius_km + FAR_FROM_AREA_KM:
            return False
        if self.shape is None:
            return True
        # A circle on the ground is an ellipse in degrees, and wider the further north it is.
        height = FAR_FROM_AREA_KM / KILOMETRES_PER_DEGREE
        width = height / max(math.cos(math.radians(latitude)), 0.01)
        ring = [(longitude + width * east, latitude + height * north) for east, north in _UNIT_CIRCLE]
        return not self.shape.intersects(shapely.Polygon(ring))

    def _around_circle(self) -> Bounds:
        latitude, longitude = self.centre
        height = self.radius_km / KILOMETRES_PER_DEGREE
        south, north = latitude - height, latitude + height
        # A circle that contains a pole or crosses the 180th meridian can reach any longitude.
        if max(abs(south), abs(north)) < 90:
            width = math.degrees(math.asin(math.sin(math.radians(height)) / math.cos(math.radians(latitude))))
            if abs(longitude) + width <= 180:
                return Bounds(longitude - width, south, longitude + width, north)
        return Bounds(-180, south, 180, north)
