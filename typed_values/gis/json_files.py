"""GeoJSON and Esri JSON."""

from typing import Any

from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.geometry_library import shapely
from typed_values.gis.shapes import Shapes, curves_refusal, damaged


def shapes_in_json(document: dict[str, Any]) -> Shapes:
    shapes = Shapes()
    waiting: list[Any] = [document]
    while waiting:
        item = waiting.pop()
        if not isinstance(item, dict):
            continue
        if projection := _projection_of(item):
            if shapes.projection not in (None, projection):
                raise Refused(_("This file mixes several projections. Export it in one."))
            shapes.projection = projection
        _add_geojson(item, shapes)
        _add_esri(item, shapes)
        members = item.get("features") or item.get("geometries") or [item.get("geometry")]
        if isinstance(members, list):
            waiting.extend(reversed(members))
    return shapes


def _add_geojson(item: dict[str, Any], shapes: Shapes) -> None:
    coordinates = item.get("coordinates")
    parts = coordinates if isinstance(coordinates, list | tuple) else [coordinates]
    if coordinates == []:
        shapes.remarks.append(_("Empty shapes were left out."))
        return
    match item.get("type"):
        case "Polygon":
            shapes.polygons.append(coordinates)
        case "MultiPolygon":
            shapes.polygons.extend(parts)
        case "LineString":
            shapes.lines.append(coordinates)
        case "MultiLineString":
            shapes.lines.extend(parts)
        case "Point":
            shapes.points += 1
        case "MultiPoint":
            shapes.points += len(parts)


def _add_esri(item: dict[str, Any], shapes: Shapes) -> None:
    if item.get("exceededTransferLimit"):
        shapes.remarks.append(_("The file says that it holds only a part of the shapes that were asked for."))
    if "curveRings" in item or "curvePaths" in item:
        raise curves_refusal()
    try:
        if item.get("rings"):
            shapes.add_rings(item["rings"])
        shapes.lines.extend(item.get("paths") or [])
        shapes.points += len(item.get("points") or [])
        if "x" in item:
            shapes.points += 1
    except Refused:
        raise
    except (LookupError, OverflowError, TypeError, ValueError, shapely.errors.ShapelyError):
        raise damaged("Esri JSON") from None


def _projection_of(item: dict[str, Any]) -> str | None:
    crs = item.get("crs")
    reference = item.get("spatialReference")
    if isinstance(crs, dict) and isinstance(crs.get("properties"), dict):
        properties = crs["properties"]
        return _as_text(properties.get("name") or properties.get("code") or properties.get("href"))
    if isinstance(reference, dict):
        return _as_text(reference.get("latestWkid") or reference.get("wkid") or reference.get("wkt"))
    return _as_text(crs)


def _as_text(value: object) -> str | None:
    return str(value) if isinstance(value, str | int) else None
