"""One generation's children, as work that threads share out without leaving their kernels.

Waking a sleeping thread takes about as long as a quick language's whole generation. So a helper
stays in its kernel and watches a counter for the next brood, and goes home only when none comes.
"""

from typing import NamedTuple

import numpy as np

from ..intrinsics import CAN_PAUSE, add_to_counter, pause, read_counter, set_counter
from ..jit import inlined, kernel
from ..schema import Array

_CLAIMED, _FINISHED, MUTATED, _COUNTERS = 16, 32, 33, 48  # apart from each other's cache lines
_FROM_BACK = 32  # bits: the claims from the back are counted above those from the front
_PATIENCE = 20_000 if CAN_PAUSE else 1_000_000  # looks at a counter: about half a millisecond
_LEAST_CLAIM, _CLAIMS_PER_THREAD = 2, 3


class Brood(NamedTuple):
    """Its arrays are filled anew for each generation. All but the last three have a row a child."""

    mothers: Array
    fathers: Array
    streams: Array
    children: Array
    metrics: Array  # NaN where a language has left it alone
    shapes: Array
    rates: Array  # of mutation and crossover
    counters: Array
    threads: int


def blank_brood(like: Array, metric_count: int, threads: int) -> Brood:
    """For as many children as there are genomes in `like`. It has no work until it is posted."""
    counters = np.zeros(_COUNTERS, np.int64)
    counters[_CLAIMED] = counters[_FINISHED] = len(like)
    return Brood(
        *(np.empty_like(like), np.empty_like(like), np.empty((len(like), 1), np.uint64)),
        children=np.empty_like(like),
        metrics=np.full((len(like), metric_count), np.nan),
        shapes=np.empty(len(like), np.uint64),
        rates=np.zeros(2),
        counters=counters,
        threads=threads,
    )


@kernel
def post(counters: Array) -> None:
    """Offer the rows to the threads, once the parents, streams and rates are in place."""
    counters[_FINISHED] = counters[MUTATED] = 0
    set_counter(counters, _CLAIMED, 0)


def is_finished(brood: Brood) -> bool:
    return bool(brood.counters[_FINISHED] == len(brood.children))


@inlined
def claim(brood: Brood, thread: int) -> tuple[int, int]:
    """The next rows for a thread, or none when it should return.

    Thread 0 is the caller's own, and returns when the brood is finished or seems held up. Threads
    work from both ends, so that rows stay in the cache of the core that had them last time.
    """
    counters, rows, is_back = brood.counters, len(brood.children), thread & 1
    for _ in range(_PATIENCE):
        claimed = read_counter(counters, _CLAIMED)
        left = rows - (claimed >> _FROM_BACK) - (claimed & (1 << _FROM_BACK) - 1)
        if left > 0:
            size = max(_LEAST_CLAIM, left // (_CLAIMS_PER_THREAD * brood.threads))
            claimed = add_to_counter(counters, _CLAIMED, size << _FROM_BACK * is_back)
            first, last = claimed & (1 << _FROM_BACK) - 1, rows - (claimed >> _FROM_BACK)
            if first < last:
                return (max(first, last - size), last) if is_back else (first, min(last, first + size))
        elif thread == 0 and read_counter(counters, _FINISHED) == rows:
            break
        pause()
    return 0, 0


@inlined
def hand_in(brood: Brood, rows: int, mutated: int) -> None:
    add_to_counter(brood.counters, MUTATED, mutated)
    add_to_counter(brood.counters, _FINISHED, rows)
