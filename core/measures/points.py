"""The pull of attractors and the push of repellers."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..geometry.right_angles import PlanAxes
from ..kernels.jit import subroutine
from ..schema import Floats, Ints
from ..site.entries import Point

_HALF_PUSH = 16.0  # m: at this distance nearness is 50%


class PointField(NamedTuple):
    """A PointField holds the points as a design that is made of cells meets them."""

    strengths: Floats  # (points,)
    gaps: Floats  # (points, cells) metres from each point to the nearest part of each cell


def point_table(points: Sequence[Point], axes: PlanAxes | None = None) -> Floats:
    """Return each point's place in metres, on the site or in these axes, and strength, (n, 4)."""
    table = np.array([(*point.at, point.strength) for point in points], float).reshape(-1, 4)
    if axes:
        table[:, :2] = axes.from_site(table[:, :2])
    return table


def point_field(points: Sequence[Point], centres: Floats, cell_size: Floats) -> PointField:
    """Return the field for cells with these centres, (cells, 3), and this size, (3,), in metres."""
    gaps = np.empty((len(points), len(centres)))
    for row, point in enumerate(points):
        beyond = np.maximum(np.abs(centres - point.at) - cell_size / 2, 0)
        gaps[row] = np.linalg.norm(beyond, axis=1)
    return PointField(np.array([point.strength for point in points], float), gaps)


@subroutine
def _nearest_and_mean(cells: Ints, gaps: Floats) -> tuple[float, float]:
    nearest, total = math.inf, 0.0
    for cell in cells:
        nearest = min(nearest, gaps[cell])
        total += gaps[cell]
    return nearest, total / len(cells)


@subroutine
def attractor_distance(cells: Ints, field: PointField) -> float:
    """Return the mean, over attractors, of strength times the metres to the nearest of `cells`."""
    total = 0.0
    for point in range(len(field.strengths)):
        total += field.strengths[point] * _nearest_and_mean(cells, field.gaps[point])[0]
    return total / max(1, len(field.strengths))


@subroutine
def nearness(nearest: float, mean: float) -> float:
    """Return nearness in percent: half by a design's nearest part, and half by all of it.

    An entrance cannot move, so the nearest part alone would often leave nothing to improve.
    """
    return 100 / (1 + (nearest + mean) / 2 / _HALF_PUSH)


@subroutine
def repeller_nearness(cells: Ints, field: PointField) -> float:
    total = 0.0
    for point in range(len(field.strengths)):
        total += field.strengths[point] * nearness(*_nearest_and_mean(cells, field.gaps[point]))
    return total / max(1, len(field.strengths))
