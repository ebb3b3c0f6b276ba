"""A grammar's rules on one lattice, as the tables that the kernels read.

A gene is a rule's number: first the flats, then six steps of circulation. Or it is an entrance,
which takes the cursor to a place on the ground. Zeros fill a genome of variable length.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inlined
from ...schema import Array
from .lattice import Lattice
from .rulebook import LIVING, Rulebook, turned
from .siting import MOST_CELLS

ENTRANCE = 1024  # the first of the entrances' genes
GENE = np.int16
_STEPS = ((1, 0, 0), (0, -1, 0), (-1, 0, 0), (0, 1, 0), (0, 0, 1), (0, 0, -1))


class Grammar(NamedTuple):
    """Rows count by rule number, and row 0 stands for the cursor's own cell."""

    cells: Array  # (rules, most) offsets from the cursor, a flat's living cells first, repeated
    uses: Array  # (rules, most)
    sizes: Array  # (rules,) how many cells a flat has; 0 for a step
    livings: Array  # (rules,) how many of those are the living room
    types: Array  # (rules,)
    moves: Array  # (rules,) the cursor's offset; 0 marks a flat
    turns: Array  # (8, rules) each rule under the rotations and mirrors of the plan
    retraced: Array  # (rules,) each as met on the way back: the same flat, or the opposite step
    first_step: int  # four level steps, then up and down
    up: int


def tabulate(book: Rulebook, lattice: Lattice) -> Grammar:
    first_step = len(book.rules) + 1
    count, most = first_step + len(_STEPS), max(4, *(len(rule.cells) for rule in book.rules))
    cells, uses = np.zeros((count, most), np.int64), np.zeros((count, most), np.int64)
    sizes, livings, types, moves = np.zeros((4, count), np.int64)
    turns, retraced = np.tile(np.arange(count, dtype=GENE), (8, 1)), np.arange(count, dtype=GENE)
    numbers = {book.likeness(rule): number for number, rule in enumerate(book.rules, start=1)}
    for number, rule in enumerate(book.rules, start=1):
        size, own = len(rule.cells), book.uses(rule)
        cells[number], uses[number, :size] = (
            np.resize(np.array(rule.cells) @ lattice.strides, most),
            own,
        )
        sizes[number], livings[number], types[number] = size, own.count(LIVING), rule.flat_type
        turns[:, number] = [numbers.get(book.likeness(rule.turned(n)), number) for n in range(8)]
    for number, step in enumerate(_STEPS, start=first_step):
        cells[number] = moves[number] = np.array(step) @ lattice.strides
        turns[:, number] = [first_step + _STEPS.index(turned(step, n)) for n in range(8)]
        retraced[number] = first_step + _STEPS.index((-step[0], -step[1], -step[2]))
    return Grammar(
        cells, uses, sizes, livings, types, moves, turns, retraced, first_step, first_step + 4
    )


def entrance_gene(columns: Array, lattice: Lattice) -> Array:
    """It counts from the origin, so that it means the same place in a lattice of any size."""
    return ENTRANCE + (columns + lattice.first[:2]) % MOST_CELLS @ (MOST_CELLS, 1)


def entrance_column(gene: int, lattice: Lattice) -> Array:
    return (divmod(gene - ENTRANCE, MOST_CELLS) - lattice.first[:2]) % MOST_CELLS


@inlined
def gene_at(genes: Array, position: int) -> int:
    """As a wide number, so that what it is passed to compiles only once."""
    return int(np.int64(genes[np.uint64(position)]))
