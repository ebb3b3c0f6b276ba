"""The slicing tree: each cut parts a region in two, in proportion to the rooms on its sides."""

import math

from ...geometry.grids import Grid, split
from ...kernels.jit import subroutine
from ...schema import Ints
from ..genes import STEPS
from .brief_tables import MODULE, UNASSIGNED
from .scratch import Work

_SNAP = 0.2  # m from a corner's line, within which a cut always takes that line
_THINNEST = 0.3  # m


@subroutine
def slice_rooms(genes: Ints, members: Ints, count: int, work: Work) -> bool:
    """Label the grid with the first `count` members. Return False if a region is too thin."""
    grid, order, nodes, placed = work.grid, work.order, len(members) - 1, 0
    for gene in genes[3 * nodes : 4 * nodes + 1]:
        if gene < count:
            order[placed], placed = members[gene], placed + 1
    _relabel(grid, UNASSIGNED, order[0], 0, 0)
    # A region bears the label of its first room. These are its node, and its rooms' range.
    stack, waiting = work.walls, 1
    stack[0, 0], stack[0, 1], stack[0, 2] = 0, 0, count
    while waiting:
        waiting -= 1
        node, first, last = stack[waiting, 0], stack[waiting, 1], stack[waiting, 2]
        if last - first < 2:
            continue
        left_nodes = (last - first - 1) * genes[node] // STEPS
        middle, low, whole = first + left_nodes + 1, 0.0, 0.0
        for n in range(first, last):
            area = work.plan.targets[order[n]]
            low, whole = low + area * (n < middle), whole + area
        axis, at_corner = 1 if genes[nodes + node] else 0, genes[2 * nodes + node] > 0
        at = _place_cut(grid, order[first], axis, low / whole, at_corner)
        if math.isnan(at):
            return False
        _relabel(grid, order[first], order[middle], axis, split(grid, axis, at))
        # A line across both arms of a U would leave three pieces, so it cuts only one of them.
        _keep_largest(work, order[first], order[middle])
        _keep_largest(work, order[middle], order[first])
        for row in ((node + 1, first, middle), (node + 1 + left_nodes, middle, last)):
            stack[waiting, 0], stack[waiting, 1], stack[waiting, 2] = row
            waiting += 1
    return True


@subroutine
def _relabel(grid: Grid, old: int, new: int, axis: int, line: int) -> None:
    """Change one label to another, in the cells from a line on."""
    for i in range(0 if axis else line, grid.counts[0] - 1):
        for j in range(line if axis else 0, grid.counts[1] - 1):
            if grid.cells[i, j] == old:
                grid.cells[i, j] = new


@subroutine
def _strip(grid: Grid, label: int, axis: int, n: int) -> tuple[float, bool]:
    """Return a region's breadth in a strip of cells, and if it has a corner where that starts."""
    breadth, has_corner, cells = 0.0, False, grid.cells
    for m in range(grid.counts[1 - axis] - 1):
        is_in = (cells[m, n] if axis else cells[n, m]) == label
        breadth += is_in * (grid.lines[1 - axis, m + 1] - grid.lines[1 - axis, m])
        has_corner |= n > 0 and is_in != ((cells[m, n - 1] if axis else cells[n - 1, m]) == label)
    return breadth, has_corner


@subroutine
def _place_cut(grid: Grid, label: int, axis: int, share: float, at_corner: bool) -> float:
    """Return where a cut leaves this share of a region below it, or NaN if it is too thin."""
    lines, area, first, last = grid.lines[axis], 0.0, -1, -1
    for n in range(grid.counts[axis] - 1):
        breadth = _strip(grid, label, axis, n)[0]
        if breadth:
            area += breadth * (lines[n + 1] - lines[n])
            last = n
            if first < 0:
                first = n
    if first < 0 or lines[last + 1] - lines[first] < 2 * _THINNEST:
        return math.nan
    at, wanted = lines[first], share * area
    for n in range(first, last + 1):
        breadth = _strip(grid, label, axis, n)[0]
        if wanted > 0 and breadth:
            at = min(lines[n] + wanted / breadth, lines[n + 1])
            wanted -= breadth * (lines[n + 1] - lines[n])
    at = min(max(at, lines[first] + _THINNEST), lines[last + 1] - _THINNEST)
    best, reach = round(at / MODULE) * MODULE, math.inf if at_corner else _SNAP
    for n in range(first + 1, last + 1):
        if abs(lines[n] - at) < reach and _strip(grid, label, axis, n)[1]:
            best, reach = lines[n], abs(lines[n] - at)
    return best


@subroutine
def _keep_largest(work: Work, label: int, other: int) -> None:
    """Give all but the largest piece of a region to another label."""
    (lines, counts, cells), marks, queue = work.grid, work.marks, work.queue
    columns, rows = counts[0] - 1, counts[1] - 1
    for i in range(columns):
        for j in range(rows):
            marks[i, j] = 0
    pieces, largest, most = 0, 0, 0.0
    for i in range(columns):
        for j in range(rows):
            if cells[i, j] != label or marks[i, j]:
                continue
            pieces, area, waiting = pieces + 1, 0.0, 1
            queue[0, 0], queue[0, 1], marks[i, j] = i, j, pieces
            while waiting:
                waiting -= 1
                x, y = queue[waiting, 0], queue[waiting, 1]
                area += (lines[0, x + 1] - lines[0, x]) * (lines[1, y + 1] - lines[1, y])
                for a, b in ((x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)):
                    is_within = 0 <= a < columns and 0 <= b < rows
                    if is_within and cells[a, b] == label and not marks[a, b]:
                        queue[waiting, 0], queue[waiting, 1], marks[a, b] = a, b, pieces
                        waiting += 1
            largest, most = (pieces, area) if area > most + 1e-6 else (largest, most)
    for i in range(columns if pieces > 1 else 0):
        for j in range(rows):
            if marks[i, j] and marks[i, j] != largest:
                cells[i, j] = other
