"""How unlike two blocks look: of the cells that either fills, the share that only one does."""

import numpy as np

from ...kernels.jit import kernel
from ...schema import Floats, Ints


def differences(cells: Ints, others: Ints, lattice_size: int) -> Floats:
    """Return (n, m) from 0 to 1, for designs as rows of cell numbers that end in zeros."""
    sizes, other_sizes = np.count_nonzero(cells, axis=1), np.count_nonzero(others, axis=1)
    shared = np.zeros((len(cells), len(others)))
    _count_shared(cells, others, np.zeros(lattice_size, np.int32), shared)
    return 1 - shared / (sizes[:, None] + other_sizes - shared)


@kernel
def _count_shared(cells: Ints, others: Ints, filled_by: Ints, shared: Floats) -> None:
    for other in range(len(others)):
        for n in range(others.shape[1]):
            filled_by[np.uint64(others[other, n])] = other + 1
        filled_by[0] = 0
        for row in range(len(cells)):
            count = 0
            for n in range(cells.shape[1]):
                count += filled_by[np.uint64(cells[row, n])] == other + 1
            shared[row, other] = count
