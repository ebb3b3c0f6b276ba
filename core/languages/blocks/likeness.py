"""How unlike two blocks look: of the cells that either fills, the share that only one does."""

import numpy as np

from ...kernels.jit import kernel
from ...schema import Floats, Ints


def differences(cells: Ints, others: Ints, lattice_size: int) -> Floats:
    """Return (n, m) from 0 to 1, for designs as rows of cell numbers that end in zeros."""
    sizes, other_sizes = np.count_nonzero(cells, axis=1), np.count_nonzero(others, axis=1)
    shared = _count_shared(cells, others, lattice_size)
    return 1 - shared / (sizes[:, None] + other_sizes - shared)


@kernel
def _count_shared(cells: Ints, others: Ints, lattice_size: int) -> Ints:
    """Give each cell that the others use a row of who fills it, so that counting adds rows."""
    rows, used = np.zeros(lattice_size, np.int32), 0
    for other in range(len(others)):
        for cell in others[other]:
            if cell and not rows[cell]:
                used += 1
                rows[cell] = used
    filled = np.zeros((used + 1, len(others)), np.uint8)
    for other in range(len(others)):
        for cell in others[other]:
            filled[rows[cell], other] = cell > 0
    shared = np.zeros((len(cells), len(others)), np.int32)
    for design in range(len(cells)):
        for cell in cells[design]:
            row = rows[cell]
            if row:
                for other in range(len(others)):
                    shared[design, other] += filled[row, other]
    return shared
