"""Making a genome's moves one after another, and keeping those that leave a sound building."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...kernels.intrinsics import lowest_bit, top_bit
from ...kernels.jit import subroutine
from ...schema import Array, Ints
from . import shaping
from .block import MODULE, MOST_POINTS, MOST_SIDES, Block, Frame
from .floors import ROWS, Grid, Scratch, are_same, blank_scratch, cells_in, count_faults, paint
from .moves import (
    COURT,
    FREE_MOVES,
    GARDENS,
    GENES,
    HOLLOW,
    MOVES,
    NONE,
    REACH,
    SLOPE,
    SUN,
    TOWER,
    UNDERCUT,
)
from .points import hollow, reach
from .shaping import Bounds, level
from .tools import (
    MOST_STEPS,
    OWNER,
    TOOLS,
    Tools,
    append_cuts,
    blank_tools,
    keep_first,
)

_EASES = (0.0, 1.0, -1.0, 2.0)  # in modules: a move is tried at each of these sizes in turn
_LEAST_LEFT = 0.15  # of the envelope's largest floor


class Sketch(NamedTuple):
    """A Sketch is one thread's design in the making."""

    tools: Tools
    floors: Ints  # (3, storeys, ROWS): as they are, as a move would leave them, and as they may be
    faults: Ints  # (2, storeys, 2) of the first two
    scratch: Scratch


NOW, TRIED, ALLOWED = range(3)


def blank_sketch(storeys: int, outside: Tools) -> Sketch:
    most = (FREE_MOVES * GENES["count"].high + 2 * MOST_POINTS) * (MOST_STEPS + 1) + 2 * MOST_POINTS
    return Sketch(
        blank_tools(most + len(outside.starts), most * (MOST_SIDES + 6) + len(outside.planes)),
        np.zeros((3, storeys, ROWS), np.int64),
        np.zeros((2, storeys, 2), np.int64),
        blank_scratch(),
    )


@subroutine
def carve(moves: Array, block: Block, outside: Tools, sketch: Sketch) -> None:
    """Fill the sketch with a design's tools and floors."""
    tools, floors = sketch.tools, sketch.floors
    keep_first(tools, 0)
    _copy(block.allowed, floors[ALLOWED])
    _copy(block.allowed, floors[TRIED])
    for storey in range(floors.shape[1]):
        for y in range(ROWS):
            floors[NOW, storey, y] = 0
        sketch.faults[NOW, storey, 0] = sketch.faults[NOW, storey, 1] = 0
    _keep_if_sound(block, sketch, True)
    hollows = 0
    # Hollows come first, so that the other moves allow for them, and again last, to stay empty.
    for turn in range(MOVES):
        number = FREE_MOVES if turn == 0 else turn - (turn <= FREE_MOVES)
        move, tools.used[OWNER] = moves[number], number
        for part in range(_parts(move, block)):
            first = tools.used[TOOLS]
            for attempt in range(len(_EASES)):
                _shape(move, part, attempt, block, sketch)
                if tools.used[TOOLS] == first:
                    continue
                _copy(floors[NOW], floors[TRIED])
                paint(tools, first, block.grid, floors[TRIED], sketch.scratch)
                is_forced = move.kind >= HOLLOW and attempt == len(_EASES) - 1
                if _is_worth_trying(move, block, floors) and _keep_if_sound(
                    block, sketch, is_forced
                ):
                    break
                keep_first(tools, first)
        if turn == 0:
            hollows = tools.used[TOOLS]
            _copy(floors[NOW], floors[ALLOWED])
    append_cuts(tools, tools, hollows)
    append_cuts(tools, outside, outside.used[TOOLS])


@subroutine
def _parts(move: Any, block: Block) -> int:
    """Return how many parts a move has, each of which is kept or skipped alone."""
    if move.kind >= HOLLOW:
        return len(block.repellers if move.kind == HOLLOW else block.attractors)
    is_idle = move.kind == NONE or (move.kind >= TOWER and not block.may_add)
    is_idle |= move.kind == SUN and len(block.suns) == 0
    return 0 if is_idle else int(move.count) if move.kind == GARDENS else 1


@subroutine
def _copy(source: Ints, target: Ints) -> None:
    for a in range(len(source)):
        for b in range(source.shape[1]):
            target[a, b] = source[a, b]


@subroutine
def _is_worth_trying(move: Any, block: Block, floors: Ints) -> bool:
    """Keep the tried floors within those allowed, and tell whether they changed and are enough."""
    is_same, left, largest = True, 0, 0
    for storey in range(floors.shape[1]):
        for y in range(ROWS):
            floors[TRIED, storey, y] &= floors[ALLOWED, storey, y]
        is_same = is_same and are_same(floors[TRIED, storey], floors[NOW, storey])
        if storey <= block.frame.grade or largest == 0:
            left = max(left, cells_in(floors[TRIED, storey]))
            largest = max(largest, cells_in(block.allowed[storey]))
    return left > _LEAST_LEFT * largest and (move.kind == REACH or not is_same)


@subroutine
def _keep_if_sound(block: Block, sketch: Sketch, is_forced: bool) -> bool:
    floors, faults, rows = sketch.floors, sketch.faults, sketch.scratch.rows
    _copy(faults[NOW], faults[TRIED])
    is_sound = count_faults(
        floors[TRIED], floors[NOW], block.allowed, block.buried, block.grid, faults[TRIED], rows
    )
    if is_sound or is_forced:
        _copy(floors[TRIED], floors[NOW])
        _copy(faults[TRIED], faults[NOW])
    return is_sound or is_forced


@subroutine
def _shape(move: Any, part: int, attempt: int, block: Block, sketch: Sketch) -> None:
    tools, frame, floors = sketch.tools, block.frame, sketch.floors[NOW]
    ease, growth = _EASES[attempt] * MODULE * frame.grain, attempt * MODULE * frame.grain
    if move.kind == COURT:
        shaping.courts(tools, frame, block.sides, move, -ease)
    elif move.kind == SUN:
        shaping.sun_cut(tools, frame, block.suns, block.sunny, move, growth)
    elif move.kind == HOLLOW:
        hollow(tools, frame, move, block.repellers[part], attempt)
    elif move.kind == REACH:
        reach(tools, frame, block.grid, floors, move, block.attractors[part], growth)
    elif move.kind == SLOPE or move.kind == UNDERCUT:
        mass = _bounds(floors, frame, block.grid, level(frame, move.floor), frame.high[2])
        shaping.slopes(tools, frame, mass, move, ease)
    elif move.kind == GARDENS:
        roof = _bounds(floors, frame, block.grid, frame.low[2], frame.high[2])[1][2]
        first = max(level(frame, move.floor), frame.low[2] + (frame.grade + 1) * frame.storey)
        last = min(level(frame, move.top), roof) - (move.storeys + 2) * frame.storey
        # Two floors at least lie between one garden and the next on the same side.
        pitch = math.floor((last - first) / frame.storey / max(move.count - 1, 1.0) + 1e-6)
        floor = first + part * frame.storey * max(pitch, move.storeys + 2 * (move.twist == 0))
        if floor <= last + 1e-6:
            mass = _bounds(floors, frame, block.grid, floor, floor + frame.storey)
            shaping.sky_garden(tools, frame, mass, move, part, -growth)
    else:
        shaping.boxes(tools, frame, move, ease)


@subroutine
def _bounds(floors: Ints, frame: Frame, grid: Grid, floor: float, top: float) -> Bounds:
    """Return the box round the mass between two levels. With none there, it has no height."""
    columns, south, north, roof = 1 << ROWS // 2, ROWS - 1, 0, floor
    for storey in range(len(floors)):
        z = grid.base + (storey + 0.5) * grid.storey
        for y in range(ROWS if floor < z < top else 0):
            if floors[storey, y]:
                columns = floors[storey, y] | (columns if roof > floor else 0)
                south, north, roof = min(south, y), max(north, y), z + grid.storey / 2
    west, south_side = (
        _edge(frame, grid, 0, lowest_bit(columns) - 1),
        _edge(frame, grid, 1, south - 1),
    )
    east, north_side = _edge(frame, grid, 0, top_bit(columns) + 1), _edge(frame, grid, 1, north + 1)
    return (west, south_side, floor), (east, north_side, roof)


@subroutine
def _edge(frame: Frame, grid: Grid, axis: int, cell: int) -> float:
    """Return where the mass ends, given the first cell beyond it: on a line, if one is near."""
    at = min(max((grid.x, grid.y)[axis] + cell * grid.cell, frame.low[axis]), frame.high[axis])
    line = shaping.snapped(frame, axis, at)
    return line if abs(line - at) <= grid.cell else at
