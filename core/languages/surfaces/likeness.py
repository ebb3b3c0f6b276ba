"""How unlike two surfaces look: in outline, in relief, and in the grain of their cells."""

import math
from typing import Any

import numpy as np

from ...geometry.vectors import Vec, length, moved, row
from ...kernels.jit import subroutine
from ...kernels.randomness import scramble_point
from ...schema import Array, Floats
from .net import Net, is_on_rim, side_of

_SECTORS, _PATCHES, _BEARINGS = 24, 5, 6
_BARELY = 0.005  # of all the edges' length
LOOK = np.dtype(
    [
        ("outline", "f8", _SECTORS),  # m from the middle to the rim
        ("relief", "f8", _PATCHES**2),  # the mean height of each patch of the plan
        ("weights", "f8", _PATCHES**2),
        ("grain", "f8", _BEARINGS),  # the share of the edges' length that runs each way
        ("faces", "f8"),
    ]
)


@subroutine
def shape_key(net: Net) -> np.uint64:
    """Return a number that is equal for two surfaces whose edges lie in the same places."""
    total = np.uint64(0)
    for edge in range(net.counts[0].edges):
        tail = row(net.points, net.halves[2 * edge].origin)
        total += scramble_point(*moved(tail, side_of(net.points, net.halves, 2 * edge), 0.5))
    return total


@subroutine
def write_look(net: Net, low: Vec, size: Vec, look: Any) -> None:
    """Fill a record of LOOK, which starts as zeros."""
    halves, look.faces = net.halves, net.counts[0].faces
    for edge in range(net.counts[0].edges):
        side, tail = side_of(net.points, halves, 2 * edge), row(net.points, halves[2 * edge].origin)
        middle = moved(tail, side, 0.5)
        reach = length(side)
        across = min(max((middle[0] - low[0]) / (size[0] + 1e-9), 0.0), 0.999)
        along = min(max((middle[1] - low[1]) / (size[1] + 1e-9), 0.0), 0.999)
        patch = int(across * _PATCHES) * _PATCHES + int(along * _PATCHES)
        look.relief[patch] += middle[2] * reach
        look.weights[patch] += reach
        bearing = int((math.atan2(side[1], side[0]) / math.pi + 1) * _BEARINGS + 0.45) % _BEARINGS
        look.grain[bearing] += reach
        if is_on_rim(halves, 2 * edge):
            for share in (0.1, 0.3, 0.5, 0.7, 0.9):
                x = tail[0] + share * side[0] - low[0] - size[0] / 2
                y = tail[1] + share * side[1] - low[1] - size[1] / 2
                sector = int((math.atan2(y, x) / math.tau + 1) * _SECTORS + 0.5) % _SECTORS
                look.outline[sector] = max(look.outline[sector], math.hypot(x, y))


def differences(looks: Array, others: Array) -> Floats:
    """Return how unlike each record of LOOK is to each other one, (n, m) from 0 to 1."""

    def gap(feature: Floats) -> Floats:
        return np.abs(feature[: len(looks), None] - feature[len(looks) :]).mean(axis=2)

    both = np.concatenate([looks, others])
    radii = both["outline"].mean(axis=1)
    radius = (radii[: len(looks), None] + radii[len(looks) :]) / 2 + 1e-9
    grain = both["grain"] / (both["grain"].sum(axis=1, keepdims=True) + 1e-300)
    # A patch that the surface barely reaches counts as of its mean height.
    total = both["weights"].sum(axis=1, keepdims=True) + 1e-300
    moments = both["relief"] + _BARELY * both["relief"].sum(axis=1, keepdims=True)
    relief = moments / (both["weights"] + _BARELY * total)
    unlike = (3 * gap(both["outline"]) + 8 * gap(relief)) / radius
    unlike += 1.5 * gap(grain) + 0.1 * gap(np.log(both["faces"])[:, None])
    return 1 - np.exp(-unlike)
