"""Meshes and footprints of buildings that a file gives as faces in space."""

from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from ...geometry.mesh import Mesh
from ...schema import Array, Bools, Floats, Ints
from .facing import looks_inwards
from .mending import mended
from .parts import HOLE, SHELL, Parts, following_in, shells_of

_UPRIGHT = 0.02  # the most that a wall's unit normal rises
_DEGREE = 1e5  # m, roughly


def with_models(shapes: Array) -> tuple[Array, list[Mesh | None]]:
    """Return the shapes with a footprint in place of each that has walls, and meshes of those."""
    is_several = shapely.get_type_id(shapes) == shapely.GeometryType.MULTIPOLYGON
    rows = np.flatnonzero(
        is_several & shapely.has_z(shapes) & (shapely.get_num_geometries(shapes) > 1)
    )
    if not len(rows):
        return shapes, []
    faces, row_of = shapely.get_parts(shapes[rows], return_index=True)
    rings, face_of = shapely.get_rings(faces, return_index=True)
    points, ring_of = shapely.get_coordinates(rings, include_z=True, return_index=True)
    roles = np.where(np.diff(face_of, prepend=-1), SHELL, HOLE)
    sizes = np.bincount(ring_of, minlength=len(rings))
    parts = Parts(points, sizes, roles, rows[row_of[face_of]]).only(sizes > 0)
    footprints, models = solids(parts.only(has_walls(parts)), len(shapes))
    return np.where(shapely.is_missing(footprints), shapes, footprints), models


def has_walls(parts: Parts) -> Bools:
    """Tell for each ring whether its feature has an upright one, (rings,)."""
    return np.isin(parts.owners, parts.owners[_is_upright(normals_of(parts))])


def normals_of(parts: Parts) -> Floats:
    """Return each ring's normal times twice its area, (rings, 3), with degrees taken as metres."""
    if not len(parts.sizes):
        return np.empty((0, 3))
    starts = parts.sizes.cumsum() - parts.sizes
    spokes = parts.points - np.repeat(parts.points[starts], parts.sizes, axis=0)
    if np.abs(spokes[:, :2]).max() < 0.05:
        spokes[:, :2] *= _DEGREE
    # A ring's first spoke is nothing, so no wedge joins one ring to the next.
    return np.add.reduceat(np.cross(spokes, np.roll(spokes, -1, axis=0)), starts)


def _is_upright(normals: Floats) -> Bools:
    return np.abs(normals[:, 2]) < _UPRIGHT * np.linalg.norm(normals, axis=1)


def solids(parts: Parts, count: int) -> tuple[Array, list[Mesh | None]]:
    """Return the footprints (count,) and the meshes of features whose parts are their faces."""
    parts = _without_repeats(parts.only(parts.sizes >= 3))
    if not len(parts.sizes):
        return np.full(count, None, object), [None] * count
    normals = normals_of(parts)
    vertices, firsts, welded = _welded(parts, count)
    is_turned = looks_inwards(parts, welded, normals)
    normals[is_turned] *= -1
    at = np.arange(len(welded))
    backwards = np.repeat(2 * parts.sizes.cumsum() - parts.sizes - 1, parts.sizes) - at
    welded = welded[np.where(np.repeat(is_turned, parts.sizes), backwards, at)]
    return _footprints(parts, normals, count), _meshes(parts, normals, vertices, firsts, welded)


def _without_repeats(parts: Parts) -> Parts:
    is_kept = (parts.points != parts.points[following_in(parts.sizes)]).any(axis=1)
    is_kept &= np.isfinite(parts.points).all(axis=1)
    sizes = np.diff(is_kept.cumsum()[parts.sizes.cumsum() - 1], prepend=0)
    return parts._replace(points=parts.points[is_kept], sizes=sizes).only(sizes >= 3)


def _footprints(parts: Parts, normals: Floats, count: int) -> Array:
    """Return what each feature covers, seen from above."""
    is_shell, owners = parts.roles == SHELL, parts.owners
    is_lying = ~_is_upright(normals) & (normals[:, 2] != 0)
    is_down = normals[shells_of(~is_shell), 2] < 0
    areas = np.abs(normals[:, 2]) * np.where(is_shell, 1, -1) * is_lying
    below, above = (np.bincount(owners, areas * side, count) for side in (is_down, ~is_down))
    # What looks down covers all of a closed solid, and is mostly one face.
    is_closed = np.abs(below - above) < 1e-3 * above
    starts = parts.sizes.cumsum() - parts.sizes
    lowest = np.full(count, np.inf)
    np.minimum.at(lowest, owners, np.minimum.reduceat(parts.points[:, 2], starts))
    is_floor = is_lying & is_down & (parts.points[starts, 2] == lowest[owners])
    is_closed &= np.bincount(owners, is_floor, count) > 0
    seen = parts.only(is_lying & (is_down | ~is_closed[owners]))
    shapes = seen._replace(points=seen.points * [1, 1, np.nan]).shapes(count)
    is_sound = shapely.get_num_geometries(shapes) < 2
    is_sound[is_sound] = shapely.is_valid(shapes[is_sound]) | shapely.is_missing(shapes[is_sound])
    shapes[~is_sound] = [_joined(faces) for faces in shapes[~is_sound]]
    return shapes


def _joined(faces: Any) -> Any:
    """Return the union of faces, less the slivers that rounding leaves between them."""
    try:
        # Where faces meet corner to corner, this is many times quicker.
        whole = shapely.coverage_union_all(faces)
    except shapely.errors.GEOSException:
        whole = faces
    if not whole.is_valid:
        whole = mended(faces)
    if whole is None or (
        whole.geom_type == "Polygon" and not shapely.get_num_interior_rings(whole)
    ):
        return whole
    least = 1e-4 * whole.area
    pieces = [
        shapely.Polygon(
            piece.exterior, [ring for ring in piece.interiors if shapely.Polygon(ring).area > least]
        )
        for piece in shapely.get_parts(whole)
        if piece.area > least
    ]
    return shapely.union_all(pieces)


def _welded(parts: Parts, count: int) -> tuple[Floats, Ints, Ints]:
    """Return the vertices, each feature's first (count + 1,), and the vertex of each point."""
    owner_of = np.repeat(parts.owners, parts.sizes)
    order = np.lexsort((*parts.points.T, owner_of))
    points, owners = parts.points[order], owner_of[order]
    is_new = np.append(True, (points[1:] != points[:-1]).any(axis=1) | (owners[1:] != owners[:-1]))
    vertices, firsts = points[is_new], np.searchsorted(owners[is_new], np.arange(count + 1))
    welded = np.empty(len(order), int)
    welded[order] = is_new.cumsum() - 1
    return vertices, firsts, welded


def _meshes(
    parts: Parts, normals: Floats, vertices: Floats, firsts: Ints, welded: Ints
) -> list[Mesh | None]:
    count, starts = len(firsts) - 1, np.append(0, parts.sizes.cumsum())
    corners = (welded - np.repeat(firsts[parts.owners], parts.sizes)).astype(np.int32)
    is_hole = parts.roles == HOLE
    has_holes = np.bincount(parts.owners, is_hole, count) > 0
    meshes: list[Mesh | None] = [None] * count
    spans = pairwise(np.searchsorted(parts.owners, np.arange(count + 1)).tolist())
    for owner, (first, last) in enumerate(spans):
        if first == last:
            continue
        own = (starts[first : last + 1] - starts[first]).astype(np.int32)
        mesh = Mesh(
            vertices[firsts[owner] : firsts[owner + 1]], corners[starts[first] : starts[last]], own
        )
        if has_holes[owner]:
            mesh = _holes_cut(mesh, is_hole[first:last], normals[first:last])
        meshes[owner] = mesh
    return meshes


def _holes_cut(rings: Mesh, is_hole: Bools, normals: Floats) -> Mesh:
    """Return the mesh with triangles in place of each face that has holes."""
    from mapbox_earcut import triangulate_float64

    faces: list[Any] = []
    for shell, end in pairwise([*np.flatnonzero(~is_hole).tolist(), len(is_hole)]):
        corners: Ints = rings.corners[rings.starts[shell] : rings.starts[end]]
        if end == shell + 1:
            faces.append(corners.tolist())
            continue
        axis = np.abs(normals[shell]).argmax()
        flat = (rings.vertices[corners] - rings.vertices[corners[0]])[:, [axis - 2, axis - 1]]
        ends = (rings.starts[shell + 1 : end + 1] - rings.starts[shell]).astype(np.uint32)
        triangles = triangulate_float64(np.ascontiguousarray(flat), ends).reshape(-1, 3)
        one, other = (flat[triangles[:, n]] - flat[triangles[:, 0]] for n in (1, 2))
        turn = (one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]).sum() * normals[shell, axis]
        faces += corners[triangles if turn > 0 else triangles[:, ::-1]].tolist()
    return Mesh.from_faces(rings.vertices, faces)
