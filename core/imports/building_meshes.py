"""Buildings as closed meshes, made for thousands at once."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from ..geometry.mesh import Mesh
from ..schema import Floats, Ints
from .town import Building


def meshes_of(buildings: Sequence[Building]) -> list[Mesh]:
    """Return each one's model, or else the prism over its footprint, open at its courtyards."""
    prisms = iter(_prisms([building for building in buildings if building.model is None]))
    return [building.model or next(prisms) for building in buildings]


def _prisms(buildings: Sequence[Building]) -> list[Mesh]:
    # In normal form an outer ring runs clockwise, and a hole anticlockwise.
    footprints = shapely.reverse(shapely.normalize(np.array([b.footprint for b in buildings])))
    parts, owners = shapely.get_parts(footprints.astype(object), return_index=True)
    rings, part_of = shapely.get_rings(parts, return_index=True)
    points = shapely.get_coordinates(rings)
    ends = shapely.get_num_coordinates(rings).cumsum()
    plans: list[list[list[Floats]]] = [[] for _ in buildings]
    owner_of, last = owners.tolist(), -1
    for part, (start, end) in zip(part_of.tolist(), pairwise([0, *ends.tolist()]), strict=True):
        if part != last:
            plans[owner_of[last := part]].append([])
        plans[owner_of[part]][-1].append(points[start : end - 1])

    # Most have one ring, and those with as many corners have the same faces.
    known: dict[int, tuple[Ints, Ints]] = {}
    meshes = []
    for building, plan in zip(buildings, plans, strict=True):
        if len(plan) == len(plan[0]) == 1:
            outline = plan[0][0]
            faces = known.get(len(outline)) or known.setdefault(len(outline), _faces(plan))
        else:
            outline, faces = np.concatenate([ring for part in plan for ring in part]), _faces(plan)
        vertices = np.empty((2, len(outline), 3))
        vertices[..., :2], vertices[0, :, 2], vertices[1, :, 2] = outline, *building[2:4]
        meshes.append(Mesh(vertices.reshape(-1, 3), *faces))
    return meshes


def _faces(plan: Sequence[Sequence[Floats]]) -> tuple[Ints, Ints]:
    """Return a prism's corners and starts. Its vertices are the rings' below, and then above."""
    up, first = sum(len(ring) for part in plan for ring in part), 0
    faces: list[list[int]] = []
    for part in plan:
        for roof in (_roof(part) + first).tolist():
            faces += [roof[::-1], [vertex + up for vertex in roof]]
        for ring in part:
            sides = pairwise([*range(first, first + len(ring)), first])
            faces += [[a, b, b + up, a + up] for a, b in sides]
            first += len(ring)
    mesh = Mesh.from_faces(np.empty(0), faces)
    return mesh.corners, mesh.starts


def _roof(rings: Sequence[Floats]) -> Ints:
    """Return the faces that cover a ring less its holes: one, or else triangles (n, 3)."""
    if len(rings) == 1:
        return np.arange(len(rings[0]))[None]
    from mapbox_earcut import triangulate_float64

    points = np.concatenate(rings) - rings[0][0]
    # Of corners that are exactly in line, earcut would skip some, and leave the mesh open there.
    points += np.random.default_rng(0).uniform(-1e-7, 1e-7, points.shape)
    ends = np.cumsum([len(ring) for ring in rings], dtype=np.uint32)
    return triangulate_float64(points, ends).reshape(-1, 3).astype(np.int64)
