"""A table of measured designs, one row each."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..schema import Array


class Designs(NamedTuple):
    genomes: Array  # (designs, genes)
    metrics: Array  # (designs, metrics)
    shapes: Array  # (designs,) equal where two designs look the same
    misses: Array  # (designs, goals) in the brief's order
    losses: Array  # (designs, objectives) what each goal that counts takes off the score
    shortfalls: Array  # (designs,) the sum of the misses on required goals
    scores: Array
    born: Array  # the generation that made each

    @property
    def size(self) -> int:
        return len(self.scores)

    def take(self, rows: Array) -> Designs:
        return Designs(*(column.take(rows, axis=0) for column in self))

    def first(self, count: int) -> Designs:
        return Designs(*(column[:count] for column in self))


def join(*tables: Designs) -> Designs:
    if len(tables) == 1:
        return tables[0]
    return Designs(*(np.concatenate(columns) for columns in zip(*tables, strict=True)))
