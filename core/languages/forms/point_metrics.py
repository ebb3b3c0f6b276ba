"""How a solid stands to attractors and repellers."""

import math

from ...geometry.box_tree import vector_to
from ...geometry.quads import Quad, area_vector
from ...geometry.vectors import Vec, dot, row, unit
from ...kernels.jit import subroutine
from ...schema import Floats
from .solid import Solid, encloses, quad_of


@subroutine
def form_filling(solid: Solid, targets: Floats, tallies: Floats, is_repelled: bool) -> float:
    """Sum figure 5.2 of the thesis, or its like for repulsion. Each term stays in `tallies[0]`."""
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
        one, other = vector_to((q[0], q[1], q[2]), at), vector_to((q[0], q[2], q[3]), at)
        return min(dot(one, one), dot(other, other))
    return max(_squared(q[0], at), _squared(q[1], at), _squared(q[2], at), _squared(q[3], at))


@subroutine
def mean_gap(solid: Solid, targets: Floats, furthest: Floats) -> float:
    """Return the mean weighted gap to targets (n, 5), 0 if inside. None is beyond `furthest`."""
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
                for way in (vector_to((a, b, c), at), vector_to((a, c, d), at)):
                    if dot(way, way) < least:
                        least, is_inside = dot(way, way), dot(unit(way), unit(area_vector(q))) > 0.5
        # That can err beside a sharp edge. It stays for the operators alone, as stored scores do.
        if solid.counts[0].moves:
            is_inside = encloses(solid, solid.counts[0].faces, at)
        total += 0.0 if is_inside else targets[n, 3] * math.sqrt(least) / len(targets)
    return total


@subroutine
def _squared(a: Vec, b: Vec) -> float:
    return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2
