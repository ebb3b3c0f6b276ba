"""Ground from levels, checked against the surfaces that the levels were taken from."""

import numpy as np
import pytest
import shapely

from shape_evolution.core.imports.terrain import Terrain


def slope(x, y):
    return 100 + 0.1 * x - 0.05 * y


def hills(x, y):
    return 300 + 8 * np.sin(x / 60) * np.cos(y / 45)


def grid_of(surface, count, cell, degrees=0.0):
    steps = (np.arange(count) - (count - 1) / 2) * cell
    plan = (steps + 1j * steps[:, None]) * np.exp(1j * np.radians(degrees))
    return np.stack([plan.real, plan.imag, surface(plan.real, plan.imag)], axis=2)


def scattered(surface, count, reach):
    x, y = np.random.default_rng(1).uniform(-reach, reach, (2, count))
    return np.column_stack([x, y, surface(x, y)])


def test_a_large_turned_grid_is_thinned_to_a_sheet_that_keeps_its_shape():
    terrain = Terrain.of(grids=[grid_of(hills, 200, 2.0, degrees=1.3)])
    normals = terrain.mesh.area_vectors()
    assert terrain.mesh.face_count <= 20_000
    assert normals[:, 2].sum() == pytest.approx(398**2, rel=0.005)
    assert (normals[:, 2] > 0.9 * np.linalg.norm(normals, axis=1)).all()
    probes = scattered(hills, 500, 185)
    assert terrain.heights(probes[:, :2]) == pytest.approx(probes[:, 2], abs=0.08)
    middles = terrain.mesh.fans()[0].mean(axis=1)
    assert terrain.heights(middles[:, :2]) == pytest.approx(middles[:, 2])


@pytest.mark.parametrize("stray", [0, -9999, 3.4e38, np.nan, 1003.0, 135.0])
def test_a_stray_level_leaves_no_spike(stray):
    points = scattered(slope, 200, 50)
    points[np.hypot(points[:, 0], points[:, 1]).argmin(), 2] = stray
    x, y, z = Terrain.of(points).mesh.vertices.T
    assert z == pytest.approx(slope(x, y))


def test_a_line_that_drops_to_zero_digs_no_trench():
    line = np.array([[-40, 1, slope(-40, 1)], [0, 9, 0], [40, 1, slope(40, 1)]])
    x, y, z = Terrain.of(scattered(slope, 50, 50), [line]).mesh.vertices.T
    assert z == pytest.approx(slope(x, y))


def test_a_contour_at_sea_level_is_kept():
    lines = [np.array([[0, 10 * z, z], [90, 10 * z, z]], float) for z in (0, 5, 10, 15)]
    heights = Terrain.of(lines=lines).heights([[40, 0], [40, 25], [40, 120]])
    assert heights == pytest.approx([0, 2.5, 12])


def test_a_hole_is_bridged_and_the_edge_goes_on_level():
    grid = grid_of(slope, 21, 5.0)
    grid[8:13, 8:13, 2] = np.nan
    terrain = Terrain.of(grids=[grid])
    assert terrain.mesh.area_vectors()[:, 2].sum() == pytest.approx(100**2)
    assert terrain.heights([[1, 2], [500, 3]]) == pytest.approx([slope(1, 2), slope(50, 3)])


@pytest.mark.parametrize(("fills", "area"), [(False, 30 * 40), (True, 60 * 40)])
def test_it_is_cut_to_an_area_or_fills_it(fills, area):
    within = shapely.box(20, -20, 80, 20)
    terrain = Terrain.of(grids=[grid_of(slope, 21, 5.0)], within=within, fills=fills)
    assert terrain.mesh.area_vectors()[:, 2].sum() == pytest.approx(area)
    x, y, z = terrain.mesh.vertices.T
    assert z == pytest.approx(slope(np.minimum(x, 50), y))


def test_too_little_is_no_terrain():
    row = np.array([[0, 0, 5], [10, 0, 6], [20, 0, 7]], float)
    assert Terrain.of() is Terrain.of(row) is Terrain.of(row[:2]) is None
    assert Terrain.of(scattered(slope, 20, 50), within=shapely.box(900, 0, 950, 50)) is None
