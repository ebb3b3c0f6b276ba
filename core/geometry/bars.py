"""Ribs, columns and the like, to dress a design."""

import numpy as np

from ..schema import Floats
from .mesh import Mesh


def bars(ends: Floats, radii: Floats, sides: int, material: int) -> Mesh:
    """Return open prisms between pairs of points (bars, 2, 3), each with a ridge uppermost."""
    along = ends[:, 1] - ends[:, 0]
    along /= np.linalg.norm(along, axis=1, keepdims=True) + 1e-300
    across = np.cross(np.where(np.abs(along[:, 2:]) > 0.999, [1, 0, 0], [0, 0, 1]), along)
    across /= np.linalg.norm(across, axis=1, keepdims=True) + 1e-300
    angles = np.arange(sides) * 2 * np.pi / sides
    sections = np.stack([across, np.cross(along, across)], axis=1) * radii[:, None, None]
    rings = np.column_stack([-np.sin(angles), np.cos(angles)]) @ sections
    side = np.arange(sides)
    quads = np.column_stack([side, (side + 1) % sides, (side + 1) % sides + sides, side + sides])
    quads = (quads + 2 * sides * np.arange(len(ends))[:, None, None]).reshape(-1, 4)
    vertices = (ends[:, :, None] + rings[:, None]).reshape(-1, 3)
    return Mesh.from_quads(vertices, quads).painted(material)
