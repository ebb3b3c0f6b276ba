"""The cells that could shade a wall, and the suns that each would hide.

The rays from a wall's centre cross the same cells wherever the wall is, so they are traced once.
They are held by rows, as a design is, and a few words then answer for many suns at once.
"""

from typing import NamedTuple

import numpy as np

from ...geometry.mesh import BOX_NORMALS
from ...kernels.intrinsics import lowest_bit
from ...kernels.jit import inlined
from ...schema import Array, Floats, Ints
from .brief_tables import BriefTables
from .lattice import Lattice
from .layout import Layout

SUNS_PER_WORD = 62
# Cells in a row, counted from the wall's own. The one at x hides `Fans.hidden[origin + x]`.
_STRIP = np.dtype([(name, "i8") for name in ("y", "z", "low", "high", "origin")])


class Fans(NamedTuple):
    """It has a fan for each word of suns and each of the four sides, in that order."""

    firsts: Ints  # (fans + 1,) where each one's strips begin
    strips: Array  # of _STRIP, lowest first in each fan
    hidden: Ints  # a bit for each sun


def fans_towards(ways: Floats, lattice: Lattice) -> Fans:
    """Return the fans for suns in these directions, (suns, 3)."""
    suns, sides = np.nonzero(ways @ BOX_NORMALS[:4].T > 0)
    rays, (x, y, z) = _crossed(ways[suns], BOX_NORMALS[sides].astype(np.int64), lattice)
    fans, (_, depth, floors) = (suns // SUNS_PER_WORD * 4 + sides)[rays], lattice.shape
    keys = (((fans * 2 + 1) * floors + z) * 2 * depth + y + depth) * 2 + (x > 0)
    _, members, owners = np.unique(keys, return_index=True, return_inverse=True)
    strips: Array = np.zeros(len(members), _STRIP)
    strips["y"], strips["z"] = y[members], z[members]
    strips["low"] = strips["high"] = x[members]
    np.minimum.at(strips["low"], owners, x)
    np.maximum.at(strips["high"], owners, x)
    lengths = strips["high"] - strips["low"] + 1
    strips["origin"] = lengths.cumsum() - lengths - strips["low"]
    hidden = np.zeros(lengths.sum(), np.int64)
    np.bitwise_or.at(hidden, strips["origin"][owners] + x, 1 << suns[rays] % SUNS_PER_WORD)
    count = -(-len(ways) // SUNS_PER_WORD) * 4
    return Fans(np.searchsorted(fans[members], np.arange(count + 1)), strips, hidden)


def _crossed(ways: Floats, outside: Ints, lattice: Lattice) -> tuple[Ints, Ints]:
    """Return (n,) rays and (3, n) the cells that they cross, from the cell `outside` each wall."""
    with np.errstate(divide="ignore"):
        per_cell = lattice.module / np.abs(ways)
    rays, at, due = np.arange(len(ways)), outside.copy(), per_cell / np.where(outside, 1, 2)
    found = [np.empty((0, 4), np.int64)]
    while len(rays := rays[(np.abs(at[rays]) < lattice.shape).all(axis=1)]):
        found.append(np.column_stack([rays, at[rays]]))
        step = rays, due[rays].argmin(axis=1)
        at[step] += np.where(ways[step] > 0, 1, -1)
        due[step] += per_cell[step]
    table = np.concatenate(found).T
    return table[0], table[1:]


@inlined
def unshaded(
    suns: int, cell: int, fan: int, fans: Fans, layout: Layout, tables: BriefTables
) -> int:
    """Return those of a word of suns that the design does not hide from a cell's wall."""
    place, extent = tables.places[np.uint64(cell)], layout.extent
    for number in range(fans.firsts[fan], fans.firsts[fan + 1]):
        strip = fans.strips[np.uint64(number)]
        y, z = place.y + strip.y, place.z + strip.z
        if z > extent[1, 2] or not suns:
            break
        low, high = max(place.x + strip.low, 0), min(place.x + strip.high, extent[1, 0])
        if (y < extent[0, 1]) | (y > extent[1, 1]) | (z < 0) | (low > high):
            continue
        hits = layout.rows_x[np.uint64(z + 1), np.uint64(y + 1)] & -1 << low & ~(-2 << high)
        while hits:
            suns &= ~fans.hidden[np.uint64(strip.origin + lowest_bit(hits) - place.x)]
            hits &= hits - 1
    return suns
