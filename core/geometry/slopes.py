"""Surfaces that rise away from lines, and the closed solid that lies under them all.

A plane is its rise along x, its rise along y and its level at (0, 0). A slope is the highest of
some planes, (n, 3): a valley with a line at its bottom, and facets round the line's two ends.
"""

import cmath
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from shapely.geometry.polygon import orient

from ..schema import Floats
from .mesh import Mesh
from .seams import rim_of

_GRID = 1e-5  # m to which corners are snapped
_TIE = 1e-8  # m: a plane must be lower than another by this to take its place
_LOWEST_WALL = 1e-4  # m
# The facets round an end touch the true cone from below, so they never allow too much.
_FACET = math.radians(30) + 1e-6


def slopes_from(lines: Sequence[Floats], rise: float) -> list[Floats]:
    """Return for each line (2, 3) the slope that rises from it by so much for each metre."""
    ways = [complex(*(end - start)[:2]) for start, end in lines]
    arriving = {tuple(line[1, :2]): way for line, way in zip(lines, ways, strict=True)}
    leaving = {tuple(line[0, :2]): way for line, way in zip(lines, ways, strict=True)}
    slopes = []
    for line, way in zip(lines, ways, strict=True):
        before, after = arriving.get(tuple(line[0, :2]), way), leaving.get(tuple(line[1, :2]), way)
        turns = np.r_[_facets(cmath.phase(before / way)), -_facets(cmath.phase(way / after))]
        slopes.append(_slope(line, rise, math.pi / 2 + turns))
    return slopes


def _facets(bend: float) -> Floats:
    """Return the angles of the facets round an end, at which the next line bends to the right.

    Both lines then have the same facets in the gap between them, and so the roof has few faces.
    """
    spans = [(0, bend), (bend, math.pi)] if bend > 1e-6 else [(0, math.pi)]
    steps = (np.linspace(a, b, math.ceil((b - a) / _FACET) + 1)[1:] for a, b in spans)
    return np.concatenate(list(steps))[:-1]


def _slope(ends: Floats, rise: float, facets: Floats) -> Floats:
    run = ends[1] - ends[0]
    x, y, fall = run / np.linalg.norm(run[:2])
    rises = np.column_stack([np.cos(facets), np.sin(facets)]) * rise
    rises = np.vstack([[fall, rise], [fall, -rise], rises]) @ np.array([[x, y], [-y, x]])
    return np.column_stack([rises, (ends[:, 2] - rises @ ends[:, :2].T).min(axis=1)])


def where_under(planes: Floats, box: Sequence[float]) -> shapely.Polygon:
    """Return the part of a box, (x, y, x, y), in which all these planes (n, 3) are under 0."""
    left, bottom, right, top = box
    ring = [(left, bottom), (right, bottom), (right, top), (left, top)]
    for a, b, c in planes.tolist():
        levels = [a * x + b * y + c for x, y in ring]
        kept = []
        for n, ((x, y), level) in enumerate(zip(ring, levels, strict=True)):
            if (level < 0) != (levels[n - 1] < 0):
                share, (u, v) = level / (level - levels[n - 1]), ring[n - 1]
                kept.append((x + share * (u - x), y + share * (v - y)))
            if level < 0:
                kept.append((x, y))
        ring = kept
    hull = shapely.convex_hull(shapely.multipoints(ring)) if ring else None
    return hull if isinstance(hull, shapely.Polygon) else shapely.Polygon()


def polygons_in(shapes: Any) -> list[shapely.Polygon]:
    """Return the parts of one or more geometries that have an area."""
    return [part for part in shapely.get_parts(shapes) if part.area > _GRID**2]


def solid_under(plan: Any, bottom: float, top: float, slopes: Sequence[Floats]) -> Mesh:
    """Return the closed solid over a plan, up to a level top or the lowest of the slopes."""
    slopes = [np.array([[0.0, 0.0, top]]), *slopes]
    cells = _cells(plan, slopes)
    numbers: dict[tuple[float, ...], int] = {}
    faces = [
        [numbers.setdefault(corner, len(numbers)) for corner in orient(cell).exterior.coords[:-1]]
        for cell in cells
    ]
    corners, up = np.array(list(numbers)), len(numbers)
    levels = np.min([_levels(slope, corners).max(axis=1) for slope in slopes], axis=0)
    levels = np.append(np.full(up, bottom), levels.clip(bottom + _LOWEST_WALL))
    floors = [face[::-1] for face in faces]
    roofs = [[vertex + up for vertex in face] for face in faces]
    walls = [[a, b, b + up, a + up] for a, b in rim_of(faces)]
    vertices = np.column_stack([np.tile(corners, (2, 1)), levels])
    return Mesh.from_faces(vertices, floors + roofs + walls)


def _levels(planes: Floats, points: Floats) -> Floats:
    """Return the levels (points, planes) at points (points, 2)."""
    return points @ planes[:, :2].T + planes[:, 2]


def _lowest_planes(plan: Any, slopes: Sequence[Floats]) -> list[shapely.Polygon]:
    """Divide a plan into parts, over each of which one plane is the roof."""
    box = np.add(plan.bounds, (-1, -1, 1, 1)).tolist()
    parts = [(slopes[0][0], part, shapely.get_coordinates(part)) for part in polygons_in(plan)]
    for slope in slopes[1:]:
        kept, taken = [], []
        for plane, part, corners in parts:
            over = slope - plane + (0, 0, _TIE)
            if (_levels(over, corners) >= 0).all(axis=0).any():
                kept.append((plane, part, corners))
                continue
            lower = where_under(over, box)
            taken += polygons_in(shapely.intersection(part, lower, grid_size=_GRID / 100))
            left = polygons_in(shapely.difference(part, lower, grid_size=_GRID / 100))
            kept += [(plane, each, shapely.get_coordinates(each)) for each in left]
        gained = shapely.union_all(taken, grid_size=_GRID)
        for n, plane in enumerate(slope if taken else ()):
            highest = where_under(np.delete(slope, n, axis=0) - plane, box)
            own = polygons_in(shapely.intersection(gained, highest, grid_size=_GRID / 100))
            kept += [(plane, each, shapely.get_coordinates(each)) for each in own]
        parts = kept
    return [part for _, part, _ in parts]


def _cells(plan: Any, slopes: Sequence[Floats]) -> list[shapely.Polygon]:
    """Return flat parts of the roof that have no holes and meet corner to corner, in one order."""

    def enclosed(lines: Any) -> Any:
        noded = shapely.union_all(lines, grid_size=_GRID)
        cells = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
        return cells[shapely.contains(plan, shapely.point_on_surface(cells))]

    cells = enclosed(shapely.boundary(_lowest_planes(plan, slopes)))
    # Rounding leaves slivers, and a plane may have been taken piece by piece.
    spots = shapely.get_coordinates(shapely.point_on_surface(cells))
    levels = [_levels(slope, spots) for slope in slopes]
    lowest = np.argmin([each.max(axis=1) for each in levels], axis=0)
    planes = np.array([slopes[n][levels[n][cell].argmax()] for cell, n in enumerate(lowest)])
    kinds = np.unique(planes.round(6) + 0.0, axis=0, return_inverse=True)[1].ravel()
    joined = polygons_in([shapely.union_all(cells[kinds == kind]) for kind in np.unique(kinds)])
    cuts = [
        shapely.LineString([(part.bounds[0] - 1, y), (part.bounds[2] + 1, y)])
        for part in joined
        for y in (shapely.Polygon(hole).representative_point().y for hole in part.interiors)
    ]
    cells = enclosed([*shapely.boundary(joined), *cuts])
    return sorted(shapely.normalize(cells), key=lambda cell: cell.exterior.coords[:])
