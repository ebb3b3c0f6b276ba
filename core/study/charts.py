"""The report's charts, as places in pixels, y down."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..schema import Array
from .findings import Sample

_POINTS = 120  # in a curve
_DOT = 5  # px between the dots of trials that would hide each other
_STRIP = 22  # px: the height that those may spread over
GENERATIONS, EVALUATIONS, _SCORES = range(3)  # the columns of an outcome's curve


class Scale(NamedTuple):
    low: float
    high: float
    start: float  # the pixel of `low`
    end: float

    @classmethod
    def over(cls, values: Iterable[float], start: float, end: float, margin: float = 0) -> "Scale":
        listed = list(values)
        low, high = min(listed, default=0), max(listed, default=0)
        room = margin * (high - low) if high - low > 1e-9 else max(abs(high) / 10, 0.1)
        return cls(low - room, high + room, start, end)

    def place(self, values: Any) -> Any:
        share = (np.asarray(values) - self.low) / (self.high - self.low)
        return (self.start + share * (self.end - self.start)).round(1)

    def ticks(self, most: int) -> list[tuple[float, str]]:
        """Round values, each with its place and its text."""
        least_step = (self.high - self.low) / most
        power = 10.0 ** math.floor(math.log10(least_step))
        step = next(n * power for n in (1, 2, 5, 10) if n * power >= least_step)
        decimals = max(0, -math.floor(math.log10(step) + 1e-9))
        counts = range(math.ceil(self.low / step), math.floor(self.high / step + 1e-9) + 1)
        return [(float(self.place(n * step)), f"{n * step:,.{decimals}f}") for n in counts]


class LogScale(Scale):
    """For counts from 0, as a search gains most in its first few generations."""

    def place(self, values: Any) -> Any:
        ends = math.log1p(self.low), math.log1p(self.high)
        return Scale(*ends, self.start, self.end).place(np.log1p(values))

    def ticks(self, most: int) -> list[tuple[float, str]]:
        for leads in ((1, 2, 5), (1, 3), (1,)):
            rounds = [0, *(lead * 10**power for power in range(13) for lead in leads)]
            within = [count for count in rounds if self.low <= count <= self.high]
            if len(within) <= most:
                break
        return [(float(self.place(count)), _short(count)) for count in within]


def _short(count: int) -> str:
    if count >= 10**6:
        return f"{count // 10**6:,}M"
    return f"{count // 1000}k" if count >= 1000 else str(count)


def dots(sample: Sample, scale: Scale) -> list[tuple[float, float, int, float]]:
    """Each trial's x, its offset from the row's middle, its seed and its value."""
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
    """A cell's champions over time. A trial that stopped early holds its last score."""

    along: Array
    q1: Array
    median: Array
    q3: Array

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
    """It leaves out the first generations, which are far below and would flatten the rest."""
    settled = [curve.q1[_POINTS // 5 :].min() for curve in curves]
    highest = max(curve.q3.max() for curve in curves)
    if highest - min(settled) < 1e-9:
        settled = [curve.q1.min() for curve in curves]
    return Scale.over([*settled, highest], bottom, top, margin=0.05)


def _points(xs: Array, ys: Array) -> str:
    return " ".join(f"{x:g},{y:g}" for x, y in zip(xs, ys, strict=True))
