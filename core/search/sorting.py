"""Sorting and counting inside kernels."""

import numpy as np

from ..kernels.jit import kernel, subroutine
from ..schema import Floats, Ints

_RUN = 16  # rows that are sorted by insertion


@subroutine
def is_before(keys: Floats, a: int, b: int) -> bool:
    """Compare two rows of keys, (rows, 2), by the first column and then by the second."""
    one, other = np.uint64(a), np.uint64(b)
    if keys[one, 0] != keys[other, 0]:
        return bool(keys[one, 0] < keys[other, 0])
    return bool(keys[one, 1] < keys[other, 1])


@subroutine
def sort_rows(rows: Ints, keys: Floats, spare: Ints) -> None:
    """Sort `rows` by their keys. It is stable, and quick on a nearly sorted population."""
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
def _merge(rows: Ints, middle: int, keys: Floats, spare: Ints) -> None:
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
    """Return the number of rows that a tally of so many keys needs."""
    size = 4
    while size < 3 * keys:
        size *= 2
    return size


@subroutine
def slot_of(tally: Ints, key: np.uint64) -> np.uint64:
    """Return the key's row in a tally: (rows, 2) uint64, a key and a count that is 0 if free."""
    mask = np.uint64(len(tally) - 1)
    slot = (key ^ key >> np.uint64(32)) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(33) & mask
    while tally[slot, 1] and tally[slot, 0] != key:
        slot = slot + np.uint64(1) & mask
    return slot


@subroutine
def count_in(tally: Ints, key: np.uint64) -> int:
    """Count the key, and return how often it was counted before."""
    slot = slot_of(tally, key)
    before = tally[slot, 1]
    tally[slot, 0], tally[slot, 1] = key, before + np.uint64(1)
    return int(np.int64(before))


@kernel
def earlier_alike(keys: Ints) -> Ints:
    """Return, for each uint64 key, how many before it are equal to it."""
    tally = np.zeros((tally_size(len(keys)), 2), np.uint64)
    earlier = np.empty(len(keys), np.int64)
    for n in range(len(keys)):
        earlier[n] = count_in(tally, keys[n])
    return earlier
