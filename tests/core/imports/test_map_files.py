"""Choosing files, folders and archives, and reading GeoJSON."""

import gzip
import json
import subprocess
import sys
import zipfile

import pytest
import shapely
from map_files import collection, feature, refusal, square, write_shapefile, written

from shape_evolution.core import limits
from shape_evolution.core.imports.formats import read_files

HOUSE = feature(square(8, 47, 0.001), name="Bürohaus", height=9)


def test_the_registry_loads_no_library():
    code = (
        "import sys, shape_evolution.core.imports.formats;"
        "print({'shapely', 'shapefile', 'pyproj', 'ezdxf', 'numba'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.GEOJSON", collection(HOUSE)),
        ("a.json", HOUSE),
        ("a.txt", [HOUSE]),
        ("a.jsonl", f"\x1e{json.dumps(HOUSE)}\r\n"),
        ("a.geojson", json.dumps(HOUSE, ensure_ascii=False).encode("cp1252")),
        ("a.geojson", json.dumps(HOUSE, ensure_ascii=False).encode("utf-16")),
        ("a.json.gz", gzip.compress(json.dumps(HOUSE).encode(), mtime=0)),
    ],
    ids=range(7),
)
def test_geojson_reads_the_same_however_it_was_saved(tmp_path, name, content):
    (layer,) = read_files([written(tmp_path / name, content)])
    assert (layer.kind, layer.crs, layer.notes) == ("areas", "EPSG:4326", ())
    assert layer.fields == {"name": ["Bürohaus"], "height": [9]}
    assert layer.shapes[0].equals(shapely.box(8, 47, 8.001, 47.001))


@pytest.mark.parametrize(
    ("ring", "stated", "crs"),
    [
        (square(600_000, 200_000, 20), None, ""),
        (square(0, 0, 20), None, ""),
        (square(0, 0, 20), {"type": "name", "properties": {"name": "EPSG:2056"}}, "EPSG:2056"),
        (square(0, 0, 20), {"type": "EPSG", "properties": {"code": 2056}}, "EPSG:2056"),
    ],
)
def test_numbers_that_cannot_be_degrees_have_only_the_stated_system(tmp_path, ring, stated, crs):
    path = written(tmp_path / "a.geojson", collection(feature(ring), crs=stated))
    assert read_files([path])[0].crs == crs


def test_a_latitude_that_comes_first_is_swapped_where_that_is_certain(tmp_path):
    (layer,) = read_files([written(tmp_path / "a.geojson", feature(square(35, 139, 0.001)))])
    assert layer.shapes[0].bounds[:2] == (139, 35)
    assert "swapped" in layer.notes[0]


def test_kinds_are_parted_and_keep_their_fields(tmp_path):
    line = {"type": "LineString", "coordinates": [[0, 0, 5], [30, 40, 6]]}
    features = [
        {"geometry": line, "properties": {"tags": {"width": 8}}},
        {"type": "Feature", "geometry": None, "properties": None},
        feature(square(0, 0, 10), square(2, 2, 3), height=6),
        {"type": "Point", "coordinates": ["3,5", "4"]},
    ]
    areas, lines, points = read_files([written(tmp_path / "a.json", collection(*features))])
    assert (areas.key, areas.shapes[0].area, areas.fields) == ("a.json: areas", 91, {"height": [6]})
    assert (lines.shapes[0].length, lines.fields) == (50, {"width": [8]})
    assert (lines.shapes[0].has_z, areas.shapes[0].has_z) == (True, False)
    assert points.shapes[0] == shapely.Point(3.5, 4)
    assert areas.notes == ("a.json: left out 1 feature with no shape.",)


def test_outlines_that_cross_or_overlap_are_mended(tmp_path):
    bow = feature([[0, 0], [10, 10], [10, 0], [0, 10]])
    overlapping = {"type": "MultiPolygon", "coordinates": [[square(0, 0, 10)], [square(5, 5, 10)]]}
    (layer,) = read_files([written(tmp_path / "a.json", collection(bow, overlapping))])
    assert shapely.area(layer.shapes).tolist() == [50, 175]
    assert "mended 2 outlines" in layer.notes[0]


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.geojson", "", "is empty"),
        ("a.geojson", json.dumps(HOUSE)[:-30], "cut short"),
        ("a.geojson", '{"type": "Feature"\n "geometry": null}', "line 2, column 2"),
        ("a.geojson", collection(), "no features"),
        ("a.geojson", {"type": "Polygon", "coordinates": [1, 2]}, "damaged"),
        ("a.geojson", "[" * 100_000, "damaged"),
        ("a.json", {"colour": "red"}, "neither GeoJSON nor CityJSON"),
        ("a.json", {"type": "Topology", "arcs": [], "coordinates": []}, "TopoJSON"),
        ("a.geojson", "<!DOCTYPE html><html>", "a web page"),
        ("a.dxf", b"AC1032\0\0\0", "save it as DXF"),
        ("a.tif", b"II*\0\x08\0\0\0", "ASCII grid"),
        ("a.osm", b"\0\0\0\x0d\x0a\x09OSMHeader\x18", "osmium cat"),
        ("a.xml", '<CityModel xmlns="http://www.opengis.net/citygml/2.0">', "to-cityjson"),
        ("a.kmz", b"PK\3\4\0\0", "KML"),
        ("a.laz", b"LASF\0\0", "XYZ"),
        ("a.ifc", "ISO-10303-21;", "Bonsai"),
        ("a.zip", b"PK\3\4\0\0", "cut short"),
        ("a.shp", "no shapes", "not a Shapefile"),
        ("a.gpkg", "no shapes", "not a GeoPackage"),
        ("a.dbf", "rows", "a.shp"),
        ("a.what", "anything", "no format that can be read"),
    ],
    ids=range(21),
)
def test_a_file_that_cannot_be_read_is_named_with_the_cause(tmp_path, name, content, words):
    message = refusal(written(tmp_path / name, content))
    assert message.startswith(name)
    assert words in message


def test_a_missing_file_is_named(tmp_path):
    assert "gone.shp" in refusal(tmp_path / "gone.shp")


def test_a_file_past_the_limit_is_refused_by_its_size(tmp_path):
    path = written(tmp_path / "a.geojson", json.dumps(HOUSE).ljust(70_000))
    with path.open("r+b") as file:
        file.truncate(201 * limits.MEGABYTE)
    assert "201 MB, and 200 is the limit" in refusal(path)


def test_a_folder_gives_what_can_be_read_and_tells_namesakes_apart(tmp_path):
    for name in ("north/a.geojson", "south/a.geojson", ".hidden/a.geojson"):
        written(tmp_path / name, HOUSE)
    written(tmp_path / "readme.txt", "Open data.")
    written(tmp_path / "about.json", {"licence": "open"})
    written(tmp_path / "survey.dwg", "AC1032")
    layers = read_files([tmp_path, tmp_path / "north/a.geojson"])
    assert [layer.key for layer in layers] == ["north/a.geojson", "south/a.geojson"]
    assert ["DWG" in note for note in layers[0].notes] == [True]
    written(tmp_path / "b.json", json.dumps(HOUSE)[:-9])
    assert "b.json is cut short" in refusal(tmp_path)


def test_a_zip_is_read_whatever_its_entries_are_called(tmp_path):
    write_shapefile(tmp_path / "a.shp", [[square(0, 0, 10)]])
    with zipfile.ZipFile(tmp_path / "site.zip", "w") as archive:
        for suffix in (".shp", ".dbf"):
            archive.write(tmp_path / f"a{suffix}", f"data/a{suffix}")
        archive.writestr("__MACOSX/data/._a.shp", "fork")
        archive.writestr("../b.geojson", json.dumps(HOUSE))
    house, shapes = read_files([tmp_path / "site.zip"])
    assert (house.file, shapes.file, shapes.fields["HEIGHT"]) == ("b.geojson", "a.shp", [7.5])


def test_archives_are_not_unpacked_past_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_SIZE", limits.UNPACKED_SIZE._replace(most=1))
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.geojson", bytes(3_000_000))
    assert "a.zip has 3 MB when unpacked" in refusal(tmp_path / "a.zip")
    stream = written(tmp_path / "a.osm.gz", gzip.compress(bytes(3_000_000)))
    assert "more than the limit" in refusal(stream)
