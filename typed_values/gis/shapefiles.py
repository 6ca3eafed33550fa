import io
import struct
import warnings
from itertools import pairwise
from typing import Any

from typed_values import Refused
from typed_values.geometry_library import shapely
from typed_values.gis.shapes import Shapes, curves_refusal, damaged

SIGNATURE = b"\0\0\x27\x0a"
_HEADER_BYTES = 100


def shapes_in_shapefile(content: bytes, projection: str | None) -> Shapes:
    """`content` is the .shp file, and `projection` the text of the .prj file beside it."""
    import shapefile

    # The header gives the length in words of two bytes. The reader would take a cut file as whole.
    if len(content) < max(_HEADER_BYTES, 2 * int.from_bytes(content[24:28])):
        raise damaged("shapefile")
    shapes = Shapes(projection=projection)
    try:
        with warnings.catch_warnings(action="ignore"):
            for shape in shapefile.Reader(shp=io.BytesIO(content)).iterShapes():
                _add(shape, shapes)
    except Refused:
        raise
    except (
        shapefile.ShapefileException,
        struct.error,
        shapely.errors.ShapelyError,
        LookupError,
        MemoryError,
        ValueError,
    ):
        raise damaged("shapefile") from None
    return shapes


def _add(shape: Any, shapes: Shapes) -> None:
    if shape is None or not shape.points:
        return
    if "POINT" in shape.shapeTypeName:
        shapes.points += len(shape.points)
        return
    if list(shape.parts) != sorted(shape.parts):
        raise ValueError("The parts overlap.")
    parts = [shape.points[start:end] for start, end in pairwise([*shape.parts, len(shape.points)])]
    if shape.shapeTypeName.startswith("POLYGON"):
        shapes.add_rings(parts)
    elif shape.shapeTypeName.startswith("POLYLINE"):
        shapes.lines.extend(parts)
    else:
        raise curves_refusal()
