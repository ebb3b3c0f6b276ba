"""Closed lines of one object that adjoin are one plot."""

import bpy
import numpy as np
import pytest
from mathutils import Matrix
from pytest import approx
from scenes import champion, kept, ops, snapshot, world_points
from sites import curve, mesh, new, site

from shape_evolution.core.errors import UserError
from shape_evolution.shape_evolution_addon.scene.reading import scene_brief


def rectangle(left, front, right, back):
    return [(left, front, 0), (right, front, 0), (right, back, 0), (left, back, 0)]


def splines(loops, **values):
    data = curve(loops[0], **values)
    for loop in loops[1:]:
        spline = data.splines.new("POLY")
        spline.points.add(len(loop) - 1)
        spline.points.foreach_set("co", np.insert(loop, 3, 1, axis=1).ravel())
        spline.use_cyclic_u = True
    return data


def filled(loops):
    return splines(loops, dimensions="2D", fill_mode="BOTH")


def wires(loops, is_welded=False):
    points = [point for loop in loops for point in loop]
    numbers = [points.index(point) if is_welded else n for n, point in enumerate(points)]
    edges = {frozenset((a, numbers[n // 4 * 4 + (n + 1) % 4])) for n, a in enumerate(numbers)}
    return mesh(points, edges=list(map(tuple, edges)))


def welded(loops):
    return wires(loops, is_welded=True)


def faces(loops):
    points = [point for loop in loops for point in loop]
    return mesh(points, np.arange(len(points)).reshape(-1, 4).tolist())


WEST, EAST = rectangle(-18, -14, 0, 14), rectangle(0, -14, 18, 14)
# Each with its area and the length of its edge.
PLOTS = {
    "a side": ([WEST, EAST[::-1]], 1008, 128),
    "part of a side": ([WEST, rectangle(0, -5, 10, 5)], 604, 112),
    "staggered": ([WEST, rectangle(0, 0, 18, 28)], 1008, 156),
    "two on one": ([WEST, rectangle(0, -14, 18, 3), rectangle(0, 3, 18, 14)], 1008, 128),
    "a corner": ([WEST, rectangle(0, 14, 10, 24)], 604, 132),
    "4 mm apart": ([WEST, rectangle(0.004, -14, 18, 14)], 1008, 128),
    "a metre apart": ([WEST, rectangle(1, -14, 19, 14)], 1008, 184),
}
WITH_HOLES = {
    "in a parcel": ([WEST, EAST, rectangle(4, 4, 8, 8)], 992, 144),
    "on the seam": ([WEST, EAST, rectangle(-2, 4, 2, 8)], 992, 144),
    "with a line around all": ([rectangle(-18, -14, 18, 14), WEST, EAST], 1008, 128),
}


@pytest.mark.parametrize("turn", [0, 0.7])
@pytest.mark.parametrize(
    ("draw", "loops", "area", "edge"),
    [
        pytest.param(draw, *plot, id=f"{name}, {draw.__name__}")
        for draw in (splines, filled, wires, welded, faces)
        for name, plot in (PLOTS | ({} if draw is faces else WITH_HOLES)).items()
    ],
)
def test_walls_stand_only_around_the_whole(draw, loops, area, edge, turn):
    plot = new("Plot", draw(loops), "BOUNDARY", matrix_basis=Matrix.Rotation(turn, 4, "Z"))
    plot.shape_evolution.height = 1
    normals = site().boundaries[0].mesh.area_vectors()
    assert np.abs(normals[:, 2]).sum() / 2 == approx(area, abs=0.2)
    assert np.linalg.norm(normals[:, :2], axis=1).sum() == approx(edge, abs=0.02)


def test_parcels_around_a_yard_leave_it_out():
    around = [(0, 0, 20, 10), (20, 0, 30, 20), (10, 20, 30, 30), (0, 10, 10, 30)]
    new("Lawn", splines([rectangle(*each) for each in around]), "GARDEN")
    assert site().gardens[0].mesh.area_vectors()[:, 2].sum() == approx(900 - 100)


def test_a_line_across_a_loop_divides_nothing_but_a_loose_end_is_named():
    sides = [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5)]
    lawn = new("Lawn", mesh([*WEST, (-9, -14, 0), (-9, 14, 0)], edges=sides), "GARDEN")
    assert site().gardens[0].mesh.area_vectors()[:, 2].sum() == approx(504)
    lawn.data = mesh([*WEST, (-9, -14, 0), (-9, 3, 0)], edges=sides)
    with pytest.raises(UserError, match=r"'Lawn' is open or branches at \(-9, 3\)"):
        site()


def test_panes_that_share_a_side_stay_two_windows():
    panes = [[(x, 20, z) for x, z, _ in rectangle(left, 1, left + 2, 3)] for left in (0, 2)]
    for draw in (splines, welded):
        new("Panes", draw(panes), "WINDOW")
    for window in site().windows:
        assert np.abs(window.mesh.area_vectors()).tolist() == [[0, 4, 0]] * 2


@pytest.mark.parametrize("draw", [splines, wires, welded, faces])
def test_an_outline_or_a_seed_runs_around_them_all(scene, draw):
    scene.shape_evolution.language = "plans"
    loops = [rectangle(0, 0, 7, 10), rectangle(7, 0, 13, 6)]
    new("Floor", draw(loops), "OUTLINE")
    seed = new("Seed", draw(loops), "SEED")
    brief = scene_brief(bpy.context)
    around = {(0, 0), (7, 0), (13, 0), (13, 6), (7, 6), (7, 10), (0, 10)}
    assert set(map(tuple, brief.design["outline"])) == around
    assert {corner[:2] for corner in brief.site.seeds[0].outline} == around
    seed.data = draw([loops[0], rectangle(7, 10, 9, 12)])
    with pytest.raises(UserError, match="'Seed' has 2 rims"):
        site()


def test_a_house_stands_across_the_seam_of_parcels_that_are_each_too_narrow(scene):
    ops.choose_language(language="houses")
    new("Plot", splines([rectangle(-5, -9, 0, 9), rectangle(0, -8, 5, 8)]), "BOUNDARY")
    ops.evolve(generations=1)
    across = world_points(kept())[:, 0]
    assert across.min() < -1 and across.max() > 1


@pytest.mark.parametrize("language", ["blocks", "surfaces", "forms", "plans"])
def test_the_other_languages_evolve_as_on_the_plot_drawn_whole(scene, language):
    ops.choose_language(language=language)
    scene.shape_evolution.search.population = 8
    plot = new("Plot", splines([rectangle(-18, -14, 18, 14)]), "BOUNDARY")
    ops.evolve(generations=1, seed=1)
    whole = champion(), snapshot()["warnings"]
    plot.data = splines([WEST, rectangle(0, -14, 18, 0), rectangle(0, 0, 18, 14)])
    ops.evolve(generations=1, seed=1)
    assert (champion(), snapshot()["warnings"]) == whole
