"""The context as something for rays to hit."""

import math

import numpy as np

from ..geometry.shadows import CLEARANCE, in_shadow, ray_direction
from ..geometry.tree import ANY, Tree, cast
from ..geometry.vectors import Vec, moved, row
from ..jit import kernel
from ..schema import Array
from .model import Site
from .walls import tree_of

_last_context: dict[tuple[str, ...], Tree] = {}


def site_context(site: Site) -> Tree:
    """The last is remembered, since a city is slow to sort and seldom what the user changes."""
    digests = tuple(solid.mesh.digest for solid in site.context)
    if (tree := _last_context.get(digests)) is None:
        tree = tree_of(site.shading_triangles)
        _last_context.clear()
        _last_context[digests] = tree
    return tree


def are_shaded(points: Array, own: Array, site: Site, towards: Array) -> Array:
    """Whether the context, or one of some triangles (n, 3, 3), hides the sun from each point."""
    shaded, (x, y, z) = in_shadow(points, own, towards), ray_direction(towards).tolist()
    if site.context:
        _mark_shaded(site_context(site), np.ascontiguousarray(points), (x, y, z), shaded)
    return shaded


@kernel
def _mark_shaded(context: Tree, points: Array, way: Vec, shaded: Array) -> None:
    for n in range(len(points)):
        if not shaded[n]:
            start = moved(row(points, n), way, CLEARANCE)
            shaded[n] = cast(context, 0, start, way, math.inf, ANY)[0] >= 0
