import math

import numpy as np
import pytest
from growing import BARE, SQUARE, genomes, measured, problem
from pytest import approx

from shape_evolution.core.geometry.polygons import triangulate
from shape_evolution.core.measures.mesh_measures import measure_mesh

PLAIN = {"scale": 1, "start_length": 2, "steps": 1}


def test_a_gable_by_hand():
    values, pitch = measured("gable", start=[0, 0, 3], **PLAIN), math.radians(20)
    slope, ridge = 1 / math.cos(pitch), math.tan(pitch)
    # Four corners and two eaves see a rise, and two gable ends and the middle a fall on both sides.
    bumps = 4 * ridge / (1 + slope) + 2 * ridge / (2 + slope)
    bumps += 2 * 2 * ridge / (1 + 2 * slope) + 2 * ridge / (2 + 2 * slope)
    expected = {
        "faces": 4,
        "size": 2,
        "undulation": ridge,
        "smoothness": 100 * (1 - bumps / 9),
        "subdivisions": 12 / 9,
        "symmetry": 100,
        "flatness": 100,
        "cell_shape": 100,
        "even_cells": 100,
        "sharpest_fold": 40,
        "rim_corners": 6,
        "largest_cell": slope,
        "surface_area": 4 * slope,
        "sheltered_area": 4,
        "self_intersections": 0,
    }
    assert {key: values[key] for key in expected} == approx(expected)


def test_thin_warped_and_lopsided_cells():
    def of(outline):
        return measured(BARE, {"seeds": [{"outline": outline}]}, **PLAIN)

    strip = of([[0, 0], [9, 0], [9, 1], [0, 1]])
    assert strip["cell_shape"] == approx(100 * (9 / 20**2) / (math.sqrt(3) / 36))
    assert [of([[0, 0, 0], [1, 0, 0], [1, 1, z], [0, 1, 0]])["flatness"] for z in (0.03, 0.05)] == [
        100,
        0,
    ]
    assert of([[0, 0], [4, 0], [0, 1]])["symmetry"] == approx(200 / 3)


def test_shade_on_an_area_and_sun_on_the_surface():
    site = {
        "suns": [{"towards": [0, 0, 1], "hours": 3}, {"towards": [-1, 0, 1]}],
        "shade_areas": [{"outline": [[-1, -1], [3, -1], [3, 1], [-1, 1]]}],
    }
    # From overhead it shades half the area; at 45° its shadow moves 3 m, and half falls off.
    values = measured("squares", site, start=[0, 0, 3], **PLAIN)
    assert values["shade"] == approx(0.75 * 50 + 0.25 * 25, abs=3)
    assert values["sun_exposure"] == approx(4 * (0.75 + 0.25 * math.sqrt(0.5)))
    goals = problem("squares", site).brief.goals
    assert "shade" in goals and "sun_exposure" not in goals


def test_attractors_act_as_forces_and_add_no_goal():
    made = problem(BARE, {"attractors": [{"at": [0.2, 0.3, 4]}]}, force=0)
    assert "attractor_distance" not in made.brief.goals
    assert made.judge(made.perform().metrics)["metrics"]["attractor_distance"] == approx(4)


def test_a_flat_outline_that_crosses_itself_counts():
    assert (
        measured(SQUARE + "Edge0 -> + Edge0 - - Edge0\nAngle 70", **PLAIN)["self_intersections"]
        == 1
    )


def pierced_faces(mesh):
    """Each side of each triangle against each triangle that it shares no corner with."""
    triangles, owners = triangulate(mesh)
    found = set()
    for triangle, owner in zip(triangles, owners, strict=True):
        is_apart = ~(triangles[:, :, None] == triangle).all(axis=3).any(axis=(1, 2))
        for start, end in zip(triangle, np.roll(triangle, 1, axis=0), strict=True):
            ways = np.concatenate(
                [triangles[:, 1:] - triangles[:, :1], np.tile(start - end, (len(owners), 1, 1))],
                axis=1,
            )
            solvable = is_apart & (np.abs(np.linalg.det(ways)) > 1e-12)
            offsets = (start - triangles[solvable, 0])[:, :, None]
            u, v, t = np.linalg.solve(ways[solvable].transpose(0, 2, 1), offsets)[:, :, 0].T
            hit = owners[solvable][np.min([u, v, 1 - u - v, t, 1 - t], axis=0) > 1e-6]
            found |= {owner, *hit} if len(hit) else set()
    return found


def test_self_intersections_agree_with_a_plain_count():
    counts = []
    for seed in range(8):
        # Two steps make triangles; the rules then rest while the noise crumples them.
        rule = (
            "Edge0_i -> Edge0_i+1 [ + Edge0_i+1 + Edge0_i+1 ] [ - Edge0_i+1 - Edge0_i+1 ] Edge0_i+1"
        )
        grammar = f"Edge0 Edge0 Edge0\n{rule} If i < 2\nAngle 60 Sync"
        made = problem(grammar, steps=30, scale=1, noise_seed=seed, position_noise=0.015 * seed)
        result = made.perform()
        assert set(np.diff(result.model.body.starts)) == {3}
        ours = made.judge(result.metrics)["metrics"]["self_intersections"]
        counts.append((ours, len(pierced_faces(result.model.body))))
    assert all(ours == plain for ours, plain in counts) and any(plain for _, plain in counts)


@pytest.mark.parametrize("bnf", ["default", "symmetric"])
def test_the_mesh_goals_agree_with_those_for_any_mesh(bnf):
    site = {
        "suns": [{"towards": [0.5, -0.7, 0.4]}, {"towards": [-0.3, 0.1, 1], "hours": 2}],
        "context": [{"box": [[1, -9, 0], [7, -6, 6]]}],
    }
    made = problem(site=site, bnf=bnf, rise=1.5, steps=3, start_length=2)
    designs = made.evaluate(genomes(made.language, 40)[20:])
    for row, genome in enumerate(designs.genomes):
        values = made.describe(designs, row)["metrics"]
        plain = measure_mesh(made.language.build(genome).body, made.brief.site)
        assert values["faces"] == plain["faces"]
        # The area of a warped cell depends on how it is cut into triangles.
        is_flat = values["flatness"] > 90
        assert values["surface_area"] == approx(plain["surface_area"], rel=0.01 if is_flat else 0.1)
        assert values["sun_exposure"] == approx(plain["sun_exposure"], rel=0.05 if is_flat else 0.1)
