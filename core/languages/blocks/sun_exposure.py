"""Sun exposure on the lattice, with 4 × 4 samples on each outside face.

A ray from a face crosses the same cells, relative to that face, wherever the face is. A beam is one
sun on one side of a cell. So for each offset between two cells we hold a row of bit masks, one for
each beam: the samples of the first cell that the second would shade. A cell's shade from all the
suns at once is then the union of a few rows. The context's is traced when a design first needs it.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...geometry.box_tree import Tree
from ...geometry.mesh import BOX_NORMALS
from ...geometry.shadows import CLEARANCE, ray_direction
from ...geometry.vectors import moved, row
from ...kernels import simd
from ...kernels.intrinsics import lowest_bit
from ...kernels.jit import subroutine
from ...kernels.simd import MASKS
from ...measures.sun import grid_samples
from ...schema import Bools, Floats, Ints
from ...site.model import Site
from ...site.shade import is_shaded
from .brief_tables import BriefTables
from .lattice import Lattice
from .layout import Layout
from .sightlines import centre_of
from .siting import MOST_CELLS

_SAMPLES = grid_samples(4) - 0.5
_BITS = (1 << np.arange(len(_SAMPLES))).astype(np.uint16)
_LAST_BIT = MOST_CELLS - 1
_SUNNY_SIDES = 5  # all but the underside


class Beams(NamedTuple):
    """Beams come in bundles of MASKS. An offset is [z, y, x], with y and x from their least."""

    sides: Ints  # (bundles, MASKS) −1 where there is no beam
    areas: Floats  # (bundles, MASKS) what one lit sample adds to the exposure
    ways: Floats  # (bundles, MASKS, 3) to the sun
    samples: Floats  # (sides, 16, 3) from the cell's centre
    shades: Ints  # (rows, MASKS) uint16
    row_at: Ints  # (bundles, offset)
    # (bundles, z, y, 2) where there are rows: bit x for x ≥ 0, and bit 63 + x for x < 0.
    reached: Ints
    spans: Ints  # (bundles, z, 2) the first y with any, and the last
    hidden: Ints  # (bundles, cells, MASKS) what the context shades; one empty row if there is none
    is_traced: Bools  # (bundles, cells, sides)


def trace_beams(site: Site, lattice: Lattice) -> Beams:
    lit_sides = [
        (sun.direction, share, side)
        for sun, share in site.daylight()
        for side in np.flatnonzero(BOX_NORMALS[:_SUNNY_SIDES] @ sun.direction > 1e-6).tolist()
    ]
    bundles, module, (x, y, z) = -(-len(lit_sides) // MASKS), lattice.module, lattice.shape
    sides, areas = np.full((bundles, MASKS), -1), np.zeros((bundles, MASKS))
    ways, crossings = np.zeros((bundles, MASKS, 3)), [np.empty((0, 6), np.int64)]
    for beam, (towards, share, side) in enumerate(lit_sides):
        at, face = divmod(beam, MASKS), module.prod() / module[side // 2]
        sides[at], ways[at] = side, ray_direction(towards)
        areas[at] = share * (BOX_NORMALS[side] @ towards) * face / len(_SAMPLES)
        cells, masks = _cells_crossed(side, tuple(ways[at] / module), lattice.shape)
        crossings.append(np.column_stack([np.tile(at, (len(masks), 1)), cells, masks]))
    bundle, lane, along_x, along_y, along_z, masks = np.concatenate(crossings).T
    offsets = bundle, along_z, along_y + y - 1, along_x + x - 1

    row_at = np.zeros((bundles, z, 2 * y - 1, 2 * x - 1), np.int32)
    used, rows = np.unique(np.ravel_multi_index(offsets, row_at.shape), return_inverse=True)
    row_at[offsets] = rows
    shades = np.zeros((len(used), MASKS), np.uint16)
    shades[rows, lane] = masks
    reached, is_west = np.zeros((*row_at.shape[:3], 2), np.int64), (along_x < 0).astype(np.int64)
    np.bitwise_or.at(reached, (*offsets[:3], is_west), 1 << along_x + _LAST_BIT * is_west)
    spans = np.tile([y, -y], (bundles, z, 1))
    np.minimum.at(spans[..., 0], offsets[:2], along_y)
    np.maximum.at(spans[..., 1], offsets[:2], along_y)
    cell_count = lattice.size * bool(site.context)
    samples = np.array([_samples_on(side) * module for side in range(_SUNNY_SIDES)])
    hidden = np.zeros((bundles, max(1, cell_count), MASKS), np.uint16)
    is_traced = np.zeros((bundles, cell_count, _SUNNY_SIDES), np.bool_)
    return Beams(sides, areas, ways, samples, shades, row_at, reached, spans, hidden, is_traced)


def _samples_on(side: int) -> Floats:
    return np.insert(_SAMPLES, side // 2, BOX_NORMALS[side].sum() / 2, axis=1)


@lru_cache(maxsize=2048)
def _cells_crossed(side: int, way: tuple[float, ...], shape: tuple[int, ...]) -> tuple[Ints, Ints]:
    """Return the cells (n, 3) that rays from a face's samples enter, and a mask of those rays."""
    ray, reach = np.array(way), max(shape)
    starts = _samples_on(side) + 0.5 + ray * CLEARANCE
    walls = np.floor(starts)[:, :, None] + (ray > 0)[:, None]
    walls = walls + np.sign(ray)[:, None] * np.arange(reach + 1)
    times = ((walls - starts[:, :, None]) / ray[:, None]).reshape(len(starts), -1)
    times = np.sort(np.pad(times, ((0, 0), (1, 0))), axis=1)
    halfway = (times[:, :-1] + times[:, 1:]) / 2
    cells = np.floor(starts[:, None] + halfway[:, :, None] * ray).astype(np.int64)
    sample, step = np.nonzero((np.abs(cells) < shape).all(axis=2) & (cells[..., 2] >= 0))
    # The cell in front hides the whole face, even from a sun that grazes it.
    cells = np.vstack([cells[sample, step], BOX_NORMALS[side]])
    _, first, which = np.unique(cells @ (65536, 256, 1), return_index=True, return_inverse=True)
    masks = np.zeros(len(first), np.uint16)
    np.bitwise_or.at(masks, which, np.append(_BITS[sample], _BITS.sum(dtype=np.uint16)))
    return cells[first], masks


@subroutine
def _trace(
    cell: int, side: int, bundle: int, beams: Beams, tables: BriefTables, context: Tree
) -> None:
    """Find the context's shade on a face. Two threads that do so write the same answer."""
    centre, samples = centre_of(cell, tables), beams.samples[side]
    for lane in range(MASKS):
        if beams.sides[bundle, lane] == side:
            way, mask = row(beams.ways[bundle], lane), 0
            for n in range(len(samples)):
                mask |= is_shaded(context, 0, moved(centre, row(samples, n), 1.0), way) << n
            beams.hidden[bundle, cell, lane] = mask
    simd.fence()
    beams.is_traced[bundle, cell, side] = True


@subroutine
def exposure(layout: Layout, tables: BriefTables, beams: Beams, context: Tree) -> float:
    """Return the lit area as the suns see it, in m², averaged over their hours."""
    total, extent, has_context = 0.0, layout.extent, beams.is_traced.shape[1] > 0
    coordinates = tables.coordinates
    middle_y, middle_x = beams.row_at.shape[2] // 2, beams.row_at.shape[3] // 2
    for bundle in range(len(beams.sides)):
        tally, spans = simd.blank_tally(), beams.spans[bundle]
        for cell in layout.cells[: layout.counts[0].cells]:
            at, is_outside = np.uint64(cell), False
            for side in range(_SUNNY_SIDES):
                is_open = not layout.filled[np.uint64(cell + tables.sides[side])]
                is_outside |= is_open
                if has_context and is_open & ~beams.is_traced[bundle, at, side]:
                    _trace(cell, side, bundle, beams, tables, context)
            if not is_outside:
                continue
            simd.fence()
            shade = simd.masks_at(beams.hidden[bundle], cell * has_context)
            x, y, z = coordinates[at, 0], coordinates[at, 1], coordinates[at, 2]
            for up in range(extent[1, 2] - z + 1):
                floor, reached = layout.rows_x[np.uint64(z + up + 1)], beams.reached[bundle, up]
                first = max(spans[up, 0], extent[0, 1] - y)
                last = min(spans[up, 1], extent[1, 1] - y)
                for north in range(first, last + 1):
                    line = np.uint64(north + middle_y)
                    west = np.int64(np.uint64(reached[line, 1]) >> np.uint64(_LAST_BIT - x))
                    casters = floor[np.uint64(y + north + 1)] & (reached[line, 0] << x | west)
                    while casters:
                        place = np.uint64(lowest_bit(casters) - x + middle_x)
                        own = np.int64(beams.row_at[bundle, up, line, place])
                        shade = simd.either(shade, simd.masks_at(beams.shades, own))
                        casters &= casters - 1
            tally = simd.with_clear_bits(tally, shade)
        total += simd.weighted_sum(tally, beams.areas, bundle)
    return total
