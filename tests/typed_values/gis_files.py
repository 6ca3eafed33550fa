"""One square, written as GIS programs write it."""

import io
import json
import sqlite3
import struct
import zipfile

import pyproj
import shapefile
import shapely

SQUARE = shapely.box(22.3, 37.5, 22.4, 37.6)
LINE = shapely.LineString([(22.3, 37.5), (22.4, 37.6)])


def projected(shape, code):
    transformer = pyproj.Transformer.from_crs(4326, code, always_xy=True)
    return shapely.transform(shape, transformer.transform, interleaved=False)


def zipped(files, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as archive:
        for name, packed in files.items():
            archive.writestr(name, packed)
    return content.getvalue()


def shapefile_parts(code=4326, name="area", *, kind=shapefile.POLYGON, shape=SQUARE, wkt="WKT1_ESRI"):
    shp, shx, dbf = io.BytesIO(), io.BytesIO(), io.BytesIO()
    points = shapely.get_coordinates(
        projected(shapely.orient_polygons(shape, exterior_cw=True), code)
    ).tolist()
    with shapefile.Writer(shp=shp, shx=shx, dbf=dbf, shapeType=kind) as writer:
        writer.field("name", "C")
        write = {
            shapefile.POLYGON: writer.poly,
            shapefile.POLYGONZ: writer.polyz,
            shapefile.POLYLINE: writer.line,
        }
        write[kind]([points])
        writer.record("area")
    parts = {"shp": shp.getvalue(), "shx": shx.getvalue(), "dbf": dbf.getvalue()}
    parts["prj"] = pyproj.CRS(code).to_wkt(wkt)
    return {f"{name}.{suffix}": content for suffix, content in parts.items()}


def geopackage(wkbs, code=4326, *, envelope=False, layer="CREATE TABLE area (geom BLOB)"):
    database = sqlite3.connect(":memory:")
    database.executescript(
        f"""CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
        INSERT INTO gpkg_spatial_ref_sys VALUES ({code}, 'EPSG', {code}, 'undefined');
        CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
        INSERT INTO gpkg_geometry_columns VALUES ('area', 'geom', {code}); {layer}"""
    )
    header = b"GP\0" + struct.pack("<Bi", 3 if envelope else 1, code) + bytes(32 if envelope else 0)
    for wkb in wkbs:
        database.execute("INSERT INTO area VALUES (?)", [header + wkb])
    database.commit()
    content = database.serialize()
    database.close()
    return content


def kml(shape=SQUARE):
    corners = " ".join(f"{x},{y},0" for x, y in shapely.get_coordinates(shape))
    ring = f"<outerBoundaryIs><LinearRing><coordinates>\n{corners}\n</coordinates></LinearRing></outerBoundaryIs>"
    inner = (
        f"<Polygon>{ring}</Polygon>"
        if shape.area
        else f"<LineString><coordinates>{corners}</coordinates></LineString>"
    )
    return (
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Folder><Placemark>{inner}</Placemark></Folder></kml>'
    )


def gpx(shape, outer="<trk><trkseg>{}</trkseg></trk>", point="trkpt", version="1/1"):
    points = "".join(
        f'<{point} lat="{y}" lon="{x}"><ele>5</ele></{point}>' for x, y in shapely.get_coordinates(shape)
    )
    return f'<gpx xmlns="http://www.topografix.com/GPX/{version}">{outer.format(points)}</gpx>'.encode()


def esri(shape, code, reference):
    part = [shapely.get_coordinates(projected(shape, code)).tolist()]
    geometry = {"rings" if shape.area else "paths": part}
    return json.dumps({"spatialReference": reference, "features": [{"geometry": geometry}]}).encode()


def geojson(code, name):
    geometry = shapely.geometry.mapping(projected(SQUARE, code))
    crs = {"type": "name", "properties": {"name": name}}
    return json.dumps(
        {"type": "FeatureCollection", "crs": crs, "features": [{"geometry": geometry}]}
    ).encode()
