"""The lattice's geometry and the plot's, as the measuring kernels take them."""

from typing import NamedTuple

import numpy as np

from ...schema import Array, Settings
from .lattice import Lattice
from .plot import Plot
from .rule_tables import Grammar
from .rulebook import rulebook_of, wanted_mix
from .tiles import Tiles, tile_rules

# A cell's two rows in `Layout.rows`, and its coordinates.
_PLACE = np.dtype(
    [("row_x", "u2"), ("row_y", "u2"), ("x", "u1"), ("y", "u1"), ("z", "u1")],
    align=True,
)


class Frame(NamedTuple):
    coordinates: Array  # (cells, 3)
    sides: Array  # (6,) offsets
    module: Array  # (3,)
    corner: Array  # (3,)
    places: Array  # by cell number
    row_keys: Array  # random odd numbers, by which `rows_x` are hashed
    tiles: Tiles
    grounded: Array  # like `rows_x`: the cells that stand on the ground, or on columns
    plot_area: float
    mix: Array  # the share that is wanted of each type of flat


def frame_for(design: Settings, plot: Plot, grammar: Grammar) -> Frame:
    lattice = plot.lattice
    return Frame(
        *(lattice.coordinates, lattice.sides, lattice.module, lattice.corner),
        places=_places_in(lattice),
        row_keys=_row_keys(lattice),
        tiles=tile_rules(rulebook_of(design), grammar, lattice),
        grounded=plot.grounded_rows(),
        plot_area=plot.area,
        mix=np.array(wanted_mix(design)),
    )


def _places_in(lattice: Lattice) -> Array:
    (width, depth, floors), (x, y, z) = lattice.shape, lattice.coordinates.T.astype(np.int64)
    places = np.empty(lattice.size, _PLACE)
    places["row_x"] = (z + 1) * (depth + 2) + y + 1
    places["row_y"] = (floors + 2) * (depth + 2) + (z + 1) * (width + 2) + x + 1
    places["x"], places["y"], places["z"] = x, y, z
    return places


def _row_keys(lattice: Lattice) -> Array:
    rows = (lattice.shape[1] + 2) * (lattice.shape[2] + 2)
    return np.random.default_rng(0).integers(0, 2**64, rows, np.uint64) | np.uint64(1)
