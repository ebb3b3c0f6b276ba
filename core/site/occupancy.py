"""The cells that a boundary, an obstacle or a piece of context forbids."""

import numpy as np

from ..geometry.inner_faces import cut_by_outside
from ..geometry.voxels import crossed_cells, enclosed_cells
from ..schema import Bools, Floats
from .entries import Solid


def forbidden_cells(solid: Solid, origin: Floats, size: Floats, shape: tuple[int, ...]) -> Bools:
    """Mark the cells (x, y, z) not wholly inside a boundary, or not wholly outside another solid.

    The lattice's `origin` and its cells' `size` are (3,) in metres.
    """
    crossed = crossed_cells(solid.triangles, origin, size, shape)
    enclosed = enclosed_cells(solid.triangles, origin, size, shape)
    if not solid.is_boundary:
        return crossed | enclosed
    doubtful = crossed & enclosed
    if doubtful.any():
        centres = origin + (np.argwhere(doubtful) + 0.5) * size
        enclosed[doubtful] = ~cut_by_outside(solid.triangles, centres, size)
    return ~enclosed
