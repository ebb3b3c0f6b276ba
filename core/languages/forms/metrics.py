"""The measures of a built solid's own shape."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...geometry.quads import area_vector
from ...geometry.vectors import ZERO, cross, dot, length, minus, moved, row, widened
from ...kernels.jit import subroutine
from ...kernels.randomness import scramble_point
from ...measures.body import Body, blank_body
from ...measures.neighbours import Protected
from ...schema import Floats
from .solid import Solid, quad_of
from .soundness import raise_by

_ON_GROUND = 0.05  # m
_SQUARE = math.cos(math.radians(5))
_MOST_SWEEPS = 12
_USUAL_SAMPLES = 20  # on a face; with more, a large solid is lit a part at a time


class SiteTables(NamedTuple):
    suns: Floats  # (suns, 6) the way to each, and its share of all, winter's and summer's hours
    attractors: Floats  # (points, 5) place, strength, and half the way to the next one, squared
    repellers: Floats
    samples: int
    storey: float
    protected: Protected


class MetricWork(NamedTuple):
    """It is one thread's scratch for measuring."""

    body: Body
    tallies: Floats  # (2, targets) the total distance, and the number of faces
    levels: Floats  # (points,) the least height that a way from the seed to each must reach


def blank_metric_work(solid: Solid, site: SiteTables) -> MetricWork:
    targets = max(len(site.attractors), len(site.repellers))
    faces, on_a_face = len(solid.quads), site.samples * (site.samples + 1)
    samples = faces * min(on_a_face, _USUAL_SAMPLES) + on_a_face if len(site.suns) else 0
    body = blank_body(solid.points, 2 * faces, samples)
    return MetricWork(body, np.empty((2, targets)), np.empty(len(solid.points)))


@subroutine
def measure_shape(solid: Solid, storey: float, out: Any) -> np.uint64:
    """Measure into the design's record, and return a number that is equal for equal solids."""
    raise_by(solid, -solid.counts[0].lift)
    counts, key = solid.counts[0], np.uint64(0)
    low = high = row(solid.points, 0)
    for point in range(counts.points):
        x, y, z = row(solid.points, point)
        low, high = widened(low, high, (x, y, z))
        key += scramble_point(x, y, z)
    out.size_x, out.size_y, out.height = high[0] - low[0], high[1] - low[1], max(high[2], 0.0)
    area = floors = underside = volume = skewed = walls = 0.0
    moment = ZERO
    for face in range(counts.faces):
        a, b, c, d = q = quad_of(solid.points, solid.quads, face)
        diagonal = minus(c, a)
        area += (length(cross(minus(b, a), diagonal)) + length(cross(diagonal, minus(d, a)))) / 2
        # Both ways to cut a twisted quad, half each, or a twist would gain by turning one way.
        for first, second, third in ((a, b, c), (a, c, d), (b, c, d), (b, d, a)):
            half = moved(ZERO, cross(minus(second, first), minus(third, first)), 0.25)
            cone = dot(first, half) / 3
            volume += cone
            moment = moved(moment, moved(moved(first, second, 1.0), third, 1.0), cone / 4)
            if abs(half[2]) > 1e-9:
                floors += _floors_under(first[2], second[2], third[2], storey) * half[2]
        normal = area_vector(q)
        size, walls = length(normal), walls + math.hypot(normal[0], normal[1])
        skewed += size * (max(abs(normal[0]), abs(normal[1]), abs(normal[2])) < _SQUARE * size)
        if normal[2] < 0 and max(a[2], b[2], c[2], d[2]) > _ON_GROUND:
            underside -= normal[2]
    out.faces, out.surface_area, out.volume = counts.faces, area, volume
    out.skew, out.floor_depth = 100 * skewed / area, 2 * volume / walls
    out.floor_area, out.overhang = max(floors, 0.0), underside
    x, y, _ = solid.origin
    out.lean = math.hypot(moment[0] / volume - x, moment[1] / volume - y)
    raise_by(solid, solid.counts[0].lift)
    return key


@subroutine
def hanging(solid: Solid, levels: Floats) -> float:
    """Return the most metres that a corner must climb, on its way along the edges to the seed."""
    points, quads = solid.points, solid.quads
    for point in range(solid.counts[0].points):
        is_seed = point < solid.counts[0].seed_points
        levels[point] = points[point, 2] if is_seed or points[point, 2] < _ON_GROUND else math.inf
    for _ in range(_MOST_SWEEPS):
        is_changing = False
        for face in range(solid.counts[0].faces):
            for k in range(4):
                tail, head = quads[face, k], quads[face, (k + 1) & 3]
                over = max(levels[tail], points[head, 2])
                if over < levels[head]:
                    levels[head], is_changing = over, True
        if not is_changing:
            break
    deepest = 0.0
    for point in range(solid.counts[0].points):
        if levels[point] < math.inf:
            deepest = max(deepest, levels[point] - points[point, 2])
    return deepest


@subroutine
def _floors_under(a: float, b: float, c: float, storey: float) -> float:
    """Return the mean number of mid-storey levels under a triangle with these heights.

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
