"""What a run remembers beyond its population: all-time champions, and the best of each kind."""

import numpy as np

from ..goals.figures import KIND, SHAPE
from ..kernels.jit import kernel
from ..schema import Floats, Ints
from .designs import Designs, join, take_from_both
from .problem import Problem
from .ranking import by_score, rank
from .selection import distinct
from .sorting import count_in, is_before, slot_of, sort_rows, tally_size
from .survival import fill_merits

_MOST_KINDS = 48


def choose_champions(problem: Problem, held: Designs, *newcomers: Designs) -> Designs:
    """Return the best designs of distinct shape. The earlier of two equals keeps its place."""
    count, ranking = problem.brief.search["champions"], problem.brief.search["ranking"]
    if ranking == "weighted":
        return _best_of_each(held, newcomers, SHAPE, count)
    every = join(held, *newcomers)
    every = distinct(every.take(by_score(every)))
    best = rank(every, ranking, problem.weights)[:count]
    # A Pareto front has no first design, so the score orders it.
    return every.take(np.sort(best) if ranking == "pareto" else best)


def best_of_each_kind(held: Designs, *newcomers: Designs) -> Designs:
    return _best_of_each(held, newcomers, KIND, _MOST_KINDS)


def _best_of_each(
    held: Designs, newcomers: tuple[Designs, ...], column: int, count: int
) -> Designs:
    """Return the best for each value of a column. With newcomers, `held` is an earlier answer."""
    held, others = (held, join(*newcomers)) if newcomers else (held.first(0), held)
    rows = _best_rows(held.figures, others.figures, column, count)
    return take_from_both(held, others, rows) if len(rows) else held


@kernel
def _best_rows(held: Floats, newcomers: Floats, column: int, most: int) -> Ints:
    """Return rows of the two tables laid end to end, or none if, as is usual, nothing changes."""
    count = len(held) + len(newcomers)
    merits, keys = np.empty((count, 2)), np.empty(count, np.uint64)
    fill_merits(held, newcomers, column, merits, keys)
    holders = np.zeros((tally_size(len(held)), 2), np.uint64)
    rows, entrants = np.empty(count, np.int64), len(held)
    for row in range(len(held)):
        slot = slot_of(holders, keys[row])
        holders[slot, 0], holders[slot, 1], rows[row] = keys[row], row + 1, row
    for row in range(len(held), count):
        if len(held) < most or is_before(merits, row, len(held) - 1):
            holder = int(np.int64(holders[slot_of(holders, keys[row]), 1])) - 1
            rows[entrants] = row
            entrants += holder < 0 or is_before(merits, row, holder)
    if entrants == len(held):
        return rows[:0]
    sort_rows(rows[:entrants], merits, np.empty(entrants, np.int64))
    seen, chosen = np.zeros((tally_size(entrants), 2), np.uint64), 0
    for n in range(entrants):
        rows[chosen] = rows[n]
        chosen += not count_in(seen, keys[rows[n]])
    return rows[: min(chosen, most)]
