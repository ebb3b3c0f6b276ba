"""From a genome to each storey's outline. An extrusion that would spoil the house stops short."""

from typing import NamedTuple

import numpy as np

from ...geometry.grids import Grid, blank_grid, copy_grid, paint, trace
from ...geometry.kernel_rings import narrowest, side_of
from ...geometry.roofs import RoofWork, blank_roof_work, find_boxes
from ...kernels.jit import subroutine
from ...schema import Array, Floats, Genome, Ints
from ..genes import BIT, ORDER, REAL, STEPS, Genes, Segment
from .lot import LEAST_BASE, MODULE, Lot, floor_on, is_clear

EXTRUSIONS = 6
_SEGMENTS = [
    Segment("base and place", REAL, 4),
    Segment("hipped roof and terraces", BIT, 2),
    Segment("pitch", REAL, 1),
    Segment("extrusions in use", BIT, EXTRUSIONS),
    Segment("their order", ORDER, EXTRUSIONS),
    Segment("their sides", BIT, EXTRUSIONS),
    Segment("position, amount and floor of each", REAL, 3 * EXTRUSIONS),
]
GENES = Genes(_SEGMENTS)
_, IS_HIPPED, PITCH, _IN_USE, _ORDER, _SIDES, _REALS = GENES.table[:, 1].tolist()
HAS_TERRACES = IS_HIPPED + 1
_MOST_LINES, MOST_SIDES = 4 + 3 * EXTRUSIONS, 4 + 8 * EXTRUSIONS
_NARROWEST_WING, _NARROWEST_NOTCH, _SHORTEST_SIDE = 3.5, 1.5, 1.0  # m
_CORE = (3.0, 4.0)  # m that all storeys have in common, for the stair


class House(NamedTuple):
    """It is in metres, in the lot's axes."""

    grid: Grid  # bit n of a cell is storey n
    rings: Floats  # (3, MOST_SIDES)
    sides: Ints  # (3,)
    pitches: Floats  # (3,) of the roof over each storey; 0 is flat
    level: Floats  # (1,) of the ground floor on the site, from which its own heights count
    court: Floats  # (4,) its ring, which has no area if there is none
    before: Grid  # `grid` before the extrusion in hand
    numbers: Ints  # (MOST_SIDES,) a ring, as the numbers of the grid's lines
    roofing: RoofWork


def blank_house() -> House:
    return House(
        blank_grid(_MOST_LINES),
        np.zeros((3, MOST_SIDES)),
        np.zeros(3, np.int64),
        np.zeros(3),
        np.zeros(1),
        np.zeros(4),
        blank_grid(_MOST_LINES),
        np.zeros(MOST_SIDES, np.int64),
        blank_roof_work(_MOST_LINES),
    )


@subroutine
def clear_house(house: House) -> None:
    grid, house.court[:] = house.grid, 0.0
    for axis in range(2):
        grid.lines[axis, 0], grid.lines[axis, 1], grid.counts[axis] = -1e4, 1e4, 2
    grid.cells[0, 0] = 0


@subroutine
def shape_house(genome: Genome, lot: Lot, house: House) -> None:
    clear_house(house)
    width, depth = between(lot.bases, 0, genome[0]), between(lot.bases, 1, genome[1])
    x, y = between(lot.reach, 0, genome[2]), between(lot.reach, 1, genome[3])
    base = fit_base(lot, width, depth, x, y)
    house.level[0] = floor_on(lot, base)
    paint_box(house.grid, base, -1, (1 << lot.storeys) - 1)
    _trace_and_check(house, lot.storeys)
    for n in genome[_ORDER : _ORDER + EXTRUSIONS]:
        if genome[_IN_USE + n]:
            _extrude(house, lot, genome[_REALS + 3 * n :], genome[_SIDES + n] > 0)


@subroutine
def paint_box(grid: Grid, box: tuple[int, int, int, int], kept: int, added: int) -> None:
    paint(grid, (box[0] * MODULE, box[1] * MODULE, box[2] * MODULE, box[3] * MODULE), kept, added)


@subroutine
def between(ends: Array, axis: int, gene: int) -> int:
    return round(ends[0, axis] + (ends[1, axis] - ends[0, axis]) * gene / STEPS)


@subroutine
def fit_base(lot: Lot, width: int, depth: int, x: int, y: int) -> tuple[int, int, int, int]:
    """Slide the base to the lot's roomiest place until it fits, shrinking it only there."""
    height, (home_x, home_y) = lot.storeys * lot.storey_height, lot.anchor
    while True:
        box = x - width // 2, y - depth // 2, x - width // 2 + width, y - depth // 2 + depth
        if is_clear(lot, box, floor_on(lot, box), height):
            return box
        # Of the two directions, give way in the one that is at fault.
        strip = box[0], home_y - LEAST_BASE // 2, box[2], home_y + LEAST_BASE // 2
        is_x_wrong = not is_clear(lot, strip, floor_on(lot, strip), height)
        if x != home_x and (is_x_wrong or y == home_y):
            x += 1 if x < home_x else -1
        elif y != home_y:
            y += 1 if y < home_y else -1
        elif is_x_wrong:
            width -= 1
        else:
            depth -= 1


@subroutine
def _extrude(house: House, lot: Lot, genes: Ints, is_onward: bool) -> None:
    """Push a wall out or in, by its three genes, as far as leaves the house sound."""
    position, amount, floor = genes[0] / STEPS, genes[1] / STEPS, genes[2] / STEPS
    storey = int(2 * floor * lot.storeys) if floor < 0.5 else 0
    storeys = 1 << storey if floor < 0.5 else (1 << lot.storeys) - 1
    height = lot.storey_height * (storey + 1 if floor < 0.5 else lot.storeys)
    ring, count = house.rings[storey], house.sides[storey]
    parity, at, low, high, inward = _wall_at(ring, count, position, is_onward)
    is_outward, grid, before = amount >= 0.5, house.grid, house.before
    copy_grid(grid.lines, grid.counts, grid.cells, before)
    for depth in range(max(2, round(abs(2 * amount - 1) * lot.extrusion)), 1, -1):
        far = at + depth * (-inward if is_outward else inward)
        box = low, min(at, far), high, max(at, far)
        box = (box[1], box[0], box[3], box[2]) if parity else box
        if not is_outward or is_clear(lot, box, house.level[0], height):
            paint_box(grid, box, ~storeys, storeys * is_outward)
            if _trace_and_check(house, lot.storeys):
                return
            copy_grid(before.lines, before.counts, before.cells, grid)
    _trace_and_check(house, lot.storeys)  # for the rings as they were


@subroutine
def _wall_at(
    ring: Floats, count: int, position: float, is_onward: bool
) -> tuple[int, int, int, int, int]:
    """Return the wall from a point of the outline to the next corner or the last, in modules."""
    perimeter = 0.0
    for k in range(count):
        low, high, _ = side_of(ring, count, k)
        perimeter += high - low
    k, left = 0, position * perimeter
    low, high, inward = side_of(ring, count, k)
    while left >= high - low and k < count - 1:
        k, left = k + 1, left - (high - low)
        low, high, inward = side_of(ring, count, k)
    is_rising = (inward > 0) == (k % 2 == 0)
    length = max(high - low - left if is_onward else left, _NARROWEST_WING)
    if length < high - low - _SHORTEST_SIDE:
        low, high = (high - length, high) if is_rising == is_onward else (low, low + length)
    return k % 2, round(ring[k] / MODULE), round(low / MODULE), round(high / MODULE), inward


@subroutine
def trace_storey(house: House, storey: int) -> int:
    """Write a storey's ring, and count its sides: 0 unless it is one plain piece."""
    count = house.sides[storey] = trace(house.grid, 1 << storey, 1 << storey, house.numbers)
    for k in range(count):
        house.rings[storey, k] = house.grid.lines[1 - k % 2, house.numbers[k]]
    return count


@subroutine
def _trace_and_check(house: House, storeys: int) -> bool:
    """Trace the storeys, and say if each is one roomy piece, well set on the one below."""
    grid = house.grid
    for storey in range(storeys):
        ring, count = house.rings[storey], trace_storey(house, storey)
        for k in range(count):
            if abs(ring[k] - ring[k - 2 if k > 1 else count + k - 2]) < _SHORTEST_SIDE:
                return False
        if not count or narrowest(ring, count, 1) < _NARROWEST_WING:
            return False
        if narrowest(ring, count, -1) < _NARROWEST_NOTCH or _hangs_by_an_edge(grid, storey):
            return False
    every = (1 << storeys) - 1
    for box in house.roofing.boxes[: find_boxes(grid, every, every, house.roofing)]:
        width, depth = box[2] - box[0], box[3] - box[1]
        if min(width, depth) >= _CORE[0] and max(width, depth) >= _CORE[1]:
            return True
    return False


@subroutine
def _hangs_by_an_edge(grid: Grid, storey: int) -> bool:
    """Say whether this storey's roof touches a soffit of the next: no skin is manifold there."""
    for i in range(1, grid.counts[0] - 2):
        for j in range(1, grid.counts[1] - 2):
            for n in range(9 if grid.cells[i, j] >> storey & 3 == 1 else 0):
                if grid.cells[i + n % 3 - 1, j + n // 3 - 1] >> storey & 3 == 2:
                    return True
    return False
