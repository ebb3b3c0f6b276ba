"""Random numbers as a function of (seed, generation, individual), by SplitMix64.

A stream is a uint64 array of one element, which kernels advance in place.
"""

import math
from enum import IntEnum

import numpy as np

from ..schema import Ints, Stream, Streams
from .jit import kernel, subroutine

_GAMMA = np.uint64(0x9E3779B97F4A7C15)


class Purpose(IntEnum):
    """A Purpose keeps apart the streams that one individual uses in one generation."""

    SEEDING = 0
    SELECTION = 1
    VARIATION = 2
    REPAIR = 3
    IDEAS = 4


def streams(seed: int, generation: int, purpose: Purpose, count: int) -> Streams:
    """Return one stream for each individual, (count, 1)."""
    return _streams(seed, generation, int(purpose), count)


@kernel
def _streams(seed: int, generation: int, purpose: int, count: int) -> Streams:
    base = scramble(
        scramble(scramble(np.uint64(seed)) + np.uint64(generation)) + np.uint64(purpose)
    )
    states = np.empty((count, 1), np.uint64)
    for individual in range(count):
        states[individual, 0] = scramble(base + np.uint64(individual))
    return states


@subroutine
def scramble(value: np.uint64) -> np.uint64:
    value += _GAMMA
    value = (value ^ (value >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return value ^ (value >> np.uint64(31))


@subroutine
def scramble_point(x: float, y: float, z: float) -> np.uint64:
    """Return a key that is equal for two points in one place, to a tenth of a millimetre."""
    key = np.uint64(0)
    for along in (x, y, z):
        key = scramble(key ^ np.uint64(math.floor(1e4 * min(max(along, -1e12), 1e12) + 0.37)))
    return key


@subroutine
def _draw(stream: Stream) -> np.uint64:
    bits = scramble(stream[0])
    stream[0] += _GAMMA
    return bits


@subroutine
def below(stream: Stream, limit: int) -> int:
    """Return a whole number from 0 to limit − 1."""
    return int(np.int64(((_draw(stream) >> np.uint64(32)) * np.uint64(limit)) >> np.uint64(32)))


@subroutine
def uniform(stream: Stream) -> float:
    """Return a number in [0, 1)."""
    return float(_draw(stream) >> np.uint64(11)) * 2.0**-53


@subroutine
def pop_shuffled(stack: Ints, remaining: int, stream: Stream) -> int:
    """Draw one of the first `remaining` items, and move it behind the others."""
    place = below(stream, remaining)
    item = stack[place]
    stack[place] = stack[remaining - 1]
    stack[remaining - 1] = item
    return item
