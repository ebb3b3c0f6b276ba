"""A polygon mesh as flat arrays, laid out as Blender lays out its own."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from ..schema import Array, Bools, Floats, Ints

# A mesh may lie this far inside a cell, in metres, and only touch it. Blender's coordinates are
# single precision, so a wall drawn on a cell's edge is never exactly there, least of all far away.
TOUCH = 3e-3
# Corner n of a box has bit 0 of n for x, bit 1 for y and bit 2 for z. Faces: +x −x +y −y +z −z.
BOX_CORNERS = np.array([[n & 1, n >> 1 & 1, n >> 2] for n in range(8)])
BOX_FACES = np.array(
    [[1, 3, 7, 5], [2, 0, 4, 6], [3, 2, 6, 7], [0, 1, 5, 4], [4, 5, 7, 6], [0, 2, 3, 1]]
)
BOX_NORMALS = np.array([[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]])


@dataclass(frozen=True, eq=False)
class Mesh:
    vertices: Floats  # (vertices, 3) in metres
    corners: Ints  # (corners,) vertex numbers, face after face
    starts: Ints  # (faces + 1,) where each face begins in `corners`
    # Whole numbers per face. "material" counts into the language's materials.
    labels: dict[str, Array] = field(default_factory=dict)

    @classmethod
    def from_faces(cls, vertices: Floats, faces: Sequence[Sequence[int]]) -> Mesh:
        corners = np.array([vertex for face in faces for vertex in face], np.int32)
        starts = np.cumsum([0, *map(len, faces)], dtype=np.int32)
        return cls(np.asarray(vertices, float).reshape(-1, 3), corners, starts)

    @classmethod
    def from_quads(cls, vertices: Floats, quads: Ints, **labels: Ints) -> Mesh:
        starts = np.arange(0, quads.size + 1, 4, dtype=np.int32)
        return cls(vertices, quads.astype(np.int32).ravel(), starts, labels)

    @classmethod
    def box(cls, low: Sequence[float], high: Sequence[float]) -> Mesh:
        return cls.from_quads(np.where(BOX_CORNERS, high, low).astype(float), BOX_FACES)

    @property
    def face_count(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def digest(self) -> str:
        """It is equal for two meshes only if their geometry is the same."""
        arrays = (self.vertices, self.corners, self.starts)
        return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest()[:32]

    def as_value(self) -> dict[str, Any]:
        """Return the arguments that make it again."""
        return {member.name: getattr(self, member.name) for member in fields(self)}

    def faces(self) -> list[list[int]]:
        corners = self.corners.tolist()
        return [corners[start:end] for start, end in pairwise(self.starts.tolist())]

    def next_corners(self) -> Ints:
        """Return the corner that follows each corner around its face, (corners,)."""
        following = np.arange(1, len(self.corners) + 1)
        following[self.starts[1:] - 1] = self.starts[:-1]
        return following

    def area_vectors(self) -> Floats:
        """Return each face's normal times its area, (faces, 3) in m²."""
        first = np.repeat(self.corners[self.starts[:-1]], np.diff(self.starts))
        spokes = self.vertices[self.corners] - self.vertices[first]
        wedges = np.cross(spokes, spokes[self.next_corners()])
        return np.add.reduceat(wedges, self.starts[:-1]) / 2

    def fans(self) -> tuple[Floats, Ints]:
        """Return triangles (n, 3, 3) from each face's first corner, and the face of each."""
        face_of = np.repeat(np.arange(self.face_count), np.diff(self.starts) - 2)
        first, second = self.starts[face_of], np.arange(len(face_of)) + 2 * face_of + 1
        return self.vertices[self.corners[np.stack([first, second, second + 1], axis=1)]], face_of

    def only(self, is_kept: Bools) -> Mesh:
        """Return the faces that a mask (faces,) chooses, with only the vertices they use."""
        sizes = np.diff(self.starts)
        used, corners = np.unique(self.corners[np.repeat(is_kept, sizes)], return_inverse=True)
        starts = np.append(0, sizes[is_kept]).cumsum(dtype=np.int32)
        labels = {key: values[is_kept] for key, values in self.labels.items()}
        return Mesh(self.vertices[used], corners.astype(np.int32), starts, labels)

    def bounds(self) -> Floats:
        """Return the lowest and highest corner of the box around the faces, (2, 3)."""
        return self._bounds.copy()

    @cached_property
    def _bounds(self) -> Floats:
        used = self.vertices[self.corners]
        return np.array([used.min(axis=0), used.max(axis=0)])

    def painted(self, material: int) -> Mesh:
        return replace(self, labels={"material": np.full(self.face_count, material, np.int32)})

    def transformed(self, matrix: Floats) -> Mesh:
        """Return the mesh moved by a matrix (4, 4)."""
        return replace(self, vertices=self.vertices @ matrix[:3, :3].T + matrix[:3, 3])


NOTHING = Mesh.from_quads(np.empty((0, 3)), np.empty(0, np.int32)).painted(0)


def merge(meshes: Sequence[Mesh]) -> Mesh:
    """Return all the faces in one mesh, with the labels that all the meshes have."""
    firsts = accumulate((len(mesh.vertices) for mesh in meshes), initial=0)
    corners = np.concatenate([m.corners + first for m, first in zip(meshes, firsts, strict=False)])
    ends = accumulate((len(mesh.corners) for mesh in meshes), initial=0)
    starts = np.concatenate([[0], *(m.starts[1:] + n for m, n in zip(meshes, ends, strict=False))])
    vertices = np.concatenate([mesh.vertices for mesh in meshes])
    shared = [key for key in meshes[0].labels if all(key in mesh.labels for mesh in meshes)]
    labels = {key: np.concatenate([mesh.labels[key] for mesh in meshes]) for key in shared}
    return Mesh(vertices, corners.astype(np.int32, copy=False), starts.astype(np.int32), labels)


def connected(count: int, firsts: Ints, seconds: Ints) -> Ints:
    """Return, for each of so many things, the least number among those that pairs join it to."""
    labels = np.arange(count)
    while (differ := labels[firsts] != labels[seconds]).any():
        firsts, seconds = firsts[differ], seconds[differ]
        ends = np.sort([labels[firsts], labels[seconds]], axis=0)
        np.minimum.at(labels, ends[1], ends[0])
        while (labels[labels] != labels).any():
            labels = labels[labels]
    return labels
