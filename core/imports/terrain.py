"""One sheet of ground from spot heights, contours and grids."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..geometry.mesh import Mesh
from ..schema import Bools, Floats, Ints
from .triangles import Triangles

_VERTICES = 9_500  # and twice as many faces
_FIRST_VERTICES = 1_200  # are spread evenly, and the rest go where the sheet is furthest off
_CANDIDATES = 50_000
_GRID_CELLS = 500_000
_STATIONS = 240  # round the rim
_CLOSE_ENOUGH = 0.02  # m in height
_SAME_PLACE = 0.02  # m in plan
_ON_EARTH = 9_000  # m up or down


@dataclass(frozen=True, eq=False)
class Terrain:
    triangles: Triangles

    @classmethod
    def of(
        cls,
        points: Floats | None = None,
        lines: Sequence[Floats] = (),
        grids: Sequence[Floats] = (),
        within: BaseGeometry | None = None,
        fills: bool = False,
    ) -> Terrain | None:
        """Return the ground that some levels give, or None if they span no area there.

        `points` and each of `lines` are (n, 3) in metres. Each of `grids` is (rows, columns, 3),
        with NaN for no data. The sheet is cut to the area `within`. If it `fills` that, it goes
        on level from the last of the data to the area's edge.
        """
        if within is not None and not within.area:
            return None
        spots = np.empty((0, 3)) if points is None else np.reshape(points, (-1, 3))
        levels = np.vstack([spots, *(_cells(grid, within) for grid in grids)])
        # A line that drops to a stray zero must lose that corner before it is divided.
        is_good = _believable(np.vstack([levels, *lines]))
        masks = np.split(is_good, np.cumsum([len(levels), *map(len, lines)]))
        lines = [line[mask] for line, mask in zip(lines, masks[1:], strict=False)]
        levels = np.vstack([levels[masks[0]], _along(lines, within)])
        levels = levels[_is_near(levels, within)]
        if len(levels) < 3 or not (hull := shapely.LineString(levels[:, :2]).convex_hull).area:
            return None
        area = hull if within is None else hull & within
        if not area.area:
            return None
        sheet = _without_spikes(_fitted(levels, hull, area))
        # A strip of levels, as along one street, is all needles.
        if len((peeled := sheet.without_needles()).faces):
            sheet = peeled
        if within is not None and len(sheet.faces) and (fills or not within.covers(hull)):
            sheet = _cut(sheet, within if fills else area)
        return cls(sheet) if len(sheet.faces) else None

    @cached_property
    def mesh(self) -> Mesh:
        """It is a sheet of triangles that look up."""
        corners = self.triangles.faces.astype(np.int32).ravel()
        return Mesh(self.triangles.points, corners, np.arange(0, len(corners) + 1, 3, np.int32))

    def heights(self, xy: Floats) -> Floats:
        """Return the mesh's level (...,) at points (..., 2). It goes on level beyond the edge."""
        xy = np.asarray(xy, float)[..., :2]
        return self.triangles.heights(xy.reshape(-1, 2)).reshape(xy.shape[:-1])


def _cells(grid: Floats, within: BaseGeometry | None) -> Floats:
    """Return a grid's cells near an area, (n, 3), skipping rows and columns if they are many."""
    is_near = _is_near(grid.reshape(-1, 3), within).reshape(grid.shape[:2])
    step = max(1, math.ceil(math.sqrt(is_near.sum() / _GRID_CELLS)))
    return grid[::step, ::step][is_near[::step, ::step]]


def _along(lines: Sequence[Floats], within: BaseGeometry | None) -> Floats:
    """Return points (n, 3) along lines, so close that triangles seldom cross one."""
    corners = np.vstack([np.empty((0, 3)), *lines])
    starts = np.vstack([np.empty((0, 3)), *(line[:-1] for line in lines)])
    if not len(starts):
        return corners
    runs = np.vstack([np.diff(line, axis=0) for line in lines])
    lengths = np.hypot(runs[:, 0], runs[:, 1])
    size = np.ptp(corners[:, :2], axis=0).max()
    size = size if within is None else min(size, math.sqrt(within.area))
    step = max(size / 500, lengths.sum() / _GRID_CELLS, 1.0)
    counts = np.ceil(lengths / step).astype(int)
    owners = np.repeat(np.arange(len(counts)), counts)
    shares = (np.arange(len(owners)) - (counts.cumsum() - counts)[owners]) / counts[owners]
    return np.vstack([corners, (starts[owners] + shares[:, None] * runs[owners])[shares > 0]])


def _is_near(levels: Floats, within: BaseGeometry | None) -> Bools:
    """Choose the levels in and round an area. Where they are sparse, far ones shape it too."""
    if within is None:
        return np.ones(len(levels), bool)
    west, south, east, north = within.bounds
    x, y = levels[:, 0], levels[:, 1]
    beyond = np.maximum(np.maximum(west - x, x - east), np.maximum(south - y, y - north))
    margin = max(east - west, north - south) / 10
    while (is_near := beyond <= margin).sum() < min(len(levels), 500) and margin < 1e4:
        margin *= 2
    return is_near


def _believable(levels: Floats) -> Bools:
    """Leave out no-data values, and the zeros of things that were drawn with no level."""
    is_good = np.isfinite(levels).all(axis=1) & (np.abs(levels[:, 2]) < _ON_EARTH)
    values = np.unique(levels[is_good, 2].round(3))
    for is_lowest in (True, True, False):
        if len(values) < 2:
            break
        last, rest = (values[0], values[1:]) if is_lowest else (values[-1], values[:-1])
        step = np.median(np.diff(rest)) if len(rest) > 1 else 5.0
        least = max(3 * step, 2 if last == 0 else max(20, np.ptp(rest)))
        if np.abs(rest - last).min() > least:
            values, is_good = rest, is_good & (levels[:, 2].round(3) != last)
    return is_good


def _lowest_in_cells(levels: Floats, sizes: Floats | float) -> Ints:
    """Choose one level in each square. The lowest of a scan is the ground, and not a tree."""
    cells = np.floor(levels[:, 0] / sizes) + 1j * np.floor(levels[:, 1] / sizes)
    order = np.lexsort((levels[:, 2], cells.imag, cells.real))
    return order[np.append(True, np.diff(cells[order]) != 0)]


def _remoteness(levels: Floats, area: BaseGeometry) -> Floats:
    """Return 1 for a level in the middle of an area, and about 3 for one at its edge."""
    away = np.hypot(*(levels[:, :2] - shapely.get_coordinates(area.centroid)).T)
    return 1 + 4 * away / math.sqrt(area.area)


def _spread(levels: Floats, area: BaseGeometry, most: int) -> Ints:
    """Choose at most so many levels, evenly, but more closely near the middle of an area."""
    chosen, size = np.arange(len(levels)), math.sqrt(area.area / most) / 3
    coarseness = 2 ** np.floor(np.log2(_remoteness(levels, area)))
    while len(chosen) > most:
        # Squares of each size are counted apart, or their numbers would clash.
        rings = [chosen[coarseness[chosen] == each] for each in np.unique(coarseness[chosen])]
        chosen = np.concatenate(
            [ring[_lowest_in_cells(levels[ring], size * coarseness[ring])] for ring in rings]
        )
        size *= max(1.1, math.sqrt(len(chosen) / most))
    return chosen


def _stations(area: BaseGeometry) -> Floats:
    """Return points (n, 2) round an area, with its corners."""
    step = area.length / _STATIONS
    return shapely.get_coordinates(area.simplify(step / 100).segmentize(step))


def _fitted(levels: Floats, hull: BaseGeometry, area: BaseGeometry) -> Triangles:
    """Join as many levels as are allowed, choosing those that shape the area most."""
    levels = levels[_spread(levels, area, _CANDIDATES)]
    levels = levels[_lowest_in_cells(levels, _SAME_PLACE)]
    if len(levels) <= _VERTICES:
        return Triangles.joining(levels)
    is_used = np.zeros(len(levels), bool)
    is_used[_spread(levels, area, _FIRST_VERTICES)] = True
    tree = shapely.STRtree(np.asarray(shapely.points(levels[:, :2])))
    is_used[tree.nearest(shapely.points(_stations(hull)))] = True
    matters = shapely.contains_xy(area.buffer(area.length / _STATIONS), *levels[:, :2].T)
    weights = 1 / _remoteness(levels, area)
    sheet = Triangles.joining(levels[is_used])
    for rounds_left in range(6, 0, -1):
        spare = np.flatnonzero(matters & ~is_used)
        under, found = sheet.locate(levels[spare, :2])
        misses = np.nan_to_num(np.abs(found - levels[spare, 2]))
        worst = np.argsort(-misses * weights[spare])
        worst = worst[misses[worst] > _CLOSE_ENOUGH]
        if not len(worst):
            break
        worst = worst[np.sort(np.unique(under[worst], return_index=True)[1])]  # one in each face
        is_used[spare[worst[: (_VERTICES - is_used.sum()) // rounds_left]]] = True
        sheet = Triangles.joining(levels[is_used])
    return sheet


def _without_spikes(sheet: Triangles) -> Triangles:
    """Leave out each level that stands far and steeply above all round it, or below."""
    edges = sheet.edges.reshape(-1, 2)
    own, other = np.vstack([edges, edges[:, ::-1]]).T
    runs = sheet.points[other] - sheet.points[own]
    low, high, nearest = (np.full(len(sheet.points), end) for end in (np.inf, -np.inf, np.inf))
    np.minimum.at(low, own, runs[:, 2])
    np.maximum.at(high, own, runs[:, 2])
    np.minimum.at(nearest, own, np.hypot(runs[:, 0], runs[:, 1]))
    is_spike = np.maximum(low, -high) > np.maximum(np.maximum(nearest, 2 * (high - low)), 2)
    return Triangles.joining(sheet.points[~is_spike]) if is_spike.any() else sheet


def _cut(sheet: Triangles, area: BaseGeometry) -> Triangles:
    """Return the sheet in an area, with a rim that follows the area's edge."""
    rim = _stations(area)
    rim = np.column_stack([rim, sheet.heights(rim)])
    inner = area.buffer(-area.length / _STATIONS / 10)
    inside = sheet.points[shapely.contains_xy(inner, *sheet.points[:, :2].T)]
    cut = Triangles.joining(np.vstack([inside, rim]))
    middles = cut.corners.mean(axis=1)
    edges = cut.corners - np.roll(cut.corners, 1, axis=1)
    is_flat = np.abs((edges[:, 0].conj() * edges[:, 1]).imag) < 1e-6 * np.abs(edges).max(axis=1)
    return cut.only(shapely.contains_xy(area, middles.real, middles.imag) & ~is_flat)
