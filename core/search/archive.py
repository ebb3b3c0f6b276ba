"""What a run remembers beyond its population: all-time champions, and the best of each kind."""

from collections.abc import Sequence

import numpy as np

from ..languages.protocol import LanguageSpec
from ..schema import Array, Settings
from .designs import Designs, join
from .selection import best_first, first_of_each

_BANDS = 7  # across each measure's span
_MOST_KINDS = 48


def best_distinct(held: Designs, newcomers: Designs, count: int) -> Designs:
    """The best designs of distinct shape. The earlier of two equals keeps its place."""
    if held.size >= count and newcomers.scores.max() <= held.scores[-1]:
        return held
    both = join(held, newcomers)
    return both.take(first_of_each(both.shapes, best_first(both.scores))[:count])


class Kinds:
    """Sorts designs into kinds, by the band of each of a few measures that they fall in."""

    def __init__(self, axes: Sequence[str], language: LanguageSpec, design: Settings) -> None:
        metrics = [language.metric(axis) for axis in axes]
        self._columns = [language.metrics.index(metric) for metric in metrics]
        self._widths = np.array([metric.span_for(design) / _BANDS for metric in metrics])
        self._radix = np.uint64(65521) ** np.arange(len(axes), dtype=np.uint64)

    def of(self, designs: Designs) -> Array:
        bands = designs.metrics[:, self._columns] / self._widths
        return bands.astype(np.uint64) @ self._radix

    def best_of_each(self, held: Designs, newcomers: Designs) -> Designs:
        both = join(held, newcomers)
        return both.take(first_of_each(self.of(both), best_first(both.scores))[:_MOST_KINDS])
