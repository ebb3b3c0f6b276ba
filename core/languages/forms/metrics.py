"""The measures of a built solid."""

import math
from typing import NamedTuple

import numpy as np

from ...geometry.box_tree import way_to
from ...geometry.hulls import Quad, area_vector
from ...geometry.shadows import put_sample
from ...geometry.vectors import ZERO, Vec, cross, dot, length, minus, moved, row, unit
from ...goals.body import Body, blank_body
from ...goals.protection import Protected
from ...goals.sunlight import lit_area
from ...jit import subroutine
from ...randomness import scramble_point
from ...schema import Array
from ...site.walls import Walls
from .solid import Solid, quad_of

_ON_GROUND = 0.05  # m
_SQUARE = math.cos(math.radians(5))
_MOST_SWEEPS = 12
_USUAL_SAMPLES = 20  # on a face; with more, a large solid is lit a part at a time
LOOK_DIRECTIONS = np.array([way for way in np.ndindex(3, 3, 3) if way != (1, 1, 1)]) - 1.0


class Surroundings(NamedTuple):
    suns: Array  # (suns, 6) the way to each, and its share of all, winter's and summer's hours
    attractors: Array  # (points, 5) place, strength, and half the way to the next one, squared
    repellers: Array
    samples: int
    storey: float
    protected: Protected


class Survey(NamedTuple):
    """Room to measure in."""

    tree: Body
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


@subroutine
def fill(solid: Solid, targets: Array, tallies: Array, is_repelled: bool) -> float:
    """Figure 5.2 of the thesis, or the same for repulsion. Leaves each target's term in row 0."""
    count, faces, nearest = len(targets), solid.counts[0].faces, 0
    for n in range(count):
        tallies[0, n] = tallies[1, n] = 0.0
    for face in range(faces if count else 0):
        q = quad_of(solid.points, solid.quads, face)
        least = _squared_to(q, row(targets, nearest), is_repelled)
        # Within half of the way to any other target, the last face's is surely the nearest again.
        for n in range(count if is_repelled or least >= targets[nearest, 4] else 0):
            if is_repelled or _squared(q[0], row(targets, n)) <= least:
                distance = _squared_to(q, row(targets, n), is_repelled)
                if distance < least or (distance == least and n < nearest):
                    nearest, least = n, distance
        tallies[0, nearest] += math.sqrt(least)
        tallies[1, nearest] += 1
    total = 0.0
    for n in range(count):
        least = math.inf
        for face in range(0 if tallies[1, n] else faces):
            q = quad_of(solid.points, solid.quads, face)
            if is_repelled or _squared(q[0], row(targets, n)) < least:
                least = min(least, _squared_to(q, row(targets, n), is_repelled))
        tallies[0, n] = tallies[0, n] / tallies[1, n] if tallies[1, n] else math.sqrt(least)
        total += targets[n, 3] * tallies[0, n]
    return total


@subroutine
def _squared_to(q: Quad, at: Vec, is_repelled: bool) -> float:
    if is_repelled:
        one, other = way_to((q[0], q[1], q[2]), at), way_to((q[0], q[2], q[3]), at)
        return min(dot(one, one), dot(other, other))
    return max(_squared(q[0], at), _squared(q[1], at), _squared(q[2], at), _squared(q[3], at))


@subroutine
def mean_gap(solid: Solid, targets: Array, furthest: Array) -> float:
    """To each target, or 0 if it is inside. None is beyond its `furthest`."""
    boxes, total = solid.boxes, 0.0
    for n in range(len(targets)):
        x, y, z = at = row(targets, n)
        least, is_inside = furthest[n] ** 2, False
        for face in range(solid.counts[0].faces):
            dx = max(boxes[0, face] - x, x - boxes[3, face], 0.0)
            dy = max(boxes[1, face] - y, y - boxes[4, face], 0.0)
            dz = max(boxes[2, face] - z, z - boxes[5, face], 0.0)
            if dx * dx + dy * dy + dz * dz < least:
                a, b, c, d = q = quad_of(solid.points, solid.quads, face)
                for way in (way_to((a, b, c), at), way_to((a, c, d), at)):
                    if dot(way, way) < least:
                        least, is_inside = dot(way, way), dot(unit(way), unit(area_vector(q))) > 0.5
        total += 0.0 if is_inside else targets[n, 3] * math.sqrt(least) / len(targets)
    return total


@subroutine
def _squared(a: Vec, b: Vec) -> float:
    return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2


@subroutine
def sunlight(solid: Solid, body: Body, walls: Walls, suns: Array, samples: int) -> Vec:
    """From all the suns, from winter's and from summer's, at samples × samples points a face."""
    faces, total, count = solid.counts[0].faces, ZERO, 0
    for face in range(faces):
        for half in range(2):
            rows, at = body.tree.triangles, 2 * face + half
            rows[at, 0], rows[at, 3] = solid.quads[face, 0], face
            rows[at, 1], rows[at, 2] = solid.quads[face, half + 1], solid.quads[face, half + 2]
    body.size[0] = 2 * faces
    for face in range(faces):
        count = _sample(quad_of(solid.points, solid.quads, face), samples, body.samples, count)
        if face == faces - 1 or count + samples * (samples + 1) > len(body.samples):
            for sun in range(len(suns)):
                light = lit_area(body, count, walls, row(suns, sun))
                total = moved(total, (suns[sun, 3], suns[sun, 4], suns[sun, 5]), light)
            count = 0
    return total


@subroutine
def _sample(quad: Quad, per_side: int, samples: Array, count: int) -> int:
    """A point on the diagonal stands half for each triangle. Returns the new count."""
    a, diagonal = quad[0], minus(quad[2], quad[0])
    for half in range(2):
        side = minus(quad[1 + 2 * half], a)
        doubled = cross(diagonal, side) if half else cross(side, diagonal)
        normal, area = unit(doubled), length(doubled) / per_side**2
        for along in range(per_side):
            start = moved(a, diagonal, (along + 0.5) / per_side)
            for off in range(per_side - along):
                point = moved(start, side, off / per_side)
                put_sample(samples, count, point, normal, area if off else area / 2)
                count += 1
    return count


@subroutine
def note_look(solid: Solid, looks: Array, design: int) -> None:
    """How far it reaches in each direction, and on average."""
    count = solid.counts[0].points
    for way in range(len(LOOK_DIRECTIONS)):
        furthest, total = -math.inf, 0.0
        for point in range(count):
            reach = dot(row(solid.points, point), row(LOOK_DIRECTIONS, way))
            furthest, total = max(furthest, reach), total + max(reach, 0.0)
        looks[design, way, 0], looks[design, way, 1] = furthest, total / count
