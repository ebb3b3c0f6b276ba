"""A small lattice as bit boards: each floor in four words, with a bit for each of 16 × 16 cells.

On one, a rule is tested and applied with one vector operation each. A cursor is a floor's number
times 256, plus the bit of its cell. The floors have a blocked one above them, and one below.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.memory import own_zeros
from ...schema import Array, Bools, Ints
from .breeding import blank_draft
from .brief_tables import BriefTables
from .bulk_metrics import Scale
from .growth import SCANNED
from .lattice import Lattice
from .rule_tables import Grammar

WIDTH, WORDS = 16, 4
FLOOR = WIDTH * WIDTH
VIEW_MASKS = 5  # the cells beyond one in +x, −x, +y and −y, and then the four beside it
# What each does to the cursor, to its floor alone, and where a flat's living room is from it.
_RULE = np.dtype([(name, "i8") for name in ("move", "climb", "living", "is_flat")])


class Boards(NamedTuple):
    grammar: Grammar
    scale: Scale
    rules: Array  # (rules,) of _RULE
    masks: Ints  # (FLOOR × rules × WORDS,) by cursor and rule; all ones if it leaves the lattice
    view_masks: Ints  # (FLOOR × VIEW_MASKS × WORDS,)
    blocked: Ints  # (floors × WORDS,)
    initial: Ints  # `blocked`, with the entrance built
    start: int
    lowest_balcony: int  # as a cursor
    row_keys: Ints  # (floors × WIDTH,) uint64: those of BriefTables, so that hashes agree


class BoardScratch(NamedTuple):
    """It holds one thread's arrays."""

    draft: Ints
    taken: Ints  # (floors × WORDS,), as are the next two
    built: Ints
    roofs: Ints
    rows: Ints  # `built` as uint16, a row for each y
    living_rooms: Ints  # (genes + 1,) of the flats, as cursors
    rule_stack: Ints


def suits_boards(lattice: Lattice, grammar: Grammar) -> bool:
    """Say if the lattice is small, the rules few, flats level and living rooms of one cell."""
    rises = (grammar.cells[: grammar.first_step] + lattice.strides[1] // 2) % lattice.strides[1]
    return bool(
        max(lattice.shape[:2]) <= WIDTH
        and len(grammar.moves) <= 2 * SCANNED
        and (rises == lattice.strides[1] // 2).all()
        and grammar.living_sizes.max() == 1
    )


def boards_of(lattice: Lattice, tables: BriefTables, taken: Ints, start: int) -> Boards:
    """Return the boards for `taken`, (cells,), whose one entrance leaves the cursor at `start`."""
    grammar, lift = tables.grammar, tables.access.lift
    origin = lattice.cell_at(np.zeros(3, np.int64))
    offsets = lattice.coordinates[origin + grammar.cells].astype(np.int64)  # (rules, most, 3)
    moves, bit = lattice.coordinates[origin + grammar.moves].astype(np.int64), (1, WIDTH, FLOOR)
    columns = [moves @ bit, moves[:, 2] * FLOOR, offsets[:, 0] @ bit, grammar.sizes > 0]
    rules = np.array(np.rec.fromarrays(columns, _RULE), _RULE)

    y, x = np.divmod(np.arange(FLOOR), WIDTH)
    cell_x, cell_y = x[:, None, None] + offsets[..., 0], y[:, None, None] + offsets[..., 1]
    leaves = ((cell_x < 0) | (cell_x >= WIDTH) | (cell_y < 0) | (cell_y >= WIDTH)).any(axis=2)
    masks = np.zeros((FLOOR, len(rules), FLOOR), np.bool_)
    np.put_along_axis(masks, (cell_y * WIDTH + cell_x) % FLOOR, True, axis=2)
    masks[leaves] = True
    east, north = x - x[:, None], y - y[:, None]
    ways = (east, north), (-east, north), (north, east), (-north, east)
    beyond = [(along > 0) & (across == 0) for along, across in ways]
    view_masks = np.stack([*beyond, abs(east) + abs(north) == 1], axis=1)

    width, depth, floors = lattice.shape
    initial = np.ones((floors + 2, WIDTH, WIDTH), np.bool_)
    initial[1:-1, :depth, :width] = taken[lattice.cell_at(np.indices(lattice.shape).T)]
    cursor = int(lattice.coordinates[start].astype(np.int64) @ bit) + FLOOR
    blocked = initial.ravel().copy()
    blocked[[cursor, cursor - lift * FLOOR]] = False
    keys = np.zeros((floors + 2, WIDTH), np.uint64)
    keys[:, :depth] = tables.row_keys.reshape(floors + 2, -1)[:, 1:-1]
    return Boards(
        grammar=grammar,
        scale=(tables.module[0], tables.module[1], tables.module[2], tables.plot_area),
        rules=rules,
        masks=_as_words(masks),
        view_masks=_as_words(view_masks),
        blocked=_as_words(blocked),
        initial=_as_words(initial),
        start=cursor,
        lowest_balcony=(lift + 2) * FLOOR,
        row_keys=keys.ravel(),
    )


def blank_board_scratch(boards: Boards, length: int) -> BoardScratch:
    taken, built, roofs = (own_zeros(len(boards.initial)) for _ in range(3))
    stacks = own_zeros(length + 1), own_zeros(len(boards.rules))
    return BoardScratch(blank_draft(length), taken, built, roofs, built.view(np.uint16), *stacks)


def _as_words(bits: Bools) -> Ints:
    words = own_zeros(bits.size // 64)
    words[:] = np.packbits(bits, axis=None, bitorder="little").view("<i8")
    return words
