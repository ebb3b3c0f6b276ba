"""Layers with the names and fields that national and city registers give them."""

import json
import tomllib
from dataclasses import replace

import pyproj
import pytest
import shapely

from shape_evolution.core import limits
from shape_evolution.core.cli.main import main
from shape_evolution.core.geometry.mesh import Mesh
from shape_evolution.core.imports.asking import Wishes
from shape_evolution.core.imports.building import build_town
from shape_evolution.core.imports.guessing import guess, split
from shape_evolution.core.imports.map_grids import grid_of
from tests.support.made_up_layers import layer, street_grid, tiles

HOUSES = tiles(count=2, inset=5)


def uses(*layers):
    return [reading.use for reading in guess(layers).values()]


def heights(*layers):
    return [each.top - each.base for each in build_town(layers, Wishes()).buildings]


@pytest.mark.parametrize(
    "row",
    [
        {"RelH2": 9, "RelHMax": 12, "AbsHMax": 32},
        {"anzahlgs": 4},
        {"POCETPODLA": 4},
        {"UN_VOL_AV": 12, "UN_VOL_QB": 120},
        {"hgt_mincm": 100, "hgt_maxcm": 1500, "hgt_median_m": 12},
        {"O_KOTE": 27, "HOEHE_DGM": 15, "T_KOTE": 15},
        {"footprint_max_elevation": 32, "structure_min_elevation": 20},
    ],
)
def test_heights(row):
    columns = {key: [value] * 4 for key, value in row.items()}
    assert heights(layer("buildings", HOUSES, **columns)) == [12] * 4


@pytest.mark.parametrize(
    "columns",
    [
        {"floors": [2] * 4, "status": ["Pand in gebruik"] * 3 + ["Pand gesloopt"]},
        {"floors": [2] * 4, "rellage": [None] * 3 + ["Unter der Erdoberfläche"]},
        {"numberOfFloorsAboveGround": [2, 2, 2, 0]},
    ],
)
def test_what_is_gone_or_underground_casts_no_shadow(columns):
    assert heights(layer("buildings", HOUSES, **columns)) == [6] * 3


def test_a_cadastres_districts_and_uses_are_no_parcels():
    names = "Flurstueck", "NutzungFlurstueck", "KatasterBezirk", "KATASTRALNI_UZEMI_P"
    assert uses(*(layer(name, tiles()) for name in names)) == ["parcels", "none", "none", "none"]


def test_buildings_are_taken_out_of_a_map_of_land_cover():
    theme = ["Buildings", "Land", "Roads Tracks And Paths", "Buildings"]
    assert heights(layer("TopographicArea", HOUSES, theme=theme, height=[7, 0, 0, 8])) == [7, 8]


def test_footways_of_an_extract_are_no_streets():
    roads = layer("roads", street_grid(), osm_id=[1] * 12, fclass=["primary", "steps", "path"] * 4)
    parts = split([roads])
    assert [len(part.shapes) for part in parts] == [4, 8]
    assert uses(*parts) == ["streets", "none"]


def test_one_level_of_detail_is_taken():
    models = [Mesh.box((0, 0, 0), (9, 9, 9))] * 4
    flat = [layer(name, HOUSES, height=[9] * 4) for name in ("pand", "lod22_2d")]
    solid = [layer(name, HOUSES, models) for name in ("lod12_3d", "lod22_3d")]
    assert uses(*flat, *solid) == ["none", "none", "none", "buildings"]


@pytest.mark.parametrize(("longitude", "width"), [(-74, 10.3632), (116, 34)])
def test_american_streets_in_degrees_have_widths_in_feet(longitude, width):
    roads = layer("roads", street_grid()[:1], width=[34])
    line = shapely.linestrings([[(longitude, 40.7), (longitude, 40.701)]])
    town = build_town([replace(roads, shapes=line, crs="EPSG:4326")], Wishes())
    assert town.streets[0].width == pytest.approx(width)


@pytest.mark.parametrize("code", ["EPSG:2193", "EPSG:31256", "EPSG:3006"])
def test_a_prj_file_is_known_though_its_system_has_the_northing_first(code):
    assert grid_of(pyproj.CRS(code).to_wkt("WKT1_ESRI")).code == code


def test_a_maps_coordinates_in_millimetres_fit_a_brief():
    plot = layer("plot", [shapely.box(-20, -20, 20, 20)], file="a.dxf")
    plot = replace(plot, shapes=shapely.transform(plot.shapes, lambda xy: xy * 1000), crs="")
    place = build_town([plot], Wishes(systems={"": "mm"})).place
    assert max(place.at) < limits.FURTHEST
    assert [each / place.scale for each in place.at[:2]] == pytest.approx([500_000, 5_500_000])


@pytest.mark.parametrize("longitude", ["179.9999", "-179.9999"])
def test_a_southern_parcel_across_the_date_line(tmp_path, longitude):
    ring = [(179.9998, -16.8002), (-179.9998, -16.8002), (-179.9998, -16.8), (179.9998, -16.8)]
    file = tmp_path / "parcels.geojson"
    file.write_text(json.dumps(shapely.Polygon(ring).__geo_interface__))
    assert main(["site", str(file), "--at", f"-16.8001,{longitude}", "--out", str(tmp_path)]) == 0
    site = tomllib.loads((tmp_path / "brief.toml").read_text())["site"]
    area, _ = pyproj.Geod(ellps="WGS84").polygon_area_perimeter(*zip(*ring, strict=True))
    assert shapely.Polygon(site["boundaries"][0]["outline"]).area == pytest.approx(area, rel=1e-3)
