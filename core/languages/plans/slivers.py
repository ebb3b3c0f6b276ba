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
    """The room's breadth through a cell, and the labels beyond its two ends."""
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
def _welcome(rooms: Array, label: int) -> int:
    if label in (NOWHERE, UNASSIGNED) or rooms[label].kind == STAIR:
        return 0
    return 2 if rooms[label].kind == HALL else 1


@subroutine
def shed_slivers(room: int, rooms: Array, work: Work) -> None:
    """A room that is narrow all over keeps its cells: its walls may yet move apart."""
    grid, heirs, has_body = work.grid, work.marks, False
    for i in range(grid.counts[0] - 1):
        for j in range(grid.counts[1] - 1):
            heirs[i, j], is_narrow = grid.cells[i, j], False
            for axis in range(2 if grid.cells[i, j] == room else 0):
                breadth, before, after = _run(grid, i, j, axis)
                heir = before if _welcome(rooms, before) > _welcome(rooms, after) else after
                if breadth < _SLIVER * rooms[room].least_width:
                    is_narrow = True
                    if _welcome(rooms, heir):
                        heirs[i, j] = heir
            has_body |= grid.cells[i, j] == room and not is_narrow
    for i in range(grid.counts[0] - 1 if has_body else 0):
        for j in range(grid.counts[1] - 1):
            grid.cells[i, j] = heirs[i, j]
