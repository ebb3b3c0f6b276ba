"""Giving the slivers that a division leaves on rooms to their neighbours, halls above all."""

from ...geometry.grids import Grid
from ...kernels.jit import subroutine
from ...schema import Array
from .brief_tables import NOWHERE, UNASSIGNED
from .rooms import HALL, STAIR
from .scratch import Work

_SLIVER = 0.8  # of a room's least width


@subroutine
def _run(grid: Grid, i: int, j: int, axis: int) -> tuple[float, int, int]:
    """Return the room's breadth through a cell, and the labels beyond its two ends."""
    cells, last = grid.cells, grid.counts[axis] - 2
    low = high = j if axis else i
    before = after = NOWHERE
    while low > 0:
        before = cells[i, low - 1] if axis else cells[low - 1, j]
        if before != cells[i, j]:
            break
        low, before = low - 1, NOWHERE
    while high < last:
        after = cells[i, high + 1] if axis else cells[high + 1, j]
        if after != cells[i, j]:
            break
        high, after = high + 1, NOWHERE
    return grid.lines[axis, high + 1] - grid.lines[axis, low], before, after


@subroutine
def _priority(rooms: Array, label: int) -> int:
    if label in (NOWHERE, UNASSIGNED) or rooms[label].kind == STAIR:
        return 0
    return 2 if rooms[label].kind == HALL else 1


@subroutine
def reassign_slivers(room: int, work: Work) -> None:
    """Give away a room's slivers, unless it is narrow all over: its walls may yet move apart."""
    rooms, grid, labels, has_body = work.tables.rooms, work.grid, work.marks, False
    for i in range(grid.counts[0] - 1):
        for j in range(grid.counts[1] - 1):
            labels[i, j], is_narrow = grid.cells[i, j], False
            for axis in range(2 if grid.cells[i, j] == room else 0):
                breadth, before, after = _run(grid, i, j, axis)
                taker = before if _priority(rooms, before) > _priority(rooms, after) else after
                if breadth < _SLIVER * rooms[room].least_width:
                    is_narrow = True
                    if _priority(rooms, taker):
                        labels[i, j] = taker
            has_body |= grid.cells[i, j] == room and not is_narrow
    for i in range(grid.counts[0] - 1 if has_body else 0):
        for j in range(grid.counts[1] - 1):
            grid.cells[i, j] = labels[i, j]
