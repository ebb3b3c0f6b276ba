"""Cells that are left out of a surface, because a mast or the like passes through them."""

from ...geometry.box_tree import corners_of
from ...geometry.quads import are_apart
from ...geometry.vectors import Vec, cross, dot, minus
from ...kernels.jit import subroutine
from ...site.walls import Walls
from .net import OUTSIDE, Net

_OVER = 0.2  # m above a cell's highest corner


@subroutine
def is_closed(net: Net, half: int) -> bool:
    """Whether a cell of the surface lies on this side of an edge."""
    face = net.halves[half].face
    return bool(face != OUTSIDE and not net.faces[face].is_open)


@subroutine
def is_pierced(walls: Walls, corners: tuple[Vec, Vec, Vec]) -> bool:
    """By something that rises on above the triangle, and not one that it is only draped over."""
    a, b, c = corners
    z = max(a[2], b[2], c[2]) + _OVER
    return _crosses(walls, a, b, c) and _crosses(
        walls, (a[0], a[1], z), (b[0], b[1], z), (c[0], c[1], z)
    )


@subroutine
def _crosses(walls: Walls, a: Vec, b: Vec, c: Vec) -> bool:
    low = min(a[0], b[0], c[0]), min(a[1], b[1], c[1]), min(a[2], b[2], c[2])
    high = max(a[0], b[0], c[0]), max(a[1], b[1], c[1]), max(a[2], b[2], c[2])
    for n in range(len(walls.roots)):
        is_within, node = True, walls.roots[n]
        for axis in range(3):
            is_within &= (
                walls.hollows[n, 0, axis] < low[axis] <= high[axis] < walls.hollows[n, 1, axis]
            )
        end = node if is_within else walls.tree.nodes[node].end
        while node < end:
            box, is_far = walls.tree.nodes[node], False
            for axis in range(3):
                is_far |= box.low[axis] > high[axis] or box.high[axis] < low[axis]
            node = box.end if is_far else node + 1
            for triangle in range(box.first, box.first if is_far else box.last):
                p, q, r = corners_of(walls.tree, triangle)
                other = cross(minus(q, p), minus(r, p))
                heights = dot(minus(a, p), other), dot(minus(b, p), other), dot(minus(c, p), other)
                is_across = min(heights) < 0 < max(heights)
                if is_across and not are_apart((p, q, r, r), (a, b, c, c), 0.0):
                    return True
    return False
