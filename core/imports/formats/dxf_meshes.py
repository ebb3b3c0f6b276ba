"""A layer's 3D faces, as buildings where they have walls, and as ground where they have none."""

from collections.abc import Sequence

import numpy as np
import shapely

from ...geometry.mesh import Mesh, connected
from ...schema import Floats
from .dxf_areas import Area, polygons_in
from .dxf_pieces import Piece

_WHOLE = 5  # faces: an entity with so many is a thing of its own, though it touches another
_MANY_SLOPES = 300  # faces: more than a roof has


def bodies(pieces: Sequence[Piece]) -> tuple[list[Area], list[Floats]]:
    """Return the areas that have a model, and the points (n, 3) of each sheet of ground."""
    areas, sheets = [], []
    for mesh in _welded(pieces) if pieces else ():
        normals = mesh.area_vectors()
        sizes = np.linalg.norm(normals, axis=1)
        is_wall = np.abs(normals[:, 2]) <= sizes / 10
        walls, plan = sizes[is_wall].sum(), np.abs(normals[~is_wall, 2]).sum()
        slopes = (~is_wall & (np.abs(normals[:, 2]) < 0.99999 * sizes)).sum()
        if walls <= plan / 50 or (slopes > _MANY_SLOPES and walls < plan / 3):
            highest = mesh.vertices[np.argsort(-mesh.vertices[:, 2])]  # not a block's underside
            sheets.append(highest[np.unique(highest[:, :2], axis=0, return_index=True)[1]])
            continue
        lids = mesh.only(~is_wall)
        plans = [shapely.Polygon(lids.vertices[face, :2]) for face in lids.faces()]
        parts = polygons_in(shapely.union_all(shapely.make_valid(plans)))
        parts = parts or polygons_in(shapely.MultiPoint(mesh.vertices[:, :2]).convex_hull)
        if parts:
            low, high = mesh.bounds()[:, 2]
            areas.append(Area(shapely.union_all(parts), low, high - low, mesh))
    return areas, sheets


def _welded(pieces: Sequence[Piece]) -> list[Mesh]:
    """Weld the faces, and return a mesh for each set of them that hangs together."""
    points = np.vstack([piece.points for piece in pieces])
    sizes = np.concatenate([piece.sizes for piece in pieces])
    things = [n * (len(piece.sizes) >= _WHOLE) for n, piece in enumerate(pieces, start=1)]
    keys = np.column_stack([np.repeat(things, [len(p.points) for p in pieces]), points.round(4)])
    _, firsts, corners = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    corners, starts = corners.ravel(), np.cumsum(sizes) - sizes
    groups = connected(len(firsts), corners, np.repeat(corners[starts], sizes))

    faces: dict[int, list[list[int]]] = {}
    for face in np.split(corners, starts[1:]):
        if len(distinct := list(dict.fromkeys(face.tolist()))) > 2:
            faces.setdefault(groups[face[0]], []).append(distinct)
    vertices = points[firsts]
    return [
        Mesh.from_faces(vertices, some).only(np.ones(len(some), bool)) for some in faces.values()
    ]
