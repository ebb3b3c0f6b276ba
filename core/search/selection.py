"""Who breeds."""

import numpy as np

from ..kernels.intrinsics import copy_row, fetch_row
from ..kernels.jit import kernel, subroutine
from ..kernels.randomness import below, uniform
from ..schema import Genomes, Ints, Streams
from .designs import Designs, join
from .sorting import earlier_alike

_MOTHER_PRESSURE, _FATHER_PRESSURE = 8, 2  # the entrants in a tournament
_FROM_KINDS = 0.2  # the share of mothers drawn from the best of each kind, to improve those too


@kernel
def choose_parents(
    population: Genomes,
    kinds: Genomes,
    is_universal: bool,
    streams: Streams,
    mothers: Genomes,
    fathers: Genomes,
) -> None:
    """Fill `mothers` and `fathers` with genomes. With no kinds, as published, they are the same."""
    winners, outsiders = np.empty(len(streams), np.int64), int(_FROM_KINDS * len(streams))
    for row in range(len(streams)):
        fetch_row(mothers, row, True)  # from the thread that bred the row last
    select(is_universal, len(population), _FATHER_PRESSURE, streams, winners)
    for row in range(len(streams)):
        copy_row(fathers, row, population, winners[row])
    if len(kinds):
        select(is_universal, len(population), _MOTHER_PRESSURE, streams, winners)
    for row in range(len(streams)):
        if len(kinds) and row < outsiders:
            copy_row(mothers, row, kinds, below(streams[row], len(kinds)))
        else:
            copy_row(mothers, row, population, winners[row])


@kernel
def select(is_universal: bool, size: int, pressure: int, streams: Streams, winners: Ints) -> None:
    """Fill `winners` with a parent's row for each stream, from `size` rows sorted best first."""
    if is_universal:
        _universal_sample(size, pressure, streams, winners)
    else:
        _tournaments(size, pressure, streams, winners)


@subroutine
def _tournaments(size: int, entrants: int, streams: Streams, winners: Ints) -> None:
    """Give each stream the lowest of some rows that are drawn at random."""
    for n in range(len(streams)):
        winner = size
        for _ in range(entrants):
            winner = min(winner, below(streams[n], size))
        winners[n] = winner


@subroutine
def _universal_sample(size: int, entrants: int, streams: Streams, winners: Ints) -> None:
    """Spin a wheel with evenly spaced pointers once. The winners come back shuffled.

    Each rank's share of the wheel is its chance of winning a tournament.
    """
    spin, row = uniform(streams[0]), 0
    for n in range(len(streams)):
        while (
            row < size - 1 and (1 - (1 - (row + 1) / size) ** entrants) * len(streams) <= n + spin
        ):
            row += 1
        place = below(streams[n], n + 1)
        winners[n] = winners[place]
        winners[place] = row


def distinct(*tables: Designs) -> Designs:
    """Return the first design of each shape."""
    every = join(*tables)
    return every.take(np.flatnonzero(earlier_alike(every.shapes.copy()) == 0))
