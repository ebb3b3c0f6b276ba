"""How vertices move: growth, attractors and repellers, gravity, noise, and evening out."""

from ...geometry.vectors import UP, ZERO, Vec, length, minus, moved, put, row
from ...kernels.jit import subroutine
from ...kernels.randomness import uniform
from ...schema import Array, Floats
from ...site.walls import travel
from .environment import Environment
from .net import FREE, STOPPED, GrowthWork, Net

_MOST_PUSHERS = 2048  # past this many vertices, an even sample of them does the repelling


@subroutine
def is_held(vertices: Array, vertex: int, fixed_perimeter: bool) -> bool:
    return bool(vertices[vertex].hold != FREE or (fixed_perimeter and vertices[vertex].is_rim))


@subroutine
def _pull(point: Vec, source: Vec, constant: float, exponent: int) -> Vec:
    """Return c / dᵉ towards the source, fading as c × d within a metre, and never past it."""
    way = minus(source, point)
    distance = length(way)
    share = constant / distance ** (exponent + 1) if distance > 1 else constant
    return moved(ZERO, way, min(share, 1.0))


@subroutine
def _mean(points: Floats, count: int) -> Vec:
    total = ZERO
    for vertex in range(count):
        total = moved(total, row(points, vertex), 1 / count)
    return total


@subroutine
def set_growth_targets(net: Net, work: GrowthWork, environment: Environment) -> None:
    """Work out where one step takes each vertex, if no wall is in the way."""
    grown, targets, stream = work.table, work.targets, work.stream
    count, forces, scale = net.counts[0].vertices, environment.point_forces, environment.scale
    centre = _mean(net.points, count)
    for vertex in range(count):
        held = is_held(net.vertices, vertex, environment.fixed_perimeter)
        for axis in range(3):
            x = net.points[vertex, axis]
            grown[vertex, axis] = x if held else x + (x - centre[axis]) * (scale[axis] - 1)
    stride = 1 + count // _MOST_PUSHERS
    for vertex in range(count):
        point = target = row(grown, vertex)
        if not is_held(net.vertices, vertex, environment.fixed_perimeter):
            mass = net.vertices[vertex].mass
            for n in range(len(forces)):
                pull = _pull(point, row(forces, n), forces[n, 3] / mass, int(forces[n, 4]))
                target = moved(target, pull, 1.0)
            for other in range(0, count if environment.repelling_points else 0, stride):
                push = _pull(point, row(grown, other), -environment.repelling_points / mass, 1)
                target = moved(target, push, stride / (count - 1))
            target = moved(target, UP, -environment.gravity)
            if environment.position_noise:
                jolt = uniform(stream) - 0.5, uniform(stream) - 0.5, uniform(stream) - 0.5
                target = moved(target, jolt, 2 * environment.position_noise)
        put(targets, vertex, target)
    if environment.fixed_centre:
        drift = minus(_mean(targets, count), environment.centre)
        for vertex in range(count):
            put(targets, vertex, minus(row(targets, vertex), drift))


@subroutine
def set_even_targets(net: Net, targets: Floats) -> None:
    """Aim each inner vertex halfway to the middle of its neighbours."""
    for vertex in range(net.counts[0].vertices):
        point, first = row(net.points, vertex), net.vertices[vertex].half
        total, count, half = ZERO, 0, first
        while half != first or not count:
            total = moved(total, minus(row(net.points, net.halves[half ^ 1].origin), point), 1.0)
            count, half = count + 1, net.halves[half ^ 1].after
        share = 0.0 if net.vertices[vertex].is_rim else 0.5 / count
        put(targets, vertex, moved(point, total, share))


@subroutine
def move(net: Net, environment: Environment, targets: Floats) -> None:
    """Move each vertex that is not held to its target (vertices, 3), as far as walls allow."""
    walls = environment.walls
    for vertex in range(net.counts[0].vertices):
        if is_held(net.vertices, vertex, environment.fixed_perimeter):
            continue
        target = row(targets, vertex)
        if environment.has_hard_walls:
            target, met = travel(walls, row(net.points, vertex), target, environment.slides)
            if met and not environment.slides:
                net.vertices[vertex].hold = STOPPED
        put(net.points, vertex, target)
