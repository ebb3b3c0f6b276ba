"""Meshes that have a back face for each front face, as SketchUp writes them. It loads no numba."""

from collections.abc import Sequence

import numpy as np

from ..schema import Bools, Floats, Ints
from .mesh import Mesh, connected, merge

_WELD = 1e-4  # m
_SCRAMBLE = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9], np.uint64)
_SAME_ANGLE = 1e-3  # radians
_MOST_REMEMBERED = 50_000

_known: dict[str, Bools | None] = {}  # by digest, since a scene is read again at every change


def one_sided(mesh: Mesh) -> Mesh:
    """Return the mesh less the inward faces of each two-sided piece. Other pieces stay whole."""
    look_over([mesh])
    kept = _known[mesh.digest]
    return mesh if kept is None else mesh.only(kept)


def look_over(meshes: Sequence[Mesh]) -> None:
    """Work `one_sided` out ahead of need, which for a town is many times sooner all at once."""
    if len(_known) >= _MOST_REMEMBERED:
        _known.clear()
    new = {mesh.digest: mesh for mesh in meshes if mesh.digest not in _known}
    _known.update(dict.fromkeys(new))
    if not (faced := [mesh for mesh in new.values() if mesh.face_count > 1]):
        return
    owners = np.arange(len(faced), dtype=np.uint64).repeat([len(m.vertices) for m in faced])
    ends = np.cumsum([mesh.face_count for mesh in faced])
    for mesh, kept in zip(faced, np.split(_outer_faces(merge(faced), owners), ends), strict=False):
        _known[mesh.digest] = None if kept.all() or not kept.any() else kept


def _outer_faces(mesh: Mesh, owners: Ints) -> Bools:
    """Return a mask of the faces to keep. Only vertices that have one owner are welded."""
    cells = np.round(mesh.vertices / _WELD).astype(np.int64).view(np.uint64)
    keys = ((cells ^ cells >> np.uint64(3)) * _SCRAMBLE).sum(axis=1) + owners
    welded = np.unique(keys, return_inverse=True)[1]
    tails, heads = welded[mesh.corners], welded[mesh.corners[mesh.next_corners()]]
    faces = np.repeat(np.arange(mesh.face_count), np.diff(mesh.starts))
    pieces = connected(len(keys), tails, heads)[tails[mesh.starts[:-1]]]

    # Front and back cancel, so such a piece has neither a volume nor a side that it faces.
    normals = mesh.area_vectors()
    areas, middles = np.linalg.norm(normals, axis=1), _middles(mesh, pieces)
    cones = np.einsum("ij,ij->i", middles, normals)
    size = np.bincount(pieces, areas)
    facing = sum(np.abs(np.bincount(pieces, axis)) for axis in normals.T)
    bulk = np.bincount(pieces, np.linalg.norm(middles, axis=1) * areas)
    is_doubled = (facing < 1e-6 * size) & (np.abs(np.bincount(pieces, cones)) <= 1e-6 * bulk + 1e-9)
    # Two like things side by side also cancel if one is inside out, but not in the same place.
    for weights in (cones, normals[:, 2]) if is_doubled.any() else ():
        moments = (weights[:, None] * middles).T
        lean = sum(np.abs(np.bincount(pieces, axis)) for axis in moments)
        is_doubled &= lean <= 0.02 * np.bincount(pieces, np.abs(moments).sum(axis=0)) + 1e-6
    if not is_doubled.any():
        return np.ones(mesh.face_count, np.bool_)

    chosen = np.flatnonzero(is_doubled[pieces[faces]] & (tails != heads) & (areas[faces] > 1e-12))
    shells = connected(mesh.face_count, *_hinges(mesh, chosen, tails, heads, faces, normals))
    volumes = np.bincount(shells, np.einsum("ij,ij->i", _middles(mesh, shells), normals))
    upwards = np.bincount(shells, normals[:, 2])
    # A shell that lines a room has a volume below 0. Of a flat sheet, the upper side stays.
    is_flat = np.abs(volumes) < 1e-6 * np.bincount(shells, areas) ** 1.5
    is_outer = np.where(is_flat, upwards > -1e-9, volumes > 0)
    return ~is_doubled[pieces] | is_outer[shells] | (areas <= 1e-12)


def _middles(mesh: Mesh, groups: Ints) -> Floats:
    """Return the vector to each face's middle from that of its group, (faces, 3)."""
    points = mesh.vertices[mesh.corners] - mesh.vertices[0]
    middles = np.add.reduceat(points, mesh.starts[:-1]) / np.diff(mesh.starts)[:, None]
    sums = np.column_stack([np.bincount(groups, axis) for axis in middles.T])
    return middles - sums[groups] / np.bincount(groups)[groups, None]


def _hinges(
    mesh: Mesh, corners: Ints, tails: Ints, heads: Ints, faces: Ints, normals: Floats
) -> tuple[Ints, Ints]:
    """Return pairs of faces that share the edge after one of the corners, and face one wedge."""
    is_onward, faces = tails[corners] < heads[corners], faces[corners]
    edges = np.minimum(tails, heads)[corners] * len(tails) + np.maximum(tails, heads)[corners]
    _, firsts, edges = np.unique(edges, return_index=True, return_inverse=True)
    ends = mesh.vertices[mesh.corners[[corners, mesh.next_corners()[corners]]]]
    along = (ends[1] - ends[0]) / np.linalg.norm(ends[1] - ends[0], axis=1, keepdims=True)
    inwards = np.cross(normals[faces], along)
    axes = (along * np.where(is_onward, 1, -1)[:, None])[firsts][edges]
    zeros = inwards[firsts][edges]
    sines, cosines = (np.cross(zeros, inwards) * axes).sum(axis=1), (zeros * inwards).sum(axis=1)
    angles = np.arctan2(sines, cosines)
    # A face that runs along the axis looks towards greater angles, so it comes after its back.
    angles = (angles + 1 + np.where(is_onward, _SAME_ANGLE, -_SAME_ANGLE)) % (2 * np.pi)
    order = np.lexsort((angles, edges))
    edges, angles, faces, is_onward = edges[order], angles[order], faces[order], is_onward[order]
    is_last = np.append(edges[1:] != edges[:-1], True)
    following = np.where(is_last, np.searchsorted(edges, edges), np.arange(len(edges)) + 1)
    # On a rim, a face would meet its own back.
    is_wedge = (angles[following] - angles) % (2 * np.pi) < 2 * np.pi - 4 * _SAME_ANGLE
    joins = is_onward & ~is_onward[following] & is_wedge
    return faces[joins], faces[following[joins]]
