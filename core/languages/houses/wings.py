"""From a genome to a bar and its wings, whose length gives the house its area.

Lengths are in modules. The bar runs along x, north of the x axis, and its wings reach south.
"""

import math

from ...kernels.jit import subroutine
from ...schema import Genome, Ints
from ..genes import STEPS
from .notation import BAR, COURTYARD, L_SHAPED, PLAN, PROPORTIONS, SIZE, T_SHAPED, U_SHAPED

# A part is a box, its storeys, and which of its long sides faces the garden or the court.
PARTS, STOREYS, INNER = 5, 4, 5
COURT = PARTS - 1  # the part with no storeys
_SIZE_STEP, _SIZE_STEPS = 1.05, 30  # from half the area that the rooms need to twice that
_SIZE_SLACK = 0.055
_ROOM, _STAIR, _LINK = 7, 8, 3  # the widths of a wing with a room, a stair, or only a passage
_SMALL_ROOM, _SERVICE = 6, 4  # and those that a small house makes do with
_COURT_SIDE = 8  # where the area allows
_LEAST_REACH = 6  # of a wing, and across a court
_COURT_SHARE = 1.03  # of the area asked for, since the way round a court is longer


@subroutine
def _step(genome: Genome, gene: int, steps: int, low: float, high: float) -> int:
    """Return one of a few lengths. With few houses in all, each one's plan need be sought once."""
    return round(
        low + (max(high, low) - low) * (genome[PROPORTIONS + gene] * steps // STEPS) / (steps - 1)
    )


@subroutine
def _wanted(genome: Genome, side: float) -> tuple[int, int, int]:
    """Return the bar's width, and the wings' width and reach, beside a square house's side."""
    plan = genome[PLAN]
    if plan == BAR:
        width = _step(genome, 0, 4, max(_STAIR, 0.5 * side), max(_STAIR + 1, 0.8 * side))
        wing = max(width - _step(genome, 1, 2, 0, 2), _ROOM)
        return width, wing, _step(genome, 2, 3, 0.5 * side, 0.95 * side)
    is_open = plan in (L_SHAPED, T_SHAPED)
    width = _step(
        genome, 0, 3, max(_STAIR, 0.42 * side), max(_STAIR + 1, (0.52 + 0.13 * is_open) * side)
    )
    if plan == COURTYARD:
        wing = _step(genome, 1, 3, max(_SERVICE, 0.24 * side), max(_ROOM, 0.38 * side))
        return (
            width,
            min(wing, width),
            _step(genome, 2, 3, max(_COURT_SIDE, 0.36 * side), 0.7 * side),
        )
    wing = _step(genome, 1, 2, max(_ROOM, 0.36 * side), max(_STAIR + 1, 0.5 * side))
    return width, min(wing, width), _step(genome, 2, 4, max(_STAIR, 0.5 * side), side)


@subroutine
def _set(part: Ints, box: tuple[int, int, int, int], storeys: int, inner: int) -> None:
    part[0], part[1], part[2], part[3] = box
    part[STOREYS], part[INNER] = storeys, inner


@subroutine
def _lay(
    plan: int, sizes: tuple[int, int, int, int], storeys: tuple[int, int], odd: int, parts: Ints
) -> int:
    """Write the parts, and return their floor area.

    `sizes` are the bar's length and width and the wings' width and reach, and `storeys` the bar's
    and the wings'. `odd`, from 0 to 2, is how far the plan is from symmetry.
    """
    (length, width, wing, reach), (every, own), parts[:] = sizes, storeys, 0
    _set(parts[0], (0, 0, length, width), every, 1)
    if plan == BAR and own < every:
        _set(parts[1], (length, width - wing, length + reach, width), own, 1)
    elif plan == T_SHAPED:
        start = max((length - wing) * (6 - odd) // 12, _SERVICE)
        _set(parts[1], (start, -reach, start + wing, 0), own, 2)
    elif plan != BAR:
        _set(parts[1], (0, -reach, wing, 0), own, 2)
    if plan == U_SHAPED:
        other = max(reach * 2 // 3, _LEAST_REACH) if odd == 2 else reach
        _set(parts[2], (length - wing, -other, length, 0), 1 if odd else own, 0)
    if plan == COURTYARD:
        other, front = _LINK if odd else wing, max(wing, width - 1 - (odd == 2))
        _set(parts[2], (length - other, -reach, length, 0), 1, 0)
        _set(parts[3], (0, -reach - front, length, -reach), 1, 3)
        _set(parts[COURT], (wing, -reach, length - other, 0), 0, 0)
    area = 0
    for part in parts:
        area += (part[2] - part[0]) * (part[3] - part[1]) * part[STOREYS]
    return area


@subroutine
def _least_length(plan: int, width: int, wing: int, reach: int, odd: int) -> int:
    """Return the shortest bar with which a plan is still plainly what it is called."""
    if plan == COURTYARD:
        return wing + (_LINK if odd else wing) + max(min(reach, _COURT_SIDE), reach * 3 // 4)
    if plan == U_SHAPED:
        return 3 * wing - 1
    return max(width + 3, wing + (0, max(wing - 1, _SMALL_ROOM), wing + 1)[plan - BAR])


@subroutine
def sized(genome: Genome, needed: float) -> float:
    """Return the area that a genome asks for, in the unit of the area that the rooms need."""
    return float(needed * _SIZE_STEP ** round(_SIZE_STEPS * (genome[SIZE] / STEPS - 0.5)))


@subroutine
def lay_wings(genome: Genome, needed: float, storeys: int, parts: Ints) -> bool:
    """Write the parts (PARTS, 6), and say whether they have the area that the genome asks for."""
    plan, area = int(genome[PLAN]), sized(genome, needed)
    width, wing, reach = _wanted(genome, math.sqrt(area / storeys))
    odd, own = _step(genome, 3, 3, 0, 2), _step(genome, 4, 3, 0.6, storeys + 0.4)
    own, aim = (1, _COURT_SHARE * area) if plan == COURTYARD else (own, area)
    while True:
        least = _least_length(plan, width, wing, reach, odd)
        longer = _lay(plan, (least + 1, width, wing, reach), (storeys, own), odd, parts)
        shortest = _lay(plan, (least, width, wing, reach), (storeys, own), odd, parts)
        length = least + round((aim - shortest) / (longer - shortest))
        # Too much already: give way in what is least missed.
        if length >= least:
            break
        if reach > _COURT_SIDE:
            reach -= 1
        elif width > _STAIR - (storeys == 1):
            width, wing = width - 1, min(wing, width - 1)
        elif plan == COURTYARD and not odd:
            odd = 1
        elif wing > _ROOM:
            wing -= 1
        elif own > 1 and plan != BAR:
            own -= 1
        elif wing > (_SERVICE if plan == COURTYARD else _SMALL_ROOM):
            wing -= 1
        elif reach > _LEAST_REACH:
            reach -= 1
        else:
            break
    built = _lay(plan, (max(length, least), width, wing, reach), (storeys, own), odd, parts)
    return abs(built / area - 1) < _SIZE_SLACK


@subroutine
def lay_bar(box: tuple[int, int, int, int], storeys: int, parts: Ints) -> None:
    """Write one box as the only part, with its ridge the long way."""
    parts[:] = 0
    _set(parts[0], box, storeys, 1 if box[2] - box[0] >= box[3] - box[1] else 0)
