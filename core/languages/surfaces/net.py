"""A growing surface as half-edges. Every change here keeps it a disc.

Edge e has the halves 2e and 2e + 1, so a half's twin is `half ^ 1`. Faces run anticlockwise, and
the halves around the outside have the face OUTSIDE.
"""

from typing import NamedTuple

import numpy as np

from ...geometry.vectors import UP, ZERO, Vec, cross, dot, length, minus, moved, put, row, unit
from ...kernels.jit import subroutine
from ...schema import Array, Floats, Stream

OUTSIDE = GONE = -1
FREE, STOPPED, PINNED, PROPPED = range(4)  # the last has a column even if it has no cell


def record(numbers: str, flags: str = "", reals: str = "") -> np.dtype[np.void]:
    """Return a record type with int64, boolean and float64 fields of these names."""
    kinds = ((numbers, "i8"), (reals, "f8"), (flags, "?"))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


_VERTEX = record("half hold new_number", "is_rim is_seed", "mass")
_HALF = record("origin after before face")
# An edge runs along its half `2e + flip`. `born` is the step in which a successor made it.
_EDGE = record("type counter flip born rule new_number")
# `ancestor` is the face that it was part of before the present round of joins.
# One that `is_open` is left out of the grown surface, as something on the site passes through it.
_FACE = record("half markers ancestor", "has_new_marker is_open")
_MARKER = record("vertex type counter following", "is_reversed is_spent")
_PAIR = record("aim reach older newer", "is_open is_contested")
# `effort` counts down the steps that costly searches may still take.
_COUNTS = record("vertices edges faces markers effort")


class Net(NamedTuple):
    counts: Array  # one record
    points: Floats  # (vertices, 3) in metres
    vertices: Array  # these four hold the records above
    halves: Array
    edges: Array
    faces: Array
    normals: Floats  # (faces, 3)


class GrowthWork(NamedTuple):
    """It is one thread's scratch for growing a net."""

    markers: Array  # the branches of one step, which are joined in pairs to make edges
    directions: Floats  # (markers, 3) unit vectors
    pairs: Array  # of the markers in one face
    targets: Floats  # (vertices, 3) where each is about to move, in metres
    table: Floats  # (edges, 6) for whatever works the targets out
    stream: Stream


def blank_net(face_count: int, edge_count: int) -> Net:
    return Net(
        np.empty(1, _COUNTS),
        np.empty((edge_count, 3)),
        np.empty(edge_count, _VERTEX),
        np.empty(2 * edge_count, _HALF),
        np.empty(edge_count, _EDGE),
        np.empty(face_count, _FACE),
        np.empty((face_count, 3)),
    )


def blank_growth_work(net: Net) -> GrowthWork:
    size = len(net.edges)
    branches = np.empty(2 * size, _MARKER), np.empty((2 * size, 3)), np.empty(2 * size, _PAIR)
    return GrowthWork(*branches, np.empty((size, 3)), np.empty((size, 6)), np.empty(1, np.uint64))


@subroutine
def link(halves: Array, first: int, second: int) -> None:
    halves[first].after, halves[second].before = second, first


@subroutine
def side_of(points: Floats, halves: Array, half: int) -> Vec:
    """Return the vector along a half."""
    return minus(row(points, halves[half ^ 1].origin), row(points, halves[half].origin))


@subroutine
def is_on_rim(halves: Array, half: int) -> bool:
    return bool(min(halves[half].face, halves[half ^ 1].face) == OUTSIDE)


@subroutine
def split_edge(net: Net, half: int) -> int:
    """Add a vertex where `half` now ends, and return the new half that goes on from there."""
    counts, halves, twin = net.counts[0], net.halves, half ^ 1
    vertex, onward, head = counts.vertices, 2 * counts.edges, halves[twin].origin
    counts.vertices, counts.edges = vertex + 1, counts.edges + 1
    halves[onward].origin, halves[onward].face = vertex, halves[half].face
    halves[onward + 1].origin, halves[onward + 1].face = head, halves[twin].face
    link(halves, onward, halves[half].after)
    link(halves, half, onward)
    link(halves, halves[twin].before, onward + 1)
    link(halves, onward + 1, twin)
    halves[twin].origin, net.vertices[head].half = vertex, onward + 1
    made = net.vertices[vertex]
    made.half, made.hold, made.is_seed = onward, FREE, False
    made.is_rim = is_on_rim(halves, half)
    return onward


@subroutine
def merge_chain(net: Net, first: int, count: int) -> bool:
    """Make one edge of a chain with no forks, unless that would double an edge or close a loop."""
    halves, twin, last = net.halves, first ^ 1, first
    for _ in range(count - 1):
        last = halves[last].after
    head = halves[last ^ 1].origin
    if head == halves[first].origin or are_joined(halves, first, head):
        return False
    for _ in range(count - 1):
        onward = halves[first].after
        net.vertices[halves[onward].origin].half = net.edges[onward // 2].type = GONE
        halves[twin].origin = halves[onward ^ 1].origin
        net.vertices[halves[twin].origin].half = twin
        link(halves, first, halves[onward].after)
        link(halves, halves[onward ^ 1].before, twin)
        for each in (first, twin):
            if halves[each].face != OUTSIDE:
                net.faces[halves[each].face].half = each
    return True


@subroutine
def set_face(halves: Array, first: int, face: int) -> None:
    """Give this face to every half in the loop that starts at `first`."""
    halves[first].face, half = face, halves[first].after
    while half != first:
        halves[half].face, half = face, halves[half].after


@subroutine
def split_face(net: Net, start: int, end: int) -> int:
    """Add an edge from the origin of one half to that of another in its face, and return it."""
    counts, halves = net.counts[0], net.halves
    edge, old, new = counts.edges, halves[start].face, counts.faces
    counts.edges, counts.faces = edge + 1, new + 1
    forth, back = 2 * edge, 2 * edge + 1
    halves[forth].origin, halves[back].origin = halves[start].origin, halves[end].origin
    link(halves, halves[start].before, forth)
    link(halves, halves[end].before, back)
    link(halves, forth, end)
    link(halves, back, start)
    halves[forth].face, net.faces[old].half, net.faces[new].half = old, forth, back
    net.faces[new].ancestor = net.faces[old].ancestor
    put(net.normals, new, row(net.normals, old))
    set_face(halves, back, new)
    return edge


@subroutine
def are_joined(halves: Array, first_half: int, vertex: int) -> bool:
    """Tell whether an edge runs from the origin of a half to a vertex."""
    half = first_half
    while halves[half ^ 1].origin != vertex:
        half = halves[half ^ 1].after
        if half == first_half:
            return False
    return True


@subroutine
def share_another_face(net: Net, first: int, second: int) -> bool:
    """Tell whether the origins of two halves lay on one face besides theirs, before the joins."""
    halves, own = net.halves, net.faces[net.halves[first].face].ancestor
    one = halves[first ^ 1].after
    while one != first:
        other = halves[second ^ 1].after
        while other != second and halves[one].face != OUTSIDE:
            a, b = halves[one].face, halves[other].face
            if b != OUTSIDE and own != net.faces[a].ancestor == net.faces[b].ancestor:
                return True
            other = halves[other ^ 1].after
        one = halves[one ^ 1].after
    return False


@subroutine
def update_normals(net: Net) -> None:
    for face in range(net.counts[0].faces):
        first = net.faces[face].half
        anchor, half = row(net.points, net.halves[first].origin), net.halves[first].after
        area = last = ZERO
        while half != first:
            spoke = minus(row(net.points, net.halves[half].origin), anchor)
            area, last, half = moved(area, cross(last, spoke), 0.5), spoke, net.halves[half].after
        normal = unit(area)
        put(net.normals, face, normal if length(normal) else UP)


@subroutine
def up_at(halves: Array, normals: Floats, half: int, along: Vec) -> Vec:
    """Return the mean normal of the faces beside an edge, at a right angle to it."""
    mean = ZERO
    for face in (halves[half].face, halves[half ^ 1].face):
        if face != OUTSIDE:
            mean = moved(mean, row(normals, face), 1.0)
    for up in (mean, UP, (0.0, 1.0, 0.0)):
        square = moved(up, along, -dot(up, along))
        if length(square) > 1e-6:
            break
    return unit(square)


@subroutine
def compact(net: Net) -> None:
    """Renumber, so that nothing that has gone takes up a place."""
    counts, vertices, edges, halves = net.counts[0], net.vertices, net.edges, net.halves
    vertex_count = edge_count = 0
    for n in range(counts.edges):
        edges[n].new_number, edge_count = edge_count, edge_count + (edges[n].type != GONE)
    if edge_count == counts.edges:
        return
    for n in range(counts.vertices):
        vertices[n].new_number, vertex_count = (
            vertex_count,
            vertex_count + (vertices[n].half != GONE),
        )
    for n in range(counts.faces):
        net.faces[n].half = _renumbered(edges, net.faces[n].half)
    for n in range(2 * counts.edges):
        if edges[n // 2].type != GONE:
            old, new = halves[n], halves[_renumbered(edges, n)]
            new.origin, new.face = vertices[old.origin].new_number, old.face
            new.after, new.before = _renumbered(edges, old.after), _renumbered(edges, old.before)
    for n in range(counts.vertices):
        if vertices[n].half != GONE:
            place, vertices[n].half = vertices[n].new_number, _renumbered(edges, vertices[n].half)
            vertices[place] = vertices[n]
            put(net.points, place, row(net.points, n))
    for n in range(counts.edges):
        if edges[n].type != GONE:
            edges[edges[n].new_number] = edges[n]
    counts.vertices, counts.edges = vertex_count, edge_count


@subroutine
def _renumbered(edges: Array, half: int) -> int:
    return 2 * edges[half // 2].new_number + half % 2
