"""All that the measuring kernels need to know of one brief's grammar, lattice and plot."""

from typing import NamedTuple

import numpy as np

from ...schema import Array, Floats, Ints, Settings
from .entrances import Access
from .lattice import Lattice
from .plot import Plot
from .rule_tables import Grammar
from .rulebook import rulebook_of, wanted_mix
from .tiles import Tiles, tile_rules

# A cell's two rows in `Layout.rows`, and its coordinates.
_PLACE = np.dtype(
    [("row_x", "u2"), ("row_y", "u2"), ("x", "u1"), ("y", "u1"), ("z", "u1")], align=True
)


class BriefTables(NamedTuple):
    grammar: Grammar
    access: Access
    coordinates: Ints  # (cells, 3)
    sides: Ints  # (6,) offsets to a cell's neighbours
    module: Floats  # (3,) a cell's size in metres
    corner: Floats  # (3,) the lattice's lowest, in metres
    places: Array  # (cells,) of _PLACE
    row_keys: Ints  # (rows,) random odd uint64, by which `Layout.rows_x` are hashed
    tiles: Tiles
    grounded: Ints  # like `Layout.rows_x`: the cells that stand on the ground, or on columns
    plot_area: float  # m²
    mix: Floats  # (types,) the share that is wanted of each type of flat


def tabulate_brief(design: Settings, plot: Plot, grammar: Grammar, access: Access) -> BriefTables:
    lattice = plot.lattice
    rows = (lattice.shape[1] + 2) * (lattice.shape[2] + 2)
    return BriefTables(
        *(grammar, access, lattice.coordinates, lattice.sides, lattice.module, lattice.corner),
        places=_places_in(lattice),
        row_keys=np.random.default_rng(0).integers(0, 2**64, rows, np.uint64) | np.uint64(1),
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
