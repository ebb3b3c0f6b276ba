"""A small lattice as bit boards: each floor in four words, with a bit for each of 16 × 16 cells.

On one, a rule is tested and applied with one vector operation each. A cursor is a floor's number
times 256, plus the bit of its cell. The floors have a blocked one above them, and one below.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.memory import own_zeros
from ...schema import Array
from .frame import Frame
from .growth import SCANNED
from .lattice import Lattice
from .rule_tables import Grammar

WIDTH, WORDS = 16, 4
FLOOR = WIDTH * WIDTH
SIGHTS = 5  # the cells beyond one in +x, −x, +y and −y, and then the four beside it
# What each does to the cursor, to its floor alone, and where a flat's living room is from it.
_RULE = np.dtype([(name, "i8") for name in ("move", "climb", "living", "is_flat")])


class Boards(NamedTuple):
    rules: Array
    masks: Array  # by the cursor's bit, and then by rule: every bit, if it leaves the lattice
    sights: Array  # by bit, and then by sight
    blocked: Array  # by floor
    founded: Array  # the same, with the entrance built
    start: int
    lowest_balcony: int  # as a cursor
    row_keys: Array  # a Frame's, for sixteen rows a floor


class Table(NamedTuple):
    """One thread's scratch arrays."""

    taken: Array  # by floor, as are the next two
    built: Array
    roofs: Array
    rows: Array  # `built`, as a row of sixteen bits for each y
    livings: Array  # of the flats, as cursors
    rule_stack: Array


def suits_boards(lattice: Lattice, grammar: Grammar) -> bool:
    """For a few types of flat, each on one floor and with a living room of one cell."""
    rises = (grammar.cells[: grammar.first_step] + lattice.strides[1] // 2) % lattice.strides[1]
    return bool(
        max(lattice.shape[:2]) <= WIDTH
        and len(grammar.moves) <= 2 * SCANNED
        and (rises == lattice.strides[1] // 2).all()
        and grammar.livings.max() == 1
    )


def boards_of(
    lattice: Lattice, grammar: Grammar, frame: Frame, taken: Array, start: int, lift: int
) -> Boards:
    """`taken` has the one entrance built, which leaves the cursor at `start`."""
    origin = lattice.cell_at(np.zeros(3, np.int64))
    offsets = lattice.coordinates[origin + grammar.cells].astype(np.int64)  # (rules, most, 3)
    moves, bit = lattice.coordinates[origin + grammar.moves].astype(np.int64), (1, WIDTH, FLOOR)
    is_flat = grammar.sizes > 0
    rules = np.rec.fromarrays(
        [moves @ bit, moves[:, 2] * FLOOR, offsets[:, 0] @ bit, is_flat], _RULE
    )

    y, x = np.divmod(np.arange(FLOOR), WIDTH)
    cell_x, cell_y = x[:, None, None] + offsets[..., 0], y[:, None, None] + offsets[..., 1]
    leaves = ((cell_x < 0) | (cell_x >= WIDTH) | (cell_y < 0) | (cell_y >= WIDTH)).any(axis=2)
    masks = np.zeros((FLOOR, len(rules), FLOOR), np.bool_)
    np.put_along_axis(masks, (cell_y * WIDTH + cell_x) % FLOOR, True, axis=2)
    masks[leaves] = True
    east, north = x - x[:, None], y - y[:, None]
    beyond = [
        (along > 0) & (across == 0)
        for along, across in ((east, north), (-east, north), (north, east), (-north, east))
    ]
    sights = np.stack([*beyond, abs(east) + abs(north) == 1], axis=1)

    width, depth, floors = lattice.shape
    founded = np.ones((floors + 2, WIDTH, WIDTH), np.bool_)
    founded[1:-1, :depth, :width] = taken[lattice.cell_at(np.indices(lattice.shape).T)]
    cursor = int(lattice.coordinates[start].astype(np.int64) @ bit) + FLOOR
    blocked = founded.ravel().copy()
    blocked[[cursor, cursor - lift * FLOOR]] = False
    keys = np.zeros((floors + 2, WIDTH), np.uint64)
    keys[:, :depth] = frame.row_keys.reshape(floors + 2, -1)[:, 1:-1]
    return Boards(
        rules=np.array(rules, _RULE),
        masks=_as_words(masks),
        sights=_as_words(sights),
        blocked=_as_words(blocked),
        founded=_as_words(founded),
        start=cursor,
        lowest_balcony=(lift + 2) * FLOOR,
        row_keys=keys.ravel(),
    )


def blank_table(boards: Boards, length: int) -> Table:
    taken, built, roofs = (own_zeros(len(boards.founded)) for _ in range(3))
    stacks = own_zeros(length + 1), own_zeros(len(boards.rules))
    return Table(taken, built, roofs, built.view(np.uint16), *stacks)


def _as_words(bits: Array) -> Array:
    words = own_zeros(bits.size // 64)
    words[:] = np.packbits(bits, axis=None, bitorder="little").view("<i8")
    return words
