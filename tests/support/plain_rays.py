"""Shadows by testing each ray against each box, or each triangle."""

import numpy as np


def hits_a_box(point, towards, lows, highs):
    with np.errstate(divide="ignore"):
        near, far = (lows - point) / towards, (highs - point) / towards
    enter, leave = np.minimum(near, far).max(axis=1), np.maximum(near, far).min(axis=1)
    return bool((leave > np.maximum(enter, 1e-6)).any())


def distances_to_hits(point, way, triangles):
    """Each t at which point + t × way lies in a triangle."""
    sides = triangles[:, 1:] - triangles[:, :1]
    systems = np.stack([sides[:, 0], sides[:, 1], np.broadcast_to(-way, sides[:, 0].shape)], axis=2)
    kept = np.abs(np.linalg.det(systems)) > 1e-14
    u, v, t = np.linalg.solve(systems[kept], (point - triangles[kept, 0])[..., None])[..., 0].T
    return t[(u >= 0) & (v >= 0) & (u + v <= 1)]


def hits_a_triangle(point, towards, triangles):
    return bool((distances_to_hits(point, towards, triangles) > 1e-4).any())
