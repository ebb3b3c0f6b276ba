"""Telling a solid's outside from the faces buried in it, as where two boxes were joined."""

import numpy as np

from ..kernels.jit import kernel, subroutine
from ..schema import Bools, Floats
from .mesh import TOUCH
from .vectors import put, row
from .voxels import crossing, projected_area

_BESIDE = 2e-4  # m from a face to the points that are tested on either side of it


def cut_by_outside(triangles: Floats, centres: Floats, size: Floats) -> Bools:
    """Tell for each cell (n, 3) whether a triangle through it has open air on one side."""
    return _cut_by_outside(triangles, centres, size / 2 - TOUCH)


@kernel
def _cut_by_outside(triangles: Floats, centres: Floats, half: Floats) -> Bools:
    cut = np.zeros(len(centres), np.bool_)
    piece, spare, point = np.empty((12, 3)), np.empty((12, 3)), np.empty(3)
    for cell in range(len(centres)):
        for corners in triangles:
            count = 3
            for n in range(3):
                put(piece, n, row(corners, n))
            for axis in range(3):
                middle = centres[cell, axis]
                count = _clip(piece, count, spare, axis, 1.0, middle + half[axis])
                count = _clip(spare, count, piece, axis, -1.0, middle - half[axis])
            if count >= 3 and _meets_air(piece, count, corners, triangles, point):
                cut[cell] = True
                break
    return cut


@subroutine
def _clip(source: Floats, count: int, target: Floats, axis: int, side: float, at: float) -> int:
    """Copy the part of a convex polygon on one side of a plane, and count its corners."""
    kept = 0
    for n in range(count):
        onward = (n + 1) % count
        here, there = side * (at - source[n, axis]), side * (at - source[onward, axis])
        if here >= 0:
            put(target, kept, row(source, n))
            kept += 1
        if here * there < 0:
            share = here / (here - there)
            for k in range(3):
                target[kept, k] = source[n, k] + share * (source[onward, k] - source[n, k])
            kept += 1
    return kept


@subroutine
def _meets_air(
    piece: Floats, count: int, corners: Floats, triangles: Floats, point: Floats
) -> bool:
    """Tell whether either side of the piece is in the open, just inside any of its corners."""
    facing, largest = 0, 0.0
    for axis in range(3):
        area = abs(projected_area(corners, axis))
        if area > largest:
            facing, largest = axis, area
    for n in range(2 * count if largest > 0 else 0):
        for k in range(3):
            # Uneven shares keep the rays off the edges of meshes drawn in round numbers.
            point[k] = 0.9931 * piece[n // 2, k] + 0.0041 * piece[(n // 2 + 1) % count, k]
            point[k] += 0.0028 * piece[(n // 2 + 2) % count, k]
        point[facing] += _BESIDE if n % 2 else -_BESIDE
        if not _is_enclosed(point, triangles):
            return True
    return False


@subroutine
def _is_enclosed(point: Floats, triangles: Floats) -> bool:
    """Take the vote of `enclosed_cells` for one point."""
    votes = 0
    for z in range(3):
        x, y, ahead, behind = point[(z + 1) % 3], point[(z + 2) % 3], 0, 0
        for corners in triangles:
            side, at = crossing(corners, z, x, y)
            if side:
                ahead, behind = ahead + side * (at > point[z]), behind + side * (at <= point[z])
        votes += (ahead != 0) + (behind != 0)
    return votes >= 5
