"""Finding an origin on a site's plot, and standing the site on its ground. It loads no numba.

A brief is searched like this only when it is read from a file or a scene. What was found is then
part of the brief, so a stored run never depends on how the search goes.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..errors import UserError
from ..geometry.mesh import TOUCH, Mesh
from ..geometry.plan_grid import PlanGrid, Relief, clearances, wall_direction
from ..geometry.right_angles import PlanAxes
from ..schema import Bools, Floats
from .entries import Solid, overlapping
from .ground import VERGE, find_ground, remote_ground
from .model import KERB, Site
from .origin import WORLD, Origin
from .roles import Kind

_NODES = 96  # along the plot, at most
_NEARBY = 10.0  # m round the origin that stand in for a plot
_FAR = 100.0  # m: beyond this, even a design that is drawn in its place gets an origin beside it
_ROOMY = 14.0  # m clear each way, which is as good as more


class Foothold(NamedTuple):
    """A Foothold is what a language needs of the origin."""

    reach: tuple[float, float] = (0.5, 0.5)  # m each way that must be on the plot
    level: float = 0.0  # of where a design starts, which must be within the boundaries
    drawn: Floats | None = None  # (n, 2) the design's own place, if the brief gives it one
    is_square: bool = False  # the origin must be turned to the plot, even if it is on it


class Land(NamedTuple):
    """Land is where designs may stand: within all the boundaries, or else near the design."""

    grid: PlanGrid
    inside: Bools  # (x, y) of the grid's nodes
    turn: float  # degrees

    @classmethod
    def of(cls, site: Site, drawn: Floats | None = None) -> "Land":
        plots = [solid.mesh for solid in site.boundaries]
        angle = wall_direction(plots[0]) if plots else 0.0
        axes, middle = PlanAxes.turned(np.zeros(2), angle), (site.origin or WORLD).at[:2]
        around = np.add(middle, [[-_NEARBY], [_NEARBY]]) if drawn is None else drawn
        plans = [axes.from_site(mesh.vertices[mesh.corners, :2]) for mesh in plots] or [around]
        low = np.max([plan.min(axis=0) for plan in plans], axis=0)
        high = np.maximum(low, np.min([plan.max(axis=0) for plan in plans], axis=0))
        grid = PlanGrid.over(low + TOUCH, high - TOUCH, _NODES, angle)
        return cls(grid, _within(plots, grid), round(math.degrees(angle), 6) + 0.0)

    @property
    def area(self) -> float:
        return float(self.inside.sum()) * self.grid.step**2


def _within(plots: Iterable[Mesh], grid: PlanGrid) -> Bools:
    return np.all([np.ones(grid.shape, np.bool_), *map(grid.covered, plots)], axis=0)


def require_ground_within(site: Site, foothold: Foothold) -> None:
    """Raise UserError if a boundary is wholly above the ground, or wholly under it."""
    for plot in (s for s in site.boundaries[:20] if site.ground and not s.is_raised):
        (low, high), levels = plot.mesh.bounds()[:, 2], site.relief.under(plot.mesh)
        if low > levels.max() + KERB + max(foothold.level, 0) or high < levels.min():
            raise UserError(
                f"The {plot} runs from z = {low:.4g} to {high:.4g} m, and the ground "
                f"'{site.ground[0].name}' is at {levels.mean():.4g} m there: move it onto the "
                "ground, or draw the plot as a flat face.",
                site.refs(plot, site.ground[0]),
            )


def require_overlap(site: Site) -> None:
    """Raise UserError if the boundaries leave next to nothing that is inside them all."""
    if len(site.boundaries) < 2:
        return
    bounds = np.array([solid.mesh.bounds() for solid in site.boundaries])
    smallest = min(Land.of(Site(boundaries=(solid,))).area for solid in site.boundaries[:20])
    if Land.of(site).area < 0.05 * smallest or bounds[:, 0, 2].max() >= bounds[:, 1, 2].min():
        names = " and ".join(f"'{solid.name}'" for solid in site.boundaries[:4])
        raise UserError(
            f"The boundaries {names} do not overlap, and a design must be inside every one: "
            "to build on them together, join them into one object or one outline.",
            site.refs(*site.boundaries[:4]),
        )


def with_ground_and_origin(site: Site, foothold: Foothold) -> Site:
    """Mark the site's ground, and find an origin if it has none and the world's will not do."""
    elsewhere = remote_ground(site) if foothold.drawn is None else None
    around = foothold.drawn if elsewhere is None else np.add(elsewhere, [[-_NEARBY], [_NEARBY]])
    land = Land.of(site, around)
    if not land.inside.any():
        return site
    ground = site.ground or find_ground(site, land.grid, land.inside)
    relief = Relief.of(
        (solid.drawn for solid in ground), land.grid.widened(VERGE), _bare_level(site, foothold)
    )
    levels = relief.at(land.grid.nodes()[land.inside])
    origin = site.origin or _find_origin(site, foothold, land, relief, ground, elsewhere is None)
    is_level = (origin or WORLD).at[2] == 0 and levels.min() >= -KERB and levels.max() <= TOUCH
    if is_level and not any(solid.role == "obstacle" for solid in ground):
        return replace(site, origin=origin)  # no design need know of level ground under it

    def marked(solid: Solid) -> Solid:
        is_found = solid in ground and not solid.is_ground
        return replace(solid, entry=solid.entry | {"ground": True}) if is_found else solid

    return replace(site.with_shapes(marked), origin=origin)


def stray_middle(site: Site) -> Floats | None:
    """Return the middle, (2,) in metres, of attractors and targets that are far from the origin.

    With a plot there is none, since the plot says where to build.
    """
    corners = [corner for solid in site.entries("targets") for corner in solid.mesh.vertices]
    places = np.reshape([*(point.at for point in site.attractors), *corners], (-1, 3))[:, :2]
    if site.boundaries or not len(places):
        return None
    middle = (places.min(axis=0) + places.max(axis=0)) / 2
    gap = math.dist(middle, (site.origin or WORLD).at[:2])
    # One or two points may well be meant for a long wing to reach.
    slack = _FAR if len(places) < 3 else 3 * _NEARBY
    return middle if gap > slack + 2 * np.linalg.norm(places - middle, axis=1).max() else None


def _bare_level(site: Site, foothold: Foothold) -> float:
    """Return the level in metres at which a design stands on a site that shows no ground."""
    plans = [s.drawn.bounds()[0, 2] for s in site.boundaries if "mesh" in s.entry and s.is_raised]
    if plans and abs(max(plans)) > KERB:
        return float(max(plans))
    bounds = np.reshape([solid.mesh.bounds()[:, 2] for solid in site.boundaries], (-1, 2))
    low, high = bounds[:, 0].max(initial=-np.inf), bounds[:, 1].min(initial=np.inf)
    return 0.0 if low - TOUCH <= foothold.level <= high or low >= high else float(low)


def _find_origin(
    site: Site,
    foothold: Foothold,
    land: Land,
    relief: Relief,
    ground: Sequence[Solid],
    is_near: bool,
) -> Origin | None:
    """Return an origin on the plot and the ground, or None if the world's will do."""
    nodes, reach = land.grid.nodes(), np.array(foothold.reach) - TOUCH
    levels = relief.at(nodes[land.inside])
    is_on_ground = levels.min() - KERB * bool(ground) <= 0 <= levels.max() + KERB
    if site.boundaries:
        around = PlanGrid.over(-reach, reach, 24)
        is_covered = _within((solid.mesh for solid in site.boundaries), around)
        is_on_plot = is_covered[(around.nodes() <= reach + TOUCH / 2).all(axis=2)].all()
    else:
        is_on_plot = is_near and np.linalg.norm(nodes.mean(axis=(0, 1))) < _FAR
    is_turned = abs(land.turn) > 0.01
    if is_on_plot and is_on_ground and not (foothold.is_square and is_turned):
        return None
    spot = np.zeros(2)
    if is_turned or not is_on_plot:
        others = [solid for solid in site.obstacles + site.context if solid not in ground]
        spot = _roomiest(land, overlapping(others, nodes[land.inside]))
    # Blender holds an object's place in single precision.
    x, y = (np.round(8 * spot) / 8).astype(np.float32).tolist()
    return Origin((x + 0.0, y + 0.0, float(relief.at(np.array([x, y]))) + 0.0), land.turn, True)


def _roomiest(land: Land, in_the_way: Sequence[Solid]) -> Floats:
    """Return the place (2,) that is nearest to the plot's middle, of those clear all round."""
    free, grid = land.inside.copy(), land.grid
    for solid in in_the_way:
        free &= ~grid.covered(solid.mesh)
        posts = grid.steps_to(solid.mesh.vertices).round().astype(np.int64)
        free[tuple(posts[((posts >= 0) & (posts < grid.shape)).all(axis=1)].T)] = False
    room = clearances(free if free.any() else land.inside) * grid.step
    nodes = grid.nodes()
    spots = nodes[room >= min(room.max(), _ROOMY)]
    return spots[np.linalg.norm(spots - nodes[land.inside].mean(axis=0), axis=1).round(6).argmin()]


def stand_on_ground(site: Site) -> Site:
    """Return the site with each plan that has no level of its own stood on the ground."""
    is_moved = (site.origin or WORLD).is_moved
    if not (site.ground or is_moved):
        return site
    if not (plans := [s for s in site.shapes if s.is_raised and s.kind is not Kind.QUADS]):
        return site
    bounds = np.array([solid.drawn.bounds()[:, :2] for solid in plans])
    grid = PlanGrid.over(bounds[:, 0].min(axis=0), bounds[:, 1].max(axis=0), 200)
    relief = Relief.of((solid.drawn for solid in site.ground), grid, (site.origin or WORLD).at[2])

    def stood(solid: Solid) -> Solid:
        if solid.is_terrain and solid.is_raised:
            return replace(solid, mesh=solid.drawn)
        if not solid.is_raised or solid.kind is Kind.QUADS or "level" in solid.entry:
            return solid
        is_plot, points = solid.is_boundary, solid.mesh.vertices.copy()
        under = relief.under(solid.drawn) if is_plot else relief.at(points)
        (base, top), lift = solid.drawn.bounds()[:, 2], 0.0
        is_buried = (top if is_plot else points[:, 2].max()) < under.min() - KERB
        if is_buried or (is_moved and base == top == 0):
            # A lawn is flat, and must not be under the ground at any corner.
            lift = (under.max() if solid.kind is Kind.SHEET else under.min()) - base
        is_floor = points[:, 2] == points[:, 2].min()
        points[:, 2] += lift
        if is_plot:
            points[is_floor, 2] = min(base + lift, under.min() - bool(site.ground))
        return solid.with_vertices(points)

    return site.with_shapes(stood)
