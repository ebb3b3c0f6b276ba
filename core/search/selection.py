"""Who breeds, and who survives."""

import numpy as np

from ..jit import kernel
from ..randomness import below
from ..schema import Array


def best_first(scores: Array) -> Array:
    """Rows by falling score. Equal scores keep their order."""
    return np.argsort(-scores, kind="stable")


@kernel
def tournaments(scores: Array, entrants: int, streams: Array) -> Array:
    """For each stream, the best of some rows drawn at random."""
    winners = np.empty(len(streams), np.int64)
    for n in range(len(streams)):
        winner = below(streams[n], len(scores))
        for _ in range(entrants - 1):
            rival = below(streams[n], len(scores))
            if scores[rival] > scores[winner]:
                winner = rival
        winners[n] = winner
    return winners


@kernel
def earlier_alike(keys: Array) -> Array:
    """For each uint64 key, how many before it are equal to it."""
    capacity = 4
    while capacity < 2 * len(keys):
        capacity *= 2
    slots = np.zeros(capacity, np.uint64)
    counts = np.zeros(capacity, np.int64)
    earlier = np.empty(len(keys), np.int64)
    for n in range(len(keys)):
        spread = (keys[n] ^ keys[n] >> np.uint64(32)) * np.uint64(0x9E3779B97F4A7C15)
        slot = np.int64(spread >> np.uint64(33)) & (capacity - 1)
        while counts[slot] and slots[slot] != keys[n]:
            slot = (slot + 1) & (capacity - 1)
        slots[slot] = keys[n]
        earlier[n] = counts[slot]
        counts[slot] += 1
    return earlier


def first_of_each(keys: Array, order: Array) -> Array:
    """The rows of `order` that are the first to have their key."""
    return order[earlier_alike(keys[order]) == 0]
