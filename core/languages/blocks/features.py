"""What a passer-by would call a block."""

import numpy as np

from ...schema import Bools, Floats
from .building import Building

_SLENDER, _SQUAT, _LONG = 1.4, 0.4, 1.9  # ratios of height to width, and of length to width
_HIGH_PART = 0.6  # of the height


def features(building: Building) -> tuple[str, ...]:
    """Return its massing, and then the most striking of its other features."""
    lattice = building.plot.lattice
    x, y, z = (cells := lattice.coordinates[building.cells]).T - cells.min(axis=0)[:, None]
    tops = np.zeros((x.max() + 1, y.max() + 1))
    np.maximum.at(tops, (x, y), z + 1)
    is_built, is_high = tops > 0, tops > _HIGH_PART * tops.max()
    spans = np.sort((np.ptp(np.argwhere(is_high), axis=0) + 1) * lattice.module[:2])
    slenderness, blocks = tops.max() * lattice.module[2] / spans[1], _count_pieces(is_high)
    massing = {
        f"{'two' if blocks == 2 else 'several'} blocks": blocks > 1,
        "tower": slenderness > _SLENDER,
        "low-rise": slenderness < _SQUAT,
        "slab": spans[1] > _LONG * spans[0],
        "block": True,
    }
    others = {
        "round a court": _count_yard_cells(is_built) >= 9,
        "low wings": (is_built & (tops <= 0.4 * tops.max())).sum() > 0.4 * is_built.sum(),
        "stepped": _share_off_the_top(tops[is_high]) > 0.55 and tops.max() > 3,
    }
    return next(filter(massing.get, massing)), *filter(others.get, others)


def _share_off_the_top(tops: Floats) -> float:
    return float((tops < tops.max()).mean())


def _count_pieces(is_built: Bools) -> int:
    """Return how many groups of three columns or more stand apart in a plan (x, y)."""
    left, count = set(map(tuple, np.argwhere(is_built).tolist())), 0
    while left:
        piece = [left.pop()]
        for x, y in piece:
            beside = left & {(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)}
            left -= beside
            piece.extend(beside)
        count += len(piece) >= 3
    return count


def _count_yard_cells(is_built: Bools) -> int:
    """Return how many open cells of a plan (x, y) have the building on three sides or four."""
    sides = np.zeros(is_built.shape, int)
    for axis in range(2):
        sides += np.logical_or.accumulate(is_built, axis)
        sides += np.flip(np.logical_or.accumulate(np.flip(is_built, axis), axis), axis)
    is_yard = ~is_built & (sides >= 3)
    # A slot between two flats is no yard.
    return int((is_yard[1:, 1:] & is_yard[:-1, 1:] & is_yard[1:, :-1] & is_yard[:-1, :-1]).sum())
