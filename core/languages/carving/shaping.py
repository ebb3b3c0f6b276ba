"""The tools that each kind of move makes.

`ease` is in metres. It makes a move a little larger or smaller, for one that would not do as it is.
"""

import math
from typing import Any

from ...geometry.vectors import UP, Vec, cross, dot, length, moved, row, unit
from ...kernels.jit import subroutine
from ...schema import Floats
from .block import LEAST_CUT, MODULE, Frame
from .moves import PASSAGE, TOWER, UNDERCUT
from .tools import DRAFTED, Tools, draft_plane, end_cut, end_tool

Bounds = tuple[Vec, Vec]
Rectangle = tuple[float, float, float, float]  # m: its middle, and half its width and depth
_LEAST_COURT, _LEAST_ADDED = 10.0, 9.0  # m
_ALIKE = math.cos(math.radians(4))
_FAR = 1e5  # m


@subroutine
def level(frame: Frame, percent: float) -> float:
    """Return the floor level that is this far from the highest ground to the top, or the lowest."""
    above = (frame.high[2] - frame.low[2]) / frame.storey - frame.grade
    storeys = frame.grade + math.floor(percent / 100 * above + 0.5) if percent else 0
    return frame.low[2] + storeys * frame.storey


@subroutine
def snapped(frame: Frame, axis: int, at: float) -> float:
    nearest = frame.lines[axis, 0]
    for line in frame.lines[axis]:
        nearest = line if abs(line - at) < abs(nearest - at) else nearest
    return float(nearest) if frame.low[axis] < at < frame.high[axis] else at


@subroutine
def _way(turn: float) -> tuple[float, float]:
    x, y = math.cos(turn * math.pi / 180), math.sin(turn * math.pi / 180)
    return x if abs(x) > 1e-9 else 0.0, y if abs(y) > 1e-9 else 0.0


@subroutine
def lean_of(pitch: float) -> float:
    return math.tan((90 - pitch) * math.pi / 180)


@subroutine
def _side(
    tools: Tools, frame: Frame, x: float, y: float, offset: float, lean: float, floor: float
) -> None:
    """Draft a wall that leans outwards from a floor. One that is square ends on a line."""
    if x == 0 or y == 0:
        offset = (x + y) * snapped(frame, 1 if x == 0 else 0, (x + y) * offset)
    draft_plane(tools, x, y, -lean, offset - lean * floor)


@subroutine
def draft_walls(
    tools: Tools, frame: Frame, plan: Rectangle, turn: float, lean: float, floor: float
) -> None:
    for n in range(4):
        x, y = _way(turn + 90 * n)
        _side(tools, frame, x, y, x * plan[0] + y * plan[1] + plan[2 + n % 2], lean, floor)


@subroutine
def _part_of(low: Vec, high: Vec, move: Any) -> Rectangle:
    x, y = (high[0] - low[0]) / 100, (high[1] - low[1]) / 100
    return low[0] + x * move.x, low[1] + y * move.y, x * move.width / 2, y * move.depth / 2


@subroutine
def boxes(tools: Tools, frame: Frame, move: Any, ease: float) -> None:
    """Cut notches, streets or passages, or add towers, wings or bridges: a row along its width."""
    (x, y), is_added = _way(move.turn), move.kind >= TOWER
    size_x, size_y = frame.high[0] - frame.low[0], frame.high[1] - frame.low[1]
    along, across = abs(x) * size_x + abs(y) * size_y, abs(y) * size_x + abs(x) * size_y
    least = frame.grain * (_LEAST_ADDED if is_added else LEAST_CUT)
    width = max(least, along * move.width / 100 + ease)
    depth = _FAR if move.depth == 100 else max(least, across * move.depth / 100 + ease)
    if move.count > 1:  # they must not run into one
        between = (move.count - 1) * LEAST_CUT * frame.grain
        between = between if is_added else (move.count + 1) * frame.wing
        width = min(width, (along - between) / move.count)
    # Cuts leave equal bars between them, and additions run from end to end.
    spacing = (along + width) / (move.count + 1)
    spacing = (along - width) / max(move.count - 1, 1.0) if is_added else spacing
    floor, lean, middle = (
        level(frame, move.floor),
        lean_of(move.pitch),
        _part_of(frame.low, frame.high, move),
    )
    top = max(level(frame, max(move.top, 1e-6)), floor + frame.storey)
    top = max(top, frame.low[2] + (frame.grade + 1) * frame.storey)
    is_roofed = is_added or move.kind == PASSAGE
    lean = -lean / 4 if is_added else -lean if is_roofed else lean
    for n in range(int(move.count) if width >= least else 0):
        shift = spacing * (n - (move.count - 1) / 2)
        plan = middle[0] + x * shift, middle[1] + y * shift, width / 2, depth / 2
        draft_walls(tools, frame, plan, move.turn, lean, floor)
        if is_roofed:
            draft_plane(tools, 0.0, 0.0, 1.0, top)
            end_tool(tools, floor, is_added)
        else:
            end_cut(tools, floor, frame.high[2], frame.storey, move.step)


@subroutine
def courts(tools: Tools, frame: Frame, sides: Floats, move: Any, ease: float) -> None:
    """Cut courts that keep a wing from each other and from the envelope's walls, at any angle."""
    wing, (x, y, half_x, half_y) = (
        move.wing * frame.grain + ease,
        _part_of(frame.low, frame.high, move),
    )
    west, east = max(x - half_x, frame.low[0] + wing), min(x + half_x, frame.high[0] - wing)
    south, north = max(y - half_y, frame.low[1] + wing), min(y + half_y, frame.high[1] - wing)
    rows = 2 if move.count > 3 and move.count % 2 == 0 else 1
    columns = int(move.count) // rows
    columns, rows = (columns, rows) if east - west >= north - south else (rows, columns)
    pitch_x, pitch_y = (east - west + wing) / columns, (north - south + wing) / rows
    floor, least = level(frame, move.floor), _LEAST_COURT * frame.grain
    for n in range(columns * rows if min(pitch_x, pitch_y) - wing >= least else 0):
        x = west - wing / 2 + pitch_x * (n % columns + 0.5)
        y = south - wing / 2 + pitch_y * (n // columns + 0.5)
        plan = x, y, (pitch_x - wing) / 2, (pitch_y - wing) / 2
        draft_walls(tools, frame, plan, 0.0, lean_of(move.pitch), floor)
        for side in sides:
            # Beyond a concave corner, a wall's plane is no concern of this court.
            if side[2] - side[0] * x - side[1] * y > wing / 2:
                _side(tools, frame, side[0], side[1], side[2] - wing, 0.0, floor)
        end_cut(tools, floor, frame.high[2], frame.storey, move.step)


@subroutine
def slopes(tools: Tools, frame: Frame, mass: Bounds, move: Any, ease: float) -> None:
    """Slope the top of the mass, or undercut its foot, on one side, two opposite ones, or more."""
    (low, high), count = mass, min(int(move.count), 2 if move.kind == UNDERCUT else 4)
    floor, top = level(frame, move.floor), min(high[2], frame.high[2])
    for n in range(count if floor < top else 0):
        x, y = _way(move.turn + n * (180 if count == 2 else 90))
        half = (abs(x) * (high[0] - low[0]) + abs(y) * (high[1] - low[1])) / 2
        edge = (x * (low[0] + high[0]) + y * (low[1] + high[1])) / 2 + half
        run = max(half * move.width / 50 + ease, MODULE * frame.grain)
        if move.kind == UNDERCUT:
            rise = max(level(frame, move.top) - floor, (frame.grade + 2) * frame.storey)
            run = min(run, frame.cantilever * (abs(x) + abs(y)))
            draft_plane(tools, -x, -y, run / rise, run - edge + run / rise * floor)
            end_tool(tools, floor, False)
        else:
            if move.step:  # the top terrace must still be a floor
                room = 2 * half - (frame.wing + MODULE * frame.grain) * (abs(x) + abs(y)) ** 2
                run = max(min(run, room / min(count, 2)), MODULE * frame.grain)
            lean = run / (top - floor)
            draft_plane(tools, -x, -y, -lean, -edge - lean * floor)
            end_cut(tools, floor, top, frame.storey, move.step)


@subroutine
def sky_garden(
    tools: Tools, frame: Frame, mass: Bounds, move: Any, number: int, ease: float
) -> None:
    """Cut one garden from a side or a corner of the mass, which is that of its own floor."""
    (low, high), (x, y) = mass, _way(45 * (move.turn // 45) + number * move.twist)
    shares = (move.depth, move.width) if y == 0 else (move.width, move.depth)
    for axis in range(2):
        way, size = (x, y)[axis], high[axis] - low[axis]
        reach = max(size * shares[axis] / 100 + ease, LEAST_CUT * frame.grain)
        for sign in (1.0, -1.0):
            offset = sign * (low[axis] + high[axis]) / 2 + (reach - size / 2 if way else reach / 2)
            if sign * way <= 0 and shares[axis] < 100:
                _side(tools, frame, sign * (1 - axis), sign * axis, offset, 0.0, 0.0)
    draft_plane(tools, 0.0, 0.0, 1.0, low[2] + move.storeys * frame.storey)
    end_tool(tools, low[2], False)


@subroutine
def sun_cut(
    tools: Tools, frame: Frame, suns: Floats, sunny: Floats, move: Any, ease: float
) -> None:
    """Cut away all that is between part of a sunny place and the suns of some hours, or above it.

    Each plane holds two of the ways in which that volume runs, and has the other three behind it.
    """
    place = sunny[(int(move.count) - 1) % len(sunny)]
    low, high = row(place, 0), row(place, 1)
    x, y, half_x, half_y = _part_of(low, high, move)
    west, east = max(x - half_x, low[0]) - ease, min(x + half_x, high[0]) + ease
    south, north = max(y - half_y, low[1]) - ease, min(y + half_y, high[1]) + ease
    first = row(suns, int(move.start / 100 * (len(suns) - 1) + 0.5))
    last = row(suns, int(move.end / 100 * (len(suns) - 1) + 0.5))
    ways = first, last, (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), UP
    for a in range(4):
        for b in range(4 if a > 1 else a + 1, 5):
            for sign in (1.0, -1.0):
                normal = unit(moved((0.0, 0.0, 0.0), cross(ways[a], ways[b]), sign))
                is_kept = length(normal) > 0.5 and normal[2] > -0.9999
                is_kept &= max(dot(normal, first), dot(normal, last), normal[2]) < 1e-9
                # Two planes that are nearly one would meet in a faint crease.
                for n in range(tools.used[DRAFTED]):
                    is_kept &= dot(normal, row(tools.draft, n)) < _ALIKE
                if is_kept:
                    offset = max(normal[0] * west, normal[0] * east) + normal[2] * low[2]
                    offset += max(normal[1] * south, normal[1] * north)
                    draft_plane(tools, normal[0], normal[1], normal[2], offset)
    end_cut(tools, level(frame, move.floor), frame.high[2], frame.storey, move.step)
