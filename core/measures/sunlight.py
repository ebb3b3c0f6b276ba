"""Sunlight on a free-form design, and its shade, inside a kernel."""

from typing import NamedTuple

import numpy as np

from ..geometry.box_tree import corners_of
from ..geometry.polygons import STRIDE_U, STRIDE_V, spread_over
from ..geometry.shadows import (
    ANY_SIDE,
    AREA,
    GRAZING,
    as_samples,
    find_lit,
    normal_of,
    put_sample,
)
from ..geometry.vectors import Vec, cross, dot, length, minus, moved, row, unit
from ..kernels.jit import subroutine
from ..schema import Floats
from ..site.model import Site
from ..site.shade import is_shaded, sun_table
from ..site.walls import Walls
from .body import Body
from .neighbours import Protected, protected_on

DESIGN_SAMPLES = 400  # over a design's whole area; each triangle may add one
_SHADE_SAMPLES = 200


class Daylight(NamedTuple):
    suns: Floats  # (suns, 4) the way to each, and its share of the hours
    spots: Floats  # samples, spread evenly over the areas to be shaded
    protected: Protected


def daylight_on(site: Site) -> Daylight:
    suns = sun_table(site.shining_suns, [share for _, share in site.daylight()])
    spots = np.empty((0, 3))
    if site.shade_areas:
        triangles = np.concatenate([area.triangles for area in site.shade_areas])
        spots = spread_over(triangles, _SHADE_SAMPLES)
    return Daylight(suns, as_samples(spots), protected_on(site))


@subroutine
def _find_lit(body: Body, samples: Floats, least_cosine: float, way: Vec) -> int:
    triangles = body.tree.triangles[: body.size[0]]
    return find_lit(samples, least_cosine, body.tree.points, triangles, way, body.shadow_work)


@subroutine
def lit_area(body: Body, count: int, walls: Walls, way: Vec) -> float:
    """Return the m² of the body's first `count` samples that this sun lights, as it sees them."""
    samples, root, area = body.samples[:count], walls.context_root, 0.0
    for n in body.shadow_work.lit[: _find_lit(body, samples, GRAZING, way)]:
        if root < 0 or not is_shaded(walls.tree, root, row(samples, n), way):
            area += samples[n, AREA] * dot(normal_of(samples, n), way)
    return area


@subroutine
def sun_exposure(body: Body, area: float, walls: Walls, daylight: Daylight) -> float:
    """Return `sun_exposure` in m², for a body whose triangles have this area in all."""
    exposure, count = 0.0, 0
    for triangle in range(body.size[0] if len(daylight.suns) and area > 0 else 0):
        a, b, c = corners_of(body.tree, triangle)
        side, other = minus(b, a), minus(c, a)
        doubled = cross(side, other)
        own_area, normal = length(doubled) / 2, unit(doubled)
        samples = max(1, round(DESIGN_SAMPLES * own_area / area))
        # The triangles of a tangled face may cover more than its area.
        samples = min(samples, len(body.samples) - count - (body.size[0] - 1 - triangle))
        for n in range(samples):
            u, v = 1 / 3 + n * STRIDE_U, 1 / 3 + n * STRIDE_V
            u, v = u - int(u), v - int(v)
            u, v = (1 - u, 1 - v) if u + v > 1 else (u, v)
            point = moved(moved(a, side, u), other, v)
            put_sample(body.samples, count + n, point, normal, own_area / samples)
        count += samples
    for sun in range(len(daylight.suns)):
        exposure += daylight.suns[sun, 3] * lit_area(body, count, walls, row(daylight.suns, sun))
    return exposure


@subroutine
def shade(body: Body, daylight: Daylight) -> float:
    """Return the percentage of the shade areas that the design alone keeps from the sun."""
    shaded, total, spots = 0.0, 0.0, daylight.spots
    for sun in range(len(daylight.suns)):
        lit = _find_lit(body, spots, ANY_SIDE, row(daylight.suns, sun))
        shaded += daylight.suns[sun, 3] * (len(spots) - lit)
        total += daylight.suns[sun, 3] * len(spots)
    return 100 * shaded / total if total else 0.0
