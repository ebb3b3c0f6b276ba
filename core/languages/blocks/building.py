"""One design's cells, with the role and the flat of each."""

from typing import NamedTuple

import numpy as np

from ...schema import Array
from .lattice import COORDINATES, GRAMMAR
from .spec import CIRCULATION, FLAT, LIVING_ROOM


class Building(NamedTuple):
    cells: Array
    roles: Array
    flats: Array  # counted from 1; 0 is circulation
    filled: Array  # by cell number

    @property
    def living_rooms(self) -> Array:
        return self.cells[self.roles == LIVING_ROOM]


def lay_out(genome: Array) -> Building:
    moves = GRAMMAR.moves[genome]
    cursors = GRAMMAR.entrance[1] + np.cumsum(moves)
    flat_cells = cursors[moves == 0, None] + GRAMMAR.cells[genome[moves == 0]]
    circulation = np.concatenate([GRAMMAR.entrance, cursors[moves != 0]])
    cells = np.concatenate([circulation, flat_cells.ravel()])
    rooms = np.tile([LIVING_ROOM, FLAT, FLAT, FLAT], len(flat_cells))
    numbers = np.repeat(np.arange(1, len(flat_cells) + 1), 4)
    filled = np.zeros(len(COORDINATES), np.bool_)
    filled[cells] = True
    return Building(
        cells=cells,
        roles=np.concatenate([np.full(len(circulation), CIRCULATION), rooms]),
        flats=np.concatenate([np.zeros(len(circulation), np.int64), numbers]),
        filled=filled,
    )
