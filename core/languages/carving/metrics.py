"""Measuring a carved design: exactly on its skin, or where that is slow, on its floors."""

import math
from typing import Any

from ...geometry.box_tree import (
    ANY,
    EVERY,
    NEAREST,
    cast,
    closest,
    corners_of,
    pierce,
    put_triangle,
)
from ...geometry.face_buffer import Faces, area_vector
from ...geometry.vectors import UP, ZERO, Vec, cross, dot, length, minus, moved, row, unit, widened
from ...kernels.intrinsics import count_bits
from ...kernels.jit import subroutine
from ...measures.body import Body
from ...measures.neighbours import UNTOUCHED, Protected, tallied
from ...measures.points import nearness
from ...schema import Floats, Ints
from .block import Block, Frame
from .floors import ROWS, are_same, cells_in, overhang, spread
from .tools import ENVELOPE

_LEAST_TERRACE = 40.0  # m²
_SCRAP, _LEDGE = 20.0, 1.2  # m² and m: a face with less area or less width is a scrap
_SLIVER, _OPPOSITE = 2.0, -0.6  # m, and the cosine between two faces' normals
_ASKEW = (0.0467, 0.0577, 0.9971)  # a ray that misses the edges of square faces


@subroutine
def measure_skin(faces: Faces, block: Block, body: Body, out: Any) -> Vec:
    """Write the sizes and the body's triangles, and return numbers that tell shapes apart."""
    points, frame, moment, count, top = faces.points, block.frame, ZERO, 0, block.frame.low[2]
    for at in range(faces.used[1]):
        top = max(top, points[at, 2])
    for face in range(faces.used[0]):
        first, last, vector = faces.starts[face], faces.starts[face + 1], area_vector(faces, face)
        for at in range(first + 1, last - 1):
            put_triangle(body.tree, count, face, first, at, at + 1)
            a, b, c = corners_of(body.tree, count)
            volume, count = dot(a, cross(b, c)) / 6, count + 1
            moment = moved(moment, moved(moved(a, b, 1.0), c, 1.0), volume / 4)
            out.volume += volume
        area = length(vector)
        out.surface_area += area
        if vector[2] > 0.9999 * area:
            out.terraces += area * (points[first, 2] < top - frame.storey / 2)
        else:
            out.floor_area += _share_of_floors(points, first, last, frame.low[2], frame.storey)
    body.size[0], out.height = count, top - frame.low[2]
    out.terraces *= 100 / max(out.floor_area, 1e-9)
    out.form_factor = out.surface_area / max(out.floor_area, 1.0)
    return moved((out.surface_area, out.volume, 0.0), moment, 1 / max(out.volume, 1e-9))


@subroutine
def terraced_storeys(faces: Faces, frame: Frame, height: float, areas: Floats) -> float:
    """Return the percentage of the upper storeys that have a terrace. `areas` is scratch."""
    storeys, count = min(int(height / frame.storey + 0.5), len(areas)), 0
    for storey in range(storeys):
        areas[storey] = 0.0
    for face in range(faces.used[0]):
        vector, z = area_vector(faces, face), faces.points[faces.starts[face], 2]
        storey = int((z - frame.low[2]) / frame.storey + 0.5)
        if vector[2] > 0.9999 * length(vector) and storey < storeys:
            areas[storey] += vector[2]
    for storey in range(1, storeys):
        count += areas[storey] >= _LEAST_TERRACE * frame.grain**2
    return 100 * count / max(storeys - 1, 1)


@subroutine
def _share_of_floors(points: Floats, first: int, last: int, base: float, storey: float) -> float:
    """Return what a convex face adds to the areas of the sections, by the shoelace formula."""
    low, high, area = math.inf, -math.inf, 0.0
    for at in range(first, last):
        low, high = min(low, points[at, 2]), max(high, points[at, 2])
    base += 1e-6  # off any edge that lies halfway up, about which two faces might disagree
    for floor in range(int((low - base) / storey + 0.5), int((high - base) / storey + 0.5)):
        z, left, right, start = base + (floor + 0.5) * storey, ZERO, ZERO, row(points, last - 1)
        for at in range(first, last):
            end = row(points, at)
            if (start[2] < z) != (end[2] < z):
                point = moved(start, minus(end, start), (z - start[2]) / (end[2] - start[2]))
                left, right = (left, point) if end[2] > start[2] else (point, right)
            start = end
        area += dot(cross(left, right), UP) / 2
    return area


@subroutine
def measure_floors(floors: Ints, block: Block, daylight: float, rows: Ints, out: Any) -> None:
    """Write the daylit floor, the sky gardens, the footprint and the cantilever."""
    depth, above = min(daylight / block.grid.cell, ROWS), rows[1]
    total = covered = footprint = longest = 0
    lit = lit_here = 0.0
    for y in range(ROWS):
        above[y] = 0
    for storey in range(len(floors) - 1, -1, -1):
        floor, cells = floors[storey], cells_in(floors[storey])
        if storey == len(floors) - 1 or not are_same(floor, floors[storey + 1]):
            for y in range(ROWS):
                rows[0, y] = ~floor[y]
                if storey < len(floors) - 1:
                    covered += count_bits(floor[y] & ~floors[storey + 1, y] & above[y])
                above[y] |= floor[y]
            spread(rows[0], 0, int(depth))
            deep = ROWS * ROWS - cells_in(rows[0])
            spread(rows[0], int(depth), int(depth) + 1)
            lit_here = cells - deep + (deep - ROWS * ROWS + cells_in(rows[0])) * (depth % 1)
        total, lit = total + cells, lit + lit_here
        longest = max(longest, overhang(floors, block.buried, storey, ROWS, rows[0])[0])
        for y in range(ROWS):
            footprint += count_bits(floor[y] & (block.buried[storey - 1, y] if storey else -1))
    out.daylit_floor, out.sky_gardens = 100 * lit / max(total, 1), 100 * covered / max(total, 1)
    out.footprint, out.cantilever = footprint * block.grid.cell**2, longest * block.grid.cell


@subroutine
def slivers(faces: Faces, owners: Ints, body: Body, grain: float) -> float:
    """Return the area of the triangles whose middles are close to an opposite face.

    What the envelope has of its own does not count, as no design could help it.
    """
    tree, area = body.tree, 0.0
    for triangle in range(body.size[0]):
        a, b, c = corners_of(tree, triangle)
        doubled = cross(minus(b, a), minus(c, a))
        normal, middle = unit(doubled), moved(a, moved(minus(b, a), minus(c, a), 1.0), 1 / 3)
        if normal[2] > 0.5 or owners[faces.materials[tree.triangles[triangle, 3]]] == ENVELOPE:
            continue
        for sign in (1.0, -1.0):
            way, reach = moved(ZERO, normal, sign), _SLIVER * min(grain, 1.0) - 1e-3
            hit = cast(tree, 0, moved(middle, way, 1e-4), way, reach, NEAREST)[0]
            if hit >= 0:
                a, b, c = corners_of(tree, hit)
                is_opposite = dot(unit(cross(minus(b, a), minus(c, a))), normal) < _OPPOSITE
                area += is_opposite * length(doubled) / 2
    return area


@subroutine
def scraps(faces: Faces, owners: Ints, faults: Ints, grain: float) -> int:
    """Count the cuts of which only a speck or a strip is left, and the storeys that have faults."""
    count, area, low, high = 0, 0.0, ZERO, ZERO
    for storey in range(len(faults)):
        count += faults[storey, 0] > 0
    # The pieces of one plane come together.
    for face in range(faces.used[0]):
        if owners[faces.materials[face]] == ENVELOPE:
            continue
        if area == 0:
            low = high = row(faces.points, faces.starts[face])
        area += length(area_vector(faces, face))
        for at in range(faces.starts[face], faces.starts[face + 1]):
            low, high = widened(low, high, row(faces.points, at))
        if face == faces.used[0] - 1 or faces.materials[face + 1] != faces.materials[face]:
            is_strip = area < _LEDGE * grain * length(minus(high, low))
            count, area = count + (area < _SCRAP * grain * min(grain, 1.0) or is_strip), 0.0
    return count


@subroutine
def sun_left(body: Body, protected: Protected) -> tuple[float, float]:
    """Give what `neighbours.sun_left` would, with fewer rays through the tree.

    What hid one sun is likely to hide the next, and a garden's spot needs only so many hours.
    """
    tally, last = UNTOUCHED, 0
    for number in range(len(protected.places)):
        place, lost, kept = protected.places[number], 0.0, 0.0
        for ray in range(place.first, place.last):
            if place.needs >= 0 and (kept >= place.needs or place.had - lost < place.needs - 1e-6):
                break
            start, way, hit = row(protected.starts, ray), row(protected.ways, ray), last
            if pierce(corners_of(body.tree, last), start, way, 0.0)[0] < 0:
                hit = cast(body.tree, 0, start, way, math.inf, ANY)[0]
            if hit < 0:
                kept += protected.hours[ray]
            else:
                lost, last = lost + protected.hours[ray], hit
        tally = tallied(tally, protected, number, lost)
    return tally[0], tally[1]


@subroutine
def _gap(body: Body, point: Vec) -> float:
    is_inside = cast(body.tree, 0, point, _ASKEW, math.inf, EVERY)[2] > 0
    return 0.0 if is_inside else closest(body.tree, 0, point, math.inf)[1]


@subroutine
def measure_points(body: Body, attractors: Floats, repellers: Floats, out: Any) -> None:
    for n in range(len(attractors)):
        gap = _gap(body, row(attractors, n))
        out.attractor_distance += attractors[n, 3] * gap / len(attractors)
    for n in range(len(repellers)):
        point, total = row(repellers, n), 0.0
        for triangle in range(body.size[0]):
            a, b, c = corners_of(body.tree, triangle)
            middle = moved(a, moved(minus(b, a), minus(c, a), 1.0), 1 / 3)
            total += length(cross(minus(b, a), minus(c, a))) / 2 * length(minus(middle, point))
        near = nearness(_gap(body, point), total / out.surface_area)
        out.repeller_nearness += repellers[n, 3] * near / len(repellers)
