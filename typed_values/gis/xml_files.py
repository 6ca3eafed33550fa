"""KML and GPX. Both are always in WGS 84 degrees."""

import math
import re
from typing import Any

from django.utils.translation import gettext as _
from lxml import etree

from typed_values import Refused
from typed_values.geometry_library import shapely
from typed_values.gis.shapes import POINT_LIMIT, Shapes, damaged, too_many_points

TAG_LIMIT = 500_000
# This is in degrees, and is about 30 metres. A track that ends this near its start goes around an area.
CLOSED_WITHIN = 0.0003


def shapes_in_xml(text: str) -> Shapes:
    if "<!DOCTYPE" in text:
        raise Refused(_("KML with a DOCTYPE is not accepted. Export the outline again as plain KML."))
    if text.count("<") > TAG_LIMIT:
        raise too_many_points()
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, encoding="utf-8")
    try:
        root = etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        message = _("This file is broken at line %(line)s. Copy or export it again, whole.")
        raise Refused(message % {"line": error.lineno}) from None
    if etree.QName(root).localname == "gpx":
        return _in_gpx(root)
    if "opengis.net/gml" in text and etree.QName(root).localname != "kml":
        raise Refused(_("GML cannot be read. Export the outline as GeoPackage or GeoJSON."))
    return _in_kml(root)


def _in_kml(root: Any) -> Shapes:
    shapes = Shapes(points=sum(1 for _point in root.iter("{*}Point")))
    for polygon in root.iter("{*}Polygon"):
        rings = []
        for boundary in ("outerBoundaryIs", "innerBoundaryIs"):
            for ring in polygon.iterfind(f"{{*}}{boundary}/{{*}}LinearRing/{{*}}coordinates"):
                rings.append(_kml_points(ring.text or ""))
        shapes.polygons.append(rings)
    for line in root.iter("{*}LineString", "{*}LinearRing"):
        parent = line if line is root else line.getparent()
        if not etree.QName(parent).localname.endswith("BoundaryIs"):
            shapes.lines.append(_kml_points(line.findtext("{*}coordinates", "")))
    for track in root.iter("{*}Track"):
        points = [",".join((point.text or "").split()) for point in track.iterfind("{*}coord")]
        shapes.lines.append(_kml_points(" ".join(points)))
    if next(root.iter("{*}NetworkLink", "{*}GroundOverlay"), None) is not None:
        shapes.remarks.append(_("Pictures and links to other files were left out."))
    return shapes


def _kml_points(text: str) -> list[list[float]]:
    if text.count(",") > TAG_LIMIT:
        raise too_many_points()
    points = re.sub(" ?, ?", ",", " ".join(text.split())).split()
    try:
        return [[float(number) for number in point.split(",")] for point in points]
    except ValueError:
        raise Refused(_("A coordinate in this KML is not a number.")) from None


def _in_gpx(root: Any) -> Shapes:
    shapes = Shapes(points=len(root.findall("{*}wpt")))
    for path in root.iter("{*}trkseg", "{*}rte"):
        try:
            points = [
                [float(each.get("lon")), float(each.get("lat"))]
                for each in path.iterchildren("{*}trkpt", "{*}rtept")
            ]
        except (TypeError, ValueError):
            raise damaged("GPX") from None
        # GPX has no polygons.
        if len(points) > 3 and _is_closed(points):
            shapes.polygons.append([[*points[:-1], points[0]]])
            shapes.remarks.append(_("A track that ends where it began was taken as the outline of an area."))
        elif len(points) == 1:
            shapes.points += 1
        elif points:
            shapes.lines.append(points)
    return shapes


def _is_closed(points: list[list[float]]) -> bool:
    """Whether the track encloses an area. One that comes back the same way ends at its start, but encloses none."""
    if len(points) > POINT_LIMIT or not math.dist(points[0], points[-1]) < CLOSED_WITHIN:
        return False
    for point in points:
        if not all(abs(number) <= 180 for number in point):
            return False
    outline = shapely.Polygon(points[:-1])
    return bool(outline.is_valid and outline.area > outline.length**2 / 400)
