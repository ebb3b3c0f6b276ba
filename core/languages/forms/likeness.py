"""How unlike two solids look: in how far they reach each way."""

import math

import numpy as np

from ...geometry.vectors import dot, row
from ...kernels.jit import subroutine
from ...schema import Array
from .solid import Solid

LOOK_DIRECTIONS = np.array([way for way in np.ndindex(3, 3, 3) if way != (1, 1, 1)]) - 1.0


@subroutine
def note_look(solid: Solid, looks: Array, design: int) -> None:
    """How far it reaches in each direction, and on average."""
    count = solid.counts[0].points
    for way in range(len(LOOK_DIRECTIONS)):
        furthest, total = -math.inf, 0.0
        for point in range(count):
            reach = dot(row(solid.points, point), row(LOOK_DIRECTIONS, way))
            furthest, total = max(furthest, reach), total + max(reach, 0.0)
        looks[design, way, 0], looks[design, way, 1] = furthest, total / count


def differences(looks: Array, others: Array) -> Array:
    sizes = np.abs(looks).mean(axis=1)[:, None] + np.abs(others).mean(axis=1)
    return 1 - np.exp(-8 * np.abs(looks[:, None] - others).mean(axis=2) / sizes)
