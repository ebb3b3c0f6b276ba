"""Filled cells between uneven lines, as rectangles or as one closed skin."""

from collections.abc import Sequence

import numpy as np

from ..schema import Array
from .mesh import Mesh


def rectangles(filled: Array) -> Array:
    """Few rectangles that cover a mask's cells exactly, as line numbers (n, 4): i, j, i, j."""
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


def boxes_of(lines: Sequence[Array], filled: Array) -> Array:
    """(n, 4) the same rectangles, by their least x and y and then their greatest."""
    ends = rectangles(filled)
    return np.column_stack([lines[n % 2][ends[:, n]] for n in range(4)])


def skin_quads(lines: Sequence[Array], filled: Array) -> Mesh:
    """Large outward rectangles that wrap the cells. Each has its own vertices."""
    quads = []
    for axis in range(3):
        across, up = (axis + 1) % 3, (axis + 2) % 3
        turned = np.pad(filled.transpose(axis, across, up), ((1, 1), (0, 0), (0, 0)))
        changes = np.diff(turned.astype(np.int8), axis=0)
        for sign in (1, -1):
            # One empty row between layers keeps them apart, so that all are covered at once.
            layers = np.pad(changes == -sign, ((0, 0), (0, 1), (0, 0)))
            ends = rectangles(layers.reshape(-1, layers.shape[2]))
            layer = ends[:, 0] // layers.shape[1]
            corners = np.empty((len(ends), 4, 3))
            corners[..., axis] = lines[axis][layer, None]
            corners[..., across] = lines[across][
                ends[:, [0, 2, 2, 0]] - layer[:, None] * layers.shape[1]
            ]
            corners[..., up] = lines[up][ends[:, [1, 1, 3, 3]]]
            quads.append(corners[:, ::sign])
    vertices = np.concatenate(quads).reshape(-1, 3)
    return Mesh.from_quads(vertices, np.arange(len(vertices)))
