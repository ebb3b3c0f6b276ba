"""Vectors inside kernels. They are tuples, which live in registers and need no allocation."""

import math

from ..kernels.jit import subroutine
from ..schema import Floats

Vec = tuple[float, float, float]
ZERO, UP = (0.0, 0.0, 0.0), (0.0, 0.0, 1.0)


@subroutine
def row(array: Floats, n: int) -> Vec:
    return array[n, 0], array[n, 1], array[n, 2]


@subroutine
def put(array: Floats, n: int, v: Vec) -> None:
    array[n, 0], array[n, 1], array[n, 2] = v


@subroutine
def minus(a: Vec, b: Vec) -> Vec:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@subroutine
def moved(a: Vec, b: Vec, times: float) -> Vec:
    """Return a + b × times."""
    return a[0] + b[0] * times, a[1] + b[1] * times, a[2] + b[2] * times


@subroutine
def widened(low: Vec, high: Vec, point: Vec) -> tuple[Vec, Vec]:
    """Return the lowest and highest corner of a box that takes in one more point."""
    low = min(low[0], point[0]), min(low[1], point[1]), min(low[2], point[2])
    return low, (max(high[0], point[0]), max(high[1], point[1]), max(high[2], point[2]))


@subroutine
def dot(a: Vec, b: Vec) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@subroutine
def cross(a: Vec, b: Vec) -> Vec:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@subroutine
def length(a: Vec) -> float:
    return math.sqrt(a[0] * a[0] + a[1] * a[1] + a[2] * a[2])


@subroutine
def unit(a: Vec) -> Vec:
    """Return the vector at length 1, or zero if it is too short to have a direction."""
    size = length(a)
    return moved(ZERO, a, 1 / size if size > 1e-14 else 0.0)


@subroutine
def turn(a: Vec, b: Vec, normal: Vec) -> float:
    """Return more than 0 if b is to the left of a, seen from the normal's side."""
    return dot(cross(a, b), normal)
