"""What every language needs between its methods and its kernels."""

import threading
from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

import numpy as np

from ..schema import Array, Floats, Genomes, Metric

_Value = TypeVar("_Value")


class PerThread(threading.local, Generic[_Value]):
    """This holds scratch arrays that each thread makes for itself, when it first needs them."""

    def __init__(self) -> None:
        self._made: list[_Value] = []

    def get(self, make: Callable[[], _Value]) -> _Value:
        if not self._made:
            self._made.append(make())
        return self._made[0]


def record_type(metrics: Sequence[Metric]) -> np.dtype[Any]:
    return np.dtype([(metric.key, np.float64) for metric in metrics])


def as_records(values: Floats, record: np.dtype[Any]) -> Array:
    """Return a view of (designs, metrics) through which a kernel writes each metric by its key."""
    return values.view(record).reshape(-1)


def for_both(
    look: Callable[[Array], _Value], genomes: Genomes, others: Genomes
) -> tuple[_Value, _Value]:
    """Return `look` of each table, worked out only once if the two are the same."""
    ours = look(genomes)
    return ours, ours if others is genomes else look(others)


def partners(mothers: Genomes, fathers: Genomes, published: bool) -> Genomes:
    """Return each mother's partner. The published algorithms mate rows 2n and 2n + 1."""
    rows = np.minimum(np.arange(len(mothers)) ^ 1, len(mothers) - 1)
    return mothers[rows] if published else fathers
