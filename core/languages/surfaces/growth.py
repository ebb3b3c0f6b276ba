"""From a seed to a surface, step by step."""

import math

from ...geometry.vectors import length, minus, moved, put, row
from ...kernels.jit import subroutine
from ...kernels.randomness import below, uniform
from ...schema import Array
from ...site.walls import Walls, travel
from . import rewriting
from .environment import Environment
from .joining import join
from .net import FREE, OUTSIDE, PINNED, Buds, Net, close_gaps, link, update_normals
from .program import Program


@subroutine
def plant(net: Net, program: Program, environment: Environment, walls: Walls) -> None:
    """The axiom's regular polygon, or a drawn outline whose sides take the axiom's in turn."""
    counts, outline, sides = net.counts[0], environment.outline, program.header[0].sides
    count = len(outline) or sides
    counts.vertices, counts.edges, counts.faces, net.faces[0].half = count, count, 1, 0
    radius = environment.width / 2 or environment.side / (2 * math.sin(math.pi / count))
    for n in range(count):
        vertex, edge, piece = net.vertices[n], net.edges[n], program.pieces[n % sides]
        vertex.half, vertex.is_rim, vertex.is_seed, vertex.hold = 2 * n, True, True, FREE
        vertex.mass = outline[n, 3] if len(outline) else 1.0
        angle = math.pi * (2 * n - 1) / count
        point = moved(environment.centre, (math.sin(angle), -math.cos(angle), 0.0), radius)
        if len(outline):
            point = row(outline, n)
        elif environment.has_hard_walls:
            point = travel(walls, environment.centre, point, environment.slides)[0]
        put(net.points, n, point)
        token, onward = program.tokens[piece.token], (n + 1) % count
        edge.type, edge.counter, edge.flip, edge.born = (
            token.type,
            token.value,
            piece.is_reversed,
            0,
        )
        net.halves[2 * n].origin, net.halves[2 * n].face = n, 0
        net.halves[2 * n + 1].origin, net.halves[2 * n + 1].face = onward, OUTSIDE
        link(net.halves, 2 * n, 2 * onward)
        link(net.halves, 2 * onward + 1, 2 * n + 1)
    for _ in range(min(count, len(environment.supports))):
        _pin_nearest(net, environment.supports)
    for n in range(count if environment.pins_corners else 0):
        net.vertices[n].hold = PINNED


@subroutine
def _pin_nearest(net: Net, supports: Array) -> None:
    """Of the vacant supports and the free corners, bring the nearest two together."""
    best, corner, spot = math.inf, -1, 0
    for support in range(len(supports)):
        gap, nearest, is_taken = math.inf, -1, False
        for n in range(net.counts[0].vertices):
            distance = length(minus(row(net.points, n), row(supports, support)))
            if net.vertices[n].hold == PINNED:
                is_taken |= distance == 0
            elif distance < gap:
                gap, nearest = distance, n
        if gap < best and not is_taken:
            best, corner, spot = gap, nearest, support
    if corner >= 0:
        net.vertices[corner].hold = PINNED
        put(net.points, corner, row(supports, spot))


@subroutine
def subdivide(
    net: Net,
    buds: Buds,
    program: Program,
    environment: Environment,
    walls: Walls,
    step: int,
    stream: Array,
) -> bool:
    """The grammar's part of a step. False if the surface outgrows its room."""
    counts, header = net.counts[0], program.header[0]
    for edge in range(counts.edges if environment.type_noise and header.types > 1 else 0):
        if uniform(stream) < environment.type_noise:
            other = program.types[below(stream, header.types - 1)]
            is_own = other == net.edges[edge].type
            net.edges[edge].type = program.types[header.types - 1] if is_own else other
    counts.markers = 0
    for first in range(1 if header.is_sync else header.rules):
        if rewriting.match(
            net, program, first, header.rules if header.is_sync else first + 1, step
        ):
            update_normals(net)
            first_new = counts.markers
            counts.effort -= counts.edges
            if not rewriting.rewrite(net, buds, program, environment, walls, step, stream):
                return False
            if counts.markers > first_new and not join(
                net, buds, first_new, header.least_aim, header.is_symmetric
            ):
                return False
        if counts.effort < 0:
            return False
    close_gaps(net)
    return True
