"""The closed, manifold skin of a set of lattice cells."""

import numpy as np

from ..schema import Ints
from .mesh import BOX_CORNERS, BOX_FACES, BOX_NORMALS

_Cell = tuple[int, ...]


def skin(cells: Ints) -> tuple[Ints, Ints, Ints]:
    """Wrap cells (n, 3) in outward quads.

    Return the vertices (n, 3) in lattice units, the quads (faces, 4) and each quad's cell. Where
    cells touch only along an edge or at a corner, each sheet has vertices of its own.
    """
    filled = set(map(tuple, cells.tolist()))
    beside = (cells[:, None] + BOX_NORMALS).tolist()
    owners, sides = np.nonzero([[tuple(cell) not in filled for cell in six] for six in beside])
    points = (cells[owners, None] + BOX_CORNERS[BOX_FACES[sides]]).reshape(-1, 3)

    # Half-edge h runs from corner h to the next corner of its quad.
    along_edge: dict[tuple[_Cell, _Cell], list[int]] = {}
    corners = list(map(tuple, points.tolist()))
    for half, start in enumerate(corners):
        along_edge.setdefault((start, corners[_next_half(half)]), []).append(half)
    twins = [0] * len(corners)
    pinches = []
    for (start, end), halves in along_edge.items():
        opposites = along_edge[end, start]
        # Four faces meet on a pinched edge. Both lists are in cell order, so this pairs each
        # face with the other face of its own cell.
        for half, opposite in zip(halves, opposites, strict=True):
            twins[half] = opposite
        if len(halves) == 2 and start < end:
            pinches.append((*halves, *opposites))

    for first, second, first_twin, second_twin in pinches:
        if second in _fan(first, twins) and second_twin in _fan(first_twin, twins):
            # The cells are joined round both ends, so the two edges would share both vertices.
            # Pairing the faces across the air instead parts them.
            twins[first], twins[second_twin] = second_twin, first
            twins[second], twins[first_twin] = first_twin, second

    vertex_of = np.full(len(corners), -1)
    vertices: list[_Cell] = []
    for half, corner in enumerate(corners):
        if vertex_of[half] < 0:
            vertex_of[_fan(half, twins)] = len(vertices)
            vertices.append(corner)
    return np.array(vertices), vertex_of.reshape(-1, 4), owners


def _next_half(half: int) -> int:
    return half - half % 4 + (half + 1) % 4


def _fan(first: int, twins: list[int]) -> list[int]:
    """Return the half-edges that leave the same vertex as `first`, on the same sheet."""
    fan = [first]
    while (half := _next_half(twins[fan[-1]])) != first:
        fan.append(half)
    return fan
