"""Three ways to order designs on several goals. All put designs that meet the requirements first.

Losses are (designs, objectives), and lower is better.
"""

import numpy as np

from ..kernels.jit import kernel, subroutine
from ..schema import Floats, Ints
from .designs import Designs
from .sorting import sort_rows


def by_score(designs: Designs) -> Ints:
    """Return the rows, best first. Equals keep their order."""
    if designs.shortfalls.any():
        return np.lexsort((-designs.scores, designs.shortfalls))
    return (-designs.scores).argsort(kind="stable")


def rank(designs: Designs, ranking: str, weights: Floats) -> Ints:
    """Return the rows, best first, by the ranking that `[search]` names."""
    if ranking == "weighted" or not len(weights):
        return by_score(designs)
    if ranking == "rank_sum":
        return np.lexsort((rank_sums(designs.losses, weights), designs.shortfalls))
    fronts = pareto_fronts(designs.losses, designs.shortfalls)
    room = crowding_distances(np.ascontiguousarray(designs.losses), fronts)
    # With many goals the first front outgrows the population. The best compromise must stay in.
    room[by_score(designs)[0]] = np.inf
    return np.lexsort((-designs.scores, -room, fronts))


def dense_ranks(values: Floats) -> Ints:
    """Return ranks from 1. Equal values share a rank, and the next value takes the next rank."""
    return np.unique(values, return_inverse=True)[1] + 1


def rank_sums(losses: Floats, weights: Floats) -> Floats:
    ranks = np.column_stack([dense_ranks(column) for column in losses.T])
    return (ranks / ranks.max(axis=0) * weights).sum(axis=1)


def pareto_fronts(losses: Floats, shortfalls: Floats) -> Ints:
    """Return each design's front, from 1. A greater shortfall is always behind a smaller one."""
    order = np.lexsort((*losses.T, shortfalls))
    fronts = np.empty(len(order), np.int64)
    fronts[order] = _fronts_of_sorted(losses[order], shortfalls[order])
    return fronts


@kernel
def _fronts_of_sorted(losses: Floats, shortfalls: Floats) -> Ints:
    """Place each design as it comes, since in this order none dominates an earlier one."""
    fronts = np.empty(len(losses), np.int64)
    newest = np.empty(len(losses) + 1, np.int64)  # each front is a linked list
    before = np.empty(len(losses), np.int64)
    first_open, count = 0, 0
    for design in range(len(losses)):
        if design and shortfalls[design] > shortfalls[design - 1]:
            first_open = count
        front = first_open
        while front < count and _is_dominated(design, newest[front], before, losses):
            front += 1
        before[design] = newest[front] if front < count else -1
        newest[front], fronts[design], count = design, front + 1, max(count, front + 1)
    return fronts


@subroutine
def _is_dominated(design: int, rival: int, before: Ints, losses: Floats) -> bool:
    while rival >= 0:
        no_worse, better = True, False
        for objective in range(losses.shape[1]):
            no_worse &= losses[rival, objective] <= losses[design, objective]
            better |= losses[rival, objective] < losses[design, objective]
        if no_worse and better:
            return True
        rival = before[rival]
    return False


@kernel
def crowding_distances(losses: Floats, fronts: Ints) -> Floats:
    """Return NSGA-II's measure of the room round each design in its front, infinite at the ends."""
    count = len(losses)
    room, keys = np.zeros(count), np.empty((count, 2))
    order, spare = np.empty(count, np.int64), np.empty(count, np.int64)
    for objective in range(losses.shape[1]):
        for row in range(count):
            order[row], keys[row, 0], keys[row, 1] = row, fronts[row], losses[row, objective]
        sort_rows(order, keys, spare)
        first = 0
        for last in range(count):
            if last == count - 1 or fronts[order[last + 1]] != fronts[order[last]]:
                span = keys[order[last], 1] - keys[order[first], 1]
                for place in range(first + 1, last if span > 0 else 0):
                    gap = keys[order[place + 1], 1] - keys[order[place - 1], 1]
                    room[order[place]] += gap / span
                if span > 0:
                    room[order[first]] = room[order[last]] = np.inf
                first = last + 1
    return room
