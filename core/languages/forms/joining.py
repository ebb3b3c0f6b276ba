"""Moves that join walls: a bridge between two, and copies of the solid round a hub."""

import math

from ...geometry.quads import area_vector, centre
from ...geometry.vectors import dot, length, minus, moved, put, row, unit
from ...kernels.jit import subroutine
from .remeshing import (
    Scratch,
    add_point,
    add_quad,
    extrude_to,
    has_room,
    normal_of,
    put_quad,
    stand_up,
    window,
)
from .solid import Solid, quad_of
from .soundness import bounds
from .warps import turned

_LEAST_FACING = 0.6  # the cosine between a wall's normal and a bridge


@subroutine
def bridge(solid: Solid, scratch: Scratch, level: float, height: float, share: float) -> bool:
    """Join the two walls that best face each other, with a top at a share of the solid's height."""
    counts, quads, walls, count = solid.counts[0], solid.quads, scratch.nexts, 0
    top = counts.floor + level * (bounds(solid)[1][2] - counts.floor)
    for face in range(counts.faces):
        is_there = solid.boxes[2, face] <= top - height / 2 < solid.boxes[5, face]
        if is_there and abs(normal_of(solid, face)[2]) < 0.5:
            walls[count], count = face, count + 1
    one, other, best = -1, -1, 0.0
    for n in range(count):
        q = quad_of(solid.points, quads, walls[n])
        for k in range(n):
            theirs = quad_of(solid.points, quads, walls[k])
            way, own, their = minus(centre(theirs), centre(q)), area_vector(q), area_vector(theirs)
            way = way[0], way[1], 0.0
            facing = min(dot(unit(own), unit(way)), -dot(unit(their), unit(way)))
            merit = facing**2 * min(length(own), length(their)) / length(way)
            if facing > _LEAST_FACING and merit > best:
                one, other, best = walls[n], walls[k], merit
    counts.effort -= 10 * count * count
    if one < 0 or not has_room(solid, 10):
        return False
    for face in (one, other):
        extrude_to(solid, face, window(stand_up(solid, face), top, height, share))
    a, b, c, d = quads[one, 0], quads[one, 1], quads[one, 2], quads[one, 3]
    e, f, g, h = quads[other, 1], quads[other, 0], quads[other, 3], quads[other, 2]
    put_quad(quads, one, a, b, f, e)
    put_quad(quads, other, c, d, h, g)
    add_quad(solid, b, c, g, f)
    add_quad(solid, d, a, e, h)
    return True


@subroutine
def repeat_round(solid: Solid, count: int, is_mirrored: bool, gap: float, scale: float) -> bool:
    """Set copies of the solid round the seed's middle, joined by their western walls' feet.

    `gap` is the share of the solid's depth by which they stand apart. `scale` shrinks the plan.
    """
    counts, points, quads = solid.counts[0], solid.points, solid.quads
    joint, faces, size, furthest = -1, counts.faces, counts.points, math.inf
    for face in range(faces):
        x, y, _ = centre(quad_of(points, quads, face))
        x += 0.1 * abs(y - solid.origin[1])
        is_low = solid.boxes[2, face] < counts.floor + 1e-3
        if is_low and x < furthest and normal_of(solid, face)[0] < -0.7:
            joint, furthest = face, x
    if joint < 0 or not has_room(solid, (count - 1) * faces + 2 * count):
        return False
    q = stand_up(solid, joint)
    low, high = bounds(solid)
    x, y, depth = low[0], (low[1] + high[1]) / 2, high[1] - low[1]
    radius = depth / 2 * (1 / math.tan(math.pi / count) + gap / math.sin(math.pi / count))
    hub = (solid.origin[0], solid.origin[1], 0.0)
    for copy in range(count - 1, -1, -1):
        for point in range(size):
            at = row(points, point)
            at = (at[0] - x + radius) * scale, (at[1] - y) * scale, at[2]
            is_flipped, angle = is_mirrored and copy > 0, 2 * math.pi * copy / count
            at = (-at[0], at[1], at[2]) if is_flipped else turned(at, angle)
            put(points, copy * size + point, moved(hub, at, 1.0))
    counts.points = count * size
    for first in range(size, count * size, size):
        for face in range(faces):
            a, b = quads[face, 0] + first, quads[face, 1] + first
            c, d = quads[face, 2] + first, quads[face, 3] + first
            a, b, c, d = (b, a, d, c) if is_mirrored else (a, b, c, d)
            add_quad(solid, a, b, c, d)
    if count == 2:
        one, other = quads[joint], quads[joint + faces]
        add_quad(solid, one[2], one[3], other[2], other[3])
        add_quad(solid, one[0], one[1], other[0], other[1])
    else:
        top = add_point(solid, (hub[0], hub[1], (q[2][2] + q[3][2]) / 2))
        foot = add_point(solid, (hub[0], hub[1], counts.floor))
        for copy in range(count):
            one, other = quads[joint + copy * faces], quads[joint + (copy + 1) % count * faces]
            add_quad(solid, top, one[2], one[3], other[2])
            add_quad(solid, foot, other[1], one[0], one[1])
    # Each joint becomes the wall from its own left side to the next one's right.
    last = quads[joint, 1], quads[joint, 2]
    for copy in range(count):
        face = joint + copy * faces
        onward = (quads[face + faces, 1], quads[face + faces, 2]) if copy < count - 1 else last
        quads[face, 1], quads[face, 2] = onward
    return True
