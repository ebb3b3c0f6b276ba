"""The measures of a grown surface."""

import math
from typing import NamedTuple

import numpy as np

from ...geometry.box_tree import build, closest, corners_of
from ...geometry.ear_clipping import CORNER, add_face
from ...geometry.overlaps import mark_overlaps
from ...geometry.vectors import ZERO, Vec, cross, dot, length, minus, moved, row, unit
from ...kernels.jit import subroutine
from ...measures import sunlight
from ...measures.body import Body, blank_body
from ...measures.neighbours import sun_left
from ...measures.points import nearness
from ...schema import Array
from ...site.walls import Walls, first_wall, is_beyond
from .net import OUTSIDE, Net, side_of, update_normals
from .openings import is_closed, is_pierced

_HEADROOM = 2.2  # m
_FLAT_ENOUGH = 0.01  # of a cell's width, on either side of its plane
_TRIANGLE_ROUNDNESS = math.sqrt(3) / 36  # area / perimeter² of an equilateral one
_CORNER_COSINE = math.cos(math.radians(20.001))
_BINS = 9
_LONGEST_PLAIN_RIM = 400  # edges, whose every pair is tried


class Survey(NamedTuple):
    """Room to measure in."""

    body: Body
    ring: Array
    flags: Array
    bins: Array


class Surroundings(NamedTuple):
    daylight: sunlight.Daylight
    attractors: Array  # (points, 4) place and strength
    repellers: Array
    may_trespass: bool  # whether vertices can be beyond the walls
    opens: bool  # whether a cell that a wall passes through is left out
    ground: Array  # [x, y] its heights
    grid: tuple[float, float, float]  # the x and y of the first of those, and their spacing


def blank_survey(net: Net) -> Survey:
    size = len(net.edges)
    body = blank_body(net.points, 2 * size, 2 * size + sunlight.DESIGN_SAMPLES)
    return Survey(
        body, np.empty(size, CORNER), np.empty(size, np.bool_), np.empty((_BINS, _BINS, 2))
    )


@subroutine
def measure_cells(
    net: Net, survey: Survey, walls: Walls, around: Surroundings, results: Array, design: int
) -> int:
    """Also triangulates, opens cells, and flags those whose outline crosses itself.

    It returns the number of triangles. A surface that would be all opening stays whole, but
    counts as having no cells and sheltering nothing.
    """
    triangles = 0
    for opens in (around.opens, False):
        if not triangles:
            triangles = _measure_cells(net, survey, walls, around, opens, results, design)
            if opens != around.opens:
                results[design].faces = results[design].sheltered_area = 0.0
    return triangles


@subroutine
def _ground_under(around: Surroundings, a: Vec, b: Vec, c: Vec) -> float:
    x, y, step = around.grid
    i = min(max(((a[0] + b[0] + c[0]) / 3 - x) / step + 0.5, 0.0), around.ground.shape[0] - 1.0)
    j = min(max(((a[1] + b[1] + c[1]) / 3 - y) / step + 0.5, 0.0), around.ground.shape[1] - 1.0)
    return around.ground[int(i), int(j)] if i + j >= 0 else 0.0


@subroutine
def _measure_cells(
    net: Net,
    survey: Survey,
    walls: Walls,
    around: Surroundings,
    opens: bool,
    results: Array,
    design: int,
) -> int:
    counts, out, triangles = net.counts[0], results[design], 0
    out.faces, out.subdivisions = 0.0, counts.edges / counts.vertices
    squares = 1e-300
    out.surface_area = out.sheltered_area = out.largest_cell = out.cell_shape = out.flatness = 0.0
    update_normals(net)
    for face in range(counts.faces):
        half, count, perimeter = net.faces[face].half, 0, 0.0
        normal, low, high = row(net.normals, face), math.inf, -math.inf
        while half != net.faces[face].half or not count:
            survey.ring[count].point = net.halves[half].origin
            height = dot(row(net.points, net.halves[half].origin), normal)
            low, high = min(low, height), max(high, height)
            perimeter += length(side_of(net.points, net.halves, half))
            half, count = net.halves[half].after, count + 1
        survey.flags[face] = not add_face(
            survey.body.tree, triangles, face, survey.ring, count, normal
        )
        is_open, area = False, 0.0
        for triangle in range(triangles, triangles + (count - 2) * opens):
            is_open = is_open or is_pierced(walls, corners_of(survey.body.tree, triangle))
        net.faces[face].is_open = is_open
        if is_open:
            survey.flags[face] = False
            continue
        for triangle in range(triangles, triangles + count - 2):
            a, b, c = corners_of(survey.body.tree, triangle)
            least = 3 * (_HEADROOM + _ground_under(around, a, b, c))
            doubled = cross(minus(b, a), minus(c, a))
            area += length(doubled) / 2
            out.sheltered_area += max(doubled[2], 0.0) / 2 * (a[2] + b[2] + c[2] >= least)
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
def measure_folds(net: Net, results: Array, design: int) -> None:
    """The normals must be up to date."""
    halves, least_cosine, corners = net.halves, 1.0, 0
    for half in range(2 * net.counts[0].edges):
        face, other = halves[half].face, halves[half ^ 1].face
        if face == OUTSIDE:
            onward = unit(side_of(net.points, halves, halves[half].after))
            corners += dot(unit(side_of(net.points, halves, half)), onward) < _CORNER_COSINE
        elif other > face:
            least_cosine = min(least_cosine, dot(row(net.normals, face), row(net.normals, other)))
    results[design].sharpest_fold = math.degrees(math.acos(max(-1.0, round(least_cosine, 12))))
    results[design].rim_corners = corners


@subroutine
def measure_vertices(net: Net, bins: Array, results: Array, design: int) -> tuple[Vec, Vec]:
    """Returns the lowest corner of the box around them, and its size."""
    out, count = results[design], net.counts[0].vertices
    low = high = row(net.points, count - 1)
    bumps = 0.0
    for vertex in range(count):
        x, y, z = row(net.points, vertex)
        low = min(low[0], x), min(low[1], y), min(low[2], z)
        high = max(high[0], x), max(high[1], y), max(high[2], z)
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
def _symmetry(points: Array, count: int, low: Vec, size: Vec, bins: Array) -> float:
    """Each vertex is shared out among the nearest bins, so that none is put on the wrong side."""
    for n in range(2 * _BINS**2):
        bins[n // (2 * _BINS), n // 2 % _BINS, n % 2] = 0.0
    for vertex in range(count):
        at = minus(row(points, vertex), low)
        x, y = (
            (_BINS - 1) * (at[0] / (size[0] + 1e-300)),
            (_BINS - 1) * (at[1] / (size[1] + 1e-300)),
        )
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
def _is_plain_roof(net: Net, survey: Survey, triangles: int) -> bool:
    """If it all faces up within a rim that never meets itself in plan, it cannot overlap itself."""
    for triangle in range(triangles):
        a, b, c = corners_of(survey.body.tree, triangle)
        doubled = cross(minus(b, a), minus(c, a))
        if doubled[2] < 1e-3 * length(doubled) - 1e-12:
            return False
    rim, count, half = survey.ring, 0, 0
    while net.halves[half].face != OUTSIDE:
        half += 1
    while not count or net.halves[half].origin != rim[0].point:
        vertex = rim[count].point = net.halves[half].origin
        rim[count].x, rim[count].y = net.points[vertex, 0], net.points[vertex, 1]
        count, half = count + 1, net.halves[half].after
    if count > _LONGEST_PLAIN_RIM:
        return False
    for n in range(count):
        p, q = rim[n], rim[(n + 1) % count]
        for m in range(n + 2, count - (n == 0)):
            r, s = rim[m], rim[m + 1 if m + 1 < count else 0]
            # Even boxes that touch send it to the full test.
            is_apart_in_x = max(r.x, s.x) < min(p.x, q.x) or min(r.x, s.x) > max(p.x, q.x)
            if not (
                is_apart_in_x or max(r.y, s.y) < min(p.y, q.y) or min(r.y, s.y) > max(p.y, q.y)
            ):
                return False
    return True


@subroutine
def measure_in_place(
    net: Net,
    survey: Survey,
    triangles: int,
    walls: Walls,
    around: Surroundings,
    results: Array,
    design: int,
) -> None:
    """The costly measures, which take the triangles one by one."""
    out, counts, tree = results[design], net.counts[0], survey.body.tree
    survey.body.size[0] = triangles
    is_clear = _is_plain_roof(net, survey, triangles)
    if len(around.attractors) or len(around.repellers) or not is_clear:
        node_count = build(tree, 0, triangles, 0)
        mark_overlaps(tree, 0 if is_clear else node_count, survey.flags)
    out.self_intersections = out.attractor_distance = out.repeller_nearness = out.soft_boundary = (
        0.0
    )
    for face in range(counts.faces):
        out.self_intersections += survey.flags[face]
    out.sun_exposure = sunlight.sun_exposure(survey.body, out.surface_area, walls, around.daylight)
    out.neighbour_sun, out.garden_sun = sun_left(survey.body, around.daylight.protected)
    out.shade = sunlight.shade(survey.body, around.daylight)
    for n in range(len(around.attractors)):
        gap = closest(tree, 0, row(around.attractors, n), math.inf)[1]
        out.attractor_distance += around.attractors[n, 3] * gap / len(around.attractors)
    for n in range(len(around.repellers)):
        point, mean = row(around.repellers, n), 0.0
        for vertex in range(counts.vertices):
            mean += length(minus(row(net.points, vertex), point)) / counts.vertices
        near = nearness(closest(tree, 0, point, math.inf)[1], mean)
        out.repeller_nearness += around.repellers[n, 3] * near / len(around.repellers)
    for vertex in range(counts.vertices):
        survey.flags[vertex] = around.may_trespass and is_beyond(walls, row(net.points, vertex))
    for edge in range(counts.edges if len(walls.roots) else 0):
        if not (is_closed(net, 2 * edge) or is_closed(net, 2 * edge + 1)):
            continue
        tail, head = net.halves[2 * edge].origin, net.halves[2 * edge + 1].origin
        way = moved(ZERO, side_of(net.points, net.halves, 2 * edge), 1 - 2e-6)
        is_across = first_wall(walls, moved(row(net.points, tail), way, 1e-6), way)[0] >= 0
        out.soft_boundary += is_across or survey.flags[tail] or survey.flags[head]
    out.soft_boundary = 100 * out.soft_boundary / counts.edges
