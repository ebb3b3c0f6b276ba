"""Faces written one after another inside a kernel, and stitched into one skin afterwards."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..kernels.jit import subroutine
from ..schema import Floats, Ints
from .mesh import Mesh
from .vectors import ZERO, Vec, cross, dot, length, minus, moved, put, row

_NEAR = 1e-6  # m
_MARGIN = 1e-3  # m around a face, beyond which no vertex can be on its edges


class Faces(NamedTuple):
    points: Floats  # (most, 3) in metres; each face has its own
    starts: Ints  # (faces + 1,) where each face begins
    materials: Ints  # (faces,)
    used: Ints  # (2,) faces, and points with those of the face in hand

    def as_mesh(self) -> Mesh:
        faces, points = self.used
        return Mesh(
            self.points[:points].copy(),
            np.arange(points, dtype=np.int32),
            self.starts[: faces + 1].astype(np.int32),
            {"material": self.materials[:faces].astype(np.int32)},
        )


def blank_faces(most_points: int) -> Faces:
    starts, materials = np.zeros((2, most_points // 3 + 1), np.int64)
    return Faces(np.empty((most_points, 3)), starts, materials, np.zeros(2, np.int64))


@subroutine
def add_corner(faces: Faces, point: Vec) -> None:
    if faces.used[1] < len(faces.points):
        put(faces.points, faces.used[1], point)
        faces.used[1] += 1


@subroutine
def end_face(faces: Faces, material: int, is_reversed: bool) -> None:
    """Close the face in hand, less its needless corners. One with no area is dropped."""
    points, first = faces.points, faces.starts[faces.used[0]]
    count, n, unchanged = faces.used[1] - first, 0, 0
    while count > 2 and unchanged < count:
        n %= count
        here = row(points, first + n)
        before = minus(here, row(points, first + (n + count - 1) % count))
        after = minus(row(points, first + (n + 1) % count), here)
        if length(cross(before, after)) < _NEAR**1.5 or dot(before, before) < _NEAR**2:
            count, unchanged = count - 1, 0
            for later in range(first + n, first + count):
                put(points, later, row(points, later + 1))
        else:
            n, unchanged = n + 1, unchanged + 1
    for n in range(count // 2 if is_reversed else 0):
        low, high = row(points, first + n), row(points, first + count - 1 - n)
        put(points, first + n, high)
        put(points, first + count - 1 - n, low)
    faces.used[1] = first
    if count > 2:
        faces.materials[faces.used[0]] = material
        faces.used[0], faces.used[1] = faces.used[0] + 1, first + count
        faces.starts[faces.used[0]] = first + count


@subroutine
def area_vector(faces: Faces, face: int) -> Vec:
    first, total = row(faces.points, faces.starts[face]), ZERO
    for n in range(faces.starts[face] + 1, faces.starts[face + 1] - 1):
        spokes = minus(row(faces.points, n), first), minus(row(faces.points, n + 1), first)
        total = moved(total, cross(spokes[0], spokes[1]), 0.5)
    return total


def stitched(mesh: Mesh) -> Mesh:
    """Weld the vertices that are in one place, and split each edge at any that lie on it."""
    keys = np.floor(mesh.vertices / (10 * _NEAR) + 0.37)
    _, firsts, welded = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    vertices, corners = mesh.vertices[firsts], welded.ravel()[mesh.corners]
    faces = []
    for first, last in pairwise(mesh.starts.tolist()):
        ring = corners[first:last]
        starts = vertices[ring]
        edges = np.roll(starts, -1, axis=0) - starts
        low, high = starts.min(axis=0) - _MARGIN, starts.max(axis=0) + _MARGIN
        near = np.flatnonzero(((vertices > low) & (vertices < high)).all(axis=1))
        offsets = vertices[near] - starts[:, None]
        shares = (offsets @ edges[..., None])[..., 0] / (edges**2).sum(axis=1, keepdims=True)
        strays = np.linalg.norm(offsets - shares[..., None] * edges[:, None], axis=2)
        edge, vertex = np.nonzero((strays < _NEAR) & (shares > -_NEAR) & (shares < 1 - _NEAR))
        faces.append(near[vertex[np.lexsort((shares[edge, vertex], edge))]].tolist())
    joined = Mesh.from_faces(vertices, faces)
    return Mesh(joined.vertices, joined.corners, joined.starts, mesh.labels)
