"""Where a mesh passes through itself, or lies on itself. Faces that only touch do not count."""

from ..kernels.jit import subroutine
from ..schema import Bools
from .box_tree import Tree, Triangle, corners_of, pierce
from .vectors import Vec, cross, dot, length, minus, turn, unit

_GRAZE = 1e-6  # of a triangle's size
_MOST_VISITS = 2000  # boxes opened per leaf, on average, before a tangle is left uncounted


@subroutine
def mark_overlaps(tree: Tree, node_count: int, is_marked: Bools) -> None:
    """Mark the owners of the triangles that overlap, in a tree with root 0."""
    nodes, rows, visits_left = tree.nodes, tree.triangles, _MOST_VISITS * node_count
    for number in range(node_count):
        leaf = nodes[number]
        # Each pair of leaves is met once, from the earlier.
        node = number if leaf.first < leaf.last and visits_left > 0 else node_count
        while node < node_count:
            box, is_apart = nodes[node], False
            for axis in range(3):
                is_apart |= box.low[axis] > leaf.high[axis] or box.high[axis] < leaf.low[axis]
            node, visits_left = box.end if is_apart else node + 1, visits_left - 1
            for a in range(leaf.first, leaf.first if is_apart else leaf.last):
                for b in range(max(box.first, a + 1), box.last):
                    is_beside = False
                    for k in range(3):
                        point = rows[a, k]
                        is_beside |= (point == rows[b, 0]) | (point == rows[b, 1])
                        is_beside |= point == rows[b, 2]
                    if not is_beside and _overlap(corners_of(tree, a), corners_of(tree, b)):
                        is_marked[rows[a, 3]] = is_marked[rows[b, 3]] = True


@subroutine
def _overlap(a: Triangle, b: Triangle) -> bool:
    for axis in range(3):
        if min(a[0][axis], a[1][axis], a[2][axis]) > max(b[0][axis], b[1][axis], b[2][axis]) + 1e-9:
            return False
        if max(a[0][axis], a[1][axis], a[2][axis]) < min(b[0][axis], b[1][axis], b[2][axis]) - 1e-9:
            return False
    sides = 0
    for one, other in ((a, b), (b, a)):
        side = minus(one[1], one[0])
        normal, graze = cross(side, minus(one[2], one[0])), _GRAZE * length(side)
        if length(normal) <= graze * length(side):
            return False
        normal, low, high = unit(normal), 1e300, -1e300
        for corner in other:
            height = dot(minus(corner, one[0]), normal)
            low, high = min(low, height), max(high, height)
        if max(-low, high) < graze:
            if _has_separating_side(one, other, normal):
                return False
            sides += 1
        elif low > -graze or high < graze:
            return False
    if sides:
        return True
    for one, other in ((a, b), (b, a)):
        for n in range(3):
            t = pierce(one, other[n], minus(other[(n + 1) % 3], other[n]), -_GRAZE)[0]
            if _GRAZE < t < 1 - _GRAZE:
                return True
    return False


@subroutine
def _has_separating_side(one: Triangle, other: Triangle, normal: Vec) -> bool:
    """Tell whether a side of one triangle keeps out another in the same plane."""
    for n in range(3):
        side, furthest = minus(one[(n + 1) % 3], one[n]), -1e300
        for corner in other:
            furthest = max(furthest, turn(side, minus(corner, one[n]), normal))
        if furthest < _GRAZE * dot(side, side):
            return True
    return False
