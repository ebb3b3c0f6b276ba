"""The cells that a boundary, an obstacle or a piece of context forbids."""

import numpy as np

from ..geometry.inner_faces import cut_by_outside
from ..geometry.voxels import crossed_cells, enclosed_cells
from ..schema import Array
from .entries import Solid


def forbidden_cells(solid: Solid, origin: Array, size: Array, shape: tuple[int, ...]) -> Array:
    """Cells [x, y, z] not wholly inside a boundary, or not wholly outside any other solid."""
    crossed = crossed_cells(solid.triangles, origin, size, shape)
    enclosed = enclosed_cells(solid.triangles, origin, size, shape)
    if not solid.is_boundary:
        return crossed | enclosed
    doubtful = crossed & enclosed
    if doubtful.any():
        centres = origin + (np.argwhere(doubtful) + 0.5) * size
        enclosed[doubtful] = ~cut_by_outside(solid.triangles, centres, size)
    return ~enclosed
