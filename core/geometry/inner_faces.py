"""Telling a solid's outside from the faces buried in it, as where two boxes were joined."""

import numpy as np

from ..kernels.jit import kernel, subroutine
from ..schema import Array
from .mesh import TOUCH

_BESIDE = 2e-4  # m from a face to the points that are tested on either side of it


def cut_by_outside(triangles: Array, centres: Array, size: Array) -> Array:
    """For each cell, whether a face that passes through it has open air on one side."""
    return _cut_by_outside(triangles, centres, size / 2 - TOUCH)


@kernel
def _cut_by_outside(triangles: Array, centres: Array, half: Array) -> Array:
    cut = np.zeros(len(centres), np.bool_)
    piece, spare, point = np.empty((12, 3)), np.empty((12, 3)), np.empty(3)
    for cell in range(len(centres)):
        for corners in triangles:
            count = 3
            for n in range(9):
                piece[n // 3, n % 3] = corners[n // 3, n % 3]
            for axis in range(3):
                middle = centres[cell, axis]
                count = _clip(piece, count, spare, axis, 1.0, middle + half[axis])
                count = _clip(spare, count, piece, axis, -1.0, middle - half[axis])
            if count >= 3 and _meets_air(piece, count, corners, triangles, point):
                cut[cell] = True
                break
    return cut


@subroutine
def _clip(source: Array, count: int, target: Array, axis: int, side: float, at: float) -> int:
    """Copy the part of a convex polygon on one side of a plane. Returns its number of corners."""
    kept = 0
    for n in range(count):
        onward = (n + 1) % count
        here, there = side * (at - source[n, axis]), side * (at - source[onward, axis])
        if here >= 0:
            for k in range(3):
                target[kept, k] = source[n, k]
            kept += 1
        if here * there < 0:
            share = here / (here - there)
            for k in range(3):
                target[kept, k] = source[n, k] + share * (source[onward, k] - source[n, k])
            kept += 1
    return kept


@subroutine
def _meets_air(piece: Array, count: int, corners: Array, triangles: Array, point: Array) -> bool:
    """Try both sides of the piece, just inside each of its corners."""
    facing, largest = 0, 0.0
    for axis in range(3):
        area = abs(_shadow_area(corners, (axis + 1) % 3, (axis + 2) % 3))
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
def _shadow_area(corners: Array, x: int, y: int) -> float:
    ux, uy = corners[1, x] - corners[0, x], corners[1, y] - corners[0, y]
    return ux * (corners[2, y] - corners[0, y]) - uy * (corners[2, x] - corners[0, x])


@subroutine
def _is_enclosed(point: Array, triangles: Array) -> bool:
    """The vote of `enclosed_cells`, for one point."""
    votes = 0
    for z in range(3):
        x, y = (z + 1) % 3, (z + 2) % 3
        ahead = behind = 0
        for t in triangles:
            area = _shadow_area(t, x, y)
            if area == 0:
                continue
            px, py = point[x] - t[0, x], point[y] - t[0, y]
            u = (px * (t[2, y] - t[0, y]) - py * (t[2, x] - t[0, x])) / area
            v = (py * (t[1, x] - t[0, x]) - px * (t[1, y] - t[0, y])) / area
            if u >= 0 and v >= 0 and u + v <= 1:
                beyond = t[0, z] + u * (t[1, z] - t[0, z]) + v * (t[2, z] - t[0, z]) > point[z]
                turn = 1 if area > 0 else -1
                ahead, behind = ahead + turn * beyond, behind + turn * (not beyond)
        votes += (ahead != 0) + (behind != 0)
    return votes >= 5
