"""Trying a move: keeping the solid as it was, judging what the move made, and going back."""

import math
from typing import NamedTuple

from ...geometry.box_tree import Tree, corners_of, next_leaf
from ...geometry.height_maps import level_at
from ...geometry.quads import are_apart, area_vector, centre, scaled
from ...geometry.vectors import Vec, put, row, widened
from ...kernels.jit import subroutine
from ...schema import Floats, Ints
from ...site.walls import CLEARANCE, Walls, is_beyond
from .remeshing import FACES_IN_BLOCK, Scratch, link, put_quad
from .solid import Limits, Solid, cone_volume, encloses, is_well_formed, quad_of, update_box

_NEIGHBOUR_SCALE = 0.9999
_CUT = 0.2  # m by which a floor may cut into the ground
Kept = tuple[int, int, int, float, float]  # points, faces, the active face, the floor and the lift


class Terrain(NamedTuple):
    heights: Floats  # (x, y) m above the seed's level
    corner: Vec  # the x and y of the first height, and the step between them
    is_hilly: bool


@subroutine
def ground_at(terrain: Terrain, at: Vec) -> float:
    return level_at(terrain.heights, terrain.corner, at[0], at[1])


@subroutine
def raise_by(solid: Solid, rise: float) -> None:
    for point in range(solid.counts[0].points if rise else 0):
        solid.points[point, 2] += rise


@subroutine
def settle(solid: Solid, terrain: Terrain) -> None:
    """Lift a solid whose floor has spread into a hill, to the highest ground under that floor."""
    counts = solid.counts[0]
    highest = counts.floor
    for face in range(counts.faces if terrain.is_hilly else 0):
        q = quad_of(solid.points, solid.quads, face)
        for at in (q[0], q[1], q[2], q[3], centre(q)):
            if abs(at[2] - counts.floor) < 1e-3:
                highest = max(highest, ground_at(terrain, at))
    if highest > counts.floor + _CUT:
        raise_by(solid, highest - counts.floor)
        counts.lift, counts.floor = counts.lift + highest - counts.floor, highest


@subroutine
def bounds(solid: Solid) -> tuple[Vec, Vec]:
    low = high = row(solid.points, 0)
    for point in range(solid.counts[0].points):
        low, high = widened(low, high, row(solid.points, point))
    return low, high


@subroutine
def _copy(points: Floats, quads: Ints, to_points: Floats, to_quads: Ints, kept: Kept) -> None:
    for point in range(kept[0]):
        put(to_points, point, row(points, point))
    for face in range(kept[1]):
        put_quad(to_quads, face, quads[face, 0], quads[face, 1], quads[face, 2], quads[face, 3])


@subroutine
def keep(solid: Solid, scratch: Scratch) -> Kept:
    counts = solid.counts[0]
    kept = counts.points, counts.faces, counts.active, counts.floor, counts.lift
    _copy(solid.points, solid.quads, scratch.kept_points, scratch.kept_quads, kept)
    return kept


@subroutine
def conclude(solid: Solid, scratch: Scratch, kept: Kept, is_made: bool, limits: Limits) -> bool:
    """Return whether a move was made and left the solid sound. If not, take it back."""
    counts = solid.counts[0]
    counts.effort -= 200 * counts.faces
    is_made = is_made and _is_sound(solid, scratch, kept, limits)
    if not is_made:
        counts.points, counts.faces, counts.active, counts.floor, counts.lift = kept
        _copy(scratch.kept_points, scratch.kept_quads, solid.points, solid.quads, kept)
        for face in range(counts.faces):
            update_box(solid, face)
    link(solid, scratch)
    return is_made


@subroutine
def _is_sound(solid: Solid, scratch: Scratch, kept: Kept, limits: Limits) -> bool:
    counts, is_changed, volume = solid.counts[0], scratch.chosen, 0.0
    for face in range(counts.faces):
        q = update_box(solid, face)
        volume += cone_volume(q)
        is_new = face >= kept[1] or q != quad_of(scratch.kept_points, scratch.kept_quads, face)
        is_changed[face] = is_new
        if is_new and not is_well_formed(q, limits.least_edge, limits):
            return False
    if not volume > 0 or (len(limits.walls.roots) and _trespasses(solid, scratch, limits.walls)):
        return False
    if limits.avoids_itself and _crosses_itself(solid, scratch, limits.gap):
        return False
    counts.volume = volume
    return True


@subroutine
def _crosses_itself(solid: Solid, scratch: Scratch, gap: float) -> bool:
    """Tell whether a chosen face is within the gap of any other. Runs of faces lie together."""
    boxes, blocks, quads, faces = solid.boxes, scratch.blocks, solid.quads, solid.counts[0].faces
    for face in range(faces):
        block, is_first = face // FACES_IN_BLOCK, face % FACES_IN_BLOCK == 0
        for axis in range(3):
            low, high = boxes[axis, face], boxes[3 + axis, face]
            blocks[block, axis] = low if is_first else min(low, blocks[block, axis])
            blocks[block, 3 + axis] = high if is_first else max(high, blocks[block, 3 + axis])
    for face in range(faces):
        x0, y0, z0 = boxes[0, face] - gap, boxes[1, face] - gap, boxes[2, face] - gap
        x1, y1, z1 = boxes[3, face] + gap, boxes[4, face] + gap, boxes[5, face] + gap
        own = quad_of(solid.points, quads, face)
        shrunk = scaled(own, _NEIGHBOUR_SCALE)
        for block in range(face // FACES_IN_BLOCK + 1):
            is_near = (blocks[block, 0] <= x1) & (blocks[block, 1] <= y1) & (blocks[block, 2] <= z1)
            is_near &= (blocks[block, 3] >= x0) & (blocks[block, 4] >= y0)
            first = block * FACES_IN_BLOCK
            is_near &= blocks[block, 5] >= z0
            for other in range(first, min(first + FACES_IN_BLOCK, face) if is_near else 0):
                is_near = (boxes[0, other] <= x1) & (boxes[1, other] <= y1)
                is_near &= (boxes[2, other] <= z1) & (boxes[3, other] >= x0)
                is_near &= (boxes[4, other] >= y0) & (boxes[5, other] >= z0)
                if not is_near & (scratch.chosen[face] | scratch.chosen[other]):
                    continue
                is_beside, theirs = False, quad_of(solid.points, quads, other)
                for n in range(16):
                    is_beside |= quads[face, n // 4] == quads[other, n % 4]
                theirs = scaled(theirs, _NEIGHBOUR_SCALE) if is_beside else theirs
                if not are_apart(shrunk if is_beside else own, theirs, 1e-9 if is_beside else gap):
                    return True
    return False


@subroutine
def _trespasses(solid: Solid, scratch: Scratch, walls: Walls) -> bool:
    """Tell whether a chosen face meets a wall, or the solid has swallowed one or leapt past one."""
    nodes, boxes, count = walls.tree.nodes, solid.boxes, 0
    low, high = (math.inf, math.inf, math.inf), (-math.inf, -math.inf, -math.inf)
    for face in range(solid.counts[0].faces):
        if scratch.chosen[face]:
            solid.changed[count], count = face, count + 1
            low, high = widened(low, high, (boxes[0, face], boxes[1, face], boxes[2, face]))
            low, high = widened(low, high, (boxes[3, face], boxes[4, face], boxes[5, face]))
    for n, root in enumerate(walls.roots):
        is_within = True
        for axis in range(3):
            is_within &= walls.hollows[n, 0, axis] < low[axis]
            is_within &= walls.hollows[n, 1, axis] > high[axis]
        end = root if is_within else nodes[root].end
        leaf = next_leaf(nodes, root, end, low, high)
        while leaf < end:
            if _meets_leaf(solid, solid.changed[:count], walls.tree, leaf, scratch.nexts):
                return True
            leaf = next_leaf(nodes, leaf + 1, end, low, high)
    return is_beyond(walls, centre(quad_of(solid.points, solid.quads, solid.counts[0].active // 4)))


@subroutine
def _meets_leaf(solid: Solid, faces: Ints, tree: Tree, leaf: int, near: Ints) -> bool:
    """Tell whether any of a leaf's triangles meets one of these faces, or is within the solid."""
    boxes, box, count, lowest = solid.boxes, tree.nodes[leaf], 0, math.inf
    solid.counts[0].effort -= len(faces)
    for face in faces:
        is_near = (boxes[0, face] <= box.high[0]) & (boxes[3, face] >= box.low[0])
        if is_near & (boxes[1, face] <= box.high[1]) & (boxes[4, face] >= box.low[1]):
            lowest, near[count] = min(lowest, boxes[2, face]), face
            count += boxes[2, face] <= box.high[2] and boxes[5, face] >= box.low[2]
    for triangle in range(box.first, box.last if lowest <= box.high[2] else 0):
        a, b, c = corners_of(tree, triangle)
        solid.counts[0].effort -= 50 * count
        for face in near[:count]:
            if not are_apart(
                (a, b, c, c), quad_of(solid.points, solid.quads, face), CLEARANCE / 10
            ):
                return True
        if min(a[2], b[2], c[2]) > lowest and encloses(
            solid, solid.counts[0].faces, centre((a, b, c, c))
        ):
            return True
    return False


@subroutine
def is_on_ground(solid: Solid, face: int, terrain: Terrain) -> bool:
    """Tell whether a face is an underside that the solid stands on."""
    q, gap = quad_of(solid.points, solid.quads, face), -math.inf
    for corner in q:
        gap = max(gap, corner[2] - max(solid.counts[0].floor, ground_at(terrain, corner)))
    return gap < _CUT and area_vector(q)[2] < 0
