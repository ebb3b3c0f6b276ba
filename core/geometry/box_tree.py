"""A bounding-box tree over triangles, and the questions that kernels ask of it.

Nodes lie in depth-first order, and each knows where its subtree ends. A walk then needs no stack,
so threads can share a tree. One set of arrays may hold several trees, each named by its root.
"""

import math
from typing import NamedTuple

import numpy as np

from ..kernels.jit import inlined, kernel, subroutine
from ..schema import Array, Floats, Ints
from .vectors import ZERO, Vec, cross, dot, length, minus, moved, row

_NODE = np.dtype(
    [("low", "f8", 3), ("high", "f8", 3), ("first", "i8"), ("last", "i8"), ("end", "i8")]
)
Triangle = tuple[Vec, Vec, Vec]
ANY, NEAREST, EVERY = range(3)  # the hits that a ray is cast for
_LEAF = 4  # triangles
_DEEPEST = 48  # below this, ranges are halved by count, which bounds the depth
RIM = 1e-9  # of a triangle's size: a ray this far outside it still hits, so none slips between two


class Tree(NamedTuple):
    points: Floats  # (points, 3) in metres
    triangles: Ints  # (triangles, 4) three points and an owner; building reorders the rows
    nodes: Array  # only a leaf has triangles, `first` to `last`
    ranges: Ints  # scratch for `build`: a stack of first, last and depth


def blank_tree(points: Floats, triangle_count: int) -> Tree:
    return Tree(
        points,
        np.empty((triangle_count, 4), np.int64),
        np.empty(2 * triangle_count + 1, _NODE),
        np.empty((4 * _DEEPEST, 3), np.int64),
    )


def tree_of(triangles: Floats) -> Tree:
    """Return one tree over triangles (n, 3, 3), at root 0. With none, no ray hits it."""
    tree = unbuilt_tree(triangles)
    tree.nodes[:1] = 0
    if len(triangles):
        build_each(tree, np.array([0, len(triangles)]))
    return tree


def unbuilt_tree(triangles: Floats) -> Tree:
    """Return a tree that holds triangles (n, 3, 3), and whose nodes are yet to be built."""
    tree = blank_tree(np.ascontiguousarray(triangles).reshape(-1, 3), len(triangles))
    tree.triangles[:, :3] = np.arange(len(tree.points)).reshape(-1, 3)
    return tree


@kernel
def build_each(tree: Tree, starts: Ints) -> Ints:
    """Build a tree for each range of triangles between two starts, and return their roots."""
    roots, root = starts[1:].copy(), starts[0]
    for n in range(len(roots)):
        roots[n] = root
        root = build(tree, starts[n], starts[n + 1], root)
    return roots


@subroutine
def corners_of(tree: Tree, triangle: int) -> Triangle:
    points, rows = tree.points, tree.triangles
    a, b, c = rows[triangle, 0], rows[triangle, 1], rows[triangle, 2]
    return row(points, a), row(points, b), row(points, c)


@subroutine
def put_triangle(tree: Tree, at: int, owner: int, a: int, b: int, c: int) -> None:
    rows = tree.triangles
    rows[at, 0], rows[at, 1], rows[at, 2], rows[at, 3] = a, b, c, owner


@subroutine
def build(tree: Tree, first: int, last: int, root: int) -> int:
    """Build a tree of one or more triangles, and return the first node that it left unused."""
    nodes, ranges, node, waiting = tree.nodes, tree.ranges, root, 1
    ranges[0, 0], ranges[0, 1], ranges[0, 2] = first, last, 0
    while waiting:
        waiting -= 1
        first, last, depth = ranges[waiting, 0], ranges[waiting, 1], ranges[waiting, 2]
        is_leaf = last - first <= _LEAF
        nodes[node].first, nodes[node].last = first, last if is_leaf else first
        node += 1
        if not is_leaf:
            middle = _divide(tree, first, last)
            if depth > _DEEPEST or middle in (first, last):
                middle = (first + last) // 2
            for start, end in ((middle, last), (first, middle)):
                ranges[waiting, 0], ranges[waiting, 1], ranges[waiting, 2] = start, end, depth + 1
                waiting += 1
    for number in range(node - 1, root - 1, -1):
        box = nodes[number]
        if box.first == box.last:
            left = nodes[number + 1]
            right = nodes[left.end]
            box.end = right.end
            for axis in range(3):
                box.low[axis] = min(left.low[axis], right.low[axis])
                box.high[axis] = max(left.high[axis], right.high[axis])
            continue
        box.end = number + 1
        for axis in range(3):
            low, high = math.inf, -math.inf
            for triangle in range(box.first, box.last):
                for corner in range(3):
                    x = tree.points[tree.triangles[triangle, corner], axis]
                    low, high = min(low, x), max(high, x)
            box.low[axis], box.high[axis] = low - 1e-7, high + 1e-7
    return node


@subroutine
def _divide(tree: Tree, first: int, last: int) -> int:
    """Split the triangles at the middle of their longest extent, judged by a few of them."""
    points, triangles = tree.points, tree.triangles
    axis, widest, middle = 0, -1.0, 0.0
    for k in range(3):
        low, high = math.inf, -math.inf
        for n in range(first, last, 1 + (last - first) // 16):
            x = points[triangles[n, 0], k] + points[triangles[n, 1], k] + points[triangles[n, 2], k]
            low, high = min(low, x), max(high, x)
        if high - low > widest:
            axis, widest, middle = k, high - low, (low + high) / 2
    for n in range(first, last):
        a, b, c = triangles[n, 0], triangles[n, 1], triangles[n, 2]
        if points[a, axis] + points[b, axis] + points[c, axis] < middle:
            for k in range(4):
                triangles[n, k], triangles[first, k] = triangles[first, k], triangles[n, k]
            first += 1
    return first


@inlined
def next_leaf(nodes: Array, node: int, end: int, low: Vec, high: Vec) -> int:
    """Return the first leaf, from a node on, that meets the box from `low` to `high`, or `end`."""
    while node < end:
        box, is_far = nodes[node], False
        for axis in range(3):
            is_far |= box.low[axis] > high[axis] or box.high[axis] < low[axis]
        if not is_far and box.first < box.last:
            break
        node = box.end if is_far else node + 1
    return node


@subroutine
def cast(
    tree: Tree, root: int, start: Vec, ray: Vec, reach: float, wanted: int
) -> tuple[int, float, int]:
    """Follow start + t × ray, for t from 0 to `reach`.

    Return a triangle that it hits (or −1) with its t. If EVERY hit is wanted, the third value
    counts the triangles that it leaves by their front, less those that it enters.
    """
    inverse = (1 / (ray[0] or 1e-30), 1 / (ray[1] or 1e-30), 1 / (ray[2] or 1e-30))
    hit, hit_at, winding, node = -1, reach, 0, root
    while node < tree.nodes[root].end:
        box = tree.nodes[node]
        near, far = 0.0, hit_at if wanted == NEAREST else reach
        for axis in range(3):
            a = (box.low[axis] - start[axis]) * inverse[axis]
            b = (box.high[axis] - start[axis]) * inverse[axis]
            near, far = max(near, min(a, b)), min(far, max(a, b))
        if near > far:
            node = box.end
            continue
        for triangle in range(box.first, box.last):
            corners = corners_of(tree, triangle)
            # Most short rays stay on one side of the plane, which is quick to see.
            normal = cross(minus(corners[1], corners[0]), minus(corners[2], corners[0]))
            height = dot(minus(start, corners[0]), normal)
            if abs(height) > 1.001 * reach * abs(dot(ray, normal)):
                continue
            t, facing = pierce(corners, start, ray, -RIM)
            if 0 <= t <= reach:
                winding += 1 if facing < 0 else -1
                if t <= hit_at:
                    hit, hit_at = triangle, t
        if wanted == ANY and hit >= 0:
            break
        node += 1
    return hit, hit_at, winding


@subroutine
def pierce(corners: Triangle, start: Vec, ray: Vec, inset: float) -> tuple[float, float]:
    """Return the t at which a line meets a triangle, or −1; then over 0 if that is its front."""
    side, other = minus(corners[1], corners[0]), minus(corners[2], corners[0])
    across, offset = cross(ray, other), minus(start, corners[0])
    facing = dot(side, across)
    if facing * facing <= 1e-22 * dot(side, side) * dot(other, other) * dot(ray, ray):
        return -1.0, 0.0
    u = dot(offset, across) / facing
    if not inset <= u <= 1 - inset:
        return -1.0, 0.0
    along = cross(offset, side)
    v = dot(ray, along) / facing
    return dot(other, along) / facing if v >= inset and u + v <= 1 - inset else -1.0, facing


@subroutine
def closest(tree: Tree, root: int, point: Vec, within: float) -> tuple[Vec, float]:
    """Return the vector to the nearest triangle, and its length: `within` if none is nearer."""
    best, node = ZERO, root
    while node < tree.nodes[root].end:
        box, gap = tree.nodes[node], 0.0
        for axis in range(3):
            gap += max(box.low[axis] - point[axis], point[axis] - box.high[axis], 0.0) ** 2
        if gap >= within * within:
            node = box.end
            continue
        for triangle in range(box.first, box.last):
            way = vector_to(corners_of(tree, triangle), point)
            if length(way) < within:
                best, within = way, length(way)
        node += 1
    return best, within


@subroutine
def vector_to(corners: Triangle, point: Vec) -> Vec:
    """Return the vector from a point to the nearest spot on a triangle."""
    normal = cross(minus(corners[1], corners[0]), minus(corners[2], corners[0]))
    best, is_over = minus(corners[0], point), dot(normal, normal) > 0
    for n in range(3):
        side, way = minus(corners[(n + 1) % 3], corners[n]), minus(corners[n], point)
        is_over = is_over and dot(cross(way, side), normal) >= 0
        way = moved(way, side, min(max(-dot(way, side) / (dot(side, side) + 1e-300), 0.0), 1.0))
        best = way if dot(way, way) < dot(best, best) else best
    return moved(ZERO, normal, dot(best, normal) / dot(normal, normal)) if is_over else best
