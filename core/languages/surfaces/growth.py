"""From a seed to a surface, step by step."""

import math

import numpy as np

from ...geometry.vectors import length, minus, moved, put, row
from ...kernels.jit import subroutine
from ...kernels.randomness import below, scramble, uniform
from ...schema import Floats
from ...site.walls import travel
from . import forces, rewriting
from .environment import Environment
from .joining import join
from .net import FREE, OUTSIDE, PINNED, GrowthWork, Net, compact, link, update_normals
from .program import Program
from .vaulting import set_vault_targets
from .welding import weld

_EFFORT_PER_EDGE = 100


@subroutine
def grow(net: Net, work: GrowthWork, program: Program, environment: Environment, steps: int) -> int:
    """Return the steps completed. If that is not all of them, the net is of no use."""
    _place_seed(net, program, environment)
    net.counts[0].effort = _EFFORT_PER_EDGE * len(net.edges)
    work.stream[0] = scramble(np.uint64(environment.noise_seed))
    for step in range(1, steps + 1):
        forces.set_growth_targets(net, work, environment)
        forces.move(net, environment, work.targets)
        if not _subdivide(net, work, program, environment, step):
            return step - 1
        for _ in range(environment.uniform_cells):
            forces.set_even_targets(net, work.targets)
            forces.move(net, environment, work.targets)
    if environment.rise:
        set_vault_targets(net, work, environment.rise, environment.fixed_perimeter)
        forces.move(net, environment, work.targets)
    if environment.has_hard_walls or len(environment.point_forces):
        weld(net)
    return steps


@subroutine
def _place_seed(net: Net, program: Program, environment: Environment) -> None:
    """Lay the axiom's polygon, or a drawn outline whose sides take the axiom's in turn."""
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
            point = travel(environment.walls, environment.centre, point, environment.slides)[0]
        put(net.points, n, point)
        token, onward = program.tokens[piece.token], (n + 1) % count
        edge.type, edge.counter = token.type, token.value
        edge.flip, edge.born = piece.is_reversed, 0
        net.halves[2 * n].origin, net.halves[2 * n].face = n, 0
        net.halves[2 * n + 1].origin, net.halves[2 * n + 1].face = onward, OUTSIDE
        link(net.halves, 2 * n, 2 * onward)
        link(net.halves, 2 * onward + 1, 2 * n + 1)
    for _ in range(min(count, len(environment.supports))):
        _pin_nearest(net, environment.supports)
    for n in range(count if environment.pins_corners else 0):
        net.vertices[n].hold = PINNED


@subroutine
def _pin_nearest(net: Net, supports: Floats) -> None:
    """Bring together the nearest two of the vacant supports and the free corners."""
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
def _subdivide(
    net: Net, work: GrowthWork, program: Program, environment: Environment, step: int
) -> bool:
    """Apply the grammar for one step. Return False if the surface outgrows its room."""
    counts, header, stream = net.counts[0], program.header[0], work.stream
    for edge in range(counts.edges if environment.type_noise and header.types > 1 else 0):
        if uniform(stream) < environment.type_noise:
            other = program.types[below(stream, header.types - 1)]
            is_own = other == net.edges[edge].type
            net.edges[edge].type = program.types[header.types - 1] if is_own else other
    counts.markers = 0
    for first in range(1 if header.is_sync else header.rules):
        last = header.rules if header.is_sync else first + 1
        if rewriting.match(net, program, first, last, step):
            update_normals(net)
            first_new = counts.markers
            counts.effort -= counts.edges
            if not rewriting.rewrite(net, work, program, environment, step):
                return False
            aim, is_symmetric = header.least_aim, header.is_symmetric
            if counts.markers > first_new and not join(net, work, first_new, aim, is_symmetric):
                return False
        if counts.effort < 0:
            return False
    compact(net)
    return True
