"""Sun exposure on the lattice, with 4 × 4 samples on each outside face.

A ray from a face crosses the same cells, relative to that face, wherever the face is. So for each
sun and side we list those cells once, each with a bit mask of the samples that it would shade.
The context never moves, so its shadow on every possible face is worked out beforehand too.
"""

from typing import NamedTuple

import numpy as np

from ...geometry.mesh import BOX_NORMALS
from ...geometry.shadows import CLEARANCE, in_shadow, ray_direction
from ...goals.mesh_measures import grid_samples
from ...jit import count_bits, subroutine
from ...schema import Array
from ...site.model import Site
from .lattice import CELL, SHAPE, SIDES, STRIDES, centres

_SAMPLES = grid_samples(4) - 0.5
_BITS = (1 << np.arange(len(_SAMPLES))).astype(np.uint16)
SOLID = 0xFFFF  # a filled cell, as a mask that lets every sample's bit through
_REACH = max(SHAPE)
_LONGEST_PATH = 16 * _REACH  # the rays of one face cross fewer cells than this


class Beams(NamedTuple):
    """One row for each sun and each side of a cell that faces it."""

    side: Array  # (beams,) offset of the cell in front of the face
    area: Array  # (beams,) what one lit sample adds to the exposure
    rising: Array  # (beams, 3) whether the rays run up each axis
    path: Array  # (beams, steps) offsets of the cells crossed, nearest first
    shades: Array  # (beams, steps) the samples that each would shade
    steps_within: Array  # (beams, 3, reach) how much of the path lies within n cells on an axis
    clear: Array  # (beams, cells) the samples that the context leaves lit


def trace_beams(site: Site, free: Array) -> Beams:
    """`free` marks the cells that a design may fill."""
    lit_sides = [
        (sun.direction, share, side)
        for sun, share in site.daylight()
        for side in np.flatnonzero(BOX_NORMALS @ sun.direction > 1e-6)
    ]
    count = len(lit_sides)
    beams = Beams(
        side=np.zeros(count, np.int64),
        area=np.zeros(count),
        rising=np.zeros((count, 3), np.bool_),
        path=np.zeros((count, _LONGEST_PATH), np.int32),
        shades=np.zeros((count, _LONGEST_PATH), np.uint16),
        steps_within=np.zeros((count, 3, _REACH), np.int64),
        clear=np.zeros((count, len(free)), np.uint16),
    )
    cells = np.flatnonzero(free)
    for beam, (towards, share, side) in enumerate(lit_sides):
        normal = BOX_NORMALS[side]
        samples = np.insert(_SAMPLES, np.abs(normal).argmax(), normal.sum() / 2, axis=1)
        ray = ray_direction(towards)
        crossed, shades = cells_crossed(samples, ray)
        beams.side[beam] = SIDES[side]
        beams.area[beam] = share * (normal @ towards) * CELL**2 / len(samples)
        beams.rising[beam] = ray > 0
        beams.path[beam, : len(crossed)] = crossed @ STRIDES
        beams.shades[beam, : len(crossed)] = shades
        within = np.abs(crossed)[:, :, None] <= np.arange(_REACH)
        beams.steps_within[beam] = (within * np.arange(1, len(crossed) + 1)[:, None, None]).max(0)
        points = (centres(cells)[:, None] + samples * CELL).reshape(-1, 3)
        lit = ~in_shadow(points, site.shading_triangles, towards).reshape(-1, len(samples))
        beams.clear[beam, cells] = lit @ _BITS
    return beams


def cells_crossed(samples: Array, ray: Array) -> tuple[Array, Array]:
    """The cells (n, 3) that rays from the samples enter, in order, and which rays enter each."""
    starts = samples + 0.5 + ray * CLEARANCE / CELL
    walls = np.floor(starts)[:, :, None] + (ray > 0)[:, None]
    walls = walls + np.sign(ray)[:, None] * np.arange(_REACH + 1)
    times = ((walls - starts[:, :, None]) / ray[:, None]).reshape(len(samples), -1)
    times = np.sort(np.pad(times, ((0, 0), (1, 0))), axis=1)
    halfway = (times[:, :-1] + times[:, 1:]) / 2
    cells = np.floor(starts[:, None] + halfway[:, :, None] * ray).astype(np.int64)
    sample, step = np.nonzero(np.abs(cells).max(axis=2) <= _REACH)
    order = np.argsort(times[sample, step], kind="stable")
    sample, cells = sample[order], cells[sample, step][order]
    _, first, which = np.unique(cells @ STRIDES, return_index=True, return_inverse=True)
    shades = np.zeros(len(first), np.uint16)
    np.bitwise_or.at(shades, which, _BITS[sample])
    nearest_first = np.argsort(first)
    return cells[first[nearest_first]], shades[nearest_first]


@subroutine
def exposure(cells: Array, filled: Array, extent: Array, coordinates: Array, beams: Beams) -> float:
    """`filled` is SOLID at the design's cells, and `extent` (2, 3) is the box around them."""
    total = 0.0
    for beam in range(len(beams.side)):
        path, shades, lit_samples = beams.path[beam], beams.shades[beam], 0
        for cell in cells:
            if filled[cell + beams.side[beam]]:
                continue
            # Past the design's own box there is nothing more to hit.
            steps = len(path)
            for axis in range(3):
                edge = extent[1, axis] if beams.rising[beam, axis] else extent[0, axis]
                room = abs(edge - coordinates[cell, axis])
                steps = min(steps, beams.steps_within[beam, axis, room])
            lit = np.int64(beams.clear[beam, cell])
            for step in range(steps):
                lit &= ~np.int64(shades[step] & filled[np.uint64(cell + path[step])])
                if lit == 0:
                    break
            lit_samples += count_bits(lit)
        total += lit_samples * beams.area[beam]
    return total
