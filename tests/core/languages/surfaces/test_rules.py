import math

import numpy as np
import pytest
from growing import SQUARE, grown, has_points, is_disc, measured, points, problem
from pytest import approx

from shape_evolution.core.errors import UserError


@pytest.mark.parametrize("steps", range(1, 7))
def test_the_predefined_grammars_give_their_counts(steps):
    def sizes(name):
        return np.diff(grown(name, steps=steps).starts).tolist()

    assert sizes("squares") == [4] * 4**steps
    assert sizes("triangles") == [3] * 4**steps
    assert sizes("koch") == [3 * 4**steps]
    assert sizes("quadratic_koch") == [4 * 8**steps]


def test_squares_are_a_regular_grid_that_faces_up():
    mesh, ticks = grown("squares", steps=3), np.linspace(-0.5, 0.5, 9) * 1.5**3
    assert has_points(mesh.vertices, [(x, y, 0) for x in ticks for y in ticks])
    assert is_disc(mesh) and (mesh.area_vectors()[:, 2] > 0).all()


def test_the_fractals_have_their_textbook_areas():
    snowflake = math.sqrt(3) / 20 * (8 - 3 * (4 / 9) ** 4)
    assert measured("koch", scale=1)["surface_area"] == approx(snowflake)
    assert measured("quadratic_koch", scale=1, steps=3)["surface_area"] == approx(1)


@pytest.mark.parametrize(
    ("path", "apex"),
    [
        ("+ Edge1 - - Edge1", (0, 0, 0)),
        ("- Edge1 + + Edge1", (0, -2, 0)),
        ("^ Edge1 & & Edge1", (0, -1, 1)),
        ("& Edge1 ^ ^ Edge1", (0, -1, -1)),
        ("/ / + Edge1 - - Edge1", (0, -1, -1)),  # rolled left, its left is down
        (r"\ \ + Edge1 - - Edge1", (0, -1, 1)),
        ("Edge1 - - Edge1", (0, 0, 0)),  # turned as a whole onto the old edge
        ("Edge1 [ ^ ] [ + ] Edge1", (0, -1, 0)),
        ("Edge1 + + + + Edge1", (0, -1, 0)),  # it closes on itself, so it is spaced evenly
    ],
)
def test_the_turtle(path, apex):
    grown_points = points(f"Edge0 + Edge1 + Edge1 + Edge1\nEdge0 -> {path}\nAngle 45")
    assert grown_points[4] == approx(apex)


def test_pitch_has_an_angle_of_its_own():
    grammar = SQUARE + "Edge0 -> ^ Edge0 & & Edge0\nAngle 90 Pitch 30"
    assert points(grammar)[4] == approx((0, -1, math.tan(math.radians(30))))


@pytest.mark.parametrize(
    ("axiom", "predecessor", "new_points"),
    [
        ("Edge0 + Edge1 + Edge2 + Edge1", "Edge0 < Edge1", [(1, 0, 0)]),
        ("Edge0 + Edge1 + Edge2 + Edge1", "Edge1 > Edge0", [(-1, 0, 0)]),
        ("Edge0 + Edge1 + Edge2 + Edge1", "Edge0 < Edge1 > Edge0", []),
        ("~ Edge0 + Edge1 + Edge2 + Edge1", "Edge0 < Edge1", []),
        ("~ Edge0 + Edge1 + Edge2 + ~ Edge1", "Edge0 < Edge1", [(-1, 0, 0)]),
    ],
)
def test_contexts_follow_the_edges_directions(axiom, predecessor, new_points):
    added = points(f"{axiom}\n{predecessor} -> Edge1 Edge1\nAngle 90")[4:]
    assert added == approx(np.reshape(new_points, (-1, 3)))


def test_a_chain_is_replaced_as_one_edge():
    axiom = "Edge0 + Edge1 + Edge2 + Edge2\n"
    cut = points(axiom + "Edge0 Edge1 -> Edge2\nAngle 90")
    assert len(cut) == 3 and has_points(cut, [(-1, -1, 0), (1, 1, 0), (-1, 1, 0)])
    thirds = points(axiom + "Edge0 Edge1 -> Edge2 Edge2 Edge2\nAngle 90")
    assert len(thirds) == 5 and has_points(thirds, [(-1 / 3, -1 / 3, 0), (1 / 3, 1 / 3, 0)])
    assert len(points("Edge0 + Edge1 + Edge2\nEdge0 Edge1 -> Edge2\nAngle 90")) == 3


def test_counters_change_the_rules_over_time():
    grammar = (
        SQUARE + "Edge0_i -> Edge0_i+1 Edge0_i+1 If i < 2\n"
        "Edge0_i -> Edge0_i+1 If i = 2\n"
        "Edge0_i -> Edge0_i-3 Edge0_9 Edge1 If i > 2 If i < 4\nAngle 90"
    )
    # Halved twice; a rest; in three; then the one of each three whose counter went back to 0.
    assert [len(points(grammar, steps=n)) for n in range(6)] == [4, 8, 16, 16, 48, 64]


@pytest.mark.parametrize(
    "rules",
    [
        "Edge0 -> Edge1 Edge1 Weight 3\nEdge0 -> Edge1",
        "Edge0 -> Edge1 Edge1 Weight 0.75\n-> Edge1 Weight 0.25",
        "Edge0 -> Edge1 Weight 1 Edge1 Edge1 Weight 3",
    ],
)
def test_successors_are_drawn_by_weight(rules):
    grammar = " + ".join(["Edge0"] * 2000) + f"\n{rules}\nAngle 90"
    counts = [len(points(grammar, noise_seed=seed)) for seed in (1, 1, 2)]
    assert counts[0] == counts[1] != counts[2]
    assert counts == approx([3500] * 3, abs=4 * math.sqrt(2000 * 0.75 * 0.25))


def test_sync_joins_once_so_a_new_edge_waits_for_the_next_step():
    assert grown(problem("squares").brief.script + "Sync", steps=1).face_count == 2


@pytest.mark.parametrize(("branch_angle", "faces"), [(19, 1), (20, 2)])
def test_markers_join_within_the_branch_angle(branch_angle, faces):
    rules = "Edge0 -> Edge0 [ + Edge1 ] Edge0\nAngle 70 BranchAngle"
    assert (
        grown(f"Edge0 + Edge1 + Edge0 + Edge1\n{rules} {branch_angle}", steps=1).face_count == faces
    )


def test_each_segment_of_a_branch_is_a_marker():
    grammar = "Edge0 Edge0 Edge0\nEdge0 -> Edge0 [ + Edge0 + Edge0 ] Edge0\nAngle 60"
    assert grown(grammar, steps=1).face_count == 4


def test_symmetric_makes_neither_of_two_equal_joins_that_cross():
    grammar = SQUARE + "Edge0 -> Edge0 [ + Edge0 ] Edge0\nAngle 90\n"
    assert [grown(grammar + extra, steps=1).face_count for extra in ("", "Symmetric")] == [2, 1]


def test_a_typed_grammar_past_a_cap_is_refused_with_its_step():
    with pytest.raises(UserError, match=r"At step 9 of 30 .* 100,000 faces"):
        grown("squares", steps=30)
    with pytest.raises(UserError, match=r"At step 7 of 9 .* 1,200,000 edges"):
        grown("quadratic_koch", steps=9)


def test_an_evolved_grammar_stops_growing_at_its_budget():
    made = problem("squares", steps=30, most_faces=1000)
    genome = made.language.from_script(made.brief.script)
    assert made.language.build(genome).body.face_count == 256
    assert made.language.details(genome)["steps"] == 4
