"""Cells that are left out of a surface, because a mast or the like passes through them."""

from ...geometry.box_tree import corners_of
from ...geometry.hulls import are_apart
from ...geometry.vectors import Vec, cross, dot, minus, unit
from ...jit import subroutine
from ...site.walls import Walls
from .net import OUTSIDE, Net

_DRAPED = 0.75  # the cosine of the angle within which a cell lies on a wall, and does not cross it


@subroutine
def is_closed(net: Net, half: int) -> bool:
    """Whether a cell of the surface lies on this side of an edge."""
    face = net.halves[half].face
    return bool(face != OUTSIDE and not net.faces[face].is_open)


@subroutine
def is_pierced(walls: Walls, corners: tuple[Vec, Vec, Vec]) -> bool:
    a, b, c = corners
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
                own, other = cross(minus(b, a), minus(c, a)), cross(minus(q, p), minus(r, p))
                heights = dot(minus(a, p), other), dot(minus(b, p), other), dot(minus(c, p), other)
                is_across = (
                    min(heights) < 0 < max(heights) and abs(dot(unit(own), unit(other))) < _DRAPED
                )
                if is_across and not are_apart((p, q, r, r), (a, b, c, c), 0.0):
                    return True
    return False
