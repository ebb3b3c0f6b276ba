"""Points that stand for a skin: strewn evenly over it, or along its level sections.

A skin is its faces' corners (corners, 3), face after face, and where each face starts among them.
"""

import math

import numpy as np

from ..kernels.jit import kernel, subroutine
from ..schema import Floats, Ints
from .vectors import ZERO, Vec, cross, dot, length, minus, moved, put, row, widened

STEPS = 0.8191725133961645, 0.6710436067037893, 0.5497004779019703  # of Roberts's sequence R3
_POINTS = 2048
_GAUSS = ((0.1127, 5 / 18), (0.5, 8 / 18), (0.8873, 5 / 18))  # shares of a line, and of its weight
_TINY = 1e-9


@kernel
def points_on(rings: Floats, starts: Ints) -> tuple[Floats, Vec, Vec]:
    """Return points on faces whose corners are (corners, 3), and their box's corner and sides."""
    low = high = row(rings, 0)
    for corner in range(len(rings)):
        low, high = widened(low, high, row(rings, corner))
    sides = moved(minus(high, low), (1.0, 1.0, 1.0), _TINY)
    # Areas are taken in a cube, so that a tower's roof gets as many points as a wall.
    areas = np.zeros(len(rings))
    for face in range(len(starts) - 1):
        apex = row(rings, starts[face])
        for n in range(starts[face] + 2, starts[face + 1]):
            x, y, z = cross(minus(row(rings, n - 1), apex), minus(row(rings, n), apex))
            areas[n] = length((x * sides[0], y * sides[1], z * sides[2]))
    points, step = np.empty((_POINTS + 1, 3)), max(areas.sum(), _TINY**4) / _POINTS
    tried, kept, covered = 0, 0, 0.0
    for face in range(len(starts) - 1):
        ring = rings[starts[face] : starts[face + 1]]
        apex = row(ring, 0)
        for n in range(2, len(ring)):
            covered += areas[starts[face] + n]
            while (tried + 0.5) * step < covered:
                tried += 1
                a, b = tried * STEPS[0] % 1, tried * STEPS[1] % 1
                a, b = (a, b) if a + b < 1 else (1 - a, 1 - b)
                point = moved(apex, minus(row(ring, n - 1), apex), a)
                point = moved(point, minus(row(ring, n), apex), b)
                put(points, kept, point)
                kept += len(ring) < 5 or _is_within(ring, point)
    put(points, kept, low)
    return points[: max(kept, 1)], low, sides


@subroutine
def _is_within(ring: Floats, point: Vec) -> bool:
    """Return whether a ring winds round a point, as a fan over a concave face strays outside."""
    normal = ZERO
    for n in range(len(ring)):
        wedge = cross(minus(row(ring, n - 1), point), minus(row(ring, n), point))
        normal = moved(normal, wedge, 1.0)
    angle, size = 0.0, max(length(normal), _TINY)
    for n in range(len(ring)):
        a, b = minus(row(ring, n - 1), point), minus(row(ring, n), point)
        angle += math.atan2(dot(cross(a, b), normal) / size, dot(a, b))
    return angle > math.pi


@kernel
def sections(rings: Floats, starts: Ints, levels: Floats) -> Floats:
    """Return (points, 4) where a skin cuts each level: x, y, the level's number, and a length."""
    points, count = np.empty((3 * len(levels) * (len(rings) // 2), 4)), 0
    for face in range(len(starts) - 1):
        ring = rings[starts[face] : starts[face + 1]]
        for level in range(len(levels)):
            z, entry, is_open = levels[level], ZERO, False
            for n in range(len(ring)):
                a, b = row(ring, n - 1), row(ring, n)
                if (a[2] < z) == (b[2] < z):
                    continue
                cut = moved(a, minus(b, a), (z - a[2]) / (b[2] - a[2]))
                if is_open:
                    for along, share in _GAUSS:
                        x, y, _ = moved(entry, minus(cut, entry), along)
                        put(points, count, (x, y, float(level)))
                        points[count, 3], count = share * length(minus(cut, entry)), count + 1
                entry, is_open = cut, not is_open
    return points[:count]
