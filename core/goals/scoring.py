"""The weighted score: the sum of the positive weights, less each weight times its miss."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..kernels.jit import inlined, kernel
from ..schema import Array, Floats, Metric, Settings
from .goal import Goal

_TERM = np.dtype(
    [
        ("column", np.int64),
        ("low", np.float64),
        ("high", np.float64),
        ("span", np.float64),  # 0: the whole that the percentages are of
        ("weight", np.float64),
        ("percent", np.bool_),
        ("required", np.bool_),
        ("whole_column", np.int64),  # −1: `whole` holds it
        ("whole", np.float64),
        ("open_ended", np.bool_),
    ],
    align=True,
)


class Scorer:
    """A Scorer takes its scales from the brief alone, never from the population."""

    def __init__(
        self, goals: Mapping[str, Goal], metrics: Sequence[Metric], design: Settings
    ) -> None:
        columns = {metric.key: column for column, metric in enumerate(metrics)}
        self.terms = np.array(
            [_term(goal, metrics[columns[key]], columns, design) for key, goal in goals.items()],
            _TERM,
        )
        self.weights = np.array([goal.weight for goal in goals.values()])
        self.full_score = float(self.weights[self.weights > 0].sum())

    def misses(self, metrics: Floats) -> Floats:
        """Return how many spans (designs, metrics) lie from each goal, (designs, goals)."""
        return _misses(metrics, self.terms)

    def scores(self, metrics: Floats) -> Floats:
        return self.full_score - (self.misses(metrics) * self.weights).sum(axis=1)


def _term(
    goal: Goal, metric: Metric, columns: Mapping[str, int], design: Settings
) -> tuple[float, ...]:
    low, high = goal.interval()
    whole = metric.percent_of or ""
    return (
        columns[metric.key],
        low,
        high,
        metric.span_for(design),
        goal.weight,
        bool(whole),
        goal.required,
        columns.get(whole, -1),
        design.get(whole, 0),
        goal.is_open_ended(metric),
    )


@inlined
def whole_of(metrics: Floats, term: Any) -> float:
    return float(metrics[np.uint64(term.whole_column)] if term.whole_column >= 0 else term.whole)


@inlined
def miss(metrics: Floats, term: Any) -> float:
    value, low, high, span = metrics[np.uint64(term.column)], term.low, term.high, term.span
    if term.percent:
        whole = whole_of(metrics, term)
        low, high = np.floor(low * whole / 100 + 0.5), np.floor(high * whole / 100 + 0.5)
        span = span if span > 0 else whole
    if span == 0:
        return 1.0
    if term.open_ended:
        # There is no most to fall short of, so the miss fades from 1 and never reaches 0.
        return 1 / (1 + (value / span) ** 2)
    return max(low - value, value - high, 0.0) / span


@kernel
def _misses(metrics: Floats, terms: Array) -> Floats:
    misses = np.empty((len(metrics), len(terms)))
    for design in range(len(metrics)):
        for goal in range(len(terms)):
            misses[design, goal] = miss(metrics[design], terms[goal])
    return misses
