"""A closed mesh of quads that is being built, and what a change to it must not do."""

import math
from typing import NamedTuple

import numpy as np

from ...geometry.box_tree import corners_of, next_leaf, pierce
from ...geometry.quads import Quad, are_apart, area_vector, centre, scaled
from ...geometry.vectors import Vec, dot, minus, row, turn, unit
from ...kernels.jit import subroutine
from ...schema import Array, Floats, Ints
from ...site.walls import CLEARANCE, Walls

_COUNTS = np.dtype(
    [(name, "i8") for name in ("points", "seed_points", "faces", "budget", "effort")]
    # How far building has come: 4 × the active face + its upper side, the faces pushed, the steps
    # read, and those that changed the solid, and the moves among those.
    + [(name, "i8") for name in ("active", "saved", "steps", "changes", "moves")]
    # `floor` is the level of the underside, and `lift` how far a hill has raised that.
    + [(name, "f8") for name in ("volume", "floor", "lift")]
)
_SKEW = (0.0467, 0.0577, 0.9971)
_NEIGHBOUR_SCALE = 0.9999  # faces that meet are tried a little smaller, so that they need not


class Solid(NamedTuple):
    counts: Array  # one record
    points: Floats  # (points, 3) in metres
    quads: Ints  # (faces, 4) anticlockwise from outside; side k runs from corner k to the next
    twins: Ints  # (faces, 4) across each side, 4 × the face + its side
    boxes: Floats  # (6, faces) the lowest, then the highest coordinates
    changed: Ints  # the faces that the change in hand touches
    saved: Ints  # pushed faces, each with its upper side
    origin: Vec  # the middle of the seed


class Limits(NamedTuple):
    unit: float  # m
    turn: float  # radians
    least_edge: float
    gap: float  # between faces that are not neighbours
    has_ground: bool
    avoids_itself: bool
    walls: Walls
    most_uses: int  # of one procedure
    most_changes: int


def blank_solid(face_count: int, point_count: int, depth: int, origin: Vec) -> Solid:
    return Solid(
        np.empty(1, _COUNTS),
        np.empty((point_count, 3)),
        np.empty((face_count, 4), np.int64),
        np.empty((face_count, 4), np.int64),
        np.empty((6, face_count)),
        np.empty(face_count, np.int64),
        np.empty(depth, np.int64),
        origin,
    )


@subroutine
def quad_of(points: Floats, quads: Ints, face: int) -> Quad:
    a, b, c, d = quads[face, 0], quads[face, 1], quads[face, 2], quads[face, 3]
    return row(points, a), row(points, b), row(points, c), row(points, d)


@subroutine
def cone_volume(q: Quad) -> float:
    """Return the signed volume from the origin. A twisted quad counts halfway between its cuts."""
    return dot(centre(q), area_vector(q)) / 3


@subroutine
def update_box(solid: Solid, face: int) -> Quad:
    """Bring a face's box up to date, and return its corners."""
    q, boxes = quad_of(solid.points, solid.quads, face), solid.boxes
    for axis in range(3):
        boxes[axis, face] = min(q[0][axis], q[1][axis], q[2][axis], q[3][axis])
        boxes[3 + axis, face] = max(q[0][axis], q[1][axis], q[2][axis], q[3][axis])
    return q


@subroutine
def is_well_formed(q: Quad, least_edge: float, limits: Limits) -> bool:
    normal = area_vector(q)
    size = dot(normal, normal)  # squared, as are the lengths
    for n in range(4):
        side = minus(q[(n + 1) & 3], q[n])
        if not least_edge**2 <= dot(side, side) <= 1e10 or (limits.has_ground and q[n][2] < -1e-7):
            return False
    # A corner that is nearly flat or turned over would cross itself when cut into triangles.
    for n in range(4 * limits.avoids_itself):
        side, onward = minus(q[(n + 1) & 3], q[n]), minus(q[(n + 2) & 3], q[(n + 1) & 3])
        if turn(unit(side), unit(onward), normal) < 0.05 * math.sqrt(size):
            return False
    return size > 1e-4 * least_edge**4


@subroutine
def meets_itself(solid: Solid, changes: int, face_count: int, gap: float) -> bool:
    """Tell whether a changed face is within the gap of any other. Boxes must be up to date."""
    boxes, quads = solid.boxes, solid.quads
    low, high = _box_around(solid, changes, gap)
    solid.counts[0].effort -= face_count
    for other in range(face_count):
        is_near = (boxes[0, other] <= high[0]) & (boxes[3, other] >= low[0])
        is_near &= (boxes[1, other] <= high[1]) & (boxes[4, other] >= low[1])
        if not is_near & (boxes[2, other] <= high[2]) & (boxes[5, other] >= low[2]):
            continue
        theirs = quad_of(solid.points, quads, other)
        for change in range(changes):
            face = solid.changed[change]
            # Two changed faces are tried once, when the later one is `other`.
            if face == other:
                break
            is_far = is_beside = False
            for axis in range(3):
                is_far |= boxes[axis, face] > boxes[3 + axis, other] + gap
                is_far |= boxes[axis, other] > boxes[3 + axis, face] + gap
            if is_far:
                continue
            for n in range(16):
                is_beside |= quads[face, n // 4] == quads[other, n % 4]
            solid.counts[0].effort -= 50
            own, factor = quad_of(solid.points, quads, face), _NEIGHBOUR_SCALE if is_beside else 1.0
            least = 1e-9 if is_beside else gap
            if not are_apart(scaled(own, factor), scaled(theirs, factor), least):
                return True
    return False


@subroutine
def _box_around(solid: Solid, changes: int, margin: float) -> tuple[Vec, Vec]:
    low, high = (math.inf, math.inf, math.inf), (-math.inf, -math.inf, -math.inf)
    boxes = solid.boxes
    for change in range(changes):
        f = solid.changed[change]
        low = min(low[0], boxes[0, f]), min(low[1], boxes[1, f]), min(low[2], boxes[2, f])
        high = max(high[0], boxes[3, f]), max(high[1], boxes[4, f]), max(high[2], boxes[5, f])
    return minus(low, (margin, margin, margin)), minus(high, (-margin, -margin, -margin))


@subroutine
def meets_walls(solid: Solid, changes: int, face_count: int, walls: Walls) -> bool:
    """Tell whether a changed face touches a wall, or the solid has swallowed one."""
    low, high = _box_around(solid, changes, CLEARANCE)
    nodes = walls.tree.nodes
    for root in walls.roots:
        end = nodes[root].end
        leaf = next_leaf(nodes, root, end, low, high)
        while leaf < end:
            for triangle in range(nodes[leaf].first, nodes[leaf].last):
                a, b, c = corners_of(walls.tree, triangle)
                solid.counts[0].effort -= 50 * changes
                for change in range(changes):
                    own = quad_of(solid.points, solid.quads, solid.changed[change])
                    if not are_apart((a, b, c, c), own, CLEARANCE / 10):
                        return True
                middle, is_within = centre((a, b, c, c)), True
                for axis in range(3):
                    is_within &= low[axis] < middle[axis] < high[axis]
                if is_within and encloses(solid, face_count, middle):
                    return True
            leaf = next_leaf(nodes, leaf + 1, end, low, high)
    return False


@subroutine
def encloses(solid: Solid, face_count: int, point: Vec) -> bool:
    winding = 0
    solid.counts[0].effort -= 10 * face_count
    for face in range(face_count):
        a, b, c, d = quad_of(solid.points, solid.quads, face)
        for corners in ((a, b, c), (a, c, d)):
            t, facing = pierce(corners, point, _SKEW, 0.0)
            winding += (t > 0) * (1 if facing < 0 else -1)
    return winding != 0
