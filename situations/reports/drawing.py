"""The report's map, as shapes for an SVG picture."""

import math
from collections.abc import Sequence
from typing import Any

from situations.figures import Row
from vocabularies import scales
from vocabularies.places import KILOMETRES_PER_DEGREE, land_within, largest_towns

WIDTH, HEIGHT = 400, 250
# Degrees of latitude: about 45 km.
SMALLEST_VIEW = 0.4
TOWNS = 7
# A mark that would lie this close to the mark of a worse incident is not drawn.
MARK_ROOM = 5
# A numbered mark is moved aside until it is this far from the others.
NUMBERED_ROOM = 17

# These repeat the colours of levels.css, because that stylesheet does not apply to a picture in the PDF.
_COLOURS = {
    "extreme": ("#c7161e", "#fff"),
    "severe": ("#f08c11", "#000"),
    "moderate": ("#f4cf00", "#000"),
    "minor": ("#6eb935", "#000"),
    "unknown": ("#636567", "#fff"),
}

Point = tuple[float, float]


class View:
    def __init__(self, rows: Sequence[Row]) -> None:
        latitudes = [row["latitude"] for row in rows]
        longitudes = [row["longitude"] for row in rows]
        self.latitude = (min(latitudes) + max(latitudes)) / 2
        self.longitude = (min(longitudes) + max(longitudes)) / 2
        shrink = max(math.cos(math.radians(self.latitude)), 0.1)
        across = (max(longitudes) - min(longitudes)) * shrink * HEIGHT / WIDTH
        # Units of the picture for each degree.
        self.y_scale = HEIGHT / max(1.3 * (max(latitudes) - min(latitudes)), 1.2 * across, SMALLEST_VIEW)
        self.x_scale = self.y_scale * shrink

    @property
    def bounds(self) -> dict[str, float]:
        up = HEIGHT / 2 / self.y_scale
        sideways = WIDTH / 2 / self.x_scale
        return {
            "south": self.latitude - up,
            "north": self.latitude + up,
            "west": self.longitude - sideways,
            "east": self.longitude + sideways,
        }

    def point(self, latitude: float, longitude: float) -> Point:
        x = WIDTH / 2 + (longitude - self.longitude) * self.x_scale
        y = HEIGHT / 2 - (latitude - self.latitude) * self.y_scale
        return x, y


def draw_map(rows: Sequence[Row], *, numbered: int) -> dict[str, Any] | None:
    """`rows` must be sorted worst first.

    Coordinates are text, so that no locale gives them a decimal comma.
    """
    if not rows:
        return None
    view = View(rows)
    land = []
    for ring in land_within(**view.bounds):
        points = [_text(view.point(latitude, longitude)) for longitude, latitude in ring]
        land.append("M" + "L".join(points) + "Z")
    marks = []
    taken: list[Point] = []
    for index, row in enumerate(rows):
        spot = at = view.point(row["latitude"], row["longitude"])
        if index < numbered:
            at = _free_place(spot, taken)
        elif any(math.dist(at, other) < MARK_ROOM for other in taken):
            continue
        taken.append(at)
        level = scales.SEVERITY[row["severity"]]
        fill, ink = _COLOURS[level.value]
        number = index + 1 if index < numbered else None
        marks.append(
            {"at": _text(at), "spot": _text(spot), "level": level, "number": number, "fill": fill, "ink": ink}
        )
    return {
        "land": "".join(land),
        # The worst are drawn last, so they lie on top.
        "marks": marks[::-1],
        "towns": _towns(view),
        "scale": _scale_bar(view),
        "credit": "Natural Earth, GeoNames",
    }


def _free_place(spot: Point, taken: list[Point]) -> Point:
    """Returns the first free point on a spiral around the spot."""
    at = spot
    step = 0
    while any(math.dist(at, other) < NUMBERED_ROOM for other in taken):
        step += 1
        at = (spot[0] + (12 + step) * math.cos(step), spot[1] + (12 + step) * math.sin(step))
    return at


def _towns(view: View) -> list[tuple[str, str]]:
    towns = []
    taken: list[Point] = []
    for town in largest_towns(**view.bounds, limit=40):
        x, y = view.point(town.latitude, town.longitude)
        is_free = all(abs(x - other[0]) > 70 or abs(y - other[1]) > 14 for other in taken)
        if is_free and 35 < x < WIDTH - 35 and 10 < y < HEIGHT - 25:
            taken.append((x, y))
            towns.append((_text((x, y)), town.signposted_name))
    return towns[:TOWNS]


def _scale_bar(view: View) -> dict[str, str]:
    per_kilometre = view.y_scale / KILOMETRES_PER_DEGREE
    kilometres = max(each for each in (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000) if each * per_kilometre < 90)
    return {"kilometres": str(kilometres), "length": f"{kilometres * per_kilometre:.1f}"}


def _text(point: Point) -> str:
    return f"{point[0]:.1f} {point[1]:.1f}"
