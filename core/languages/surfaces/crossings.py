"""Which of a surface's triangles could pass through others, as told from its plan.

Within a rim that never crosses itself, two triangles can lie over one spot only if a third there
faces down. So most of a roof needs no test.
"""

import math
from typing import Any

import numpy as np

from ...geometry.box_tree import Tree, corners_of
from ...geometry.vectors import Vec, cross, length, minus, row, widened
from ...kernels.jit import inlined, subroutine
from ...schema import Array, Ints
from .net import OUTSIDE, Net, side_of

STRIPS = 62  # each way across the plan; a row of them is the bits of one number
_LONGEST_PLAIN_RIM = 400  # edges, whose every pair is tried
Box = tuple[Vec, Vec]  # its lowest corner and its highest


@subroutine
def suspects_first(
    net: Net, tree: Tree, triangles: int, box: Box, rim: Array, marks: Ints, is_shaped: bool
) -> int:
    """Move the triangles that need a test to the front, and return how many they are.

    A grammar alone has all or none tested, as their order decides the last digit of its sums.
    """
    if not _has_plain_rim(net, rim, is_shaped):
        return triangles
    for strip in range(STRIPS):
        marks[strip] = 0
    is_plain = True
    for triangle in range(triangles):
        a, b, c = corners_of(tree, triangle)
        doubled = cross(minus(b, a), minus(c, a))
        if doubled[2] < 1e-3 * length(doubled) - 1e-12:
            is_plain = False
            _mark(marks, box, _round(a, b, c))
    if is_plain or not is_shaped:
        return 0 if is_plain else triangles
    for face in range(net.counts[0].faces):
        if net.faces[face].is_open:
            _mark_if_folded(net, net.faces[face].half, box, marks)
    count, rows = 0, tree.triangles
    for triangle in range(triangles):
        a, b, c = corners_of(tree, triangle)
        first, last, bits = _strips(box, _round(a, b, c))
        met = 0
        for strip in range(first, last + 1):
            met |= marks[strip] & bits
        if met:
            for k in range(4):
                rows[count, k], rows[triangle, k] = rows[triangle, k], rows[count, k]
            count += 1
    return count


@inlined
def _round(a: Vec, b: Vec, c: Vec) -> Box:
    low, high = widened(a, a, b)
    return widened(low, high, c)


@inlined
def _strip(box: Box, point: Vec, axis: int) -> int:
    share = (point[axis] - box[0][axis]) / (box[1][axis] - box[0][axis] + 1e-300)
    return min(math.floor(share * STRIPS), STRIPS - 1) if share > 0 else 0


@inlined
def _strips(box: Box, part: Box) -> tuple[int, int, int]:
    """Return the first and last strips along x that a part of the box meets, and those along y."""
    south, north = _strip(box, part[0], 1), _strip(box, part[1], 1)
    bits = (np.int64(2) << north) - (np.int64(1) << south)
    return _strip(box, part[0], 0), _strip(box, part[1], 0), int(bits)


@subroutine
def _mark(marks: Ints, box: Box, part: Box) -> None:
    first, last, bits = _strips(box, part)
    for strip in range(first, last + 1):
        marks[strip] |= bits


@subroutine
def _mark_if_folded(net: Net, first: int, box: Box, marks: Ints) -> None:
    """Mark an open cell that is not convex and upright. It has no triangles to show that."""
    halves, points, half, is_folded = net.halves, net.points, first, False
    low = high = row(points, halves[first].origin)
    while True:
        side, half = side_of(points, halves, half), halves[half].after
        is_folded |= cross(side, side_of(points, halves, half))[2] <= 0
        low, high = widened(low, high, row(points, halves[half].origin))
        if half == first:
            break
    if is_folded:
        _mark(marks, box, (low, high))


@subroutine
def _has_plain_rim(net: Net, rim: Array, is_exact: bool) -> bool:
    """Tell whether no two edges of the rim meet in plan or, if not exact, have boxes that do."""
    count, half = 0, 0
    while net.halves[half].face != OUTSIDE:
        half += 1
    while not count or net.halves[half].origin != rim[0].point:
        vertex = rim[count].point = net.halves[half].origin
        rim[count].x, rim[count].y = net.points[vertex, 0], net.points[vertex, 1]
        count, half = count + 1, net.halves[half].after
    if count > _LONGEST_PLAIN_RIM:
        return False
    for n in range(count):
        p, q = rim[n], rim[(n + 1) % count]
        for m in range(n + 2, count - (n == 0)):
            r, s = rim[m], rim[m + 1 if m + 1 < count else 0]
            is_apart = max(r.x, s.x) < min(p.x, q.x) or min(r.x, s.x) > max(p.x, q.x)
            is_apart = is_apart or max(r.y, s.y) < min(p.y, q.y) or min(r.y, s.y) > max(p.y, q.y)
            if not (is_apart or (is_exact and (_is_aside(p, q, r, s) or _is_aside(r, s, p, q)))):
                return False
    return True


@subroutine
def _is_aside(p: Any, q: Any, r: Any, s: Any) -> bool:
    """Tell whether two corners of the rim lie on one side of the line through two others."""
    x, y = q.x - p.x, q.y - p.y
    one = x * (r.y - p.y) - y * (r.x - p.x)
    return bool(one * (x * (s.y - p.y) - y * (s.x - p.x)) > 0)
