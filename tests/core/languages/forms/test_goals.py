import math

import numpy as np
import pytest
from forming import lineage, plain_filling, problem, run
from pytest import approx

from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.errors import UserError
from shape_evolution.core.geometry.mesh import Mesh
from shape_evolution.core.measures.mesh_measures import measure_mesh
from shape_evolution.core.search.problem import Problem


def test_sun_on_a_cube():
    towards = np.array([2, -3, 6]) / 7
    site = {"suns": [{"towards": towards.tolist()}]}
    assert run("", site, seed_size=2)[1]["sun_exposure"] == approx(4 * 11 / 7)


def test_sun_on_a_shaded_cube():
    # The wall's shadow at 45° covers the lower half of the east face, and a lid half of the roof.
    wall, lid = [[2, -9, 0], [2.5, 9, 2]], [[-9, -9, 3], [1, 9, 3.001]]
    site = {"suns": [{"towards": [1, 0, 1]}], "context": [{"box": wall}]}
    assert run("", site, seed_size=2)[1]["sun_exposure"] == approx((4 + 2) * math.sqrt(0.5))
    site["context"].append({"box": lid})
    assert run("", site, seed_size=2)[1]["sun_exposure"] == approx((2 + 2) * math.sqrt(0.5))


def test_a_form_shades_itself_and_seasons_count_apart():
    suns = [
        {"towards": [1, 0, 0.001], "group": "winter", "hours": 3},
        {"towards": [0, 0, 1], "group": "summer"},
    ]
    # Two arms to the east, one right over the other.
    values = run("[ right extrude(2) ] extrude extrude right extrude(2)", {"suns": suns})[1]
    assert (values["winter_sun"], values["summer_sun"]) == approx((3, 3), abs=0.01)
    assert values["sun_exposure"] == approx(3, abs=0.01)
    assert list(problem({"suns": suns}).brief.goals) == ["winter_sun", "summer_sun"]


def test_filling_and_repulsion_by_hand():
    points = [{"at": [0, 0, 3]}, {"at": [0, 0, 50], "strength": 2}]
    values = run("", {"attractors": points, "repellers": points})[1]
    # All six faces are nearest the first point; only the top does not reach down to the ground.
    near = (math.sqrt(4.5) + 5 * math.sqrt(9.5)) / 6
    assert values["form_filling"] == approx(near + 2 * math.sqrt(49**2 + 0.5))
    assert values["form_repulsion"] == approx((2 + 4 * math.sqrt(4.25) + 3) / 6 + 2 * 49)
    assert values["attractor_distance"] == approx((2 + 2 * 49) / 2)
    assert run("extrude(3)", {"attractors": points[:1]})[1]["attractor_distance"] == 0


def test_filling_agrees_with_figure_5_2_on_the_vertices_of_a_mesh():
    targets = np.random.default_rng(7).uniform(-15, 15, (12, 3))
    cloud = Mesh.from_faces(targets, [range(12)])
    made = problem(
        {"attractors": [{"mesh": "cloud"}]}, {"cloud": cloud}, avoid_itself=False, most_faces=300
    )
    designs = made.evaluate(lineage(made.language, 10))
    for row, genome in enumerate(designs.genomes):
        mesh = made.language.build(genome).body
        expected = plain_filling(mesh, targets)
        assert measure_mesh(mesh, made.brief.site)["form_filling"] == approx(expected)
        assert made.describe(designs, row)["metrics"]["form_filling"] == approx(expected)


def test_volume_floors_and_balance():
    hook = "extrude(2) extrude left extrude extrude left extrude(2)"
    values = run(hook, seed_size=3, unit=3, storey_height=3)[1]
    expected = {"volume": 8 * 27, "floor_area": 8 * 9, "surface_area": 34 * 9, "height": 12}
    expected |= {"overhang": 18, "hanging": 6, "lean": (3 + 3 * 6) / 8, "skew": 0}
    expected["floor_depth"] = 2 * 8 * 27 / (28 * 9)  # of its 34 squares, 6 are level
    assert {key: values[key] for key in expected} == approx(expected)
    # A frustum from 10 m to 8.1 m across, cut at a quarter and three quarters of its height.
    tapered = run("shrink(2)", seed_size=10, storey_height=5)[1]
    assert tapered["floor_area"] == approx(9.525**2 + 8.575**2)


def test_with_an_empty_table_of_goals_there_is_a_clear_message():
    with pytest.raises(UserError, match="no goals to evolve towards"):
        Problem(read_brief({"language": "forms", "goals": {}}, None)).check()


def test_a_twist_measures_the_same_either_way():
    # A unit square turned by 40° along straight edges: halfway up, its side is cos 20°.
    expected = (2 + 4 * math.cos(math.radians(20)) ** 2) / 6
    assert [run(f"rotate_{way}(4)")[1]["volume"] for way in ("cw", "ccw")] == approx([expected] * 2)


def test_a_form_with_more_samples_than_are_lit_at_once():
    # An arm of 2 m on a shaft of 9 m: the sun has 3 m² of roof, the arm's end, and the shaft's
    # side below the arm's 4 m of shadow.
    site = {"suns": [{"towards": [1, 0, 2]}]}
    values = run("extrude(8) extrude right extrude(2)", site, samples=32, most_faces=18)[1]
    assert values["sun_exposure"] == approx((3 * 2 + 1 + (9 - 4)) / math.sqrt(5))
