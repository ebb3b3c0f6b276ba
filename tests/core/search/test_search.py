import statistics

import making
import numpy as np
import plain_blocks as plain
import pytest

from shape_evolution.core.search import threads
from shape_evolution.core.search.gallery import choose_gallery
from shape_evolution.core.search.problem import Problem
from shape_evolution.core.search.search import Search


@pytest.mark.parametrize(
    ("name", "to_reach"),
    [("tower", 4.0), ("low_rise", 2.752), ("views_balconies", 2.701), ("multi_criteria", 5.049)],
)
def test_the_median_of_five_seeds_beats_the_thesis(name, to_reach):
    briefs = [making.preset(name, seed=n, generations=500, stop_score=to_reach) for n in range(5)]
    assert statistics.median(making.finished(b).run.champions.scores[0] for b in briefs) >= to_reach


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.slow
def test_the_default_preset_gives_a_housing_scheme(seed):
    search = making.finished(making.preset("city_site", seed=seed))
    metrics = plain.metrics(search.run.champions.genomes[0].tolist())
    assert metrics["flats"] >= 24 and metrics["circulation_share"] <= 18 and not metrics["descents"]
    assert metrics["dead_ends"] == 0 and metrics["cantilever"] <= 4 and metrics["stairs"] <= 3


@pytest.mark.parametrize("algorithm", ["elitist", "thesis"])
def test_the_result_depends_on_the_seed_and_not_on_threads(algorithm, monkeypatch):
    monkeypatch.setattr(threads, "_LEAST_SHARE", 1e-12)

    def genomes(seed, count):
        brief = making.preset(
            "city_site", seed=seed, generations=15, population=51, algorithm=algorithm
        )
        return making.finished(brief, count).run.population.genomes.tolist()

    assert genomes(1, 1) == genomes(1, 2) == genomes(1, 7) != genomes(2, 1)


@pytest.mark.parametrize("algorithm", ["elitist", "thesis"])
def test_champions_are_the_best_ever_distinct_and_dated(algorithm):
    search = Search.start(
        Problem(making.preset("multi_criteria", population=40, algorithm=algorithm))
    )
    best = [search.run.population.scores.max()]
    for _ in range(60):
        search.step()
        best.append(search.run.population.scores.max())
    champions = search.run.champions
    assert champions.scores[0] == max(best) > best[0]
    assert champions.born[0] == np.argmax(best)
    assert (np.diff(champions.scores) <= 0).all()
    assert len({frozenset(plain.build(genome)) for genome in champions.genomes}) == 10
    assert search.run.evaluations == 61 * 40


def test_the_thesis_algorithm_selects_and_cancels_many_mutations():
    run = making.finished(making.preset("low_rise", algorithm="thesis", generations=100)).run
    # The thesis's own program, which bred from the losers too, stayed at or below 2.5.
    assert run.population.scores.mean() > 2.65
    assert 0 < run.actual_mutation_rate < 0.025


def test_each_way_to_stop():
    def stopped(**settings):
        search = making.finished(making.preset("tower", **{"generations": 10**6, **settings}))
        return search.stop_reason, search.run

    reason, run = stopped(generations=0)
    assert (reason, run.generation) == ("generations", 0)
    reason, run = stopped(stop_score=4.0)
    assert (reason, run.champions.scores[0], run.champions.born[0]) == (
        "stop_score",
        4,
        run.generation,
    )
    reason, run = stopped(stop_stagnation=25)
    assert (reason, run.generation - run.champions.born[0]) == ("stop_stagnation", 25)
    reason, run = stopped(stop_seconds=0.05)
    assert reason == "stop_seconds" and run.seconds >= 0.05


def test_the_gallery_starts_with_the_champion_and_has_no_near_copies():
    search = making.finished(making.preset("city_site", generations=150))
    shown = choose_gallery(search.run, search.problem, 12, varied=True)
    assert shown.size == 13 and shown.shapes[0] == search.run.champions.shapes[0]
    shapes = [set(plain.build(genome)) for genome in shown.genomes]
    assert max(len(a & b) / len(a | b) for n, a in enumerate(shapes) for b in shapes[:n]) < 0.75
