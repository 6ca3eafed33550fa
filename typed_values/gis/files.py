"""Detects a file's format from its content, because names and media types are often wrong."""

import re

from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.gis import archives, geopackages, shapefiles
from typed_values.gis.shapes import Shapes
from typed_values.polygon_formats import shapes_in_text
from typed_values.text import FILE_LIMIT, decode_unicode, is_binary, printable


def is_gis_file(content: bytes) -> bool:
    if content.startswith((archives.SIGNATURE, geopackages.SIGNATURE, shapefiles.SIGNATURE)):
        return True
    text = content[:4000].replace(b"\0", b"").decode("ascii", "ignore").lstrip()
    if text.startswith("<"):
        return bool(re.search(r"<(\w+:)?(kml|gpx)\b", text))
    return bool(re.match(r"(?i)srid=|(multi)?(polygon|linestring)|geometrycollection", text))


def layers_in_file(content: bytes) -> list[Shapes]:
    if len(content) > FILE_LIMIT:
        raise Refused(_("This file is over 5 MB. Simplify the outline and export it again."))
    if not content.startswith(archives.SIGNATURE):
        return _layers_in(content, None)
    files, remarks = archives.files_in_zip(content)
    layers = [Shapes(remarks=remarks)]
    for path, packed in files.items():
        if path.suffix in archives.SHAPE_SUFFIXES:
            projection = _decoded(files.get(path.with_suffix(".prj"), b"")).strip()
            layers += _layers_in(packed, projection or None)
    return layers


def _layers_in(content: bytes, projection: str | None) -> list[Shapes]:
    if content.startswith(geopackages.SIGNATURE):
        return geopackages.layers_in_geopackage(content)
    if content.startswith(shapefiles.SIGNATURE):
        shapes = shapefiles.shapes_in_shapefile(content, projection)
        if projection is None:
            shapes.remarks.append(
                _("The shapefile came without its .prj file, and was taken as WGS 84 degrees.")
            )
        return [shapes]
    text = _decoded(content)
    if is_binary(text):
        raise Refused(
            _(
                "This kind of file cannot be read. "
                "Upload GeoJSON, KML, KMZ, GPX, GeoPackage, Esri JSON or a zipped shapefile."
            )
        )
    if not text.strip():
        raise Refused(_("This file is empty."))
    return [shapes_in_text(printable(text).strip())]


def _decoded(content: bytes) -> str:
    try:
        return decode_unicode(content)
    except UnicodeDecodeError:
        # The wrong code page can only garble names, and only the numbers are used.
        return content.decode("latin-1").replace("\x85", " ")
