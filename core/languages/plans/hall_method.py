"""Rooms around a hall: genes give each room a rectangle, and the hall is what they leave.

A room with no rectangle takes the hall's place. A genome with none at all is a slicing tree.
"""

from ...geometry.grids import Grid, split
from ...geometry.rings import Box
from ...kernels.jit import subroutine
from ...schema import Floats, Genome, Ints
from ..genes import STEPS
from .brief_tables import MODULE, UNASSIGNED, BriefTables

_SNAP = 0.02  # m from a line, within which a gene means that line


@subroutine
def has_boxes(genome: Genome, tables: BriefTables) -> bool:
    for gene in genome[tables.first_box :]:  # noqa: SIM110
        if gene:
            return True
    return False


@subroutine
def box_genes(tables: BriefTables, room: int) -> slice:
    """Return a listed room's four genes: least x and y, then greatest, as shares of its storey."""
    return slice(tables.first_box + 4 * room, tables.first_box + 4 * room + 4)


@subroutine
def is_box(genes: Ints) -> bool:
    return bool(genes[2] > genes[0] and genes[3] > genes[1])


@subroutine
def snapped(grid: Grid, axis: int, at: float, reach: float) -> float:
    """Return the nearest line within reach of a place, or else the nearest module."""
    best = round(at / MODULE) * MODULE
    for line in grid.lines[axis, : grid.counts[axis]]:
        if abs(line - at) < reach:
            best, reach = line, abs(line - at)
    return best


@subroutine
def _place(grid: Grid, axis: int, gene: int) -> float:
    low, high = grid.lines[axis, 0], grid.lines[axis, grid.counts[axis] - 1]
    return min(max(snapped(grid, axis, low + (high - low) * gene / (STEPS - 1), _SNAP), low), high)


@subroutine
def read_box(grid: Grid, genes: Ints) -> Box:
    left, bottom = _place(grid, 0, genes[0]), _place(grid, 1, genes[1])
    return left, bottom, _place(grid, 0, genes[2]), _place(grid, 1, genes[3])


@subroutine
def write_box(grid: Grid, box: Floats, genes: Ints) -> None:
    for n in range(4):
        low, high = grid.lines[n % 2, 0], grid.lines[n % 2, grid.counts[n % 2] - 1]
        genes[n] = round((STEPS - 1) * (box[n] - low) / (high - low))


@subroutine
def claim(grid: Grid, box: Box, room: int) -> None:
    """Give a room the unassigned cells in a box."""
    left, right = split(grid, 0, box[0]), split(grid, 0, box[2])
    bottom, top = split(grid, 1, box[1]), split(grid, 1, box[3])
    for i in range(left, right):
        for j in range(bottom, top):
            if grid.cells[i, j] == UNASSIGNED:
                grid.cells[i, j] = room


@subroutine
def unboxed_room(genome: Genome, tables: BriefTables, members: Ints) -> int:
    """Return the member that takes what the others leave. The last member is the added hall."""
    for room in members[:-1]:
        if not is_box(genome[box_genes(tables, room)]):
            return room
    return members[-1]


@subroutine
def box_rooms(genome: Genome, tables: BriefTables, members: Ints, grid: Grid) -> None:
    """Label the grid with a storey's members."""
    rest, (lines, counts, _) = unboxed_room(genome, tables, members), grid
    for room in members[:-1]:
        if room != rest:
            claim(grid, read_box(grid, genome[box_genes(tables, room)]), room)
    whole = lines[0, 0], lines[1, 0], lines[0, counts[0] - 1], lines[1, counts[1] - 1]
    claim(grid, whole, rest)
