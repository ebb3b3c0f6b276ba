"""Right-angled outlines inside kernels, as rings.

A ring lists one number for each side, anticlockwise: the y of a side along x, then the x of a side
along y, and so on. Side k runs from number k − 1 to number k + 1.
"""

import math

from ..kernels.jit import subroutine
from ..schema import Floats

_BAY_DEPTH = 1.0  # m


@subroutine
def side_of(ring: Floats, count: int, k: int) -> tuple[float, float, int]:
    """Return a side's two ends, lowest first, and the sign of the way into the shape."""
    start, end = ring[k - 1 if k else count - 1], ring[k + 1 if k + 1 < count else 0]
    return min(start, end), max(start, end), 1 if (end > start) == (k % 2 == 0) else -1


@subroutine
def ring_area(ring: Floats, count: int) -> float:
    area = 0.0
    for k in range(1, count, 2):
        area += ring[k] * (ring[k + 1 if k + 1 < count else 0] - ring[k - 1])
    return area


@subroutine
def ring_box(ring: Floats, count: int) -> tuple[float, float, float, float]:
    left, bottom, right, top = ring[1], ring[0], ring[1], ring[0]
    for k in range(2, count, 2):
        bottom, top = min(bottom, ring[k]), max(top, ring[k])
        left, right = min(left, ring[k + 1]), max(right, ring[k + 1])
    return left, bottom, right, top


@subroutine
def narrowest(ring: Floats, count: int, sign: int) -> float:
    """Return the side of the largest square that passes all over inside (1) or outside (−1).

    A shallow bay, at least twice as wide as it is deep, is not a passage.
    """
    least = math.inf
    for k in range(count):
        low, high, inward = side_of(ring, count, k)
        for other in range(k + 2, count, 2):
            gap = (ring[other] - ring[k]) * inward * sign
            if 0 < gap < least:
                other_low, other_high, other_inward = side_of(ring, count, other)
                overlap = min(high, other_high) - max(low, other_low)
                is_bay = other - k in (2, count - 2) and 0 < overlap <= min(gap / 2, _BAY_DEPTH)
                if other_inward != inward and not (is_bay and count > 4):
                    least = min(least, max(gap, -overlap))
    return least


@subroutine
def signed_distance(ring: Floats, count: int, x: float, y: float) -> float:
    """Return the chessboard distance from a point to the ring, which is negative outside it."""
    least, is_inside = math.inf, False
    for k in range(count):
        low, high, _ = side_of(ring, count, k)
        along, across = (y, x) if k % 2 else (x, y)
        least = min(least, max(abs(across - ring[k]), low - along, along - high))
        is_inside ^= k % 2 == 1 and low <= y < high and ring[k] > x
    return least if is_inside else -least


@subroutine
def gap_to(ring: Floats, count: int, x: float, y: float) -> float:
    """Return the straight distance from a point to the shape, which is 0 inside it."""
    least = 0.0 if signed_distance(ring, count, x, y) > 0 else math.inf
    for k in range(count):
        low, high, _ = side_of(ring, count, k)
        along, across = (y, x) if k % 2 else (x, y)
        least = min(least, math.hypot(across - ring[k], max(low - along, along - high, 0.0)))
    return least
