"""The areas that a layer's loops, hatches and loose lines enclose, in any unit."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...geometry.mesh import Mesh
from ...schema import Array, Floats
from .dxf_pieces import Piece

_GAP = 0.005  # of a line's usual length: a slip of the hand, and no opening


class Area(NamedTuple):
    shape: BaseGeometry  # in plan
    level: float = 0.0
    height: float = 0.0
    model: Mesh | None = None


def polygons_in(shape: BaseGeometry) -> list[BaseGeometry]:
    is_plain = isinstance(shape, shapely.Polygon) and shape.is_valid
    parts = [shape] if is_plain else shapely.get_parts(shapely.get_parts(shapely.make_valid(shape)))
    return [part for part in parts if part.area > 0]


def lines_of(curves: Sequence[Piece], axes: int = 2) -> Array:
    if not curves:
        return np.empty(0, object)
    owners = np.repeat(np.arange(len(curves)), [len(curve.points) for curve in curves])
    points = np.vstack([curve.points for curve in curves])
    return np.asarray(shapely.linestrings(points[:, :axes], indices=owners))


def is_loop(curve: Piece) -> bool:
    """Return whether a curve ends where it starts, or as good as."""
    if len(curve.points) < 4:
        return False
    steps = np.diff(curve.points[:, 0] + 1j * curve.points[:, 1])
    return bool(abs(steps.sum()) <= _GAP * np.abs(steps).sum())


def _area(shape: BaseGeometry, piece: Piece) -> Area:
    level = piece.points[:, 2].min() + min(piece.height, 0)
    return Area(shape, level, abs(piece.height))


def looped(curve: Piece) -> list[Area]:
    points = curve.points[:, :2]
    # A last corner that just misses the first was meant for it, unless it is one more of a curve.
    is_slip = np.hypot(*(points[-1] - points[0])) < np.hypot(*(points[-1] - points[-2])) / 10
    parts = polygons_in(shapely.Polygon(points[:-1] if is_slip else points))
    whole = sum(part.area for part in parts)
    return [_area(part, curve) for part in parts if part.area > whole / 1000]


def hatched(hatch: Piece) -> list[Area]:
    """Return what a hatch fills: all that lies within an odd number of its rings."""
    filled: BaseGeometry = shapely.Polygon()
    for ring in np.split(hatch.points[:, :2], np.cumsum(hatch.sizes)[:-1]):
        filled ^= shapely.MultiPolygon(polygons_in(shapely.Polygon(ring)))  # type: ignore[arg-type]
    return [_area(part, hatch) for part in polygons_in(filled)]


def drawn_areas(loops: Sequence[Piece], hatches: Sequence[Piece]) -> list[Area]:
    """Return each area once, though a hatch has its outline drawn too, or a loop is doubled."""
    fills = [area for hatch in hatches for area in hatched(hatch)]
    outlines = sorted((a for loop in loops for a in looped(loop)), key=lambda a: -a.height)
    areas = [*fills, *outlines]
    if not areas:
        return []
    rings, owners = shapely.get_rings([area.shape for area in areas], return_index=True)
    is_outer = np.append(True, np.diff(owners) > 0)
    discs = np.asarray(shapely.polygons(rings))
    boxes, sizes = shapely.bounds(discs), shapely.area(discs)
    earlier, later = shapely.STRtree(discs).query(discs)
    is_same = (owners[earlier] < owners[later]) & is_outer[later]
    is_same &= np.abs(boxes[earlier] - boxes[later]).max(axis=1) < np.sqrt(sizes[later]) / 500
    is_same &= np.abs(sizes[earlier] - sizes[later]) < sizes[later] / 500
    doubles = set()
    for ring, double in zip(earlier[is_same], owners[later[is_same]], strict=True):
        first, other = areas[owners[ring]], areas[double]
        if is_outer[ring]:  # Storeys may be drawn one on another.
            level = min(first.level, other.level) if first.height else other.level
            top = max(
                area.level + area.height for area in (first, other) if area.height or area is other
            )
            if other.height:
                areas[owners[ring]] = first._replace(level=level, height=top - level)
        if is_outer[ring] or double >= len(fills):
            doubles.add(double)
    return [area for n, area in enumerate(areas) if n not in doubles]


def with_enclosed(areas: list[Area], curves: Sequence[Piece]) -> list[Area]:
    """Add the areas that open curves enclose, among themselves or against those that are drawn."""
    if not curves:
        return areas
    loose = lines_of(curves)
    gap = _GAP * float(np.median(shapely.length(loose)))
    drawn = np.array([area.shape for area in areas], object)
    rims = shapely.boundary(drawn)
    loose = _joined(curves, rims, gap)
    grid = 10 ** np.floor(np.log10(gap / 1000))
    # One overlay cuts them all where they cross, far sooner than joining them in turn.
    lines = shapely.multilinestrings(shapely.get_parts(np.concatenate([loose, rims])))
    network = shapely.union(lines, loose[0], grid_size=grid)
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(network)))
    faces = faces[shapely.area(faces) > gap * shapely.length(faces)]

    # A face that no open curve runs along is a drawn area, or a yard among those.
    corners, owners = shapely.get_coordinates(shapely.get_exterior_ring(faces), return_index=True)
    sides = np.flatnonzero((np.diff(owners) == 0) & (np.hypot(*np.diff(corners, axis=0).T) > gap))
    middles = shapely.points((corners[sides] + corners[sides + 1]) / 2)
    side, near = shapely.STRtree(loose).query(middles, "dwithin", 10 * grid)
    beside = dict(zip(owners[sides[side]].tolist(), near.tolist(), strict=True))
    faces = shapely.simplify(faces, 3 * grid)

    holders, held = shapely.STRtree(shapely.point_on_surface(faces)).query(drawn, "contains")
    divided, covered = set(), set()
    for holder in np.unique(holders).tolist():
        parts = held[holders == holder]
        # Diagonals are a symbol for a roof or a shed, and divide nothing.
        is_plain = areas[holder].height or (shapely.get_num_coordinates(faces[parts]) == 4).any()
        if len(parts) > 1 and not is_plain and all(part in beside for part in parts.tolist()):
            divided.add(holder)
        else:
            covered.update(parts.tolist())
    found = [_area(faces[n], curves[beside[n]]) for n in sorted(beside.keys() - covered)]
    return [area for n, area in enumerate(areas) if n not in divided] + found


def _joined(curves: Sequence[Piece], rims: Array, gap: float) -> Array:
    """Return the curves as lines whose ends meet the end or the line that they just miss."""
    ends: Floats = np.array([curve.points[[0, -1], :2] for curve in curves]).reshape(-1, 2)
    spots = np.asarray(shapely.points(ends))
    one, other = shapely.STRtree(spots).query(spots, "dwithin", gap)
    leaders = np.arange(len(ends))
    is_other = one // 2 != other // 2
    np.minimum.at(leaders, one[is_other], other[is_other])
    is_alone = np.bincount(leaders, minlength=len(ends))[leaders] == 1

    lines = np.concatenate([lines_of(curves), rims])
    end, line = shapely.STRtree(lines).query(spots, "dwithin", gap)
    is_short = (line != end // 2) & is_alone[end]
    end, line = end[is_short], line[is_short]
    reach = (
        shapely.get_coordinates(shapely.shortest_line(spots[end], lines[line]))[1::2] - ends[end]
    )
    inward = np.array([curve.points[[1, -2], :2] for curve in curves]).reshape(-1, 2)
    outward = ends[end] - inward[end]
    outward /= np.maximum(np.hypot(*outward.T), gap)[:, None]
    # It goes a little too far, so that it surely crosses. What sticks out encloses nothing.
    ends[end] += reach + outward * gap / 10

    points, owners = shapely.get_coordinates(lines[: len(curves)], return_index=True)
    firsts = np.flatnonzero(np.append(True, np.diff(owners) > 0))
    points[firsts], points[np.roll(firsts, -1) - 1] = ends[leaders[::2]], ends[leaders[1::2]]
    return np.asarray(shapely.linestrings(points, indices=owners))
