"""The weighted score: the sum of the positive weights, less each weight times its miss."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..jit import kernel
from ..schema import Array, Metric, Settings
from .goal import Goal

_TERM = np.dtype(
    [
        ("column", np.int64),
        ("low", np.float64),
        ("high", np.float64),
        ("span", np.float64),  # 0: the whole that the percentages are of
        ("percent", np.bool_),
        ("whole_column", np.int64),  # −1: `whole` holds it
        ("whole", np.float64),
        ("open_ended", np.bool_),
    ],
    align=True,
)


class Scorer:
    """Scores rows of metrics. Its scales come from the brief alone, never from the population."""

    def __init__(
        self, goals: Mapping[str, Goal], metrics: Sequence[Metric], design: Settings
    ) -> None:
        columns = {metric.key: column for column, metric in enumerate(metrics)}
        self._terms = np.array(
            [_term(goal, metrics[columns[key]], columns, design) for key, goal in goals.items()],
            _TERM,
        )
        self.weights = np.array([goal.weight for goal in goals.values()])
        self.full_score = float(self.weights[self.weights > 0].sum())

    def misses(self, metrics: Array) -> Array:
        """How far each design (designs, metrics) is from each goal, (designs, goals)."""
        return _misses(metrics, self._terms)

    def scores(self, metrics: Array) -> Array:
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
        bool(whole),
        columns.get(whole, -1),
        design.get(whole, 0),
        goal.is_open_ended(metric),
    )


@kernel
def _misses(metrics: Array, terms: Array) -> Array:
    misses = np.empty((len(metrics), len(terms)))
    for design in range(len(metrics)):
        for goal in range(len(terms)):
            term = terms[goal]
            value = metrics[design, term["column"]]
            low, high, span = term["low"], term["high"], term["span"]
            if term["percent"]:
                column = term["whole_column"]
                whole = metrics[design, column] if column >= 0 else term["whole"]
                low, high = np.floor(low * whole / 100 + 0.5), np.floor(high * whole / 100 + 0.5)
                span = span if span > 0 else whole
            if span == 0:
                misses[design, goal] = 1.0
            elif term["open_ended"]:
                # There is no most to fall short of, so the miss fades from 1 and never reaches 0.
                misses[design, goal] = 1 / (1 + (value / span) ** 2)
            else:
                misses[design, goal] = max(low - value, value - high, 0.0) / span
    return misses
