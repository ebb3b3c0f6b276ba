"""How unlike two blocks look: of the cells that either fills, the share that only one does."""

import numpy as np

from ...jit import kernel
from ...schema import Array
from .access import Access
from .grammar import Grammar
from .layout import Layout, unfold


@kernel
def differences(
    genomes: Array, others: Array, layout: Layout, grammar: Grammar, access: Access
) -> Array:
    result = np.empty((len(genomes), len(others)))
    cells = np.empty((len(genomes), len(layout.cells)), np.int64)
    sizes = np.empty(len(genomes), np.int64)
    for row in range(len(genomes)):
        unfold(genomes[row], layout, grammar, access)
        sizes[row] = layout.counts[0].cells
        for n in range(sizes[row]):
            cells[row, n] = layout.cells[n]
    filled_by = np.zeros(len(layout.filled), np.int32)  # the last other design in each cell, from 1
    for other in range(len(others)):
        unfold(others[other], layout, grammar, access)
        size = layout.counts[0].cells
        for cell in layout.cells[:size]:
            filled_by[cell] = other + 1
        for row in range(len(genomes)):
            shared = 0
            for n in range(sizes[row]):
                shared += filled_by[cells[row, n]] == other + 1
            result[row, other] = 1 - shared / (size + sizes[row] - shared)
    return result
