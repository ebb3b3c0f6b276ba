"""One generation's children, as work that threads share out without leaving their kernels.

Waking a sleeping thread takes about as long as a quick language's whole generation. So a helper
stays in its kernel and watches a counter for the next batch, and goes home only when none comes.
"""

from typing import NamedTuple

import numpy as np

from ..goals.figures import BORN, FigureRules, figure_rules, fill_figures
from ..goals.scoring import Scorer
from ..kernels.intrinsics import (
    CAN_PAUSE,
    add_to_counter,
    fetch_row,
    pause,
    read_counter,
    set_counter,
)
from ..kernels.jit import inlined, kernel, subroutine
from ..kernels.memory import own_zeros
from ..schema import Floats, Genomes, Ints, Streams

_CLAIMED, _FINISHED, MUTATED, _COUNTERS = 16, 32, 33, 48  # apart from each other's cache lines
MUTATION_RATE, CROSSOVER_RATE, _GENERATION = range(3)
_FROM_BACK = 32  # bits: the claims from the back are counted above those from the front
_FRONT = (1 << _FROM_BACK) - 1
_PATIENCE = 20_000 if CAN_PAUSE else 1_000_000  # looks at a counter: about half a millisecond
_LEAST_CLAIM, _CLAIMS_PER_THREAD = 3, 2
_AHEAD = 2  # rows
_NO_RULES = figure_rules(Scorer({}, (), {}), (), (), {})[0]


class Batch(NamedTuple):
    """A Batch has tables with a row for each child, which are filled anew for each generation."""

    mothers: Genomes
    fathers: Genomes
    streams: Streams
    children: Genomes
    metrics: Floats  # the language's own; NaN where it has left one alone
    shapes: Ints
    figures: Floats
    rules: FigureRules
    orders: Floats  # the two rates, and the generation
    counters: Ints
    threads: int


def blank_batch(
    like: Genomes, metric_count: int, rules: FigureRules = _NO_RULES, threads: int = 1
) -> Batch:
    """Return a batch with as many rows as `like`, all of them on offer."""
    figures = own_zeros((len(like), rules.width), float)
    figures[:, : rules.first_loss] = np.nan  # the metrics that are not the language's own stay so
    return Batch(
        *(own_zeros(like.shape, like.dtype), own_zeros(like.shape, like.dtype)),
        streams=own_zeros((len(like), 1), np.uint64),
        children=own_zeros(like.shape, like.dtype),
        metrics=np.full((len(like), metric_count), np.nan),
        shapes=own_zeros(len(like), np.uint64),
        figures=figures,
        rules=rules,
        orders=own_zeros(3, float),
        counters=own_zeros(_COUNTERS),
        threads=threads,
    )


@kernel
def post(
    counters: Ints,
    orders: Floats,
    own_streams: Streams,
    streams: Streams,
    mutation_rate: float,
    crossover_rate: float,
    generation: int,
) -> None:
    """Offer a batch's rows again, once the parents are in place."""
    for row in range(len(streams)):
        own_streams[row, 0] = streams[row, 0]
    orders[MUTATION_RATE], orders[CROSSOVER_RATE] = mutation_rate, crossover_rate
    orders[_GENERATION], counters[_FINISHED], counters[MUTATED] = generation, 0, 0
    set_counter(counters, _CLAIMED, 0)


def is_finished(batch: Batch) -> bool:
    return bool(batch.counters[_FINISHED] == len(batch.children))


@subroutine
def await_rows(counters: Ints, rows: int, thread: int) -> int:
    """Return how many rows are on offer, or 0 when the thread should return.

    Thread 0 is the caller's own, and returns when the batch is finished or seems held up.
    """
    for _ in range(_PATIENCE):
        claimed = read_counter(counters, _CLAIMED)
        left = rows - (claimed >> _FROM_BACK) - (claimed & _FRONT)
        if left > 0:
            return left
        if thread == 0 and read_counter(counters, _FINISHED) == rows:
            break
        pause()
    return 0


@inlined
def claim(batch: Batch, left: int, thread: int) -> tuple[int, int, int]:
    """Return the start and end of a thread's next rows, if any, and how many are then left.

    Threads work from both ends, so that rows stay in the cache of the core that had them before.
    """
    size = left
    if batch.threads > 1:
        size = max(_LEAST_CLAIM, left // (_CLAIMS_PER_THREAD * batch.threads))
    claimed = add_to_counter(batch.counters, _CLAIMED, size << _FROM_BACK * (thread & 1))
    first, last = claimed & _FRONT, len(batch.children) - (claimed >> _FROM_BACK)
    size = max(0, min(size, last - first))
    start = last - size if thread & 1 else first
    return start, start + size, last - first - size


@inlined
def fetch_ahead(batch: Batch, row: int, first: int, last: int) -> None:
    """Before breeding a row, ask for the next ones, which another core may hold."""
    for ahead in range(row if row == first else row + _AHEAD, min(row + _AHEAD + 1, last)):
        fetch_row(batch.mothers, ahead, False)
        fetch_row(batch.streams, ahead, True)
        fetch_row(batch.children, ahead, True)
        fetch_row(batch.shapes, ahead, True)
        fetch_row(batch.figures, ahead, True)


@inlined
def score(batch: Batch, rows: tuple[int, int]) -> None:
    fill_figures(batch.metrics, batch.shapes, batch.figures, rows, batch.rules)
    for row in range(rows[0], rows[1]):
        batch.figures[row, BORN] = batch.orders[_GENERATION]


@inlined
def hand_in(batch: Batch, rows: int, mutated: int) -> None:
    add_to_counter(batch.counters, MUTATED, mutated)
    add_to_counter(batch.counters, _FINISHED, rows)
