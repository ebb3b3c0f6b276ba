"""Moves that build on the roof, and the podium. Each returns False if it cannot be made."""

import math

from ...geometry.quads import area_vector, centre
from ...geometry.vectors import ZERO, dot, length, minus, moved, put, row
from ...kernels.jit import subroutine
from ...site.walls import Walls, first_wall
from .remeshing import (
    Scratch,
    add_midpoints,
    between,
    clear_cuts,
    cut_faces,
    detach_chosen,
    extrude_to,
    has_room,
    link,
    mark_ring,
    normal_of,
    refine,
)
from .solid import Solid, quad_of

_WALL_GAP = 1e-3  # m
_LEDGE = 0.13  # of half a setback on one side, on the others: so all faces are sound quads
PAVING = 0.04  # storeys: the thickness of a courtyard's floor
_TALLEST_PODIUM = 3.2  # storeys


@subroutine
def choose_roof(solid: Solid, scratch: Scratch) -> bool:
    """Choose all the faces in the active one's plane. If that is no roof, the highest is taken."""
    counts, points, quads = solid.counts[0], solid.points, solid.quads
    roof, highest = counts.active // 4, -math.inf
    for face in range(counts.faces if normal_of(solid, roof)[2] < 0.3 else 0):
        level = centre(quad_of(points, quads, face))[2]
        if level > highest and normal_of(solid, face)[2] >= 0.3:
            roof, highest, counts.active = face, level, 4 * face
    normal, middle = normal_of(solid, roof), centre(quad_of(points, quads, roof))
    for face in range(counts.faces):
        q = quad_of(points, quads, face)
        is_flush = dot(area_vector(q), normal) > 0
        for corner in q:
            is_flush &= abs(dot(minus(corner, middle), normal)) < 1e-3
        scratch.chosen[face] = is_flush or face == roof
    return normal[2] >= 0.3


@subroutine
def raise_chosen(solid: Solid, scratch: Scratch, rise: float, least: float, walls: Walls) -> bool:
    """Extrude the chosen faces upwards, as far as a wall allows, if that is at least `least` m."""
    if not detach_chosen(solid, scratch):
        return False
    for point in range(solid.counts[0].points if rise > 0 else 0):
        if scratch.labels[point] >= 0:
            wall, share = first_wall(walls, row(solid.points, point), (0.0, 0.0, rise + _WALL_GAP))
            rise = rise if wall < 0 else max(0.0, share * (rise + _WALL_GAP) - _WALL_GAP)
    for point in range(solid.counts[0].points):
        solid.points[point, 2] += rise * (scratch.labels[point] >= 0)
    return rise >= least


@subroutine
def inset_chosen(solid: Solid, scratch: Scratch, share: float, side: int) -> bool:
    """Draw each chosen roof in by a share: all round, or from the south, east, north or west."""
    normal = normal_of(solid, solid.counts[0].active // 4)
    if not detach_chosen(solid, scratch):
        return False
    points, labels, sums = solid.points, scratch.labels, scratch.sums
    way = (math.sin((side - 1) * math.pi / 2), -math.cos((side - 1) * math.pi / 2), 0.0)
    across = (-way[1], way[0], 0.0)
    for point in range(solid.counts[0].points):
        part = labels[point]
        if part == point:
            sums[part, 4] = sums[part, 5] = 0.0
        if part >= 0:  # how far the part goes back from its middle, and to either side
            arm = minus(row(points, point), row(sums, part))
            sums[part, 4] = max(sums[part, 4], -dot(arm, way))
            sums[part, 5] = max(sums[part, 5], abs(dot(arm, across)))
    for point in range(solid.counts[0].points):
        part = labels[point]
        if part >= 0:
            at, back = row(points, point), sums[part, 4]
            arm = minus(at, row(sums, part))
            x, y, _ = moved(ZERO, arm, -share)
            if side:
                ledge = _LEDGE * share * back
                shift = moved(ZERO, across, -ledge * dot(arm, across) / sums[part, 5])
                x, y, _ = moved(shift, way, ledge - share * (dot(arm, way) + back))
            put(points, point, moved(at, (x, y, -(x * normal[0] + y * normal[1]) / normal[2]), 1.0))
    return True


@subroutine
def split_roof(solid: Solid, scratch: Scratch, gap: float) -> bool:
    """Halve each roof of one face, and leave chosen a smaller face within each large one."""
    counts, chosen = solid.counts[0], scratch.chosen
    clear_cuts(solid, scratch.cuts)
    for face in range(counts.faces):
        is_alone = chosen[face]
        for k in range(4):
            is_alone &= not chosen[solid.twins[face, k] >> 2]
        if is_alone:
            q = quad_of(solid.points, solid.quads, face)
            is_deep = length(minus(q[2], q[1])) > 1.001 * length(minus(q[1], q[0]))
            mark_ring(solid.twins, scratch.cuts, 4 * face + is_deep)
    if add_midpoints(solid, scratch.cuts):
        cut_faces(solid, scratch)
        choose_roof(solid, scratch)
    largest, total, moment, faces = 0.0, 0.0, ZERO, counts.faces
    for face in range(faces):
        q = quad_of(solid.points, solid.quads, face)
        area = area_vector(q)[2] * chosen[face]
        largest, total, moment = max(largest, area), total + area, moved(moment, centre(q), area)
    for face in range(faces):
        q = quad_of(solid.points, solid.quads, face)
        chosen[face] &= area_vector(q)[2] > 0.6 * largest
        if not chosen[face]:
            continue
        if not has_room(solid, 4):
            return False
        outwards, middle, furthest = moved(centre(q), moment, -1 / total), centre(q), centre(q)
        for k in range(4):
            edge = between(q[k], q[(k + 1) & 3], 0.5)
            furthest = edge if dot(minus(edge, furthest), outwards) > 1e-6 else furthest
        pivot, counts.active = between(middle, furthest, 0.7), 4 * face
        a, b = between(q[0], pivot, gap), between(q[1], pivot, gap)
        c, d = between(q[2], pivot, gap), between(q[3], pivot, gap)
        first = extrude_to(solid, face, (a, b, c, d))
        for ledge in range(first, first + 4):
            chosen[ledge] = False
    link(solid, scratch)
    return True


@subroutine
def sink_court(solid: Solid, scratch: Scratch, share: float, storey: float) -> bool:
    """Sink a share of the chosen roof to the floor. What is left of the roof becomes active."""
    counts = solid.counts[0]
    ring = counts.faces
    if not (inset_chosen(solid, scratch, 1 - share, 0) and detach_chosen(solid, scratch)):
        return False
    for point in range(counts.points):
        if scratch.labels[point] >= 0:
            solid.points[point, 2] = counts.floor + PAVING * storey
    counts.active = 4 * ring
    return True


@subroutine
def spread_podium(solid: Solid, scratch: Scratch, share: float, storey: float) -> bool:
    """Extrude the lowest walls outwards, by about a share of the way to them from the middle."""
    counts, points, floor = solid.counts[0], solid.points, solid.counts[0].floor + 1e-3
    refine(solid, scratch, (math.inf, math.inf, _TALLEST_PODIUM * storey), (-math.inf, floor))
    for face in range(counts.faces):
        a, b, c, d = quad_of(points, solid.quads, face)
        scratch.chosen[face] = min(a[2], b[2], c[2], d[2]) < floor < max(a[2], b[2], c[2], d[2])
    if not detach_chosen(solid, scratch):
        return False
    x = y = 0.0
    for point in range(counts.points):
        if scratch.labels[point] >= 0:
            arm = minus(row(points, point), row(scratch.sums, scratch.labels[point]))
            x, y = max(x, abs(arm[0])), max(y, abs(arm[1]))
    for point in range(counts.points):
        if scratch.labels[point] >= 0:
            arm = minus(row(points, point), row(scratch.sums, scratch.labels[point]))
            put(
                points,
                point,
                moved(row(points, point), (arm[0] / x, arm[1] / y, 0.0), share * min(x, y)),
            )
    return True
