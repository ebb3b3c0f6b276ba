"""Filled cells between uneven lines, as rectangles or as one closed skin."""

from collections.abc import Sequence

import numpy as np

from ..schema import Bools, Floats, Ints
from .mesh import Mesh


def _rectangles(filled: Bools) -> Ints:
    """Return few rectangles that cover a mask exactly, as line numbers (n, 4): i, j, i, j."""
    edges = np.zeros((len(filled), filled.shape[1] + 1), np.int8)
    edges[:, :-1] = filled
    edges[:, 1:] -= filled
    (i, low), high = np.nonzero(edges > 0), np.nonzero(edges < 0)[1]
    order = np.lexsort((i, high, low))
    i, low, high = i[order], low[order], high[order]
    is_first = np.ones(len(i), np.bool_)
    is_first[1:] = (np.diff(i) != 1) | (np.diff(low) != 0) | (np.diff(high) != 0)
    is_last = np.roll(is_first, -1)
    return np.column_stack([i[is_first], low[is_first], i[is_last] + 1, high[is_first]])


def boxes_of(lines: Sequence[Floats], filled: Bools) -> Floats:
    """Return few rectangles (n, 4) that cover a mask [x, y]: least x and y, then greatest."""
    ends = _rectangles(filled)
    return np.column_stack([lines[n % 2][ends[:, n]] for n in range(4)])


def skin_quads(lines: Sequence[Floats], filled: Bools) -> Mesh:
    """Wrap the cells of a mask [x, y, z] in large outward rectangles that share no vertices."""
    quads = []
    for axis in range(3):
        across, up = (axis + 1) % 3, (axis + 2) % 3
        turned = np.pad(filled.transpose(axis, across, up), ((1, 1), (0, 0), (0, 0)))
        changes = np.diff(turned.astype(np.int8), axis=0)
        for sign in (1, -1):
            # One empty row between layers keeps them apart, so that all are covered at once.
            layers = np.pad(changes == -sign, ((0, 0), (0, 1), (0, 0)))
            ends = _rectangles(layers.reshape(-1, layers.shape[2]))
            layer = ends[:, 0] // layers.shape[1]
            corners = np.empty((len(ends), 4, 3))
            corners[..., axis] = lines[axis][layer, None]
            rows = ends[:, [0, 2, 2, 0]] - layer[:, None] * layers.shape[1]
            corners[..., across] = lines[across][rows]
            corners[..., up] = lines[up][ends[:, [1, 1, 3, 3]]]
            quads.append(corners[:, ::sign])
    vertices = np.concatenate(quads).reshape(-1, 3)
    return Mesh.from_quads(vertices, np.arange(len(vertices)))
