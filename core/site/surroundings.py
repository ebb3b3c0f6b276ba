"""A plot in plan, and the ground and the walls round it. It loads no numba."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ..geometry.mesh import NOTHING, Mesh, merge
from ..geometry.plan_grid import PlanGrid, Relief
from ..geometry.polygons import is_sheet
from ..geometry.sections import section
from ..geometry.slopes import polygons_in
from ..memo import memoised
from ..schema import Floats
from .entries import Solid, overlapping
from .model import Site
from .origin import WORLD

HEAD = 2.2  # m above the ground: what is lower is a kerb or a garden wall, and no building
_SEAM = 0.005  # m: half of the widest gap between two faces of one plot


def face_plans(mesh: Mesh) -> Any:
    """Return an array with each face's polygon in plan, which may be flat or cross itself."""
    faces = np.repeat(np.arange(mesh.face_count), np.diff(mesh.starts))
    return shapely.polygons(shapely.linearrings(mesh.vertices[mesh.corners, :2], indices=faces))


def _plan_of(mesh: Mesh) -> Any:
    faces = polygons_in(polygons_in(shapely.make_valid(face_plans(mesh))))
    plan = shapely.union_all(faces).buffer(_SEAM, join_style="mitre")
    return shapely.normalize(shapely.simplify(plan.buffer(-_SEAM, join_style="mitre"), 1e-3))


# What a mesh covers, seen from above.
plan_of = memoised(_plan_of, lambda mesh: mesh.digest, size=8)


@dataclass(frozen=True, eq=False)
class Surroundings:
    """Surroundings are equal only if they are the same, so they serve as a cache's key."""

    plan: Any  # the plot's polygons
    box: Floats  # (2, 2) m: the lowest and the highest corner of what is known
    level: float  # m: of the ground, if there is none
    ground: tuple[Mesh, ...]
    context: tuple[Solid, ...]

    @cached_property
    def relief(self) -> Relief:
        return Relief.of(self.ground, PlanGrid.over(self.box[0], self.box[1], 200), self.level)

    @cached_property
    def buildings(self) -> Mesh:
        """They are the context's faces near the plot, less any sheet of ground."""
        meshes = [s.mesh for s in self.context if not (s.is_terrain and is_sheet(s.mesh))]
        if not meshes:
            return NOTHING
        mesh = merge(meshes)
        corners, firsts = mesh.vertices[mesh.corners, :2], mesh.starts[:-1]
        lows, highs = np.minimum.reduceat(corners, firsts), np.maximum.reduceat(corners, firsts)
        return mesh.only(((lows <= self.box[1]) & (highs >= self.box[0])).all(axis=1))

    def cut(self, mesh: Mesh, height: float) -> Floats:
        """Return the segments (n, 2, 2) in which faces pass a height above the ground."""
        if not mesh.face_count:
            return np.empty((0, 2, 2))
        return section(mesh, mesh.vertices[:, 2] - self.relief.lowest_near(mesh.vertices) - height)


# A scene is read again at each step of a drag, and mostly nothing near the plot has moved.
_known = memoised(
    Surroundings,
    lambda plan, box, level, ground, context: (
        *(plan.wkb, box.tobytes(), level, len(ground)),
        *(mesh.digest for mesh in ground),
        *((solid.mesh.digest, solid.is_terrain) for solid in context),
    ),
    size=6,
)


def surroundings_of(plot: Solid, site: Site, reach: float) -> Surroundings:
    """Return what is within so many metres of a boundary, on a site that stands on its ground."""
    bounds = plot.whole.bounds()
    box = bounds[:, :2] + [[-reach], [reach]]
    level = float(np.clip((site.origin or WORLD).at[2], *bounds[:, 2]))
    ground = tuple(solid.drawn for solid in site.ground)
    return _known(plan_of(plot.whole), box, level, ground, tuple(overlapping(site.context, box)))
