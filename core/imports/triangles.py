"""Levels that are joined into triangles, as surveyors join them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ..schema import Bools, Floats, Ints

_NEEDLE = np.cos(np.radians(150))  # of the angle that faces the rim


@dataclass(frozen=True, eq=False)
class Triangles:
    points: Floats  # (points, 3) m, no two of them in one place
    faces: Ints  # (faces, 3) anticlockwise from above

    @classmethod
    def joining(cls, points: Floats) -> Triangles:
        """Return the Delaunay triangles of points (n, 3), less the thinnest at the rim."""
        points = points[np.unique(points[:, 0] + 1j * points[:, 1], return_index=True)[1]]
        if len(points) < 3:
            return cls(points, np.empty((0, 3), int))
        # GEOS leaves slivers among points in a row, as a turned grid's are, so they are shaken.
        # The frame takes those that would lie along a straight rim.
        plan = (points[:, :2] - points[0, :2]) / np.ptp(points[:, :2], axis=0).max()
        plan += np.random.default_rng(0).uniform(-1e-10, 1e-10, plan.shape)
        plan = np.vstack([plan, [[-100, -100], [100, -100], [0, 100]]])
        # A line holds the points as well as a multipoint does, and is quicker to make.
        joined = shapely.delaunay_triangles(shapely.LineString(plan))
        corners = (shapely.get_coordinates(joined) @ [1, 1j]).reshape(-1, 4)[:, :3]
        order = np.argsort(places := plan @ [1, 1j])
        faces = order[np.searchsorted(places, corners, sorter=order)]
        is_clockwise = _cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) < 0
        faces[is_clockwise] = faces[is_clockwise, ::-1]
        return cls(points, faces[(faces < len(points)).all(axis=1)])

    @cached_property
    def corners(self) -> Floats:
        """They are complex numbers in plan, (faces, 3)."""
        return (self.points[:, 0] + 1j * self.points[:, 1])[self.faces]

    @cached_property
    def edges(self) -> Ints:
        """Each runs from a corner of a face to the next, (faces, 3, 2)."""
        return np.stack([self.faces, np.roll(self.faces, -1, axis=1)], axis=2)

    @cached_property
    def _across(self) -> Ints:
        """It is the face beyond each edge, or -1 at the rim, (faces, 3)."""
        starts, ends = self.edges.reshape(-1, 2).T.astype(np.int64)
        keys, twins = starts << 32 | ends, ends << 32 | starts
        order = np.argsort(keys)
        found = order[np.searchsorted(keys, twins, sorter=order) % max(len(keys), 1)]
        return np.where(keys[found] == twins, found // 3, -1).reshape(-1, 3)

    @cached_property
    def _boxes(self) -> shapely.STRtree:
        return shapely.STRtree(np.asarray(shapely.linestrings(self.points[self.faces, :2])))

    def only(self, is_kept: Bools) -> Triangles:
        """Return the faces that a mask (faces,) chooses, with only the points they use."""
        used, faces = np.unique(self.faces[is_kept].ravel(), return_inverse=True)
        return Triangles(self.points[used], faces.reshape(-1, 3))

    def without_needles(self) -> Triangles:
        """Peel the rim of its slivers, which join far points and so stand up like fins."""
        facing = np.roll(self.corners, 1, axis=1)
        one, other = self.corners - facing, np.roll(self.corners, -1, axis=1) - facing
        is_long = (one * other.conj()).real < _NEEDLE * np.abs(one * other)
        is_kept = np.append(np.ones(len(self.faces), bool), False)  # the last is the outside
        slivers, sides = np.nonzero(is_long)
        beyond = self._across[slivers, sides]
        while (is_bare := is_kept[slivers] & ~is_kept[beyond]).any():
            is_kept[slivers[is_bare]] = False
        return self.only(is_kept[:-1])

    def locate(self, xy: Floats) -> tuple[Ints, Floats]:
        """Return the face under each point (n, 2) and its level there, or else -1 and NaN."""
        asked, faces = self._boxes.query(shapely.points(xy))
        spokes = self.corners[faces] - (xy[:, 0] + 1j * xy[:, 1])[asked, None]
        shares = _cross(np.roll(spokes, -1, axis=1), np.roll(spokes, 1, axis=1))
        whole = shares.sum(axis=1)
        is_in = (shares.min(axis=1) >= -1e-9 * whole) & (whole > 0)
        asked, faces, shares = asked[is_in], faces[is_in], shares[is_in] / whole[is_in, None]
        under, levels = np.full(len(xy), -1), np.full(len(xy), np.nan)
        under[asked] = faces
        levels[asked] = (shares * self.points[self.faces[faces], 2]).sum(axis=1)
        return under, levels

    def heights(self, xy: Floats) -> Floats:
        """Return the level at each point (n, 2). Beyond the rim, it is that of the rim nearby."""
        under, levels = self.locate(xy)
        if len(beyond := np.flatnonzero(under < 0)):
            rim = self.points[self.edges[self._across < 0]]
            tree = shapely.STRtree(np.asarray(shapely.linestrings(rim[..., :2])))
            asked, nearest = tree.query_nearest(shapely.points(xy[beyond]), all_matches=False)
            start, run = rim[nearest, 0], rim[nearest, 1] - rim[nearest, 0]
            along = ((xy[beyond[asked]] - start[:, :2]) * run[:, :2]).sum(axis=1)
            share = np.clip(along / (run[:, :2] ** 2).sum(axis=1), 0, 1)
            levels[beyond[asked]] = start[:, 2] + share * run[:, 2]
        return levels


def _cross(one: Floats, other: Floats) -> Floats:
    return (one.conj() * other).imag
