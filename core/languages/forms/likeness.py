"""How unlike two solids look: in how far they reach each way."""

import math

import numpy as np

from ...geometry.vectors import dot, row
from ...kernels.jit import subroutine
from ...schema import Floats
from .solid import Solid

LOOK_DIRECTIONS = np.array([way for way in np.ndindex(3, 3, 3) if way != (1, 1, 1)]) - 1.0


@subroutine
def write_look(solid: Solid, look: Floats) -> None:
    """Write two numbers for each direction: the metres it reaches at most, and on average."""
    count = solid.counts[0].points
    for way in range(len(LOOK_DIRECTIONS)):
        furthest, total = -math.inf, 0.0
        for point in range(count):
            reach = dot(row(solid.points, point), row(LOOK_DIRECTIONS, way))
            furthest, total = max(furthest, reach), total + max(reach, 0.0)
        look[2 * way], look[2 * way + 1] = furthest, total / count


def differences(looks: Floats, others: Floats) -> Floats:
    """Return how unlike each look is to each other one, (n, m) from 0 to 1."""
    sizes = np.abs(looks).mean(axis=1)[:, None] + np.abs(others).mean(axis=1)
    return 1 - np.exp(-8 * np.abs(looks[:, None] - others).mean(axis=2) / sizes)
