"""Choosing the designs to show."""

from itertools import product

import numpy as np

from ..languages.protocol import Language
from .designs import Designs, join
from .problem import Problem
from .ranking import by_score
from .run import Run
from .selection import distinct

# How unlike all the others a design must look. The bar drops until the gallery is full.
_BARS = (0.55, 0.4, 0.25, 0.1, -1.0)


def choose_gallery(run: Run, problem: Problem, count: int, varied: bool) -> Designs:
    """Return the champion and up to `count` more: the featured, then the best or most varied."""
    pools = (run.kinds, run.champions) if varied else (run.champions,)
    candidates = distinct(run.champions.first(1), *pools, run.population)
    if problem.brief.has_rules and not candidates.shortfalls[0]:
        candidates = candidates.take(np.flatnonzero(candidates.shortfalls == 0))
    if varied and distinct(run.featured).size < count:
        candidates = candidates.first(max(run.kinds.size, 2 * count + 1))
        candidates = _unlike(candidates, problem.language, count)
    # A brood stands whole, even if the champion is one of it.
    others = distinct(run.featured, candidates.take(np.arange(1, candidates.size)))
    return join(candidates.first(1), others.first(count))


def _unlike(candidates: Designs, language: Language, count: int) -> Designs:
    differences = language.differences(candidates.genomes, candidates.genomes)
    chosen = [0]
    nearest = differences[0]
    # Designs that miss a requirement come only before near-copies.
    rounds = (*product((False, True), _BARS[:-1]), (True, _BARS[-1]))
    for may_miss, bar in rounds:
        for row in np.flatnonzero(may_miss | (candidates.shortfalls == 0)).tolist():
            if len(chosen) <= count and nearest[row] > bar and row not in chosen:
                chosen.append(row)
                nearest = np.minimum(nearest, differences[row])
    others = candidates.take(np.array(chosen[1:], np.int64))
    return join(candidates.first(1), others.take(by_score(others)))
