"""Polygons into triangles, and flat shapes into solids."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..schema import Floats, Ints
from .mesh import Mesh, merge
from .seams import joined_at_seams, rim_of

_FLAT_TOLERANCE = 1e-3  # m
# Steps of the plastic number's sequence, which covers a square evenly at any count.
STRIDE_U, STRIDE_V = 0.7548776662466927, 0.5698402909980532


def triangulate(mesh: Mesh) -> tuple[Floats, Ints]:
    """Return triangles (n, 3, 3) that cover the faces, even concave ones, and each one's face."""
    normals = mesh.area_vectors()
    triangles, face_of = mesh.fans()

    # A fan is right unless one of its triangles faces backwards.
    folded = np.einsum("ij,ij->i", triangle_area_vectors(triangles), normals[face_of]) < 0
    concave = np.unique(face_of[folded])
    fanned = ~np.isin(face_of, concave)
    ears, owners = _clip_ears(mesh, concave, normals)
    return np.concatenate([triangles[fanned], ears]), np.concatenate([face_of[fanned], owners])


def triangulate_each(meshes: Sequence[Mesh]) -> list[Floats]:
    """Return the triangles that `triangulate` gives for each mesh, in one pass over them all."""
    triangles, faces = triangulate(merge(meshes))
    owners = np.repeat(np.arange(len(meshes)), [mesh.face_count for mesh in meshes])[faces]
    ends = np.bincount(owners, minlength=len(meshes)).cumsum()
    return [own.copy() for own in np.split(triangles[owners.argsort(kind="stable")], ends[:-1])]


def triangle_area_vectors(triangles: Floats) -> Floats:
    """Return the normal times the area (n, 3) of each triangle (n, 3, 3)."""
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def spread_over(triangles: Floats, count: int) -> Floats:
    """Return points (count, 3) that stand for equal shares of triangles (n, 3, 3)."""
    reached = np.linalg.norm(triangle_area_vectors(triangles), axis=1).cumsum()
    turns = np.arange(count) + 0.5
    chosen = triangles[np.searchsorted(reached, turns / count * reached[-1])]
    uv = np.outer(turns, [STRIDE_U, STRIDE_V]) % 1
    uv = np.where(uv.sum(axis=1, keepdims=True) > 1, 1 - uv, uv)
    return chosen[:, 0] + np.einsum("nk,nkj->nj", uv, chosen[:, 1:] - chosen[:, :1])


def _clip_ears(mesh: Mesh, faces: Ints, normals: Floats) -> tuple[Floats, Ints]:
    """Return triangles (n, 3, 3) that cover some of the faces, and each one's face."""
    if not len(faces):
        return np.empty((0, 3, 3)), faces
    # A binary wheel: loading it late keeps it out of Blender's own process.
    from mapbox_earcut import triangulate_float64

    points, numbers = mesh.vertices[mesh.corners], []
    views = [np.ascontiguousarray(np.delete(points, axis, axis=1)) for axis in range(3)]
    spans = mesh.starts[faces], mesh.starts[faces + 1], np.abs(normals[faces]).argmax(axis=1)
    for start, end, axis in np.transpose(spans).tolist():
        size = np.array([end - start], np.uint32)
        numbers.append(start + triangulate_float64(views[axis][start:end], size))
    triangles = points[np.concatenate(numbers).reshape(-1, 3)]
    owners = faces.repeat([len(own) // 3 for own in numbers])
    backwards = np.einsum("ij,ij->i", triangle_area_vectors(triangles), normals[owners]) < 0
    triangles[backwards] = triangles[backwards, ::-1]
    return triangles, owners


def is_level(mesh: Mesh) -> bool:
    low, high = mesh.bounds()
    return bool(high[2] - low[2] < _FLAT_TOLERANCE)


def is_sheet(mesh: Mesh) -> bool:
    """Tell whether a mesh is level or draped over a slope, with no wall and no underside."""
    if is_level(mesh):
        return True
    normals = mesh.area_vectors()
    areas = np.linalg.norm(normals, axis=1)
    rise = normals[areas > 1e-9, 2] / areas[areas > 1e-9]
    return bool((rise > 0.1).all() or (rise < -0.1).all())


def is_closed(mesh: Mesh) -> bool:
    """Tell whether every edge has a face on both sides, with vertices in one place welded."""
    welded = np.unique(mesh.vertices.round(5), axis=0, return_inverse=True)[1].ravel()[mesh.corners]
    edges = np.sort(np.column_stack([welded, welded[mesh.next_corners()]]), axis=1)
    return bool((np.unique(edges, axis=0, return_counts=True)[1] > 1).all())


def covers(mesh: Mesh, point: Any = (0, 0)) -> bool:
    """Tell whether a face lies straight above or below a point (x, y)."""
    (x, y), following = (mesh.vertices[mesh.corners, :2] - point).T + 1e-7, mesh.next_corners()
    crosses = (y > 0) != (y[following] > 0)
    to_the_east = (x * y[following] - y * x[following] > 0) == (y[following] > 0)
    return bool((np.add.reduceat(crosses & to_the_east, mesh.starts[:-1], dtype=int) % 2).any())


def extrude(sheet: Mesh, bottom: float, top: float) -> Mesh:
    """Return the upright prism over a sheet. Holes become shafts, and adjoining faces join."""
    plan, welded = np.unique(np.round(sheet.vertices[:, :2], 6), axis=0, return_inverse=True)
    faces = [
        welded.ravel()[face if upward else face[::-1]].tolist()
        for face, upward in zip(sheet.faces(), sheet.area_vectors()[:, 2] >= 0, strict=True)
    ]
    if len(faces) > 1:
        joined = joined_at_seams(plan, faces, rim_of(faces), only_seams=True)
        faces = [face for face in joined if len(face) > 2]
    up = len(plan)
    walls = [[a, b, b + up, a + up] for a, b in rim_of(faces)]
    floors = [face[::-1] for face in faces]
    roofs = [[vertex + up for vertex in face] for face in faces]
    vertices = np.column_stack([np.tile(plan, (2, 1)), np.repeat([bottom, top], up)])
    return Mesh.from_faces(vertices, floors + roofs + walls)


def first_crossing(outline: Floats) -> Floats | None:
    """Return a point (2,) at which a closed outline (n, 2) crosses itself, if there is one."""
    import shapely

    if len(outline) < 4 or shapely.is_simple(shapely.linearrings(outline)):
        return None
    # Unlike shapely, a brief lets an outline touch itself, or go out and back along a line.
    sides = np.roll(outline, -1, axis=0) - outline
    for start, side in zip(outline, sides, strict=True):
        offsets = outline - start
        with np.errstate(divide="ignore", invalid="ignore"):
            turn = side[0] * sides[:, 1] - side[1] * sides[:, 0]
            along_this = (offsets[:, 0] * sides[:, 1] - offsets[:, 1] * sides[:, 0]) / turn
            along_other = (offsets[:, 0] * side[1] - offsets[:, 1] * side[0]) / turn
        inner = np.maximum(np.abs(along_this - 0.5), np.abs(along_other - 0.5)) < 0.5 - 1e-9
        if inner.any():
            return start + along_this[inner][0] * side
    return None
