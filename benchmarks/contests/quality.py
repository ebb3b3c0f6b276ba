"""Scores after 100,000 and 2 million evaluations, the median of 11 seeds."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import median

import numpy as np
from contests.entrants import ours

from shape_evolution.core.brief.model import Brief
from shape_evolution.core.brief.presets import load_preset
from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.languages.protocol import Variation
from shape_evolution.core.search.breeding import Breeder
from shape_evolution.core.search.problem import Problem
from shape_evolution.core.search.threads import RowPool

_SEEDS, _SHORT, _LONG = range(1, 12), 100_000, 2_000_000
_CHAINS, _HOTTEST, _COLDEST = 40, 0.02, 0.002
# The best that earlier, independent searches found.
_PUBLISHED = {"tower": 4.0, "low_rise": 2.8947, "views_balconies": 3.0, "multi_criteria": 5.8863}
# Length and targets. The search was never tuned on these.
_UNTUNED = {
    "slab": (48, {"height": 32, "footprint_x": 60, "footprint_y": 20, "apartments": 70}),
    "terraces": (40, {"height": 28, "balconies": 100, "apartments": 80, "view_ny": 60}),
    "corner": (52, {"view_nx": 90, "view_py": 90, "apartments": 75, "height": 56, "no_view": 0}),
    "cube": (72, {"height": 36, "footprint_x": 36, "footprint_y": 36, "apartments": 80}),
}


def _brief(name: str) -> Brief:
    if name in _PUBLISHED:
        return load_preset(name)
    length, targets = _UNTUNED[name]
    goals = {key: {"target": target} for key, target in targets.items()}
    data = {"design": {"length": length}, "search": {"ideas": 0}, "goals": goals}
    return read_brief({"language": "blocks", **data}, None)


def _evolved(name: str, evaluations: int, seed: int) -> float:
    return ours(_brief(name), evaluations, seed).score


def _annealed(name: str, seed: int) -> float:
    """Independent chains of simulated annealing on our moves, for 2 million evaluations in all."""
    problem, rng, steps = Problem(_brief(name)), np.random.default_rng(seed), _LONG // _CHAINS
    genomes = problem.language.seed(streams(seed, 0, Purpose.SEEDING, _CHAINS), False)
    scores, best = problem.evaluate(genomes).scores, -np.inf
    breeder = Breeder(problem, genomes, RowPool(1))
    for step, heat in enumerate(np.geomspace(_HOTTEST, _COLDEST, steps)):
        breeder.batch.mothers[:] = genomes
        chance = streams(seed, step, Purpose.VARIATION, _CHAINS)
        children = breeder.breed(chance, Variation(False, 0.03, 0.0), step)[0]
        is_taken = children.scores >= scores - heat * rng.exponential(size=_CHAINS)
        genomes[is_taken], scores[is_taken] = children.genomes[is_taken], children.scores[is_taken]
        best = max(best, scores.max())
    return best


def run() -> None:
    print(
        "| Brief | 100,000 | 2 million | Our worst | Our best | Best known | Short by |\n"
        + "|---" * 7
        + "|"
    )
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(mp_context=context) as pool:
        for name in (*_PUBLISHED, *_UNTUNED):
            short, long = (
                list(pool.map(partial(_evolved, name, evaluations), _SEEDS))
                for evaluations in (_SHORT, _LONG)
            )
            known = _PUBLISHED.get(name) or max(*long, *pool.map(partial(_annealed, name), (1, 2)))
            print(
                f"| {name} | {median(short):.4f} | {median(long):.4f} | {min(long):.4f} "
                f"| {max(long):.4f} | {known:.4f} | {max(0, 1 - median(long) / known):.2%} |",
                flush=True,
            )
