"""A grammar's rules on one lattice, as the tables that the kernels read.

A gene is a rule's number: first the flats, then six steps of circulation. Or it is an entrance,
which takes the cursor to a place on the ground. Zeros fill a genome of variable length.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inlined
from ...schema import Genome, Ints
from .lattice import Lattice
from .rulebook import LIVING, Rulebook, turned
from .siting import MOST_CELLS

ENTRANCE = 1024  # the first of the entrances' genes
GENE = np.int16
_STEPS = ((1, 0, 0), (0, -1, 0), (-1, 0, 0), (0, 1, 0), (0, 0, 1), (0, 0, -1))


class Grammar(NamedTuple):
    """Its rows count by rule number, and row 0 stands for the cursor's own cell."""

    cells: Ints  # (rules, most) offsets from the cursor, a flat's living cells first, repeated
    uses: Ints  # (rules, most)
    sizes: Ints  # (rules,) how many cells a flat has; 0 for a step
    living_sizes: Ints  # (rules,) how many of those are the living room
    types: Ints  # (rules,)
    moves: Ints  # (rules,) the cursor's offset; 0 marks a flat
    turns: Ints  # (8, rules) each rule under the rotations and mirrors of the plan
    retraced: Ints  # (rules,) each as met on the way back: the same flat, or the opposite step
    first_step: int  # four level steps, then up and down
    up: int


def tabulate(book: Rulebook, lattice: Lattice) -> Grammar:
    first_step = len(book.rules) + 1
    count, most = first_step + len(_STEPS), max(4, *(len(rule.cells) for rule in book.rules))
    cells, uses = np.zeros((count, most), np.int64), np.zeros((count, most), np.int64)
    sizes, living_sizes, types, moves = np.zeros((4, count), np.int64)
    turns, retraced = np.tile(np.arange(count, dtype=GENE), (8, 1)), np.arange(count, dtype=GENE)
    numbers = {book.signature(rule): number for number, rule in enumerate(book.rules, start=1)}
    for number, rule in enumerate(book.rules, start=1):
        size, own = len(rule.cells), book.uses(rule)
        cells[number] = np.resize(np.array(rule.cells) @ lattice.strides, most)
        uses[number, :size] = own
        sizes[number], living_sizes[number], types[number] = size, own.count(LIVING), rule.flat_type
        turns[:, number] = [numbers.get(book.signature(rule.turned(n)), number) for n in range(8)]
    for number, step in enumerate(_STEPS, start=first_step):
        cells[number] = moves[number] = np.array(step) @ lattice.strides
        turns[:, number] = [first_step + _STEPS.index(turned(step, n)) for n in range(8)]
        retraced[number] = first_step + _STEPS.index((-step[0], -step[1], -step[2]))
    up = first_step + _STEPS.index((0, 0, 1))
    return Grammar(cells, uses, sizes, living_sizes, types, moves, turns, retraced, first_step, up)


def entrance_gene(columns: Ints, lattice: Lattice) -> Ints:
    """Return the genes of columns (..., 2). They count from the origin, so suit any lattice."""
    return ENTRANCE + (columns + lattice.first[:2]) % MOST_CELLS @ (MOST_CELLS, 1)


def entrance_column(gene: int, lattice: Lattice) -> Ints:
    return (divmod(gene - ENTRANCE, MOST_CELLS) - lattice.first[:2]) % MOST_CELLS


def genes_for_flats(genome: Genome, positions: Ints, grammar: Grammar) -> Ints:
    """Return the genes at these positions, each with the way to it from its entrance's gene."""
    is_kept = np.zeros(len(genome), np.bool_)
    for position in positions:
        start = np.flatnonzero(genome[:position] >= ENTRANCE).max(initial=0)
        is_kept[start:position] |= genome[start:position] >= grammar.first_step
        is_kept[position] = True
    return genome[is_kept]


@inlined
def gene_at(genes: Ints, position: int) -> int:
    """Return a gene as int64, so that what it is passed to compiles only once."""
    return int(np.int64(genes[np.uint64(position)]))
