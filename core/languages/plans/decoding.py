"""From a genome to rooms: the stair first, then each storey's division, then its walls."""

import math

from ...geometry.grids import EVERY_BIT, copy_grid, paint, trace
from ...kernels.jit import subroutine
from ...schema import Genome, Ints
from ..genes import STEPS
from .brief_tables import HALL_BY_GENE, HALL_NEEDED, NO_HALL, NOWHERE, UNASSIGNED
from .grid_method import spread_rooms
from .hall_method import box_rooms, has_boxes, unboxed_room
from .scratch import Work
from .slicing_method import slice_rooms
from .slivers import reassign_slivers
from .wall_fitting import fit_walls, share_out

_SMALLEST_HALL, _LARGEST_HALL = 0.04, 0.22  # shares of a storey, before the walls are fitted


@subroutine
def lay_out(genome: Genome, work: Work, is_fitted: bool) -> bool:
    """Fill `work.plan`, and say if each room is one plain piece, which fitting never changes."""
    tables, plan, is_boxed = work.tables, work.plan, has_boxes(genome, work.tables)
    plan.sides[:] = 0
    place_stair(genome, work)
    for floor in range(len(tables.storeys)):
        storey = tables.storeys[floor]
        members, genes = tables.members[floor, : storey.size], genome[storey.first_gene + 1 :]
        hall_share = _LARGEST_HALL * genome[storey.first_gene] / STEPS
        is_wanted = storey.hall_rule == HALL_BY_GENE and hall_share > _SMALLEST_HALL
        has_hall = is_wanted or storey.hall_rule == HALL_NEEDED
        if is_boxed:
            has_hall = unboxed_room(genome, tables, members) == members[-1]
        count, area = storey.size - (not has_hall), clear_storey(floor, work)
        hall_area = has_hall * max(hall_share, _SMALLEST_HALL) * area
        share_out(tables.rooms, members, area, hall_area, plan.targets)
        if is_boxed:
            box_rooms(genome, tables, members, work.grid)
            is_valid = not has_hall or storey.hall_rule != NO_HALL
        elif tables.is_grid:
            is_valid = spread_rooms(genes, members, count, storey.cuts, work)
        else:
            is_valid = slice_rooms(genes, members, count, work)
        for room in members[: count * (is_valid and not is_boxed)]:
            if tables.rooms[room].least_width:
                reassign_slivers(room, work)
        if not is_valid or not _trace_rooms(members[:count], work):
            return False
        if is_fitted:
            walls = _find_walls(members[:count], storey.stair, work)
            fit_walls(walls, members, (area, storey.hall_allowance * area), work)
    return True


@subroutine
def clear_storey(floor: int, work: Work) -> float:
    """Start the grid as a storey with only its stair, and return the m² that are left."""
    tables, plan, stair, storey = (
        work.tables,
        work.plan,
        work.plan.stair,
        work.tables.storeys[floor],
    )
    copy_grid(tables.lines[floor], tables.counts[floor], tables.cells[floor], work.grid)
    if len(tables.stairs):
        paint(work.grid, (stair[0], stair[1], stair[2], stair[3]), 0, storey.stair)
        ring, plan.sides[storey.stair] = plan.rings[storey.stair], 4
        ring[0], ring[1], ring[2], ring[3] = stair[1], stair[2], stair[3], stair[0]
    return float(storey.area - (stair[2] - stair[0]) * (stair[3] - stair[1]))


@subroutine
def place_stair(genome: Genome, work: Work) -> None:
    """Choose the place nearest a point, among those that open the way that the third gene says."""
    places, stair = work.tables.stairs, work.plan.stair
    if not len(places):
        return
    left, bottom, right, top = math.inf, math.inf, -math.inf, -math.inf
    for place in places:
        left, right = min(left, place[0]), max(right, place[0])
        bottom, top = min(bottom, place[1]), max(top, place[1])
    x, y = left + (right - left) * genome[0] / STEPS, bottom + (top - bottom) * genome[1] / STEPS
    least = math.inf
    for place in places:
        gap = abs(place[0] - x) + abs(place[1] - y) + 1e6 * (place[4] != 4 * genome[2] // STEPS)
        if gap < least:
            least = gap
            for n in range(5):
                stair[n] = place[n]


@subroutine
def _trace_rooms(members: Ints, work: Work) -> bool:
    grid, plan = work.grid, work.plan
    for i in range(grid.counts[0] - 1):
        for j in range(grid.counts[1] - 1):
            if grid.cells[i, j] == UNASSIGNED:  # the stair cuts it off
                return False
    for room in members:
        plan.sides[room] = trace(grid, EVERY_BIT, room, work.walls[room])
        if not plan.sides[room]:
            return False
    return True


@subroutine
def _find_walls(members: Ints, stair: int, work: Work) -> int:
    """Number the straight walls, and turn the rooms' rings of lines into rings of walls."""
    (lines, counts, cells), count = work.grid, 0
    for axis in range(2):
        for line in range(counts[axis]):
            is_running, is_fixed = False, False
            for n in range(counts[1 - axis] - 1):
                low, high = NOWHERE, NOWHERE
                if line:
                    low = cells[n, line - 1] if axis else cells[line - 1, n]
                if line < counts[axis] - 1:
                    high = cells[n, line] if axis else cells[line, n]
                if low != high and not is_running:
                    work.places[count], work.owners[count] = lines[axis, line], 0
                    count, is_fixed = count + 1, False
                is_running = low != high
                if is_running:
                    work.wall_of[axis, line, n] = count - 1
                    is_fixed |= min(low, high) == NOWHERE or max(low, high) == stair
                    owners = work.owners[count - 1]
                    work.owners[count - 1] = 0 if is_fixed else owners | 1 << low | 1 << high
    for room in members:
        ring, sides = work.walls[room], work.plan.sides[room]
        first, before = ring[0], ring[sides - 1]
        for k in range(sides):
            line, after = ring[k], ring[k + 1] if k + 1 < sides else first
            ring[k], before = work.wall_of[1 - k % 2, line, min(before, after)], line
    return count
