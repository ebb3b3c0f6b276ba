"""The dimensionless grid: rooms spread breadth-first from their origins, around a few barriers."""

import math

from ...geometry.grids import Grid, split
from ...kernels.jit import subroutine
from ...schema import Ints
from ..genes import STEPS
from .brief_tables import MODULE, UNASSIGNED
from .scratch import Work

_CLOSEST_LINES = 0.7  # m


@subroutine
def spread_rooms(genes: Ints, members: Ints, count: int, cuts: int, work: Work) -> bool:
    """Label the grid with the first `count` members. Return False if it has too few cells."""
    grid, order, queue, targets = work.grid, work.order, work.queue, work.plan.targets
    for axis in range(2):
        _add_cuts(grid, axis, genes[axis * cuts : (axis + 1) * cuts])
    origins, barriers = genes[2 * cuts :], genes[2 * cuts + 2 * len(members) :]
    # Largest first: the queue then gives a cell that two rooms reach at once to the larger.
    for member in range(count):
        rank = 0
        for other in range(count):
            rank += (targets[members[other]], -other) > (targets[members[member]], -member)
        order[rank] = member
    for rank in range(count):
        member = order[rank]
        i = origins[2 * member] * (grid.counts[0] - 1) // STEPS
        j = origins[2 * member + 1] * (grid.counts[1] - 1) // STEPS
        i, j = _nearest_free(grid, i, j)
        if i < 0:
            return False
        queue[rank, 0], queue[rank, 1], grid.cells[i, j] = i, j, members[member]
    reached = _spread(grid, queue, count, barriers, cuts + 3)
    _spread(grid, queue, reached, barriers, 0)  # into any pocket that barriers shut off
    return True


@subroutine
def _add_cuts(grid: Grid, axis: int, genes: Ints) -> None:
    lines = grid.lines[axis]
    low, span = lines[0], lines[grid.counts[axis] - 1] - lines[0]
    for n in range(len(genes)):
        at = round((low + span * (n + 0.5 + genes[n] / STEPS) / (len(genes) + 1)) / MODULE) * MODULE
        nearest = math.inf
        for line in lines[: grid.counts[axis]]:
            nearest = min(nearest, abs(line - at))
        if nearest > min(_CLOSEST_LINES, span / (len(genes) + 1) / 3):
            split(grid, axis, at)


@subroutine
def _nearest_free(grid: Grid, x: int, y: int) -> tuple[int, int]:
    best, least = (-1, -1), 1 << 30
    for i in range(grid.counts[0] - 1):
        for j in range(grid.counts[1] - 1):
            if grid.cells[i, j] == UNASSIGNED and (i - x) ** 2 + (j - y) ** 2 < least:
                best, least = (i, j), (i - x) ** 2 + (j - y) ** 2
    return best


@subroutine
def _spread(grid: Grid, queue: Ints, reached: int, barriers: Ints, period: int) -> int:
    """Spread the queued labels. Barriers repeat by `period`, to suit any outline; 0 has none."""
    head, cells = 0, grid.cells
    while head < reached:
        x, y, head = queue[head, 0], queue[head, 1], head + 1
        for i, j, axis in ((x + 1, y, 0), (x - 1, y, 0), (x, y + 1, 1), (x, y - 1, 1)):
            is_within = 0 <= i < grid.counts[0] - 1 and 0 <= j < grid.counts[1] - 1
            if not is_within or cells[i, j] != UNASSIGNED:
                continue
            low_x, low_y = min(i, x), min(j, y)
            if period and barriers[(axis * period + low_x % period) * period + low_y % period]:
                continue
            queue[reached, 0], queue[reached, 1], cells[i, j] = i, j, cells[x, y]
            reached += 1
    return reached
