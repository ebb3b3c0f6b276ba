"""The cells that a boundary, an obstacle or a piece of context forbids."""

from ..geometry.voxels import crossed_cells, enclosed_cells
from ..schema import Array
from .model import Solid


def forbidden_cells(solid: Solid, origin: Array, size: Array, shape: tuple[int, ...]) -> Array:
    """Cells [x, y, z] not wholly inside a boundary, or not wholly outside any other solid."""
    crossed = crossed_cells(solid.triangles, origin, size, shape)
    enclosed = enclosed_cells(solid.triangles, origin, size, shape)
    return crossed | (~enclosed if solid.role == "boundary" else enclosed)
