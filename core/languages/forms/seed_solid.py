"""The solid that building starts from, and whether it can stand on the site."""

from typing import NamedTuple

import numpy as np

from ...errors import UserError
from ...geometry.closed_quads import twin_corners
from ...geometry.mesh import Mesh
from ...geometry.vectors import put, row
from ...kernels.jit import kernel, subroutine
from ...schema import Floats, Ints, Settings
from ...site.model import Site
from ...site.walls import Walls, free_spot, make_walls, where_barred
from .solid import Solid, cone_volume, meets_itself, meets_walls, update_box

_EFFORT = 400_000_000  # box tests or their like, after which a design is cropped: about a second
_MEETS_WALL, _MEETS_ITSELF = 1, 2


class Seed(NamedTuple):
    points: Floats  # (points, 3) in metres
    quads: Ints  # (faces, 4) these and the twins are as in `Solid`
    twins: Ints
    active: int  # 4 × the start face + its upper side
    budget: int  # faces

    def shortest_edge(self) -> float:
        sides = self.points[self.quads] - self.points[np.roll(self.quads, 1, axis=1)]
        return float(np.linalg.norm(sides, axis=2).min())


def _subject(site: Site) -> str:
    return f"Seed solid '{site.seed_solids[0].name}'" if site.seed_solids else "The seed cube"


def seed_mesh(design: Settings, site: Site) -> Mesh:
    if site.seed_solids:
        return site.seed_solids[0].mesh
    size = np.broadcast_to(design["seed_size"], 3)
    return Mesh.box(size * [-0.5, -0.5, 0], size * [0.5, 0.5, 1])


def make_seed(design: Settings, site: Site, walls: Walls) -> Seed:
    mesh = seed_mesh(design, site)
    face = site.seed_solids[0].entry.get("face", 0) if site.seed_solids else 0
    points, quads = mesh.vertices.copy(), mesh.corners.reshape(-1, 4).astype(np.int64)
    is_rounded_under = (points[:, 2] < 0) & (points[:, 2] > -1e-3)
    points[is_rounded_under, 2] = 0
    if design["ground"] and points[:, 2].min() < 0:
        raise UserError(f"{_subject(site)} reaches below the ground: lift it, or turn Ground off.")
    for point in points:
        if (spot := free_spot(walls, point)) is None:
            where = where_barred(point, site)
            raise UserError(f"{_subject(site)} has a corner {where}: move one of them.")
        point[:] = spot
    normals = mesh.area_vectors()
    upwards = (normals[:, 2] / np.linalg.norm(normals, axis=1)).round(6)
    start = face - 1 if face else int(np.lexsort((points[quads, 2].mean(axis=1), upwards))[-1])
    # Its upper side is the highest, or on a level face the most northerly.
    middles = points[quads[start]] + points[np.roll(quads[start], -1)]
    side = int(np.lexsort(middles.round(3).T)[-1])
    budget = max(design["most_faces"], len(quads))
    return Seed(points, quads, twin_corners(mesh).reshape(-1, 4), 4 * start + side, budget)


def check_seed(seed: Seed, solid: Solid, design: Settings, site: Site, walls: Walls) -> None:
    """Raise UserError if nothing can be built on the seed. `solid` is scratch to try it in."""
    subject = _subject(site)
    if site.seed_solids and len(seed.quads) + 4 > design["most_faces"]:
        raise UserError(f"{subject} has {len(seed.quads):,} faces already: raise the face budget.")
    fault = _seed_fault(solid, seed, walls, design["avoid_itself"])
    if fault == _MEETS_WALL:
        blamed = [str(s) for s in site.solids if _seed_fault(solid, seed, make_walls([s]), False)]
        raise UserError(f"{subject} meets {' and '.join(blamed[:3])}: move one of them.")
    if fault == _MEETS_ITSELF:
        raise UserError(f"{subject} passes through itself: mend it, or turn Avoid itself off.")


@subroutine
def load_seed(solid: Solid, seed: Seed) -> None:
    counts = solid.counts[0]
    counts.points = counts.seed_points = len(seed.points)
    counts.faces, counts.volume, counts.effort = len(seed.quads), 0, _EFFORT
    counts.active, counts.budget, counts.floor, counts.lift = seed.active, seed.budget, np.inf, 0
    counts.saved = counts.steps = counts.changes = counts.moves = 0
    for point in range(counts.points):
        counts.floor = min(counts.floor, seed.points[point, 2])
        put(solid.points, point, row(seed.points, point))
    for face in range(counts.faces):
        for k in range(4):
            solid.quads[face, k], solid.twins[face, k] = seed.quads[face, k], seed.twins[face, k]
        counts.volume += cone_volume(update_box(solid, face))


@kernel
def _seed_fault(solid: Solid, seed: Seed, walls: Walls, avoids_itself: bool) -> int:
    """Return what the seed meets and must not, or 0."""
    load_seed(solid, seed)
    faces = len(seed.quads)
    for face in range(faces):
        solid.changed[face] = face
    if meets_walls(solid, faces, faces, walls):
        return _MEETS_WALL
    for face in range(faces if avoids_itself else 0):
        solid.changed[0] = face
        if meets_itself(solid, 1, faces, 0.0):
            return _MEETS_ITSELF
    return 0
