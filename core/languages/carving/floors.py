"""A design's floors as bits, on which a move is tried before any face is made.

Floors are (storeys, ROWS) of int64: the section halfway up each storey, with a row for each y and
a bit for each x. The design keeps MARGIN cells clear of every edge.
"""

import math
from typing import NamedTuple

import numpy as np

from ...kernels.intrinsics import count_bits
from ...kernels.jit import kernel, subroutine
from ...schema import Floats, Ints
from .tools import TOOLS, Tools

ROWS, MARGIN = 64, 5
_MOST_UNBORNE = 0.4  # the share of a floor that may have none under it
_FLIMSY_CELLS = 2  # that a move may add to a storey, as the tip of a sharp corner does


class Grid(NamedTuple):
    x: float  # m: the middle of the first cell
    y: float
    cell: float  # m
    base: float  # m: the level of the lowest floor
    storey: float  # m
    wing: int  # cells each side of the middle of the narrowest floor
    gap: int  # the same, for the narrowest gap
    reach: int  # cells of the longest cantilever


class Scratch(NamedTuple):
    rows: Ints  # (4, ROWS)
    spans: Floats  # (2, ROWS)


def blank_scratch() -> Scratch:
    return Scratch(np.zeros((4, ROWS), np.int64), np.zeros((2, ROWS)))


@kernel
def paint(tools: Tools, first: int, grid: Grid, floors: Ints, scratch: Scratch) -> None:
    """Apply the tools from `first` on."""
    planes, (west, east), mask = tools.planes, (scratch.spans[0], scratch.spans[1]), scratch.rows[0]
    for tool in range(first, tools.used[TOOLS]):
        is_known = False
        for storey in range(len(floors)):
            z, is_met, is_upright = grid.base + (storey + 0.5) * grid.storey, True, True
            for n in range(tools.starts[tool], tools.starts[tool + 1]):
                if abs(planes[n, 2]) > 1 - 1e-12:
                    is_met = is_met and planes[n, 2] * z <= planes[n, 3]
                else:
                    is_upright = is_upright and planes[n, 2] == 0
            if not is_met:
                continue
            if not is_known:
                for y in range(ROWS):
                    west[y], east[y] = 0.0, ROWS - 2.0
                for n in range(tools.starts[tool], tools.starts[tool + 1]):
                    a, b = planes[n, 0] or 1e-12, planes[n, 1]
                    room = planes[n, 3] - planes[n, 2] * z - a * grid.x - b * grid.y
                    start, slant = room / (a * grid.cell), b / a
                    if a > 0:
                        for y in range(ROWS):
                            east[y] = min(east[y], start - slant * y)
                    else:
                        for y in range(ROWS):
                            west[y] = max(west[y], start - slant * y)
                for y in range(ROWS):
                    mask[y] = 0
                    if west[y] <= east[y]:
                        mask[y] = (2 << int(east[y])) - (1 << math.ceil(west[y]))
                is_known = is_upright
            filling = -1 if tools.are_added[tool] else 0
            for y in range(ROWS):
                floors[storey, y] = floors[storey, y] & ~mask[y] | mask[y] & filling


@subroutine
def spread(rows: Ints, first: int, last: int) -> None:
    """Widen by a cell for each step from `first` to `last`, so that a point becomes an octagon."""
    for step in range(first, last):
        before, diagonal = 0, -(step & 1)
        for y in range(ROWS):
            here = rows[y]
            tall = before | here | rows[min(y + 1, ROWS - 1)]
            wide = here | tall & diagonal
            rows[y], before = tall | wide << 1 | wide >> 1, here


@subroutine
def cells_in(rows: Ints) -> int:
    count = 0
    for y in range(ROWS):
        count += count_bits(rows[y])
    return count


@subroutine
def are_same(rows: Ints, others: Ints) -> bool:
    changed = 0
    for y in range(ROWS):
        changed |= rows[y] ^ others[y]
    return changed == 0


@subroutine
def overhang(floors: Ints, buried: Ints, storey: int, most: int, reached: Ints) -> tuple[int, int]:
    """Return the cells by which a floor cantilevers, up to `most`, and how many lie further out."""
    if storey == 0:
        return 0, 0
    for y in range(ROWS):
        reached[y] = floors[storey, y] & (floors[storey - 1, y] | buried[storey - 1, y])
    steps = 0
    while steps < most and not are_same(reached, floors[storey]):
        spread(reached, steps, steps + 1)
        for y in range(ROWS):
            reached[y] &= floors[storey, y]
        steps += 1
    return steps, cells_in(floors[storey]) - cells_in(reached)


@subroutine
def _mark_narrow(floor: Ints, allowed: Ints, grid: Grid, narrow: Ints, rows: Ints) -> None:
    """Mark the floor that is too narrow to use, and the gaps that are too narrow to be outside."""
    for y in range(ROWS):
        narrow[y] = 0
    for flip, half in ((0, grid.wing), (-1, grid.gap)):
        for y in range(ROWS):
            rows[y] = ~floor[y] ^ flip
        spread(rows, 0, half)
        for y in range(ROWS):
            rows[y] = ~rows[y]
        spread(rows, 1, half + 3)
        for y in range(ROWS):
            narrow[y] |= (floor[y] ^ flip) & ~rows[y] & allowed[y]


@subroutine
def _pinches(floor: Ints, below: Ints) -> tuple[int, int]:
    """Count the upright edges, and the cells of level edges, at which two parts only just touch."""
    upright = level = 0
    for y in range(1, ROWS - 2):
        here, across, step = floor[y], floor[y] ^ floor[y + 1], floor[y] ^ below[y]
        corners = across << 1 & across & across >> 1 & across >> 2
        for near in range(y - 1, y + 3):
            corners &= floor[near] ^ floor[near] >> 1
        upright += count_bits(corners)
        level += count_bits(step & step >> 1 & (here ^ here >> 1))
        level += count_bits(step & (floor[y + 1] ^ below[y + 1]) & across)
    return upright, level


@subroutine
def count_faults(
    floors: Ints, before: Ints, allowed: Ints, buried: Ints, grid: Grid, faults: Ints, rows: Ints
) -> bool:
    """Update `faults` where floors differ from before, and tell whether no storey got worse.

    Faults are (storeys, 2): cells that hang or pinch, and cells that are flimsy. A narrow floor on
    a wide one is only the ridge of a slope.
    """
    is_sound, is_below_marked, is_below_changed = True, False, False
    for storey in range(len(floors)):
        under, is_changed = max(storey - 1, 0), not are_same(floors[storey], before[storey])
        is_due, is_below_changed = is_changed or is_below_changed, is_changed
        if not is_due:
            is_below_marked = False
            continue
        narrow, narrow_below = rows[storey & 1], rows[~storey & 1]
        if not is_below_marked:
            _mark_narrow(floors[under], allowed[under], grid, narrow_below, rows[2])
        is_below_marked = True
        if are_same(floors[storey], floors[under]):
            for y in range(ROWS):
                narrow[y] = narrow_below[y]
        else:
            _mark_narrow(floors[storey], allowed[storey], grid, narrow, rows[2])
        broken, flimsy = _pinches(floors[storey], floors[under])
        broken += overhang(floors, buried, storey, grid.reach, rows[2])[1]
        unborne = 0
        for y in range(ROWS):
            is_over_nothing = floors[storey, y] & ~(floors[under, y] | buried[under, y])
            flimsy += count_bits(narrow[y] & (narrow_below[y] | is_over_nothing))
            unborne += count_bits(is_over_nothing)
        # A narrow floor that stands clear of all the rest is a needle.
        for y in range(ROWS):
            rows[2, y] = floors[storey, y] & ~narrow[y]
        spread(rows[2], 1, 3)
        for y in range(ROWS):
            broken += count_bits(narrow[y] & narrow_below[y] & floors[storey, y] & ~rows[2, y])
        broken += unborne > _MOST_UNBORNE * cells_in(floors[storey])
        is_sound &= broken <= faults[storey, 0] and flimsy <= faults[storey, 1] + _FLIMSY_CELLS
        faults[storey, 0], faults[storey, 1] = broken, flimsy
    return is_sound


@kernel
def unshared(floors: Ints, others: Ints, shares: Floats) -> None:
    """Fill (n, m) with the share of two designs' floors, (n or m, cells), that only one has."""
    for a in range(len(floors)):
        for b in range(len(others)):
            one = either = 0
            for n in range(floors.shape[1]):
                one += count_bits(floors[a, n] ^ others[b, n])
                either += count_bits(floors[a, n] | others[b, n])
            shares[a, b] = one / max(either, 1)
