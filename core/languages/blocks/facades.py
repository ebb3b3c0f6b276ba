"""The pieces that dress a cell's face: windows, doors, parapets, railings and columns.

A piece is drawn for a wall that looks towards −y, in metres: x runs along the wall from its
middle, y into the cell from the wall, z up from the floor. `Piece.quads` holds it turned to all
four sides, from the cell's centre. It is drawn for a cube of 4 m, and stretched to fit the module.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...geometry.mesh import BOX_CORNERS, BOX_FACES, BOX_NORMALS
from ...schema import Floats, Ints
from .spec import BALCONY, ROOF, STRUCTURE, WINDOW

WALL = -1  # in place of a material: the cell's own
CELL = 4.0  # m
_EDGE = CELL / 2
_SLAB, _POST = 0.3, 0.3
COLUMN_SHARE = _POST / _EDGE  # of a cell's width

_Quad = tuple[Floats, int]


class Piece(NamedTuple):
    quads: Floats  # (4 sides, quads, 4, 3) float32, in metres
    materials: Ints  # (quads,)


def _piece(quads: Sequence[_Quad]) -> Piece:
    points = np.array([corners for corners, _ in quads]) - [0, _EDGE, _EDGE]
    rotations = [np.array([[-y, x, 0], [-x, -y, 0], [0, 0, 1]]) for x, y, _ in BOX_NORMALS[:4]]
    turned = np.array([points @ rotation for rotation in rotations], np.float32)
    return Piece(turned, np.array([material for _, material in quads]))


def _box(low: Sequence[float], high: Sequence[float], material: int, faces: str) -> list[_Quad]:
    """Return the faces of a box by their initials: right, left, back, front, top, under."""
    corners = np.where(BOX_CORNERS, high, low)
    return [(corners[BOX_FACES["rlbftu".index(face)]], material) for face in faces]


def _panel(left: float, right: float, sill: float, head: float, material: int) -> list[_Quad]:
    return _box((left, 0, sill), (right, 0, head), material, "f")


def _wall(sill: float = 0, head: float = 0, panes: Sequence[tuple[float, float]] = ()) -> Piece:
    """Return a wall tiled without overlap, since such faces flicker in a distant viewport."""
    top = CELL - _SLAB
    quads = _panel(-_EDGE, _EDGE, top, CELL, STRUCTURE) + _panel(-_EDGE, _EDGE, head, top, WALL)
    if sill > 0:
        quads += _panel(-_EDGE, _EDGE, 0, sill, WALL)
    if panes:
        edges = [-_EDGE, *(x for pane in panes for x in pane), _EDGE]
        for n in range(len(edges) - 1):
            quads += _panel(edges[n], edges[n + 1], sill, head, WINDOW if n % 2 else WALL)
    return _piece(quads)


BLANK_WALL = _wall()
ROOM_WINDOW = _wall(1.0, 2.9, [(-0.85, 0.85)])
SMALL_WINDOW = _wall(1.9, 2.9, [(-0.4, 0.4)])
LIVING_WINDOW = _wall(0.5, 3.1, [(-1.5, -0.07), (0.07, 1.5)])
DOOR = _wall(0, 3.1, [(-1.5, -0.07), (0.07, 1.5)])
STAIR_WINDOW = _wall(0, 3.7, [(-0.45, 0.45)])

ROOF_TOP = _piece(_box((-_EDGE, 0, 0), (_EDGE, CELL, CELL), ROOF, "t"))
TERRACE = _piece(_box((-_EDGE, 0, 0), (_EDGE, CELL, CELL), BALCONY, "t"))
SOFFIT = _piece(_box((-_EDGE, 0, 0), (_EDGE, CELL, CELL), WALL, "u"))
# These stand on the floor of an empty cell.
RAILING = _piece(_box((-_EDGE, 0, 0), (_EDGE, 0.15, 1.1), BALCONY, "fbtlr"))
COLUMN = _piece(_box((-_POST, _EDGE - _POST, 0), (_POST, _EDGE + _POST, CELL), STRUCTURE, "fblr"))
