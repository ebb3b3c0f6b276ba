"""Which layer and which field is which."""

import numpy as np
import pytest
import shapely

from shape_evolution.core.imports import guessing_fields as fields
from shape_evolution.core.imports.guessing import describe, guess, is_the_plot, split
from tests.support.made_up_layers import layer, street_grid, tiles

HOUSES = tiles(inset=5)


def uses(*layers):
    return [reading.use for reading in guess(layers).values()]


def reading(**columns):
    houses = layer(
        "buildings", HOUSES, **{k: np.resize(v, 25).tolist() for k, v in columns.items()}
    )
    return houses, guess([houses])[houses.key]


@pytest.mark.parametrize(
    "names",
    [
        ("PARCELLE", "BATIMENT", "TRONCON_DE_ROUTE"),
        ("AX_Flurstueck", "Gebäude", "Straßenachse"),
        ("percelen", "pand", "wegvakken"),
        ("particelle", "fabbricati", "strade"),
        ("działki", "budynki", "ulice"),
        ("Földrészlet", "Épület", "Utca"),
        ("jordstykke", "bygning", "vejmidte"),
        ("LP_PA_CBND", "B0014111", "A0020000"),
        ("cadastre-35238", "Green Park buildings", "roads_2024"),
        ("筆", "BldA", "RdCL"),
        ("C-PROP-PARCEL", "A-BLDG-FTPT", "C-ROAD-CNTR"),
    ],
)
def test_names_tell_layers_whose_shapes_do_not(names):
    line = [shapely.LineString([(0, 0), (9, 9)])]
    layers = map(layer, names, (HOUSES, HOUSES, line))
    assert uses(*layers) == ["parcels", "buildings", "streets"]


def test_shapes_tell_layers_whose_names_do_not():
    fences = [shapely.LineString([(x, 0), (x, 9)]) for x in range(30)]
    shapes = HOUSES, tiles(50, 2), tiles(10, 10), tiles(), street_grid(), fences
    sheds = layer("a", tiles(10, 10, 3)[::2])
    others = map(layer, "bcdef", shapes[1:])
    assert uses(sheds, *others) == ["buildings", "none", "parcels", "none", "streets", "none"]


def test_a_tessellation_is_not_the_cadastre():
    cadastre = [shapely.box(x, 0, x + 10, 100) for x in range(0, 100, 10)]
    layers = layer("a", HOUSES), layer("b", tiles()), layer("c", cadastre)
    assert uses(*layers) == ["buildings", "none", "parcels"]


def test_what_is_only_named_after_a_thing_is_left_out():
    names = "building_labels", "road edge", "cadastre-35238-sections", "parcels"
    layers = map(layer, names, (HOUSES, street_grid(), tiles(), tiles()))
    assert uses(*layers) == ["none", "none", "none", "parcels"]


def test_level_lines_at_several_levels_are_contours():
    lines = [shapely.LineString([(x, y, x / 10) for y in range(9)]) for x in range(0, 50, 10)]
    assert uses(layer("a", lines)) == ["terrain"]


def test_a_surveys_symbols_kerbs_and_spare_lines_are_no_town():
    kerb = [shapely.LineString([(0, 0, 412), (50, 0, 413)])]
    numbers = [shapely.LineString([(z, 0, z), (z, 9, z)]) for z in (0, 130, 764, 2006)]
    drawn = {
        "LAKOEPULET (areas)": HOUSES,
        "LAKOEPULET (lines)": street_grid(),
        "road centre": street_grid(),
        "road asphalt": kerb,
        "a": [house.centroid.buffer(9) for house in HOUSES],
        "b": [shapely.box(-99, -99, 199, 199)],
        "c": [shapely.box(x + n, x, x + n + 1, x + 1) for x in (0, 900) for n in range(9)],
    }
    layers = [layer(name, shapes, file="a.dxf") for name, shapes in drawn.items()]
    assert uses(*layers) == ["buildings", "none", "streets", "terrain", "none", "none", "none"]
    assert uses(layer("0", numbers, file="a.dxf")) == ["none"]


def test_a_field_of_roles_splits_a_layer():
    roles = ["Plot", "existing", *["neighbour"] * 23]
    parts = split([layer("", HOUSES, was=roles, kind=["house"] * 25)])
    assert [(part.name, len(part.shapes)) for part in parts] == [
        ("Plot", 1),
        ("existing", 1),
        ("neighbour", 23),
    ]
    assert uses(*parts) == ["parcels", "buildings", "buildings"]
    assert is_the_plot(parts[0])
    assert split(parts) == parts


def test_a_mixed_extract_is_split_by_its_tags():
    areas = layer("areas", HOUSES, building=["yes"] * 20 + [None] * 5, height=[9] * 25)
    lines = layer("lines", street_grid(), highway=["primary", "footway", None] * 4)
    parts = split([areas, lines])
    assert [len(part.shapes) for part in parts] == [20, 5, 4, 8]
    assert uses(*parts) == ["buildings", "none", "streets", "none"]


def test_a_lone_street_is_known_by_its_role():
    assert uses(layer("lines", street_grid()[:1], role=["street"])) == ["streets"]


def test_kinds_of_building_split_nothing():
    assert len(split([layer("", HOUSES, kind=["house", "building"] * 12 + ["shed"])])) == 1


@pytest.mark.parametrize(
    "key", ["AVG_HEIGHT", "HAUTEUR", "Gebäudehöhe", "measuredHeight", "wysokość", "højde", "높이"]
)
def test_the_height_is_no_altitude_source_or_id(key):
    decoys = {"id": [7, 8], "HEIGHT_MSL": [99, 110], "height_src": [1, 2], "Z_MAX": [99, 110]}
    assert reading(**decoys, **{key: [9, 20]})[1].height == key


def test_a_height_whose_values_are_levels_needs_the_ground():
    assert reading(hoehe=[412, 418])[1].height == ""
    houses, found = reading(b3_h_dak_70p=[12, 18], b3_h_maaiveld=[2, 3])
    assert describe(houses, found) == (
        "25 areas: buildings, with heights from b3_h_dak_70p less b3_h_maaiveld"
    )


@pytest.mark.parametrize(
    ("columns", "unit"),
    [
        ({"height": [9, 30]}, "m"),
        ({"height_ft": [9, 30]}, "ft"),
        ({"height": [21, 52], "NumFloors": [2, 5]}, "ft"),
        ({"height": [7, 16], "NumFloors": [2, 5]}, "m"),
        ({"height": [700, 1600]}, "cm"),
    ],
)
def test_the_unit_of_heights(columns, unit):
    assert fields.unit_of(*reading(**columns)) == unit


def test_lengths_as_people_write_them():
    values = ["3m", "2,4", " 12.5 m", "30 ft", "10'6\"", 7, None, "tall", True, "4;5"]
    expected = [3, 2.4, 12.5, 9.144, 3.2004, 7, np.nan, np.nan, np.nan, 4]
    np.testing.assert_allclose(fields.lengths(values), expected)


def test_roman_storeys_count_those_above_the_ground():
    values = ["III", "-II+IV+TZA", "XIV", "SOP+I", "-I", "P", "PI", None]
    np.testing.assert_equal(fields.storeys(values), [3, 4, 14, 1, -1, -1, -1, np.nan])
    assert reading(CONSTRU=values[:4])[1].storeys == "CONSTRU"
