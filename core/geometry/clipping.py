"""Cutting a convex polygon down to one side of a plane, or to a box."""

from ..kernels.jit import subroutine
from ..schema import Floats
from .grids import SAME
from .rings import Box
from .vectors import dot, minus, moved, put, row


@subroutine
def clip(polygon: Floats, plane: Floats, side: float, kept: Floats) -> int:
    """Write the part of a polygon (n, 3) behind a plane (side 1) or before it (−1), if it has one.

    A plane is its normal, and that normal's product with its points. Count the corners written.
    """
    if not 0 < 2 * len(polygon) < len(kept):
        return 0
    normal, last = (plane[0], plane[1], plane[2]), row(polygon, len(polygon) - 1)
    before, count, has_area = side * (dot(normal, last) - plane[3]), 0, False
    for n in range(len(polygon)):
        here = row(polygon, n)
        height = side * (dot(normal, here) - plane[3])
        if min(before, height) < -SAME and max(before, height) > SAME:
            put(kept, count, moved(last, minus(here, last), before / (before - height)))
            count += 1
        if height <= SAME:
            put(kept, count, here)
            count += 1
        last, before, has_area = here, height, has_area or height < -SAME
    return count * has_area


@subroutine
def clip_to_box(polygons: Floats, corners: int, box: Box) -> int:
    """Clip the first of two polygons (2, n, 2) in place, using the second. Count its corners."""
    for cut in range(4):
        source, target, kept = polygons[cut % 2], polygons[1 - cut % 2], 0
        axis, sign = cut % 2, 1 if cut < 2 else -1
        for n in range(corners):
            a, b = source[n], source[(n + 1) % corners]
            a_in, b_in = sign * (a[axis] - box[cut]), sign * (b[axis] - box[cut])
            if a_in > -SAME:
                target[kept, 0], target[kept, 1], kept = a[0], a[1], kept + 1
            if min(a_in, b_in) < -SAME and max(a_in, b_in) > SAME:
                for x in range(2):
                    target[kept, x] = a[x] + (b[x] - a[x]) * a_in / (a_in - b_in)
                kept += 1
        corners = kept
    return corners
