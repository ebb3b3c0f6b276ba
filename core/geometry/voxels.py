"""Which cells of a lattice a mesh cuts through, and which it encloses."""

import math

import numpy as np

from ..kernels.jit import inlined, kernel, subroutine
from ..schema import Bools, Floats, Ints
from .mesh import TOUCH
from .vectors import Vec, cross, dot, minus, row


def crossed_cells(triangles: Floats, origin: Floats, size: Floats, shape: tuple[int, ...]) -> Bools:
    """Mark the cells [x, y, z] that triangles (n, 3, 3) cross. `origin` is the lowest corner."""
    crossed = np.zeros(shape, np.bool_)
    _mark_crossed((triangles - origin) / size - 0.5, 0.5 - TOUCH / size, crossed)
    return crossed


def enclosed_cells(
    triangles: Floats, origin: Floats, size: Floats, shape: tuple[int, ...]
) -> Bools:
    """Mark the cells [x, y, z] whose centres are inside a mesh of triangles (n, 3, 3).

    A ray runs from each centre in all six directions, and five must agree. That reads overlapping
    shells, flipped faces and a house with no floor as their maker meant them.
    """
    # The odd offsets keep rays off the edges of meshes drawn in round numbers.
    local = (triangles - origin) / size - 0.5 + np.array([1.237e-6, 2.713e-6, 4.159e-6])
    votes = np.zeros(shape, np.int8)
    for axis in range(3):
        order = [(axis + 1) % 3, (axis + 2) % 3, axis]
        crossings = np.zeros((shape[order[0]], shape[order[1]], shape[axis] + 1), np.int32)
        _count_crossings(np.ascontiguousarray(local[:, :, order]), crossings)
        behind = crossings.cumsum(axis=2)
        ahead = behind[:, :, -1:] - behind
        both = (behind != 0).astype(np.int8) + (ahead != 0)
        votes += both[:, :, :-1].transpose(np.argsort(order))
    return votes >= 5


@subroutine
def _centres_within(corners: Floats, axis: int, reach: float, count: int) -> tuple[int, int]:
    """Return the cells along an axis whose centres are within `reach` of a triangle's box."""
    low = min(corners[0, axis], corners[1, axis], corners[2, axis]) - reach
    high = max(corners[0, axis], corners[1, axis], corners[2, axis]) + reach
    return math.ceil(min(max(low, 0.0), count)), math.floor(max(min(high, count - 1.0), -1.0)) + 1


@inlined
def projected_area(corners: Floats, z: int) -> float:
    """Return twice the signed area of a triangle (3, 3), seen along an axis."""
    x, y = (z + 1) % 3, (z + 2) % 3
    ux, uy = corners[1, x] - corners[0, x], corners[1, y] - corners[0, y]
    return ux * (corners[2, y] - corners[0, y]) - uy * (corners[2, x] - corners[0, x])


@inlined
def crossing(corners: Floats, z: int, at_x: float, at_y: float) -> tuple[int, float]:
    """Return the way that a triangle faces a line along an axis (±1, or 0 if missed), and where."""
    x, y, t, area = (z + 1) % 3, (z + 2) % 3, corners, projected_area(corners, z)
    if area == 0:
        return 0, 0.0
    px, py = at_x - t[0, x], at_y - t[0, y]
    u = (px * (t[2, y] - t[0, y]) - py * (t[2, x] - t[0, x])) / area
    v = (py * (t[1, x] - t[0, x]) - px * (t[1, y] - t[0, y])) / area
    if not (u >= 0 and v >= 0 and u + v <= 1):
        return 0, 0.0
    return 1 if area > 0 else -1, t[0, z] + u * (t[1, z] - t[0, z]) + v * (t[2, z] - t[0, z])


@kernel
def _count_crossings(triangles: Floats, crossings: Ints) -> None:
    """Add ±1, by the way each triangle faces, to the gap in each column where it is pierced."""
    for corners in triangles:
        if projected_area(corners, 2) == 0:
            continue
        x_from, x_to = _centres_within(corners, 0, 0.0, crossings.shape[0])
        y_from, y_to = _centres_within(corners, 1, 0.0, crossings.shape[1])
        for x in range(x_from, x_to):
            for y in range(y_from, y_to):
                side, z = crossing(corners, 2, float(x), float(y))
                if side:
                    crossings[x, y, math.ceil(min(max(z, 0.0), crossings.shape[2] - 1.0))] += side


@kernel
def _mark_crossed(triangles: Floats, half: Floats, crossed: Bools) -> None:
    for corners in triangles:
        x_from, x_to = _centres_within(corners, 0, half[0], crossed.shape[0])
        y_from, y_to = _centres_within(corners, 1, half[1], crossed.shape[1])
        z_from, z_to = _centres_within(corners, 2, half[2], crossed.shape[2])
        for x in range(x_from, x_to):
            for y in range(y_from, y_to):
                for z in range(z_from, z_to):
                    if not crossed[x, y, z]:
                        crossed[x, y, z] = _overlaps(corners, (float(x), float(y), float(z)), half)


@subroutine
def _overlaps(corners: Floats, centre: Vec, half: Floats) -> bool:
    """Run the separating axis test, less the box's own three axes, which the caller has tried."""
    a, b, c = row(corners, 0), row(corners, 1), row(corners, 2)
    if _separates(cross(minus(b, a), minus(c, b)), corners, centre, half):
        return False
    for x, y, z in (minus(b, a), minus(c, b), minus(a, c)):
        for axis in ((0.0, -z, y), (z, 0.0, -x), (-y, x, 0.0)):
            if _separates(axis, corners, centre, half):
                return False
    return True


@subroutine
def _separates(axis: Vec, corners: Floats, centre: Vec, half: Floats) -> bool:
    radius = half[0] * abs(axis[0]) + half[1] * abs(axis[1]) + half[2] * abs(axis[2])
    low, high = math.inf, -math.inf
    for corner in range(3):
        along = dot(axis, minus(row(corners, corner), centre))
        low, high = min(low, along), max(high, along)
    return low > radius or high < -radius
