"""Applying operators to the active face. One that would spoil the solid is skipped."""

import math
from typing import Any, NamedTuple

from ...geometry.quads import Quad, area_vector, centre, scaled
from ...geometry.vectors import ZERO, Vec, cross, dot, minus, moved, put, unit
from ...kernels.jit import subroutine
from ...schema import Array, Floats, Ints
from ...site.walls import first_wall
from . import tokens as t
from .aimed_breeding import STAY, offer_anchor
from .massing import Massing, make_move
from .metrics import measure_shape
from .remeshing import Scratch, has_room
from .solid import (
    Limits,
    Solid,
    cone_volume,
    is_well_formed,
    meets_itself,
    meets_walls,
    quad_of,
    update_box,
)

_WALL_GAP = 1e-3  # m
_SETBACK_EDGE = 0.2  # of the least edge: a setback may be narrower than a wing
_MOST_SCALINGS = 20
_MOST_ROOM = 10_000.0  # m
_LEAST_VOLUME = 0.1  # of what it was before one change: a solid never turns inside out


class Builder(NamedTuple):
    """It is all that building one design needs."""

    solid: Solid
    scratch: Scratch
    limits: Limits
    massing: Massing
    effects: Floats  # (moves, 5) how often each was made; and the last time, its amounts and when
    anchors: Array  # if it has a record, that gets the best place for a branch towards its target


@subroutine
def build(builder: Builder, steps: Ints, count: int, visits: Ints) -> None:
    """Go on applying steps, up to the first `count`. The tables are as in `Unfolded`."""
    solid, limits, anchors = builder.solid, builder.limits, builder.anchors
    counts = solid.counts[0]
    for step in range(counts.steps, count):
        operator, amount, place = steps[step, 0], steps[step, 1], steps[step, 4]
        if counts.changes == limits.most_changes or counts.effort < 0:
            break
        if operator == t.SAVE:
            solid.saved[counts.saved], counts.saved = counts.active, counts.saved + 1
        elif operator == t.RESTORE:
            counts.active, counts.saved = solid.saved[counts.saved - 1], counts.saved - 1
        elif t.LEFT <= operator <= t.DOWN:
            counts.active = _moved_on(solid.twins, counts.active, operator)
        elif operator >= t.FIRST_MOVE:
            move = operator - t.FIRST_MOVE, amount, steps[step, 2], steps[step, 3]
            is_made = make_move(solid, builder.scratch, move, builder.massing, builder.effects)
            counts.changes, counts.moves = counts.changes + is_made, counts.moves + is_made
        elif amount > 0:
            if operator in (t.EXTRUDE, t.SUBDIVIDE) and not has_room(solid, 4):
                break
            face = counts.active // 4
            target = _target(quad_of(solid.points, solid.quads, face), operator, amount, limits)
            counts.changes += _change(solid, face, target, operator, limits)
        counts.steps = step + 1
        # A branch after a token that runs twice would be built twice, once in the wrong place.
        if len(anchors) and visits[place] == 1:
            for way in range(t.LEFT, t.DOWN + 1):
                offer_anchor(solid, _moved_on(solid.twins, counts.active, way), place, way, anchors)
            if step == count - 1 or steps[step + 1, 0] == t.RESTORE:
                offer_anchor(solid, counts.active, place, STAY, anchors)


@subroutine
def state_of(builder: Builder, state: int, out: Any) -> float:
    """Return the solid's height, floor area or room. `out` is a record of metrics to work in."""
    solid, room = builder.solid, _MOST_ROOM
    solid.counts[0].effort -= 30 * solid.counts[0].faces
    if state != t.ROOM:
        measure_shape(solid, builder.massing.storey, out)
        return float(out.height if state == t.HEIGHT else out.floor_area)
    q = quad_of(solid.points, solid.quads, solid.counts[0].active // 4)
    for corner in q:
        way = moved(ZERO, unit(area_vector(q)), room)
        triangle, share = first_wall(builder.limits.walls, corner, way)
        room = room if triangle < 0 else share * room
    return room


@subroutine
def _moved_on(twins: Ints, active: int, move: int) -> int:
    """Return the active face after a move over an edge, with up carried as on a rolled die."""
    quarters = (1, 3, 0, 2)[move - t.LEFT]
    across = twins[active // 4, (active + quarters) % 4]
    return across - across % 4 + (across + 6 - quarters) % 4


@subroutine
def _target(q: Quad, operator: int, amount: int, limits: Limits) -> Quad:
    """Return where an operator would take a face's corners."""
    if operator == t.SUBDIVIDE:
        return scaled(q, amount / (amount + 1))
    if operator in (t.GROW, t.SHRINK):
        return scaled(q, (1.1 if operator == t.GROW else 0.9) ** min(amount, _MOST_SCALINGS))
    (a, b, c, d), normal, walls = q, unit(area_vector(q)), limits.walls
    if operator == t.EXTRUDE:
        reach = amount * limits.unit
        for corner in q:
            if limits.has_ground and normal[2] < -1e-9:
                reach = min(reach, max(0.0, corner[2]) / -normal[2])
            triangle, share = first_wall(walls, corner, moved(ZERO, normal, reach + _WALL_GAP))
            reach = reach if triangle < 0 else max(0.0, share * (reach + _WALL_GAP) - _WALL_GAP)
        way = moved(ZERO, normal, reach)
        return moved(a, way, 1.0), moved(b, way, 1.0), moved(c, way, 1.0), moved(d, way, 1.0)
    angle = amount * limits.turn * (1 if operator == t.ROTATE_CCW else -1)
    turn = centre(q), normal, math.cos(angle), math.sin(angle)
    return _turned(a, turn), _turned(b, turn), _turned(c, turn), _turned(d, turn)


@subroutine
def _turned(point: Vec, turn: tuple[Vec, Vec, float, float]) -> Vec:
    pivot, axis, cos, sin = turn
    arm = minus(point, pivot)
    swung = moved(moved(pivot, arm, cos), cross(axis, arm), sin)
    return moved(swung, axis, dot(axis, arm) * (1 - cos))


@subroutine
def _change(solid: Solid, face: int, target: Quad, operator: int, limits: Limits) -> bool:
    """Move a face's corners, or copies on four new faces. Return False if that was undone."""
    counts, points, quads, changed = solid.counts[0], solid.points, solid.quads, solid.changed
    old, first, walls = quad_of(points, quads, face), counts.faces, limits.walls
    corners = quads[face, 0], quads[face, 1], quads[face, 2], quads[face, 3]
    changed[0], adds_faces = face, operator in (t.EXTRUDE, t.SUBDIVIDE)
    changes, volume = 1 if adds_faces else _list_neighbours(solid, face), counts.volume
    for change in range(changes):
        volume -= cone_volume(quad_of(points, quads, changed[change]))
    for k in range(4):
        if adds_faces:
            side, onward = first + k, (k + 1) % 4
            quads[side, 0], quads[side, 1] = corners[k], corners[onward]
            quads[side, 2], quads[side, 3] = counts.points + onward, counts.points + k
            quads[face, k], changed[changes], changes = counts.points + k, side, changes + 1
        put(points, quads[face, k], target[k])
    is_sound, face_count = True, first + 4 * adds_faces
    for change in range(changes):
        q = update_box(solid, changed[change])
        least_edge = limits.least_edge * (
            _SETBACK_EDGE if change and operator == t.SUBDIVIDE else 1
        )
        is_sound = is_sound and is_well_formed(q, least_edge, limits)
        volume += cone_volume(q)
    counts.effort -= 10 * changes
    is_sound = is_sound and volume > _LEAST_VOLUME * counts.volume and volume > limits.least_edge**3
    if is_sound and limits.avoids_itself:
        is_sound = not meets_itself(solid, changes, face_count, limits.gap)
    if not is_sound or (len(walls.roots) and meets_walls(solid, changes, face_count, walls)):
        for k in range(4):
            quads[face, k] = corners[k]
            put(points, corners[k], old[k])
        for change in range(1 if adds_faces else changes):
            update_box(solid, changed[change])
        return False
    for k in range(4 if adds_faces else 0):
        side, outer, onward = 4 * (first + k), solid.twins[face, k], 4 * (first + (k + 1) % 4)
        for one, other in ((side, outer), (side + 2, 4 * face + k), (side + 1, onward + 3)):
            solid.twins[one // 4, one % 4], solid.twins[other // 4, other % 4] = other, one
    counts.faces, counts.points, counts.volume = face_count, counts.points + 4 * adds_faces, volume
    return True


@subroutine
def _list_neighbours(solid: Solid, face: int) -> int:
    """List, after the face itself, those that share a corner with it. Count them all."""
    count = 1
    for k in range(4):
        across = solid.twins[face, k]
        while across // 4 != face:
            known = 0
            while known < count and solid.changed[known] != across // 4:
                known += 1
            solid.changed[known], count = across // 4, max(count, known + 1)
            solid.counts[0].effort -= known
            across = solid.twins[across // 4, (across + 1) % 4]
    return count
