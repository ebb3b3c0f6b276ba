"""Cells that are left out of a surface, because a mast or the like passes through them."""

from ...geometry.box_tree import Triangle, corners_of, next_leaf
from ...geometry.quads import are_apart
from ...geometry.vectors import cross, dot, minus
from ...kernels.jit import subroutine
from ...site.walls import Walls
from .net import OUTSIDE, Net

_OVER = 0.2  # m above a cell's highest corner


@subroutine
def has_cell(net: Net, half: int) -> bool:
    """Tell whether a cell of the surface lies on this side of an edge."""
    face = net.halves[half].face
    return bool(face != OUTSIDE and not net.faces[face].is_open)


@subroutine
def is_pierced(walls: Walls, corners: Triangle) -> bool:
    """Tell whether a wall crosses a triangle and rises above it, so is not just draped over."""
    a, b, c = corners
    z = max(a[2], b[2], c[2]) + _OVER
    above = (a[0], a[1], z), (b[0], b[1], z), (c[0], c[1], z)
    return _crosses(walls, corners) and _crosses(walls, above)


@subroutine
def _crosses(walls: Walls, corners: Triangle) -> bool:
    (a, b, c), nodes, hollows = corners, walls.tree.nodes, walls.hollows
    low = min(a[0], b[0], c[0]), min(a[1], b[1], c[1]), min(a[2], b[2], c[2])
    high = max(a[0], b[0], c[0]), max(a[1], b[1], c[1]), max(a[2], b[2], c[2])
    for n in range(len(walls.roots)):
        is_within, root = True, walls.roots[n]
        for axis in range(3):
            is_within &= hollows[n, 0, axis] < low[axis] <= high[axis] < hollows[n, 1, axis]
        end = root if is_within else nodes[root].end
        leaf = next_leaf(nodes, root, end, low, high)
        while leaf < end:
            for triangle in range(nodes[leaf].first, nodes[leaf].last):
                p, q, r = corners_of(walls.tree, triangle)
                other = cross(minus(q, p), minus(r, p))
                heights = dot(minus(a, p), other), dot(minus(b, p), other), dot(minus(c, p), other)
                is_across = min(heights) < 0 < max(heights)
                if is_across and not are_apart((p, q, r, r), (a, b, c, c), 0.0):
                    return True
            leaf = next_leaf(nodes, leaf + 1, end, low, high)
    return False
