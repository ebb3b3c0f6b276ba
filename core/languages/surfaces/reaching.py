"""How a sheet answers its site: it reaches for points, shrinks from others, and meets walls.

Each is a smooth map of space that never brings two points together, so the sheet stays clean.
"""

import math

import numpy as np

from ...geometry.vectors import ZERO, Vec, dot, length, minus, moved, put, row
from ...kernels.jit import inlined, kernel, subroutine
from ...schema import Bools, Floats, Ints
from ...site.walls import Walls, first_wall, is_beyond, settle

_STRIDE, _MOST_STRIDES = 0.4, 12  # of the brush's width: a longer stride could fold the sheet
_LEAST_SLACK = 0.6  # that a vertex needs, to be taken hold of
_STEEPEST = 1.07  # how much more the walls may squeeze the plan on one bearing than on the next


@inlined
def _between(points: Floats, n: int, target: Vec, upright: float) -> Vec:
    """Return the way from a vertex to a target. With `upright` 0 it is level, and with 1 direct."""
    x, y, z = minus(target, row(points, n))
    return x, y, z * upright


@inlined
def _brush(squared: float, point: float) -> float:
    """Return the share of a pull that is felt at a squared distance, in widths of the brush."""
    blunt, sharp = 1 / (1 + squared), 1 / (1 + 0.8 * math.sqrt(squared))
    return (1 - point) * blunt * blunt + point * sharp * sharp * sharp


@kernel
def slack_from(points: Floats, is_fixed: Bools, radius: float) -> Floats:
    """Return how freely each vertex may move: 0 if fixed, and 1 from this many metres away."""
    slack = np.full(len(points), radius * radius)
    for fixed in range(len(points)):
        if is_fixed[fixed]:
            at = row(points, fixed)
            for n in range(len(points)):
                way = minus(row(points, n), at)
                slack[n] = min(slack[n], dot(way, way))
    for n in range(len(points)):
        slack[n] = 1 - (1 - math.sqrt(slack[n]) / radius) ** 2
    return slack


@kernel
def reach(
    points: Floats,
    slack: Floats,
    is_cut_out: Bools,
    aims: Floats,
    width: float,
    point: float,
    upright: float,
) -> Ints:
    """Draw the sheet to each aim, and return the vertex that went to each.

    An aim, of (aims, 4), is a place and the share of the way to go. In each stride the pulls are
    solved together, so that each vertex arrives whatever the others do to it.
    """
    count, targets, longest = len(aims), aims[:, :3].copy(), 0.0
    handles, system = np.zeros(count, np.int64), np.empty((count, count + 3))
    ease = slack.copy()
    for n in range(len(points)):
        ease[n] = -1.0 if is_cut_out[n] else slack[n]
    _take_hold(points, ease, targets, width, upright, handles)
    for n in range(count):
        way = _between(points, handles[n], row(aims, n), upright)
        put(targets, n, moved(row(aims, n), way, aims[n, 3] - 1))
        longest = max(longest, length(way) * aims[n, 3])
    strides = min(math.ceil(longest / (_STRIDE * width) - 1e-9), _MOST_STRIDES)
    grips, inverse = np.empty((count, 3)), 1 / width**2
    for left in range(strides, 0, -1):
        if left < strides:
            _take_hold(points, ease, targets, width, upright, handles)
        for n in range(count):
            put(grips, n, row(points, handles[n]))
        for n in range(count):
            for other in range(count):
                way = _between(grips, n, row(grips, other), upright)
                system[n, other] = _brush(dot(way, way) * inverse, point) + 1e-4 * (n == other)
            way = _between(grips, n, row(targets, n), upright)
            for axis in range(3):
                system[n, count + axis] = way[axis] / (left * max(slack[handles[n]], 0.1))
        _eliminate(system)
        for vertex in range(len(points)):
            move = ZERO
            for n in range(count):
                way = _between(points, vertex, row(grips, n), upright)
                pull = system[n, count], system[n, count + 1], system[n, count + 2]
                move = moved(move, pull, _brush(dot(way, way) * inverse, point))
            put(points, vertex, moved(row(points, vertex), move, slack[vertex]))
    return handles


@subroutine
def _take_hold(
    points: Floats, slack: Floats, targets: Floats, width: float, upright: float, handles: Ints
) -> None:
    """Choose the nearest vertex to each target that is free to go, and clear of those chosen."""
    for n in range(len(targets)):
        least = math.inf
        for vertex in range(len(points)):
            way = _between(points, vertex, row(targets, n), upright)
            gap = dot(way, way)
            if gap >= least or slack[vertex] < 0:
                continue
            if slack[vertex] < _LEAST_SLACK:
                gap *= (_LEAST_SLACK / (slack[vertex] + 1e-3)) ** 2
            for other in range(n):
                apart = length(minus(row(targets, other), row(targets, n)))
                near = length(_between(points, vertex, row(points, handles[other]), upright))
                gap += 1e6 * width**2 * (near < min(0.4 * width, 0.5 * apart) + 1e-9)
            if gap < least:
                least, handles[n] = gap, vertex


@subroutine
def _eliminate(system: Floats) -> None:
    """Solve a positive definite system in place, whose last columns are its right-hand sides."""
    for pivot in range(len(system)):
        for column in range(system.shape[1] - 1, pivot - 1, -1):
            system[pivot, column] /= system[pivot, pivot]
        for other in range(len(system)):
            factor = system[other, pivot] * (other != pivot)
            for column in range(pivot, system.shape[1]):
                system[other, column] -= factor * system[pivot, column]


@kernel
def push(points: Floats, slack: Floats, centre: Floats, radius: float, upright: float) -> None:
    """Blow a bubble of this radius in metres at a centre (3,), and let the sheet make way."""
    for n in range(len(points)):
        way = _between(points, n, (centre[0], centre[1], centre[2]), upright)
        gap = length(way) + 1e-9 * radius
        extra = (math.sqrt(gap * gap + radius * radius) - gap) / (1 + (gap / (2 * radius)) ** 4)
        put(points, n, moved(row(points, n), way, -slack[n] * extra / gap))


@kernel
def fence_in(points: Floats, rim: Ints, centre: Floats, room: Floats) -> Bools:
    """Squeeze the plan into the metres of room on each bearing. Mark where its rim meets a wall."""
    count = len(room)
    bearings, radii = np.empty(len(points)), np.empty(len(points))
    for n in range(len(points)):
        x, y = points[n, 0] - centre[0], points[n, 1] - centre[1]
        bearings[n], radii[n] = (math.atan2(y, x) / math.tau + 1) * count, math.hypot(x, y)
    furthest, excess = np.full(count, 1e-9), np.empty(count)
    for n in range(len(rim)):
        a, b = rim[n - 1], rim[n]
        sweep = (bearings[b] - bearings[a] + count / 2) % count - count / 2
        low = bearings[a] + min(sweep, 0.0)
        for line in range(math.floor(low), math.ceil(low + abs(sweep)) + 1):
            share = min(max((line - bearings[a]) / (sweep + 1e-12), 0.0), 1.0)
            radius = radii[a] + share * (radii[b] - radii[a])
            furthest[line % count] = max(furthest[line % count], radius)
    for line in range(count):
        excess[line] = max(furthest[line] / room[line], 1.0)
    for line in range(-count, count):
        for at, before in ((line, line - 1), (-line, 1 - line)):
            excess[at % count] = max(excess[at % count], excess[before % count] / _STEEPEST)
    is_met = np.zeros(len(points), np.bool_)
    for n in range(len(points)):
        edge = max(_on_bearing(furthest, bearings[n]), radii[n])
        share = 1 / (1 + (_on_bearing(excess, bearings[n]) - 1) * radii[n] / edge)
        for axis in range(2):
            points[n, axis] = centre[axis] + (points[n, axis] - centre[axis]) * share
        radii[n] *= share
    for n in rim:
        is_met[n] = radii[n] > 0.96 * _on_bearing(room, bearings[n])
    return is_met


@subroutine
def _on_bearing(table: Floats, bearing: float) -> float:
    before, after = table[int(bearing) % len(table)], table[(int(bearing) + 1) % len(table)]
    return float(before + (bearing - int(bearing)) * (after - before))


@kernel
def keep_out(points: Floats, walls: Walls, free: Vec) -> None:
    """Bring back each vertex that is beyond a wall, given a point that is not."""
    for n in range(len(points)):
        point = row(points, n)
        if first_wall(walls, free, minus(point, free))[0] >= 0 and is_beyond(walls, point):
            put(points, n, settle(walls, point, free, free)[0])
