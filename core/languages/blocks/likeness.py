"""How unlike two blocks look: of the cells that either fills, the share that only one does."""

import numpy as np

from ...kernels.jit import kernel
from ...schema import Array


def differences(cells: Array, others: Array, lattice_size: int) -> Array:
    """Each row lists a design's cells, and then zeros."""
    sizes, other_sizes = np.count_nonzero(cells, axis=1), np.count_nonzero(others, axis=1)
    shared = np.zeros((len(cells), len(others)))
    _count_shared(cells, others, np.zeros(lattice_size, np.int32), shared)
    return 1 - shared / (sizes[:, None] + other_sizes - shared)


@kernel
def _count_shared(cells: Array, others: Array, filled_by: Array, shared: Array) -> None:
    for other in range(len(others)):
        for n in range(others.shape[1]):
            filled_by[np.uint64(others[other, n])] = other + 1
        filled_by[0] = 0
        for row in range(len(cells)):
            count = 0
            for n in range(cells.shape[1]):
                count += filled_by[np.uint64(cells[row, n])] == other + 1
            shared[row, other] = count
