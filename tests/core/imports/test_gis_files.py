"""Shapefiles and GeoPackages."""

import math
import sqlite3
import struct
from contextlib import closing

import pytest
import shapely
from map_files import (
    at_height,
    refusal,
    square,
    volume,
    walls,
    write_geopackage,
    write_shapefile,
    written,
)

from shape_evolution.core.imports.formats import read_files

OUTER, COURT = square(500, 500, 10), square(502, 502, 4)
TWO = [[OUTER], [square(520, 500, 5)]]


def test_any_part_of_a_shapefile_chooses_it_once_in_either_case(tmp_path):
    write_shapefile(tmp_path / "a.shp", TWO)
    written(tmp_path / "a.prj", 'PROJCS["Grid"]\r\n')
    parts = [path.rename(path.with_suffix(path.suffix.upper())) for path in tmp_path.glob("a.???")]
    for chosen in (parts, *([part] for part in parts)):
        (layer,) = read_files(chosen)
        assert (layer.file, layer.crs, layer.notes) == ("a.SHP", 'PROJCS["Grid"]', ())
        assert layer.fields["HEIGHT"] == [7.5, 8.5]


def test_the_shp_alone_is_enough(tmp_path):
    path = write_shapefile(tmp_path / "a.shp", TWO)
    for suffix in (".shx", ".dbf"):
        path.with_suffix(suffix).unlink()
    (layer,) = read_files([path])
    assert shapely.area(layer.shapes).tolist() == [100, 25]
    assert "a.dbf is not beside it" in layer.notes[0]


@pytest.mark.parametrize(
    ("name", "encoding", "page"),
    [
        ("Voilà", "utf-8", "1252"),
        ("Bâtiment", "cp1252", "UTF-8"),
        ("Οδός", "cp1253", "ANSI 1253"),
        ("Łódź", "iso8859-2", "88592"),
        ("서울", "cp949", "EUC-KR"),
        ("Улица", "cp1251", ""),
    ],
)
def test_names_are_read_in_their_encoding(tmp_path, name, encoding, page):
    path = write_shapefile(tmp_path / "a.shp", TWO[:1], name=name, encoding=encoding)
    written(tmp_path / "a.cpg", page)
    assert read_files([path])[0].fields["NAME"] == [name]


def test_a_table_may_have_decimal_commas_and_deleted_rows(tmp_path):
    table = write_shapefile(tmp_path / "a.shp", TWO).with_suffix(".dbf")
    written(table, table.read_bytes().replace(b"8.50", b"8,50").replace(b" Rue", b"*Rue", 1))
    (layer,) = read_files([table])
    assert (layer.shapes[0].area, layer.fields["HEIGHT"]) == (25, [8.5])


def test_holes_and_islands_are_found_whichever_way_rings_turn(tmp_path):
    rings = [COURT, square(503, 503, 1), square(520, 500, 5), OUTER]
    (layer,) = read_files([write_shapefile(tmp_path / "a.shp", [rings])])
    assert (layer.shapes[0].area, layer.notes) == (100 - 16 + 1 + 25, ())


@pytest.mark.parametrize("turn", [1, -1])
def test_upright_rings_make_a_model_that_looks_outwards(tmp_path, turn):
    lids = [at_height(ring, z) for z in (40, 46) for ring in (OUTER, COURT)]
    rings = [ring[::turn] for ring in (*walls(OUTER, 40, 46), *walls(COURT, 40, 46), *lids)]
    (layer,) = read_files([write_shapefile(tmp_path / "a.shp", [rings], "polyz")])
    assert layer.shapes[0].equals(shapely.Polygon(OUTER, [COURT]))
    assert volume(layer.models[0]) == pytest.approx(84 * 6)


def test_a_multipatch_has_strips_fans_and_rings(tmp_path):
    strip = [[x, y, z] for x, y in OUTER for z in (0, 6)]
    patch = ([strip, [[505, 505, 9], *at_height(OUTER, 6)], at_height(OUTER, 0)], [0, 1, 2])
    (layer,) = read_files([write_shapefile(tmp_path / "a.shp", [patch], "multipatch")])
    assert layer.shapes[0].area == 100
    assert volume(layer.models[0]) == pytest.approx(600 + 100)


def test_lines_and_points_keep_their_heights(tmp_path):
    write_shapefile(tmp_path / "a.shp", [[[[0, 0, 3], [5, 0, 4]]]], "linez")
    write_shapefile(tmp_path / "b.shp", [(1, 2, 3)], "pointz")
    shapes = [layer.shapes[0].wkt for layer in read_files([tmp_path])]
    assert shapes == ["LINESTRING Z (0 0 3, 5 0 4)", "POINT Z (1 2 3)"]


@pytest.mark.parametrize("suffix", [".shp", ".dbf"])
def test_a_part_that_is_cut_short_is_named(tmp_path, suffix):
    part = write_shapefile(tmp_path / "a.shp", TWO).with_suffix(suffix)
    written(part, part.read_bytes()[:-20])
    assert f"a{suffix} is cut short" in refusal(tmp_path / "a.shp")


def test_a_table_of_another_length_is_refused(tmp_path):
    write_shapefile(tmp_path / "a.shp", TWO)
    write_shapefile(tmp_path / "b.shp", TWO[:1]).with_suffix(".dbf").replace(tmp_path / "a.dbf")
    assert "2 shapes, but a.dbf has 1" in refusal(tmp_path / "a.shp")


def test_a_geopackage_gives_its_tables_and_is_left_alone(tmp_path):
    tables = {
        "lots": [shapely.Polygon(OUTER).wkb, None],
        'a "road"': [shapely.LineString(OUTER).wkb],
    }
    path = write_geopackage(tmp_path / "a #1?.gpkg", {**tables, "unused": []})
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA journal_mode = WAL")
    before = path.read_bytes()
    lots, roads = read_files([path])
    assert (lots.name, lots.crs, lots.fields) == ("lots", "EPSG:2154", {"height": [12]})
    assert (roads.name, roads.shapes[0].length) == ('a "road"', 40)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)


def test_edits_in_a_geopackage_that_is_still_open_are_seen(tmp_path):
    path = write_geopackage(tmp_path / "a.gpkg", {"lots": [shapely.Polygon(OUTER).wkb]}, -1)
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute("PRAGMA journal_mode = WAL")
        database.execute("UPDATE lots SET height = 30")
        (layer,) = read_files([path])
    assert (layer.fields, layer.crs) == ({"height": [30]}, "")


def wkb(kind, *members):
    packed = (m if isinstance(m, bytes) else struct.pack(f"<{len(m)}d", *m) for m in members)
    return struct.pack("<BII", 1, kind, len(members)) + b"".join(packed)


def test_arcs_keep_their_area_to_a_thousandth(tmp_path):
    def half(side):
        return wkb(10, wkb(9, wkb(8, (10, 0), (0, side), (-10, 0)), wkb(2, (-10, 0), (10, 0))))

    circle = wkb(12, wkb(10, wkb(8, (10, 0), (-10, 0), (10, 0))))
    path = write_geopackage(tmp_path / "a.gpkg", {"lots": [half(10), half(-10), circle]})
    shapes = read_files([path])[0].shapes
    assert shapely.area(shapes) / math.pi == pytest.approx([50, 50, 100], rel=1e-3)
    assert [shape.centroid.y > 0 for shape in shapes[:2]] == [True, False]


def test_a_polyhedral_surface_is_a_model(tmp_path):
    rings = [*walls(OUTER, 0, 6), at_height(OUTER, 6), at_height(OUTER, 0)[::-1]]
    surface = wkb(1015, *(shapely.Polygon(ring).wkb for ring in rings))
    (layer,) = read_files([write_geopackage(tmp_path / "a.gpkg", {"houses": [surface]})])
    assert (layer.shapes[0].area, volume(layer.models[0])) == pytest.approx((100, 600))


def test_a_geopackage_that_is_cut_short_says_so(tmp_path):
    path = write_geopackage(tmp_path / "a.gpkg", {"lots": [shapely.Polygon(OUTER).wkb] * 200})
    assert "cut short" in refusal(written(path, path.read_bytes()[:-9000]))
