"""A shape's heights: found by force density, then pleated, waved, ruffled or rolled up."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...geometry.height_maps import level_at
from ...geometry.vectors import length, minus, row
from ...kernels.jit import kernel, subroutine
from ...schema import Bools, Floats, Ints
from ...site.model import Site


class Ground(NamedTuple):
    heights: Floats  # [x, y] in metres
    grid: tuple[float, float, float]  # the x and y of the first of those, and their spacing


def ground_of(site: Site) -> Ground:
    grid, heights = site.relief
    x, y = grid.axes.origin[:2]
    return Ground(heights, (float(x), float(y), float(grid.step)))


@kernel
def levels_under(points: Floats, ground: Ground) -> Floats:
    """Return the ground's height in metres under each point, of (points, 2 or 3)."""
    levels = np.empty(len(points))
    for n in range(len(points)):
        levels[n] = level_at(ground.heights, ground.grid, points[n, 0], points[n, 1])
    return levels


@kernel
def keep_above(points: Floats, levels: Floats, is_fixed: Bools, margin: float) -> None:
    """Ease whatever is free, and within a margin of the ground or under it, into that margin."""
    for n in range(len(points)):
        height = points[n, 2] - levels[n]
        if height < margin and not is_fixed[n]:
            points[n, 2] = levels[n] + margin * margin / (2 * margin - height)


@kernel
def densities_and_loads(
    points: Floats, ends: Ints, is_rim: Bools, rim_force: float, slack: Floats
) -> tuple[Floats, Floats]:
    """Return a force density for each edge, and (vertices, 2) whose second column is the weight.

    Every edge carries one horizontal force, but for the rim's, and more near a peak (where the
    slack is low), which would otherwise be a spike.
    """
    densities, loads = np.empty(len(ends)), np.zeros((len(points), 2))
    for edge in range(len(ends)):
        a, b = ends[edge, 0], ends[edge, 1]
        size = max(length(minus(row(points, a), row(points, b))), 1e-9)
        peak = 1 + 5 * (1 - min(slack[a], slack[b])) ** 2
        densities[edge] = (rim_force if is_rim[edge] else peak) / size
        loads[a, 1] += size
        loads[b, 1] += size
    return densities, loads


@subroutine
def _zigzag(folds: float) -> float:
    """Return −1 at even whole numbers and 1 at odd ones, with straight lines between."""
    return 1 - 2 * abs(folds % 2 - 1)


@subroutine
def _folds(at: float, cells: int, wanted: float) -> float:
    """Return how many folds lie before a place from −1 to 1. Each is on a line of the net."""
    apart = max(1, round(cells / wanted))
    return (at + 1) / 2 * cells / apart


@kernel
def ripples(grid: Floats, plan: Floats, cells: tuple[int, int], shape: Any) -> Floats:
    """Return the offsets across the sheet of its pleats, waves and ruffles, in its radii."""
    offsets = np.zeros(len(grid))
    for n in range(len(grid)):
        u, v = grid[n, 0], grid[n, 1]
        if shape.pleats:
            pleat = _zigzag(_folds(u, cells[0], 2 * shape.pleats))
            pleat *= _zigzag(_folds(v, cells[1], shape.flips)) * 1.5 if shape.flips else 1.0
            offsets[n] += pleat * shape.depth * 0.5 / max(shape.pleats, 4.0)
        if shape.waves:
            wave = math.cos(math.pi * shape.waves * u + shape.sway * v)
            offsets[n] += wave * shape.swell * 0.4 / (1 + shape.waves)
        if shape.ruffles:
            x, y = plan[n, 0], plan[n, 1]
            out = x * x + y * y
            ruffle = math.cos(shape.ruffles * (math.atan2(y, x) + math.pi / 2) + shape.sway * out)
            offsets[n] += ruffle * out * shape.swell * 1.2 / (3 + shape.ruffles)
    return offsets


@kernel
def herringbone(points: Floats, grid: Floats, cells: int, chevrons: float) -> None:
    """Shift the lines of a plan in the unit circle to and fro, as in Miura's fold."""
    for n in range(len(points)):
        points[n, 0] += _zigzag(_folds(grid[n, 1], cells, 2 * chevrons)) * 0.2 / (1 + chevrons)


@kernel
def raise_over(
    points: Floats, found: Floats, rise: float, ground: Floats, plan: Floats, tilt: float
) -> Floats:
    """Set the heights from the taut net's and the sag, `found` (vertices, 2), in metres.

    Return how much higher still each would be with the tilt.
    """
    deepest, tilts = 1e-300, np.empty(len(points))
    for n in range(len(points)):
        deepest = max(deepest, found[n, 1])
    for n in range(len(points)):
        points[n, 2] = found[n, 0] + rise * (found[n, 1] / deepest)
        tilts[n] = tilt * (plan[n, 0] + 1) / 2 * max(points[n, 2] - ground[n], 0.0)
    return tilts


@kernel
def stand_up(points: Floats, grid: Floats, offsets: Floats, height: float, shape: Any) -> None:
    """Stand a flat strip on its long side, with its ripples, its lean and its crest."""
    for n in range(len(points)):
        u, up = grid[n, 0], points[n, 1]
        crest = 1 + shape.tilt * (u + 1) / 2 + 0.25 * shape.rise * math.cos(math.pi * u / 2) ** 2
        crest += 0.3 * shape.saddle * (1 + math.cos(math.pi * (shape.props + 1) * u))
        lean = shape.cup * up * up / 3 + shape.twist * u * up / 3
        # Waves die away towards the foot by the arches, as in Dieste's church at Atlántida.
        ripple = offsets[n] * (1 - shape.arches * (1 - up))
        points[n, 1] = ripple + points[n, 2] + lean * height
        points[n, 2] = up * height * max(crest, 0.2)


@kernel
def roll(points: Floats, shape: Any) -> None:
    """Cup a sheet of radius about 1 round its middle, then curl it and twist it along x."""
    for n in range(len(points)):
        x, y, z = row(points, n)
        if shape.cup:
            out = math.hypot(x, y) + 1e-12
            wide, z = _rolled(out, z, shape.cup)
            x, y = x * wide / out, y * wide / out
        if shape.curl:
            x, z = _rolled(x, z, shape.curl / 2.6)
        cos, sin = math.cos(shape.twist * x / 2.6), math.sin(shape.twist * x / 2.6)
        points[n, 0], points[n, 1], points[n, 2] = x, cos * y - sin * z, sin * y + cos * z


@subroutine
def _rolled(along: float, up: float, curvature: float) -> tuple[float, float]:
    """Wrap a line onto a circle. What stands on the line nears the circle's middle, but no more."""
    radius = math.exp(-up * curvature) if up * curvature > 0 else 1 - up * curvature
    angle = along * curvature
    return radius * math.sin(angle) / curvature, (1 - radius * math.cos(angle)) / curvature
