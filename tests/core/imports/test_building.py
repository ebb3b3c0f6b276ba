"""From layers to a town, and from its buildings to meshes. A metre of this map is 1.0004 m."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely import box

from shape_evolution.core import limits
from shape_evolution.core.errors import UserError
from shape_evolution.core.geometry.mesh import Mesh
from shape_evolution.core.geometry.polygons import is_closed
from shape_evolution.core.imports.asking import Wishes
from shape_evolution.core.imports.building import build_town
from shape_evolution.core.imports.building_meshes import meshes_of
from shape_evolution.core.imports.town import Building
from tests.support.made_up_layers import layer, on_map, slope, street_grid, tiles

PLOT = layer("plot", [box(-10, -10, 10, 10)])  # so that the site's middle is at (0, 0)


def levels(town):
    return np.array([(building.base, building.top) for building in town.buildings])


def model(x, low, high, side=10):
    solid = Mesh.box((x, 0, low), (x + side, side, high))
    return box(x, 0, x + side, side), replace(solid, vertices=on_map(solid.vertices))


def models(*pairs):
    return layer("city", *zip(*pairs, strict=True), use="buildings")


def test_buildings_and_streets_are_on_the_terrain():
    shapes = [box(20, 0, 60, 20), box(50, 5, 60, 15), box(70, 0, 80, 9), box(0, 40, 90, 50)]
    houses = layer("buildings", shapes, height=[9, 50, 12, 3], min_height=[None, None, 8, None])
    town = build_town([PLOT, houses, layer("streets", street_grid()), slope()], Wishes())
    assert town.place.at[2] == pytest.approx(400, abs=0.01)
    # A podium, its tower, a bridge, and a long shed whose roof must clear the top of the slope.
    np.testing.assert_allclose(levels(town), [(2, 11), (5, 52), (15, 19), (0, 11.5)], atol=0.02)
    for points in (town.ground.vertices, *(street.line for street in town.streets)):
        np.testing.assert_allclose(points[:, 2], points[:, 0] / 10, atol=0.03)
    assert len(town.streets) == 12
    assert town.plot == (0,)


def test_missing_heights_come_from_storeys_and_then_from_neighbours():
    shapes = [*(box(x, 0, x + 10, 10) for x in range(0, 100, 20)), box(0, 20, 3, 24)]
    houses = layer("buildings", shapes, height=[12, 0, -9999, None, 12, 0], floors=[1, 4, *[0] * 4])
    town = build_town([houses], Wishes())
    assert levels(town)[:, 1].tolist() == [12, 12, 12, 12, 12, 3]
    assert [b.is_guessed for b in town.buildings] == [False, False, True, True, False, True]
    assert "The heights of 3 of 6 buildings were guessed from their neighbours." in town.notes


def test_a_whole_with_no_height_gives_way_to_its_parts():
    parts = layer("building parts", [box(0, 0, 10, 10), box(10, 0, 20, 10)], floors=[2, 5])
    town = build_town([layer("buildings", [box(0, 0, 20, 10)]), parts], Wishes())
    assert levels(town).tolist() == [[0, 6], [0, 15]]


def test_an_outline_that_is_drawn_above_the_ground_is_a_roof():
    roofs = layer("buildings", [shapely.force_3d(box(20, 0, 30, 10), 414)])
    town = build_town([PLOT, roofs, slope()], Wishes())
    np.testing.assert_allclose(levels(town), [(2, 14)], atol=0.02)
    assert not town.buildings[0].is_guessed


@pytest.mark.parametrize(("height", "is_doubted"), [(8, False), (26, True)])
def test_houses_as_tall_as_towers_get_a_note(height, is_doubted):
    town = build_town([layer("buildings", tiles(inset=5), height=[height] * 25)], Wishes())
    assert any("not in feet" in note for note in town.notes) == is_doubted


def test_slivers_doubles_and_strays_are_left_out_and_counted():
    shapes = [*tiles(inset=5), box(5, 5, 15, 15), box(0, 0, 40, 0.05), box(9e4, 0, 9e4 + 9, 9)]
    town = build_town([layer("buildings", shapes)], Wishes())
    assert len(town.buildings) == 25
    assert sum(note.startswith("Left out: 1 shape") for note in town.notes) == 3


def test_a_radius_keeps_whole_buildings_and_cuts_streets():
    layers = [PLOT, layer("buildings", tiles(inset=5)), layer("streets", street_grid())]
    town = build_town(layers, Wishes(radius=30))
    assert [round(building.footprint.area) for building in town.buildings] == [100] * 3
    assert [round(np.abs(street.line).max()) for street in town.streets] == [30, 30]


def test_too_many_buildings_need_a_place(monkeypatch):
    monkeypatch.setitem(
        build_town.__globals__["_LIMITS"], "buildings", limits.TOWN_BUILDINGS._replace(most=20)
    )
    houses = layer("buildings", tiles(200, 5, 90))
    with pytest.raises(UserError, match=r"map\.gpkg has 25 buildings.*a place, and a radius"):
        build_town([houses], Wishes())
    assert len(build_town([houses, PLOT], Wishes()).buildings) == 1  # within 300 m


def test_models_keep_their_levels_on_a_ground_made_from_them():
    city = models(model(0, 400, 410), model(60, 406, 415), model(2, 410, 413, side=3))
    town = build_town([PLOT, city], Wishes())
    found = levels(town) + town.place.at[2]
    np.testing.assert_allclose(found[:, 1], [410, 415, 413], atol=0.01)
    assert found[2, 0] == pytest.approx(410, abs=0.01)
    assert 399.9 < found[0, 0] <= 400.01
    assert 405 < found[1, 0] <= 406.01
    assert np.ptp(town.ground.vertices[:, 2]) == pytest.approx(6)


def test_models_at_one_level_need_no_ground():
    town = build_town([models(model(0, 35, 45), model(60, 35, 41))], Wishes())
    assert town.ground is None
    assert levels(town).tolist() == [[0, 10], [0, 6]]
    assert town.place.at[2] == 35


def test_models_with_no_levels_are_stood_on_the_terrain():
    town = build_town([PLOT, models(model(20, 0, 10), model(60, 0, 6)), slope()], Wishes())
    np.testing.assert_allclose(levels(town), [(2, 12), (6, 12)], atol=0.02)


def test_the_land_of_a_city_model_loses_its_trees():
    x, y = np.indices((40, 40)).reshape(2, -1)
    levels = x / 4 + 9 * ((abs(x - 30) < 3) & (abs(y - 30) < 3))
    land = replace(slope(), points=on_map(np.column_stack([x, y, levels])))
    town = build_town([PLOT, models(model(0, 0, 10)), land], Wishes())
    x, _, z = town.ground.vertices.T
    np.testing.assert_allclose(z, x.clip(0, 39) / 4, atol=0.1)


def test_loose_lines_enclose_parcels():
    town = build_town([layer("parcels", street_grid())], Wishes())
    assert [round(parcel.outline.area, -1) for parcel in town.parcels] == [2500] * 4


@pytest.mark.parametrize(
    "footprint",
    [
        box(0, 0, 10, 20),
        box(0, 0, 10, 20, ccw=False) - box(5, 5, 10, 20),
        box(0, 0, 50, 20) - box(5, 5, 15, 15) - box(20, 5, 30, 15) - box(35, 5, 45, 15),
        shapely.MultiPolygon([box(0, 0, 9, 9) - box(3, 3, 6, 6), box(20, 0, 25, 5)]),
    ],
)
def test_a_prism_is_closed_and_faces_outwards(footprint):
    other = Building("", box(0, 0, 1, 1), 0, 1, False)
    mesh = meshes_of([other, Building("", footprint, 2, 9, False), other])[1]
    assert is_closed(mesh)
    assert np.linalg.det(mesh.fans()[0]).sum() / 6 == pytest.approx(7 * footprint.area)
    assert mesh.bounds()[:, 2].tolist() == [2, 9]
