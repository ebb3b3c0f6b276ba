"""A table of measured designs, one row each."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..schema import Array


class Designs(NamedTuple):
    genomes: Array  # (designs, genes)
    metrics: Array  # (designs, metrics)
    shapes: Array  # (designs,) equal where two designs look the same
    scores: Array
    born: Array  # the generation that made each

    @property
    def size(self) -> int:
        return len(self.scores)

    def take(self, rows: Array) -> Designs:
        return Designs(*(column.take(rows, axis=0) for column in self))


def join(*tables: Designs) -> Designs:
    return Designs(*(np.concatenate(columns) for columns in zip(*tables, strict=True)))
