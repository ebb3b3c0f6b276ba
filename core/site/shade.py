"""The shade of the context, together with that of a mesh's own triangles."""

import math
from collections.abc import Sequence

import numpy as np

from ..geometry.box_tree import ANY, Tree, cast, tree_of
from ..geometry.shadows import (
    AREA,
    CLEARANCE,
    GRAZING,
    ShadowWork,
    blank_shadow_work,
    find_lit,
    in_shadow,
    normal_of,
    ray_direction,
)
from ..geometry.vectors import ZERO, Vec, moved, put, row
from ..kernels.jit import kernel, subroutine
from ..schema import Bools, Floats, Ints
from .entries import Sun
from .model import Site

_last_context: dict[tuple[str, ...], Tree] = {}


def site_context(site: Site) -> Tree:
    """Return the context's tree. The last is kept: a city is slow to sort and seldom changes."""
    if (tree := _last_context.get(site.context_digests)) is None:
        tree = tree_of(site.shading_triangles)
        _last_context.clear()
        _last_context[site.context_digests] = tree
    return tree


def sun_table(suns: Sequence[Sun], *columns: Sequence[float] | Floats) -> Floats:
    """Return (suns, 3 + columns): the way that rays take to each sun, and then the columns."""
    ways = np.reshape([ray_direction(sun.direction) for sun in suns], (-1, 3))
    return np.column_stack([ways, *columns])


def are_shaded(points: Floats, own: Floats, site: Site, towards: Floats) -> Bools:
    """Mark the points (n, 3) that the context or `own` (m, 3, 3) hides from a sun towards (3,)."""
    shaded, (x, y, z) = in_shadow(points, own, towards), ray_direction(towards).tolist()
    if site.context:
        _mark_shaded(site_context(site), np.ascontiguousarray(points), (x, y, z), shaded)
    return shaded


def sunlight_on(
    samples: Floats, points: Floats, triangles: Ints, site: Site
) -> tuple[float, Floats]:
    """Return the samples' sun exposure in m², and the hours of sun on each, (samples,).

    `samples` are rows as in `shadows`. `triangles` (m, 3) count into `points`, (n, 3) in metres.
    """
    suns = np.array([(*sun.towards, sun.hours, share) for sun, share in site.daylight()], float)
    suns = suns.reshape(-1, 5)
    towards = suns[:, :3] / np.linalg.norm(suns[:, :3], axis=1, keepdims=True)
    suns[:, :3] = ray_direction(towards)
    hours, lit_areas = np.zeros(len(samples)), np.zeros((len(suns), 3))
    mesh = np.ascontiguousarray(points, float), np.ascontiguousarray(triangles, np.int64)
    context, root = site_context(site), 0 if site.context else -1
    _shine(samples, *mesh, context, root, suns, blank_shadow_work(len(samples)), hours, lit_areas)
    return float((towards * lit_areas).sum(axis=1) @ suns[:, 4]), hours


@subroutine
def is_shaded(context: Tree, root: int, point: Vec, way: Vec) -> bool:
    return cast(context, root, moved(point, way, CLEARANCE), way, math.inf, ANY)[0] >= 0


@kernel
def _mark_shaded(context: Tree, points: Floats, way: Vec, shaded: Bools) -> None:
    for n in range(len(points)):
        shaded[n] = shaded[n] or is_shaded(context, 0, row(points, n), way)


@kernel
def _shine(
    samples: Floats,
    points: Floats,
    triangles: Ints,
    context: Tree,
    root: int,
    suns: Floats,
    work: ShadowWork,
    hours: Floats,
    lit_areas: Floats,
) -> None:
    """Fill `hours`, and `lit_areas` (suns, 3) with normal times area, summed over lit samples."""
    for sun in range(len(suns)):
        way, area = row(suns, sun), ZERO
        for n in work.lit[: find_lit(samples, GRAZING, points, triangles, way, work)]:
            if root < 0 or not is_shaded(context, root, row(samples, n), way):
                hours[n] += suns[sun, 3]
                area = moved(area, normal_of(samples, n), samples[n, AREA])
        put(lit_areas, sun, area)
