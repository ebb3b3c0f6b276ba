"""Closing up edges of no length, where vertices have piled up on a wall or an attractor."""

from ...geometry.vectors import length, minus, row
from ...kernels.jit import subroutine
from ...schema import Array
from .net import GONE, OUTSIDE, Net, are_joined, compact, link, set_face, side_of, split_face

_TOGETHER = 5e-5  # m


@subroutine
def weld(net: Net) -> None:
    """Collapse each edge of no length, unless the surface would no longer be a disc."""
    counts, halves, is_changing = net.counts[0], net.halves, True
    while is_changing and counts.effort > 0:
        is_changing = False
        for edge in range(counts.edges):
            if net.edges[edge].type == GONE or counts.effort <= 0:
                continue
            is_short = length(side_of(net.points, halves, 2 * edge)) < _TOGETHER
            if is_short and _may_collapse(net, 2 * edge):
                for half in (2 * edge, 2 * edge + 1):
                    if _is_triangle(halves, half):
                        _dissolve(net, halves[half].after)
                _collapse(net, 2 * edge)
                is_changing = True
        for half in range(0 if is_changing else 2 * counts.edges):
            if net.edges[half // 2].type != GONE and _is_crack(net, half):
                net.edges[split_face(net, halves[half].before, halves[half].after)].type = 0
                is_changing = True
    kept = 0
    for face in range(counts.faces):
        if net.faces[face].half != GONE:
            net.faces[kept].half, kept = net.faces[face].half, kept + 1
            set_face(halves, net.faces[face].half, kept - 1)
    counts.faces = kept
    compact(net)


@subroutine
def _is_crack(net: Net, half: int) -> bool:
    """Tell whether a face closes flat at this corner, and an edge across it has room."""
    counts, halves = net.counts[0], net.halves
    before, onward = halves[half].before, halves[half ^ 1].origin
    counts.effort -= 1
    gap = length(minus(row(net.points, halves[before].origin), row(net.points, onward)))
    is_flat = halves[half].face != OUTSIDE and gap < _TOGETHER
    has_room = counts.faces < len(net.faces) and counts.edges < len(net.edges)
    return bool(is_flat and has_room and not are_joined(halves, before, onward))


@subroutine
def _is_triangle(halves: Array, half: int) -> bool:
    return bool(halves[halves[half].after].after == halves[half].before)


@subroutine
def _may_collapse(net: Net, half: int) -> bool:
    halves, twin, allowed = net.halves, half ^ 1, 0
    for side in (half, twin):
        if _is_triangle(halves, side):
            beyond = halves[halves[side].after ^ 1].face
            if halves[side].face == OUTSIDE or beyond == halves[halves[side].before ^ 1].face:
                return False
            allowed += 1
    # Its ends may have no face in common but its own two, and no neighbour but their tips.
    one, shared_faces = halves[twin].after, 0
    while one != half:
        allowed -= are_joined(halves, twin, halves[one ^ 1].origin)
        other = halves[half].after
        while other != twin:
            shared_faces += halves[one].face == halves[other].face
            other = halves[other ^ 1].after
            net.counts[0].effort -= 1
        one = halves[one ^ 1].after
    return allowed == 0 and not shared_faces


@subroutine
def _dissolve(net: Net, half: int) -> None:
    """Remove an edge, and with it the face of this half."""
    halves, twin = net.halves, half ^ 1
    net.faces[halves[half].face].half = net.edges[half // 2].type = GONE
    set_face(halves, half, halves[twin].face)
    for one, other in ((half, twin), (twin, half)):
        link(halves, halves[one].before, halves[other].after)
        net.vertices[halves[one].origin].half = halves[other].after
    if halves[twin].face != OUTSIDE:
        net.faces[halves[twin].face].half = halves[twin].after


@subroutine
def _collapse(net: Net, half: int) -> None:
    """Remove an edge, and make one vertex of its two."""
    halves, twin = net.halves, half ^ 1
    stays, goes, other = halves[half].origin, halves[twin].origin, halves[half].after
    while other != twin:
        halves[other].origin, other = stays, halves[other ^ 1].after
    for side in (half, twin):
        link(halves, halves[side].before, halves[side].after)
        if halves[side].face != OUTSIDE:
            net.faces[halves[side].face].half = halves[side].after
    net.vertices[stays].half = halves[half].after
    net.vertices[stays].hold = max(net.vertices[stays].hold, net.vertices[goes].hold)
    net.vertices[goes].half = net.edges[half // 2].type = GONE
