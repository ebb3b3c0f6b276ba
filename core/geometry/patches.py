"""Faces cut into patches by a lattice that belongs to their plane, and not to the faces."""

import math
from typing import NamedTuple

import numpy as np

from ..jit import kernel
from ..schema import Array
from .clipping import clip_to_box
from .mesh import Mesh
from .polygons import triangle_area_vectors

_MOST_CORNERS = 7  # of a triangle cut by a square


class Patches(NamedTuple):
    pieces: Mesh
    normals: Array  # (pieces, 3)
    patch_of: Array  # (pieces,) those in one square of one plane make one patch
    middles: Array  # (patches, 3)
    areas: Array


def cut_patches(triangles: Array, about: int) -> Patches:
    """Into squares of 2ⁿ m, about so many in all."""
    vectors = triangle_area_vectors(triangles)
    areas = np.linalg.norm(vectors, axis=1)
    triangles, normals = (
        triangles[areas > 1e-10],
        vectors[areas > 1e-10] / areas[areas > 1e-10, None],
    )
    size = 2.0 ** round(math.log2(areas.sum() / about) / 2)
    # One lattice for a plane, whichever way its faces turn.
    normals *= np.sign(normals @ (0.2317, 0.4133, 0.8807))[:, None]
    across = np.cross(np.where(np.abs(normals[:, 2:]) > 0.9999, (0, 1, 0), (0, 0, 1)), normals)
    across /= np.linalg.norm(across, axis=1, keepdims=True)
    frames = np.stack([across, np.cross(normals, across), normals], axis=1)
    flat = np.ascontiguousarray(triangles @ frames.transpose(0, 2, 1) / size)

    sizes, corners = np.empty((0, 4), np.int64), np.empty((0, _MOST_CORNERS, 2))
    count = _cut(flat, sizes, corners)
    sizes, corners = np.empty((count, 4), np.int64), np.empty((count, _MOST_CORNERS, 2))
    _cut(flat, sizes, corners)
    owners, depths = sizes[:, 0], flat[sizes[:, 0], :, 2].mean(axis=1)
    local = np.concatenate([corners, depths[:, None, None].repeat(_MOST_CORNERS, 1)], axis=2)
    points = size * local @ frames[owners]

    # Unused corners repeat the first, so that every piece is one fan.
    fans = np.stack([points[:, :1].repeat(_MOST_CORNERS - 2, 1), points[:, 1:-1], points[:, 2:]], 2)
    weights = np.linalg.norm(triangle_area_vectors(fans.reshape(-1, 3, 3)), axis=1).reshape(
        count, -1
    )
    planes = np.floor(np.column_stack([normals[owners] * 500, depths * size * 100]) + 0.37)
    patch_of = np.unique(np.hstack([planes, sizes[:, 2:]]), axis=0, return_inverse=True)[1].ravel()
    totals = np.bincount(patch_of, weights.sum(axis=1))
    moments = (weights[..., None] * fans.mean(axis=2)).sum(axis=1)
    middles = np.column_stack([np.bincount(patch_of, moment) for moment in moments.T])
    vertices = points[np.arange(_MOST_CORNERS) < sizes[:, 1:2]]
    starts = np.append(0, sizes[:, 1].cumsum()).astype(np.int32)
    pieces = Mesh(vertices, np.arange(len(vertices), dtype=np.int32), starts)
    return Patches(pieces, normals[owners], patch_of, middles / totals[:, None], totals)


@kernel
def _cut(flat: Array, sizes: Array, corners: Array) -> int:
    """Counts the pieces, and where there is room writes each one's triangle, size and square."""
    polygons, count = np.empty((2, 16, 2)), 0
    for number in range(len(flat)):
        low_x, high_x = flat[number, :, 0].min(), flat[number, :, 0].max()
        low_y, high_y = flat[number, :, 1].min(), flat[number, :, 1].max()
        for i in range(math.floor(low_x), math.ceil(high_x)):
            for j in range(math.floor(low_y), math.ceil(high_y)):
                for n in range(3):
                    polygons[0, n, 0], polygons[0, n, 1] = flat[number, n, 0], flat[number, n, 1]
                left = clip_to_box(polygons, 3, (float(i), float(j), i + 1.0, j + 1.0))
                area, piece = 0.0, polygons[0]
                for n in range(2, left):
                    area += (piece[n - 1, 0] - piece[0, 0]) * (piece[n, 1] - piece[0, 1])
                    area -= (piece[n - 1, 1] - piece[0, 1]) * (piece[n, 0] - piece[0, 0])
                if abs(area) < 1e-7:
                    continue
                if count < len(sizes):
                    sizes[count, 0], sizes[count, 1] = number, min(left, _MOST_CORNERS)
                    sizes[count, 2], sizes[count, 3] = i, j
                    for n in range(_MOST_CORNERS):
                        for axis in range(2):
                            corners[count, n, axis] = piece[n if n < left else 0, axis]
                count += 1
    return count
