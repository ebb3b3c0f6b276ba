"""Standing a house of wings on its lot: as near the place that its genes ask for as it fits."""

import math

from ...kernels.jit import subroutine
from ...schema import Genome, Ints
from ..genes import STEPS
from .lot import LEAST_BASE, Lot, floor_on, is_clear
from .massing import between, fit_base
from .notation import MIRROR, PLACE, TURN
from .wings import INNER, STOREYS, lay_bar

# Turns that a gene chooses among. Wings mostly reach south, to hold a sunny garden between them.
_QUARTERS = (3, 3, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2)
_FINE = 12  # modules around a place, beyond which the search for room takes longer and longer steps


@subroutine
def stand(genome: Genome, area: float, lot: Lot, parts: Ints) -> bool:
    """Turn and move the parts onto the lot. Failing that, lay a plain bar and return False."""
    x, y = between(lot.reach, 0, genome[PLACE]), between(lot.reach, 1, genome[PLACE + 1])
    for part in parts[: len(parts) * genome[MIRROR]]:
        part[0], part[2] = -part[2], -part[0]
        part[INNER] = part[INNER] if part[INNER] % 2 else 2 - part[INNER]
    for _ in range(_QUARTERS[len(_QUARTERS) * genome[TURN] // STEPS]):
        _turn(parts)
    for _ in range(2):
        if _settle(lot, parts, x, y) or _settle(lot, parts, lot.anchor[0], lot.anchor[1]):
            return True
        _turn(parts)
    floor, most_x, most_y = area / lot.storeys, lot.bases[1, 0], lot.bases[1, 1]
    width = max(round(min(most_x, max(floor / most_y, 1.25 * math.sqrt(floor)))), LEAST_BASE)
    depth = max(round(min(most_y, floor / width)), LEAST_BASE)
    lay_bar(fit_base(lot, width, depth, x, y), lot.storeys, parts)
    return False


@subroutine
def _turn(parts: Ints) -> None:
    for part in parts:
        part[0], part[1], part[2], part[3] = -part[3], part[0], -part[1], part[2]
        part[INNER] = (part[INNER] + 1) % 4


@subroutine
def _settle(lot: Lot, parts: Ints, x: int, y: int) -> bool:
    """Move the parts' middle to a place, or to one near it where they fit. Say if there is one."""
    left, bottom, right, top = parts[0, 0], parts[0, 1], parts[0, 2], parts[0, 3]
    for part in parts:
        if part[STOREYS]:
            left, bottom = min(left, part[0]), min(bottom, part[1])
            right, top = max(right, part[2]), max(top, part[3])
    play_x, play_y = lot.ground.shape[0] - right + left, lot.ground.shape[1] - top + bottom
    x = min(max(x - (right - left) // 2, 0), play_x)
    y = min(max(y - (top - bottom) // 2, 0), play_y)
    radius = 0
    while min(play_x, play_y) >= 0 and radius <= max(play_x, play_y):
        step = 1 + radius // _FINE
        for aside in range(0, radius + 1, step):
            for way in range(8 if radius else 1):
                far, near = radius * (1 - 2 * (way & 1)), aside * (1 - (way & 2))
                i, j = (x + far, y + near) if way & 4 else (x + near, y + far)
                if (
                    0 <= i <= play_x
                    and 0 <= j <= play_y
                    and _moves(lot, parts, i - left, j - bottom)
                ):
                    return True
        radius += step
    return False


@subroutine
def _moves(lot: Lot, parts: Ints, x: int, y: int) -> bool:
    """Move the parts by so much if they fit there, and say if they do."""
    level, sums = -math.inf, lot.crowded
    for part in parts:
        left, bottom, right, top = part[0] + x, part[1] + y, part[2] + x, part[3] + y
        if (
            right > left
            and sums[right, top] + sums[left, bottom] > sums[left, top] + sums[right, bottom]
        ):
            return False
    for part in parts:
        level = max(level, floor_on(lot, (part[0] + x, part[1] + y, part[2] + x, part[3] + y)))
    for part in parts:
        box, height = (
            (part[0] + x, part[1] + y, part[2] + x, part[3] + y),
            part[STOREYS] * lot.storey_height,
        )
        if height and not is_clear(lot, box, level, height):
            return False
    for part in parts:
        for n in range(4):
            part[n] += y if n % 2 else x
    return True
