"""The sun that a block leaves to others. Each cell lists the protected rays that cross it."""

import math
from typing import NamedTuple

import numpy as np

from ...kernels.jit import inlined, kernel
from ...measures.neighbours import UNTOUCHED, Protected, protected_on, tallied
from ...schema import Bools, Floats, Ints
from ...site.model import Site
from .lattice import Lattice


class Shading(NamedTuple):
    protected: Protected
    firsts: Ints  # (cells + 1,) where each cell's part of `rays` begins
    rays: Ints  # uint32 numbers of the protected rays


def shading_on(site: Site, lattice: Lattice) -> Shading:
    protected = protected_on(site)
    rays, cells = np.empty((2, 0), np.int64)
    if len(protected.hours):
        starts = (protected.starts - lattice.corner) / lattice.module
        crossings = _crossings(starts, protected.ways / lattice.module, np.array(lattice.shape))
        rays, cells = crossings[:, 0], lattice.cell_at(crossings[:, 1:])
    firsts = np.append(0, np.bincount(cells, minlength=lattice.size).cumsum())
    return Shading(protected, firsts, rays[cells.argsort(kind="stable")].astype(np.uint32))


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
def sun_left(cells: Ints, shading: Shading, is_blocked: Bools) -> tuple[float, float]:
    """Return `neighbour_sun` and `garden_sun`. `is_blocked`, (rays,), is scratch space."""
    protected, tally = shading.protected, UNTOUCHED
    is_blocked[:] = False
    for cell in cells[: len(cells) * (len(shading.rays) > 0)]:
        for ray in shading.rays[shading.firsts[cell] : shading.firsts[cell + 1]]:
            is_blocked[ray] = True
    for number in range(len(protected.places)):
        lost, place = 0.0, protected.places[number]
        for ray in range(place.first, place.last):
            lost += protected.hours[np.uint64(ray)] if is_blocked[np.uint64(ray)] else 0.0
        tally = tallied(tally, protected, number, lost)
    return tally[0], tally[1]
