"""The shade of the context, together with that of a mesh's own triangles."""

import math
from collections.abc import Sequence

import numpy as np

from ..geometry.box_tree import ANY, Tree, cast, tree_of
from ..geometry.shadows import (
    AREA,
    CLEARANCE,
    GRAZING,
    Screen,
    blank_screen,
    find_lit,
    in_shadow,
    normal_of,
    ray_direction,
)
from ..geometry.vectors import ZERO, Vec, moved, put, row
from ..kernels.jit import kernel, subroutine
from ..schema import Array
from .entries import Sun
from .model import Site

_last_context: dict[tuple[str, ...], Tree] = {}


def site_context(site: Site) -> Tree:
    """The last is remembered, since a city is slow to sort and seldom what the user changes."""
    digests = tuple(solid.mesh.digest for solid in site.context)
    if (tree := _last_context.get(digests)) is None:
        tree = tree_of(site.shading_triangles)
        _last_context.clear()
        _last_context[digests] = tree
    return tree


def sun_table(suns: Sequence[Sun], *columns: Sequence[float] | Array) -> Array:
    """A row for each sun: the way that rays take to it, and then the columns."""
    ways = np.reshape([ray_direction(sun.direction) for sun in suns], (-1, 3))
    return np.column_stack([ways, *columns])


def are_shaded(points: Array, own: Array, site: Site, towards: Array) -> Array:
    """Whether the context, or one of some triangles (n, 3, 3), hides the sun from each point."""
    shaded, (x, y, z) = in_shadow(points, own, towards), ray_direction(towards).tolist()
    if site.context:
        _mark_shaded(site_context(site), np.ascontiguousarray(points), (x, y, z), shaded)
    return shaded


def sunlight_on(samples: Array, points: Array, triangles: Array, site: Site) -> tuple[float, Array]:
    """The samples' sun exposure, and the hours of sun on each. Triangles are numbers of points."""
    suns = np.array([(*sun.towards, sun.hours, share) for sun, share in site.daylight()], float)
    suns = suns.reshape(-1, 5)
    towards = suns[:, :3] / np.linalg.norm(suns[:, :3], axis=1, keepdims=True)
    suns[:, :3] = ray_direction(towards)
    hours, lit_areas = np.zeros(len(samples)), np.zeros((len(suns), 3))
    mesh = np.ascontiguousarray(points, float), np.ascontiguousarray(triangles, np.int64)
    context, root = site_context(site), 0 if site.context else -1
    _shine(samples, *mesh, context, root, suns, blank_screen(len(samples)), hours, lit_areas)
    return float((towards * lit_areas).sum(axis=1) @ suns[:, 4]), hours


@subroutine
def is_shaded(context: Tree, root: int, point: Vec, way: Vec) -> bool:
    return cast(context, root, moved(point, way, CLEARANCE), way, math.inf, ANY)[0] >= 0


@kernel
def _mark_shaded(context: Tree, points: Array, way: Vec, shaded: Array) -> None:
    for n in range(len(points)):
        shaded[n] = shaded[n] or is_shaded(context, 0, row(points, n), way)


@kernel
def _shine(
    samples: Array,
    points: Array,
    triangles: Array,
    context: Tree,
    root: int,
    suns: Array,
    screen: Screen,
    hours: Array,
    lit_areas: Array,
) -> None:
    """`lit_areas` takes, for each sun, the sum of normal times area over the samples it lights."""
    for sun in range(len(suns)):
        way, area = row(suns, sun), ZERO
        for n in screen.lit[: find_lit(samples, GRAZING, points, triangles, way, screen)]:
            if root < 0 or not is_shaded(context, root, row(samples, n), way):
                hours[n] += suns[sun, 3]
                area = moved(area, normal_of(samples, n), samples[n, AREA])
        put(lit_areas, sun, area)
