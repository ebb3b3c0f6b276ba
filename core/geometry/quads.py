"""Quads in kernels, and whether two are apart by their convex hulls, however either is cut."""

import math

from ..kernels.jit import subroutine
from .vectors import Vec, cross, dot, minus, moved

Quad = tuple[Vec, Vec, Vec, Vec]


@subroutine
def area_vector(q: Quad) -> Vec:
    doubled = cross(minus(q[2], q[0]), minus(q[3], q[1]))
    return doubled[0] / 2, doubled[1] / 2, doubled[2] / 2


@subroutine
def centre(q: Quad) -> Vec:
    return moved(moved(moved(moved(q[0], q[0], -0.75), q[1], 0.25), q[2], 0.25), q[3], 0.25)


@subroutine
def scaled(q: Quad, factor: float) -> Quad:
    """Return the quad scaled about its centre."""
    middle = centre(q)
    a, b = moved(middle, minus(q[0], middle), factor), moved(middle, minus(q[1], middle), factor)
    c, d = moved(middle, minus(q[2], middle), factor), moved(middle, minus(q[3], middle), factor)
    return a, b, c, d


@subroutine
def _separates(axis: Vec, a: Quad, b: Quad, gap: float) -> bool:
    a0, a1, a2, a3 = dot(axis, a[0]), dot(axis, a[1]), dot(axis, a[2]), dot(axis, a[3])
    b0, b1, b2, b3 = dot(axis, b[0]), dot(axis, b[1]), dot(axis, b[2]), dot(axis, b[3])
    a_ahead = min(a0, a1, a2, a3) - max(b0, b1, b2, b3)
    between = max(a_ahead, min(b0, b1, b2, b3) - max(a0, a1, a2, a3))
    return between > 1e-100 and between > gap * math.sqrt(dot(axis, axis))


@subroutine
def _edge(q: Quad, number: int) -> Vec:
    """Return one of the quad's four sides, or from 4 on one of its two diagonals."""
    return minus(q[(number + 1 + number // 4) % 4], q[number % 4])


@subroutine
def are_apart(a: Quad, b: Quad, gap: float) -> bool:
    """Tell whether some axis separates them by more than the gap. Likely ones come first."""
    if _separates(minus(centre(a), centre(b)), a, b, gap):
        return True
    for q in (a, b):
        normal = area_vector(q)
        if _separates(normal, a, b, gap):
            return True
        for n in range(4):
            if _separates(cross(normal, _edge(q, n)), a, b, gap):
                return True
    for n in range(4):
        for q in (a, b):
            if _separates(cross(_edge(q, n), _edge(q, (n + 1) % 4)), a, b, gap):
                return True
    for n in range(36):  # noqa: SIM110 (kernels have no generators)
        if _separates(cross(_edge(a, n // 6), _edge(b, n % 6)), a, b, gap):
            return True
    return False
