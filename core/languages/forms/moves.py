"""The moves of an architect's scale, and the amounts that each takes. It loads no numba."""

from typing import NamedTuple

import numpy as np


class Amount(NamedTuple):
    noun: str
    usual: int  # where it is left out
    low: int
    high: int
    bred: tuple[int, int] = (0, 0)  # the range that the search keeps to; (0, 0): it never changes


def _storeys(usual: int, most_bred: int = 255) -> Amount:
    return Amount("storeys", usual, 1, 255, (1, most_bred))


def _heading(usual: int) -> Amount:
    return Amount("heading", usual, -180, 180, (-180, 180))


def _size(noun: str) -> Amount:
    return Amount(noun, 20, 1, 255, (8, 255))


_ATTRACTOR, _WIDTH = Amount("attractor", 0, 0, 255), Amount("width", 8, 1, 255, (7, 14))
# A stored token holds a move's position: add new ones at the end.
MOVES = {
    "block": (_size("width"), _size("depth"), _storeys(2)),
    "place": (*(Amount(axis, 0, -255, 255, (-255, 255)) for axis in "xy"), _heading(0)),
    "rise": (_storeys(4),),
    "setback": (_storeys(4), Amount("percent", 25, -60, 90, (-25, 40)), Amount("side", 0, 0, 4)),
    "split": (_storeys(8), Amount("gap", 30, 5, 80, (22, 42))),
    "courtyard": (Amount("percent", 55, 10, 90, (42, 62)),),
    "podium": (Amount("percent", 70, 5, 255, (45, 120)),),
    "bridge": (
        Amount("level", 70, 1, 100, (40, 100)),
        _storeys(2, 4),
        Amount("width", 60, 10, 95, (45, 95)),
    ),
    "mirror": (Amount("gap", 60, 5, 255, (40, 200)),),
    "radial": (Amount("count", 3, 2, 8), Amount("gap", 10, 5, 255, (5, 70))),
    "twist": (Amount("angle", 90, -255, 255, (-150, 150)),),
    "taper": (Amount("percent", 50, -100, 95, (-40, 85)), Amount("belly", 0, -60, 100, (-35, 45))),
    "bend": (Amount("percent", 20, -100, 100, (-30, 30)), _heading(0)),
    "curve": (Amount("angle", 90, -255, 255, (-220, 220)),),
    "slope": (Amount("percent", 40, 1, 90, (10, 80)), _heading(-90)),
    "round": (Amount("passes", 2, 1, 3),),
    "reach": (_ATTRACTOR, _WIDTH, Amount("bow", 0, -60, 60, (-28, 28))),
    "terraces": (_ATTRACTOR, _WIDTH),
    "tower": (_ATTRACTOR, _WIDTH, Amount("lean", 0, 0, 100, (0, 40))),
    "cantilever": (_ATTRACTOR, _WIDTH, _storeys(2, 2)),
    "gate": (_ATTRACTOR, _WIDTH, _storeys(2, 2)),
    "pull": (_ATTRACTOR,),
}
NAMES = tuple(MOVES)
BLOCK, PLACE, RISE, SETBACK, SPLIT, COURTYARD, PODIUM, BRIDGE, MIRROR, RADIAL = range(10)
TWIST, TAPER, BEND, CURVE, SLOPE, ROUND = range(10, 16)
REACH, TERRACES, TOWER, CANTILEVER, GATE, PULL = range(16, 22)
AMOUNTS = tuple(MOVES.values())
ARITIES = tuple(map(len, AMOUNTS))
# (moves, 3, 2) the least and the most of each amount; past a move's last, they are not used.
RANGES = np.array([[(each.low, each.high) for each in (3 * own)[:3]] for own in AMOUNTS])
