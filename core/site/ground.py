"""Telling which of a site's objects are its ground. It loads no numba."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..geometry.plan_grid import PlanGrid, filled_in
from ..geometry.polygons import is_level, is_sheet
from ..schema import Bools, Floats
from .entries import Solid, overlapping
from .model import KERB, Site

_BROAD, _WIDE = 20.0, 40.0  # m each way: more than most roofs, and more than most buildings
VERGE = 8  # steps of the grid round the plot, in which ground with a hole for the plot shows
_TERRACE = 2.2  # m: a step up that is too low for a building
_ALOFT = 15.0  # m up or down: too far for a roof


class _Surface(NamedTuple):
    """A _Surface is what one object offers to stand on."""

    solid: Solid
    levels: Floats  # (x, y) m, over the plot and its verge, or NaN
    on_plot: Floats  # (n,) those over the plot
    share: float  # of the plot that it covers
    size: Floats  # (3,) m
    is_sheet: bool

    @property
    def breadth(self) -> float:
        return float(self.size[:2].min())

    @property
    def slopes(self) -> bool:
        return bool(np.nanmax(self.levels) - np.nanmin(self.levels) > KERB)


def find_ground(site: Site, grid: PlanGrid, inside: Bools) -> tuple[Solid, ...]:
    """Return the likeliest surface under the nodes (x, y) that are `inside`, and all that join it.

    Where those leave most of the plot bare, a plot that has levels of its own is ground too.
    """
    grid, inside = grid.widened(VERGE), np.pad(inside, VERGE)
    plot = next((s for s in site.boundaries if "mesh" in s.entry and "ground" not in s.entry), None)
    bottom, top = plot.drawn.bounds()[:, 2] if plot else (0.0, 0.0)
    surfaces = list(_surfaces(site, grid, inside))

    def rank(surface: _Surface) -> tuple[bool, bool, float]:
        # A plot at z = 0 may have no level, and then a hill outranks the water under it.
        is_hill = surface.slopes and surface.breadth >= _WIDE and abs(bottom) <= KERB
        return not is_hill, surface.share < 0.5, float(np.nanmin(np.abs(surface.levels - bottom)))

    likely = [each for each in surfaces if _is_likely(each, bottom, bool(site.boundaries))]
    ground, known = [], np.full(grid.shape, np.nan)
    joining = [min(likely, key=rank)] if likely else []
    while joining:
        ground += [each.solid for each in joining]
        known = np.fmax.reduce([known, *(each.levels for each in joining)])
        nearest = filled_in(known)
        joining = [s for s in surfaces if s.solid not in ground and _joins(s, nearest, inside)]
    if plot and plot.is_raised and np.isfinite(known[inside]).mean() < 0.5:
        has_levels = top - bottom > KERB or (ground and abs(bottom) > KERB)
        ground += [plot] * bool(has_levels)
    return tuple(ground)


def _surfaces(site: Site, grid: PlanGrid, inside: Bools) -> Iterable[_Surface]:
    for solid in overlapping(filter(_may_be_ground, site.obstacles + site.context), grid.nodes()):
        levels, is_bare = grid.heights(solid.drawn), is_sheet(solid.drawn)
        share = float(np.isfinite(levels[inside]).mean())
        # A flat obstacle is a plan of something to keep out of, unless it is under all the plot.
        is_plan = solid.role == "obstacle" and is_level(solid.drawn)
        if is_plan and not (site.boundaries and share > 0.95):
            continue
        if share or (is_bare and np.isfinite(levels).any()):
            size, on_plot = np.ptp(solid.drawn.bounds(), axis=0), levels[inside]
            yield _Surface(solid, levels, on_plot[np.isfinite(on_plot)], share, size, is_bare)


def _may_be_ground(solid: Solid) -> bool:
    return not solid.entry.keys() & {"ground", "height", "outline"}


def _is_likely(surface: _Surface, level: float, has_plot: bool) -> bool:
    """Return whether it is ground by its own look, on a site whose plot is at this level."""
    gaps, breadth, share = surface.on_plot - level, surface.breadth, surface.share
    if has_plot and share:
        is_flush = np.abs(gaps).max() <= KERB
        bears_plot = abs(level) > KERB and gaps.min() - 1 <= 0 <= gaps.max() + 1 and share > 0.1
        if is_flush or bears_plot:
            return True
    is_aloft = np.abs(surface.solid.drawn.bounds()[:, 2] - level).min() > _ALOFT
    if surface.is_sheet:
        is_under_most = share > 0.5 and (has_plot or breadth >= _WIDE)
        return is_under_most or (breadth >= _BROAD and (is_aloft or (surface.slopes and has_plot)))
    is_slab = breadth >= 2 * surface.size[2]
    is_block = breadth >= _WIDE and (is_slab or (has_plot and surface.slopes))
    is_plateau = is_slab and is_aloft and breadth >= _BROAD
    return (is_block and share > 0.9) or (is_plateau and share > 0.2)


def _joins(surface: _Surface, ground: Floats, inside: Bools) -> bool:
    """Return whether it continues the ground, as a lawn or a terrace does, but no roof or water."""
    gaps = surface.levels - ground
    if not surface.is_sheet:
        gaps[~inside] = np.nan
    least, most = np.nanmin(gaps), np.nanmax(gaps)
    if most <= KERB:
        return bool(most >= -_TERRACE)
    if surface.is_sheet and least <= KERB:
        return True
    return bool(least <= _TERRACE and surface.size[:2].max() >= _BROAD and surface.share > 0.05)


def remote_ground(site: Site) -> Floats | None:
    """Return the middle, (2,) in metres, of a wide sheet that is far from the world's origin.

    The site must have no plot, no origin and nothing elsewhere. Attractors say where on the sheet.
    """
    if site.boundaries or site.origin:
        return None
    solids, points = site.obstacles + site.context, site.attractors + site.repellers
    boxes = np.reshape([solid.drawn.bounds()[:, :2] for solid in solids], (-1, 2, 2))
    places = np.reshape([p.at[:2] for p in (*points, *site.supports, *site.entrances)], (-1, 2))
    gaps = np.concatenate([np.clip(0, boxes[:, 0], boxes[:, 1]), places])
    if not len(solids) or np.linalg.norm(gaps, axis=1).min() < _BROAD:
        return None
    widest = int(np.ptp(boxes, axis=1).min(axis=1).argmax())
    solid, box = solids[widest], boxes[widest]
    if np.ptp(box, axis=0).min() < _WIDE or not (_may_be_ground(solid) and is_sheet(solid.drawn)):
        return None
    if not ((box[0] <= places) & (places <= box[1])).all():
        return None
    return places[: len(site.attractors)].mean(axis=0) if site.attractors else box.mean(axis=0)
