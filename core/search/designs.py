"""A table of measured designs, one row each."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..goals.figures import BORN, SCORE, SHAPE, SHORTFALL, Columns
from ..kernels.intrinsics import copy_row
from ..kernels.jit import kernel
from ..schema import Floats, Genomes, Ints


class Designs(NamedTuple):
    """The figures are one array, so that moving a design costs the same whatever is known of it."""

    genomes: Genomes  # (designs, genes)
    figures: Floats  # (designs, columns)
    columns: Columns

    @property
    def size(self) -> int:
        return len(self.figures)

    @property
    def scores(self) -> Floats:
        return self.figures[:, SCORE]

    @property
    def shortfalls(self) -> Floats:
        """Each is the sum of a design's misses on required goals."""
        return self.figures[:, SHORTFALL]

    @property
    def shapes(self) -> Ints:
        """These uint64 keys are equal where two designs look the same."""
        return self.figures.view(np.uint64)[:, SHAPE]

    @property
    def born(self) -> Ints:
        """Each is the generation that made a design."""
        return self.figures[:, BORN].astype(np.int64)

    @property
    def metrics(self) -> Floats:
        return self.figures[:, self.columns.metrics]

    @property
    def misses(self) -> Floats:
        """They are (designs, goals) in the brief's order, in spans."""
        return self.figures[:, self.columns.misses]

    @property
    def losses(self) -> Floats:
        """They are what each goal that counts takes off the score, (designs, objectives)."""
        return self.figures[:, self.columns.losses]

    def take(self, rows: Ints) -> Designs:
        return Designs(self.genomes.take(rows, 0), self.figures.take(rows, 0), self.columns)

    def first(self, count: int) -> Designs:
        return Designs(self.genomes[:count], self.figures[:count], self.columns)


def join(*tables: Designs) -> Designs:
    if len(tables) == 1:
        return tables[0]
    genomes, figures, columns = zip(*tables, strict=True)
    return Designs(np.concatenate(genomes), np.concatenate(figures), columns[0])


def take_from_both(first: Designs, second: Designs, rows: Ints) -> Designs:
    """Return `join(first, second).take(rows)`, without making the join."""
    genomes = np.empty((len(rows), first.genomes.shape[1]), first.genomes.dtype)
    figures = np.empty((len(rows), first.figures.shape[1]))
    _gather(first.genomes, second.genomes, first.figures, second.figures, rows, genomes, figures)
    return Designs(genomes, figures, first.columns)


@kernel
def _gather(
    first_genomes: Genomes,
    second_genomes: Genomes,
    first: Floats,
    second: Floats,
    rows: Ints,
    genomes: Genomes,
    figures: Floats,
) -> None:
    for place in range(len(rows)):
        if rows[place] < len(first):
            copy_row(genomes, place, first_genomes, rows[place])
            copy_row(figures, place, first, rows[place])
        else:
            copy_row(genomes, place, second_genomes, rows[place] - len(first))
            copy_row(figures, place, second, rows[place] - len(first))
