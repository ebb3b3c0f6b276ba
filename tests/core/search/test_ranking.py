import making
import numpy as np
import pytest
from pytest import approx

from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.search import ranking
from shape_evolution.core.search.selection import select

# Table 2.1 of Harrington's thesis, where lower is better.
TABLE = np.array(
    [(25, 60, 40), (36, 99, 31), (42, 60, 84), (91, 99, 65), (91, 60, 31), (13, 99, 92)], float
)


def test_the_published_pareto_ranks():
    assert ranking.pareto_fronts(TABLE, np.zeros(6)).tolist() == [1, 1, 2, 2, 1, 1]


def test_the_published_normalised_rank_sums():
    sums = ranking.rank_sums(TABLE, np.ones(3))
    assert sums == approx([1.3, 1.8, 2.1, 2.6, 1.7, 2.2])
    assert ranking.dense_ranks(sums).tolist() == [1, 3, 4, 6, 2, 5]


@pytest.mark.parametrize("seed", range(6))
def test_fronts_agree_with_peeling_by_the_definition(seed):
    random = np.random.default_rng(seed)
    losses, shortfalls = (
        random.integers(0, 5, (60, 1 + seed % 4)) * 1.0,
        random.choice([0, 0, 0.5, 2], 60),
    )

    def beats(a, b):
        if shortfalls[a] != shortfalls[b]:
            return shortfalls[a] < shortfalls[b]
        return (losses[a] <= losses[b]).all() and (losses[a] < losses[b]).any()

    expected, left = np.zeros(60, int), set(range(60))
    while left:
        front = [b for b in left if not any(beats(a, b) for a in left)]
        expected[front] = expected.max() + 1
        left -= set(front)
    assert ranking.pareto_fronts(losses, shortfalls).tolist() == expected.tolist()


def test_crowding_by_hand():
    losses = np.array([(0, 10), (1, 6), (4, 5), (10, 0), (20, 20)], float)
    room = ranking.crowding_distances(losses, np.array([1, 1, 1, 1, 2]))
    assert room[:4] == approx([np.inf, 0.4 + 0.5, 0.9 + 0.6, np.inf])


def test_universal_sampling_gives_each_rank_its_share_to_within_one():
    for seed in range(20):
        winners = np.empty(100, np.int64)
        select(True, 4, 2, streams(seed, 0, Purpose.SELECTION, 100), winners)
        assert np.abs(np.bincount(winners) - np.array([7, 5, 3, 1]) * 100 / 16).max() < 1


TWO_WAYS = {"height": {"aim": "min"}, "footprint_x": {"aim": "min"}, "footprint_y": {"aim": "min"}}


def test_pareto_champions_are_a_spread_that_none_beats():
    brief = making.brief(
        goals=TWO_WAYS, search={"ranking": "pareto", "generations": 60, "champions": 5}
    )
    losses = making.finished(brief).run.champions.losses
    assert len(np.unique(losses, axis=0)) == 5
    assert not any((a <= b).all() and (a < b).any() for a in losses for b in losses)


@pytest.mark.parametrize("method", ["weighted", "rank_sum", "pareto"])
def test_a_requirement_outranks_any_weight(method):
    goals = {"height": {"aim": "min", "weight": 100}, "footprint_x": {"max": 12, "required": True}}
    search = making.finished(
        making.brief(goals=goals, search={"ranking": method, "generations": 60})
    )
    for row in range(search.run.champions.size):
        assert search.problem.describe(search.run.champions, row)["metrics"]["footprint_x"] <= 12


def warnings_of(goals, generations=0, **tables):
    brief = making.brief(goals=goals, search={"generations": generations}, **tables)
    return " ".join(making.finished(brief).warnings())


def test_the_nearest_design_says_what_it_misses():
    site = {"boundaries": [{"box": [[-30, -30, 0], [30, 30, 20]]}]}
    said = warnings_of({"height": {"min": 40, "required": True}}, 20, site=site)
    assert (
        "No design meets the requirements. In the nearest, Height is 20 m, not at least 40 m"
        in said
    )


def test_goals_that_cannot_hold_together_and_goals_that_do_nothing():
    assert "cannot hold together" in warnings_of({"flats": {"min": 18}, "circulation": {"min": 15}})
    opposed = {"floor_area": {"max": 800}, "volume": {"min": 4000}}
    assert "hold together" in warnings_of(opposed, 250)
    assert "same on Height" in warnings_of({"height": {"max": 100}, "flats": {"aim": "max"}})
    assert warnings_of({"height": {"max": 12}, "flats": {"min": 14}}, 250) == ""


def test_the_clone_penalty_keeps_the_population_varied():
    def shapes(penalty):
        brief = making.preset("tower", generations=80, clone_penalty=penalty)
        return len(set(making.finished(brief).run.population.shapes.tolist()))

    assert shapes(1.0) == 200 > shapes(0.0)


def test_an_adaptive_rate_rises_while_the_search_is_stuck():
    def last_rate(adaptive):
        brief = making.preset(
            "tower", generations=400, adaptive_mutation=adaptive, mutation_rate=0.05
        )
        return making.finished(brief).run.mutation_rate(brief.search)

    assert (last_rate(False), last_rate(True)) == (0.05, approx(0.2))
