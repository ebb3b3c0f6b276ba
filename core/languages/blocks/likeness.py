"""How unlike two blocks look: of the cells that either fills, the share that only one does."""

import numpy as np

from ...jit import kernel, subroutine
from ...schema import Array
from .lattice import Grammar


@kernel
def differences(genomes: Array, others: Array, cell_count: int, grammar: Grammar) -> Array:
    result = np.empty((len(genomes), len(others)))
    cells = np.empty((len(genomes), 4 * genomes.shape[1] + 2), np.int64)
    sizes = np.empty(len(genomes), np.int64)
    for row in range(len(genomes)):
        sizes[row] = _list_cells(genomes[row], cells[row], grammar)
    theirs = np.empty(4 * others.shape[1] + 2, np.int64)
    filled_by = np.zeros(cell_count, np.int64)  # the last other design in each cell, from 1
    for other in range(len(others)):
        size = _list_cells(others[other], theirs, grammar)
        for cell in theirs[:size]:
            filled_by[cell] = other + 1
        for row in range(len(genomes)):
            shared = 0
            for n in range(sizes[row]):
                shared += filled_by[cells[row, n]] == other + 1
            result[row, other] = 1 - shared / (size + sizes[row] - shared)
    return result


@subroutine
def _list_cells(genome: Array, cells: Array, grammar: Grammar) -> int:
    cursor, count = grammar.entrance[1], 2
    cells[0], cells[1] = grammar.entrance[0], cursor
    for rule in genome:
        for n in range(1 if grammar.moves[rule] else 4):
            cells[count] = cursor + grammar.cells[rule, n]
            count += 1
        cursor += grammar.moves[rule]
    return count
