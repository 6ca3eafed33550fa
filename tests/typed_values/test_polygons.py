import json
import math

import pytest
import shapely

from typed_values import Refused
from typed_values.polygons import count_points, parse_polygon, parse_polygon_file

RING = [[22.3, 37.5], [22.4, 37.5], [22.4, 37.6], [22.3, 37.5]]
TRIANGLE = {"type": "Polygon", "coordinates": [RING]}
SQUARE = [[0, 0], [9, 0], [9, 9], [0, 9], [0, 0]]
HOLE = [[1, 1], [2, 1], [2, 2], [1, 1]]
KML = """<?xml version="1.0" encoding="{encoding}"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Placemark><name>Zone rouge é</name><Polygon><outerBoundaryIs>
<LinearRing><coordinates>
  22.3,37.5,0 22.4,37.5,0
  22.4, 37.6, 0
</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></kml>"""


def circle(points):
    ring = [
        [22 + math.cos(n * math.tau / points), 37 + math.sin(n * math.tau / points)] for n in range(points)
    ]
    return {"type": "Polygon", "coordinates": [ring]}


@pytest.mark.parametrize(
    "typed",
    [
        "37.5,22.3 37.5,22.4 37.6,22.4",
        "37.5, 22.3; 37.5, 22.4; 37.6, 22.4; 37.5, 22.3",
        "(37.5, 22.3), (37.5, 22.4), (37.6, 22.4)",
        "37,5\t22,3\r\n37,5\t22,4\r\n37,6\t22,4\r\n",
        "37,5;22,3\n37,5;22,4\n37,6;22,4",
        "37°30'N 22°18'E\n37°30'N 22°24'E\n37°36'N 22°24'E",
        "POLYGON((22.3 37.5, 22.4 37.5, 22.4 37.6))",
        "SRID=4326;polygon z ((22.3 37.5 1, 22.4 37.5 1, 22.4 37.6 1, 22.3 37.5 1))",
        TRIANGLE,
        json.dumps({"type": "FeatureCollection", "features": [{"type": "Feature", "geometry": TRIANGLE}]}),
        KML.format(encoding="UTF-8"),
    ],
)
def test_every_notation_gives_the_same_closed_ring(typed):
    assert parse_polygon(typed) == TRIANGLE


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "iso-8859-1"])
def test_files_in_any_encoding(encoding):
    assert parse_polygon_file(KML.format(encoding=encoding).encode(encoding)) == TRIANGLE


def test_holes_islands_and_neighbours_are_kept():
    neighbour = [[9, 0], [12, 0], [9, 9], [9, 0]]
    geometry = {"type": "MultiPolygon", "coordinates": [[SQUARE, HOLE], [neighbour], [RING]]}
    assert parse_polygon(geometry) == geometry


def test_a_ring_may_touch_itself():
    ring = [[0, 0], [4, 0], [3, 2], [5, 2], [4, 0], [8, 0], [8, 8], [0, 8], [0, 0]]
    assert parse_polygon({"type": "Polygon", "coordinates": [ring]})["coordinates"] == [ring]


def test_an_area_across_the_180th_meridian_is_cut_there():
    west, east = (
        shapely.Polygon(rings[0]) for rings in parse_polygon("0,179 0,-179 1,-179 1,179")["coordinates"]
    )
    assert (west.bounds, east.bounds) == ((179, 0, 180, 1), (-180, 0, -179, 1))


def test_the_limit_on_points():
    assert count_points(parse_polygon(circle(20_000))) == 20_000
    with pytest.raises(Refused, match="over 20,000 points"):
        parse_polygon(circle(20_001))


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("0,0 2,2 2,0 0,2", "crosses itself at 1,1"),
        ("0.0,0 1,1 2,2 2,0 1,1 0,2", "crosses itself at 1,1"),
        ("0,0 1,1 2,2", "one line"),
        ("0,0 1,1 0,0", "three different corners"),
        ("37.5,22.3 37.6,oops", "at “37.6,oops”"),
        ("POINT(1 2)", "no polygon"),
        ("MULTIPOINT(EMPTY,(1 1))", "no polygon"),
        ("37,51 22,36 37,52 22,37 37,53 22,35", "6 corners in whole degrees, or 3"),
        ("POLYGON((1 2, 3", "WKT cannot be read"),
        ('{"type": "Polygon", "coordinates": [[[NaN, 0], [1, 0], [1, 1]]]}', "outside latitude"),
        ("GEOMETRYCOLLECTION(" * 50_000, "WKT cannot be read"),
        ("SRID=999999;POLYGON((0 0, 1 0, 1 1))", "projection"),
        ("400000,4150000 400100,4150000 400100,4150100", "WGS 84"),
        ('{"type": "Polygon", ', "line 1, column"),
        ("[" * 100_000, "nested too deeply"),
        (RING, "comes first"),
        ({"type": "Polygon", "coordinates": RING}, "incomplete"),
        ({"type": "Polygon", "coordinates": [HOLE, RING]}, "hole near"),
        ("<kml><Polygon>", "broken at line 1"),
        ('<!DOCTYPE k [<!ENTITY e "x">]><kml>&e;</kml>', "DOCTYPE"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals_name_the_cause(typed, message):
    with pytest.raises(Refused, match=message):
        parse_polygon(typed)


@pytest.mark.parametrize(("content", "message"), [(b"PK\x03\x04", "zip file is damaged"), (b" ", "empty")])
def test_unusable_files(content, message):
    with pytest.raises(Refused, match=message):
        parse_polygon_file(content)
