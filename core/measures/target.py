"""How well a design fills the site's targets, by vertical lines through both.

Along a line, the design's length within the targets is the sum, over the faces that the line meets,
of the targets' length below that point: plus for a roof, and minus for an underside.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..geometry.box_tree import Triangle
from ..geometry.vectors import Vec, row
from ..kernels.jit import kernel, subroutine
from ..schema import Floats
from ..site.entries import Solid
from .design import Design

_LINES, _LAYERS = 32, 64  # each way in plan, and upwards
_OFF_CENTRE = (0.5 + 1.3e-6, 0.5 + 3.1e-6)  # so that no line runs along an edge in round numbers


class Target(NamedTuple):
    below: Floats  # (x, y, layers + 1) the m³ of target under each level of each line's cell
    low: Vec
    step: Vec
    volume: float


@lru_cache(maxsize=2)
def target_of(solids: tuple[Solid, ...]) -> Target:
    """Return the space within any of some solids."""
    if not solids:
        return Target(np.zeros((0, 0, 2)), (0.0, 0.0, 0.0), (1.0, 1.0, 1.0), 0.0)
    low = np.min([solid.mesh.bounds()[0] for solid in solids], axis=0)
    high = np.max([solid.mesh.bounds()[1] for solid in solids], axis=0)
    step = np.maximum(high - low, 1e-6) / (_LINES, _LINES, _LAYERS)
    grid = Target(np.zeros((_LINES, _LINES, _LAYERS + 1)), _vector(low), _vector(step), 0.0)
    filled = np.zeros_like(grid.below)
    for solid in solids:
        grid.below[:] = 0
        _add_crossings(np.ascontiguousarray(solid.triangles), grid, True)
        filled += np.abs(grid.below[..., ::-1].cumsum(axis=2)[..., ::-1])
    filled[..., 0] = 0
    below = filled.clip(0, 1).cumsum(axis=2) * step.prod()
    return grid._replace(below=below, volume=float(below[..., -1].sum()))


def _vector(values: Floats) -> Vec:
    return float(values[0]), float(values[1]), float(values[2])


def measure(design: Design) -> dict[str, float]:
    target, triangles = target_of(design.site.entries("targets")), design.triangulated[0]
    # An open sheet counts with the space under it.
    plans = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])[:, 2] / 2
    volume = float(plans @ triangles[:, :, 2].mean(axis=1))
    shared = _add_crossings(np.ascontiguousarray(triangles), target, False)
    return {"target_fit": fit(abs(shared), abs(volume), target.volume)}


def fit(shared: float, volume: float, target: float) -> float:
    """Return the volume in both as a percentage of the volume in either."""
    shared = max(min(shared, volume, target), 0.0)
    return 100 * shared / (volume + target - shared) if shared else 0.0


kernel_fit = subroutine(fit)


@kernel
def _add_crossings(triangles: Floats, target: Target, is_marking: bool) -> float:
    total = 0.0
    for corners in triangles:
        total += volume_under(
            (row(corners, 0), row(corners, 1), row(corners, 2)), target, is_marking
        )
    return total


@subroutine
def volume_under(corners: Triangle, target: Target, is_marking: bool) -> float:
    """Return the m³ of target under a triangle, below 0 if it looks down.

    If `is_marking`, add to the table instead where each line meets it, shared between two levels.
    """
    below, (x, y, z), (dx, dy, dz), total = target.below, target.low, target.step, 0.0
    a, b, c = corners
    au, av = (a[0] - x) / dx - _OFF_CENTRE[0], (a[1] - y) / dy - _OFF_CENTRE[1]
    bu, bv, cu, cv = (b[0] - a[0]) / dx, (b[1] - a[1]) / dy, (c[0] - a[0]) / dx, (c[1] - a[1]) / dy
    doubled, layers = bu * cv - bv * cu, below.shape[2] - 1
    if abs(doubled) < 1e-12:
        return total
    sign = math.copysign(1.0, doubled)
    first, last = max(math.ceil(av + min(0, bv, cv)), 0), math.floor(av + max(0, bv, cv))
    for i in range(
        max(math.ceil(au + min(0, bu, cu)), 0), min(math.floor(au + max(0, bu, cu)) + 1, len(below))
    ):
        for j in range(first, min(last + 1, below.shape[1])):
            s = ((i - au) * cv - (j - av) * cu) / doubled
            t = ((j - av) * bu - (i - au) * bv) / doubled
            if s < 0 or t < 0 or s + t > 1:
                continue
            level = min(max((a[2] + s * (b[2] - a[2]) + t * (c[2] - a[2]) - z) / dz, 0.0), layers)
            k = min(int(level), layers - 1)
            if is_marking:
                below[i, j, k] += sign * (k + 1 - level)
                below[i, j, k + 1] += sign * (level - k)
            total += sign * (below[i, j, k] + (level - k) * (below[i, j, k + 1] - below[i, j, k]))
    return total
