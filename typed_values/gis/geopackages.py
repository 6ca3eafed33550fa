"""A GeoPackage is an SQLite database with a table for each layer."""

import io
import sqlite3
import struct
from contextlib import closing

from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.gis.shapes import POINT_LIMIT, Shapes, curves_refusal, damaged, too_many_points

SIGNATURE = b"SQLite format 3\0"
# This limits the steps of SQLite's engine. A layer can be a view, and a view can run for ever.
STEP_LIMIT = 2_000_000
BYTES_READ_LIMIT = 10 * 1024 * 1024
NESTING_LIMIT = 4
_ENVELOPE_BYTES = (0, 32, 48, 48, 64)
_LAYERS = """
    SELECT table_name, column_name, organization, organization_coordsys_id, definition
    FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
"""


def layers_in_geopackage(content: bytes) -> list[Shapes]:
    with closing(sqlite3.connect(":memory:")) as database:
        try:
            # Bytes 18 and 19 may ask for a write-ahead log, which a database in memory cannot have.
            database.deserialize(content[:18] + b"\1\1" + content[20:])
            database.execute("PRAGMA trusted_schema = OFF")
            database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, BYTES_READ_LIMIT)
            database.set_progress_handler(lambda: True, STEP_LIMIT)
            database.set_authorizer(_allow_only_reading)
            return _layers(database)
        except Refused:
            raise
        except (sqlite3.Error, struct.error, LookupError, TypeError, ValueError):
            raise damaged("GeoPackage") from None


def _allow_only_reading(action: int, *details: str | None) -> int:
    """Forbids functions and recursion, with which a view could produce endless data."""
    if action in (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ):
        return sqlite3.SQLITE_OK
    return sqlite3.SQLITE_DENY


def _layers(database: sqlite3.Connection) -> list[Shapes]:
    tables = {name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")}
    if not {"gpkg_geometry_columns", "gpkg_spatial_ref_sys"} <= tables:
        raise Refused(_("This database is not a GeoPackage with a layer of shapes."))
    layers = []
    bytes_read = 0
    for table, column, authority, code, definition in database.execute(_LAYERS).fetchmany(POINT_LIMIT):
        shapes = Shapes(projection=_projection(authority, code, definition))
        layers.append(shapes)
        if table not in tables:
            shapes.remarks.append(_("A layer that is a view of other layers was left out."))
            continue
        for (blob,) in database.execute(f"SELECT {_quoted(column)} FROM {_quoted(table)}"):  # noqa: S608
            # An empty row counts too, so that the same table cannot be read without end.
            bytes_read += len(blob or b"") + 20
            if bytes_read > BYTES_READ_LIMIT:
                raise too_many_points()
            if blob:
                _read_geometry(blob, shapes)
    return layers


def _projection(authority: object, code: object, definition: object) -> str | None:
    if str(authority).upper() in ("EPSG", "ESRI"):
        return f"{authority}:{code}"
    return str(definition) if "[" in str(definition) else None


def _quoted(name: object) -> str:
    return "`" + str(name).replace("`", "``") + "`"


def _read_geometry(blob: bytes, shapes: Shapes) -> None:
    if blob[:2] != b"GP":
        raise ValueError("This is no GeoPackage geometry.")
    flags = blob[3]
    is_empty = flags & 0b10000
    if not is_empty:
        stream = io.BytesIO(blob)
        stream.seek(8 + _ENVELOPE_BYTES[(flags >> 1) & 0b111])
        _read_wkb(stream, shapes, depth=0)


def _read_wkb(stream: io.BytesIO, shapes: Shapes, *, depth: int) -> None:
    """Reads Well-Known Binary. Shapely's reader is not used, because deeply nested collections crash it."""
    if depth > NESTING_LIMIT:
        raise ValueError("The collections are nested too deeply.")
    order = "<" if stream.read(1) == b"\1" else ">"

    def number() -> int:
        return int(struct.unpack(f"{order}I", stream.read(4))[0])

    # The thousands say whether each point also has a height, a measure, or both.
    extras, kind = divmod(number(), 1000)
    numbers_per_point = (2, 3, 3, 4)  # XY, XYZ, XYM and XYZM.
    point = struct.Struct(order + "d" * numbers_per_point[extras])

    def points() -> list[list[float]]:
        return [list(point.unpack(stream.read(point.size))[:2]) for _index in range(number())]

    if kind == 1:  # Point
        stream.read(point.size)
        shapes.points += 1
    elif kind == 2:  # LineString
        shapes.lines.append(points())
    elif kind == 3:  # Polygon
        shapes.polygons.append([points() for _index in range(number())])
    elif kind in (4, 5, 6, 7):  # MultiPoint, MultiLineString, MultiPolygon and GeometryCollection
        for _index in range(number()):
            _read_wkb(stream, shapes, depth=depth + 1)
    else:
        raise curves_refusal()
