"""Sun exposure on the lattice, with 4 × 4 samples on each outside face.

A ray from a face crosses the same cells, relative to that face, wherever the face is. So for each
sun and side we list those cells once, each with a bit mask of the samples that it would shade.
The context's shadow on a face is traced when a design first has that face.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...geometry.mesh import BOX_NORMALS
from ...geometry.shadows import CLEARANCE, ray_direction
from ...geometry.tree import ANY, Tree, cast
from ...geometry.vectors import moved, row
from ...goals.mesh_measures import grid_samples
from ...jit import count_bits, inlined, subroutine
from ...schema import Array
from ...site.model import Site
from .lattice import Lattice
from .layout import SOLID, Frame, Layout
from .outlook import centre_of

_SAMPLES = grid_samples(4) - 0.5
_BITS = (1 << np.arange(len(_SAMPLES))).astype(np.uint16)
_KNOWN = SOLID + 1


class Beams(NamedTuple):
    """One row for each sun and each side of a cell that faces it."""

    side: Array  # (beams,) offset of the cell in front of the face
    area: Array  # (beams,) what one lit sample adds to the exposure
    ways: Array  # (beams, 3) to the sun
    samples: Array  # (beams, 16, 3) from the cell's centre
    path: Array  # (beams, steps) offsets of the cells crossed, nearest first
    shades: Array  # (beams, steps) the samples that each would shade
    steps_within: Array  # (beams, 3, reach) how much of the path lies within n cells on an axis
    clear: Array  # (cells, beams) the samples that the context leaves lit, once known


def trace_beams(site: Site, lattice: Lattice) -> Beams:
    lit_sides = [
        (sun.direction, share, side)
        for sun, share in site.daylight()
        for side in np.flatnonzero(BOX_NORMALS @ sun.direction > 1e-6).tolist()
    ]
    count, reach, module = len(lit_sides), max(lattice.shape), lattice.module
    paths = [
        _cells_crossed(side, tuple(ray_direction(towards) / module), lattice.shape)
        for towards, _, side in lit_sides
    ]
    steps = max((len(shades) for _, shades in paths), default=0)
    beams = Beams(
        side=np.zeros(count, np.int64),
        area=np.zeros(count),
        ways=np.zeros((count, 3)),
        samples=np.zeros((count, len(_SAMPLES), 3)),
        path=np.zeros((count, steps), np.int32),
        shades=np.zeros((count, steps), np.uint16),
        steps_within=np.zeros((count, 3, reach), np.int64),
        clear=np.zeros((lattice.size, count), np.uint32),
    )
    for beam, ((towards, share, side), (crossed, shades)) in enumerate(
        zip(lit_sides, paths, strict=True)
    ):
        beams.side[beam] = lattice.sides[side]
        face = module.prod() / module[side // 2]
        beams.area[beam] = share * (BOX_NORMALS[side] @ towards) * face / len(_SAMPLES)
        beams.ways[beam], beams.samples[beam] = ray_direction(towards), _samples_on(side) * module
        beams.path[beam, : len(crossed)] = crossed @ lattice.strides
        beams.shades[beam, : len(crossed)] = shades
        within = np.abs(crossed)[:, :, None] <= np.arange(reach)
        beams.steps_within[beam] = (within * np.arange(1, len(crossed) + 1)[:, None, None]).max(0)
    return beams


def _samples_on(side: int) -> Array:
    return np.insert(_SAMPLES, side // 2, BOX_NORMALS[side].sum() / 2, axis=1)


@lru_cache(maxsize=2048)
def _cells_crossed(
    side: int, way: tuple[float, ...], shape: tuple[int, ...]
) -> tuple[Array, Array]:
    """The cells (n, 3) that rays from a face's samples enter, in order, and which enter each."""
    ray, reach = np.array(way), max(shape)
    starts = _samples_on(side) + 0.5 + ray * CLEARANCE
    walls = np.floor(starts)[:, :, None] + (ray > 0)[:, None]
    walls = walls + np.sign(ray)[:, None] * np.arange(reach + 1)
    times = ((walls - starts[:, :, None]) / ray[:, None]).reshape(len(starts), -1)
    times = np.sort(np.pad(times, ((0, 0), (1, 0))), axis=1)
    halfway = (times[:, :-1] + times[:, 1:]) / 2
    cells = np.floor(starts[:, None] + halfway[:, :, None] * ray).astype(np.int64)
    sample, step = np.nonzero((np.abs(cells) <= shape).all(axis=2))
    order = np.argsort(times[sample, step], kind="stable")
    sample, cells = sample[order], cells[sample, step][order]
    _, first, which = np.unique(cells @ (65536, 256, 1), return_index=True, return_inverse=True)
    shades = np.zeros(len(first), np.uint16)
    np.bitwise_or.at(shades, which, _BITS[sample])
    nearest_first = np.argsort(first)
    return cells[first[nearest_first]], shades[nearest_first]


@inlined
def _past_context(cell: int, beam: int, beams: Beams, frame: Frame, context: Tree) -> int:
    lit, way = _KNOWN, row(beams.ways, beam)
    start = moved(centre_of(cell, frame), way, CLEARANCE)
    for n in range(beams.samples.shape[1]):
        sample = moved(start, row(beams.samples[beam], n), 1.0)
        lit |= (cast(context, 0, sample, way, math.inf, ANY)[0] < 0) << n
    return lit


@subroutine
def exposure(layout: Layout, frame: Frame, beams: Beams, context: Tree) -> float:
    total, filled, cells = 0.0, layout.filled, layout.cells[: layout.counts[0].cells]
    extent = layout.extent
    for beam in range(len(beams.side)):
        path, shades, lit_samples = beams.path[beam], beams.shades[beam], 0
        way, within, side = beams.ways[beam], beams.steps_within[beam], beams.side[beam]
        edge_x, edge_y = extent[int(way[0] > 0), 0], extent[int(way[1] > 0), 1]
        edge_z = extent[int(way[2] > 0), 2]
        for cell in cells:
            if filled[np.uint64(cell + side)]:
                continue
            at = np.uint64(cell)
            if not beams.clear[at, beam]:
                beams.clear[at, beam] = _past_context(cell, beam, beams, frame, context)
            lit = np.int64(beams.clear[at, beam]) & SOLID
            # Past the design's own box there is nothing more to hit.
            steps = min(
                within[0, np.uint64(abs(edge_x - frame.coordinates[at, 0]))],
                within[1, np.uint64(abs(edge_y - frame.coordinates[at, 1]))],
                within[2, np.uint64(abs(edge_z - frame.coordinates[at, 2]))],
            )
            for step in range(steps if lit else 0):
                lit &= ~np.int64(shades[step] & filled[np.uint64(cell + path[step])])
                if lit == 0:
                    break
            lit_samples += count_bits(lit)
        total += lit_samples * beams.area[beam]
    return total
