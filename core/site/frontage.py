"""Which edges of a plot front a street, which are its rear, and which its sides.

A stored run's shapes rest on these rules, so they must go on giving the same answers.
"""

import math
from functools import lru_cache
from itertools import groupby
from typing import Any

import numpy as np
import shapely
from shapely.geometry.polygon import orient

from ..geometry.sections import clear_lengths, segments_of
from ..geometry.slopes import polygons_in
from ..schema import Array, Bools, Floats
from .entries import Line, Solid
from .model import Site
from .role_settings import STREET_REACH
from .surroundings import HEAD, Surroundings, surroundings_of

_SPACING, _MOST_RAYS = 2.0, 25  # m between the lines that go out from an edge, and for one edge
_OVERHANG = 0.3  # m by which a map may have a building on the plot reach over its edge
_JOG = 2.0  # m: a shorter stretch takes the kind of the edge beside it
_SQUARE = math.cos(math.radians(45)) - 1e-6
_STRAIGHT = 0.2  # m by which a straight edge may stand for the ground along it


def edges_of(plot: Solid, site: Site) -> tuple[Line, ...]:
    """Return a boundary's rim on the ground, in stretches that are named street, side or rear."""
    around = surroundings_of(plot, site, STREET_REACH)
    lines = (segments_of(np.array(street.line)) for street in site.entries("streets"))
    streets = np.concatenate([np.empty((0, 2, 2)), *lines])
    is_near = (streets.min(axis=1) <= around.box[1]) & (streets.max(axis=1) >= around.box[0])
    return _edges(around, streets[is_near.all(axis=1)].tobytes())


def ways_in(site: Site, places: Floats) -> Floats | None:
    """Return for places (n, 2) the nearest points (n, 2) of the frontage, or else of a street.

    There are none on a site that has no streets, or that has an entrance of its own.
    """
    if site.entrances or not site.entries("streets"):
        return None
    edges = (edge for plot in site.boundaries[:1] for edge in plot.edges or edges_of(plot, site))
    lines = [edge for edge in edges if edge.name == "street"] or site.entries("streets")
    fronts = shapely.MultiLineString([each.line for each in lines])
    return shapely.get_coordinates(shapely.shortest_line(fronts, shapely.points(places)))[::2]


@lru_cache(maxsize=4)
def _edges(around: Surroundings, street_bytes: bytes) -> tuple[Line, ...]:
    parts = [orient(part) for part in polygons_in(around.plan)]
    outer, holes = [part.exterior for part in parts], [h for part in parts for h in part.interiors]
    rings = [segments_of(np.array(ring.coords)) for ring in outer + holes]
    edges, ends = np.concatenate(rings), np.cumsum(list(map(len, rings)))[:-1]
    kinds = np.full(len(edges), "side", "U6")
    if street_bytes:
        is_front = _fronts_a_street(edges, np.frombuffer(street_bytes).reshape(-1, 2, 2), around)
        is_rear = _lies_opposite(np.concatenate(list(map(_trends, rings))), edges, is_front)
        is_rear[sum(map(len, rings[: len(outer)])) :] = False
        kinds[is_rear], kinds[is_front] = "rear", "street"
    found = []
    for ring, own in zip(rings, np.split(kinds, ends), strict=True):
        for kind, numbers in _stretches(_without_jogs(own, _lengths(ring))):
            corners = np.vstack([ring[numbers, 0], ring[numbers[-1], 1]])
            found.append(Line(kind, tuple(map(tuple, _draped(corners, around).tolist()))))
    return tuple(found)


def _lengths(edges: Floats) -> Floats:
    return np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1)


def _normals(edges: Floats) -> Floats:
    """Return the unit vectors (n, 2) out of the plot, which is on the left of edges (n, 2, 2)."""
    return (edges[:, 1] - edges[:, 0])[:, ::-1] * (1, -1) / _lengths(edges).clip(1e-9)[:, None]


def _fronts_a_street(edges: Floats, streets: Floats, around: Surroundings) -> Bools:
    """Mark the edges from half of which a line straight out meets a street before a building."""
    counts = (2 * (_lengths(edges) / _SPACING // 2) + 1).clip(1, _MOST_RAYS).astype(int)
    owners = np.repeat(np.arange(len(edges)), counts)
    shares = (np.arange(len(owners)) - (counts.cumsum() - counts)[owners] + 0.5) / counts[owners]
    starts = edges[owners, 0] + shares[:, None] * (edges[owners, 1] - edges[owners, 0])
    ways, walls = _normals(edges)[owners], around.cut(around.buildings, HEAD)
    # From just within, since a plot may run up to the centre line.
    to_street = clear_lengths(starts - _OVERHANG * ways, ways, streets, STREET_REACH + _OVERHANG)
    to_wall = clear_lengths(starts + _OVERHANG * ways, ways, walls, STREET_REACH) + _OVERHANG
    to_plot = clear_lengths(starts + 1e-4 * ways, ways, edges, STREET_REACH)
    return 2 * np.bincount(owners, to_street - _OVERHANG < np.minimum(to_wall, to_plot)) > counts


def _trends(ring: Floats) -> Floats:
    """Return for each edge (n, 2, 2) of a ring itself, or if it is short, the chord round it."""
    lengths = _lengths(ring)
    firsts = lengths.cumsum() - lengths
    spans = (firsts + lengths / 2)[:, None] + np.maximum(lengths / 2, _JOG)[:, None] * (-1, 1)
    chords = [np.interp(spans, firsts, ring[:, 0, n], period=lengths.sum()) for n in range(2)]
    return np.stack(chords, axis=2)


def _lies_opposite(trends: Floats, edges: Floats, is_front: Bools) -> Bools:
    """Mark the edges that face away from the main frontage, where that is nearest to them."""
    if not is_front.any():
        return is_front.copy()
    normals, lengths = _normals(trends[is_front]), _lengths(edges[is_front])
    main = normals[((normals @ normals.T).clip(0) ** 4 @ lengths).round(3).argmax()]
    is_main = normals @ main > _SQUARE
    tree = shapely.STRtree(shapely.linestrings(edges[is_front][is_main]))
    nearest = tree.nearest(shapely.points(edges.mean(axis=1)))
    return (_normals(trends) * normals[is_main][nearest]).sum(axis=1) < -_SQUARE


def _stretches(kinds: Array) -> list[tuple[str, list[int]]]:
    """Return a ring's runs of edges of one kind, each with the edges' numbers."""
    order = np.roll(np.arange(len(kinds)), -int((kinds != np.roll(kinds, 1)).argmax())).tolist()
    return [(str(kind), list(run)) for kind, run in groupby(order, lambda n: kinds[n])]


def _without_jogs(kinds: Array, lengths: Floats) -> Array:
    """Give each short stretch the kind of its longer neighbour, but keep the only frontage."""
    kinds = kinds.copy()
    while len(runs := _stretches(kinds)) > 1:
        sizes = [float(lengths[numbers].sum()) for _, numbers in runs]
        is_lone = [kind for kind, _ in runs].count("street") == 1
        free = [n for n, (kind, _) in enumerate(runs) if not (is_lone and kind == "street")]
        if sizes[shortest := min(free, key=sizes.__getitem__)] >= _JOG:
            break
        longer = max(shortest - 1, (shortest + 1) % len(runs), key=sizes.__getitem__)
        kinds[runs[shortest][1]] = runs[longer][0]
    return kinds


def _draped(corners: Floats, around: Surroundings) -> Floats:
    """Return a line (n, 2) on the ground, (m, 3), with more points where the ground bends."""
    points: list[Any] = [[*corners[0], float(around.relief.at(corners[0]))]]
    for start, end in segments_of(corners):
        length = math.dist(start, end)
        steps = np.linspace(0, length, min(math.ceil(length / _SPACING), 100) + 1)
        levels = around.relief.at(start + np.outer(steps / length, end - start))
        profile = shapely.LineString(np.column_stack([steps, levels]))
        for step, level in profile.simplify(_STRAIGHT).coords[1:]:
            points.append([*(end - (1 - step / length) * (end - start)), level])
    return np.array(points)
