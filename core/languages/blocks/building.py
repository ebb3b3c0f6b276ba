"""One design's cells, with the role and the flat of each."""

from typing import NamedTuple

import numpy as np

from ...schema import Array
from .layout import NO_EXIT, Layout
from .plot import Plot
from .rule_tables import Grammar
from .rulebook import LIVING, SERVICE
from .spec import CIRCULATION, FLAT, LIVING_ROOM


class Building(NamedTuple):
    plot: Plot
    cells: Array
    roles: Array
    is_service: Array
    flats: Array  # counted from 1; 0 is circulation
    exit_sides: Array  # NO_EXIT, but for an entrance's cell on the ground
    filled: Array  # by cell number
    # One for each flat:
    types: Array
    doors: Array  # the cell of circulation that it opens onto
    genes: Array  # its position in the genome

    @property
    def living_rooms(self) -> Array:
        return self.cells[self.roles == LIVING_ROOM]

    def floors(self, cells: Array) -> Array:
        return self.plot.lattice.coordinates[cells, 2]


def read_building(layout: Layout, grammar: Grammar, plot: Plot) -> Building:
    """From a layout that has just been unfolded."""
    counts = layout.counts[0]
    flats, cells = layout.flats[: counts["flats"]], layout.cells[: counts["cells"]].copy()
    flat, nth = np.nonzero(np.arange(grammar.cells.shape[1]) < grammar.sizes[flats["rule"], None])
    numbers, uses = np.zeros(len(cells), np.int64), np.full(len(cells), -1)
    numbers[flats["first"][flat] + nth] = flat + 1
    uses[flats["first"][flat] + nth] = grammar.uses[flats["rule"][flat], nth]
    filled = np.zeros(plot.lattice.size, np.bool_)
    filled[cells] = True
    return Building(
        plot,
        cells,
        roles=np.where(numbers == 0, CIRCULATION, np.where(uses == LIVING, LIVING_ROOM, FLAT)),
        is_service=uses == SERVICE,
        flats=numbers,
        exit_sides=np.where(numbers, NO_EXIT, layout.nodes["exit_side"][layout.node_at[cells]]),
        filled=filled,
        types=grammar.types[flats["rule"]],
        doors=layout.nodes["cell"][flats["door"]],
        genes=flats["gene"].copy(),
    )
