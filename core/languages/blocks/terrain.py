"""The ground, where the site has one: which floor is the ground floor, place by place."""

from typing import NamedTuple

import numpy as np

from ...geometry.plan_grid import Relief
from ...geometry.polygons import is_sheet, triangle_area_vectors
from ...geometry.shadows import in_shadow
from ...schema import Bools, Floats, Ints
from ...site.entries import Solid
from ...site.model import KERB
from ...site.occupancy import forbidden_cells
from .lattice import Lattice

_SHARE = 0.25  # of the plot, that a solid must cover to be its ground
_UP = np.array([0.0, 0.0, 1.0])


class Ground(NamedTuple):
    forbidden: Bools  # [x, y, z] with all that is underground
    levels: Ints  # [x, y] the lowest floor that is clear of it


def as_ground(solid: Solid, forbidden: Bools, on_plot: Bools, lattice: Lattice) -> Ground | None:
    """Return a solid as ground, or None if it is not. `on_plot`, (x, y), marks the plot."""
    places = np.moveaxis(np.indices(lattice.shape), 0, -1)
    centres = lattice.corner + (places + 0.5) * lattice.module
    lowest_z = solid.triangles[:, :, 2].min()
    depths = centres[:, :, 0].reshape(-1, 3) * (1, 1, 0) + (lowest_z - 1) * _UP

    def cover(triangles: Floats) -> Bools:
        return in_shadow(depths, triangles, _UP).reshape(on_plot.shape)

    def is_little(places: Bools) -> bool:
        return not solid.is_ground and places[on_plot].sum() <= _SHARE * on_plot.sum()

    if is_little(cover(solid.triangles)):
        return None
    levels = np.zeros(on_plot.shape, np.int64)
    if forbidden[on_plot, 0].any():
        lowest = lattice.corner + KERB * _UP, lattice.module - KERB * _UP, (*on_plot.shape, 1)
        raised = np.dstack([forbidden_cells(solid, *lowest), forbidden[:, :, 1:]])
        if not raised[on_plot].any():
            return Ground(raised, levels)

    normals = triangle_area_vectors(solid.triangles)
    rise = np.abs(normals[:, 2]) / (np.linalg.norm(normals, axis=1) + 1e-12)
    if is_little(cover(solid.triangles[(rise > 0.3) & (rise < 1 - 1e-7)])):
        return None
    buried = in_shadow(centres.reshape(-1, 3), solid.triangles, _UP).reshape(lattice.shape)
    levels = ((forbidden | buried) * (places[..., 2] + 1)).max(axis=2)
    if not is_sheet(solid.mesh):
        start = np.unravel_index(np.where(on_plot, levels, np.inf).argmin(), levels.shape)
        if levels[start] > 1 and not forbidden[start][0] and not solid.is_ground:
            return None  # a roof
        levels = levels * _walkable(levels, (int(start[0]), int(start[1])))
    return Ground(forbidden | (places[..., 2] < levels[:, :, None]), levels)


def levels_over(relief: Relief, lattice: Lattice) -> Ints:
    """Return (x, y) the lowest floor that cuts no more than a kerb into the ground."""
    lines = np.moveaxis(np.indices(np.add(lattice.shape[:2], 1).tolist()), 0, -1)
    ground = relief.at(lattice.corner[:2] + lines * lattice.module[:2]) - lattice.corner[2]
    highest = np.max([ground[1:, 1:], ground[1:, :-1], ground[:-1, 1:], ground[:-1, :-1]], axis=0)
    return np.ceil((highest - KERB) / lattice.module[2]).clip(0, lattice.shape[2]).astype(np.int64)


def _walkable(levels: Ints, start: tuple[int, int]) -> Bools:
    """Return where steps of up to a storey lead. What is steeper, such as a house, is no ground."""
    reached, front = np.pad(np.zeros(levels.shape, np.bool_), (0, 1), constant_values=True), [start]
    reached[start] = True
    for x, y in front:
        for beside in ((x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)):
            if not reached[beside] and abs(levels[beside] - levels[x, y]) <= 1:
                reached[beside] = True
                front.append(beside)
    return reached[:-1, :-1]
