"""Putting one more room in a corner of a storey's free floor, so that all can still be reached."""

import math

from ...geometry.grids import EVERY_BIT, SAME, Grid, copy_grid, trace
from ...geometry.kernel_rings import narrowest
from ...geometry.rings import Box
from ...kernels.jit import subroutine
from ...kernels.randomness import below, uniform
from ...schema import Array, Ints, Stream
from .brief_tables import BLIND, UNASSIGNED
from .hall_method import claim, snapped
from .openings import DOORWAY, PASSAGES, WINDOW_BAY
from .rooms import HABITABLE, KITCHEN, STORE, UTILITY
from .scratch import Work

_TRIALS = 28  # of a room, a corner and a shape
_SLACK = 0.06  # m that a width may lack, which fitting the walls makes good
_LEAST_WIDTH = 0.9  # m, where the brief sets none
_LANDING = 1.2  # m in front of the stair, which only a way through may take
_AREAS = (0.7, 1.45)  # shares of its target
_LONGEST_HABITABLE, _LONGEST = 2.5, 4.0  # times its width
_INNER_KITCHENS = 0.15  # the chance that one with no window is let pass
_NEW_CORNERS = 0.15  # the same for a room that gives the free floor more corners
_FREE = 62  # the bit that stands for the free floor among a room's neighbours


@subroutine
def take_corner(
    members: Ints, waiting: int, rest: int, work: Work, before: Grid, stream: Stream
) -> int:
    """Add a room of those with a bit in `waiting` to the grid, and return it, or else −1.

    `rest` is the room that will take the free floor, and `before` is a copy of the grid.
    """
    grid, rooms, count = work.grid, work.tables.rooms, _list_next(members, waiting, rest, work)
    corners, sides = (
        _find_corners(grid, work.queue),
        trace(grid, EVERY_BIT, UNASSIGNED, work.walls[rest]),
    )
    passage = max(rooms[rest].least_width, _LEAST_WIDTH)
    for _ in range(_TRIALS if corners else 0):
        room, corner = work.order[below(stream, count)], work.queue[below(stream, corners)]
        for _ in range(2):  # large rooms mostly go first, since small ones fit what is left
            rival = work.order[below(stream, count)]
            room = rival if rooms[rival].area > rooms[room].area else room
        target, least = work.plan.targets[room], max(rooms[room].least_width, _LEAST_WIDTH)
        box = _draw_box(grid, corner, (target, least, passage), stream)
        if not _is_shapely(box, rooms[room], target) or _bars_stair(box, rooms[room].kind, work):
            continue
        is_kitchen = rooms[room].kind == KITCHEN and uniform(stream) > _INNER_KITCHENS
        if (is_kitchen or rooms[room].kind in HABITABLE) and not _has_window(box, room, work):
            continue
        claim(grid, box, room)
        is_wide = _is_wide(work, rest, passage)
        is_tidy = not sides or work.plan.sides[rest] <= sides or uniform(stream) < _NEW_CORNERS
        if is_wide and is_tidy and _are_reached(members, waiting ^ 1 << room, rest, work):
            for n in range(4):
                work.boxes[room, n] = box[n]
            return room
        copy_grid(before.lines, before.counts, before.cells, grid)
    return -1


@subroutine
def _list_next(members: Ints, waiting: int, rest: int, work: Work) -> int:
    """Write the rooms that may go next, and count them. One that is off another goes with it."""
    allowed, count = waiting, 0
    for room in members:
        host = work.tables.rooms[room].off
        if host >= 0 and host != rest and (waiting >> room ^ waiting >> host) & 1:
            allowed = waiting & (1 << room | 1 << host)
    for room in members:
        work.order[count], count = room, count + (allowed >> room & 1)
    return count


@subroutine
def _is_free(grid: Grid, axis: int, along: int, across: int) -> bool:
    i, j = (across, along) if axis else (along, across)
    is_within = 0 <= i < grid.counts[0] - 1 and 0 <= j < grid.counts[1] - 1
    return is_within and grid.cells[i, j] == UNASSIGNED


@subroutine
def _find_corners(grid: Grid, corners: Ints) -> int:
    """Write the free floor's outer corners as cells, with a bit for each axis that runs back."""
    count = 0
    for i in range(grid.counts[0] - 1):
        for j in range(grid.counts[1] - 1):
            for ways in range(
                4 if grid.cells[i, j] == UNASSIGNED and count < len(corners) - 4 else 0
            ):
                x, y = i - 1 + 2 * (ways & 1), j - 1 + (ways & 2)
                if not _is_free(grid, 0, x, j) and not _is_free(grid, 0, i, y):
                    corners[count, 0], corners[count, 1], corners[count, 2] = i, j, ways
                    count += 1
    return count


@subroutine
def _draw_box(grid: Grid, corner: Ints, sizes: tuple[float, float, float], stream: Stream) -> Box:
    """Return a free box at a corner. `sizes` are its area, its least width and a passage's width.

    Its depth mostly reaches a wall or leaves a passage along one, and its length follows.
    """
    (area, least, passage), axis = sizes, below(stream, 2)
    n, m = corner[axis], corner[1 - axis]
    back, aside = corner[2] >> axis & 1, corner[2] >> (1 - axis) & 1
    way, side, lines, others = 1 - 2 * back, 1 - 2 * aside, grid.lines[axis], grid.lines[1 - axis]
    start, edge, run, roll = lines[n + back], others[m + aside], 1, uniform(stream)
    while _is_free(grid, axis, n + way * run, m):
        run += 1
    run = run if roll < 0.7 else 1 + below(stream, run)
    depth = abs(lines[n + back + way * run] - start) - passage * below(stream, 2)
    depth = math.sqrt(area * (0.6 + uniform(stream))) if roll > 0.88 else depth
    end = snapped(grid, axis, start + way * max(depth, least), _SLACK)
    rows, column = 0, n
    while _is_free(grid, axis, column, m + side * rows):
        column += way
        if way * (end - lines[column + back]) < SAME:
            rows, column = rows + 1, n
    reach = abs(others[m + aside + side * rows] - edge)
    length = max(area / abs(end - start), least)
    pull = max(0.15 * length * below(stream, 2), _SLACK)
    if reach - length < passage:
        is_full = reach - length < passage / 2 or reach - passage < least
        length, pull = reach - passage * (not is_full), _SLACK
    far = snapped(grid, 1 - axis, edge + side * length, pull)
    box = min(start, end), min(edge, far), max(start, end), max(edge, far)
    return (box[1], box[0], box[3], box[2]) if axis else box


@subroutine
def _is_shapely(box: Box, room: Array, target: float) -> bool:
    width, length = min(box[2] - box[0], box[3] - box[1]), max(box[2] - box[0], box[3] - box[1])
    least = max(float(room["least_width"]), _LEAST_WIDTH)
    longest = _LONGEST_HABITABLE if room["kind"] in HABITABLE else _LONGEST
    is_sized = _AREAS[0] * target < width * length < _AREAS[1] * max(target, least**2)
    return bool(is_sized and width > least - _SLACK and length < longest * width)


@subroutine
def _bars_stair(box: Box, kind: int, work: Work) -> bool:
    """Say whether a room takes any of the stair's landing. A way through may take all of it."""
    stair = work.plan.stair
    foot = int(stair[4])
    axis, near = foot % 2, stair[foot] - _LANDING * (foot < 2)
    deep = min(box[axis + 2], near + _LANDING) - max(box[axis], near)
    wide = min(box[3 - axis], stair[3 - axis]) - max(box[1 - axis], stair[1 - axis])
    if not len(work.tables.stairs) or min(deep, wide) < _SLACK:
        return False
    is_whole = deep > _LANDING - _SLACK and wide > stair[3 - axis] - stair[1 - axis] - _SLACK
    return not (is_whole and kind in PASSAGES)


@subroutine
def _has_window(box: Box, room: int, work: Work) -> bool:
    for facade in work.tables.facades:
        along = facade.parity
        is_open = facade.room == work.tables.rooms[room].floor and facade.other != BLIND
        shared = min(box[along + 2], facade.high) - max(box[along], facade.low)
        is_in_line = abs(box[2 - along - facade.inward] - facade.at) < SAME
        if is_open and is_in_line and shared >= WINDOW_BAY:
            return True
    return False


@subroutine
def _is_wide(work: Work, rest: int, passage: float) -> bool:
    """Say whether the free floor is one piece, with no part narrower than a passage."""
    numbers, ring = work.walls[rest], work.plan.rings[rest]
    sides = trace(work.grid, EVERY_BIT, UNASSIGNED, numbers)
    for k in range(sides):
        ring[k] = work.grid.lines[1 - k % 2, numbers[k]]
    work.plan.sides[rest] = sides
    return sides > 0 and narrowest(ring, sides, 1) > passage - _SLACK


@subroutine
def _find_neighbours(grid: Grid, neighbours: Ints) -> None:
    """Give each room a bit for each other that it shares enough wall with for a door."""
    (lines, counts, cells), neighbours[:] = grid, 0
    for axis in range(2):
        along = lines[1 - axis]
        for line in range(1, counts[axis] - 1):
            pair, start = (-1, -1), 0.0
            for n in range(counts[1 - axis] - 1):
                low = min(cells[n, line - 1] if axis else cells[line - 1, n], _FREE)
                high = min(cells[n, line] if axis else cells[line, n], _FREE)
                if (low, high) != pair:
                    pair, start = (low, high), along[n]
                if low != high and min(low, high) >= 0 and along[n + 1] - start > DOORWAY - SAME:
                    neighbours[low] |= 1 << high
                    neighbours[high] |= 1 << low


@subroutine
def _are_reached(members: Ints, waiting: int, rest: int, work: Work) -> bool:
    """Say whether each room that is placed has a door to the free floor, or to a way there."""
    rooms, neighbours, ways, kitchens = work.tables.rooms, work.neighbours, 1 << _FREE, 0
    _find_neighbours(work.grid, neighbours)
    for _ in range(2):
        for room in members:
            ways |= (rooms[room].kind in PASSAGES and neighbours[room] & ways > 0) << room
            kitchens |= (rooms[room].kind == KITCHEN) << room
    for room in members[:-1]:
        host, doors = rooms[room].off, ways | kitchens * (rooms[room].kind in (UTILITY, STORE))
        if host >= 0:
            doors = 1 << (_FREE if host == rest or waiting >> host & 1 else host)
        if room != rest and not waiting >> room & 1 and not neighbours[room] & doors:
            return False
    return True
