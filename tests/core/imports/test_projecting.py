from dataclasses import replace

import numpy as np
import pytest
from pyproj import CRS, Geod, Proj, Transformer
from surveying import BROOKLYN, HOUSES, PRAGUE, RENNES, corners_of, layer, surveyed

from shape_evolution.core.errors import UserError
from shape_evolution.core.imports.asking import Wishes
from shape_evolution.core.imports.layers import Layer
from shape_evolution.core.imports.projecting import Projection
from shape_evolution.core.site.map_place import MapPlace

SYSTEMS = {
    "degrees": (4326, RENNES),
    "Web Mercator": (3857, (60.17, 24.94)),
    "Web Mercator at the equator": (3857, (1.29, 103.85)),
    "Lambert 93": (2154, RENNES),
    "grads from Paris": (4807, RENNES),
    "Lambert from Paris": (27572, RENNES),
    "a zone's edge": (25833, (60.39, 5.32)),
    "the south": (32756, (-33.87, 151.21)),
    "US feet": (2263, BROOKLYN),
    "Krovak": (5514, PRAGUE),
    "Krovak, mirrored": (5513, PRAGUE),
    "westings": (2048, (-33.92, 18.42)),
    "northing first": (31467, (48.78, 9.18)),
    "compound": (7415, (52.01, 4.36)),
    "equal areas": (3035, (38.72, -9.14)),
    "the date line": (4326, (-16.8, 179.99)),
}


@pytest.mark.parametrize(("code", "at"), SYSTEMS.values(), ids=SYSTEMS)
def test_any_system_comes_in_true_metres_with_north_up_and_leads_back_to_its_map(code, at):
    houses = layer(surveyed(at, code), crs=f"EPSG:{code}")
    projection = Projection.of([houses], Wishes(at=at))
    assert corners_of(projection, houses) == pytest.approx(HOUSES, abs=0.02)
    assert (projection.latitude, projection.longitude, projection.north) == (*at, 0)
    assert not any("was read" in note for note in projection.notes)

    crs, (x, y, _), turn, scale = projection.place
    on_map = complex(x, y) + HOUSES @ (1, 1j) * np.exp(1j * np.radians(turn)) * scale
    assert on_map == pytest.approx(surveyed(at, crs) @ (1, 1j), abs=0.02, rel=0)
    assert CRS(crs).is_projected and crs != "EPSG:3857"


@pytest.mark.parametrize(("code", "at"), [(2154, RENNES), (2263, BROOKLYN), (5514, PRAGUE)])
def test_an_esri_definition_is_known_by_its_code(code, at):
    houses = layer(surveyed(at, code), crs=CRS(code).to_wkt("WKT1_ESRI"))
    projection = Projection.of([houses], Wishes(at=at))
    assert projection.place.crs == f"EPSG:{code}"
    assert corners_of(projection, houses) == pytest.approx(HOUSES, abs=0.02)


def test_a_towns_own_grid_needs_no_code():
    own = "+proj=tmerc +lat_0=48 +lon_0=-2 +k=1.002 +x_0=50000 +y_0=20000 +ellps=GRS80"
    houses = layer(surveyed(RENNES, own), crs=own)
    projection = Projection.of([houses], Wishes(at=RENNES))
    assert corners_of(projection, houses) == pytest.approx(HOUSES, abs=0.02)
    assert projection.place.scale == pytest.approx(1.002, abs=1e-4)


def test_files_in_different_systems_line_up_about_a_middle_that_strays_do_not_move():
    with_stray = np.concatenate([HOUSES, HOUSES[:1] + 170_000])
    first = layer(surveyed(RENNES, 2154, with_stray), "a.shp", "EPSG:2154")
    second = layer(surveyed(RENNES, 3857), "b.gpkg", "EPSG:3857")
    projection = Projection.of([first, second], Wishes())
    corners = corners_of(projection, second)
    assert corners_of(projection, first)[:-1] == pytest.approx(corners, abs=0.002)
    assert np.abs(corners.mean(axis=(0, 1))).max() < 1
    gap = Geod(ellps="WGS84").inv(projection.longitude, projection.latitude, *RENNES[::-1])[2]
    assert gap == pytest.approx(np.hypot(*corners[12, 0]), abs=0.002)

    chosen = Projection.of([first, second], Wishes(), (second, *surveyed(RENNES, 3857)[3, 1]))
    assert corners_of(chosen, first)[3, 1] == pytest.approx((0, 0), abs=0.002)


@pytest.mark.parametrize(("crs", "metres"), [("EPSG:2263", 0.3048006), ("EPSG:2263+5703", 1)])
def test_heights_are_in_the_vertical_systems_unit_or_else_the_plans(crs, metres):
    houses = layer(surveyed(BROOKLYN, 2263), crs=crs)
    projection = Projection.of([houses], Wishes(at=BROOKLYN))
    points = np.column_stack([surveyed(BROOKLYN, 2263)[12, :2], [100, np.nan]])
    assert projection.z_scale(houses) == pytest.approx(metres)
    assert projection.local(houses, points)[:, 2] == pytest.approx(
        [100 * metres, np.nan], nan_ok=True
    )
    assert projection.local(houses, points[:1]).shape == (1, 3)
    assert projection.local(houses, points[:0]).shape == (0, 3)


def test_a_grid_with_no_system_takes_that_of_the_file_that_it_overlaps():
    houses = layer(surveyed(RENNES, 2154), crs="EPSG:2154")
    nodes = np.stack(np.meshgrid([-200.0, 0, 200], [-100.0, 100]), axis=-1)
    points = np.dstack([surveyed(RENNES, 2154, nodes), np.full((2, 3), 40)])
    ground = Layer("ground.asc", "", "points", np.empty(0, object), points=points)
    projection = Projection.of([ground, houses], Wishes(at=RENNES))
    assert projection.local(ground, points)[..., :2] == pytest.approx(nodes, abs=0.01)
    assert "(EPSG:2154), in which it lies with houses.shp" in projection.notes[0]


def test_files_and_places_that_are_far_apart_are_refused_by_name():
    here = layer(surveyed(RENNES, 2154), "here.shp", "EPSG:2154")
    there = layer(surveyed(RENNES, 2154, HOUSES + np.array([0, 80_000])), "there.shp", "EPSG:2154")
    with pytest.raises(UserError, match=r"there\.shp lies 80 km from here\.shp"):
        Projection.of([here, there], Wishes())
    with pytest.raises(UserError, match=r"plan\.dxf does not lie with here\.shp"):
        Projection.of([here, layer(HOUSES, "plan.dxf", unit=1)], Wishes())
    with pytest.raises(UserError, match=r"here\.shp lies at 48.09° N, 1.67° W.*latitude first"):
        Projection.of([here], Wishes(at=RENNES[::-1]))
    with pytest.raises(UserError, match="this scene is 80 km away"):
        Projection.of([there], Wishes(place=Projection.of([here], Wishes()).place))


def test_a_second_import_lands_on_the_first():
    first = layer(surveyed(RENNES, 2154), "a.shp", "EPSG:2154")
    place = Projection.of([first], Wishes(at=RENNES)).place
    second = layer(surveyed(RENNES, 4326, HOUSES + 500), "b.geojson", "OGC:CRS84")
    projection = Projection.of([second], Wishes(place=place))
    assert corners_of(projection, second) == pytest.approx(HOUSES + 500, abs=0.005)
    assert (projection.place, projection.north, projection.notes) == (place, 0, ())
    assert projection.middle == pytest.approx(HOUSES[12].mean(axis=0) + 500, abs=0.1)


def test_a_scene_on_a_turned_grid_keeps_its_axes_and_is_told_where_north_is():
    x, y = Transformer.from_crs(4326, 2154).transform(*RENNES)
    houses = layer(surveyed(RENNES, 4326), crs="EPSG:4326")
    projection = Projection.of([houses], Wishes(place=MapPlace("EPSG:2154", (x, y, 30), 20)))
    factors = Proj("EPSG:2154").get_factors(*RENNES[::-1])
    assert projection.north == pytest.approx(factors.meridian_convergence - 20, abs=1e-3)
    assert projection.place.scale == pytest.approx(factors.meridional_scale)
    expected = HOUSES @ (1, 1j) * np.exp(1j * np.radians(projection.north))
    assert corners_of(projection, houses) @ (1, 1j) == pytest.approx(expected, abs=0.005)


def test_a_scene_in_web_mercator_gets_true_metres_and_is_told_that_its_own_are_not():
    at = (*Transformer.from_crs(4326, 3857).transform(*PRAGUE), 0)
    houses = layer(surveyed(PRAGUE, 3857), crs="EPSG:3857")
    projection = Projection.of([houses], Wishes(place=MapPlace("EPSG:3857", at)))
    assert corners_of(projection, houses) == pytest.approx(HOUSES, abs=0.005)
    assert "1.56 times" in projection.notes[0]


def test_a_drawing_is_on_no_map_and_a_second_shares_its_coordinates():
    plan = layer((HOUSES + 300) * 1000, "plan.dxf", unit=0.001)
    projection = Projection.of([plan], Wishes(at=RENNES), (plan, 300_000, 300_000))
    assert corners_of(projection, plan) == pytest.approx(HOUSES)
    assert projection.place == ("", (300_000, 300_000, 0), 0, 1000)
    assert (projection.latitude, projection.longitude) == RENNES
    assert "north is taken to be up" in projection.notes[-1]
    assert Projection.of([plan], Wishes()).latitude is None

    more = layer(HOUSES + 350, "more.dxf", unit=1)
    joined = Projection.of([more], Wishes(place=projection.place))
    assert corners_of(joined, more) == pytest.approx(HOUSES + 50)


def test_a_map_joins_a_scene_that_was_drawn_in_its_numbers():
    survey = layer(surveyed(RENNES, 2154), "survey.dxf", unit=1)
    first = Projection.of([survey], Wishes())
    houses = replace(survey, file="houses.shp", crs="EPSG:2154")
    second = Projection.of([houses], Wishes(place=first.place))
    assert corners_of(second, houses) == pytest.approx(corners_of(first, survey), abs=0.1)
    assert (first.place.crs, second.place.crs) == ("", "EPSG:2154")
    assert second.north == pytest.approx(-3.39, abs=0.01)  # 4.67° west of 3° E, by sin 46.5°
