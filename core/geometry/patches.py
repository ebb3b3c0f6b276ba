"""Faces cut into patches by a lattice that belongs to their plane, and not to the faces."""

import math
from typing import NamedTuple

import numpy as np

from ..kernels.jit import kernel, subroutine
from ..kernels.randomness import scramble
from ..schema import Array, Floats, Ints
from .clipping import clip_to_box
from .mesh import Mesh
from .vectors import UP, ZERO, Vec, cross, dot, length, minus, moved, put, row, unit

_LEAST_AREA = 1e-10  # m², of a triangle
# `key` is equal for the pieces of one patch.
_PIECE = np.dtype(
    [("key", "u8"), ("end", "i8"), ("area", "f8"), ("middle", "f8", 3), ("normal", "f8", 3)]
)


class Patches(NamedTuple):
    pieces: Mesh
    normals: Floats  # (pieces, 3)
    patch_of: Ints  # (pieces,) those in one square of one plane make one patch
    middles: Floats  # (patches, 3) in the order of the triangles, so that neighbours stay close
    areas: Floats  # (patches,) in m²


def cut_patches(triangles: Floats, size: float) -> Patches:
    """Cut triangles (n, 3, 3) into squares with sides of this many metres."""
    triangles = np.ascontiguousarray(triangles)
    count, corners = _cut(triangles, size, np.empty(0, _PIECE), np.empty((0, 3)))
    pieces: Array = np.empty(count, _PIECE)
    vertices = np.empty((corners, 3))
    _cut(triangles, size, pieces, vertices)
    _, firsts, owners = np.unique(pieces["key"], return_index=True, return_inverse=True)
    patch_of = firsts.argsort().argsort()[owners]
    areas: Array = np.bincount(patch_of, pieces["area"])
    moments = [np.bincount(patch_of, pieces["area"] * x) for x in pieces["middle"].T]
    starts = np.append(0, pieces["end"]).astype(np.int32)
    mesh = Mesh(vertices, np.arange(corners, dtype=np.int32), starts)
    return Patches(mesh, pieces["normal"].copy(), patch_of, (moments / areas).T, areas)


@subroutine
def _key(normal: Vec, depth: float, i: int, j: int) -> np.uint64:
    key = np.uint64(0)
    for x in (500 * normal[0], 500 * normal[1], 500 * normal[2], 100 * depth, float(i), float(j)):
        key = scramble(key + np.uint64(math.floor(x + 0.37)))
    return key


@kernel
def _cut(triangles: Floats, size: float, pieces: Array, vertices: Floats) -> tuple[int, int]:
    """Count the pieces and their corners, and write them if there is room."""
    polygons, count, corners = np.empty((2, 16, 2)), 0, 0
    for triangle in triangles:
        a, b, c = row(triangle, 0), row(triangle, 1), row(triangle, 2)
        doubled = cross(minus(b, a), minus(c, a))
        if length(doubled) <= 2 * _LEAST_AREA:
            continue
        # One lattice for a plane, whichever way its faces turn.
        side = math.copysign(1.0, dot(doubled, (0.2317, 0.4133, 0.8807)))
        normal = moved(ZERO, doubled, side / length(doubled))
        across = unit(cross((0.0, 1.0, 0.0) if abs(normal[2]) > 0.9999 else UP, normal))
        upwards, depth = cross(normal, across), dot(moved(moved(a, b, 1.0), c, 1.0), normal) / 3
        xs = dot(a, across) / size, dot(b, across) / size, dot(c, across) / size
        ys = dot(a, upwards) / size, dot(b, upwards) / size, dot(c, upwards) / size
        for i in range(math.floor(min(xs)), math.ceil(max(xs))):
            first, end = _rows_met(xs, ys, i, polygons)
            for j in range(first, end):
                for n in range(3):
                    polygons[0, n, 0], polygons[0, n, 1] = xs[n], ys[n]
                left = clip_to_box(polygons, 3, (float(i), float(j), i + 1.0, j + 1.0))
                area, x, y = _area_and_middle(polygons[0], left)
                if area < 5e-8:
                    continue
                if len(pieces):
                    piece, origin = pieces[count], moved(ZERO, normal, depth)
                    for n in range(left):
                        point = moved(origin, across, size * polygons[0, n, 0])
                        put(vertices, corners + n, moved(point, upwards, size * polygons[0, n, 1]))
                    middle = moved(moved(origin, across, size * x), upwards, size * y)
                    for axis in range(3):
                        piece.middle[axis], piece.normal[axis] = middle[axis], normal[axis]
                    piece.key, piece.end = _key(normal, depth, i, j), corners + left
                    piece.area = area * size * size
                count, corners = count + 1, corners + left
    return count, corners


@subroutine
def _rows_met(xs: Vec, ys: Vec, column: int, polygons: Floats) -> tuple[int, int]:
    """Return the rows that a triangle meets in a column. A slanted sliver meets few of them."""
    for n in range(3):
        polygons[0, n, 0], polygons[0, n, 1] = xs[n], ys[n]
    low, high = max(ys), min(ys)
    for n in range(clip_to_box(polygons, 3, (float(column), min(ys), column + 1.0, max(ys)))):
        low, high = min(low, polygons[0, n, 1]), max(high, polygons[0, n, 1])
    return math.floor(low), math.ceil(high)


@subroutine
def _area_and_middle(polygon: Floats, corners: int) -> Vec:
    area = x = y = 0.0
    for n in range(2, corners):
        bx, by = polygon[n - 1, 0] - polygon[0, 0], polygon[n - 1, 1] - polygon[0, 1]
        cx, cy = polygon[n, 0] - polygon[0, 0], polygon[n, 1] - polygon[0, 1]
        wedge = (bx * cy - by * cx) / 2
        area, x, y = area + wedge, x + wedge * (bx + cx) / 3, y + wedge * (by + cy) / 3
    return abs(area), polygon[0, 0] + x / area, polygon[0, 1] + y / area
