"""What a person sees in any shape at a glance, as numbers: how tall, tapered or twisted it is.

They serve to compare the designs of one language, and are good to a few percent.
"""

import math

import numpy as np

from ..kernels.jit import kernel, subroutine
from ..schema import Floats, Ints
from .mesh import Mesh
from .sampling import STEPS, points_on, sections
from .vectors import Vec, minus, moved, put, row, widened

TRAITS = {  # with the words for more of each, and for less
    "height": ("taller", "lower"),
    "spread": ("more spread out", "more compact"),
    "extent": ("more spread out", "more compact"),  # of its box, where spread is of its hull
    "footprint": ("a larger footprint", "a smaller footprint"),
    "slenderness": ("more slender", "squatter"),
    "elongation": ("longer and narrower", "squarer in plan"),
    "hollowness": ("more hollowed out", "more solid"),
    "symmetry": ("more symmetrical", "less symmetrical"),
    "relief": ("more varied in height", "flatter on top"),
    "lift": ("more lifted off the ground", "closer to the ground"),
    "taper": ("more tapered", "less tapered"),
    "lean": ("more leaning", "more upright"),
    "twist": ("more twisted", "less twisted"),
}
_COUNT = len(TRAITS)
_IN_CELLS = 768  # points
_GRID, _BANDS, _WAYS, _MOST_SIDES = 12, 9, 8, 6
_PLAIN = 0.15  # the strength from which a plan's corners are clearly there, and no chance of points
_TINY = 1e-9


def skin_traits(skin: Mesh) -> Floats:
    """Return (TRAITS,). Lengths are in m, the footprint in m², and twist in radians."""
    if not skin.face_count:
        return np.zeros(_COUNT)
    corners, starts = (np.ascontiguousarray(a, np.int32) for a in (skin.corners, skin.starts))
    rings = np.ascontiguousarray(skin.vertices, float)[corners]
    points, low, sides = points_on(rings, starts)
    levels = low[2] + (np.arange(_BANDS) + 0.5) / _BANDS * sides[2]
    return _traits(points, sections(rings, starts, levels), low, sides)


@kernel
def cell_traits(cells: Ints, lows: Floats, size: Floats) -> Floats:
    """Return (designs, TRAITS) for rows of cell numbers that end in zeros.

    `lows` (cells, 3) has each cell's lowest corner, and `size` (3,) the sides that all have.
    """
    traits, points = np.zeros((len(cells), _COUNT)), np.empty((_IN_CELLS, 3))
    offsets, cuts = np.empty((_IN_CELLS, 3)), np.ones((_IN_CELLS, 4))
    for n in range(_IN_CELLS):
        for axis in range(3):
            offsets[n, axis] = (0.5 + n * STEPS[axis]) % 1 * size[axis]
    for design in range(len(cells)):
        own = np.sort(cells[design][cells[design] > 0])  # so that only the shape counts
        low = high = row(lows, own[0])
        for cell in own:
            low, high = widened(low, high, row(lows, cell))
        sides = moved(minus(high, low), (size[0], size[1], size[2]), 1.0)
        for n in range(_IN_CELLS):
            x, y, z = moved(row(lows, own[n * len(own) // _IN_CELLS]), row(offsets, n), 1.0)
            put(points, n, (x, y, z))
            put(cuts, n, (x, y, float(_slot(z - low[2], sides[2], _BANDS))))
        traits[design] = _traits(points, cuts, low, sides)
    return traits


@kernel
def _traits(points: Floats, cuts: Floats, low: Vec, sides: Vec) -> Floats:
    """Read them from points (n, 3) in a box, and from cuts as `sections` gives them."""
    tops, feet = np.zeros((_GRID, _GRID)), np.full((_GRID, _GRID), np.inf)
    sums, level = np.zeros((_BANDS, 4)), min(low[2], 0.0)
    for n in range(len(points)):
        x, y, _ = minus(row(points, n), low)
        i, j = _slot(x, sides[0], _GRID), _slot(y, sides[1], _GRID)
        above = points[n, 2] - level + _TINY
        tops[i, j], feet[i, j] = max(tops[i, j], above), min(feet[i, j], above)
    for n in range(len(cuts)):
        x, y, _ = minus(row(cuts, n), low)
        for column, value in enumerate((1.0, x, y, x * x + y * y)):
            sums[int(cuts[n, 2]), column] += value * cuts[n, 3]
    height = low[2] + sides[2] - level + _TINY
    covered, total, squares, lift, across, along = 0, 0.0, 0.0, 0.0, 0.0, 0.0
    for i in range(_GRID):
        for j in range(_GRID):
            top = tops[i, j]
            if top > 0:
                covered, total, squares = covered + 1, total + top, squares + top * top
                lift += feet[i, j]
                across += min(top, tops[_GRID - 1 - i, j])
                along += min(top, tops[i, _GRID - 1 - j])
    footprint = covered * sides[0] * sides[1] / _GRID**2
    extent = (sides[0] + sides[1]) / 2
    spread, elongation, hull = _outline(points, low)
    foot_x, foot_y, foot = _middle(sums[: _BANDS // 3])
    head_x, head_y, head = _middle(sums[-_BANDS // 3 :])
    return np.array(
        [
            height,
            spread,
            extent,
            footprint,
            height / extent,
            elongation,
            max(0.0, 1 - footprint / hull),
            max(across, along) / total,
            math.sqrt(max(0.0, squares / covered - (total / covered) ** 2)) / height,
            lift / covered / height,
            (foot - head) / max(foot, 0.01 * spread),
            math.hypot(head_x - foot_x, head_y - foot_y) / spread,
            _twist(cuts, low, sums),
        ]
    )


@subroutine
def _slot(along: float, side: float, count: int) -> int:
    return min(max(int(along * count / side), 0), count - 1)


@subroutine
def _middle(sums: Floats) -> tuple[float, float, float]:
    """Return x, y and the radius of gyration of the points in some bands."""
    count, x, y, squares = _TINY, 0.0, 0.0, 0.0
    for band in sums:
        count, x, y, squares = count + band[0], x + band[1], y + band[2], squares + band[3]
    x, y = x / count, y / count
    return x, y, math.sqrt(max(0.0, squares / count - x * x - y * y))


@kernel
def _outline(points: Floats, low: Vec) -> tuple[float, float, float]:
    """Return the plan's mean width, its greatest over its least, and about its hull's area."""
    angles = np.arange(_WAYS) * (math.pi / _WAYS)
    cosines, sines, reach = np.cos(angles), np.sin(angles), np.full(2 * _WAYS, -np.inf)
    for n in range(len(points)):
        x, y = points[n, 0] - low[0], points[n, 1] - low[1]
        for way in range(_WAYS):
            out = x * cosines[way] + y * sines[way]
            reach[way], reach[way + _WAYS] = max(reach[way], out), max(reach[way + _WAYS], -out)
    widths, area = reach[:_WAYS] + reach[_WAYS:] + _TINY, 0.0
    for way in range(2 * _WAYS):
        edge = (reach[way] + reach[way - 2] - 2 * reach[way - 1] * cosines[1]) / sines[1]
        area += reach[way - 1] * edge / 2
    return widths.mean(), widths.max() / widths.min(), max(area, _TINY)


@kernel
def _twist(cuts: Floats, low: Vec, sums: Floats) -> float:
    """Return how far the plan turns from foot to top, by the phase of its circular harmonics."""
    harmonics = np.zeros((_BANDS, _MOST_SIDES + 1), np.complex128)
    sizes, middles = np.full(harmonics.shape, _TINY), np.empty((_BANDS, 3))
    for band in range(_BANDS):
        put(middles, band, _middle(sums[band : band + 1]))
    for n in range(len(cuts)):
        band = int(cuts[n, 2])
        x, y, _ = minus(minus(row(cuts, n), low), row(middles, band))
        spoke, radius = complex(x, y), math.sqrt(x * x + y * y)
        power, size = spoke * cuts[n, 3], radius * cuts[n, 3]
        for sides in range(2, _MOST_SIDES + 1):
            power, size = power * spoke, size * radius
            harmonics[band, sides] += power
            sizes[band, sides] += size
    most = 0.0
    for sides in range(2, _MOST_SIDES + 1):
        turned, wandered = 0.0, 0.0
        for band in range(1, _BANDS):
            below = harmonics[band - 1, sides] / sizes[band - 1, sides]
            above = harmonics[band, sides] / sizes[band, sides]
            step = above * below.conjugate()
            angle = math.atan2(step.imag, step.real)
            # A half turn of phase is a change of plan, and says nothing of a direction.
            if min(abs(below), abs(above)) > _PLAIN and abs(angle) < 0.8 * math.pi:
                turned, wandered = turned + angle, wandered + abs(angle)
        # What turns one way and back again is a jumble.
        most = max(most, turned**2 / (wandered + _TINY) / sides)
    return most * _BANDS / (_BANDS - 1)
