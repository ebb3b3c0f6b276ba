"""Choosing the designs to show."""

import numpy as np

from ..languages.protocol import Language
from .designs import Designs, join
from .run import Run
from .selection import best_first, first_of_each

# How unlike all the others a design must look. The bar drops until the gallery is full.
_BARS = (0.55, 0.4, 0.25, 0.1, -1.0)


def varied_gallery(run: Run, language: Language, count: int) -> Designs:
    """The champion, then up to `count` of the best of each kind that differ at a glance."""
    every = join(run.champions.take(np.arange(1)), run.kinds, run.champions, run.population)
    distinct = first_of_each(every.shapes, np.arange(every.size))
    candidates = every.take(distinct[: max(run.kinds.size, 2 * count + 1)])
    differences = language.differences(candidates.genomes)
    chosen = [0]
    nearest = differences[0]
    for bar in _BARS:
        for row in range(candidates.size):
            if len(chosen) <= count and nearest[row] > bar and row not in chosen:
                chosen.append(row)
                nearest = np.minimum(nearest, differences[row])
    shown = candidates.take(np.array(chosen))
    return shown.take(best_first(shown.scores))
