"""Each rule's cells as bit masks, in tiles of 4 × 4 on one floor.

A tile goes into the rows of a floor with one vector operation each way, where its cells would
take one each. Tile n is the first of rule n, and the others are chained to it.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...schema import Array, Ints
from .lattice import Lattice
from .rule_tables import Grammar
from .rulebook import Rulebook

SIDE = 4
# The offset of its corner from the cursor, and the next tile or 0. The rest is of a whole rule.
_TILE = np.dtype([(name, "i8") for name in ("corner", "next", "move", "size")])


class Tiles(NamedTuple):
    table: Array  # (tiles,) of _TILE
    along_x: Ints  # (tiles × SIDE,) a row for each y, with a bit for each x
    along_y: Ints  # (tiles × SIDE,) a row for each x, with a bit for each y


def tile_rules(book: Rulebook, grammar: Grammar, lattice: Lattice) -> Tiles:
    cursor_only: list[Ints] = [np.zeros((1, 3), np.int64)]
    flats = [_in_tiles(rule.cells) for rule in book.rules]
    rules = [cursor_only, *flats, *[cursor_only] * (len(grammar.moves) - grammar.first_step)]
    count = sum(map(len, rules))
    tiles = Tiles(np.zeros(count, _TILE), *np.zeros((2, count * SIDE), np.int64))
    spare = len(rules)
    tiles.table["move"][:spare], tiles.table["size"][:spare] = grammar.moves, grammar.sizes
    for rule, parts in enumerate(rules):
        numbers = [rule, *range(spare, spare + len(parts) - 1)]
        tiles.table["next"][numbers[:-1]], spare = numbers[1:], spare + len(parts) - 1
        for number, cells in zip(numbers, parts, strict=True):
            corner = cells.min(axis=0)
            tiles.table["corner"][number] = corner @ lattice.strides
            for x, y, _ in (cells - corner).tolist():
                tiles.along_x[SIDE * number + y] |= 1 << x
                tiles.along_y[SIDE * number + x] |= 1 << y
    return tiles


def _in_tiles(cells: Sequence[tuple[int, int, int]]) -> list[Ints]:
    left, front, _ = map(min, zip(*cells, strict=True))
    tiles = defaultdict(list)
    for x, y, z in cells:
        tiles[(x - left) // SIDE, (y - front) // SIDE, z].append((x, y, z))
    return list(map(np.array, tiles.values()))
