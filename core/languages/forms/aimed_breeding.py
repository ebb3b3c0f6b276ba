"""A mutation that knows the site: from a face near an attractor, add a branch that heads for it.

Blind changes take thousands of tries to steer a limb through three axes. Selection still decides
whether the branch stays.
"""

import numpy as np

from ...geometry.quads import area_vector, centre
from ...geometry.vectors import cross, dot, length, minus, moved, row, unit
from ...kernels.jit import kernel, subroutine
from ...kernels.randomness import below
from ...schema import Array
from . import tokens as t
from .encoding import Rules, conform
from .kernel_tokens import argument, token
from .solid import Solid, quad_of

# The best place found so far: after which token, by which move (or STAY), and the way from there.
PERCH = np.dtype(
    [("target", "f8", 3), ("place", "i8"), ("move", "i8")]
    + [(name, "f8") for name in ("cost", "width", "ahead", "up", "left")]
)
STAY = -1
_LONGEST_LEG = 60  # tokens
_WIDTH_COST = 2.0  # a limb from a narrow face is worth a longer way


@subroutine
def consider(solid: Solid, active: int, place: int, move: int, perches: Array) -> None:
    q, perch = quad_of(solid.points, solid.quads, active // 4), perches[0]
    middle, width = centre(q), length(minus(q[2], q[0])) / 2**0.5
    way = minus((perch.target[0], perch.target[1], perch.target[2]), middle)
    if length(way) + _WIDTH_COST * width >= perch.cost:
        return
    normal = unit(area_vector(q))
    upwards = unit(
        minus(moved(q[active % 4], minus(q[(active + 1) % 4], q[active % 4]), 0.5), middle)
    )
    cost = length(way) + _WIDTH_COST * width + 2 * max(0.0, -dot(way, normal))
    if cost < perch.cost:
        perch.cost, perch.place, perch.move, perch.width = cost, place, move, width
        perch.ahead, perch.up = dot(way, normal), dot(way, upwards)
        perch.left = dot(way, cross(normal, upwards))


@kernel
def aim(perches: Array, targets: Array, share: float, streams: Array) -> Array:
    """Give a random target to about this share of the rows. Returns which."""
    chosen = np.empty(len(perches), np.bool_)
    for n in range(len(perches)):
        chosen[n], perches[n].cost = below(streams[n], 1000) < 1000 * share, np.inf
        x, y, z = row(targets, below(streams[n], len(targets)))
        perches[n].target[0], perches[n].target[1], perches[n].target[2] = x, y, z
    return chosen


@kernel
def branch_out(genomes: Array, perches: Array, step: float, rules: Rules, streams: Array) -> None:
    """`step` is the unit of extrusion."""
    draft = np.empty(genomes.shape[1] + 7 * _LONGEST_LEG + 32, np.int64)
    for n in range(len(genomes)):
        genome, perch, stream = genomes[n], perches[n], streams[n]
        if perch.cost == np.inf:
            continue
        size = perch.place + 1
        for place in range(size):
            draft[place] = genome[place]
        draft[size], draft[size + 1] = t.PUSH, _operator(perch.move, 0) * (perch.move != STAY)
        size, width, ahead = size + 2, max(1, round(perch.width / step)), perch.ahead / step
        legs = ((perch.left / step, t.LEFT), (perch.up / step, t.UP))
        for across, turn in (legs[1], legs[0]) if below(stream, 2) else legs:
            if abs(across) > width / 2 + 0.5:
                # A last block as long as it is wide gives the turn a square face.
                size = _extrude(draft, size, round(ahead - width / 2), rules)
                size = _extrude(draft, size, width, rules) + 1
                draft[size - 1], ahead = _operator(turn + (across < 0), 0), abs(across) - width / 2
        size = _extrude(draft, size, max(1, round(ahead) - 1), rules)
        size = _knot(draft, size, rules, stream)
        draft[size], size = t.POP, size + 1
        for place in range(perch.place + 1, len(genome)):
            draft[size], size = genome[place], size + 1
        conform(draft, size, genome, rules)


@subroutine
def _operator(number: int, amount: int) -> int:
    return token(t.OPERATE, number & 255, argument(t.CONSTANT, 0, amount, 0), 0, 0)


@subroutine
def _extrude(draft: Array, size: int, units: int, rules: Rules) -> int:
    longest, end = max(1, rules.constants[1]) if rules.has_amounts else 1, size + _LONGEST_LEG - 3
    while units > 0 and size < end:
        times = min(units // longest, rules.repeats[1])
        if rules.has_repeats and times > max(3, rules.repeats[0] - 1):
            draft[size], draft[size + 2] = token(t.REPEAT, times, 0, 0, 0), t.END
            draft[size + 1], size, units = (
                _operator(t.EXTRUDE, longest),
                size + 3,
                units - times * longest,
            )
        else:
            draft[size], size, units = (
                _operator(t.EXTRUDE, min(units, longest)),
                size + 1,
                units - longest,
            )
    return size


@subroutine
def _knot(draft: Array, size: int, rules: Rules, stream: Array) -> int:
    """A few short turns to end on, or none."""
    turns, move = below(stream, 4), t.LEFT + below(stream, 4)
    repeats = rules.has_repeats and turns > 1
    draft[size] = (
        token(t.REPEAT, rules.repeats[1] - below(stream, 3) % rules.repeats[1], 0, 0, 0) * repeats
    )
    for n in range(1 if repeats else turns):
        draft[size + 2 * n + 1], draft[size + 2 * n + 2] = (
            _operator(t.EXTRUDE, 1),
            _operator(move, 0),
        )
    size += 2 * (1 if repeats else turns) + 1
    draft[size] = t.END * repeats
    return size + 1
