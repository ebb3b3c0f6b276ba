"""Cutting a convex polygon down to a box."""

from ..kernels.jit import subroutine
from ..schema import Floats
from .grids import SAME
from .rings import Box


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
