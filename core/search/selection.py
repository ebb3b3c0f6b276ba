"""Who breeds, and who survives."""

import numpy as np

from ..jit import kernel
from ..randomness import below, uniform
from ..schema import Array
from .designs import Designs, join

_EQUAL_SCORES = 0.1  # the share of the population that may hold one score without penalty


def select(method: str, size: int, pressure: int, streams: Array) -> Array:
    """One parent's row for each stream, from a population of `size` that is sorted best first."""
    if method == "tournament":
        return tournaments(size, pressure, streams)
    # Each rank's share is its chance of winning such a tournament.
    beaten_by_none = 1 - (1 - np.arange(1, size + 1) / size) ** pressure
    return universal_sample(beaten_by_none, streams)


@kernel
def tournaments(size: int, entrants: int, streams: Array) -> Array:
    """For each stream, the lowest of some rows drawn at random."""
    winners = np.empty(len(streams), np.int64)
    for n in range(len(streams)):
        winners[n] = size
        for _ in range(entrants):
            winners[n] = min(winners[n], below(streams[n], size))
    return winners


@kernel
def universal_sample(cumulative_shares: Array, streams: Array) -> Array:
    """One spin of a wheel with evenly spaced pointers. The winners come back shuffled."""
    winners = np.empty(len(streams), np.int64)
    spin, row = uniform(streams[0]), 0
    for n in range(len(streams)):
        while (
            row < len(cumulative_shares) - 1 and cumulative_shares[row] * len(streams) <= n + spin
        ):
            row += 1
        place = below(streams[n], n + 1)
        winners[n] = winners[place]
        winners[place] = row
    return winners


def demote_clones(designs: Designs, order: Array, size: int, penalty: float) -> Array:
    """Move copies of a shape down the order, and less far, designs that crowd one score."""
    is_clone = earlier_alike(designs.shapes[order]) > 0
    tiers = np.zeros(len(order), np.int64)
    room = max(1, int(_EQUAL_SCORES * size))
    tiers[~is_clone] = earlier_alike(designs.scores[order[~is_clone]].view(np.uint64)) // room
    tiers[is_clone] = tiers.max() + 1
    return order[np.argsort(np.arange(len(order)) + penalty * len(order) * tiers, kind="stable")]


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


def distinct(*tables: Designs) -> Designs:
    """The first design of each shape."""
    every = join(*tables)
    return every.take(first_of_each(every.shapes, np.arange(every.size)))
