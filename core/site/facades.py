"""Windows on the neighbours' facades that face the plot and can see it. It loads no numba."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
import shapely

from ..errors import UserError
from ..geometry.mesh import Mesh
from ..geometry.sections import clear_lengths, segments_of
from ..schema import Bools, Floats
from .model import Site
from .surroundings import HEAD, Surroundings, face_plans, surroundings_of

_REACH = 30.0, 60.0  # m: three times the plot's height, as in BRE's guide, but within these
_NEAREST = 2.0  # m from the plot: a nearer wall is a party wall
_STOREY, _BAY, _PANE = 3.0, 4.0, 1.2  # m between rows, between windows, and a window's side
_MOST_ROWS = 8
_MOST = 300  # windows: each slows the search, and the worst off are among the low and near
_PROUD = 0.1  # m before its wall, which may curve or lean
_FAN = np.exp(1j * np.radians([0, -40, -20, 20, 40]))  # lines of sight; the first is straight out


def facing_windows(site: Site) -> Mesh:
    """Return a face for each window, on a site that stands on its ground, or raise UserError."""
    if not site.boundaries:
        raise UserError("Neighbours are found round the plot: give that the role Boundary first.")
    plot = min(site.boundaries, key=lambda each: np.ptp(each.whole.bounds()[:, :2], axis=0).prod())
    height = plot.whole.bounds()[1, 2] - site.relief.under(plot.whole).min()
    reach = float(np.clip(round(3 * height), *_REACH))
    rows = int(np.clip(math.ceil(height / _STOREY), 1, _MOST_ROWS))
    if not len(corners := _windows(surroundings_of(plot, site, reach), reach, rows)):
        raise UserError(
            f"No facade within {reach:g} m faces '{plot.name}' and can see it, but for party "
            "walls: give the neighbours the role Context, or protect faces of your own choice.",
            site.refs(plot),
        )
    return Mesh.from_quads(corners.reshape(-1, 3), np.arange(4 * len(corners)))


@lru_cache(maxsize=2)
def _windows(around: Surroundings, reach: float, rows: int) -> Floats:
    """Return each window's corners, (n, 4, 3) in metres."""
    mesh, found = around.buildings, [np.empty((0, 4, 3))]
    if not mesh.face_count:
        return found[0]
    normals = mesh.area_vectors()
    is_wall = np.abs(normals[:, 2]) <= 0.1 * np.linalg.norm(normals, axis=1)
    walls, roofs = mesh.only(is_wall), mesh.only(~is_wall)
    for head in HEAD + _STOREY * np.arange(rows):
        spots, ways = _bays(around.cut(walls, head))
        # Either side may be the outside, since a model's normals are not to be trusted.
        spots, ways = np.vstack([spots + _PROUD * ways, spots - _PROUD * ways]), np.r_[ways, -ways]
        tops = np.column_stack([spots, around.relief.lowest_near(spots) + head])
        is_kept = _see_plot(spots, ways, around.plan, around.cut(mesh, head), reach)
        tops, ways = tops[is_kept], np.pad(ways[is_kept], ((0, 0), (0, 1)))
        aside = np.cross((0, 0, _PANE / 2), ways)
        corners = np.stack([tops - aside, tops + aside, tops + aside, tops - aside], axis=1)
        corners[:, :2, 2] -= _PANE
        found.append(corners[~_are_indoors(tops + ways, roofs)])
    corners = np.concatenate(found)
    middles = corners.mean(axis=1)
    gaps = shapely.distance(around.plan, shapely.points(middles))
    ranks = gaps + 3 * (middles[:, 2] - around.relief.at(middles))
    return corners[np.sort(np.argsort(ranks.round(3), kind="stable")[:_MOST])].round(4) + 0.0


def _bays(walls: Floats) -> tuple[Floats, Floats]:
    """Return places (n, 2) along segments (m, 2, 2), and unit vectors (n, 2) square to them.

    Segments that run on in a line or a gentle curve are one facade, however it is divided.
    """
    lines = shapely.line_merge(shapely.union_all(shapely.linestrings(walls), grid_size=0.01))
    found = [np.empty((0, 3, 2))]
    for line in shapely.get_parts(lines):
        for start, end in segments_of(shapely.get_coordinates(line.simplify(0.3))):
            if (length := math.dist(start, end)) >= 1.5 * _PANE:
                count = max(round(length / _BAY), 1)
                steps = (np.arange(count)[:, None] + 0.5) * length / count
                shares = (steps + np.array([-_PANE, 0, _PANE]) / 2) / length
                beside = shapely.points(start + shares.reshape(-1, 1) * (end - start))
                on_wall = shapely.get_coordinates(shapely.shortest_line(line, beside))[::2]
                found.append(on_wall.reshape(-1, 3, 2))
    left, spots, right = np.concatenate(found).transpose(1, 0, 2)
    widths = np.linalg.norm(right - left, axis=1, keepdims=True)
    is_flat = widths[:, 0] > _PANE / 2
    return spots[is_flat], (right - left)[is_flat, ::-1] * (1, -1) / widths[is_flat]


def _see_plot(spots: Floats, ways: Floats, plan: Any, walls: Floats, reach: float) -> Bools:
    """Mark the places (n, 2) that look towards the plot and see into it, past walls (m, 2, 2)."""
    nearest = shapely.get_coordinates(shapely.shortest_line(plan, shapely.points(spots)))[::2]
    gaps = np.linalg.norm(nearest - spots, axis=1)
    is_kept = (gaps >= _NEAREST - 2 * _PROUD) & (gaps <= reach)
    # Maps have walls a little over the plot's edge, and what is behind those does not see it.
    inner = plan.buffer(-1.0, join_style="mitre") or plan
    rings = shapely.get_rings(shapely.get_parts(inner))
    rim = np.concatenate([segments_of(shapely.get_coordinates(ring)) for ring in rings])
    fans = np.outer(ways[is_kept] @ (1, 1j), _FAN).ravel()
    rays = spots[is_kept].repeat(len(_FAN), axis=0), np.column_stack([fans.real, fans.imag])
    to_plot, to_wall = (clear_lengths(*rays, each, reach + 1) for each in (rim, walls))
    sees = (to_plot < to_wall).reshape(-1, len(_FAN))
    is_turned_to_it = ((nearest - spots) * ways).sum(axis=1) > 0.5 * gaps
    is_kept[is_kept] = sees[:, 0] | (is_turned_to_it[is_kept] & sees.any(axis=1))
    return is_kept


def _are_indoors(points: Floats, roofs: Mesh) -> Bools:
    """Mark the points (n, 3) that have a roof over them."""
    is_under = np.zeros(len(points), np.bool_)
    if roofs.face_count and len(points):
        spots, faces = shapely.STRtree(face_plans(roofs)).query(
            shapely.points(points), "intersects"
        )
        levels = np.minimum.reduceat(roofs.vertices[roofs.corners, 2], roofs.starts[:-1])
        is_under[spots[levels[faces] > points[spots, 2]]] = True
    return is_under
