"""The report's charts, as places in pixels, y down."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..exports.scales import Scale
from ..schema import Floats
from .findings import Sample

_POINTS = 120  # in a curve
_DOT = 5  # px between the dots of trials that would hide each other
_STRIP = 22  # px: the height that those may spread over
GENERATIONS, EVALUATIONS, _SCORES = range(3)  # the columns of an outcome's curve


def dots(sample: Sample, scale: Scale) -> list[tuple[float, float, int, float]]:
    """Return each trial's x and offset from the row's middle in pixels, its seed and its value."""
    heaps: dict[int, list[tuple[int, float]]] = {}
    for seed, value in sample.values(sample.compared).items():
        heaps.setdefault(int(scale.place(value) // _DOT), []).append((seed, value))
    return [
        (float(scale.place(value)), round(gap * (n - (len(heap) - 1) / 2), 1), seed, value)
        for heap in heaps.values()
        for gap in [min(_DOT, _STRIP / len(heap))]
        for n, (seed, value) in enumerate(heap)
    ]


class Progress(NamedTuple):
    """Progress is a cell's champions' scores over time. A trial that stopped holds its last."""

    along: Floats  # (points,) generations or evaluations
    q1: Floats  # (points,) the lower quartile of the scores
    median: Floats  # (points,)
    q3: Floats  # (points,)

    @classmethod
    def of(cls, sample: Sample, column: int) -> "Progress":
        curves = [outcome.curve for outcome in sample.outcomes.values()]
        first, last = curves[0][0, column], max(curve[-1, column] for curve in curves)
        along = np.geomspace(first + 1, last + 1, _POINTS) - 1
        scores = [np.interp(along, curve[:, column], curve[:, _SCORES]) for curve in curves]
        return cls(along, *np.percentile(scores, [25, 50, 75], axis=0))

    def line(self, across: Scale, up: Scale) -> str:
        return _points(across.place(self.along), up.place(self.median))

    def band(self, across: Scale, up: Scale) -> str:
        xs = across.place(np.append(self.along, self.along[::-1]))
        return _points(xs, up.place(np.append(self.q1, self.q3[::-1])))


def score_scale(curves: Sequence[Progress], bottom: float, top: float) -> Scale:
    """Return a scale without the first generations, which lie far below and flatten the rest."""
    settled = [curve.q1[_POINTS // 5 :].min() for curve in curves]
    highest = max(curve.q3.max() for curve in curves)
    if highest - min(settled) < 1e-9:
        settled = [curve.q1.min() for curve in curves]
    return Scale.over([*settled, highest], bottom, top, margin=0.05)


def _points(xs: Floats, ys: Floats) -> str:
    return " ".join(f"{x:g},{y:g}" for x, y in zip(xs, ys, strict=True))
