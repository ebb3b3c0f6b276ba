import random

import making
import numpy as np
import plain_blocks as plain
import pytest
from plain_rays import hits_a_box
from pytest import approx

from shape_evolution.core.languages.protocol import Invalid
from shape_evolution.core.search.problem import Problem

COLUMNS = (
    *("flats", "circulation", "floor_area", "height", "footprint_x", "footprint_y", "balconies"),
    *("view_px", "view_nx", "view_py", "view_ny", "no_view"),
)
PUBLISHED = {
    "tower": (48, {"height": (64, 1), "footprint_x": (24, 1), "footprint_y": (24, 1)}),
    "low_rise": (24, {"height": (16, 1), "apartments": (80, 1)}),
    "views_balconies": (32, {"view_px": (100, 1), "balconies": (100, 1)}),
    "multi_criteria": (
        64,
        {
            "height": (64, 1),
            "apartments": (80, 1),
            "balconies": (100, 1),
            "view_px": (80, 1),
            "footprint_x": (24, 0.6),
            "footprint_y": (64, 0.6),
        },
    ),
}


@pytest.mark.parametrize(
    ("genome", "expected"),
    [
        (making.BIG, (19, 15, 1456, 36, 32, 32, 4, 5, 9, 7, 6, 0)),
        (making.SMALL, (8, 5, 592, 20, 20, 12, 4, 0, 8, 4, 4, 0)),
    ],
)
def test_reference_genomes(genome, expected):
    metrics = making.figures(genome)["metrics"]
    assert tuple(metrics[key] for key in COLUMNS) == expected


@pytest.mark.parametrize("length", [1, 5, 24, 90])
def test_kernel_agrees_with_the_plain_version(length):
    rng = random.Random(length)
    genomes = [plain.random_genome(rng, length) for _ in range(12 if length > 50 else 60)]
    problem = Problem(making.brief(length=length))
    designs = problem.evaluate(np.array(genomes, np.uint8))
    for row, genome in enumerate(genomes):
        expected = plain.metrics(genome)
        measured = problem.describe(designs, row)["metrics"]
        assert {key: measured[key] for key in expected} == approx(expected), genome


@pytest.mark.parametrize("name", PUBLISHED)
def test_study_presets_score_by_the_published_formula(name):
    length, goals = PUBLISHED[name]
    rng = random.Random(7)
    genomes = [plain.random_genome(rng, length) for _ in range(10)]
    scores = Problem(making.preset(name)).evaluate(np.array(genomes, np.uint8)).scores
    goals = {**goals, "no_view": (0, 1)}
    assert scores.tolist() == approx([plain.published_score(genome, goals) for genome in genomes])


def test_validity_agrees_with_the_plain_version():
    rng = random.Random(3)
    language = Problem(making.brief(length=4)).language
    genomes = [[rng.choice([*range(1, 23), 17, 17, 21]) for _ in range(4)] for _ in range(1500)]
    valid = [not isinstance(language.read(" ".join(map(str, g))), Invalid) for g in genomes]
    assert valid == [plain.build(genome) is not None for genome in genomes]
    assert 50 < sum(valid) < 1450


@pytest.mark.parametrize(
    ("genome", "reason"),
    [
        ("1 1", "rule 1, at position 2, hits a filled cell"),
        ("17 22", "rule 22, at position 2, builds on the ground floor"),
        ("19 " * 8, "rule 19, at position 8, leaves the grid (design.lattice)"),
        ("1 23", "'23', at position 2, is not a rule from 1 to 22"),
        ("1 x", "'x', at position 2, is not a rule from 1 to 22"),
        ("1", "it has 1 pieces, but design.length is 2"),
    ],
)
def test_an_invalid_genome_has_a_reason(genome, reason):
    assert Problem(making.brief(length=2)).language.read(genome).reason == reason


def test_two_rule_orders_that_build_one_shape_count_as_one():
    genomes = np.array([[1, 3], [3, 1], [1, 5]], np.uint8)
    language = Problem(making.brief(length=2)).language
    shapes = language.measure(genomes).shapes
    assert shapes[0] == shapes[1] != shapes[2]
    # Rules 3 and 5 share their living room: of 13 cells, 7 are in both designs.
    assert language.differences(genomes, genomes)[0].tolist() == approx([0, 0, 6 / 13])


def test_sun_on_a_bare_stair_by_hand():
    # A 4 × 4 × 12 m shaft: a roof of 16 m², and a south wall of 48 m².
    suns = [{"towards": [0, 0, 1], "hours": 1}, {"towards": [0, -4, 3], "hours": 3}]
    exposure = making.figures("21", site={"suns": suns})["metrics"]["sun_exposure"]
    assert exposure == approx((16 + 3 * (16 * 0.6 + 48 * 0.8)) / 4)


def test_context_shades_but_an_obstacle_does_not():
    # At 45°, a wall 10 m high and 4 m away shades the lowest 6 m of the south side.
    wall, suns = [{"box": [[-20, -8, 0], [20, -6, 10]]}], [{"towards": [0, -1, 1]}]
    for role, lit_wall in (("context", 24), ("obstacles", 48)):
        metrics = making.figures("21", site={"suns": suns, role: wall})["metrics"]
        assert metrics["sun_exposure"] == approx((16 + lit_wall) * 0.5**0.5)


def test_a_sun_below_the_horizon_lights_nothing():
    site = {"suns": [{"towards": [0, -1, -0.2]}]}
    assert making.figures(making.SMALL, site=site)["metrics"]["sun_exposure"] == 0


@pytest.mark.parametrize("seed", range(6))
def test_sun_agrees_with_brute_force_rays(seed):
    rng = random.Random(seed)
    genome = plain.random_genome(rng, 20)
    towards = np.array([rng.uniform(-1, 1), rng.uniform(-1, 1), rng.uniform(0.05, 1)])
    towards /= np.linalg.norm(towards)
    near = towards * [55, 55, 0] / np.hypot(*towards[:2])
    tower = [(near + np.array([-6, -6, 0])).tolist(), (near + np.array([6, 6, 90])).tolist()]
    cells = plain.build(genome)
    centres = np.array([plain.centre(cell) for cell in cells], float)
    lows, highs = np.vstack([centres - 2, tower[0]]), np.vstack([centres + 2, tower[1]])

    exposure, hours = 0, []
    for cell, (role, _) in cells.items():
        sees_sun = False
        for side in np.array(plain.SIDES):
            if side @ towards > 0 and plain.shifted(cell, side) not in cells:
                middle = plain.centre(cell) + 2 * side
                across, up = np.eye(3)[side == 0]
                steps = (-1.5, -0.5, 0.5, 1.5)
                samples = [middle + a * across + b * up for a in steps for b in steps]
                exposure += (
                    side @ towards * sum(not hits_a_box(p, towards, lows, highs) for p in samples)
                )
                sees_sun |= side[2] == 0 and not hits_a_box(middle, towards, lows, highs)
        if role == "living":
            hours.append({"living_room": list(plain.centre(cell)), "sun_hours": 2.0 * sees_sun})

    site = {"suns": [{"towards": towards.tolist(), "hours": 2}], "context": [{"box": tower}]}
    assert making.figures(genome, site=site)["metrics"]["sun_exposure"] == approx(exposure)
    language = Problem(making.brief(length=20, site=site)).language
    flats = language.details(language.read(" ".join(map(str, genome))))["flats"]
    assert [{key: flat[key] for key in ("living_room", "sun_hours")} for flat in flats] == hours


def test_point_goals_by_hand():
    site = {
        "attractors": [{"at": [5, 6, 3], "strength": 2}, {"at": [1, 1, 1]}],
        "repellers": [{"at": [0, 0, 26]}],
    }
    metrics = making.figures("21", site=site)["metrics"]
    assert metrics["attractor_distance"] == approx((2 * 5 + 0) / 2)
    # The cells are 14, 18 and 22 m away, and (14 + 18) / 2 is the distance of half nearness.
    assert metrics["repeller_nearness"] == approx(50)
