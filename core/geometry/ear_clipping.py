"""Ear clipping inside a kernel, where the library that `polygons` uses is out of reach."""

import math

import numpy as np

from ..kernels.jit import subroutine
from ..schema import Array, Floats
from .box_tree import Tree, put_triangle
from .vectors import UP, Vec, cross, dot, minus, row, turn, unit

# Corner n of the face in hand. `bin_head` belongs to bin n of a grid over the face.
CORNER = np.dtype(
    [(name, "i8") for name in ("point", "before", "after", "bin_head", "bin_next")]
    + [("x", "f8"), ("y", "f8")]
)
_MOST_TRIES = 400  # ears tried per corner before a face is called tangled


@subroutine
def add_face(tree: Tree, at: int, owner: int, ring: Array, count: int, normal: Vec) -> bool:
    """Write a ring's count − 2 triangles from row `at` on. Return False if it crosses itself."""
    first, is_fan = row(tree.points, ring[0].point), True
    for n in range(1, count - 1):
        put_triangle(tree, at + n - 1, owner, ring[0].point, ring[n].point, ring[n + 1].point)
        a, b = row(tree.points, ring[n].point), row(tree.points, ring[n + 1].point)
        a, b = minus(a, first), minus(b, first)
        is_fan = is_fan and turn(a, b, normal) >= -1e-12 * dot(a, a)
    if is_fan:
        return True
    bins = _lay_flat(tree.points, ring, count, normal)
    corner, left, refused, tries, is_simple = 0, count, 0, 0, True
    while left > 2:
        a, b, c = ring[ring[corner].before], ring[corner], ring[ring[corner].after]
        tries += 1
        is_simple = is_simple and refused <= left and tries <= _MOST_TRIES * count
        if is_simple and not _is_ear(ring, corner, bins):
            corner, refused = b.after, refused + 1
            continue
        put_triangle(tree, at + count - left, owner, a.point, b.point, c.point)
        a.after, c.before, b.after = b.after, b.before, -1
        # Skipping a corner keeps the triangles small, and so their tests cheap.
        corner, left, refused = c.after, left - 1, 0
    return is_simple


@subroutine
def _lay_flat(points: Floats, ring: Array, count: int, normal: Vec) -> int:
    """Link the corners and scale them into a square grid. Return its bins along a side."""
    across = unit(cross(UP if abs(normal[2]) < 0.7 else (1.0, 0.0, 0.0), normal))
    upwards = cross(normal, across)
    low_x, low_y, high_x, high_y = math.inf, math.inf, -math.inf, -math.inf
    for n in range(count):
        corner, point = ring[n], row(points, ring[n].point)
        corner.x, corner.y = dot(point, across), dot(point, upwards)
        corner.before, corner.after, corner.bin_head = (n + count - 1) % count, (n + 1) % count, -1
        low_x, high_x = min(low_x, corner.x), max(high_x, corner.x)
        low_y, high_y = min(low_y, corner.y), max(high_y, corner.y)
    bins = max(1, int(math.sqrt(count / 2)))
    scale = 0.999 * bins / max(high_x - low_x, high_y - low_y, 1e-12)
    for n in range(count):
        corner = ring[n]
        corner.x, corner.y = (corner.x - low_x) * scale, (corner.y - low_y) * scale
        home = ring[int(corner.x) * bins + int(corner.y)]
        corner.bin_next, home.bin_head = home.bin_head, n
    return bins


@subroutine
def _is_ear(ring: Array, corner: int, bins: int) -> bool:
    a, b, c = ring[ring[corner].before], ring[corner], ring[ring[corner].after]
    area = (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x)
    if area <= 1e-9:
        return bool(area >= -1e-9)
    for x in range(int(min(a.x, b.x, c.x)), int(max(a.x, b.x, c.x)) + 1):
        for y in range(int(min(a.y, b.y, c.y)), int(max(a.y, b.y, c.y)) + 1):
            other = ring[x * bins + y].bin_head
            while other >= 0:
                p = ring[other]
                other = p.bin_next
                u = ((p.x - a.x) * (c.y - a.y) - (p.y - a.y) * (c.x - a.x)) / area
                v = ((p.y - a.y) * (b.x - a.x) - (p.x - a.x) * (b.y - a.y)) / area
                w = 1 - u - v
                if p.after >= 0 and min(u, v, w) > -1e-9 and max(u, v, w) < 1 - 1e-9:
                    return False
    return True
