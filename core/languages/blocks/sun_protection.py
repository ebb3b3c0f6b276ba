"""The sun that a block leaves to others. Each cell lists the protected rays that cross it."""

import math
from typing import NamedTuple

import numpy as np

from ...kernels.intrinsics import lowest_bit
from ...kernels.jit import inlined, kernel
from ...measures.neighbours import UNTOUCHED, Protected, protected_on, tallied
from ...schema import Floats, Ints
from ...site.model import Site
from .lattice import Lattice


class Shading(NamedTuple):
    protected: Protected
    firsts: Ints  # (cells + 1,) where each cell's part of the next two begins
    words: Ints  # uint32, which count the protected rays by 64
    bits: Ints  # the rays of that word


def shading_on(site: Site, lattice: Lattice) -> Shading:
    protected = protected_on(site)
    rays, cells = np.empty((2, 0), np.int64)
    if len(protected.hours):
        starts = (protected.starts - lattice.corner) / lattice.module
        crossings = _crossings(starts, protected.ways / lattice.module, np.array(lattice.shape))
        rays, cells = crossings[:, 0], lattice.cell_at(crossings[:, 1:])
    keys, owners = np.unique(cells << 32 | rays >> 6, return_inverse=True)
    bits = np.zeros(len(keys), np.int64)
    np.bitwise_or.at(bits, owners, 1 << rays.astype(np.int64) % 64)
    firsts = np.searchsorted(keys >> 32, np.arange(lattice.size + 1))
    return Shading(protected, firsts, keys.astype(np.uint32), bits)


@kernel
def _crossings(starts: Floats, ways: Floats, shape: Ints) -> Ints:
    """Return (n, 4) each ray's number with each cell that it crosses, given rays in cell units."""
    found, count = np.empty((len(starts) * shape.sum(), 4), np.int32), 0
    at, next_wall = np.empty(3, np.int64), np.empty(3)
    for ray in range(len(starts)):
        start, way, near, far = starts[ray], ways[ray], 0.0, math.inf
        for axis in range(3):
            a, b = -start[axis] / way[axis], (shape[axis] - start[axis]) / way[axis]
            near, far = max(near, min(a, b)), min(far, max(a, b))
        if near >= far:
            continue
        for axis in range(3):
            at[axis] = min(max(math.floor(start[axis] + near * way[axis]), 0), shape[axis] - 1)
            next_wall[axis] = (at[axis] + (way[axis] > 0) - start[axis]) / way[axis]
        axis = 0
        while 0 <= at[axis] < shape[axis]:
            found[count, 0] = ray
            found[count, 1], found[count, 2], found[count, 3] = at[0], at[1], at[2]
            count, axis = count + 1, 0 if next_wall[0] <= next_wall[1] else 1
            axis = axis if next_wall[axis] <= next_wall[2] else 2
            at[axis] += 1 if way[axis] > 0 else -1
            next_wall[axis] += 1 / abs(way[axis])
    return found[:count]


@inlined
def sun_left(cells: Ints, shading: Shading, blocked: Ints) -> tuple[float, float]:
    """Return `neighbour_sun` and `garden_sun`. `blocked` is scratch space, a bit for each ray."""
    protected, tally = shading.protected, UNTOUCHED
    blocked[:] = 0
    for cell in cells[: len(cells) * (len(shading.words) > 0)]:
        for n in range(np.uint64(shading.firsts[cell]), np.uint64(shading.firsts[cell + 1])):
            blocked[shading.words[n]] |= shading.bits[n]
    for number in range(len(protected.places)):
        lost, place = 0.0, protected.places[number]
        for word in range(place.first >> 6, place.last + 63 >> 6):
            rays = blocked[word] & -1 << max(place.first - 64 * word, 0)
            rays &= ~(-2 << min(place.last - 1 - 64 * word, 63))
            while rays:
                lost += protected.hours[np.uint64(64 * word + lowest_bit(rays))]
                rays &= rays - 1
        tally = tallied(tally, protected, number, lost)
    return tally[0], tally[1]
