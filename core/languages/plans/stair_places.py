"""The places in which a stair fits on every storey."""

from itertools import product

import numpy as np

from ...errors import UserError
from ...geometry.right_angles import point_text
from ...geometry.rings import are_inside, corners_of
from ...schema import Bools, Floats
from .programme import STAIR_WIDTH, Programme

_LANDING = 1.1  # m clear in front of the stair
_STAIR_STEP = 0.25  # m between the places that are tried for it


def stair_places(programme: Programme, depth: float) -> Floats:
    """Return where it fits in line with an outside wall, (places, 5) as in `BriefTables.stairs`."""
    rings, places = programme.rings, [np.empty((0, 5))]
    lines = [np.unique(np.concatenate([ring[1 - axis :: 2] for ring in rings])) for axis in (0, 1)]
    for side in range(4 if len(rings) > 1 else 0):
        size = np.array([STAIR_WIDTH, depth] if side % 2 else [depth, STAIR_WIDTH])
        flush = [np.union1d(at, at - length) for at, length in zip(lines, size, strict=True)]
        steps = [max(_STAIR_STEP, round(np.ptp(at) / 60, 1)) for at in lines]
        free = [np.arange(at[0], at[-1], step) for at, step in zip(lines, steps, strict=True)]
        # A place that nearly lines up with a wall would leave a sliver.
        free = [
            at[np.abs(at[:, None] - own).min(axis=1) > 0.85]
            for at, own in zip(free, flush, strict=True)
        ]
        pairs = flush, (flush[0], free[1]), (free[0], flush[1])
        lows = np.array([low for pair in pairs for low in product(*pair)])
        boxes = np.hstack([lows, lows + size]).round(9)
        approaches = boxes.copy()
        approaches[:, side] += _LANDING if side > 1 else -_LANDING
        fits = np.all([_holds_boxes(ring, approaches) for ring in rings], axis=0)
        places.append(np.column_stack([boxes[fits], np.full(fits.sum(), side)]))
    if len(rings) > 1 and not sum(map(len, places)):
        raise UserError(
            f"The storeys from {point_text(programme.axes.origin)} have no place in common for a "
            f"stair, which needs {STAIR_WIDTH:g} × {depth + _LANDING:.3g} m with its landing."
        )
    return np.concatenate(places)


def _holds_boxes(ring: Floats, boxes: Floats) -> Bools:
    corners = corners_of(ring)
    low, high = np.sort([corners, np.roll(corners, -1, axis=0)], axis=0)
    is_cut = ((low < boxes[:, None, 2:] - 1e-6) & (high > boxes[:, None, :2] + 1e-6)).all(axis=2)
    return are_inside(ring, (boxes[:, :2] + boxes[:, 2:]) / 2) & ~is_cut.any(axis=1)
