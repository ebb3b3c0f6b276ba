"""Right-angled rings, as `kernel_rings` describes them, for use where numba is not loaded."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..schema import Bools, Floats

Box = tuple[float, float, float, float]  # least x and y, then greatest


class Side(NamedTuple):
    """A Side runs along x at a y if its parity is 0, and along y at an x if it is 1."""

    parity: int
    at: float
    low: float
    high: float
    inward: int  # the sign of the way across it, into the room

    def point(self, along: float, depth: float) -> tuple[float, float]:
        across = self.at + self.inward * depth
        return (across, along) if self.parity else (along, across)

    def box(
        self, near: float, far: float, low: float | None = None, high: float | None = None
    ) -> Box:
        """Return the box between two depths, the lesser first, along the side or a part."""
        parity, at, start, end, inward = self
        start, end = start if low is None else low, end if high is None else high
        near, far = (at + near, at + far) if inward > 0 else (at - far, at - near)
        return (near, start, far, end) if parity else (start, near, end, far)

    @property
    def length(self) -> float:
        return self.high - self.low

    def overlaps(self, other: "Side") -> bool:
        """Tell whether the two sides share a stretch of one line."""
        is_in_line = self.parity == other.parity and abs(self.at - other.at) < 1e-6
        return is_in_line and min(self.high, other.high) - max(self.low, other.low) > 1e-6


def sides_of(ring: Floats) -> Iterator[Side]:
    numbers = ring.tolist()
    for k, at in enumerate(numbers):
        start, end = numbers[k - 1], numbers[(k + 1) % len(numbers)]
        inward = 1 if (end > start) == (k % 2 == 0) else -1
        yield Side(k % 2, at, min(start, end), max(start, end), inward)


def corners_of(ring: Floats) -> Floats:
    """Return where each side of a ring begins, (sides, 2)."""
    corners = np.empty((len(ring), 2))
    corners[:, 1] = ring[::2].repeat(2)
    corners[1:, 0], corners[0, 0] = ring[1::2].repeat(2)[:-1], ring[-1]
    return corners


def area_of(ring: Floats) -> float:
    at = ring.tolist()
    return sum(at[k - 1] * (at[k] - at[k - 2]) for k in range(0, len(at), 2))


def signed_distance(sides: list[Side], x: float, y: float) -> float:
    """Return the chessboard distance from a point to a ring, which is negative outside it."""
    least, is_inside = math.inf, False
    for parity, at, low, high, _ in sides:
        along, across = (y, x) if parity else (x, y)
        least = min(least, max(abs(across - at), low - along, along - high))
        is_inside ^= parity > 0 and low <= y < high and at > x
    return least if is_inside else -least


def offset(ring: Floats, distance: float) -> Floats:
    """Return the ring moved outward, by less than would close its narrowest notch."""
    ways = np.sign(np.roll(ring, -1) - np.roll(ring, 1)) * np.tile([-1, 1], len(ring) // 2)
    ends = np.sort([np.roll(ring, 1), np.roll(ring, -1)], axis=0)
    gaps = (ring - ring[:, None]) * ways[:, None]
    apart = np.maximum(ends[0] - ends[1][:, None], ends[0][:, None] - ends[1])
    is_parallel = np.subtract.outer(*[np.arange(len(ring))] * 2) % 2 == 0
    facing = is_parallel & (ways != ways[:, None]) & (gaps > 0)
    return ring + ways * min(distance, 0.45 * np.maximum(gaps, apart)[facing].min(initial=np.inf))


def are_inside(ring: Floats, points: Floats) -> Bools:
    """Tell whether each point (..., 2) is inside the ring. None may lie on it."""
    starts, ends = ring[::2], np.roll(ring[::2], -1)
    x, y = points[..., :1], points[..., 1:]
    return ((ring[1::2] > x) & ((starts > y) != (ends > y))).sum(axis=-1) % 2 == 1


def cells_within(rings: Sequence[Floats]) -> tuple[list[Floats], list[Bools]]:
    """Return the lines in x and y of all the rings' sides, and each ring's cells, [x, y]."""
    xs, ys = (np.unique(np.concatenate([ring[first::2] for ring in rings])) for first in (1, 0))
    middles = np.stack(np.meshgrid(xs[1:] + xs[:-1], ys[1:] + ys[:-1], indexing="ij"), axis=2) / 2
    return [xs, ys], [are_inside(ring, middles) for ring in rings]
