"""Sunlight on a free-form design, and its shade, by rays cast inside a kernel."""

import math
from typing import NamedTuple

import numpy as np

from ..geometry.polygons import STRIDE_U, STRIDE_V, spread_over
from ..geometry.shadows import CLEARANCE, ray_direction
from ..geometry.tree import ANY, Tree, cast, corners_of
from ..geometry.vectors import Vec, cross, dot, length, minus, moved, row
from ..jit import subroutine
from ..schema import Array
from ..site.model import Site
from ..site.walls import Walls
from .protection import Protected, protected_on

_DESIGN_SAMPLES = 400  # over a design's whole area, and at least one to a triangle
_SHADE_SAMPLES = 200


class Daylight(NamedTuple):
    suns: Array  # (suns, 4) the way to each, and its share of the hours
    spots: Array  # (spots, 3) spread evenly over the areas to be shaded
    protected: Protected


def daylight_on(site: Site) -> Daylight:
    suns = [[*ray_direction(sun.direction), share] for sun, share in site.daylight()]
    spots = np.empty((0, 3))
    if site.shade_areas:
        triangles = np.concatenate([area.triangles for area in site.shade_areas])
        spots = spread_over(triangles, _SHADE_SAMPLES)
    return Daylight(
        np.array(suns, float).reshape(-1, 4), np.ascontiguousarray(spots), protected_on(site)
    )


@subroutine
def _is_shaded(tree: Tree, root: int, point: Vec, towards: Vec) -> bool:
    start = moved(point, towards, CLEARANCE)
    return root >= 0 and cast(tree, root, start, towards, math.inf, ANY)[0] >= 0


@subroutine
def is_lit(design: Tree, walls: Walls, point: Vec, towards: Vec) -> bool:
    return not (
        _is_shaded(design, 0, point, towards)
        or _is_shaded(walls.tree, walls.context_root, point, towards)
    )


@subroutine
def sun_exposure(design: Tree, count: int, area: float, walls: Walls, daylight: Daylight) -> float:
    """Of a design's `count` triangles, which have this area in all."""
    exposure = 0.0
    for triangle in range(count if len(daylight.suns) and area > 0 else 0):
        a, b, c = corners_of(design, triangle)
        side, other = minus(b, a), minus(c, a)
        normal = cross(side, other)
        samples = max(1, round(_DESIGN_SAMPLES * length(normal) / (2 * area)))
        for n in range(samples):
            u, v = (1 / 3 + n * STRIDE_U) % 1, (1 / 3 + n * STRIDE_V) % 1
            u, v = (1 - u, 1 - v) if u + v > 1 else (u, v)
            point = moved(moved(a, side, u), other, v)
            for sun in range(len(daylight.suns)):
                towards = row(daylight.suns, sun)
                facing = dot(normal, towards)
                if facing > 0 and is_lit(design, walls, point, towards):
                    exposure += daylight.suns[sun, 3] * facing / (2 * samples)
    return exposure


@subroutine
def shade(design: Tree, daylight: Daylight) -> float:
    """The percentage of the shade areas that the design alone keeps from the sun."""
    shaded, total = 0.0, 0.0
    for sun in range(len(daylight.suns)):
        towards, share = row(daylight.suns, sun), daylight.suns[sun, 3]
        for spot in range(len(daylight.spots)):
            shaded += share * _is_shaded(design, 0, row(daylight.spots, spot), towards)
            total += share
    return 100 * shaded / total if total else 0.0
