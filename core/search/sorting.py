"""Sorting and counting inside kernels."""

import numpy as np

from ..kernels.jit import kernel, subroutine
from ..schema import Array

_RUN = 16  # rows that are sorted by insertion


@subroutine
def is_before(keys: Array, a: int, b: int) -> bool:
    """By the first column, and then by the second."""
    one, other = np.uint64(a), np.uint64(b)
    if keys[one, 0] != keys[other, 0]:
        return bool(keys[one, 0] < keys[other, 0])
    return bool(keys[one, 1] < keys[other, 1])


@subroutine
def sort_rows(rows: Array, keys: Array, spare: Array) -> None:
    """Stable, and quick where the rows are nearly in order, as a population's always are."""
    for n in range(len(rows)):
        row, place = rows[n], n
        while place % _RUN and is_before(keys, row, rows[np.uint64(place - 1)]):
            rows[np.uint64(place)], place = rows[np.uint64(place - 1)], place - 1
        rows[np.uint64(place)] = row
    width = _RUN
    while width < len(rows):
        for middle in range(width, len(rows), 2 * width):
            if is_before(keys, rows[middle], rows[middle - 1]):
                _merge(rows[middle - width : middle + width], width, keys, spare)
        width *= 2


@subroutine
def _merge(rows: Array, middle: int, keys: Array, spare: Array) -> None:
    for n in range(middle):
        spare[n] = rows[n]
    left, right = 0, middle
    while left < middle:
        early = spare[np.uint64(left)]
        if right < len(rows) and is_before(keys, rows[np.uint64(right)], early):
            rows[np.uint64(left + right - middle)], right = rows[np.uint64(right)], right + 1
        else:
            rows[np.uint64(left + right - middle)], left = early, left + 1


@subroutine
def tally_size(keys: int) -> int:
    """The rows that a tally of so many keys needs."""
    size = 4
    while size < 3 * keys:
        size *= 2
    return size


@subroutine
def slot_of(tally: Array, key: np.uint64) -> np.uint64:
    """A tally is rows of a uint64 key and a number that is 0 where the row is free."""
    mask = np.uint64(len(tally) - 1)
    slot = (key ^ key >> np.uint64(32)) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(33) & mask
    while tally[slot, 1] and tally[slot, 0] != key:
        slot = slot + np.uint64(1) & mask
    return slot


@subroutine
def count_in(tally: Array, key: np.uint64) -> int:
    """Returns how often the key was counted before."""
    slot = slot_of(tally, key)
    before = tally[slot, 1]
    tally[slot, 0], tally[slot, 1] = key, before + np.uint64(1)
    return int(np.int64(before))


@kernel
def earlier_alike(keys: Array) -> Array:
    """For each uint64 key, how many before it are equal to it."""
    tally = np.zeros((tally_size(len(keys)), 2), np.uint64)
    earlier = np.empty(len(keys), np.int64)
    for n in range(len(keys)):
        earlier[n] = count_in(tally, keys[n])
    return earlier
