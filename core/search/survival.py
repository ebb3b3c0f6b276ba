"""Who survives, of a population and its children."""

import numpy as np

from ..goals.figures import SCORE, SHAPE, SHORTFALL
from ..kernels.jit import kernel, subroutine
from ..schema import Floats, Ints
from .sorting import count_in, is_before, sort_rows, tally_size

BY_SCORE: Ints = np.empty(0, np.int64)  # in place of an order
_PRESSURE = 4  # times its own weight, for a goal that is pressed
_EQUAL_SCORES = 0.1  # the share of the population that may hold one score without penalty


@subroutine
def fill_merits(first: Floats, second: Floats, column: int, merits: Floats, keys: Ints) -> None:
    """Fill, for two tables of figures, what sorts them best first, and the bits of a column."""
    for row in range(len(merits)):
        figures = first[row] if row < len(first) else second[np.uint64(row - len(first))]
        merits[row, 0], merits[row, 1] = figures[SHORTFALL], -figures[SCORE]
        keys[row] = np.float64(figures[column]).view(np.uint64)


@kernel
def survivors(
    children: Floats, elders: Floats, order: Ints, penalty: float, ceiling: float, pressed: int
) -> Ints:
    """Return as many rows of the two tables of figures as there are children, best first.

    Copies of a shape move down the order, and so, less far, do designs that crowd one score.
    Children win ties, so that the population drifts along a plateau until it finds a way up. The
    last two arguments are a `Shake`.
    """
    size, count = len(children), len(children) + len(elders)
    merits, shapes = np.empty((count, 2)), np.empty(count, np.uint64)
    fill_merits(children, elders, SHAPE, merits, shapes)
    for row in range(count if pressed or ceiling < np.inf else 0):
        loss = children[row, pressed] if row < size else elders[row - size, pressed]
        merits[row, 1] = max(merits[row, 1], -ceiling) + (_PRESSURE - 1) * loss * (pressed > 0)
    ranked, rows = np.empty(count, np.int64), np.empty(count, np.int64)
    spare = np.empty(count, np.int64)
    places, room = np.empty((count, 2)), max(1, int(_EQUAL_SCORES * size))
    # Most children are worse than every elder, and need no sorting unless places are left over.
    is_sifted = not len(order) and penalty == 1
    while True:
        entrants = 0
        for row in range(count):
            ranked[entrants] = order[row] if len(order) else row
            entrants += not (is_sifted and row < size and is_before(merits, count - 1, row))
        if not len(order):
            sort_rows(ranked[:entrants], merits, spare)
        tallies = np.zeros((2, tally_size(entrants), 2), np.uint64)
        _demote(ranked[:entrants], merits, shapes, room, penalty * count, tallies, places, rows)
        sort_rows(rows[:entrants], places, spare)
        last = rows[size - 1]
        if entrants == count or (
            places[last, 0] == places[last, 1] and not is_before(merits, count - 1, last)
        ):
            return rows[:size]
        is_sifted = False


@subroutine
def _demote(
    ranked: Ints,
    merits: Floats,
    shapes: Ints,
    room: int,
    drop: float,
    tallies: Ints,
    places: Floats,
    rows: Ints,
) -> None:
    """Give each row its new place and its old one. List those that keep their place first."""
    lowest = kept = 0
    for place in range(len(ranked)):
        row, tier = np.uint64(ranked[place]), -1
        if not count_in(tallies[0], shapes[row]):
            alike = count_in(tallies[1], np.float64(merits[row, 1]).view(np.uint64))
            tier = alike // room if alike >= room else 0
        places[row, 0], places[row, 1], lowest = tier, place, max(lowest, tier)
        kept += tier == 0
    staying, dropping = 0, kept
    for place in range(len(ranked)):
        row = np.uint64(ranked[place])
        level = places[row, 0] if places[row, 0] >= 0 else lowest + 1.0
        places[row, 0], rows[np.uint64(dropping if level else staying)] = place + drop * level, row
        staying, dropping = staying + (level == 0), dropping + (level != 0)
