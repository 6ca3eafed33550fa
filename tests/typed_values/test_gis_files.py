import json
import pickle
import struct
import subprocess
import sys
import zipfile

import pyproj
import pytest
import shapefile
import shapely

from tests.support import DATA, ROOT
from tests.typed_values.gis_files import (
    LINE,
    SQUARE,
    esri,
    geojson,
    geopackage,
    gpx,
    kml,
    projected,
    shapefile_parts,
    zipped,
)
from typed_values import Refused
from typed_values.polygons import read_area_file

# About 15 metres.
TOLERANCE = 0.00014


def case(name):
    return (DATA / "areas" / name).read_bytes()


def without(files, suffix):
    return {name: content for name, content in files.items() if not name.endswith(suffix)}


SQUARES = {
    **{path.name: path.read_bytes for path in sorted((DATA / "areas").glob("square*"))},
    "shapefile": lambda: zipped(shapefile_parts()),
    "shapefile in a folder, from a Mac": lambda: zipped(
        shapefile_parts(2100, "Export/Περιοχή") | {"__MACOSX/Export/._Περιοχή.shp": b"\0\5\26\7"}
    ),
    "shapefile in capitals": lambda: zipped(
        {name.upper(): part for name, part in shapefile_parts(32634).items()}
    ),
    "shapefile with heights": lambda: zipped(shapefile_parts(3857, kind=shapefile.POLYGONZ, wkt="WKT1_GDAL")),
    "shapefile without its index": lambda: zipped(without(without(shapefile_parts(3035), "shx"), "dbf")),
    "shapefile alone": lambda: shapefile_parts()["area.shp"],
    "geopackage": lambda: geopackage([SQUARE.wkb]),
    "geopackage, projected": lambda: geopackage([projected(SQUARE, 3035).wkb], 3035, envelope=True),
    "geopackage, big-endian with heights": lambda: geopackage(
        [shapely.to_wkb(shapely.force_3d(shapely.MultiPolygon([SQUARE])), byte_order=0, flavor="iso")], 4258
    ),
    "geopackage, zipped": lambda: zipped({"a.gpkg": geopackage([SQUARE.wkb])}, zipfile.ZIP_STORED),
    "kmz with a picture": lambda: zipped({"files/icon.png": b"\x89PNG", "files/Area.KML": kml()}),
    "closed gpx track": lambda: gpx(SQUARE),
    "esri, web mercator": lambda: esri(SQUARE, 3857, {"wkid": 102100, "latestWkid": 3857}),
    "esri, old number": lambda: esri(SQUARE, 3857, {"wkid": 102100}),
    "esri, wkt": lambda: esri(SQUARE, 2100, {"wkt": pyproj.CRS(2100).to_wkt("WKT1_ESRI")}),
    "geojson, urn": lambda: geojson(25834, "urn:ogc:def:crs:EPSG::25834"),
    "geojson, url": lambda: geojson(3035, "http://www.opengis.net/def/crs/EPSG/0/3035"),
    "geojson, crs84": lambda: geojson(4326, "urn:ogc:def:crs:OGC:1.3:CRS84"),
}
LINES = {
    "shapefile": lambda: zipped(shapefile_parts(2100, kind=shapefile.POLYLINE, shape=LINE)),
    "geopackage": lambda: geopackage([LINE.wkb]),
    "kmz": lambda: zipped({"doc.kml": kml(LINE)}),
    "gpx track": lambda: gpx(LINE),
    "gpx 1.0 route": lambda: gpx(LINE, "<rte>{}</rte>", "rtept", "1/0"),
    "esri": lambda: esri(LINE, 4326, {"wkid": 4326}),
}


@pytest.mark.parametrize("name", SQUARES)
def test_every_format_gives_the_same_square(name):
    area = shapely.geometry.shape(read_area_file(SQUARES[name]()).geometry)
    assert area.hausdorff_distance(SQUARE) < TOLERANCE


@pytest.mark.parametrize("name", LINES)
def test_a_line_becomes_a_corridor_of_the_stated_width(name):
    geometry, remarks = read_area_file(LINES[name]())
    corridor, line = projected(shapely.geometry.shape(geometry), 2100), projected(LINE, 2100)
    assert corridor.contains(line)
    assert corridor.area / line.length == pytest.approx(200, rel=0.02)
    assert "corridor 200 m wide" in " ".join(remarks)


def test_a_track_that_goes_out_and_back_is_a_line():
    track = shapely.LineString([(22.3, 37.5), (22.35, 37.5501), (22.4, 37.6), (22.35, 37.55), (22.3, 37.5)])
    assert read_area_file(gpx(track)).remarks == ["Each line became a corridor 200 m wide."]


def test_a_line_beside_a_square_is_kept_too():
    geometry, remarks = read_area_file(case("line-and-square.geojson"))
    parts = shapely.get_parts(shapely.geometry.shape(geometry))
    for feature in json.loads(case("line-and-square.geojson"))["features"]:
        assert any(part.covers(shapely.geometry.shape(feature["geometry"])) for part in parts)
    assert "corridor" in remarks[0]


def test_what_is_left_out_is_said():
    content = zipped(
        {"a.gpkg": geopackage([SQUARE.wkb, shapely.Point(1, 2).wkb]), "more.zip": b"PK", "b.gml": "<x/>"}
    )
    assert read_area_file(content).remarks == [
        "A zip file inside this one was left out.",
        "Files of these kinds cannot be read, and were left out: .gml.",
        "Single points were left out: 1.",
    ]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: zipped(without(shapefile_parts(2100), "prj")), r"\.prj file"),
        (lambda: zipped(without(shapefile_parts(), "shp")), "holds no shapefile"),
        (lambda: zipped({"inner.zip": zipped(shapefile_parts())}), "another zip file"),
        (lambda: zipped(shapefile_parts())[:-40], "zip file is damaged"),
        (lambda: zipped({"doc.kml": kml()}, zipfile.ZIP_BZIP2), "unusual way"),
        (lambda: shapefile_parts()["area.shp"][:150], "damaged"),
        (lambda: geopackage([SQUARE.wkb])[:5000], "damaged"),
        (lambda: geopackage([struct.pack("<BII", 1, 10, 0)]), "curves"),
        (lambda: geojson(2100, "EPSG:999999"), "projection “EPSG:999999” is not known"),
        (lambda: gpx(shapely.Point(1, 2), "{}", "wpt"), "Single points"),
        (lambda: b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "^This kind of file cannot be read[^“]*$"),
        (lambda: b"%PDF-1.7\n1 0 obj", "^This kind of file cannot be read[^“]*$"),
    ],
)
def test_a_refusal_names_the_cause(make, cause):
    with pytest.raises(Refused, match=cause):
        read_area_file(make())


UNDER_A_CAP = """
import pickle, resource, sys
from django.conf import settings
settings.configure(USE_I18N=False)
import pyproj, shapefile
from typed_values import Refused
from typed_values.polygons import read_area_file
files = pickle.load(sys.stdin.buffer)
in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (in_use + 250_000_000,) * 2)
for name, content in files.items():
    try:
        read_area_file(content)
    except Refused as refusal:
        print(name, refusal)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="The cap on memory is set as Linux does it.")
def test_oversized_and_deeply_nested_files_are_refused_under_a_memory_cap():
    endless = "CREATE VIEW area AS WITH RECURSIVE n(geom) AS (SELECT 1 UNION ALL SELECT geom FROM n) SELECT * FROM n"
    zigzag = [[22 + n % 2, 37 + n / 50_000] for n in range(19_000)]
    shp = shapefile_parts()["area.shp"]
    files = {
        "bomb": zipped({"doc.kml": b" " * 100_000_000}),
        "many": zipped({f"{n}.kml": kml() for n in range(500)}),
        "kml": zipped({"doc.kml": "<kml>" + "<Folder>" * 100_000}),
        "gpx": b"<gpx>" + b"<trk/>" * 800_000 + b"</gpx>",
        "json": zipped({"a.json": "[" + "[]," * 3_000_000 + "[]]"}),
        "esri": b'{"features":[' * 100_000,
        "wkb": geopackage([struct.pack("<BII", 1, 7, 1) * 100_000]),
        "count": geopackage([struct.pack("<BIII", 1, 3, 1, 2**32 - 1)]),
        "view": geopackage([], layer=endless),
        "shp": shp[:148] + struct.pack("<i", 2**31 - 1) + shp[152:],
        "zigzag": json.dumps({"type": "LineString", "coordinates": zigzag}).encode(),
    }
    run = subprocess.run(
        [sys.executable, "-c", UNDER_A_CAP],
        input=pickle.dumps(files),
        capture_output=True,
        cwd=ROOT,
        timeout=120,
    )
    assert run.stderr == b""
    assert [line.split()[0] for line in run.stdout.decode().splitlines()] == list(files)
