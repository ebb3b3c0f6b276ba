"""The quick ways of breeding and measuring give what the plain ways do."""

from functools import partial

import making
import numpy as np
import plain_blocks as plain
import pytest
from plain_schemes import bred, brief

from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.languages.protocol import Variation
from shape_evolution.core.search.breeding import Breeder, children_of
from shape_evolution.core.search.problem import Problem
from shape_evolution.core.search.threads import RowPool

VIEWS = {"view_px": {"target": 80}, "balconies": {"target": 100}}
L_PLOT = {"outline": [[-14, -14], [18, -14], [18, 2], [6, 2], [6, 22], [-14, 22]], "height": 30}
LONG_FLAT = """
cells = { L = "living", k = "service" }
flats = [{ plan = ["kkkkkk", "L....k"], upper = ["kkkkk"] }]
rules = [{ corridor = [1, 0] }]
"""
PUBLISHED = ("tower", "low_rise", "views_balconies", "multi_criteria")
NEIGHBOUR = {"box": [[14, -5, 0], [24, 9, 12]]}
ON_BOARDS = {
    **{name: partial(making.preset, name) for name in PUBLISHED},
    "one rule": lambda: brief(goals=VIEWS, length=1),
    "small lattice": lambda: brief(goals=VIEWS, length=30, lattice=[9, 12, 7], module=[3, 5, 2.8]),
    "hemmed in": lambda: brief({"boundaries": [L_PLOT]}, VIEWS, length=36),
    "on the ground": lambda: brief(goals=VIEWS, length=40, ground_floor=True),
    "own entrance": lambda: brief({"entrances": [{"name": "Gate", "at": [24, -20, 0]}]}, VIEWS),
}
OTHERS = {
    "wide lattice": lambda: brief(goals=VIEWS, length=50, lattice=[30, 17, 6]),
    "own flats": lambda: brief(goals=VIEWS, length=20, grammar_text=LONG_FLAT),
    "neighbour": lambda: brief({"context": [NEIGHBOUR]}, VIEWS),
    "locked": lambda: brief(goals=VIEWS, locked="13 9"),
    "branching": lambda: brief(goals=VIEWS, branching=True),
    "slow goal": lambda: brief(goals={"dead_ends": {"target": 0}}),
    "city": lambda: making.preset("city_site"),
}
BRIEFS = ON_BOARDS | OTHERS


@pytest.mark.parametrize("name", BRIEFS)
def test_the_board_kernel_is_chosen_for_the_published_kind_of_brief_alone(name):
    problem = Problem(BRIEFS[name]())
    genomes = problem.language.seed(streams(1, 0, Purpose.SEEDING, 4), False)
    kernels = [
        work.func.__name__ for work in problem.batch_workers(problem.blank_batch(genomes, 2))
    ]
    assert kernels == ["work_on_boards" if name in ON_BOARDS else "work_on_batch"] * 2


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("name", BRIEFS)
def test_a_batch_is_what_breeding_and_then_measuring_give(name, threads):
    """Breeding and measuring apart never use the boards, so this holds one kernel to the other."""
    problem = Problem(BRIEFS[name]())
    genomes = problem.language.seed(streams(threads, 0, Purpose.SEEDING, 201), False)
    breeder = Breeder(problem, genomes, RowPool(threads))
    for generation in range(1, 41 if name in ON_BOARDS else 5):
        parents = genomes, genomes[::-1].copy()
        variation = Variation(False, (0.0, 0.05, 0.2, 1.0)[generation % 4], 0.5)
        breeder.batch.mothers[:], breeder.batch.fathers[:] = parents
        chance = streams(threads, generation, Purpose.VARIATION, len(genomes))
        quick, moves = breeder.breed(chance.copy(), variation, generation)
        slow, slow_moves = children_of(problem, RowPool(1), parents, chance, variation, generation)
        assert np.array_equal(quick.genomes, slow.genomes) and moves == slow_moves
        assert np.array_equal(quick.figures, slow.figures, equal_nan=True)
        genomes = slow.genomes


def test_the_champions_of_a_quick_run_have_the_metrics_of_the_definition():
    search = making.finished(making.preset("multi_criteria", generations=150), threads=2)
    keys = [metric.key for metric in search.brief.language.metrics]
    for genome, metrics in zip(search.run.kinds.genomes, search.run.kinds.metrics, strict=True):
        found, expected = dict(zip(keys, metrics, strict=True)), plain.metrics(genome)
        assert all(found[key] == expected[key] for key in search.brief.goals)


def test_a_flat_that_is_wider_than_a_tile_is_measured_whole():
    problem, genomes = bred(brief(length=12, grammar_text=LONG_FLAT), count=10)
    designs = problem.evaluate(genomes)
    for row, genome in enumerate(genomes):
        metrics = problem.describe(designs, row)["metrics"]
        size = np.ptp(problem.language.build(genome).body.vertices, axis=0)
        assert [metrics[key] for key in ("footprint_x", "footprint_y", "height")] == size.tolist()
        assert metrics["floor_area"] == 16 * (13 * metrics["flats"] + metrics["circulation"])
