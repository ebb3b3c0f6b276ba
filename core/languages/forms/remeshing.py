"""Changes to how a solid's quads are joined, from which the moves are made."""

import math
from typing import NamedTuple

import numpy as np

from ...geometry.quads import Quad, area_vector, centre
from ...geometry.vectors import ZERO, Vec, moved, put, row, unit
from ...kernels.jit import subroutine
from ...schema import Bools, Floats, Ints
from .solid import Solid, quad_of

UNCUT = -1
FACES_IN_BLOCK = 16
_MOST_HALVINGS, _ROOTS = 6, 3
_FRAME = 0.05  # of the width of a wall: what a window leaves at its top or foot


class Scratch(NamedTuple):
    """It is one thread's room for making a move. A side is 4 × a face + its number there."""

    chosen: Bools  # (faces,) the region in hand
    cuts: Ints  # (sides,) UNCUT, 0 for a side to cut, and then the point in its middle
    nexts: Ints  # (sides,) another side that leaves the same point
    labels: Ints  # (points,)
    sums: Floats  # (points, 8)
    blocks: Floats  # (blocks, 6) the box round each run of faces
    kept_points: Floats  # the solid before the move
    kept_quads: Ints
    tried: Ints  # (_ROOTS,) the faces that a wing has tried to start from


def blank_scratch(solid: Solid) -> Scratch:
    faces, points = len(solid.quads), len(solid.points)
    return Scratch(
        np.empty(faces, np.bool_),
        np.empty(4 * faces, np.int64),
        np.empty(4 * faces, np.int64),
        np.empty(points, np.int64),
        np.empty((points, 8)),
        np.empty((faces // FACES_IN_BLOCK + 1, 6)),
        np.empty_like(solid.points),
        np.empty_like(solid.quads),
        np.empty(_ROOTS, np.int64),
    )


@subroutine
def normal_of(solid: Solid, face: int) -> Vec:
    return unit(area_vector(quad_of(solid.points, solid.quads, face)))


@subroutine
def ends_of(quads: Ints, side: int) -> tuple[int, int]:
    return quads[side >> 2, side & 3], quads[side >> 2, (side + 1) & 3]


@subroutine
def put_quad(quads: Ints, face: int, a: int, b: int, c: int, d: int) -> None:
    quads[face, 0], quads[face, 1], quads[face, 2], quads[face, 3] = a, b, c, d


@subroutine
def add_point(solid: Solid, at: Vec) -> int:
    counts = solid.counts[0]
    put(solid.points, counts.points, at)
    counts.points += 1
    return int(counts.points - 1)


@subroutine
def add_quad(solid: Solid, a: int, b: int, c: int, d: int) -> None:
    counts = solid.counts[0]
    put_quad(solid.quads, counts.faces, a, b, c, d)
    counts.faces += 1


@subroutine
def has_room(solid: Solid, faces: int) -> bool:
    return bool(solid.counts[0].faces + faces <= solid.counts[0].budget)


@subroutine
def link(solid: Solid, scratch: Scratch) -> None:
    """Work out the twins afresh. It overwrites the labels."""
    quads, firsts, nexts = solid.quads, scratch.labels, scratch.nexts
    for point in range(solid.counts[0].points):
        firsts[point] = -1
    for side in range(4 * solid.counts[0].faces):
        tail = quads[side >> 2, side & 3]
        nexts[side], firsts[tail] = firsts[tail], side
    for side in range(4 * solid.counts[0].faces):
        tail, head = ends_of(quads, side)
        other = firsts[head]
        while ends_of(quads, other)[1] != tail and nexts[other] >= 0:
            other = nexts[other]
        solid.twins[side >> 2, side & 3] = other


@subroutine
def extrude_to(solid: Solid, face: int, target: Quad) -> int:
    """Take a face to new corners, and return the first of the four faces that join it on."""
    quads, first, new = solid.quads, solid.counts[0].faces, solid.counts[0].points
    for k in range(4):
        add_point(solid, target[k])
        add_quad(solid, quads[face, k], quads[face, (k + 1) & 3], new + ((k + 1) & 3), new + k)
    put_quad(quads, face, new, new + 1, new + 2, new + 3)
    return int(first)


@subroutine
def stand_up(solid: Solid, face: int) -> Quad:
    """Renumber a wall's corners from its lower left, as seen from outside, and return them."""
    quads, q, low = solid.quads, quad_of(solid.points, solid.quads, face), 0
    for k in range(1, 4):
        if q[k][2] + q[(k + 1) & 3][2] < q[low][2] + q[(low + 1) & 3][2]:
            low = k
    for _ in range(low):
        put_quad(quads, face, quads[face, 1], quads[face, 2], quads[face, 3], quads[face, 0])
    return quad_of(solid.points, quads, face)


@subroutine
def between(a: Vec, b: Vec, share: float) -> Vec:
    return moved(moved(ZERO, a, 1 - share), b, share)


@subroutine
def window(q: Quad, top: float, height: float, share: float) -> Quad:
    """Return a rectangle within an upright wall: a share of its width, as near these m as fits."""
    foot, span = (q[0][2] + q[1][2]) / 2, (q[2][2] + q[3][2] - q[0][2] - q[1][2]) / 2
    width = math.hypot(q[1][0] - q[0][0], q[1][1] - q[0][1])
    margin = min(0.04, _FRAME * width / span)
    tall = min(height / span, 1 - 2 * margin)
    high = min(max((top - foot) / span, margin + tall), 1 - margin)
    a, b = between(q[0], q[3], high - tall), between(q[1], q[2], high - tall)
    c, d, edge = between(q[1], q[2], high), between(q[0], q[3], high), (1 - min(share, 0.9)) / 2
    return between(a, b, edge), between(b, a, edge), between(c, d, edge), between(d, c, edge)


@subroutine
def detach_chosen(solid: Solid, scratch: Scratch) -> bool:
    """Put a band of faces, of no width yet, round the chosen ones. Return False if it cannot be."""
    quads, chosen, copies = solid.quads, scratch.chosen, scratch.labels
    faces = solid.counts[0].faces
    for point in range(solid.counts[0].points):
        copies[point] = -1
    rim = 0
    for side in range(4 * faces):
        if chosen[side >> 2] and not chosen[solid.twins[side >> 2, side & 3] >> 2]:
            tail, rim = quads[side >> 2, side & 3], rim + 1
            if copies[tail] >= 0 or not has_room(solid, rim):  # the rim meets itself
                return False
            copies[tail] = add_point(solid, row(solid.points, tail))
    for side in range(4 * faces):
        if chosen[side >> 2] and not chosen[solid.twins[side >> 2, side & 3] >> 2]:
            tail, head = ends_of(quads, side)
            chosen[solid.counts[0].faces] = False
            add_quad(solid, tail, head, copies[head], copies[tail])
    for side in range(4 * faces):
        if chosen[side >> 2] and copies[quads[side >> 2, side & 3]] >= 0:
            quads[side >> 2, side & 3] = copies[quads[side >> 2, side & 3]]
    link(solid, scratch)
    for point in range(solid.counts[0].points):
        scratch.labels[point] = -1
    for side in range(4 * faces):
        if chosen[side >> 2]:
            scratch.labels[quads[side >> 2, side & 3]] = quads[side >> 2, side & 3]
    gather_parts(solid, scratch)
    return rim > 0


@subroutine
def gather_parts(solid: Solid, scratch: Scratch) -> None:
    """Give one label to all labelled points that edges join. Its sums are their middle and top.

    A point that takes part comes labelled with its own number, and any other with −1.
    """
    labels, sums, points = scratch.labels, scratch.sums, solid.points
    for side in range(4 * solid.counts[0].faces):
        tail, head = ends_of(solid.quads, side)
        if tail < head and labels[tail] >= 0 and labels[head] >= 0:
            while labels[tail] != tail:
                tail = labels[tail]
            while labels[head] != head:
                head = labels[head]
            labels[max(tail, head)] = min(tail, head)
    for point in range(solid.counts[0].points):
        if labels[point] == point:
            sums[point, 2], sums[point, 3] = points[point, 2], 0.0
            sums[point, 0] = sums[point, 1] = 0.0
        if labels[point] >= 0:
            part = labels[point] = labels[labels[point]]
            sums[part, 2], sums[part, 3] = max(sums[part, 2], points[point, 2]), sums[part, 3] + 1
            for axis in range(2):
                sums[part, axis] += (points[point, axis] - sums[part, axis]) / sums[part, 3]


@subroutine
def clear_cuts(solid: Solid, cuts: Ints) -> None:
    for side in range(4 * solid.counts[0].faces):
        cuts[side] = UNCUT


@subroutine
def mark_ring(twins: Ints, cuts: Ints, side: int) -> None:
    """Mark a side for cutting, and so on across each quad, until the cut comes round."""
    while cuts[side] == UNCUT:
        cuts[side] = cuts[side ^ 2] = 0
        side = twins[side >> 2, (side ^ 2) & 3]


@subroutine
def add_midpoints(solid: Solid, cuts: Ints) -> bool:
    """Give each marked edge its middle. Return False if there is none, or no room to cut them."""
    faces, more = solid.counts[0].faces, 0
    for face in range(faces):
        more += (1 + (cuts[4 * face] == 0)) * (1 + (cuts[4 * face + 1] == 0)) - 1
    if not more or not has_room(solid, more):
        return False
    for side in range(4 * faces):
        if cuts[side] == 0:
            tail, head = ends_of(solid.quads, side)
            middle = between(row(solid.points, tail), row(solid.points, head), 0.5)
            cuts[side] = cuts[solid.twins[side >> 2, side & 3]] = add_point(solid, middle)
    return True


@subroutine
def cut_faces(solid: Solid, scratch: Scratch) -> None:
    """Cut each face in two or four, through the midpoints."""
    quads, cuts = solid.quads, scratch.cuts
    for face in range(solid.counts[0].faces):
        a, b, c, d = quads[face, 0], quads[face, 1], quads[face, 2], quads[face, 3]
        ab, bc, cd, da = cuts[4 * face], cuts[4 * face + 1], cuts[4 * face + 2], cuts[4 * face + 3]
        if ab >= 0 and bc >= 0:
            middle = add_point(solid, centre(quad_of(solid.points, quads, face)))
            put_quad(quads, face, a, ab, middle, da)
            add_quad(solid, ab, b, bc, middle)
            add_quad(solid, middle, bc, c, cd)
            add_quad(solid, da, middle, cd, d)
        elif ab >= 0:
            put_quad(quads, face, a, ab, cd, d)
            add_quad(solid, ab, b, c, cd)
        elif bc >= 0:
            put_quad(quads, face, a, b, bc, da)
            add_quad(solid, da, bc, c, d)
    link(solid, scratch)


@subroutine
def refine(solid: Solid, scratch: Scratch, longest: Vec, levels: tuple[float, float]) -> None:
    """Halve the edges that reach between two levels, until none runs further along any axis."""
    for _ in range(_MOST_HALVINGS):
        clear_cuts(solid, scratch.cuts)
        for side in range(4 * solid.counts[0].faces):
            tail, head = ends_of(solid.quads, side)
            a, b = row(solid.points, tail), row(solid.points, head)
            is_long = abs(a[0] - b[0]) > longest[0] or abs(a[1] - b[1]) > longest[1]
            if (is_long or abs(a[2] - b[2]) > longest[2]) and a[2] > levels[0] and b[2] < levels[1]:
                mark_ring(solid.twins, scratch.cuts, side)
        if not add_midpoints(solid, scratch.cuts):
            break
        cut_faces(solid, scratch)
