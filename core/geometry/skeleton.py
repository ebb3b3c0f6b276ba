"""The straight skeleton of a right-angled outline, one face at a time.

On such an outline many of the wavefront's events fall together, which is where a shared event
queue goes wrong. But a side's face can be found alone: at each place along the side, its part of
the front moves inward until the square that it sweeps out meets another side.
"""

import math

from ..kernels.jit import subroutine
from ..schema import Floats
from .grids import SAME
from .kernel_rings import side_of


@subroutine
def _in_view(ring: Floats, count: int, k: int, other: int) -> tuple[float, float, float]:
    """Return another side's ends along side k, and the depth where the front meets it head-on."""
    inward = side_of(ring, count, k)[2]
    low, high, _ = side_of(ring, count, other)
    if (other - k) % 2:
        first, second = (low - ring[k]) * inward, (high - ring[k]) * inward
        near, far, low, high = min(first, second), max(first, second), ring[other], ring[other]
    else:
        near = far = (ring[other] - ring[k]) * inward
    return low, high, max(near, 0.0) / 2 if far > SAME else math.inf


@subroutine
def _ridge(ring: Floats, count: int, k: int, at: float) -> tuple[float, int, float]:
    """Return the front's last depth at a place, its slope from there, and where that changes."""
    depth, slope, until = math.inf, 1, math.inf
    for other in range(count):
        low, high, head_on = _in_view(ring, count, k, other)
        own = max(low - at, at - high, head_on)
        own_slope, own_until = 1, math.inf
        if at < low - head_on - SAME:
            own_slope, own_until = -1, low - head_on
        elif at < high + head_on - SAME:
            own_slope, own_until = 0, high + head_on
        is_tied = own < depth + SAME and own < math.inf
        if own < depth - SAME or (is_tied and (own_slope, -own_until) < (slope, -until)):
            depth, slope, until = own, own_slope, own_until
    for other in range(count if slope >= 0 else 0):
        low, high, head_on = _in_view(ring, count, k, other)
        meets = low - depth if head_on < depth - SAME else math.inf
        if slope and at - high < depth - SAME:
            meets = max((low - depth + at) / 2, at + head_on - depth)
        if at + SAME < meets < until:
            until = meets
    return depth, slope, until


@subroutine
def _reach(ring: Floats, count: int, k: int, way: int) -> float:
    """Return how far a side's face spreads past one end. It does so only at an inner corner."""
    low, high, inward = side_of(ring, count, k)
    end, reach = high if way > 0 else low, math.inf
    for other in range(count):
        other_low, other_high, head_on = _in_view(ring, count, k, other)
        ahead = other_low - end if way > 0 else end - other_high
        behind = end - other_high if way > 0 else other_low - end
        is_in_line = (other - k) % 2 == 0 and abs(ring[other] - ring[k]) < SAME
        if is_in_line and ahead > 0 and side_of(ring, count, other)[2] == inward:
            reach = min(reach, ahead / 2)
        elif behind < SAME:
            reach = min(reach, max(ahead / 2, head_on))
    return reach


@subroutine
def face_profile(ring: Floats, count: int, k: int, profile: Floats) -> int:
    """Write side k's face as rows (place along it, least depth, greatest), and count them.

    Between two rows both depths change evenly.
    """
    low, high, _ = side_of(ring, count, k)
    at, last, rows = low - _reach(ring, count, k, -1), high + _reach(ring, count, k, 1), 0
    while rows < len(profile):
        depth, _, until = _ridge(ring, count, k, at)
        profile[rows, 0], profile[rows, 1] = at, max(low - at, at - high, 0.0)
        profile[rows, 2] = depth
        rows += 1
        if at > last - SAME:
            break
        at = min(until, low if at < low - SAME else high if at < high - SAME else last)
        at = min(at, last)
    return rows
