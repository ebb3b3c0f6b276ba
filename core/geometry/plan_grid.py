"""Meshes seen from above, at the nodes of a square grid. It loads no numba."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..memo import memoised
from ..schema import Bools, Floats, Ints
from .mesh import Mesh
from .right_angles import PlanAxes, main_direction

_STEEPEST = 0.2  # the cosine of a face's slope, below which it is a wall
_ASKEW = np.array([1.237e-6, 2.713e-6])  # steps: keeps nodes off edges drawn in round numbers


class PlanGrid(NamedTuple):
    axes: PlanAxes  # its origin is the first node
    step: float  # m
    shape: tuple[int, int]

    @classmethod
    def over(cls, low: Floats, high: Floats, most: int, angle: float = 0.0) -> "PlanGrid":
        """Return a grid over a box in axes turned by the angle, in steps of 0.25 m or more."""
        axes = PlanAxes.turned(np.zeros(2), angle)
        step = max(0.25, float((high - low).max()) / most)
        x, y = (np.ceil((high - low) / step - 1e-6).clip(1).astype(int) + 1).tolist()
        return cls(axes._replace(origin=axes.to_site(low)), step, (x, y))

    def widened(self, steps: int) -> "PlanGrid":
        corner = self.axes.to_site(np.full(2, -steps * self.step))
        x, y = (count + 2 * steps for count in self.shape)
        return PlanGrid(self.axes._replace(origin=corner), self.step, (x, y))

    def nodes(self) -> Floats:
        """Return where each node is on the site, [x, y, 2] in metres."""
        return self.axes.to_site(self.step * np.moveaxis(np.indices(self.shape), 0, -1))

    def steps_to(self, points: Floats) -> Floats:
        """Return points on the site (..., 2 or 3) in steps from the first node, (..., 2)."""
        return self.axes.from_site(points[..., :2]) / self.step

    def covered(self, mesh: Mesh) -> Bools:
        """Tell whether a face lies straight above or below each node, [x, y]."""
        nodes, _, _, counts = _known_crossings(self, mesh)
        return np.bincount(nodes, counts, np.prod(self.shape)).reshape(self.shape) > 0

    def heights(self, mesh: Mesh) -> Floats:
        """Return the level to walk on at each node, [x, y] in metres, or NaN for none.

        It is the lowest face that looks up, which passes over both a base and any roofs.
        """
        nodes, levels, looks_up, _ = _known_crossings(self, mesh)
        lowest = np.full((2, np.prod(self.shape)), np.nan)
        np.fmin.at(lowest, (looks_up.astype(int), nodes), levels)
        down, up = lowest.reshape(2, *self.shape)
        if (down > up).sum() > (down < up).sum() + np.isnan(down).sum():  # it is inside out
            down, up = up, down
        return np.where(np.isnan(up), down, up)

    def _crossings(self, mesh: Mesh) -> tuple[Ints, Floats, Bools, Ints]:
        """Return each meeting of a node and a face's fan: node, height, side and count (±1)."""
        points = np.column_stack([self.steps_to(mesh.vertices) - _ASKEW, mesh.vertices[:, 2]])
        mesh = _within(Mesh(points, mesh.corners, mesh.starts), self.shape)
        normals = mesh.area_vectors() * (1, 1, self.step) if mesh.face_count else np.empty((0, 3))
        is_flat = np.abs(normals[:, 2]) > _STEEPEST * np.linalg.norm(normals, axis=1)
        fans, faces = mesh.fans()
        fans, looks_up = fans[is_flat[faces]], normals[faces[is_flat[faces]], 2] > 0
        low = np.ceil(fans[:, :, :2].min(axis=1)).clip(0, self.shape).astype(int)
        sizes = (np.floor(fans[:, :, :2].max(axis=1)) + 1).clip(low, self.shape).astype(int) - low
        counts = sizes.prod(axis=1)
        owners = np.repeat(np.arange(len(fans)), counts)
        nth = np.arange(len(owners)) - (counts.cumsum() - counts)[owners]
        x, y = (low[owners] + np.column_stack(np.divmod(nth, sizes[owners, 1]))).T
        first = fans[owners, 0].T
        (ux, uy, uz), (vx, vy, vz) = (fans[owners, n].T - first for n in (1, 2))
        area, px, py = ux * vy - uy * vx, x - first[0], y - first[1]
        with np.errstate(divide="ignore", invalid="ignore"):
            u, v = (px * vy - py * vx) / area, (py * ux - px * uy) / area
            hits, levels = (u >= 0) & (v >= 0) & (u + v <= 1), first[2] + u * uz + v * vz
        sides = looks_up[owners[hits]]
        # Where the fan of a concave face strays outside it, a backward triangle cancels it.
        counted = np.where(sides == (area[hits] > 0), 1, -1)
        return (x * self.shape[1] + y)[hits], levels[hits], sides, counted


# A scene is read again at each step of a drag, and most of it has not moved.
_known_crossings = memoised(
    PlanGrid._crossings,
    lambda grid, mesh: (*map(np.ndarray.tobytes, grid.axes), *grid[1:], mesh.digest),
    size=8,
)


class Relief(NamedTuple):
    """A Relief is the ground's height. Beyond what is known of it, the nearest one goes on."""

    grid: PlanGrid
    heights: Floats  # [x, y] in metres

    @classmethod
    def of(cls, meshes: Iterable[Mesh], grid: PlanGrid, otherwise: float) -> "Relief":
        """Return the highest of the meshes, or with none in sight a plain at `otherwise`."""
        heights = np.fmax.reduce([np.full(grid.shape, np.nan), *map(grid.heights, meshes)])
        if np.isnan(heights).all():
            return cls(grid._replace(shape=(2, 2)), np.full((2, 2), otherwise))
        return cls(grid, filled_in(heights))

    def at(self, points: Floats) -> Floats:
        """Return the heights (...) under points (..., 2 or 3)."""
        last = np.subtract(self.grid.shape, 1)
        steps = self.grid.steps_to(points).clip(0, last)
        cells = np.minimum(steps.astype(int), last - 1)
        (x, y), (u, v) = np.moveaxis(cells, -1, 0), np.moveaxis(steps - cells, -1, 0)
        heights = self.heights
        near, far = (heights[x, n] + u * (heights[x + 1, n] - heights[x, n]) for n in (y, y + 1))
        return (near + v * (far - near)).round(4)

    def lowest_near(self, points: Floats) -> Floats:
        """Return the least height within a step of each point (n, 2 or 3): grids blur banks."""
        ways = self.grid.step * np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)])
        return self.at(points[:, None, :2] + ways).min(axis=1)

    def under(self, mesh: Mesh) -> Floats:
        """Return the heights at a mesh's corners and all over its plan, (n,)."""
        low, high = mesh.bounds()[:, :2]
        grid = PlanGrid.over(low, high, 48)
        corners = mesh.vertices[mesh.corners, :2]
        return self.at(np.concatenate([corners, grid.nodes()[grid.covered(mesh)]]))


def wall_direction(mesh: Mesh) -> float:
    """Return the angle that a solid's walls are mostly square to, however its roof is cut."""
    normals, corners = mesh.area_vectors(), mesh.vertices[mesh.corners, :2]
    is_wall = np.abs(normals[:, 2]) < _STEEPEST * np.linalg.norm(normals, axis=1)
    sides = (corners[mesh.next_corners()] - corners)[np.repeat(is_wall, np.diff(mesh.starts))]
    return main_direction(sides) if sides.any() else 0.0


def clearances(free: Bools) -> Ints:
    """Count chessboard steps from each node [x, y] to one that is not free, or off the grid."""
    steps = np.zeros(free.shape, np.int64)
    while free.any():
        steps += free
        ring = np.pad(free, 1)
        ring = ring[2:] & ring[1:-1] & ring[:-2]
        free = ring[:, 2:] & ring[:, 1:-1] & ring[:, :-2]
    return steps


def _within(mesh: Mesh, shape: tuple[int, int]) -> Mesh:
    """Drop the faces that lie wholly to one side of a grid, in whose steps the mesh is."""
    x, y = mesh.vertices[:, :2].T
    sides = np.packbits([x < 0, y < 0, x > shape[0], y > shape[1]], axis=0)[0]
    return mesh.only(np.bitwise_and.reduceat(sides[mesh.corners], mesh.starts[:-1]) == 0)


def filled_in(heights: Floats) -> Floats:
    """Bridge NaNs [x, y] along rows, or else columns. Beyond an edge the last height goes on."""
    return np.ascontiguousarray(_filled_along_rows(_filled_along_rows(heights).T).T)


def _filled_along_rows(heights: Floats) -> Floats:
    places, is_known = np.arange(count := heights.shape[1]), ~np.isnan(heights)
    before = np.maximum.accumulate(np.where(is_known, places, -2 * count), axis=1)
    after = np.minimum.accumulate(np.where(is_known, places, 3 * count)[:, ::-1], axis=1)[:, ::-1]
    first = np.take_along_axis(heights, before.clip(0, count - 1), 1)
    last = np.take_along_axis(heights, after.clip(0, count - 1), 1)
    between = first + (last - first) * (places - before) / np.maximum(after - before, 1)
    return np.where(np.isnan(between), np.fmax(first, last), between)
