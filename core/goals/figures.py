"""All that a search knows of a design, as one row of numbers.

A row has a head, then a miss for each goal, the metrics, and a loss for each goal that counts. Its
last column is spare, for the loss that a designer's picks may add.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..kernels.intrinsics import copy_items
from ..kernels.jit import kernel, subroutine
from ..schema import Array, Floats, Ints, Metric, Settings
from .goal import Goal
from .scoring import Scorer, miss, whole_of

# The head. A shape and a kind are the bits of a uint64.
SCORE, SHORTFALL, SHAPE, KIND, BORN, MISSES = range(6)
MET = 1e-9  # a miss below this is a rounding error
_BANDS = 7  # across the span of each measure that sorts designs into kinds


class Columns(NamedTuple):
    misses: slice
    metrics: slice
    losses: slice


class FigureRules(NamedTuple):
    goals: Array  # a Scorer's terms
    kinds: Array  # terms too, for the measures that sort designs into kinds
    full_score: float
    first_loss: int  # a column
    width: int  # of a row


def figure_rules(
    scorer: Scorer, measures: Sequence[str], metrics: Sequence[Metric], design: Settings
) -> tuple[FigureRules, Columns]:
    any_aim: Mapping[str, Goal] = dict.fromkeys(measures, Goal(aim="min"))
    first_metric = MISSES + len(scorer.terms)
    first_loss = first_metric + len(metrics)
    end = first_loss + int(np.count_nonzero(scorer.weights))
    kinds = Scorer(any_aim, metrics, design).terms
    rules = FigureRules(scorer.terms, kinds, scorer.full_score, first_loss, end + 1)
    parts = slice(MISSES, first_metric), slice(first_metric, first_loss), slice(first_loss, end)
    return rules, Columns(*parts)


@subroutine
def _kind(metrics: Floats, measures: Array) -> np.uint64:
    """Return a number that is equal for designs that share a band on every measure."""
    kind = np.uint64(0)
    for term in measures:
        value, span = metrics[np.uint64(term.column)], term.span
        if term.percent:
            value, span = 100 * value / max(whole_of(metrics, term), 1), 100.0
        kind = kind * np.uint64(65521) + np.uint64(np.int64(min(value * (_BANDS / span), 1e18)))
    return kind


@subroutine
def fill_figures(
    metrics: Floats, shapes: Ints, figures: Floats, rows: tuple[int, int], rules: FigureRules
) -> None:
    """Fill a range of rows of `figures` from (designs, metrics), but for BORN and the spare."""
    goals = rules.goals
    for design in range(rows[0], rows[1]):
        own, row = metrics[design], figures[design]
        copy_items(row, MISSES + len(goals), own)
        lost, shortfall, column = 0.0, 0.0, rules.first_loss
        for goal in range(len(goals)):
            term = goals[goal]
            missed = row[MISSES + goal] = miss(own, term)
            if term.weight:
                row[np.uint64(column)] = missed * term.weight
                lost, column = lost + missed * term.weight, column + 1
            shortfall += missed if term.required & (missed > MET) else 0.0
        row[SCORE], row[SHORTFALL] = rules.full_score - lost, shortfall
        row[SHAPE] = np.uint64(shapes[design]).view(np.float64)
        row[KIND] = np.uint64(_kind(own, rules.kinds)).view(np.float64)


@kernel
def fill_all_figures(metrics: Floats, shapes: Ints, figures: Floats, rules: FigureRules) -> None:
    fill_figures(metrics, shapes, figures, (0, len(figures)), rules)
