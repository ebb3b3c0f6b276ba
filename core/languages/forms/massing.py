"""Making a move, and the smooth finish. What would spoil the solid is tried smaller, or skipped."""

import math
from typing import NamedTuple

from ...geometry.vectors import row
from ...kernels.jit import subroutine
from ...schema import Floats
from . import moves as m
from .joining import bridge, repeat_round
from .point_metrics import mean_gap
from .remeshing import Scratch, refine
from .roof_moves import (
    choose_roof,
    inset_chosen,
    raise_chosen,
    sink_court,
    split_roof,
    spread_podium,
)
from .smoothing import subdivide
from .solid import Limits, Solid
from .soundness import Terrain, conclude, ground_at, keep, settle
from .warps import curve, place, pull_corner, resize, warp_shafts
from .wings import SPIRE, best_root, build_wing

_SHARES = (1.0, 0.8, 0.62, 0.45)  # of a move's amount
_REACHED = 0.7  # m
_MOST_ATTRACTORS = 24  # for one move
_LONGEST_SMOOTH = 3.0  # storeys: longer edges are cut before the finish, or it would melt the form


class Massing(NamedTuple):
    limits: Limits  # for the faces that moves make
    terrain: Terrain
    attractors: Floats  # as in `SiteTables`
    storey: float
    budget: int  # faces
    smoothing: int


@subroutine
def make_move(
    solid: Solid,
    scratch: Scratch,
    step: tuple[int, int, int, int],
    massing: Massing,
    effects: Floats,
) -> bool:
    """Make a move, from its number and three amounts. Note in `effects`, by move, what it did."""
    move, counts, ranges = step[0], solid.counts[0], m.RANGES[step[0]]
    a = float(min(max(step[1], ranges[0, 0]), ranges[0, 1]))
    b = float(min(max(step[2], ranges[1, 0]), ranges[1, 1]))
    c = float(min(max(step[3], ranges[2, 0]), ranges[2, 1]))
    budget, counts.budget, is_made = counts.budget, max(counts.budget, massing.budget), False
    if move >= m.REACH:
        last = min(len(massing.attractors), int(a) if a else _MOST_ATTRACTORS)
        for number in range(max(int(a) - 1, 0), last):
            is_made |= _reach(solid, scratch, move, number, (b, c), massing, effects)
    for share in _SHARES:
        if is_made or move >= m.REACH:
            break
        kept = keep(solid, scratch)
        is_made = _reshape(solid, scratch, move, (a, b, c), share, massing)
        settle(solid, massing.terrain)
        is_made = conclude(solid, scratch, kept, is_made, massing.limits)
        if is_made:
            effects[move, 0] += 1
            effects[move, 2], effects[move, 3] = b, c
            effects[move, 1] = a if move in (m.RADIAL, m.BRIDGE) else a * share
            effects[move, 4] = counts.changes
    counts.budget = counts.budget if is_made else budget
    return is_made


@subroutine
def _reshape(
    solid: Solid,
    scratch: Scratch,
    move: int,
    amounts: tuple[float, float, float],
    share: float,
    massing: Massing,
) -> bool:
    (a, b, c), storey = amounts, massing.storey
    if move == m.BLOCK:
        resize(solid, (a * share, b * share, c * storey))
    elif move == m.PLACE:
        place(solid, (a * share, b * share, 0.0), math.radians(c) * share)
    elif m.RISE <= move <= m.COURTYARD:
        if not choose_roof(solid, scratch):
            return False
        if move == m.COURTYARD:
            return sink_court(solid, scratch, a / 100 * share, storey)
        if move == m.SETBACK and b and not inset_chosen(solid, scratch, b / 100 * share, int(c)):
            return False
        if move == m.SPLIT and not split_roof(solid, scratch, b / 100):
            return False
        rise = storey * math.ceil(a * share)
        return raise_chosen(solid, scratch, rise, 0.9 * storey, massing.limits.walls)
    elif move == m.PODIUM:
        return spread_podium(solid, scratch, a / 100 * share, storey)
    elif move == m.BRIDGE:
        return bridge(solid, scratch, a / 100 * (1 + share) / 2, b * storey, c / 100 * share)
    elif move in (m.MIRROR, m.RADIAL):
        count, gap = (2, a) if move == m.MIRROR else (int(a), b)
        return repeat_round(solid, count, move == m.MIRROR, gap / 100, share)
    elif move == m.ROUND:
        is_made = False
        for _ in range(math.ceil(a * share)):
            is_made |= subdivide(solid, scratch, True, 1.0, massing.terrain)
        return is_made and share > 0.4
    elif not (a or (move == m.TAPER and b)):
        return False
    elif move == m.CURVE:
        curve(solid, scratch, math.radians(a) * share)
    else:
        warp_shafts(solid, scratch, move, a * share, b * share if move == m.TAPER else b, storey)
    return True


@subroutine
def _reach(
    solid: Solid,
    scratch: Scratch,
    move: int,
    number: int,
    amounts: tuple[float, float],
    massing: Massing,
    effects: Floats,
) -> bool:
    """Build to one attractor: in the move's own way if that can be, and else in any."""
    storey, terrain, tried = massing.storey, massing.terrain, scratch.tried
    scratch.sums[0, 0] = math.inf
    if mean_gap(solid, massing.attractors[number : number + 1], scratch.sums[0]) < _REACHED:
        return False
    x, y, z = row(massing.attractors, number)
    ground = ground_at(terrain, (x, y, z)) if terrain.is_hilly else solid.counts[0].floor
    target = x, y, max(z, ground)
    if move == m.PULL:
        kept = keep(solid, scratch)
        is_made = pull_corner(solid, target, massing.attractors[:_MOST_ATTRACTORS], storey)
        settle(solid, terrain)
        is_made = conclude(solid, scratch, kept, is_made, massing.limits)
        effects[move, 0] += is_made
        return is_made
    width, extra = amounts
    for attempt, style in enumerate((move, m.TOWER, m.CANTILEVER, SPIRE, m.REACH)):
        is_low = target[2] - ground < 1.5 * storey
        kind = m.REACH if style in (m.CANTILEVER, m.GATE) and is_low else style
        last = extra if kind == move and not attempt else 1.0 * (kind == m.CANTILEVER)
        narrowed = width * (1.0, 0.8, 0.7, 0.8, 0.4)[attempt]
        for n in range(len(tried)):
            tried[n] = best_root(solid, kind, target, narrowed, storey, tried[:n])
            if tried[n] < 0 or solid.counts[0].effort < 0:
                break
            kept, sizes = keep(solid, scratch), (narrowed, last, storey)
            walls = massing.limits.walls
            built = build_wing(solid, scratch, tried[n], kind, target, sizes, terrain, walls)
            if conclude(solid, scratch, kept, built >= 0, massing.limits):
                effects[built, 0] += 1
                effects[built, 3] = last if built == kind else effects[built, 3]
                return True
    return False


@subroutine
def finish(solid: Solid, scratch: Scratch, massing: Massing, avoids_itself: bool) -> None:
    """Smooth the solid, as much as leaves it sound."""
    counts, longest, limits = solid.counts[0], _LONGEST_SMOOTH * massing.storey, massing.limits
    least, has_ground, walls = limits.least_edge / 100, limits.has_ground, limits.walls
    limits = Limits(0.0, 0.0, least, limits.gap / 100, has_ground, avoids_itself, walls, 0, 0)
    for strength in (1.0, 0.6, 0.3):
        kept, counts.budget = keep(solid, scratch), len(solid.quads) >> 2 * massing.smoothing
        refine(solid, scratch, (longest, longest, longest), (-math.inf, math.inf))
        counts.budget = len(solid.quads)
        for _ in range(massing.smoothing):
            subdivide(solid, scratch, False, strength, massing.terrain)
        if conclude(solid, scratch, kept, True, limits):
            counts.moves += 1
            break
