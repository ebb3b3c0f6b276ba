"""Making plans that work, room by room, and breeding them by placing some rooms anew.

Rooms go into the corners of the free floor, which ends up as the hall. At a dead end the last few
are taken back. Storeys share only the stair, so each is solved alone.
"""

from typing import NamedTuple

import numpy as np

from ...geometry.grids import Grid, copy_grid
from ...geometry.kernel_rings import ring_area
from ...kernels.jit import kernel, subroutine
from ...kernels.randomness import below, uniform
from ...schema import Floats, Genome, Genomes, Ints, Stream, Streams
from ..genes import STEPS
from .brief_tables import HALL_BY_GENE, HALL_NEEDED, BriefTables
from .corner_rooms import take_corner
from .decoding import clear_storey, place_stair
from .hall_method import box_genes, claim, read_box, unboxed_room, write_box
from .rooms import HALL, LIVING
from .scratch import Work
from .wall_fitting import share_out


class Effort(NamedTuple):
    rounds: int  # each with another place for the stair
    steps: int  # for each room of a storey, in each round


_WITHOUT_HALL = 0.2  # the share of storeys whose living room is the way to all the others
_LONG_HALL = 0.06  # of a storey: what a hall may be meant to take beyond some of its allowance
_MOST_ERROR = 0.13  # in the rooms' areas on average, before the walls are fitted
_FALSE_STARTS = 3  # after which the stair is taken to be in the way
_SWAPS = 0.2  # the share of children in which two rooms change places
_CHILD_STEPS = 3  # for each room that is placed anew


class Trail(NamedTuple):
    """It holds the grid as it was before each room was placed."""

    lines: Floats
    counts: Ints
    cells: Ints
    rooms: Ints


def blank_trail(tables: BriefTables) -> Trail:
    depth, most = tables.members.shape[1], tables.lines.shape[2]
    return Trail(
        np.empty((depth, 2, most)),
        np.empty((depth, 2), np.int64),
        np.empty((depth, most, most), np.int8),
        np.empty(depth, np.int64),
    )


@kernel
def construct(
    genomes: Genomes, effort: Effort, rate: float, streams: Streams, work: Work, trail: Trail
) -> int:
    """Give genomes new boxes in place, and return how many rooms were placed anew.

    At a mutation rate of 1 the whole plan is new. Where none is found, the genome stays as it is.
    """
    tables, placed = work.tables, 0
    for n in range(len(genomes) if rate else 0):
        genome, stream = genomes[n], streams[n]
        if uniform(stream) >= rate:
            placed += _vary_storey(genome, rate, work, trail, stream)
            continue
        for _ in range(effort.rounds):
            if _construct_anew(genome, effort.steps, work, trail, stream):
                placed += len(tables.rooms) - 2 * len(tables.storeys)
                break
    return placed


@subroutine
def _construct_anew(genome: Genome, steps: int, work: Work, trail: Trail, stream: Stream) -> bool:
    tables, draft = work.tables, work.draft
    for n in range(len(genome)):
        draft[n] = below(stream, STEPS) if n < 3 and len(tables.stairs) else genome[n]
    place_stair(draft, work)
    for floor in range(len(tables.storeys) - 1, -1, -1):
        members, waiting = tables.members[floor, : tables.storeys[floor].size], 0
        rest = _draw_rest(members, tables.storeys[floor].hall_rule, tables, stream)
        for room in members[:-1]:
            draft[box_genes(tables, room)] = 0
            waiting |= (room != rest) << room
        if not _fill(draft, floor, (waiting, rest, steps * len(members)), work, trail, stream):
            return False
    for n in range(len(genome)):
        genome[n] = draft[n]
    return True


@subroutine
def _draw_rest(members: Ints, hall_rule: int, tables: BriefTables, stream: Stream) -> int:
    """Return the room that is to take what the others leave: a hall, or else a living room."""
    if hall_rule == HALL_NEEDED or (hall_rule == HALL_BY_GENE and uniform(stream) > _WITHOUT_HALL):
        return members[-1]
    rest = members[0]
    for kind in (LIVING, HALL):
        for room in members[:-1]:
            rest = room if tables.rooms[room].kind == kind else rest
    return rest


@subroutine
def _vary_storey(genome: Genome, rate: float, work: Work, trail: Trail, stream: Stream) -> int:
    """Swap two rooms of one storey, or place some anew, and return how many changed."""
    tables, floor = work.tables, below(stream, len(work.tables.storeys))
    members = tables.members[floor, : tables.storeys[floor].size]
    rest, listed = unboxed_room(genome, tables, members), len(members) - 1
    one, other = members[below(stream, listed)], members[below(stream, listed)]
    if uniform(stream) < _SWAPS and rest not in (one, other):
        ours, theirs = genome[box_genes(tables, one)], genome[box_genes(tables, other)]
        for n in range(4):
            ours[n], theirs[n] = theirs[n], ours[n]
        return 2 * (one != other)
    waiting, count = 0, 0
    for room in members[:-1]:
        if room != rest and (room in (one, other) or uniform(stream) < 2 * rate):
            waiting, count = waiting | 1 << room, count + 1
    place_stair(genome, work)
    return count * _fill(genome, floor, (waiting, rest, _CHILD_STEPS * count), work, trail, stream)


@subroutine
def _fill(
    genome: Genome, floor: int, task: tuple[int, int, int], work: Work, trail: Trail, stream: Stream
) -> bool:
    """Place some of a storey's rooms among the others, and write their boxes if that succeeds.

    `task` is a bit for each of those rooms, the room that takes the rest, and the most steps.
    """
    (wanted, rest, steps), tables, grid = task, work.tables, work.grid
    members, area = tables.members[floor, : tables.storeys[floor].size], clear_storey(floor, work)
    for room in members[:-1]:
        if room != rest and not wanted >> room & 1:
            claim(grid, read_box(grid, genome[box_genes(tables, room)]), room)
    allowance = tables.storeys[floor].hall_allowance * (rest == members[-1])
    waiting, depth, false_starts = wanted, 0, 0
    for _ in range(steps if wanted else 0):
        if not depth:
            hall = area * (allowance * (0.4 + 0.6 * uniform(stream)) + _LONG_HALL * (allowance > 0))
            share_out(tables.rooms, members, area, hall, work.plan.targets)
        before = Grid(trail.lines[depth], trail.counts[depth], trail.cells[depth])
        copy_grid(grid.lines, grid.counts, grid.cells, before)
        room = take_corner(members, waiting, rest, work, before, stream)
        false_starts += room < 0 and not depth
        if room >= 0:
            trail.rooms[depth], depth, waiting = room, depth + 1, waiting ^ 1 << room
        if not waiting and _area_error(members, rest, area, allowance, work) < _MOST_ERROR:
            for room in trail.rooms[:depth]:
                write_box(grid, work.boxes[room], genome[box_genes(tables, room)])
            return True
        if false_starts == _FALSE_STARTS:
            break
        is_stuck = room < 0 or not waiting
        while is_stuck and depth:
            depth, is_stuck = depth - 1, below(stream, 2) > 0
            waiting |= 1 << trail.rooms[depth]
            copy_grid(trail.lines[depth], trail.counts[depth], trail.cells[depth], grid)
    return not wanted


@subroutine
def _area_error(members: Ints, rest: int, area: float, allowance: float, work: Work) -> float:
    """Return how far the rooms are from their shares, on average, with all but `rest` placed."""
    (lines, counts, cells), rooms, areas = work.grid, work.tables.rooms, work.places
    areas[: len(rooms)] = 0
    for i in range(counts[0] - 1):
        for j in range(counts[1] - 1):
            if 0 <= cells[i, j] < len(rooms):
                width, depth = lines[0, i + 1] - lines[0, i], lines[1, j + 1] - lines[1, j]
                areas[cells[i, j]] += width * depth
    areas[rest] = ring_area(work.plan.rings[rest], work.plan.sides[rest])
    shared, listed, error = area - min(areas[rest], allowance * area), 0.0, 0.0
    for room in members:
        listed += rooms[room].area
    for room in members[:-1]:
        error += abs(areas[room] * listed / (shared * rooms[room].area) - 1)
    return error / (len(members) - 1)
