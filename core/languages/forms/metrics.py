"""The measures of a built solid's own shape."""

import math
from typing import NamedTuple

import numpy as np

from ...geometry.quads import area_vector
from ...geometry.vectors import ZERO, cross, dot, length, minus, moved, row
from ...kernels.jit import subroutine
from ...kernels.randomness import scramble_point
from ...measures.body import Body, blank_body
from ...measures.neighbours import Protected
from ...schema import Array
from .solid import Solid, quad_of

_ON_GROUND = 0.05  # m
_SQUARE = math.cos(math.radians(5))
_MOST_SWEEPS = 12
_USUAL_SAMPLES = 20  # on a face; with more, a large solid is lit a part at a time


class Surroundings(NamedTuple):
    suns: Array  # (suns, 6) the way to each, and its share of all, winter's and summer's hours
    attractors: Array  # (points, 5) place, strength, and half the way to the next one, squared
    repellers: Array
    samples: int
    storey: float
    protected: Protected


class Survey(NamedTuple):
    """Room to measure in."""

    body: Body
    tallies: Array  # (2, targets) the total distance, and the number of faces
    passes: Array  # for each point


def blank_survey(solid: Solid, around: Surroundings) -> Survey:
    targets = max(len(around.attractors), len(around.repellers))
    faces, on_a_face = len(solid.quads), around.samples * (around.samples + 1)
    samples = faces * min(on_a_face, _USUAL_SAMPLES) + on_a_face if len(around.suns) else 0
    return Survey(
        blank_body(solid.points, 2 * faces, samples),
        np.empty((2, targets)),
        np.empty(len(solid.points)),
    )


@subroutine
def measure_shape(solid: Solid, storey: float, results: Array, design: int) -> np.uint64:
    """Returns a number that is equal for equal solids."""
    counts, out, key = solid.counts[0], results[design], np.uint64(0)
    low = high = row(solid.points, 0)
    for point in range(counts.points):
        x, y, z = row(solid.points, point)
        low = min(low[0], x), min(low[1], y), min(low[2], z)
        high = max(high[0], x), max(high[1], y), max(high[2], z)
        key += scramble_point(x, y, z)
    out.size_x, out.size_y, out.height = high[0] - low[0], high[1] - low[1], max(high[2], 0.0)
    area = floors = underside = volume = skewed = 0.0
    moment = ZERO
    for face in range(counts.faces):
        a, b, c, d = q = quad_of(solid.points, solid.quads, face)
        area += (
            length(cross(minus(b, a), minus(c, a))) + length(cross(minus(c, a), minus(d, a)))
        ) / 2
        # Both ways to cut a twisted quad, half each, or a twist would gain by turning one way.
        for first, second, third in ((a, b, c), (a, c, d), (b, c, d), (b, d, a)):
            half = moved(ZERO, cross(minus(second, first), minus(third, first)), 0.25)
            cone = dot(first, half) / 3
            volume, moment = (
                volume + cone,
                moved(moment, moved(moved(first, second, 1.0), third, 1.0), cone / 4),
            )
            if abs(half[2]) > 1e-9:
                floors += _floors_under(first[2], second[2], third[2], storey) * half[2]
        normal = area_vector(q)
        size = length(normal)
        skewed += size * (max(abs(normal[0]), abs(normal[1]), abs(normal[2])) < _SQUARE * size)
        if normal[2] < 0 and max(a[2], b[2], c[2], d[2]) > _ON_GROUND:
            underside -= normal[2]
    out.faces, out.surface_area, out.volume = counts.faces, area, volume
    out.skew = 100 * skewed / area
    out.floor_area, out.overhang = max(floors, 0.0), underside
    out.lean = math.hypot(
        moment[0] / volume - solid.origin[0], moment[1] / volume - solid.origin[1]
    )
    return key


@subroutine
def hanging(solid: Solid, passes: Array) -> float:
    """The most that any corner must climb along the edges, on its way down to the seed."""
    points, quads = solid.points, solid.quads
    for point in range(solid.counts[0].points):
        is_seed = point < solid.counts[0].seed_points
        passes[point] = points[point, 2] if is_seed or points[point, 2] < _ON_GROUND else math.inf
    for _ in range(_MOST_SWEEPS):
        is_changing = False
        for face in range(solid.counts[0].faces):
            for k in range(4):
                tail, head = quads[face, k], quads[face, (k + 1) & 3]
                over = max(passes[tail], points[head, 2])
                if over < passes[head]:
                    passes[head], is_changing = over, True
        if not is_changing:
            break
    deepest = 0.0
    for point in range(solid.counts[0].points):
        if passes[point] < math.inf:
            deepest = max(deepest, passes[point] - points[point, 2])
    return deepest


@subroutine
def _floors_under(a: float, b: float, c: float, storey: float) -> float:
    """The mean number of mid-storey levels under a triangle with these heights.

    Times its signed area in plan, and summed over a closed mesh, that is the area of its sections.
    """
    low, high = min(a, b, c), max(a, b, c)
    middle = a + b + c - low - high
    first = max(0, math.ceil(low / storey - 0.5))
    total = float(first)
    for floor in range(first, max(first, math.ceil(high / storey - 0.5))):
        z = (floor + 0.5) * storey
        if z < middle:
            total += 1 - (z - low) ** 2 / ((middle - low) * (high - low) + 1e-300)
        else:
            total += (high - z) ** 2 / ((high - middle) * (high - low) + 1e-300)
    return total
