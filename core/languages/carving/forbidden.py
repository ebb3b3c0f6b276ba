"""The space that a boundary, an obstacle or a neighbour forbids, as convex volumes.

A volume is its planes, (n, 4): a unit normal that points out of it, and an offset in metres.
"""

from itertools import pairwise

import numpy as np

from ...geometry.cell_faces import boxes_of
from ...geometry.mesh import BOX_NORMALS, TOUCH
from ...geometry.polygons import triangle_area_vectors
from ...schema import Floats
from ...site.entries import Solid
from ...site.occupancy import forbidden_cells
from ...site.walls import are_beyond, make_walls

_MOST_SPLITS, _MOST_TRIANGLES = 260, 20_000  # beyond these, a solid is taken in coarse cells
_CANDIDATES = 12  # the largest faces, of which the one that splits fewest is taken
_CELLS, _LAYERS = 16, 8


def box_planes(low: Floats, high: Floats) -> Floats:
    return np.column_stack([BOX_NORMALS, np.column_stack([high, -low]).ravel()]).astype(float)


def forbidden_volumes(solid: Solid, box: Floats, known: list[Floats]) -> list[Floats]:
    """Return volumes that cover what a solid forbids of a box, (2, 3) in metres.

    A face that all but lies in one of the `known` planes takes that, and any other joins them.
    """
    lows, highs = solid.boxes
    if not solid.is_boundary and not ((lows < box[1]) & (highs > box[0])).any(axis=0).all():
        return []
    triangles = solid.triangles[((lows < box[1]) & (highs > box[0])).all(axis=1)]
    if len(triangles) > _MOST_TRIANGLES:
        return _coarse_volumes(solid, box)
    for plane in box_planes(*box):
        triangles = _behind(triangles, plane)
    walls = make_walls([solid])
    if not len(triangles):
        is_forbidden = are_beyond(walls, box.mean(axis=0)[None])[0]
        return [box_planes(*box)] * bool(is_forbidden)
    volumes: list[Floats] = []
    # Each has the planes that its cuts need, all those of its cell, and the triangles in that.
    waiting: list[tuple[list[Floats], Floats, Floats]] = [([], box_planes(*box), triangles)]
    for _ in range(_MOST_SPLITS * (3 if solid.uncut else 1)):  # cells would waste an envelope
        path, cell, triangles = waiting.pop()
        plane, spot = _splitter(triangles, known)
        sides = [(side, _behind(triangles, side)) for side in (plane, -plane)]
        are_barred = are_beyond(walls, np.array([_probe(cell, side, spot) for side, _ in sides]))
        cut = [
            [*path, side]
            for (side, rest), is_barred in zip(sides, are_barred, strict=True)
            if is_barred and not len(rest)
        ]
        volumes += map(np.array, cut)
        # Volumes may overlap, so the rest need not stop at a plane that has only a cut beyond it.
        waiting += [
            (path if cut else [*path, side], np.vstack([cell, side]), rest)
            for side, rest in sides
            if len(rest)
        ]
        if not waiting:
            return volumes + (_slivers(volumes, box) if solid.uncut else [])
    return _coarse_volumes(solid, box)


def _probe(cell: Floats, side: Floats, spot: Floats) -> Floats:
    """Return a point (3,) that is in a cell (n, 4) and behind a plane (4,), from a spot on that."""
    point: Floats = spot - 3 * TOUCH * side[:3]
    if (cell[:, :3] @ point < cell[:, 3] - TOUCH).all():
        return point
    # Walls that are nearly in line leave a fine wedge, which only has room further along it.
    cell, point = np.vstack([cell, side]), spot - (spot @ side[:3] - side[3]) * side[:3]
    along = np.cross(side[:3], np.eye(3)[2 if abs(side[2]) < 0.7 else 0])
    for way in (along, np.cross(side[:3], along), side[:3]) * 2:
        rates, room = cell[:, :3] @ way, cell[:, 3] - cell[:, :3] @ point
        back, on = rates < -1e-9, rates > 1e-9
        point = point + way * ((room[back] / rates[back]).max() + (room[on] / rates[on]).min()) / 2
    return point


def _slivers(volumes: list[Floats], box: Floats) -> list[Floats]:
    """Return the slabs between the box's sides and planes that are all but the same.

    They are too thin to be told solid or air, and one that is left could span a court.
    """
    planes = np.concatenate([np.empty((0, 4)), *volumes])
    planes = np.unique(np.vstack([planes, -planes]), axis=0)
    gaps = box_planes(*box)[:4, None] - planes
    is_near = ~gaps[..., :3].any(axis=2) & (gaps[..., 3] > 0) & (gaps[..., 3] < 4 * TOUCH)
    return list(-planes[is_near.any(axis=0), None])


def _splitter(triangles: Floats, known: list[Floats]) -> tuple[Floats, Floats]:
    """Return a plane (4,) to split at, and the middle (3,) of a triangle in it."""
    vectors = triangle_area_vectors(triangles)
    areas = np.linalg.norm(vectors, axis=1)
    largest = np.argsort(-areas.round(6), kind="stable")[:_CANDIDATES]
    normals = vectors[largest] / areas[largest, None]
    offsets = (normals * triangles[largest, 0]).sum(axis=1)
    heights = triangles @ normals.T - offsets
    best = ((heights.min(axis=1) < -TOUCH) & (heights.max(axis=1) > TOUCH)).sum(axis=0).argmin()
    own, plane = triangles[largest[best]], np.append(normals[best], offsets[best])
    axis = np.abs(plane[:3]).argmax()
    square = np.append(np.eye(3)[axis], own[:, axis].mean())
    choices = np.array([*known, square, plane])
    is_near = (np.abs(own @ choices[:, :3].T - choices[:, 3]) <= TOUCH).all(axis=0)
    chosen = int((is_near & (np.abs(choices[:, :3] @ plane[:3]) > 0.999)).argmax())
    known += [choices[chosen]] * (chosen >= len(known))
    return choices[chosen], own.mean(axis=0)


def _behind(triangles: Floats, plane: Floats) -> Floats:
    """Return the parts of triangles (n, 3, 3) that are behind a plane and not in it."""
    heights = triangles @ plane[:3] - plane[3]
    is_behind, is_before = heights.min(axis=1) < -TOUCH, heights.max(axis=1) > TOUCH
    whole, is_split = triangles[is_behind & ~is_before], is_behind & is_before
    order = heights[is_split].argsort(axis=1)
    a, b, c = np.take_along_axis(triangles[is_split], order[..., None], 1).transpose(1, 0, 2)
    at_a, at_b, at_c = np.take_along_axis(heights[is_split], order, 1).T[..., None]
    on_ac = a + (c - a) * at_a / (at_a - at_c)
    on_ab = a + (b - a) * at_a / (at_a - np.maximum(at_b, 0))
    under_b = np.minimum(at_b, 0)
    on_bc = np.where(at_b < 0, b + (c - b) * under_b / (under_b - at_c), on_ab)
    parts = np.concatenate([np.stack([a, on_ab, on_ac], 1), np.stack([on_ab, on_bc, on_ac], 1)])
    triangles = np.concatenate([whole, parts])
    is_left = (triangles @ plane[:3] - plane[3]).min(axis=1) < -TOUCH
    return triangles[is_left & (np.linalg.norm(triangle_area_vectors(triangles), axis=1) > 1e-6)]


def _coarse_volumes(solid: Solid, box: Floats) -> list[Floats]:
    low, high = box if solid.is_boundary else solid.mesh.bounds().clip(*box)
    size = np.maximum(high - low, 1.0)
    shape = np.minimum(np.ceil(size / 3), (_CELLS, _CELLS, _LAYERS)).astype(int)
    cells = forbidden_cells(solid, low, size / shape, tuple(shape.tolist()))
    lines = [low[n] + size[n] * np.arange(shape[n] + 1) / shape[n] for n in range(3)]
    changes = [0, *np.flatnonzero(np.diff(cells).any(axis=(0, 1))) + 1, shape[2]]
    return [
        box_planes(np.append(plan[:2], lines[2][first]), np.append(plan[2:], lines[2][last]))
        for first, last in pairwise(changes)
        for plan in boxes_of(lines, cells[..., first])
    ]
