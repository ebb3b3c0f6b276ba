"""Arrays for threads."""

import math
from typing import Any

import numpy as np

from ..schema import Array

_LINE = 128  # bytes that a core's cache takes at once


def own_zeros(shape: int | tuple[int, ...], dtype: Any = np.int64) -> Array:
    """Return zeros on cache lines of their own, as threads that write to one line take turns."""
    size = math.prod(np.atleast_1d(shape).tolist()) * np.dtype(dtype).itemsize
    memory = np.zeros(size + 2 * _LINE, np.uint8)
    return memory[-memory.ctypes.data % _LINE :][:size].view(dtype).reshape(shape)
