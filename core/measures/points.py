"""The pull of attractors and the push of repellers."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..geometry.right_angles import PlanAxes
from ..kernels.jit import subroutine
from ..schema import Array
from ..site.model import Point

_HALF_PUSH = 16.0  # m: at this distance nearness is 50%


class PointField(NamedTuple):
    """For a design made of cells."""

    strengths: Array  # (points,)
    gaps: Array  # (points, cells) metres from each point to the nearest part of each cell


def point_table(points: Sequence[Point], frame: PlanAxes | None = None) -> Array:
    """(points, 4) each one's place, on the site or in a frame, and its strength."""
    table = np.array([(*point.at, point.strength) for point in points], float).reshape(-1, 4)
    if frame:
        table[:, :2] = frame.from_site(table[:, :2])
    return table


def point_field(points: Sequence[Point], centres: Array, cell_size: Array) -> PointField:
    gaps = np.empty((len(points), len(centres)))
    for row, point in enumerate(points):
        beyond = np.maximum(np.abs(centres - point.at) - cell_size / 2, 0)
        gaps[row] = np.linalg.norm(beyond, axis=1)
    return PointField(np.array([point.strength for point in points], float), gaps)


@subroutine
def _nearest_and_mean(cells: Array, gaps: Array) -> tuple[float, float]:
    nearest, total = math.inf, 0.0
    for cell in cells:
        nearest = min(nearest, gaps[cell])
        total += gaps[cell]
    return nearest, total / len(cells)


@subroutine
def attractor_distance(cells: Array, field: PointField) -> float:
    total = 0.0
    for point in range(len(field.strengths)):
        total += field.strengths[point] * _nearest_and_mean(cells, field.gaps[point])[0]
    return total / max(1, len(field.strengths))


@subroutine
def nearness(nearest: float, mean: float) -> float:
    """In percent: half by a design's nearest part, and half by all of it.

    An entrance cannot move, so the nearest part alone would often leave nothing to improve.
    """
    return 100 / (1 + (nearest + mean) / 2 / _HALF_PUSH)


@subroutine
def repeller_nearness(cells: Array, field: PointField) -> float:
    total = 0.0
    for point in range(len(field.strengths)):
        total += field.strengths[point] * nearness(*_nearest_and_mean(cells, field.gaps[point]))
    return total / max(1, len(field.strengths))
