"""Whether two quads are apart, however either is cut into triangles: by their convex hulls."""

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
    """About its centre."""
    c = centre(q)
    return (
        moved(c, minus(q[0], c), factor),
        moved(c, minus(q[1], c), factor),
        moved(c, minus(q[2], c), factor),
        moved(c, minus(q[3], c), factor),
    )


@subroutine
def _parts(axis: Vec, a: Quad, b: Quad, gap: float) -> bool:
    a0, a1, a2, a3 = dot(axis, a[0]), dot(axis, a[1]), dot(axis, a[2]), dot(axis, a[3])
    b0, b1, b2, b3 = dot(axis, b[0]), dot(axis, b[1]), dot(axis, b[2]), dot(axis, b[3])
    between = max(
        min(a0, a1, a2, a3) - max(b0, b1, b2, b3), min(b0, b1, b2, b3) - max(a0, a1, a2, a3)
    )
    return between > 1e-100 and between > gap * math.sqrt(dot(axis, axis))


@subroutine
def _edge(q: Quad, number: int) -> Vec:
    """Four sides, then two diagonals."""
    return minus(q[(number + 1 + number // 4) % 4], q[number % 4])


@subroutine
def are_apart(a: Quad, b: Quad, gap: float) -> bool:
    """By more than the gap, along one of the axes that could part them. Likely ones come first."""
    if _parts(minus(centre(a), centre(b)), a, b, gap):
        return True
    for q in (a, b):
        normal = area_vector(q)
        if _parts(normal, a, b, gap):
            return True
        for n in range(4):
            if _parts(cross(normal, _edge(q, n)), a, b, gap):
                return True
    for n in range(4):
        for q in (a, b):
            if _parts(cross(_edge(q, n), _edge(q, (n + 1) % 4)), a, b, gap):
                return True
    for n in range(36):  # noqa: SIM110 (kernels have no generators)
        if _parts(cross(_edge(a, n // 6), _edge(b, n % 6)), a, b, gap):
            return True
    return False
