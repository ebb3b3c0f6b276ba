"""Survival and the archives, against plain versions of their definitions."""

from collections import Counter

import making
import numpy as np
import pytest

from shape_evolution.core.goals.figures import KIND, MISSES, SCORE, SHAPE, SHORTFALL, Columns
from shape_evolution.core.search.archive import best_of_each_kind
from shape_evolution.core.search.designs import Designs
from shape_evolution.core.search.shaking import STILL, Shake, shake_for
from shape_evolution.core.search.survival import BY_SCORE, survivors


def random_figures(rng, size, levels):
    figures = np.zeros((size, MISSES + 1))
    figures[:, SCORE], figures[:, MISSES] = rng.integers(1, 1 + levels, (2, size)) / 8
    figures[:, SHORTFALL] = rng.random(size) < 0.2
    figures[:, [SHAPE, KIND]] = rng.integers(1, 3 * size, (size, 2))
    return figures


def plain_survivors(children, elders, penalty, shake):
    every, size = np.concatenate([children, elders]), len(children)
    scores = np.minimum(every[:, SCORE], shake.ceiling) - 3 * every[:, MISSES] * bool(shake.pressed)
    order = sorted(range(len(every)), key=lambda row: (every[row, SHORTFALL], -scores[row]))
    shapes, crowds, tiers = set(), Counter(), {}
    for row in order:
        if every[row, SHAPE] not in shapes:
            shapes.add(every[row, SHAPE])
            tiers[row] = crowds[scores[row]] // max(1, size // 10)
            crowds[scores[row]] += 1
    copies = max(tiers.values()) + 1
    places = {row: n + penalty * len(every) * tiers.get(row, copies) for n, row in enumerate(order)}
    return sorted(order, key=places.get)[:size]


@pytest.mark.parametrize("shake", [STILL, Shake(ceiling=2.0), Shake(pressed=MISSES)])
@pytest.mark.parametrize("penalty", [0.0, 0.05, 1.0])
def test_survivors_are_those_of_the_definition(penalty, shake):
    rng = np.random.default_rng(1)
    for _ in range(150):
        size, levels = int(rng.integers(2, 70)), int(rng.choice([2, 30, 1000]))
        children, elders = random_figures(rng, size, levels), random_figures(rng, size, levels)
        elders[:, SCORE] += rng.choice([0, levels / 10])
        elders = elders[np.lexsort((-elders[:, SCORE], elders[:, SHORTFALL]))]
        found = survivors(children, elders, BY_SCORE, penalty, *shake)
        assert found.tolist() == plain_survivors(children, elders, penalty, shake)


def test_the_archive_holds_the_best_and_earliest_of_the_best_48_kinds():
    rng, columns = np.random.default_rng(2), Columns(*[slice(0)] * 3)
    every, names = random_figures(rng, 300, 200), np.arange(300, dtype=np.int16)[:, None]
    held = best_of_each_kind(Designs(names[:20], every[:20], columns))
    for end in range(40, 301, 20):
        held = best_of_each_kind(
            held, Designs(names[end - 20 : end], every[end - 20 : end], columns)
        )
        best = {}
        for row in sorted(range(end), key=lambda row: (every[row, SHORTFALL], -every[row, SCORE])):
            best.setdefault(every[row, KIND], row)
        assert held.genomes[:, 0].tolist() == list(best.values())[:48]


def test_a_stuck_search_levels_and_then_presses_each_missed_goal_in_turn():
    goals = {"height": {"target": 500}, "no_view": {"max": 100}, "flats": {"target": 500}}
    search = making.finished(making.brief(goals=goals, search={"generations": 1}))
    run, shakes = search.run, {}
    for stuck in (9, 10, 15, 20, 30, 50):
        run.generation = run.improved_at + stuck
        shakes[stuck] = shake_for(run, 10, search.problem.weights)
    best, first = run.champions.scores[0], run.champions.columns.losses.start
    assert shakes[9] == shakes[30] == shake_for(run, 0, search.problem.weights) == STILL
    assert [best - shakes[n].ceiling for n in (10, 15)] == pytest.approx([0.024, 0.012])
    pressed = {list(search.brief.goals)[shakes[n].pressed - first] for n in (20, 50)}
    assert pressed == {"height", "flats"}


def test_shaking_changes_the_course_of_a_run_and_never_costs_its_champion():
    still, shaken = (
        making.finished(making.preset("multi_criteria", generations=300, shake_after=spell))
        for spell in (0, 5)
    )
    assert not np.array_equal(still.run.population.genomes, shaken.run.population.genomes)
    assert (np.diff(shaken.journal.statistics[:, 1]) >= 0).all()
    champions = shaken.run.champions
    assert champions.scores[0] == shaken.problem.evaluate(champions.genomes).scores[0]
