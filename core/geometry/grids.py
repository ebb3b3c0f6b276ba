"""Right-angled shapes inside kernels, as labelled cells between uneven lines."""

from typing import NamedTuple

import numpy as np

from ..kernels.jit import subroutine
from ..schema import Floats, Ints

SAME = 1e-7  # m between two lines that count as one
EVERY_BIT = -1


class Grid(NamedTuple):
    lines: Floats  # (2, most) in metres, in rising order: x, then y
    counts: Ints  # (2,) lines in use
    cells: Ints  # (most, most) int8 labels, [x, y]


def blank_grid(most_lines: int) -> Grid:
    cells = np.zeros((most_lines, most_lines), np.int8)
    return Grid(np.zeros((2, most_lines)), np.zeros(2, np.int64), cells)


@subroutine
def copy_grid(lines: Floats, counts: Ints, cells: Ints, target: Grid) -> None:
    for axis in range(2):
        target.counts[axis] = counts[axis]
        for n in range(counts[axis]):
            target.lines[axis, n] = lines[axis, n]
    for i in range(counts[0] - 1):
        for j in range(counts[1] - 1):
            target.cells[i, j] = cells[i, j]


@subroutine
def split(grid: Grid, axis: int, at: float) -> int:
    """Return the number of the line at a place within the grid, adding it if there is none."""
    lines, counts, cells = grid
    line = 0
    while line < counts[axis] - 1 and lines[axis, line] < at - SAME:
        line += 1
    if line and lines[axis, line] > at + SAME:
        for n in range(counts[axis], line, -1):
            lines[axis, n] = lines[axis, n - 1]
            for other in range(counts[1 - axis] - 1):
                if axis:
                    cells[other, n - 1] = cells[other, n - 2]
                else:
                    cells[n - 1, other] = cells[n - 2, other]
        lines[axis, line] = at
        counts[axis] += 1
    return line


@subroutine
def paint(grid: Grid, box: tuple[float, float, float, float], kept: int, added: int) -> None:
    """Keep some bits of each label in a box (x, y, x, y), and add others."""
    left, right = split(grid, 0, box[0]), split(grid, 0, box[2])
    bottom, top = split(grid, 1, box[1]), split(grid, 1, box[3])
    for i in range(left, right):
        for j in range(bottom, top):
            grid.cells[i, j] = grid.cells[i, j] & kept | added


@subroutine
def _holds(cells: Ints, counts: Ints, i: int, j: int, mask: int, label: int) -> bool:
    return 0 <= i < counts[0] - 1 and 0 <= j < counts[1] - 1 and cells[i, j] & mask == label


@subroutine
def trace(grid: Grid, mask: int, label: int, ring: Ints) -> int:
    """Write the ring of the cells with a label, as line numbers, and return its length.

    That is 0 unless they are one piece, with no hole, that nowhere touches itself.
    """
    _, counts, cells = grid
    x, y, rim = -1, -1, 0
    for j in range(counts[1] - 1):
        for i in range(counts[0] - 1):
            if cells[i, j] & mask == label:
                x, y = (i, j) if x < 0 else (x, y)
                rim += 4 - 2 * _holds(cells, counts, i - 1, j, mask, label)
                rim -= 2 * _holds(cells, counts, i, j - 1, mask, label)
    start_x, start_y, dx, dy, sides = x, y, 1, 0, 0
    while rim > 0 and sides < len(ring):
        x, y, rim = x + dx, y + dy, rim - 1
        left = _holds(cells, counts, x + (dx - dy - 1) // 2, y + (dy + dx - 1) // 2, mask, label)
        right = _holds(cells, counts, x + (dx + dy - 1) // 2, y + (dy - dx - 1) // 2, mask, label)
        if right and not left:
            return 0
        if right or not left:
            ring[sides], sides = y if dx else x, sides + 1
            dx, dy = (dy, -dx) if right else (-dy, dx)
        if x == start_x and y == start_y:
            return 0 if rim else sides
    return 0
