"""Boundaries, obstacles and context as walls that a moving point cannot pass."""

import math
from collections.abc import Sequence
from itertools import groupby, product
from typing import NamedTuple

import numpy as np

from ..geometry.box_tree import (
    EVERY,
    NEAREST,
    Tree,
    build_each,
    cast,
    closest,
    corners_of,
    unbuilt_tree,
)
from ..geometry.vectors import ZERO, Vec, cross, dot, length, minus, moved, row, unit
from ..kernels.jit import kernel, subroutine
from ..schema import Bools, Floats, Ints
from .entries import Solid, triangulate_together
from .model import Site

CLEARANCE = 1e-5  # m that a point keeps from a wall, so that it is always on a definite side
_MARGIN = CLEARANCE / 10  # around a hollow, which so holds the points that slide along a wall
_SLIDES = 4
# Skew, so that they miss the edges of meshes drawn in round numbers.
_RAYS = ((0.9973, 0.0611, 0.0397), (0.0523, 0.9977, 0.0431), (0.0467, 0.0577, 0.9971))
_NUDGES = sorted(product((0, 1, -1), repeat=3), key=lambda way: (np.abs(way).sum(), -way[2]))


class Walls(NamedTuple):
    tree: Tree
    roots: Ints  # (roots,) one for each boundary, then one for the obstacles and one for context
    hollows: Floats  # (roots, 2, 3) a box that none of its triangles enters
    boundary_count: int
    context_root: int  # or −1


def make_walls(solids: Sequence[Solid]) -> Walls:
    """Make the walls of some solids, which are in the order of `Site.solids`."""
    triangulate_together(solids)
    solids = [solid for solid in solids if len(solid.triangles)]
    grouped = groupby(solids, lambda s: s if s.is_boundary else s.role == "obstacle")
    groups = [np.concatenate([_outward(solid) for solid in group]) for _, group in grouped]
    tree = unbuilt_tree(np.concatenate([np.empty((0, 3, 3)), *groups]))
    roots = build_each(tree, np.cumsum([0, *map(len, groups)]))
    roles = ["context" if solid.role == "ground" else solid.role for solid in solids]
    count, context_root = roles.count("boundary"), int(roots[-1]) if "context" in roles else -1
    hollows = np.zeros((len(roots), 2, 3))
    for n in range(count):
        hollows[n] = _hollow_of(groups[n])
    return Walls(tree, roots, hollows, count, context_root)


def _hollow_of(triangles: Floats) -> Floats:
    """Grow a box (2, 3) from a boundary's middle. Most steps stay within it, and need no ray."""
    lows, highs = triangles.min(axis=1), triangles.max(axis=1)
    middle = (lows.min(axis=0) + highs.max(axis=0)) / 2
    room = highs.max(axis=0) - middle + CLEARANCE
    gaps = np.maximum(lows - middle, middle - highs).clip(0)
    reach = room * (gaps / room).max(axis=1).min() - _MARGIN
    for axis in range(3):
        is_ahead = np.delete(gaps < reach + _MARGIN / 2, axis, axis=1).all(axis=1)
        reach[axis] = gaps[is_ahead, axis].min(initial=room[axis]) - _MARGIN
    return np.array([middle - reach, middle + reach])


def _outward(solid: Solid) -> Floats:
    """Turn its triangles outwards, as a mirrored solid would cancel one that it overlaps."""
    return solid.triangles[:, ::-1] if solid.is_inside_out else solid.triangles


def free_spot(walls: Walls, point: Floats) -> Floats | None:
    """Return the point (3,), or one a hair away if it lies on a wall, or None if it is beyond."""
    for reach, way in product((1, 10, 200), _NUDGES):
        x, y, z = (point + reach * CLEARANCE * np.array(way)).tolist()
        if not len(walls.roots) or _is_free(walls, (x, y, z)):
            return np.array([x, y, z])
    return None


def where_barred(point: Floats, site: Site) -> str:
    """Return the end of a sentence about a point, (3,) in metres, that has no free spot."""
    near = site.solids_near(point[:2] + np.array([[-1], [1]]))
    blamed = [solid for solid in near if free_spot(make_walls([solid]), point) is None]
    places = [f"{'outside' if s.is_boundary else 'inside'} {s}" for s in blamed[:3]]
    at = ", ".join(f"{x + 0:g}" for x in point.round(2))
    return f"at ({at}), {' and '.join(places) or 'shut in between walls'}"


def are_beyond(walls: Walls, points: Floats) -> Bools:
    """Mark which points, (n, 3) in metres, are beyond a wall."""
    beyond = np.zeros(len(points), np.bool_)
    if len(walls.roots):
        _mark_beyond(walls, np.ascontiguousarray(points), beyond)
    return beyond


@kernel
def _mark_beyond(walls: Walls, points: Floats, beyond: Bools) -> None:
    for n in range(len(points)):
        beyond[n] = is_beyond(walls, row(points, n))


@kernel
def _is_free(walls: Walls, point: Vec) -> bool:
    return _nearest(walls, point)[1] > CLEARANCE / 2 and not is_beyond(walls, point)


@subroutine
def is_beyond(walls: Walls, point: Vec) -> bool:
    """Return whether it is outside a boundary or in another solid, as `enclosed_cells` votes."""
    for n in range(len(walls.roots)):
        open_ways = 0
        for way in range(6):
            ray = moved(ZERO, _RAYS[way % 3], 1.0 if way < 3 else -1.0)
            open_ways += cast(walls.tree, walls.roots[n], point, ray, math.inf, EVERY)[2] == 0
            if open_ways > 1:
                break
        if (open_ways > 1) == (n < walls.boundary_count):
            return True
    return False


@subroutine
def _nearest(walls: Walls, point: Vec) -> tuple[Vec, float]:
    best, gap = ZERO, math.inf
    for root in walls.roots:
        way, distance = closest(walls.tree, root, point, gap)
        if distance < gap:
            best, gap = way, distance
    return best, gap


@subroutine
def first_wall(walls: Walls, start: Vec, way: Vec) -> tuple[int, float]:
    """Return the triangle that bars the way, or −1, and the share of the way before it."""
    first, share = -1, 1 + 1e-7
    end, hollows = moved(start, way, share), walls.hollows
    for n in range(len(walls.roots)):
        is_within = True
        for axis in range(3):
            is_within &= hollows[n, 0, axis] < min(start[axis], end[axis])
            is_within &= hollows[n, 1, axis] > max(start[axis], end[axis])
        if is_within:
            continue
        triangle, t, _ = cast(walls.tree, walls.roots[n], start, way, share, NEAREST)
        if triangle >= 0:
            first, share = triangle, t
    return first, share


@subroutine
def travel(walls: Walls, start: Vec, target: Vec, slides: bool) -> tuple[Vec, bool]:
    """Return where a point ends up on its way to a target, and whether it met a wall."""
    way, last_normal = minus(target, start), ZERO
    for bump in range(_SLIDES):
        triangle, share = first_wall(walls, start, way)
        if triangle < 0:
            return moved(start, way, 1.0) if bump else target, bump > 0
        a, b, c = corners_of(walls.tree, triangle)
        normal = unit(cross(minus(b, a), minus(c, a)))
        normal = moved(ZERO, normal, -1.0 if dot(normal, way) > 0 else 1.0)
        share = max(0.0, share + CLEARANCE / dot(normal, way))
        start, rest = moved(start, way, share), moved(ZERO, way, 1 - share)
        if not slides:
            break
        way = moved(rest, normal, -dot(rest, normal))
        if dot(way, last_normal) < -1e-12:
            crease = unit(cross(normal, last_normal))
            way = moved(ZERO, crease, dot(rest, crease))
        last_normal = normal
    return start, True


@subroutine
def settle(walls: Walls, point: Vec, tail: Vec, head: Vec) -> tuple[Vec, bool]:
    """Do as `travel` for a new point between two free ones, where a wall may bulge between."""
    for end in (tail, head):
        if first_wall(walls, end, minus(point, end))[0] < 0:
            return point, False
    if is_beyond(walls, point):
        way, gap = _nearest(walls, point)
        outside = moved(point, unit(way), gap + CLEARANCE)
        if not is_beyond(walls, outside):
            return outside, True
    is_tail_nearer = length(minus(point, tail)) <= length(minus(point, head))
    return travel(walls, tail if is_tail_nearer else head, point, True)
