"""Right-angled outlines as people draw them: at any rotation, either way round, a little off."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..errors import UserError
from ..schema import Floats
from .polygons import first_crossing

MOST_CORNERS = 64
_SLACK = 0.02  # m by which a corner may be off
_UNTANGLE = "untangle it into one loop."


class PlanAxes(NamedTuple):
    """PlanAxes are an origin and two axes in plan, such as those that an outline is square to."""

    origin: Floats  # (2,) on the site, in metres
    directions: Floats  # (2, 2) its x and its y, on the site

    @classmethod
    def turned(cls, origin: Floats, angle: float) -> "PlanAxes":
        """Return axes at an origin (2,), turned anticlockwise by an angle in radians."""
        cosine, sine = math.cos(angle), math.sin(angle)
        return cls(origin, np.array([[cosine, sine], [-sine, cosine]]))

    def from_site(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.directions.T

    def to_site(self, points: Floats) -> Floats:
        return points @ self.directions + self.origin

    def matrix(self, level: float = 0.0) -> Floats:
        """Return the matrix (4, 4) that takes points in these axes, at a level, to the site."""
        matrix = np.eye(4)
        matrix[:2, :2], matrix[:3, 3] = self.directions.T, (*self.origin, level)
        return matrix


def point_text(point: Any) -> str:
    return "({:g}, {:g})".format(*(round(float(x), 2) + 0.0 for x in point[:2]))


def square_up(outlines: Sequence[Floats], subjects: Sequence[str]) -> tuple[PlanAxes, list[Floats]]:
    """Return the first outline's axes, and each (n, 2) in them as a ring: see `kernel_rings`."""
    loops = list(map(_corners, outlines, subjects))
    axes = PlanAxes.turned(loops[0][0], main_direction(np.roll(loops[0], -1, axis=0) - loops[0]))
    for loop, subject in zip(loops, subjects, strict=True):
        _require_square(loop, axes, subject)
    axes = axes._replace(origin=axes.to_site(axes.from_site(loops[0]).min(axis=0)))
    local = _aligned([axes.from_site(loop) for loop in loops])
    return axes, [_ring(loop, axes, name) for loop, name in zip(local, subjects, strict=True)]


def main_direction(sides: Floats) -> float:
    """Return the angle, within 45° of x, that most of the length of sides (n, 2) is square to."""
    lengths = np.linalg.norm(sides, axis=1)
    turns = ((sides @ [1, 1j]) / np.maximum(lengths, 1e-12)) ** 4
    longest = turns[np.argsort(-lengths)[:200]]
    agree = np.abs(longest[:, None] - turns) < 0.04
    kept = agree[(agree @ lengths).argmax()]
    return round(float(np.angle(turns[kept] @ lengths[kept] ** 2)) / 4, 12)


def _corners(outline: Floats, subject: str) -> Floats:
    """Drop the points that are doubled, or on the way from one corner to the next."""
    kept = [complex(x, y) for x, y in outline.tolist()]
    n = unchanged = 0
    while len(kept) > 2 and unchanged < len(kept):
        n %= len(kept)
        before, after = kept[n] - kept[n - 1], kept[(n + 1) % len(kept)] - kept[n]
        bend = before.conjugate() * after
        is_straight = bend.real > 0 and abs(bend.imag) <= _SLACK / 4 * abs(before + after)
        if abs(before) <= _SLACK / 2 or is_straight:
            del kept[n]
            unchanged = 0
        else:
            n, unchanged = n + 1, unchanged + 1
    if len(kept) < 3:
        raise UserError(f"{subject} encloses no area: it needs four corners or more.")
    corners = np.column_stack([np.real(kept), np.imag(kept)])
    if (crossing := first_crossing(corners)) is not None:
        raise UserError(f"{subject} crosses itself at {point_text(crossing)}: {_UNTANGLE}")
    return corners


def _require_square(loop: Floats, axes: PlanAxes, subject: str) -> None:
    local = axes.from_site(loop)
    sides = np.abs(np.roll(local, -1, axis=0) - local)
    for n in np.flatnonzero(sides.min(axis=1) > _SLACK).tolist():
        degrees = math.degrees(math.atan2(sides[n].min(), sides[n].max()))
        # A list that stops short of its last corner closes on a slant.
        cure = ", or add the missing corner if the outline is open there" * (n == len(loop) - 1)
        raise UserError(
            f"{subject} has a slanted side from {point_text(loop[n])} to "
            f"{point_text(loop[(n + 1) % len(loop)])}, {degrees:.2g}° off square: "
            f"make every corner a right angle{cure}."
        )
    if len(loop) > MOST_CORNERS:
        raise UserError(f"{subject} has {len(loop)} corners, and {MOST_CORNERS} is the limit.")


def _aligned(loops: list[Floats]) -> list[Floats]:
    """Put corners that are nearly in line exactly in line, on all the outlines at once."""
    points = np.concatenate(loops)
    for values in points.T:
        order = values.argsort()
        for group in np.split(order, np.flatnonzero(np.diff(values[order]) > _SLACK) + 1):
            values[group] = round(float(values[group].mean()), 9) + 0.0
    return np.split(points, np.cumsum([len(loop) for loop in loops])[:-1])


def _ring(loop: Floats, axes: PlanAxes, subject: str) -> Floats:
    import shapely

    loop = loop[(loop != np.roll(loop, 1, axis=0)).any(axis=1)]
    before, after = loop - np.roll(loop, 1, axis=0), np.roll(loop, -1, axis=0) - loop
    loop = loop[(before * after).sum(axis=1) <= 0]
    if len(loop) < 4:
        raise UserError(f"{subject} encloses no area: it needs four corners or more.")
    if not (shape := shapely.Polygon(loop)).is_valid:
        spot = shapely.is_valid_reason(shape).partition("[")[2].rstrip("]").split()
        at = point_text(axes.to_site(np.array(spot, float)))
        raise UserError(f"{subject} touches or crosses itself at {at}: {_UNTANGLE}")
    loop = loop if shape.exterior.is_ccw else loop[::-1]
    loop = np.roll(loop, -np.lexsort(loop.T)[0], axis=0)
    return loop[np.arange(len(loop)), 1 - np.arange(len(loop)) % 2]
