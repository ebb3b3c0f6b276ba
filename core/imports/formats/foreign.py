"""Formats that architects are given and that cannot be read, with what to convert each to."""

import re
from pathlib import Path

_QGIS = "open it in QGIS, and export it as a GeoPackage"
_GRID = "in QGIS, use Raster > Conversion > Translate to save its heights as an ASCII grid (.asc)"
_MODEL = "import it into Blender, and give its objects their roles"
_CAD = "save it as DXF from your CAD program"
_XML = r"\s*<.*?"

# What it is, its endings, how it starts, and the cure. The first that fits is taken.
_FOREIGN = (
    ("a DWG drawing", ".dwg", r"AC10\d\d", f"{_CAD}, or with the ODA File Converter"),
    ("a CAD program's own file", ".dgn .dwf .vwx .pln .rvt .3dm .skp", "", _CAD),
    ("a TIFF or GeoTIFF", ".tif .tiff", "II[*+]\0|MM\0[*+]", _GRID),
    ("a raster", ".hgt .dem .img .jp2 .ecw .bil", "", _GRID),
    ("a LAS point cloud", ".las .laz", "LASF", "save its ground as XYZ, as CloudCompare can"),
    ("a point cloud", ".e57 .rcp .rcs", "ASTM-E57", "save its ground as XYZ points"),
    (
        "OpenStreetMap's binary form, PBF",
        ".pbf",
        ".{4,8}OSMHeader",
        "convert it with 'osmium cat FILE.pbf -o FILE.osm', or use Export at openstreetmap.org",
    ),
    (
        "CityGML",
        ".citygml",
        _XML + "(opengis.net/citygml|CityModel)",
        "convert it to CityJSON with 'citygml-tools to-cityjson FILE'",
    ),
    ("KML", ".kml .kmz", _XML + r"<kml[\s>]", _QGIS),
    ("LandXML", ".landxml", _XML + "<LandXML", "export its surface as DXF or as XYZ points"),
    ("GML", ".gml", _XML + "opengis.net/gml", _QGIS),
    ("a GPS track", ".gpx", _XML + r"<gpx\s", _QGIS),
    ("an IFC model", ".ifc .ifczip", r"\s*ISO-10303-21.*IFC", f"with Bonsai, {_MODEL}"),
    ("a 3D model", ".obj .fbx .glb .gltf .stl .ply .dae .3ds", "", _MODEL),
    ("TopoJSON", ".topojson", r'\s*\{\s*"type"\s*:\s*"Topology"', _QGIS),
    ("Esri's JSON", "", r'\s*\{.*?"esriGeometry', f"ask the server for f=geojson, or {_QGIS}"),
    ("Overpass's JSON", "", r'\s*\{.*?"osm3s"', "ask for [out:xml], or export it as GeoJSON"),
    ("an Esri geodatabase", ".gdb .gdbtable .mdb", "", _QGIS),
    ("a MapInfo file", ".tab .mif", "", _QGIS),
    ("FlatGeobuf or GeoParquet", ".fgb .parquet", "fgb\x03|PAR1", _QGIS),
    ("a GIS project", ".qgz .qgs .aprx .mxd", "", "choose the files of its layers"),
    ("a PDF", ".pdf", "%PDF", "ask for the drawing as DXF"),
    ("a picture", ".png .jpg .jpeg", ".PNG\r?\n|\xff\xd8\xff", "ask for the map as DXF or GeoJSON"),
    ("a spreadsheet", ".xls .xlsx .ods", "", "save its points as CSV"),
    ("an archive other than a zip", ".7z .rar .tar .tgz .tar.gz", "7z\xbc\xaf|Rar!", "unpack it"),
    ("a web page", "", r"(?i:\s*(<\?xml[^>]*>\s*)?<(!doctype )?html)", "download the data again"),
    (
        "only Git LFS's pointer to a file",
        "",
        "version https://git-lfs",
        "download the file itself",
    ),
)


def foreign_advice(path: Path, start: str) -> str:
    """Return a sentence on a file that is known by its start or its ending, or else nothing."""
    name = path.name.lower()
    by_start = (row for row in _FOREIGN if row[2] and re.match(row[2], start, re.DOTALL))
    by_name = (row for row in _FOREIGN if name.endswith(tuple(row[1].split())))
    if row := next(by_start, None) or next(by_name, None):
        return f"{path.name} cannot be read, as it is {row[0]}: {row[3]}."
    return ""
