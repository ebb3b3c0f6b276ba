"""Shadows from a distant sun. Its rays are parallel, so a flat grid finds what each may hit."""

import math

import numpy as np

from ..jit import kernel, subroutine
from ..schema import Array

# Points are tested this far towards the sun, in metres, so that a face never shades itself.
CLEARANCE = 1e-4


def ray_direction(towards: Array) -> Array:
    """The sun's direction, turned by a hair so that no ray runs exactly along an edge."""
    nudged = towards / np.linalg.norm(towards) + np.array([1.303e-7, 2.957e-7, 4.721e-7])
    return nudged / np.linalg.norm(nudged)


def in_shadow(points: Array, triangles: Array, towards: Array) -> Array:
    """Whether any of the triangles (n, 3, 3) lies between each point (m, 3) and the sun."""
    if len(points) == 0 or len(triangles) == 0:
        return np.zeros(len(points), np.bool_)
    depth = ray_direction(towards)
    across = np.cross(depth, np.eye(3)[np.abs(depth).argmin()])
    across /= np.linalg.norm(across)
    frame = np.stack([across, np.cross(depth, across), depth], axis=1)
    seen = points @ frame
    low, high = seen.min(axis=0), seen.max(axis=0)

    # The points go into the bins: they are few and close, while a city's triangles are neither.
    bins = max(1, min(1024, math.isqrt(len(points) // 2)))
    scale = np.append((bins - 1e-6) / np.maximum(high[:2] - low[:2], 1e-3), 1.0)
    seen = (seen - low) * scale
    homes = seen[:, 0].astype(np.int64) * bins + seen[:, 1].astype(np.int64)
    order = np.argsort(homes, kind="stable")
    starts = np.concatenate([[0], np.bincount(homes, minlength=bins * bins).cumsum()])
    casters = ((triangles.reshape(-1, 3) @ frame - low) * scale).reshape(-1, 3, 3)
    shaded = np.zeros(len(points), np.bool_)
    _cast(casters, seen, order, starts, bins, shaded)
    return shaded


@subroutine
def _bins_under(corners: Array, axis: int, bins: int) -> tuple[int, int]:
    low = min(corners[0, axis], corners[1, axis], corners[2, axis])
    high = max(corners[0, axis], corners[1, axis], corners[2, axis])
    return math.floor(min(max(low, 0.0), bins)), math.floor(max(min(high, bins - 1.0), -1.0)) + 1


@kernel
def _cast(
    triangles: Array, points: Array, order: Array, starts: Array, bins: int, shaded: Array
) -> None:
    for corners in triangles:
        ax, ay, az = corners[0, 0], corners[0, 1], corners[0, 2]
        ux, uy, uz = corners[1, 0] - ax, corners[1, 1] - ay, corners[1, 2] - az
        vx, vy, vz = corners[2, 0] - ax, corners[2, 1] - ay, corners[2, 2] - az
        area = ux * vy - uy * vx
        row_from, row_to = _bins_under(corners, 0, bins)
        column_from, column_to = _bins_under(corners, 1, bins)
        if area == 0 or column_from >= column_to:
            continue
        for row in range(row_from, row_to):
            for place in range(starts[row * bins + column_from], starts[row * bins + column_to]):
                point = order[place]
                x, y = points[point, 0] - ax, points[point, 1] - ay
                u, v = (x * vy - y * vx) / area, (y * ux - x * uy) / area
                if u >= 0 and v >= 0 and u + v <= 1:
                    shaded[point] |= az + u * uz + v * vz > points[point, 2] + CLEARANCE
