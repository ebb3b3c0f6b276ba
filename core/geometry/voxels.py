"""Which cells of a lattice a mesh cuts through, and which it encloses."""

import math

import numpy as np

from ..kernels.jit import kernel, subroutine
from ..schema import Array
from .mesh import TOUCH


def crossed_cells(triangles: Array, origin: Array, size: Array, shape: tuple[int, ...]) -> Array:
    """Cells [x, y, z] that a triangle passes through. `origin` is the lattice's lowest corner."""
    crossed = np.zeros(shape, np.bool_)
    _mark_crossed((triangles - origin) / size - 0.5, 0.5 - TOUCH / size, crossed)
    return crossed


def enclosed_cells(triangles: Array, origin: Array, size: Array, shape: tuple[int, ...]) -> Array:
    """Cells [x, y, z] whose centres are inside the mesh.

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
def _centres_within(corners: Array, axis: int, reach: float, count: int) -> tuple[int, int]:
    """The range of cells along an axis whose centres are within `reach` of a triangle's box."""
    low = min(corners[0, axis], corners[1, axis], corners[2, axis]) - reach
    high = max(corners[0, axis], corners[1, axis], corners[2, axis]) + reach
    return math.ceil(min(max(low, 0.0), count)), math.floor(max(min(high, count - 1.0), -1.0)) + 1


@kernel
def _count_crossings(triangles: Array, crossings: Array) -> None:
    """Add ±1, by the way each triangle faces, to the gap in each column where it is pierced."""
    for corners in triangles:
        ax, ay, az = corners[0, 0], corners[0, 1], corners[0, 2]
        ux, uy, uz = corners[1, 0] - ax, corners[1, 1] - ay, corners[1, 2] - az
        vx, vy, vz = corners[2, 0] - ax, corners[2, 1] - ay, corners[2, 2] - az
        area = ux * vy - uy * vx
        if area == 0:
            continue
        x_from, x_to = _centres_within(corners, 0, 0.0, crossings.shape[0])
        y_from, y_to = _centres_within(corners, 1, 0.0, crossings.shape[1])
        for x in range(x_from, x_to):
            for y in range(y_from, y_to):
                u = ((x - ax) * vy - (y - ay) * vx) / area
                v = ((y - ay) * ux - (x - ax) * uy) / area
                if u >= 0 and v >= 0 and u + v <= 1:
                    gap = math.ceil(min(max(az + u * uz + v * vz, 0.0), crossings.shape[2] - 1.0))
                    crossings[x, y, gap] += 1 if area > 0 else -1


@kernel
def _mark_crossed(triangles: Array, half: Array, crossed: Array) -> None:
    for corners in triangles:
        x_from, x_to = _centres_within(corners, 0, half[0], crossed.shape[0])
        y_from, y_to = _centres_within(corners, 1, half[1], crossed.shape[1])
        z_from, z_to = _centres_within(corners, 2, half[2], crossed.shape[2])
        for x in range(x_from, x_to):
            for y in range(y_from, y_to):
                for z in range(z_from, z_to):
                    if not crossed[x, y, z]:
                        crossed[x, y, z] = _overlaps(corners, (x, y, z), half)


@subroutine
def _overlaps(corners: Array, centre: tuple[int, int, int], half: Array) -> bool:
    """The separating axis test, less the box's own three axes, which the caller has tried."""
    ux, uy, uz = _side(corners, 0)
    vx, vy, vz = _side(corners, 1)
    normal = (uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx)
    if _separates(normal, corners, centre, half):
        return False
    for corner in range(3):
        x, y, z = _side(corners, corner)
        for axis in ((0.0, -z, y), (z, 0.0, -x), (-y, x, 0.0)):
            if _separates(axis, corners, centre, half):
                return False
    return True


@subroutine
def _side(corners: Array, start: int) -> tuple[float, float, float]:
    end = (start + 1) % 3
    return (
        corners[end, 0] - corners[start, 0],
        corners[end, 1] - corners[start, 1],
        corners[end, 2] - corners[start, 2],
    )


@subroutine
def _separates(
    axis: tuple[float, float, float], corners: Array, centre: tuple[int, int, int], half: Array
) -> bool:
    radius = half[0] * abs(axis[0]) + half[1] * abs(axis[1]) + half[2] * abs(axis[2])
    low, high = math.inf, -math.inf
    for corner in range(3):
        along = 0.0
        for n in range(3):
            along += axis[n] * (corners[corner, n] - centre[n])
        low, high = min(low, along), max(high, along)
    return low > radius or high < -radius
