"""ASCII grids and lists of points."""

import numpy as np
import pytest

from shape_evolution.core.errors import UserError
from shape_evolution.core.imports.formats import read_files

GRID = "ncols 3\nnrows 2\nxllcorner 100\nyllcorner 200\ncellsize 10\nNODATA_value -1\n"
CELLS = "1.5 2.5 3.5\n4.5 -1 6.5\n"
POINTS = [
    [431000.25, 5262200.5, 417.2],
    [431010.75, 5262203.5, 418.35],
    [431004.5, 5262219.25, 9.5],
]


def read(tmp_path, text, name="a.asc", encoding="utf-8"):
    (tmp_path / name).write_bytes(text.encode(encoding))
    (layer,) = read_files([tmp_path / name])
    return layer


@pytest.mark.parametrize(
    "text",
    [
        GRID + CELLS,
        (GRID + CELLS).upper().replace("\n", "\r\n").replace(" ", "\t"),
        GRID + CELLS.replace(".", ","),
        GRID + CELLS.replace(" ", ","),
        GRID + "1.5 2.5\n3.5 4.5\n\n-1 6.5",
        GRID.replace("corner 100", "center 105").replace("corner 200", "center 205") + CELLS,
        GRID.replace("cellsize 10", "dx 10,0\ndy 10,0") + CELLS,
        (GRID + CELLS).replace("-1", "0"),
        (GRID + CELLS).replace("-1", "nan"),
        GRID.replace("NODATA_value -1\n", "") + CELLS.replace("-1", "-9999"),
    ],
)
def test_a_grid_has_its_levels_at_the_middles_of_its_cells_from_the_north(tmp_path, text):
    north = [[105, 215, 1.5], [115, 215, 2.5], [125, 215, 3.5]]
    south = [[105, 205, 4.5], [115, 205, np.nan], [125, 205, 6.5]]
    np.testing.assert_array_equal(read(tmp_path, text).points, [north, south])


def test_a_grid_takes_the_system_beside_it(tmp_path):
    (tmp_path / "a.PRJ").write_text("EPSG:2154")
    assert read(tmp_path, GRID + CELLS, encoding="utf-16").crs == "EPSG:2154"


@pytest.mark.parametrize(
    ("heading", "row", "mark"),
    [
        ("", "{x} {y} {z}", "."),
        ("", "  {x}   {y}\t{z}", ","),
        ("", "{x}, {y}, {z}", "."),
        ("", '"{x}","{y}","{z}"', ","),
        ("Survey of 3 May\n\nNr;Hochwert;Rechtswert;Höhe [m]\n", "{n};{y};{x};{z}", ","),
        ("Z,Y,X\n", "{z},{y},{x}", "."),
        ("//X Y Z R G B\n", "{x} {y} {z} 1 2 3", "."),
        ("3\n", "{x} {y} {z} -120 10 20 30", "."),
        ("", "{n},{x},{y},{z},TOP OF KERB", "."),
        ("", "{n},{y},{x},{z},12", "."),
        ("", "CP{n} {x} {y} {z} nail", "."),
        ("E\tN\tH\n", "{x:,}\t{y:,}\t{z}", "."),
    ],
)
def test_points_read_the_same_however_they_are_listed(tmp_path, heading, row, mark):
    rows = [row.format(n=n, x=x, y=y, z=z) for n, (x, y, z) in enumerate(POINTS, start=1)]
    text = heading + "\r\n".join(rows).replace(".", mark)
    assert read(tmp_path, text, "a.CSV", "cp1252").points.tolist() == POINTS


def test_whole_eastings_are_no_point_numbers(tmp_path):
    layer = read(tmp_path, "600 200 4.5 17\n601 200 4.6 19\n602 201 4.7 12\n", "a.xyz")
    assert layer.points[0].tolist() == [600, 200, 4.5]


def test_a_doubtful_order_and_a_bad_line_are_told(tmp_path):
    layer = read(tmp_path, "1,20.5,10.5,3.5\n2,21.5,12.5,\n3,25.5,11.5,3.7\n", "PNEZD.txt")
    assert layer.points.tolist() == [[10.5, 20.5, 3.5], [11.5, 25.5, 3.7]]
    assert "northing is taken to come first" in layer.notes[0]
    assert "2,21.5,12.5," in layer.notes[1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (GRID + CELLS[:-5], "should have 3 × 2 levels, and has 5: it is cut short"),
        (GRID + CELLS.replace("2.5", "x"), "'x' stands among its levels"),
        (GRID.replace("cellsize 10\n", "") + CELLS, "lacks cellsize"),
        (GRID.replace("size 10", "size 0") + CELLS, "its cellsize is '0'"),
        (GRID.replace("nrows 2", "nrows 900000000"), "30,000,000 is the limit"),
        (GRID + "-1 " * 6, "has no levels"),
        ("Dear Sir,\nhere is the survey.\n", "neither a grid nor a list of points"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, text, cause):
    with pytest.raises(UserError, match=f"a.asc.*{cause}"):
        read(tmp_path, text)
