"""Catmull and Clark's subdivision: of the plan alone to round it, or of all for the finish."""

from ...geometry.quads import centre
from ...geometry.vectors import ZERO, length, minus, moved, put, row
from ...kernels.jit import subroutine
from .remeshing import (
    Scratch,
    add_midpoints,
    between,
    clear_cuts,
    cut_faces,
    ends_of,
    mark_ring,
    normal_of,
)
from .solid import Solid, quad_of
from .soundness import Terrain, is_on_ground

_CREASES, _EDGES = 6, 7  # columns of the sums, after those of the crease's ends and of all round
_UNCUT_EDGE = 1000  # counts for so many, and so holds a point that is on no crease


@subroutine
def subdivide(
    solid: Solid, scratch: Scratch, is_in_plan: bool, strength: float, terrain: Terrain
) -> bool:
    """Subdivide once, and move the points a share of the way. Return False if there is no room.

    Creases are smoothed as curves. In plan they are the walls' level edges, and otherwise the rim
    of the floor, which so stays on the ground.
    """
    points, quads, cuts, sums = solid.points, solid.quads, scratch.cuts, scratch.sums
    faces, count, is_sharp = solid.counts[0].faces, solid.counts[0].points, scratch.chosen
    clear_cuts(solid, cuts)
    for side in range(4 * faces):
        tail, head = ends_of(quads, side)
        edge = minus(row(points, head), row(points, tail))
        if not is_in_plan or abs(edge[2]) < 0.2 * length(edge):
            mark_ring(solid.twins, cuts, side)
    for face in range(faces):
        is_wall = abs(normal_of(solid, face)[2]) < 0.3
        is_sharp[face] = is_wall if is_in_plan else is_on_ground(solid, face, terrain)
    if not add_midpoints(solid, cuts):
        return False
    for point in range(count):
        for column in range(8):
            sums[point, column] = 0.0
    for side in range(4 * faces):
        (tail, head), face = ends_of(quads, side), side >> 2
        across, middle = solid.twins[face, side & 3] >> 2, centre(quad_of(points, quads, face))
        is_crease = is_sharp[face] != is_sharp[across] or (is_in_plan and is_sharp[face])
        is_crease &= cuts[side] >= 0
        sums[tail, _CREASES] += is_crease
        sums[tail, _EDGES] += 1 if cuts[side] >= 0 else _UNCUT_EDGE
        for axis in range(3):
            sums[tail, axis] += points[head, axis] * is_crease
            sums[tail, 3 + axis] += points[head, axis] + middle[axis]
            if cuts[side] >= 0 and not is_crease and (axis < 2 or not is_in_plan):
                halfway = (points[tail, axis] + points[head, axis]) / 2
                points[cuts[side], axis] += strength * (middle[axis] - halfway) / 4
    cut_faces(solid, scratch)
    for point in range(count):
        at, edges = row(points, point), sums[point, _EDGES]
        target = at
        if sums[point, _CREASES] == 2:
            target = moved(moved(ZERO, at, 0.75), row(sums, point), 0.125)
        elif not sums[point, _CREASES] and edges < _UNCUT_EDGE:
            around = sums[point, 3], sums[point, 4], sums[point, 5]
            target = moved(moved(ZERO, at, (edges - 2) / edges), around, 1 / edges**2)
        x, y, z = between(at, target, strength)
        put(points, point, (x, y, at[2] if is_in_plan else z))
    return True
