import making
import numpy as np
import pytest
from plain_blocks import build

from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.geometry.mesh import Mesh
from shape_evolution.core.geometry.patches import cut_patches
from shape_evolution.core.geometry.polygons import triangulate
from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.measures import sun_map
from shape_evolution.core.measures.sun_map import map_sun
from shape_evolution.core.search.problem import Problem

PATH = {"latitude": 48, "step_minutes": 45, "north": 20}
NEIGHBOURS = [[(-30, -44, 0), (5, -34, 30)], [(35, -20, 0), (45, 20, 22)]]


def hits_a_box(start, towards, boxes):
    near, far = np.sort((boxes - start) / towards, axis=1).transpose(1, 0, 2)
    return bool((np.maximum(near.max(axis=1), 1e-6) < far.min(axis=1)).any())


@pytest.mark.parametrize("enough", [1.5, 6])
def test_flats_hours_equal_a_brute_force_ray_cast(enough):

    site = {"sun_path": PATH, "context": [{"box": list(map(list, box))} for box in NEIGHBOURS]}
    brief = read_brief(
        {"language": "blocks", "design": {"min_sun_hours": enough}, "site": site}, None
    )
    problem, counts = Problem(brief), set()
    for genome in problem.language.seed(streams(3, 0, Purpose.SEEDING, 12), False):
        middles = (np.array(list(build(genome))) - (7, 7, -0.5)) * 4
        boxes = np.concatenate([np.stack([middles - 2, middles + 2], axis=1), NEIGHBOURS])
        flats, expected = problem.language.details(genome)["flats"], []
        for flat in flats:
            walls = flat["living_room"] + np.array([(2, 0, 0), (-2, 0, 0), (0, 2, 0), (0, -2, 0)])
            expected.append(
                sum(
                    sun.hours
                    for sun in brief.site.suns
                    if not all(hits_a_box(wall, sun.direction, boxes) for wall in walls)
                )
            )
        assert [flat["sun_hours"] for flat in flats] == pytest.approx(expected)
        sunlit = problem.describe(problem.evaluate(genome[None]), 0)["metrics"]["sunlit"]
        assert sunlit == sum(hours >= enough for hours in expected)
        counts.add(len(flats) - sunlit)
    assert len(counts) > 1


def test_a_wall_shades_a_known_share_of_the_ground():
    # At 45° a wall 3 m high shades 3 m of the 8 m square behind it, for 2 of the 5 hours.
    suns = [{"towards": [0, -1, 1], "hours": 2}, {"towards": [0, 1, 1], "hours": 3}]
    site = making.brief(site={"suns": suns, "context": [{"box": [[-9, -1, 0], [17, 0, 3]]}]}).site
    ground = Mesh.from_faces([(0, 0, 0), (8, 0, 0), (8, 8, 0), (0, 8, 0)], [[3, 2, 1, 0]])
    mapped = map_sun(ground, site)
    assert mapped.mean_hours == pytest.approx(5 - 2 * 3 / 8)
    assert set(mapped.mesh.labels["minutes"]) == {180, 300}


def test_subdividing_the_faces_changes_nothing():
    site = making.brief(
        site={"sun_path": PATH, "context": [{"box": [[-3, -9, 0], [2, -7, 9]]}]}
    ).site
    turn = np.eye(4)
    turn[:2, :2] = [[0.8, -0.6], [0.6, 0.8]]
    whole = Mesh.box((0.1, 0.2, 0), (5.3, 4.4, 6.1)).transformed(turn)
    triangles = triangulate(whole)[0]
    inner = np.einsum("k,nkj->nj", [0.2, 0.5, 0.3], triangles)
    parts = np.concatenate(
        [np.stack([triangles[:, n - 1], triangles[:, n], inner], 1) for n in range(3)]
    )
    divided = Mesh.from_faces(parts, np.arange(3 * len(parts)).reshape(-1, 3))
    assert (
        1
        < map_sun(whole, site).mean_hours
        == pytest.approx(map_sun(divided, site).mean_hours, rel=1e-5)
    )


def test_a_long_slanted_sliver_is_cut_into_patches_whole():
    """Its box holds 10¹⁰ squares of the lattice, so only those that it meets can be tried."""
    patches = cut_patches(
        np.array([[(0, 0, 0), (1000, 1000, 0), (1000, 1000.002, 0)]], float), 0.01
    )
    assert patches.areas.sum() == pytest.approx(1, rel=1e-3)


def test_patches_that_share_their_samples_keep_the_mean(monkeypatch):
    x, y = np.mgrid[:120, :120].reshape(2, -1) / 100
    sheet = np.column_stack([x, y, np.sin(9 * x) * np.sin(7 * y) / 5])
    quads = np.flatnonzero(np.maximum(x, y) < 1.185)[:, None] + [0, 120, 121, 1]
    site = making.brief(site={"sun_path": {**PATH, "step_minutes": 120}}).site
    monkeypatch.setattr(sun_map, "_PATCHES", 1000)
    apart = map_sun(Mesh.from_quads(sheet, quads), site).mean_hours
    monkeypatch.setattr(sun_map, "_MOST_SAMPLES", 0)
    pooled = map_sun(Mesh.from_quads(sheet, quads), site).mean_hours
    assert pooled != apart and pooled == pytest.approx(apart, rel=0.02)
