"""Patterns laid out within a rim that the user drew."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...geometry.mesh import Mesh
from ...geometry.plan_grid import PlanGrid
from ...kernels.jit import inlined, kernel, subroutine
from ...schema import Array, Floats, Ints
from .force_density import Graph, at_rest
from .net import Net
from .outline import nearest
from .pattern import Pattern

_SHARP = math.radians(20)
_SWEEPS, _LATTICE = 80, 56


class DrawnPlan(NamedTuple):
    points: Floats  # (vertices, 2) in metres
    unit: Floats  # (vertices, 2) the pattern in the unit circle, for placing holes and ripples
    corners: Ints  # the vertices at the rim's corners
    rim_heights: Floats  # in metres, in the order of the pattern's rim


def drawn_plan(pattern: Pattern, drawn: Floats) -> DrawnPlan:
    """Lay a pattern within a rim's corners, (corners, 3) in metres and anticlockwise."""
    return _drawn_plan(pattern, drawn.tobytes())


def is_long(drawn: Floats) -> bool:
    """Tell whether a rim of four corners is more than half as long again as it is wide."""
    sides = np.linalg.norm(np.roll(drawn, -1, axis=0) - drawn, axis=1)
    return len(drawn) == 4 and not 2 / 3 < sides[::2].sum() / sides[1::2].sum() < 1.5


@lru_cache(maxsize=32)
def _drawn_plan(pattern: Pattern, corner_bytes: bytes) -> DrawnPlan:
    drawn, count = np.frombuffer(corner_bytes).reshape(-1, 3), len(pattern.rim)
    drawn = drawn[np.arange(min(len(drawn), count)) * len(drawn) // min(len(drawn), count)]
    # The longest side comes first, as a pattern's does.
    lengths = np.linalg.norm((np.roll(drawn, -1, axis=0) - drawn)[:, :2], axis=1)
    drawn = np.roll(drawn, -int((lengths > 0.999 * lengths.max()).argmax()), axis=0)
    flat, places = drawn[:, 0] + 1j * drawn[:, 1], _places_for(drawn, pattern)
    rim, circle = (
        pattern.along(places, flat),
        np.exp(2j * np.pi * (np.arange(count) / count - 3 / 8)),
    )
    points, unit = pattern.laid_within(rim), pattern.laid_within(circle)
    sides = np.roll(flat, -1) - flat
    turns = np.angle(sides * np.roll(sides, 1).conj())
    if turns.min() < -1e-6 and (is_inner := ~pattern.is_rim).any():
        points[is_inner] = _inside(rim, circle, unit[is_inner])
        _untangle(pattern.net, points)
    # A curve has no corners of its own, and stands on a few of its points.
    corners = places if len(drawn) <= 12 else places[np.abs(turns) > _SHARP]
    corners = corners if len(corners) >= 3 else places[np.arange(6) * len(places) // 6]
    return DrawnPlan(points, unit, pattern.rim[corners], pattern.along(places, drawn[:, 2]))


def _inside(rim: Array, circle: Array, unit: Floats) -> Floats:
    """Return a rough place within a hollow rim for each point (n, 2) of the unit circle.

    A net would spill past a hollow corner. But the harmonic map the other way, onto the circle, is
    one to one, so that is solved on a lattice and read backwards. Both rims are complex numbers.
    """
    flat = np.column_stack([rim.real, rim.imag, np.zeros(len(rim))])
    low, step = flat.min(axis=0), np.ptp(flat, axis=0).max() / _LATTICE
    grid = PlanGrid.over(np.full(2, -1.0), np.full(2, _LATTICE + 1.0), _LATTICE + 2)
    is_inside = grid.covered(Mesh.from_faces((flat - low) / step, [range(len(rim))])).ravel()
    nodes, across = grid.nodes().reshape(-1, 2) * step + low[:2], grid.shape[1]
    rows = np.arange(len(nodes))
    ends = np.concatenate([np.column_stack([rows[:-n], rows[n:]]) for n in (1, across)])
    graph = Graph(ends, rows, np.minimum(across, rows[::-1]))
    given = circle[nearest(flat[:, :2].copy(), nodes @ (1, 1j))] * ~is_inside
    mapped = at_rest(graph, np.ones(len(ends)), ~is_inside, given.view(float).reshape(-1, 2))
    mapped[~is_inside] *= 2  # out of the way, unless the rim is too thin to hold a node
    return nodes[nearest(mapped, unit @ (1, 1j))]


def _places_for(drawn: Floats, pattern: Pattern) -> Ints:
    """Return a place on the pattern's rim for each corner: its own, or else by length."""
    count, order = len(pattern.rim), np.arange(len(drawn))
    if len(drawn) == len(pattern.own_corners):
        return pattern.corners(len(drawn))
    lengths = np.linalg.norm(np.roll(drawn, -1, axis=0) - drawn, axis=1)
    places = np.round((np.cumsum(lengths) - lengths) / lengths.sum() * count).astype(np.int64)
    return np.maximum.accumulate(places - order).clip(max=count - len(drawn)) + order


@kernel
def _untangle(net: Net, points: Floats) -> None:
    """Smooth a rough plan, and unfold its cells, by lowering Winslow's energy.

    A folded cell has a finite energy at first, which is raised sweep by sweep, as Garanzha does.
    """
    squares = 0.0
    for half in range(len(net.halves)):
        a, b = net.halves[half].origin, net.halves[half ^ 1].origin
        squares += (points[a, 0] - points[b, 0]) ** 2 + (points[a, 1] - points[b, 1]) ** 2
    for sweep in range(_SWEEPS):
        softness = squares / len(net.halves) * max(0.2 * 0.92**sweep, 0.003)
        for vertex in range(len(points)):
            if not net.vertices[vertex].is_rim:
                _improve(net.halves, net.vertices[vertex].half, points, softness)


@subroutine
def _improve(halves: Array, first: int, points: Floats, softness: float) -> None:
    """Take a damped Newton step for one vertex, on the corners of cells that it helps to make."""
    vertex, half = halves[first].origin, first
    own, slope, stiffness = complex(points[vertex, 0], points[vertex, 1]), 0j, 0.0
    while True:
        ahead, behind = halves[half].after, halves[half].before
        pairs = (ahead, behind), (ahead, halves[ahead].after), (halves[behind].before, behind)
        for one, other in pairs:
            a = complex(points[halves[one].origin, 0], points[halves[one].origin, 1]) - own
            b = complex(points[halves[other].origin, 0], points[halves[other].origin, 1]) - own
            area, across = a.real * b.imag - a.imag * b.real, _squared(b - a)
            root = math.sqrt(area * area + softness * softness)
            positive, squares = (area + root) / 2, _squared(a) + _squared(b) + across
            slope += (-2 * (a + b) - squares / root * 1j * (b - a)) / positive
            stiffness += (4 + 2 * squares * across / root**2) / positive
        half = halves[half ^ 1].after
        if half == first:
            break
    points[vertex, 0] -= slope.real / stiffness
    points[vertex, 1] -= slope.imag / stiffness


@inlined
def _squared(way: complex) -> float:
    return way.real * way.real + way.imag * way.imag
