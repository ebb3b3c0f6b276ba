"""From a built solid to meshes: the solid itself, and the floor lines that give it a scale."""

import numpy as np

from ...geometry.bars import bars
from ...geometry.mesh import Mesh
from ...schema import Floats
from ...site.footing import plinth
from ...site.model import Site
from ...site.origin import Origin
from ..protocol import Model
from .roof_moves import PAVING
from .solid import Solid
from .spec import COURT, FACADE, FLOOR_LINE, PLINTH, ROOF, SOFFIT

_MOST_FLOOR_LINES = 6000
_ON_FLOOR = 0.05  # m


def skin(solid: Solid, level: float) -> Mesh:
    """Return the solid's own mesh, raised by so many metres."""
    counts = solid.counts[0]
    points = np.add(solid.points[: counts["points"]], (0, 0, level))
    return Mesh.from_quads(points, solid.quads[: counts["faces"]])


def model(solid: Solid, storey: float, level: float, site: Site) -> Model:
    """Return the model at its floor's level, with a plinth under the faces on that floor."""
    counts = solid.counts[0]
    body, level = skin(solid, -counts["lift"]), level + counts["lift"]
    normals = body.area_vectors()
    upwards = normals[:, 2] / np.linalg.norm(normals, axis=1)
    materials = np.select([upwards > 0.6, upwards < -0.6], [ROOF, SOFFIT], FACADE).astype(np.int32)
    highest = body.vertices[body.corners, 2].reshape(-1, 4).max(axis=1)
    materials[(upwards > 0.6) & (np.abs(highest - PAVING * storey) < 1e-3)] = COURT
    body.labels["material"] = materials
    facades = body.vertices[body.corners.reshape(-1, 4)[materials == FACADE]]
    lines = _floor_lines(facades[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3, 3), storey)
    made = Model(body, bars(lines, np.full(len(lines), 0.09 * storey), 4, FLOOR_LINE), {})
    is_base = np.abs(body.vertices[body.corners, 2]).reshape(-1, 4).max(axis=1) < _ON_FLOOR
    made = made.transformed(Origin((0.0, 0.0, level)).matrix()) if level else made
    if not site.ground:
        return made
    return made._replace(plinth=plinth(made.body.only(is_base), site.relief, PLINTH))


def _floor_lines(triangles: Floats, storey: float) -> Floats:
    """Return where each floor meets the triangles, (lines, 2, 3), or no lines if too many."""
    ordered = np.take_along_axis(triangles, triangles[:, :, 2:].argsort(axis=1), axis=1)
    # A hair under each level, so that a wall that ends on one gets its line once.
    reached = np.floor(ordered[:, [0, 2], 2] / storey + 1e-3).clip(0).astype(np.int64)
    counts = reached[:, 1] - reached[:, 0]
    counts *= counts.sum() <= _MOST_FLOOR_LINES
    owners = np.repeat(np.arange(len(counts)), counts)
    floors = np.arange(len(owners)) - (counts.cumsum() - counts - reached[:, 0] - 1)[owners]
    low, middle, high = ordered[owners].transpose(1, 0, 2)
    z = (floors[:, None] - 1e-3) * storey

    def at_level(start: Floats, end: Floats) -> Floats:
        return start + (end - start) * (z - start[:, 2:]) / (end[:, 2:] - start[:, 2:] + 1e-12)

    is_under = z < middle[:, 2:]
    other = at_level(np.where(is_under, low, middle), np.where(is_under, middle, high))
    lines = np.stack([at_level(low, high), other], axis=1)
    return lines[np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1) > 0.02 * storey]
