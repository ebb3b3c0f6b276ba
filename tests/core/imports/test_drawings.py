"""DXF drawings, with sizes that are worked out by hand."""

import math

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.render.forms import cube

from shape_evolution.core.errors import UserError
from shape_evolution.core.imports.asking import Wishes
from shape_evolution.core.imports.building import build_town
from shape_evolution.core.imports.formats import read_files
from shape_evolution.core.imports.guessing import guess

MIRRORED = {"extrusion": (0, 0, -1)}


def box(x, y, width, depth):
    return [(x, y), (x + width, y), (x + width, y + depth), (x, y + depth)]


def loop(space, points, layer="0", **more):
    return space.add_lwpolyline(points, "xyb", close=True, dxfattribs={"layer": layer, **more})


@pytest.fixture
def space():
    return ezdxf.new("R2010").modelspace()


@pytest.fixture
def read(space, tmp_path):
    def layers(**how):
        space.doc.saveas(tmp_path / "a.dxf", **how)
        return {layer.name: layer for layer in read_files([tmp_path / "a.dxf"])}

    return layers


def areas(layer):
    return sorted(shapely.area(layer.shapes))


def town_of(layers, unit="m"):
    return build_town(list(layers.values()), Wishes(systems={"": unit}))


@pytest.mark.parametrize("form", ["asc", "bin"])
def test_curves_keep_their_length_and_area(space, read, form):
    x, y = 500_000, 5_000_000
    loop(space, [(x, y, math.tan(math.pi / 8)), (x + 10, y + 10, 0)], "lens")
    space.add_circle((x, y), 7, {"layer": "circle"})
    space.add_ellipse((x, y), (8, 0), 0.5, dxfattribs={"layer": "ellipse"})
    space.add_arc((x, y), 5, 270, 90, dxfattribs={"layer": "half"})
    space.add_line((x, y - 5), (x, y + 5), {"layer": "half"})
    space.add_open_spline([(x, y), (x + 5, y + 12), (x + 10, y)], 2, dxfattribs={"layer": "bow"})
    space.add_line((x, y), (x + 10, y), {"layer": "bow"})
    layers = read(fmt=form)
    for name, area, length in [
        ("lens", 25 * math.pi - 50, 5 * math.pi + math.sqrt(200)),
        ("circle", 49 * math.pi, 14 * math.pi),
        ("ellipse", 32 * math.pi, 38.7538),
        ("half (areas)", 12.5 * math.pi, 5 * math.pi + 10),
        ("bow (areas)", 2 / 3 * 10 * 6, 10 + 13 + 25 / 12 * math.log(5)),
    ]:
        (shape,) = layers[name].shapes
        assert (shape.area, shape.length) == pytest.approx((area, length), rel=1e-3)


def test_a_hatch_has_its_islands_and_counts_once_with_its_outlines(space, read):
    hatch = space.add_hatch()
    hatch.paths.add_polyline_path(box(0, 0, 30, 20))
    hatch.paths.add_edge_path().add_arc((10, 10), 4, 0, 360)
    loop(space, box(0, 0, 30, 20))
    space.add_circle((10, 10), 4)
    assert areas(read()["0"]) == pytest.approx([600 - 16 * math.pi], rel=1e-4)


def test_blocks_are_nested_scaled_mirrored_and_arrayed(space, read):
    house, pair = space.doc.blocks.new("house", base_point=(1, 0)), space.doc.blocks.new("pair")
    loop(house, box(1, 0, 4, 2), thickness=3)
    loop(house, box(1, 0, 1, 1), "porch")
    pair.add_blockref("house", (10, 0), {"xscale": -2, "zscale": 2}).grid((1, 2), (0, 20))
    space.add_blockref("pair", (100, 0), {"layer": "row", "rotation": 90})
    loop(space, box(5, 0, 2, 2), "flipped", **MIRRORED)
    layers = read()
    expected = [[98, 2, 100, 10], [98, 22, 100, 30]]
    np.testing.assert_allclose(shapely.bounds(layers["row"].shapes), expected)
    assert layers["row"].fields["CAD thickness"] == [6, 6]
    assert areas(layers["porch"]) == pytest.approx([2, 2])
    assert layers["flipped"].shapes[0].bounds == (-7, 0, -5, 2)


def test_lines_that_just_miss_enclose_parcels_with_their_labels(space, read):
    ends = [(0, 0, 50, 0), (50.02, 0.01, 50, 20), (50.5, 20, 0, 20), (0, 19.98, 0, 0)]
    for x, y, u, v in [*ends, (20, 0.03, 20, 19.97)]:
        space.add_line((x, y), (u, v), {"layer": "Parcels"})
    space.add_lwpolyline([*box(60, 0, 10, 10), (60, 0.05)], dxfattribs={"layer": "Parcels"})
    space.add_text("12/1", dxfattribs={"insert": (5, 5), "layer": "Numbers"})
    space.add_mtext(r"{\C1;12/2}", {"insert": (30, 5), "layer": "Numbers"})
    found = {parcel.name: parcel.outline.area for parcel in town_of(read()).parcels}
    assert found == pytest.approx({"Parcel 12/1": 400, "Parcel 12/2": 600, "Parcel 1": 100}, 2e-3)


def test_a_line_divides_a_block_but_a_diagonal_divides_nothing(space, read):
    loop(space, box(0, 0, 30, 10))
    space.add_line((10, 0), (10, 10))
    loop(space, box(40, 0, 5, 5))
    space.add_line((40, 0), (45, 5))
    assert areas(read()["0 (areas)"]) == pytest.approx([25, 100, 200])


@pytest.mark.parametrize(("unit", "scale"), [("m", 1), ("mm", 1000), ("ft", 1 / 0.3048)])
def test_a_building_has_its_thickness_and_its_courtyard_and_stands_on_contours(
    space, read, unit, scale
):
    for outline in box(10, 10, 30, 20), box(20, 15, 10, 10):
        loop(space, np.multiply(outline, scale), "A", thickness=12 * scale)
    for level in range(50, 56):
        line = np.array([(x, 10 * (level - 51)) for x in (-20, 20, 70)])
        space.add_lwpolyline(line * scale, dxfattribs={"layer": "B", "elevation": level * scale})
    town = town_of(read(), unit)
    (building,) = town.buildings
    assert building.footprint.area == pytest.approx(500)
    assert building.base + town.place.at[2] == pytest.approx(52, abs=0.01)
    assert building.top - building.base == pytest.approx(12, abs=0.01)


@pytest.mark.parametrize("way", ["z", "attribute", "beside", "alone"])
def test_spot_heights_are_found_however_they_are_given(space, read, way):
    space.doc.blocks.new("spot").add_circle((0, 0), 0.1)
    for n in range(25):
        x, y = 10.0 * (n % 5), 10.0 * (n // 5)
        level = 80 + x / 8
        if way == "attribute":
            spot = space.add_blockref("spot", (x, y))
            spot.add_attrib("NR", str(n))
            spot.add_attrib("HOEHE", f"{level:.2f}")
        elif way != "alone":
            space.add_point((x, y, level * (way == "z")))
        if way in ("beside", "alone"):
            place = {"insert": (x + 0.4 * (way == "beside"), y), "height": 0.3}
            space.add_text(f"{level:.2f}".replace(".", ","), dxfattribs=place)
    town = town_of(read())
    low, high = town.ground.bounds() + town.place.at
    assert (*low, *high) == pytest.approx((0, 0, 80, 40, 40, 85), abs=0.01)
    assert not town.parcels and not town.buildings


def test_faces_with_walls_are_buildings_and_others_are_ground(space, read):
    body = cube(center=False).scale(10, 6, 9)
    body.render_3dfaces(space, {"layer": "A"})
    body.translate(20, 0, 0).render_polyface(space, {"layer": "A"})
    body.translate(10, 0, 0).render_mesh(space, {"layer": "A"})
    space.add_3dface([(0, 0, 1), (50, 0, 2), (50, 50, 3)], {"layer": "B"})
    layers = read()
    assert areas(layers["A"]) == [60, 60, 60]
    assert [model.face_count for model in layers["A"].models] == [6, 6, 6]
    assert sorted(layers["B"].points[:, 2]) == [1, 2, 3]


def test_a_survey_gives_its_centre_line_and_its_edges_levels_but_not_its_manholes(space, read):
    for x in range(0, 200, 10):
        for y, layer in (0, "road_asphalt"), (8, "road_asphalt"), (4, "centreline"), (9, "fence"):
            space.add_line((x, y, 50 + x / 10), (x + 10, y, 51 + x / 10), {"layer": layer})
        space.add_circle((x, 2), 0.6, {"layer": "MH"})
    uses = {key[7:]: each.use for key, each in guess(list(read().values())).items()}
    assert uses == {
        "road_asphalt": "terrain",
        "centreline": "streets",
        "fence": "none",
        "MH": "none",
    }


def test_strays_paper_and_frozen_layers_are_not_used(space, read):
    for x in 0, 20, 40, 170_000:
        loop(space, box(x, 0, 10, 10))
    loop(space.doc.paperspace(), box(0, 0, 297, 210))
    space.doc.layers.add("Old").freeze()
    loop(space, box(0, 0, 5, 5), "OLD")
    layers = read()
    assert (areas(layers["0"]), layers["Old"].use) == ([100] * 3, "none")
    assert "strays" in layers["0"].notes[0] and "frozen" in layers["0"].notes[1]


def test_geodata_puts_a_drawing_on_the_map(space, read):
    loop(space, box(0, 0, 10_000, 20_000))
    data = space.new_geodata()
    data.coordinate_system_definition = '<Alias id="25832" type="CoordinateSystem"></Alias>'
    data.dxf.reference_point, data.dxf.horizontal_unit_scale = (500_000, 5_400_000), 0.001
    data.dxf.north_direction = (1, 0)
    layer = read()["0"]
    assert layer.crs == "EPSG:25832"
    assert layer.shapes[0].bounds == pytest.approx(
        (499_980, 5_400_000, 500_000, 5_400_010), abs=1e-6
    )


def plain_dxf(layer="Parcel", page="ANSI_1252"):
    corners = "".join(f"10\n{x}\n20\n{y}\n" for x, y in box(0.5, 0.5, 10.25, 4))
    return (
        f"0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1015\n9\n$DWGCODEPAGE\n3\n{page}\n"
        "9\n$INSUNITS\n70\n4\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n0\nLWPOLYLINE\n100\nAcDbEntity\n"
        f"8\n{layer}\n100\nAcDbPolyline\n90\n4\n70\n1\n{corners}0\nENDSEC\n0\nEOF\n"
    )


@pytest.mark.parametrize(
    ("raw", "name"),
    [
        (plain_dxf("건물", "ANSI_949").encode("cp949"), "건물"),
        (plain_dxf("Działki", "ansi_1250").encode("cp1250"), "Działki"),
        (plain_dxf("Gebäude").encode("utf-8-sig"), "Gebäude"),
        (plain_dxf("Gebäude").encode("utf-16"), "Gebäude"),
        (plain_dxf(r"Geb\U+00E4ude").encode(), "Gebäude"),
        (plain_dxf("1,5").replace(".", ",").replace("\n", "\r").encode(), "1,5"),
        (b"\n" + plain_dxf().removesuffix("0\nEOF\n").encode(), "Parcel"),
    ],
)
def test_a_drawing_reads_the_same_however_it_was_saved(tmp_path, raw, name):
    (tmp_path / "A.DXF").write_bytes(raw)
    (layer,) = read_files([tmp_path / "A.DXF"])
    assert (layer.name, layer.unit, areas(layer)) == (name, 0.001, [41])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (plain_dxf()[:-30], "is cut short"),
        (plain_dxf().replace("\n90\n", "\nwhat\n"), "is damaged"),
        (plain_dxf().replace("LWPOLYLINE", "AECC_PARCEL"), "cannot be read .1 × AECC_PARCEL"),
        ("Dear Sir", "is not a DXF file"),
    ],
)
def test_a_bad_drawing_is_refused_with_its_cause(tmp_path, text, cause):
    (tmp_path / "a.dxf").write_text(text)
    with pytest.raises(UserError, match=f"a.dxf.*{cause}"):
        read_files([tmp_path / "a.dxf"])


def test_blocks_without_end_are_refused(space, read):
    block = space.doc.blocks.new("tile")
    loop(block, box(0, 0, 1, 1))
    space.add_blockref("tile", (0, 0)).grid((30_000, 30_000), (1, 1))
    with pytest.raises(UserError, match="500,000 is the limit"):
        read()
    block.add_blockref("tile", (0, 0))
    with pytest.raises(UserError, match="'tile' holds itself"):
        read()
