"""Shadows from a distant sun. Its rays are parallel, so a flat grid finds what each may hit.

The samples go into the grid, as the sun sees them, and each triangle is tried on those under it.
Rows and columns hold equal shares of the samples, so fine detail on a wide plain crowds no cell.
"""

import math
from typing import NamedTuple

import numpy as np

from ..kernels.jit import inlined, kernel, subroutine
from ..kernels.simd import POINTS, behind
from ..schema import Array, Bools, Floats, Ints
from .box_tree import RIM
from .vectors import ZERO, Vec, cross, dot, minus, moved, row, unit

# Points are tested this far towards the sun, in metres, so that a face never shades itself.
CLEARANCE = 1e-4
# A sample is a row of its place, its unit normal and the area that it stands for.
NORMAL, AREA, SAMPLE_SIZE = 3, 6, 7
GRAZING = 1e-6  # the cosine up to which a face is edge-on to the sun
ANY_SIDE = -1.0  # in its place, for samples that have no normal
_NUDGE = np.array([1.303e-7, 2.957e-7, 4.721e-7])
_ROW_DEPTH = 3.0  # in spacings of the samples: one test takes several that lie side by side
_LONG_RUN = 4 * POINTS  # samples, from which it pays to find where in a row a triangle lies
_PROBES = 16  # triangles by which to judge the shape of all
_SLENDER = 4.0
_SPARE = 2 * POINTS

_SPOT = np.dtype([("x", "f8"), ("y", "f8"), ("z", "f8"), ("place", "u8")])
_View = tuple[Vec, Vec, Vec]  # the sun's axes: across, upwards and towards it
_Grid = tuple[float, ...]  # its left and bottom, the steps to a metre each way, and the last step


class ShadowWork(NamedTuple):
    """A ShadowWork is one thread's scratch for casting shadows."""

    lit: Ints  # the answer: numbers of samples, in order
    spots: Array  # those that face the sun, as it sees them
    blocks: Floats  # (blocks, 3, POINTS) the same, cell after cell
    shaded: Ints  # (blocks,) a bit for each
    starts: Ints  # where each cell begins in the blocks
    lines: Ints  # (steps, 2) the column and the row at each of many even steps across the grid
    row_starts: Floats  # in those steps


def blank_shadow_work(samples: int) -> ShadowWork:
    size = samples + _SPARE
    return ShadowWork(
        np.empty(size, np.uint32),
        np.empty(size, _SPOT),
        np.empty((size // POINTS, 3, POINTS)),
        np.empty(size // POINTS, np.uint8),
        np.empty(size, np.uint32),
        np.empty((size, 2), np.uint32),
        np.empty(size),
    )


def ray_direction(towards: Floats) -> Floats:
    """Return unit vectors (..., 3), turned by a hair so that no ray runs along an edge."""
    nudged = towards / np.linalg.norm(towards, axis=-1, keepdims=True) + _NUDGE
    return nudged / np.linalg.norm(nudged, axis=-1, keepdims=True)


def as_samples(
    points: Floats, normals: Floats | float = 0.0, areas: Floats | float = 0.0
) -> Floats:
    """Return points (..., 3) with their normals and areas as rows, (n, SAMPLE_SIZE)."""
    samples = np.empty((*points.shape[:-1], SAMPLE_SIZE))
    samples[..., :NORMAL], samples[..., NORMAL:AREA], samples[..., AREA] = points, normals, areas
    return samples.reshape(-1, SAMPLE_SIZE)


def indexed(triangles: Floats) -> tuple[Floats, Ints]:
    """Return triangles (n, 3, 3) as points (3n, 3), and rows of their numbers (n, 3)."""
    points = np.ascontiguousarray(triangles, float).reshape(-1, 3)
    return points, np.arange(len(points)).reshape(-1, 3)


def in_shadow(points: Floats, triangles: Floats, towards: Floats) -> Bools:
    """Tell whether any of the triangles (n, 3, 3) lies between each point (m, 3) and the sun."""
    if len(points) == 0 or len(triangles) == 0:
        return np.zeros(len(points), np.bool_)
    work, (x, y, z) = blank_shadow_work(len(points)), ray_direction(towards).tolist()
    count = _find_unshaded(as_samples(points), *indexed(triangles), (x, y, z), work)
    shaded = np.ones(len(points), np.bool_)
    shaded[work.lit[:count]] = False
    return shaded


@kernel
def _find_unshaded(
    samples: Floats, points: Floats, triangles: Ints, way: Vec, work: ShadowWork
) -> int:
    return find_lit(samples, ANY_SIDE, points, triangles, way, work)


@subroutine
def put_sample(samples: Floats, n: int, point: Vec, normal: Vec, area: float) -> None:
    for axis in range(3):
        samples[n, axis], samples[n, NORMAL + axis] = point[axis], normal[axis]
    samples[n, AREA] = area


@subroutine
def normal_of(samples: Floats, n: int) -> Vec:
    return samples[n, NORMAL], samples[n, NORMAL + 1], samples[n, NORMAL + 2]


@subroutine
def find_lit(
    samples: Floats,
    least_cosine: float,
    points: Floats,
    triangles: Ints,
    way: Vec,
    work: ShadowWork,
) -> int:
    """List in `work.lit` the samples that face the sun and see it, and count them."""
    count = np.uint64(0)
    lit, spots, one = work.lit, work.spots, np.uint64(1)
    for n in range(len(samples)):
        lit[count] = n
        count += np.uint64(dot(normal_of(samples, n), way) > least_cosine)
    if not count:
        return 0
    view, slenderness = _view_for(points, triangles, way)
    left, bottom, right, top = math.inf, math.inf, -math.inf, -math.inf
    for n in range(count):
        spot = spots[n]
        x, y, z = _projected(row(samples, lit[n]), view)
        spot.x, spot.y, spot.z = x, y, z + CLEARANCE
        left, bottom, right, top = min(left, x), min(bottom, y), max(right, x), max(top, y)
    width, height = right - left + 1e-6, top - bottom + 1e-6
    rows = int(min(math.sqrt(count * height / (width * slenderness)) / _ROW_DEPTH + 1, int(count)))
    columns, steps = int(count / rows), int(count / 2) + 1
    grid = left, bottom, steps / width, steps / height, steps - 0.5
    _sort(work, int(count), grid, rows, columns)
    _cast(points, triangles, view, grid, columns, work)
    kept = np.uint64(0)
    for n in range(count):
        place, lit[kept] = spots[n].place, lit[n]
        block, lane = place // np.uint64(POINTS), place % np.uint64(POINTS)
        kept += ~np.uint64(work.shaded[block]) >> lane & one
    return int(np.int64(kept))


@subroutine
def _view_for(points: Floats, triangles: Ints, way: Vec) -> tuple[_View, float]:
    """Return upright axes, as for towers, or axes along slender triangles that lie side by side.

    Also return how many times taller than wide the triangles are in them.
    """
    upright = unit((way[1] + 1e-9, -way[0], 0.0))
    upright = unit(moved(upright, way, -dot(upright, way)))
    across, stride = ZERO, len(triangles) // _PROBES | 1
    for n in range(0, len(triangles), stride):
        for k in range(2):
            side = minus(row(points, triangles[n, k + 1]), row(points, triangles[n, 0]))
            side = cross(side, way)
            across = side if dot(side, side) > dot(across, across) else across
    across, width, height = unit(across), 1e-9, 1e-9
    upwards = cross(way, across)
    for n in range(0, len(triangles), stride):
        for k in range(2):
            side = minus(row(points, triangles[n, k + 1]), row(points, triangles[n, 0]))
            width, height = width + abs(dot(side, across)), height + abs(dot(side, upwards))
    if height > _SLENDER * width:
        return (across, upwards, way), height / width
    return (upright, cross(way, upright), way), 1.0


@inlined
def _projected(point: Vec, view: _View) -> Vec:
    return dot(point, view[0]), dot(point, view[1]), dot(point, view[2])


@inlined
def _step(x: float, origin: float, scale: float, last: float) -> np.uint32:
    return np.uint32(np.int32(min(max((x - origin) * scale, 0.0), last)))


@inlined
def _sort(work: ShadowWork, count: int, grid: _Grid, rows: int, columns: int) -> None:
    left, bottom, scale_x, scale_y, last = grid
    spots, lines, starts, steps = work.spots, work.lines, work.starts, int(last) + 1
    for step in range(steps):
        lines[step, 0] = lines[step, 1] = 0
    for n in range(count):
        spot = spots[n]
        lines[_step(spot.x, left, scale_x, last), 0] += 1
        lines[_step(spot.y, bottom, scale_y, last), 1] += 1
    before_x = before_y = line = 0
    per_column, per_row = columns / (count + 1), rows / (count + 1)
    work.row_starts[0] = bottom
    for step in range(steps):
        column, own_row = int(before_x * per_column), int(before_y * per_row)
        before_x, before_y = before_x + lines[step, 0], before_y + lines[step, 1]
        lines[step, 0], lines[step, 1] = column, own_row
        while line < own_row:
            line += 1
            work.row_starts[line] = bottom + step / scale_y
    work.row_starts[line + 1] = bottom + steps / scale_y

    for cell in range(rows * columns + 1):
        starts[cell] = 0
    for n in range(count):
        spot = spots[n]
        own_line = lines[_step(spot.y, bottom, scale_y, last), 1]
        spot.place = own_line * columns + lines[_step(spot.x, left, scale_x, last), 0]
        starts[spot.place] += 1
    total = 0
    for cell in range(rows * columns + 1):
        starts[cell] = total = total + starts[cell]
    for n in range(count):
        spot = spots[n]
        starts[spot.place] -= 1
        spot.place = starts[spot.place]
        block, lane = spot.place // np.uint64(POINTS), spot.place % np.uint64(POINTS)
        work.blocks[block, 0, lane], work.blocks[block, 1, lane] = spot.x, spot.y
        work.blocks[block, 2, lane], work.shaded[block] = spot.z, 0


@inlined
def _cast(
    points: Floats, triangles: Ints, view: _View, grid: _Grid, columns: int, work: ShadowWork
) -> None:
    left, bottom, scale_x, scale_y, last = grid
    right, top = left + (last + 0.5) / scale_x, bottom + (last + 0.5) / scale_y
    lines, starts = work.lines, work.starts
    for n in range(len(triangles)):
        a = _projected(row(points, triangles[n, 0]), view)
        b = _projected(row(points, triangles[n, 1]), view)
        c = _projected(row(points, triangles[n, 2]), view)
        low_x, high_x = min(a[0], b[0], c[0]), max(a[0], b[0], c[0])
        low_y, high_y = min(a[1], b[1], c[1]), max(a[1], b[1], c[1])
        (bx, by, bz), (cx, cy, cz) = minus(b, a), minus(c, a)
        area = bx * cy - by * cx
        least_area = 1e-11 * (abs(bx) + abs(by) + abs(bz)) * (abs(cx) + abs(cy) + abs(cz))
        is_edge_on = abs(area) <= least_area
        if is_edge_on | (high_x < left) | (low_x > right) | (high_y < bottom) | (low_y > top):
            continue
        per_area = 1 / area
        ux, uy, vx, vy = cy * per_area, -cx * per_area, -by * per_area, bx * per_area
        triangle = a[0], a[1], a[2], ux, uy, vx, vy, bz, cz, -RIM, 1 + RIM
        first_column = lines[_step(low_x, left, scale_x, last), 0]
        last_column = lines[_step(high_x, left, scale_x, last), 0]
        first_row = lines[_step(low_y, bottom, scale_y, last), 1]
        for line in range(first_row, lines[_step(high_y, bottom, scale_y, last), 1] + 1):
            first = starts[np.uint64(line * columns + first_column)]
            end = starts[np.uint64(line * columns + last_column + 1)]
            if end > first + _LONG_RUN:
                below, above = work.row_starts[line] - a[1], work.row_starts[line + 1] - a[1]
                west, east = low_x, high_x
                sides = (ux, uy, 0.0), (vx, vy, 0.0), (-ux - vx, -uy - vy, 1.0)
                for along_x, along_y, at_a in sides:
                    edge = a[0] - (max(along_y * below, along_y * above) + at_a + RIM) / along_x
                    west = max(west, edge) if along_x > 0 else west
                    east = min(east, edge) if along_x < 0 else east
                first = starts[line * columns + lines[_step(west, left, scale_x, last), 0]]
                end = starts[line * columns + lines[_step(east, left, scale_x, last), 0] + 1]
            # A sample beyond the run is tried in vain, but never wrongly.
            block = first // POINTS
            while block * POINTS < end:
                work.shaded[np.uint64(block)] |= behind(work.blocks, block, triangle)
                block += 1
