"""Round holes in a net, and the funnels that some of them become.

A hole is a block of whole cells, whose ring is rounded. The net's lines so flow round it.
"""

import math
from typing import Any

import numpy as np

from ...kernels.jit import kernel, subroutine
from ...schema import Array, Bools, Floats, Ints
from .net import Net, record

# An ellipse about (x, y), on which xx × dx² + 2 × xy × dx × dy + yy × dy² is 1.
HOLE = record("", "is_cut", "x y xx xy yy")
UNCUT, ON_RING, INNER, SPARED = range(4)  # where a vertex is; no hole may take the last
_SWEEPS = 8
_ROUNDED = 0.92  # the ring's size, which keeps the middle of each side clear of the next line


@kernel
def cut(net: Net, centres: Ints, size: int, rings: Ints, cuts: Bools) -> Array:
    """Cut a hole round each centre, so many cells deep or as many as there is room for.

    Mark its cells in `cuts`, and its vertices in `rings`. Return records of HOLE.
    """
    holes, count = np.zeros(len(centres), HOLE), len(net.points)
    moves, block, seen = np.zeros((count, 2)), np.empty(count, np.int64), np.full(count, -1)
    for number in range(len(centres)):
        start, end = _block_round(net, centres[number], size, rings, block, seen, number)
        if not start:
            continue
        for n in range(end):
            rings[block[n]] = INNER if n < start else ON_RING
        for n in range(start):
            half = net.vertices[block[n]].half
            while True:
                cuts[net.halves[half].face], half = True, net.halves[half ^ 1].after
                if half == net.vertices[block[n]].half:
                    break
        _round_off(net.points, block[start:end], holes[number], moves)
    _spread(net, rings, moves)
    return holes


@subroutine
def _block_round(
    net: Net, centre: int, size: int, rings: Ints, block: Ints, seen: Ints, stamp: int
) -> tuple[int, int]:
    """List vertices ring by ring, and return the range of the last ring that has room."""
    if net.vertices[centre].is_rim or rings[centre] != UNCUT:
        return 0, 0
    block[0], seen[centre], start, end, halves = centre, stamp, 0, 1, net.halves
    for _ in range(size):
        count = end
        for n in range(start, end):
            spoke = net.vertices[block[n]].half
            while True:
                half = halves[spoke].after
                while half != spoke:
                    other, half = halves[half].origin, halves[half].after
                    if net.vertices[other].is_rim or rings[other] != UNCUT:
                        return start, end
                    if seen[other] != stamp:
                        block[count], seen[other], count = other, stamp, count + 1
                spoke = halves[spoke ^ 1].after
                if spoke == net.vertices[block[n]].half:
                    break
        start, end = end, count
    return start, end


@subroutine
def _round_off(points: Floats, ring: Ints, hole: Any, moves: Floats) -> None:
    """Fit an ellipse to a ring by its moments, and note the moves that bring the ring onto it."""
    x = y = xx = xy = yy = 0.0
    for vertex in ring:
        x, y = x + points[vertex, 0] / len(ring), y + points[vertex, 1] / len(ring)
    for vertex in ring:
        dx, dy = points[vertex, 0] - x, points[vertex, 1] - y
        xx, xy, yy = xx + dx * dx, xy + dx * dy, yy + dy * dy
    if xx * yy - xy * xy <= 1e-9 * xx * yy:
        return
    scale = len(ring) / (2 * _ROUNDED**2 * (xx * yy - xy * xy))
    hole.x, hole.y, hole.is_cut = x, y, True
    hole.xx, hole.xy, hole.yy = yy * scale, -xy * scale, xx * scale
    for vertex in ring:
        share = 1 / _radii(hole, points[vertex, 0], points[vertex, 1]) - 1
        moves[vertex, 0] = (points[vertex, 0] - x) * share
        moves[vertex, 1] = (points[vertex, 1] - y) * share


@subroutine
def _radii(hole: Any, x: float, y: float) -> float:
    """Return how many of the hole's radii a point is from its middle."""
    dx, dy = x - hole.x, y - hole.y
    return math.sqrt(max(hole.xx * dx * dx + 2 * hole.xy * dx * dy + hole.yy * dy * dy, 1e-12))


@subroutine
def _spread(net: Net, rings: Ints, moves: Floats) -> None:
    """Make the moves, and let the vertices nearby follow by Gauss-Seidel sweeps."""
    for _ in range(_SWEEPS):
        for vertex in range(len(moves)):
            if rings[vertex] == ON_RING or net.vertices[vertex].is_rim:
                continue
            half, x, y, count = net.vertices[vertex].half, 0.0, 0.0, 0
            while half != net.vertices[vertex].half or not count:
                other, half = net.halves[half ^ 1].origin, net.halves[half ^ 1].after
                x, y, count = x + moves[other, 0], y + moves[other, 1], count + 1
            moves[vertex, 0], moves[vertex, 1] = x / count, y / count
    for vertex in range(len(moves)):
        net.points[vertex, 0] += moves[vertex, 0]
        net.points[vertex, 1] += moves[vertex, 1]


@kernel
def draw_down(points: Floats, is_edge: Bools, holes: Array, feet: Floats, stem: float) -> None:
    """Draw the net round each hole into a trumpet, whose stem has this radius in metres.

    It stands at its level in `feet`, and flares as far as the next one, or an edge of the net.
    """
    flares = np.full(len(holes), 9.0)
    for number in range(len(holes)):
        for other in range(len(holes)):
            if other != number:
                gap = _radii(holes[number], holes[other].x, holes[other].y)
                flares[number] = min(flares[number], 0.6 * gap)
        for n in range(len(points)):
            if is_edge[n]:
                gap = _radii(holes[number], points[n, 0], points[n, 1])
                flares[number] = min(flares[number], gap)
    for number in range(len(holes)):
        hole, flare = holes[number], max(flares[number], 1.2)
        for n in range(len(points)):
            radii = _radii(hole, points[n, 0], points[n, 1])
            if radii >= flare:
                continue
            out = max(radii - 1, 0.0) / (flare - 1)
            wide = 0.05 * out + 0.95 * out * out
            dx, dy = points[n, 0] - hole.x, points[n, 1] - hole.y
            span = (math.hypot(dx, dy) + 1e-300) / radii
            share = (wide * flare + (1 - wide) * min(stem / span, 1.0) * min(radii, 1.0)) / radii
            points[n, 0], points[n, 1] = hole.x + dx * share, hole.y + dy * share
            points[n, 2] += (feet[number] - points[n, 2]) * (1 - out) ** 2.4
