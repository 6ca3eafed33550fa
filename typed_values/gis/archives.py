"""Zip files: a KMZ, a zipped shapefile, or any other GIS file that was packed to be sent."""

import io
import zipfile
import zlib
from pathlib import PurePosixPath

from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.gis.shapes import damaged

SIGNATURE = b"PK"
UNPACKED_LIMIT = 10 * 1024 * 1024
FILES_LIMIT = 50
SHAPE_SUFFIXES = (".shp", ".kml", ".gpx", ".gpkg", ".geojson", ".json")
_OTHER_FORMATS = {".gml", ".tab", ".mif", ".dxf", ".dwg", ".gdbtable", ".fgb", ".sqlite", ".csv", ".wkt"}


def files_in_zip(content: bytes) -> tuple[dict[PurePosixPath, bytes], list[str]]:
    """Returns the files that hold shapes or a projection, and remarks. Other files are not unpacked."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            entries = {PurePosixPath(each.filename.lower()): each for each in archive.infolist()}
            # macOS adds a hidden copy of each file's metadata, under a name that starts with a dot.
            entries = {path: each for path, each in entries.items() if not path.name.startswith(".")}
            wanted = {
                path: each for path, each in entries.items() if path.suffix in (*SHAPE_SUFFIXES, ".prj")
            }
            has_inner_zip = any(path.suffix in (".zip", ".kmz") for path in entries)
            _check(wanted, has_inner_zip=has_inner_zip)
            files = {}
            for path, entry in wanted.items():
                # No more than its stated size is read, whatever it really unpacks to.
                with archive.open(entry) as file:
                    files[path] = file.read(entry.file_size)
    except Refused:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, ValueError):
        raise damaged("zip") from None
    remarks = [_("A zip file inside this one was left out.")] if has_inner_zip else []
    if others := sorted({path.suffix for path in entries} & _OTHER_FORMATS):
        remarks.append(
            _("Files of these kinds cannot be read, and were left out: %(kinds)s.")
            % {"kinds": ", ".join(others)}
        )
    return files, remarks


def _check(wanted: dict[PurePosixPath, zipfile.ZipInfo], *, has_inner_zip: bool) -> None:
    if not any(path.suffix in SHAPE_SUFFIXES for path in wanted):
        if has_inner_zip:
            raise Refused(_("This zip file holds another zip file. Unpack it, and upload the inner one."))
        raise Refused(_("This zip file holds no shapefile, KML, GPX, GeoPackage or GeoJSON."))
    if any(entry.flag_bits & 1 for entry in wanted.values()):
        raise Refused(_("This zip file is locked with a password. Pack it again without one."))
    # For other compression methods, Python does not limit how much it unpacks in one step.
    if any(
        entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in wanted.values()
    ):
        raise Refused(_("This zip file is packed in an unusual way. Pack it again with ordinary settings."))
    if len(wanted) > FILES_LIMIT or sum(entry.file_size for entry in wanted.values()) > UNPACKED_LIMIT:
        raise Refused(_("Unpacked, this is over 10 MB or 50 files. Export only the outline that you need."))
