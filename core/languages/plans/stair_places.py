"""The places in which a stair fits on every storey."""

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
    rings, every = programme.rings, np.concatenate([*programme.rings, *programme.courts[0]])
    if len(rings) == 1:
        return np.empty((0, 5))
    lines, sizes = [np.unique(every[1 - axis :: 2]) for axis in (0, 1)], (depth, STAIR_WIDTH)
    boxes = [_boxes_in_line(lines, size) for size in (sizes, sizes[::-1])]
    places = np.vstack([np.insert(boxes[side % 2], 4, side, axis=1) for side in range(4)])
    approaches = places[:, :4] + _LANDING * (places[:, 4:] == range(4)) * (-1, -1, 1, 1)
    for ring in reversed(rings):
        fits = _holds_boxes(ring, approaches)
        places, approaches = places[fits], approaches[fits]
    for court in programme.courts[0]:
        low, high = np.sort(corners_of(court), axis=0)[[0, -1]]
        is_clear = (approaches[:, :2] > high - 1e-6) | (approaches[:, 2:] < low + 1e-6)
        places = places[is_clear.any(axis=1)]
    if not len(places):
        raise UserError(
            f"The storeys from {point_text(programme.axes.origin)} have no place in common for a "
            f"stair, which needs {STAIR_WIDTH:g} × {depth + _LANDING:.3g} m with its landing."
        )
    return places


def _boxes_in_line(lines: list[Floats], size: tuple[float, float]) -> Floats:
    """Return boxes (n, 4) of one size, each with a side on one of the lines in x or in y."""
    flush = [np.union1d(at, at - length) for at, length in zip(lines, size, strict=True)]
    steps = [max(_STAIR_STEP, round((at[-1] - at[0]) / 60, 1)) for at in lines]
    free = [np.arange(at[0], at[-1], step) for at, step in zip(lines, steps, strict=True)]
    # A place that nearly lines up with a wall would leave a sliver.
    free = [
        at[np.abs(at[:, None] - own).min(axis=1) > 0.85]
        for at, own in zip(free, flush, strict=True)
    ]
    pairs = flush, (flush[0], free[1]), (free[0], flush[1])
    lows = np.hstack([(xs.repeat(len(ys)), np.tile(ys, len(xs))) for xs, ys in pairs]).T
    return np.hstack([lows, lows + size]).round(9)


def _holds_boxes(ring: Floats, boxes: Floats) -> Bools:
    corners = corners_of(ring)
    low, high = np.sort([corners, np.roll(corners, -1, axis=0)], axis=0)
    is_cut = ((low < boxes[:, None, 2:] - 1e-6) & (high > boxes[:, None, :2] + 1e-6)).all(axis=2)
    return are_inside(ring, (boxes[:, :2] + boxes[:, 2:]) / 2) & ~is_cut.any(axis=1)
