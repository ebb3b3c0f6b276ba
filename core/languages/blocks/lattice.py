"""The published lattice and its 22 rules, as the tables that the kernels read.

A cell is one number, its place in a padded grid. A rule is then a list of offsets, and the
padding, which is always blocked, stands in for every check of the lattice's edges.
"""

from typing import NamedTuple

import numpy as np

from ...geometry.mesh import BOX_NORMALS
from ...schema import Array

CELL = 4.0  # m
SHAPE = (16, 16, 16)
ENTRANCE = ((7, 7, 0), (7, 7, 1))
ORIGIN = np.array([-7.5 * CELL, -7.5 * CELL, 0.0])  # the lattice's lowest corner, on the site
PADDING = 3  # the furthest that a rule reaches

_PX, _NX, _PY, _NY = (1, 0), (-1, 0), (0, 1), (0, -1)
# Rules 1 to 16: the living room's offset from the cursor, and the way the flat runs from it.
_FLATS = (
    *((_NY, _PX), (_NX, _NY), (_PY, _NX), (_PX, _PY)),
    *((_PY, _PX), (_NX, _PY), (_NY, _NX), (_PX, _NY)),
    *(((-1, -1), _PX), ((-1, 1), _NY), ((1, 1), _NX), ((1, -1), _PY)),
    *(((-1, 1), _PX), ((-1, -1), _PY), ((1, -1), _NX), ((1, 1), _NY)),
)
# Rules 17 to 22: where the circulation and the cursor go.
_STEPS = ((1, 0, 0), (0, -1, 0), (-1, 0, 0), (0, 1, 0), (0, 0, 1), (0, 0, -1))

# The cells that each rule fills, from the cursor. A flat's living room comes first.
RULES: dict[int, tuple[tuple[int, int, int], ...]] = {
    **{
        number: tuple((x + n * along_x, y + n * along_y, 0) for n in range(4))
        for number, ((x, y), (along_x, along_y)) in enumerate(_FLATS, start=1)
    },
    **{number: (step,) for number, step in enumerate(_STEPS, start=len(_FLATS) + 1)},
}

_PADDED = tuple(side + 2 * PADDING for side in SHAPE)
STRIDES = np.array([_PADDED[1] * _PADDED[2], _PADDED[2], 1])
SIDES = BOX_NORMALS @ STRIDES  # +x −x +y −y +z −z
COORDINATES = np.ascontiguousarray(np.indices(_PADDED, np.int16).reshape(3, -1).T - PADDING)


class Grammar(NamedTuple):
    """Rows count by rule number, so row 0 is unused."""

    cells: Array  # (23, 4) offsets; a rule of one cell repeats it, so that no loop has to branch
    moves: Array  # (23,) the cursor's offset; 0 marks a flat
    turns: Array  # (8, 23) each rule under the rotations and mirrors of the plan
    retraced: Array  # (23,) each rule as met on the way back: the same flat, or the opposite step
    up: int  # the rule that climbs a floor
    entrance: Array  # (2,) cells


def cell_at(coordinates: Array) -> Array:
    return (coordinates + PADDING) @ STRIDES


def centres(cells: Array) -> Array:
    """Where cells' centres are on the site."""
    return ORIGIN + (COORDINATES[cells] + 0.5) * CELL


def padded(cells: Array, border: bool) -> Array:
    """A mask [x, y, z] of the lattice, as a mask by cell number."""
    return np.pad(cells, PADDING, constant_values=border).ravel()


def outside_lattice() -> Array:
    """The cells that the grammar forbids: the padding, and the ground floor but the entrance."""
    ground = np.zeros(SHAPE, np.bool_)
    ground[:, :, 0] = True
    ground[ENTRANCE[0]] = False
    return padded(ground, border=True)


def _tabulate() -> Grammar:
    cells = np.zeros((len(RULES) + 1, 4), np.int64)
    moves = np.zeros(len(RULES) + 1, np.int64)
    turns = np.zeros((8, len(RULES) + 1), np.uint8)
    numbers = {shape: number for number, shape in RULES.items()}
    for number, shape in RULES.items():
        cells[number] = np.array(shape) @ STRIDES
        moves[number] = cells[number, 0] if len(shape) == 1 else 0
        for turn in range(8):
            turns[turn, number] = numbers[shape]
            shape = tuple((-y, x, z) for x, y, z in shape)
            if turn == 3:
                shape = tuple((-x, y, z) for x, y, z in shape)
    retraced = np.arange(len(moves))
    for step in _STEPS:
        retraced[numbers[(step,)]] = numbers[((-step[0], -step[1], -step[2]),)]
    return Grammar(
        cells, moves, turns, retraced, numbers[((0, 0, 1),)], cell_at(np.array(ENTRANCE))
    )


GRAMMAR = _tabulate()
