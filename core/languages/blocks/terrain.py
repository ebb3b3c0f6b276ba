"""Sloping ground: which floor is the ground floor, place by place."""

import numpy as np

from ...geometry.polygons import covers_origin, is_sheet, triangle_area_vectors
from ...schema import Array
from ...site.model import Solid
from .lattice import Lattice


def ground_levels(solid: Solid, forbidden: Array, lattice: Lattice) -> Array | None:
    """For each place [x, y], the lowest floor that is clear of a solid, if the solid is ground.

    Ground slopes, passes within a storey of the origin, and goes on from there with no step of
    more than a storey. What rises more sharply, such as a house in the same mesh, is not ground.
    """
    if solid.role == "boundary" or not covers_origin(solid.mesh):
        return None
    normals = triangle_area_vectors(solid.triangles)
    rise = np.abs(normals[:, 2]) / (np.linalg.norm(normals, axis=1) + 1e-12)
    tops = (forbidden * np.arange(1, forbidden.shape[2] + 1)).max(axis=2)
    start = tuple(lattice.column_at(0, 0).clip(0, np.array(tops.shape) - 1))
    is_wide = (np.ptp(solid.mesh.bounds(), axis=0) > 3 * lattice.module)[:2].all()
    if tops[start] > 1 or not is_wide or not ((rise > 0.3) & (rise < 1 - 1e-7)).any():
        return None
    if is_sheet(solid.mesh):
        return tops
    reached, front = np.zeros(tops.shape, np.bool_), [start]
    reached[start] = True
    for x, y in front:
        for beside in ((x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)):
            is_new = lattice.holds(np.array(beside)) and not reached[beside]
            if is_new and abs(tops[beside] - tops[x, y]) <= 1:
                reached[beside] = True
                front.append(beside)
    return tops * reached
