"""Moves that take the solid's points somewhere else."""

import math

from ...geometry.quads import centre
from ...geometry.vectors import Vec, dot, length, minus, moved, put, row, unit
from ...kernels.jit import subroutine
from ...schema import Floats
from . import moves as m
from .remeshing import Scratch, gather_parts, normal_of, refine
from .roof_moves import PAVING
from .solid import Solid, quad_of
from .soundness import bounds

_ANYWHERE = (-math.inf, math.inf)
_SIMPLE = 40  # faces: a solid with more is cut half as finely
_FINEST_TURN, _FINEST_CURVE = math.radians(9), math.radians(16)  # at each cut
_CORNER = math.cos(math.radians(25))  # points within this bearing of a corner are pulled with it


@subroutine
def turned(at: Vec, angle: float) -> Vec:
    cos, sin = math.cos(angle), math.sin(angle)
    return at[0] * cos - at[1] * sin, at[0] * sin + at[1] * cos, at[2]


@subroutine
def resize(solid: Solid, size: Vec) -> None:
    """Stretch the solid to a size in metres, about the middle of its floor."""
    (low, high), points, floor = bounds(solid), solid.points, solid.counts[0].floor
    pivot = (low[0] + high[0]) / 2, (low[1] + high[1]) / 2, floor
    for axis in range(3):
        factor = size[axis] / (high[axis] - (floor if axis == 2 else low[axis]))
        for point in range(solid.counts[0].points):
            points[point, axis] = pivot[axis] + (points[point, axis] - pivot[axis]) * factor


@subroutine
def place(solid: Solid, shift: Vec, angle: float) -> None:
    """Turn the solid about the seed's middle, and then shift it."""
    for point in range(solid.counts[0].points):
        arm = turned(minus(row(solid.points, point), solid.origin), angle)
        put(solid.points, point, moved(moved(solid.origin, arm, 1.0), shift, 1.0))


@subroutine
def warp_shafts(
    solid: Solid, scratch: Scratch, move: int, amount: float, other: float, storey: float
) -> None:
    """Twist, taper, bend or slope all that is above the lowest roof, each shaft on its own axis."""
    counts, points, (low, high) = solid.counts[0], solid.points, bounds(solid)
    base = high[2]
    for face in range(counts.faces):
        level = centre(quad_of(points, solid.quads, face))[2]
        if counts.floor + storey / 4 < level < base and normal_of(solid, face)[2] > 0.9999:
            base = level
    base = base if base < high[2] - storey / 2 else counts.floor + PAVING * storey
    rings = abs(math.radians(amount)) / _FINEST_TURN if move == m.TWIST else 7.0
    if move in (m.TWIST, m.BEND) or (move == m.TAPER and other):
        longest = (high[2] - base) / max(rings / (1 + (counts.faces > _SIMPLE)), 1.0)
        longest = max(longest, min(1.5 * storey, (high[2] - base) / 4))
        # A wide quad that is twisted would show its diagonal.
        widest = max(2.0 * longest, 0.3 * max(high[0] - low[0], high[1] - low[1]))
        widest = widest if move == m.TWIST and counts.faces <= _SIMPLE else math.inf
        refine(solid, scratch, (widest, widest, 1.01 * longest), (base + 1e-3, math.inf))
    for point in range(counts.points):
        scratch.labels[point] = point if points[point, 2] > base + 1e-3 else -1
    gather_parts(solid, scratch)
    way, share = turned((1.0, 0.0, 0.0), math.radians(other)), amount / 100
    first, last = math.inf, -math.inf
    for point in range(counts.points):
        if scratch.labels[point] >= 0:
            along = dot(row(points, point), way)
            first, last = min(first, along), max(last, along)
    for point in range(counts.points):
        if scratch.labels[point] < 0:
            continue
        at, (x, y, top) = row(points, point), row(scratch.sums, scratch.labels[point])
        up, axis = (at[2] - base) / (top - base), (x, y, at[2])
        if move == m.TWIST:
            at = moved(axis, turned(minus(at, axis), math.radians(amount) * up), 1.0)
        elif move == m.TAPER:
            at = moved(
                axis, minus(at, axis), max(1 - share * up + other / 25 * up * (1 - up), 0.03)
            )
        elif move == m.BEND:
            at = moved(at, way, share * (top - base) * up * up)
        else:
            fall = share * (dot(at, way) - first) / (last - first)
            at = at[0], at[1], at[2] - (at[2] - base) * fall
        put(points, point, at)


@subroutine
def curve(solid: Solid, scratch: Scratch, angle: float) -> None:
    """Curve the plan's east-west line through an angle in radians. Its ends go north."""
    low, high = bounds(solid)
    radius, x, y = (high[0] - low[0]) / angle, (low[0] + high[0]) / 2, (low[1] + high[1]) / 2
    refine(solid, scratch, (abs(radius) * _FINEST_CURVE, math.inf, math.inf), _ANYWHERE)
    pivot = (x, y + radius * (1 + math.cos(angle / 2)) / 2, 0.0)
    for point in range(solid.counts[0].points):
        at = row(solid.points, point)
        arm = turned((0.0, at[1] - y - radius, at[2]), (at[0] - x) / radius)
        put(solid.points, point, moved(pivot, arm, 1.0))


@subroutine
def pull_corner(solid: Solid, target: Vec, attractors: Floats, storey: float) -> bool:
    """Drag the nearest corner that no attractor holds, to just past a target and over it."""
    counts, points, middle = solid.counts[0], solid.points, (0.0, 0.0, 0.0)
    for point in range(counts.points):
        middle = moved(middle, (points[point, 0], points[point, 1], 0.0), 1 / counts.points)
    way, corner, best = unit(_in_plan(target, middle)), middle, 0.0
    for point in range(counts.points):
        at = row(points, point)
        arm = _in_plan(at, middle)
        merit = dot(arm, way) + 0.2 * length(arm) + 1e-3 * (at[2] - counts.floor)
        for n in range(len(attractors) if merit > best else 0):
            held = row(attractors, n)
            if length(_in_plan(at, held)) < storey / 2 < length(_in_plan(target, held)):
                merit = 0.0
        if merit > best and at[2] > counts.floor + 2 * PAVING * storey:
            corner, best = at, merit
    if not best:
        return False
    reach, shift = _in_plan(corner, middle), moved(_in_plan(target, corner), way, storey / 3)
    top = corner[2]
    for point in range(counts.points):
        if dot(unit(_in_plan(row(points, point), middle)), unit(reach)) > _CORNER:
            top = max(top, points[point, 2])
    growth = max(target[2] + storey / 4 - counts.floor, storey) / (top - counts.floor) - 1
    for point in range(counts.points):
        at = row(points, point)
        arm, height = _in_plan(at, middle), at[2] - counts.floor
        if dot(unit(arm), unit(reach)) > _CORNER:
            share = min(dot(arm, reach) / dot(reach, reach), 1.0)
            rise = growth * height * share**0.25 * (height > 2 * PAVING * storey)
            put(points, point, moved((at[0], at[1], at[2] + rise), shift, share))
    return True


@subroutine
def _in_plan(head: Vec, tail: Vec) -> Vec:
    return head[0] - tail[0], head[1] - tail[1], 0.0
