"""The measures of a grown surface. `out` is the design's record of metrics, zeros at first."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...geometry.box_tree import build, closest, corners_of
from ...geometry.ear_clipping import CORNER, add_face
from ...geometry.overlaps import mark_overlaps
from ...geometry.vectors import ZERO, Vec, cross, dot, length, minus, moved, row, unit, widened
from ...kernels.jit import subroutine
from ...measures import sunlight
from ...measures.body import Body, blank_body
from ...measures.neighbours import sun_left
from ...measures.points import nearness
from ...schema import Array, Bools, Floats, Ints
from ...site.walls import Walls, first_wall, is_beyond
from .crossings import STRIPS, Box, suspects_first
from .net import OUTSIDE, Net, side_of, update_normals
from .openings import has_cell, is_pierced

_HEADROOM = 2.2  # m
_FLAT_ENOUGH = 0.01  # of a cell's width, on either side of its plane
_TRIANGLE_ROUNDNESS = math.sqrt(3) / 36  # area / perimeter² of an equilateral one
_CORNER_COSINE = math.cos(math.radians(20.001))
_BINS = 9


class MetricWork(NamedTuple):
    """It is one thread's scratch for measuring."""

    body: Body
    ring: Array  # of CORNER: the cell in hand, or the rim
    flags: Bools  # one for each cell, and later for each vertex
    bins: Floats  # (x, y, 2) the vertices' spread, for symmetry
    marks: Ints  # (STRIPS,) where the plan folds over
    cuts: Bools  # the cells that a shape leaves out; it may be empty


class SiteTables(NamedTuple):
    walls: Walls
    daylight: sunlight.Daylight
    attractors: Floats  # (points, 4) place and strength
    repellers: Floats
    may_trespass: bool  # whether vertices can be beyond the walls
    opens: bool  # whether a cell that a wall passes through is left out
    ground: Floats  # [x, y] its heights, in metres
    grid: tuple[float, float, float]  # the x and y of the first of those, and their spacing
    usual_headroom: float  # m, at the scale of this site
    usual_area: float  # m² of a plan, likewise


def blank_metric_work(net: Net, cuts: Bools) -> MetricWork:
    size = len(net.edges)
    body = blank_body(net.points, 2 * size, 2 * size + sunlight.DESIGN_SAMPLES)
    ring, flags = np.empty(size, CORNER), np.empty(size, np.bool_)
    return MetricWork(
        body, ring, flags, np.empty((_BINS, _BINS, 2)), np.empty(STRIPS, np.int64), cuts
    )


@subroutine
def measure_cells(net: Net, work: MetricWork, site: SiteTables, out: Any) -> None:
    """Measure the cells, triangulate them, open some, and flag those that cross themselves.

    A surface that would be all opening stays whole, but counts as having no cells and sheltering
    nothing.
    """
    work.body.size[0] = 0
    for opens in (site.opens, False):
        if not work.body.size[0]:
            work.body.size[0] = _measure_cells(net, work, site, opens, out)
            if opens != site.opens:
                out.faces = out.sheltered_area = out.relative_shelter = 0.0


@subroutine
def _is_cut(cuts: Bools, face: int) -> bool:
    return bool(face < len(cuts) and cuts[face])


@subroutine
def _ground_under(site: SiteTables, a: Vec, b: Vec, c: Vec) -> float:
    x, y, step = site.grid
    i = min(max(((a[0] + b[0] + c[0]) / 3 - x) / step + 0.5, 0.0), site.ground.shape[0] - 1.0)
    j = min(max(((a[1] + b[1] + c[1]) / 3 - y) / step + 0.5, 0.0), site.ground.shape[1] - 1.0)
    return site.ground[int(i), int(j)] if i + j >= 0 else 0.0


@subroutine
def _measure_cells(net: Net, work: MetricWork, site: SiteTables, opens: bool, out: Any) -> int:
    counts, tree, triangles = net.counts[0], work.body.tree, 0
    out.faces, out.subdivisions = 0.0, counts.edges / counts.vertices
    squares, out.relative_shelter = 1e-300, 0.0
    out.surface_area = out.sheltered_area = out.largest_cell = out.cell_shape = out.flatness = 0.0
    update_normals(net)
    for face in range(counts.faces):
        half, count, perimeter = net.faces[face].half, 0, 0.0
        normal, low, high = row(net.normals, face), math.inf, -math.inf
        while half != net.faces[face].half or not count:
            work.ring[count].point = net.halves[half].origin
            height = dot(row(net.points, net.halves[half].origin), normal)
            low, high = min(low, height), max(high, height)
            perimeter += length(side_of(net.points, net.halves, half))
            half, count = net.halves[half].after, count + 1
        work.flags[face] = not add_face(tree, triangles, face, work.ring, count, normal)
        is_open, area = _is_cut(work.cuts, face), 0.0
        for triangle in range(triangles, triangles + (count - 2) * opens):
            is_open = is_open or is_pierced(site.walls, corners_of(tree, triangle))
        net.faces[face].is_open = is_open
        if is_open:
            work.flags[face] = False
            continue
        for triangle in range(triangles, triangles + count - 2):
            a, b, c = corners_of(tree, triangle)
            ground, heights = _ground_under(site, a, b, c), a[2] + b[2] + c[2]
            doubled = cross(minus(b, a), minus(c, a))
            area += length(doubled) / 2
            plan = max(doubled[2], 0.0) / 2
            out.sheltered_area += plan * (heights >= 3 * (_HEADROOM + ground))
            is_high = heights >= 3 * (site.usual_headroom + ground)
            out.relative_shelter += plan * is_high / site.usual_area
        triangles, out.faces = triangles + count - 2, out.faces + 1
        out.surface_area, squares = out.surface_area + area, squares + area * area
        out.largest_cell = max(out.largest_cell, area)
        out.cell_shape += min(area / (_TRIANGLE_ROUNDNESS * perimeter**2 + 1e-300) + 1e-12, 1.0)
        out.flatness += high - low <= 2 * _FLAT_ENOUGH * math.sqrt(area)
    cells = max(out.faces, 1.0)
    out.cell_shape, out.flatness = 100 * out.cell_shape / cells, 100 * out.flatness / cells
    out.even_cells = 100 * min(out.surface_area**2 / (cells * squares) + 1e-12, 1.0)
    return triangles


@subroutine
def measure_folds(net: Net, cuts: Bools, out: Any) -> None:
    """Measure the sharpest fold and the rim's corners. The normals must be up to date."""
    halves, least_cosine, corners = net.halves, 1.0, 0
    for half in range(2 * net.counts[0].edges):
        face, other = halves[half].face, halves[half ^ 1].face
        if face == OUTSIDE:
            onward = unit(side_of(net.points, halves, halves[half].after))
            corners += dot(unit(side_of(net.points, halves, half)), onward) < _CORNER_COSINE
        elif other > face and not (_is_cut(cuts, face) or _is_cut(cuts, other)):
            least_cosine = min(least_cosine, dot(row(net.normals, face), row(net.normals, other)))
    out.sharpest_fold = math.degrees(math.acos(max(-1.0, round(least_cosine, 12))))
    out.rim_corners = corners


@subroutine
def measure_vertices(net: Net, bins: Floats, out: Any) -> tuple[Vec, Vec]:
    """Measure the vertices. Return the lowest corner of the box around them, and its size."""
    count = net.counts[0].vertices
    low = high = row(net.points, count - 1)
    bumps = 0.0
    for vertex in range(count):
        low, high = widened(low, high, row(net.points, vertex))
        half, rise, reach = net.vertices[vertex].half, 0.0, 1e-300
        while True:
            side = side_of(net.points, net.halves, half)
            rise, reach, half = rise + side[2], reach + length(side), net.halves[half ^ 1].after
            if half == net.vertices[vertex].half:
                break
        bumps += abs(rise) / reach
    size = minus(high, low)
    out.size_x, out.size_y, out.undulation = size
    out.size, out.smoothness = (size[0] + size[1]) / 2, 100 * (1 - bumps / count)
    out.symmetry = _symmetry(net.points, count, low, size, bins)
    return low, size


@subroutine
def _symmetry(points: Floats, count: int, low: Vec, size: Vec, bins: Floats) -> float:
    """Compare mirrored bins. Each vertex is shared among the nearest, so none falls wrongly."""
    for n in range(2 * _BINS**2):
        bins[n // (2 * _BINS), n // 2 % _BINS, n % 2] = 0.0
    for vertex in range(count):
        at = minus(row(points, vertex), low)
        x = (_BINS - 1) * (at[0] / (size[0] + 1e-300))
        y = (_BINS - 1) * (at[1] / (size[1] + 1e-300))
        z, i, j = at[2] / max(size[2], 1e-3), min(int(x), _BINS - 2), min(int(y), _BINS - 2)
        for corner in range(8):
            a, b, c = i + (corner & 1), j + (corner >> 1 & 1), corner >> 2
            bins[a, b, c] += (1 - abs(x - a)) * (1 - abs(y - b)) * (1 - abs(z - c))
    in_x = in_y = 0.0
    for n in range(2 * _BINS**2):
        a, b, c = n // (2 * _BINS), n // 2 % _BINS, n % 2
        in_x += min(bins[a, b, c], bins[_BINS - 1 - a, b, c])
        in_y += min(bins[a, b, c], bins[a, _BINS - 1 - b, c])
    return round(1e8 * max(in_x, in_y) / count) / 1e6


@subroutine
def measure_on_site(net: Net, work: MetricWork, site: SiteTables, box: Box, out: Any) -> None:
    """Take the costly measures, from the triangles that `measure_cells` left."""
    counts, tree, triangles, walls = net.counts[0], work.body.tree, work.body.size[0], site.walls
    suspects = suspects_first(net, tree, triangles, box, work.ring, work.marks, len(work.cuts) > 0)
    if suspects:
        mark_overlaps(tree, build(tree, 0, suspects, 0), work.flags)
    if suspects < triangles and len(site.attractors) + len(site.repellers):
        build(tree, 0, triangles, 0)
    for face in range(counts.faces):
        out.self_intersections += work.flags[face]
    out.sun_exposure = sunlight.sun_exposure(work.body, out.surface_area, walls, site.daylight)
    out.neighbour_sun, out.garden_sun = sun_left(work.body, site.daylight.protected)
    out.shade = sunlight.shade(work.body, site.daylight)
    for n in range(len(site.attractors)):
        gap = closest(tree, 0, row(site.attractors, n), math.inf)[1]
        out.attractor_distance += site.attractors[n, 3] * gap / len(site.attractors)
    for n in range(len(site.repellers)):
        point, mean = row(site.repellers, n), 0.0
        for vertex in range(counts.vertices):
            mean += length(minus(row(net.points, vertex), point)) / counts.vertices
        near = nearness(closest(tree, 0, point, math.inf)[1], mean)
        out.repeller_nearness += site.repellers[n, 3] * near / len(site.repellers)
    for vertex in range(counts.vertices):
        work.flags[vertex] = site.may_trespass and is_beyond(walls, row(net.points, vertex))
    for edge in range(counts.edges if len(walls.roots) else 0):
        if not (has_cell(net, 2 * edge) or has_cell(net, 2 * edge + 1)):
            continue
        tail, head = net.halves[2 * edge].origin, net.halves[2 * edge + 1].origin
        way = moved(ZERO, side_of(net.points, net.halves, 2 * edge), 1 - 2e-6)
        is_across = first_wall(walls, moved(row(net.points, tail), way, 1e-6), way)[0] >= 0
        out.soft_boundary += is_across or work.flags[tail] or work.flags[head]
    out.soft_boundary = 100 * out.soft_boundary / counts.edges
