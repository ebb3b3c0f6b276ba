"""The tools that answer repellers and attractors."""

import math
from typing import Any

from ...kernels.jit import subroutine
from ...schema import Floats, Ints
from .block import MODULE, PAST, Frame
from .floors import ROWS, Grid
from .shaping import draft_walls, lean_of
from .tools import Tools, draft_plane, end_cut, end_tool, is_solid_at


@subroutine
def hollow(tools: Tools, frame: Frame, move: Any, point: Floats, attempt: int) -> None:
    """Clear a repeller: by a bay in the side if there are floors to spare above, or to the sky."""
    half = (0.6 * move.wing * math.sqrt(point[3]) + attempt // 2 * MODULE) * frame.grain
    floor = math.floor((point[2] - half - frame.low[2]) / frame.storey + 0.25)
    floor = frame.low[2] + max(floor, 0) * frame.storey
    top = floor + frame.storey * math.ceil((point[2] + half - floor) / frame.storey)
    inset = min(point[0] - frame.low[0], frame.high[0] - point[0])
    inset = min(inset, point[1] - frame.low[1], frame.high[1] - point[1])
    plan = point[0], point[1], half, half
    if attempt % 2 == 0 and inset < half - MODULE and frame.high[2] - top > 4 * half:
        draft_walls(tools, frame, plan, move.turn, 0.0, floor)
        draft_plane(tools, 0.0, 0.0, 1.0, top)
        end_tool(tools, floor, False)
    else:
        lean = min(lean_of(move.pitch), half / max(frame.high[2] - floor, frame.storey))
        draft_walls(tools, frame, plan, move.turn, lean, floor)
        end_cut(tools, floor, frame.high[2], frame.storey, move.step)


@subroutine
def reach(
    tools: Tools, frame: Frame, grid: Grid, floors: Ints, move: Any, point: Floats, ease: float
) -> None:
    """Put back a tower at an attractor that was cut away, and a wing to the nearest mass."""
    x, y, z = point[0], point[1], point[2]
    if is_solid_at(tools, x, y, z - PAST if z - PAST > frame.low[2] else z):
        return
    half = (move.wing * frame.grain * min(max(math.sqrt(point[3]), 0.75), 1.5) + ease) / 2
    # Against the side of the envelope, it keeps its whole width.
    x = max(min(x, frame.high[0] - half), frame.low[0] + half)
    y = max(min(y, frame.high[1] - half), frame.low[1] + half)
    storeys = max(math.ceil((z - frame.low[2]) / frame.storey), frame.grade + 1) + move.storeys - 2
    draft_walls(tools, frame, (x, y, half, half), 0.0, 0.0, 0.0)
    draft_plane(tools, 0.0, 0.0, 1.0, frame.low[2] + storeys * frame.storey)
    end_tool(tools, frame.low[2], True)
    gap, way_x, way_y = math.inf, 0.0, 0.0
    for row in range(ROWS):
        for bit in range(ROWS):
            to_x, to_y = grid.x + bit * grid.cell - x, grid.y + row * grid.cell - y
            if floors[frame.grade, row] >> bit & 1 and to_x * to_x + to_y * to_y < gap:
                gap, way_x, way_y = to_x * to_x + to_y * to_y, to_x, to_y
    if half < max(abs(way_x), abs(way_y)) + MODULE:
        # It runs along one axis, and overlaps the mass by half its width.
        is_along_x = abs(way_x) > abs(way_y)
        way_x, way_y = (way_x, 0.0) if is_along_x else (0.0, way_y)
        plan = x + way_x / 2, y + way_y / 2, half + abs(way_x) / 2, half + abs(way_y) / 2
        storeys = max(math.floor(storeys * move.top / 100), frame.grade + 1)
        draft_walls(tools, frame, plan, 0.0, 0.0, 0.0)
        draft_plane(tools, 0.0, 0.0, 1.0, frame.low[2] + storeys * frame.storey)
        end_tool(tools, frame.low[2], True)
