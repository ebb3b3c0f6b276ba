"""The cells that a block may be built of.

A cell is one number, its place in a padded grid. A rule is then a list of offsets, and the
padding, which is always blocked, stands in for every check of the lattice's edges.
"""

import numpy as np

from ...errors import UserError
from ...geometry.mesh import BOX_NORMALS, TOUCH
from ...schema import Array, Floats, Ints, Settings
from ...site.model import Site
from ...site.role_settings import HEIGHT
from .rulebook import rulebook_of
from .siting import MOST_CELLS, cell_size, shift_for

GRID = "the grid (design.lattice)"  # as messages name it


class Lattice:
    def __init__(self, design: Settings, site: Site) -> None:
        self.module: Floats = cell_size(design)
        counts: Ints = np.array(design["lattice"], np.int64)
        # The lowest cell, counted from the one that stands on the origin.
        self.first: Ints = np.append(-((counts[:2] - 1) // 2), 0)
        self.is_fitted, self.is_cropped = bool(design["fit_plot"] and site.boundaries), False
        self._shift = shift_for(design, site)
        if self.is_fitted:
            counts = self._fit(site, counts[2])
        self.shape: tuple[int, ...] = tuple(counts.tolist())
        self.corner: Floats = (self.first - (0.5, 0.5, 0)) * self.module + self._shift
        cells = [cell for rule in rulebook_of(design).rules for cell in rule.cells]
        self._padding = max(2, int(np.abs(cells).max()))
        padded = counts + 2 * self._padding
        self.strides: Ints = np.array([padded[1] * padded[2], padded[2], 1])
        self.sides: Ints = BOX_NORMALS @ self.strides  # +x −x +y −y +z −z
        indices = np.indices(padded.tolist(), np.int16).reshape(3, -1).T
        self.coordinates: Ints = np.ascontiguousarray(indices - self._padding)
        self.size = len(indices)

    def _fit(self, site: Site, floors: int) -> Ints:
        """Move the lattice onto the plot, and return (3,) its number of cells each way."""
        bounds = np.array([solid.mesh.bounds() for solid in site.boundaries]) - self._shift
        low, high = bounds[:, 0].max(axis=0) - TOUCH, bounds[:, 1].min(axis=0) + TOUCH
        first = np.ceil(low[:2] / self.module[:2] + 0.5)
        last = np.floor(high[:2] / self.module[:2] - 0.5)
        floors = floors if high[2] >= HEIGHT.high / 2 else high[2] // self.module[2]
        counts = np.append(last - first + 1, floors)
        if counts.min() < 1:
            names = " and ".join(map(str, site.boundaries[:3]))
            size = " × ".join(f"{side:g}" for side in self.module)
            raise UserError(f"Nothing fits: there is no room for a cell of {size} m in {names}.")
        self.is_cropped = bool(counts[:2].max() > MOST_CELLS)
        counts = counts.clip(2, MOST_CELLS)
        nearest = np.clip(-((counts[:2] - 1) // 2), first, np.maximum(first, last - counts[:2] + 1))
        self.first = np.append(nearest, 0).astype(np.int64)
        return counts.astype(np.int64)

    def cell_at(self, coordinates: Ints) -> Ints:
        """Return the numbers of the cells at coordinates (..., 3)."""
        return (coordinates + self._padding) @ self.strides

    def centres(self, cells: Ints) -> Floats:
        """Return (..., 3) the cells' centres on the site, in metres."""
        return self.corner + (self.coordinates[cells] + 0.5) * self.module

    def column_at(self, x: float, y: float) -> Ints:
        """Return (2,) the coordinates of the cells over a point of the site, even outside."""
        return np.floor(((x, y) - self.corner[:2]) / self.module[:2]).astype(np.int64)

    def holds(self, column: Ints) -> bool:
        return bool(((column >= 0) & (column < self.shape[:2])).all())

    def padded(self, values: Array, border: int) -> Array:
        """Return values (x, y, z) of the lattice as (cells,), with `border` in the padding."""
        return np.pad(values, self._padding, constant_values=border).ravel()
