"""Checking a mesh from outside. Kernels and Blender both crash on a corner that is out of range."""

from typing import Any

import numpy as np

from .mesh import Mesh

_FURTHEST = 1e9  # m from the origin


def stored_mesh(value: dict[str, Any], may_be_empty: bool = False) -> Mesh:
    """Return the mesh that `Mesh.as_value` gave, checked because its file may be a stranger's."""
    check_mesh(mesh := Mesh(**value), may_be_empty)
    return mesh


def check_mesh(mesh: Mesh, may_be_empty: bool = False) -> None:
    """Raise ValueError unless the mesh is safe to use."""
    vertices, corners, starts = mesh.vertices, mesh.corners, mesh.starts
    labels = mesh.labels.values()
    if not (
        vertices.shape[1:] == (3,)
        and vertices.dtype.kind == "f"
        and all(each.ndim == 1 and each.dtype in (np.int32, np.int64) for each in (corners, starts))
        and len(starts)
        and (starts[0], starts[-1], starts.max()) == (0, len(corners), len(corners))
        and starts.min() == 0
        and all(array.shape == (mesh.face_count,) for array in labels)
    ):
        raise ValueError("a mesh's arrays do not fit together")
    if not (mesh.face_count or may_be_empty):
        raise ValueError("a mesh has no faces")
    if (np.diff(starts) < 3).any():
        raise ValueError("a face has fewer than three corners")
    if ((corners < 0) | (corners >= len(vertices))).any():
        raise ValueError("a face names a vertex that its mesh does not have")
    if not (np.abs(vertices) <= _FURTHEST).all():
        raise ValueError("a vertex is not finite, or is too far away")
