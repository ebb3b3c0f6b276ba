"""Ribs, columns and the like, to dress a design."""

import math

import numpy as np

from ..kernels.jit import kernel
from ..schema import Floats, Ints
from .mesh import Mesh
from .vectors import UP, cross, minus, moved, put, row, unit


def bars(ends: Floats, radii: Floats, sides: int, material: int) -> Mesh:
    """Return open prisms between pairs of points (bars, 2, 3), each with a ridge uppermost."""
    points = np.ascontiguousarray(ends, float).reshape(-1, 3)
    vertices, quads = _prisms(points, np.ascontiguousarray(radii, float), sides)
    return Mesh.from_quads(vertices, quads, material=np.full(len(quads), material, np.int32))


@kernel
def _prisms(ends: Floats, radii: Floats, sides: int) -> tuple[Floats, Ints]:
    vertices, quads = np.empty((len(ends) * sides, 3)), np.empty((len(radii) * sides, 4), np.int32)
    section = np.empty((sides, 2))
    for side in range(sides):
        angle = side * math.tau / sides
        section[side, 0], section[side, 1] = -math.sin(angle), math.cos(angle)
    for bar in range(len(radii)):
        along = unit(minus(row(ends, 2 * bar + 1), row(ends, 2 * bar)))
        across = unit(cross((1.0, 0.0, 0.0) if abs(along[2]) > 0.999 else UP, along))
        up, first = cross(along, across), 2 * sides * bar
        for side in range(sides):
            for end in range(2):
                point = moved(row(ends, 2 * bar + end), across, radii[bar] * section[side, 0])
                point = moved(point, up, radii[bar] * section[side, 1])
                put(vertices, first + end * sides + side, point)
            quad, a, b = bar * sides + side, first + side, first + (side + 1) * (side + 1 < sides)
            quads[quad, 0], quads[quad, 1] = a, b
            quads[quad, 2], quads[quad, 3] = b + sides, a + sides
    return vertices, quads
