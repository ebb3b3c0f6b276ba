"""A mutation that knows the site: from a face near an attractor, add a branch that heads for it.

Blind changes take thousands of tries to steer a limb through three axes. Selection still decides
whether the branch stays.
"""

import numpy as np

from ...geometry.quads import area_vector, centre
from ...geometry.vectors import cross, dot, length, minus, moved, row, unit
from ...kernels.jit import kernel, subroutine
from ...kernels.randomness import below
from ...schema import Array, Bools, Floats, Genomes, Ints, Stream, Streams
from . import tokens as t
from .breeding import append
from .encoding import Rules, conform
from .kernel_tokens import argument, token
from .solid import Solid, quad_of

# Where a branch may start. It is the best place so far: after which token, by which move (or
# STAY), and the way from there to the target.
ANCHOR = np.dtype(
    [("target", "f8", 3), ("place", "i8"), ("move", "i8")]
    + [(name, "f8") for name in ("cost", "width", "ahead", "up", "left")]
)
STAY = -1
_LONGEST_LEG = 60  # tokens
_WIDTH_COST = 2.0  # a limb from a narrow face is worth a longer way


@subroutine
def offer_anchor(solid: Solid, active: int, place: int, move: int, anchors: Array) -> None:
    """Take the active face as the first of `anchors`, if it is the best start so far."""
    q, anchor = quad_of(solid.points, solid.quads, active // 4), anchors[0]
    middle, width = centre(q), length(minus(q[2], q[0])) / 2**0.5
    way = minus((anchor.target[0], anchor.target[1], anchor.target[2]), middle)
    if length(way) + _WIDTH_COST * width >= anchor.cost:
        return
    normal = unit(area_vector(q))
    start, end = q[active % 4], q[(active + 1) % 4]
    upwards = unit(minus(moved(start, minus(end, start), 0.5), middle))
    cost = length(way) + _WIDTH_COST * width + 2 * max(0.0, -dot(way, normal))
    if cost < anchor.cost:
        anchor.cost, anchor.place, anchor.move, anchor.width = cost, place, move, width
        anchor.ahead, anchor.up = dot(way, normal), dot(way, upwards)
        anchor.left = dot(way, cross(normal, upwards))


@kernel
def pick_targets(anchors: Array, targets: Floats, share: float, streams: Streams) -> Bools:
    """Give each anchor one of the targets (n, 3). Return a mask of about this share of them."""
    chosen = np.empty(len(anchors), np.bool_)
    for n in range(len(anchors)):
        chosen[n], anchors[n].cost = below(streams[n], 1000) < 1000 * share, np.inf
        x, y, z = row(targets, below(streams[n], len(targets)))
        anchors[n].target[0], anchors[n].target[1], anchors[n].target[2] = x, y, z
    return chosen


@kernel
def branch_out(
    genomes: Genomes, anchors: Array, step: float, rules: Rules, streams: Streams
) -> None:
    """Add a branch to each genome, from its anchor. `step` is the unit of extrusion in metres."""
    draft = np.empty(genomes.shape[1] + 7 * _LONGEST_LEG + 32, np.int64)
    for n in range(len(genomes)):
        genome, anchor, stream = genomes[n], anchors[n], streams[n]
        if anchor.cost == np.inf:
            continue
        size = append(draft, 0, genome, 0, anchor.place + 1)
        draft[size], draft[size + 1] = t.PUSH, _operator(anchor.move, 0) * (anchor.move != STAY)
        size, width, ahead = size + 2, max(1, round(anchor.width / step)), anchor.ahead / step
        legs = ((anchor.left / step, t.LEFT), (anchor.up / step, t.UP))
        for across, turn in (legs[1], legs[0]) if below(stream, 2) else legs:
            if abs(across) > width / 2 + 0.5:
                # A last block as long as it is wide gives the turn a square face.
                size = _extrude(draft, size, round(ahead - width / 2), rules)
                size = _extrude(draft, size, width, rules) + 1
                draft[size - 1], ahead = _operator(turn + (across < 0), 0), abs(across) - width / 2
        size = _extrude(draft, size, max(1, round(ahead) - 1), rules)
        size = _add_end_turns(draft, size, rules, stream)
        draft[size] = t.POP
        size = append(draft, size + 1, genome, anchor.place + 1, len(genome))
        conform(draft, size, genome, rules)


@subroutine
def _operator(number: int, amount: int) -> int:
    return token(t.OPERATE, number & 255, argument(t.CONSTANT, 0, amount))


@subroutine
def _extrude(draft: Ints, size: int, units: int, rules: Rules) -> int:
    longest, end = max(1, rules.constants[1]) if rules.has_amounts else 1, size + _LONGEST_LEG - 3
    while units > 0 and size < end:
        times = min(units // longest, rules.repeats[1])
        if rules.has_repeats and times > max(3, rules.repeats[0] - 1):
            draft[size], draft[size + 2] = token(t.REPEAT, times), t.END
            draft[size + 1] = _operator(t.EXTRUDE, longest)
            size, units = size + 3, units - times * longest
        else:
            draft[size] = _operator(t.EXTRUDE, min(units, longest))
            size, units = size + 1, units - longest
    return size


@subroutine
def _add_end_turns(draft: Ints, size: int, rules: Rules, stream: Stream) -> int:
    """End a branch on a few short turns, or on none. Return the draft's new size."""
    turns, move = below(stream, 4), t.LEFT + below(stream, 4)
    repeats = rules.has_repeats and turns > 1
    times = rules.repeats[1] - below(stream, 3) % rules.repeats[1]
    draft[size] = token(t.REPEAT, times) * repeats
    for n in range(1 if repeats else turns):
        draft[size + 2 * n + 1] = _operator(t.EXTRUDE, 1)
        draft[size + 2 * n + 2] = _operator(move, 0)
    size += 2 * (1 if repeats else turns) + 1
    draft[size] = t.END * repeats
    return size + 1
