"""One design's cells, with the role and the flat of each."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ...errors import UserError
from ...schema import Bools, Ints
from .layout import NO_EXIT, Layout
from .plot import Plot
from .rule_tables import Grammar
from .rulebook import LIVING, SERVICE
from .spec import CIRCULATION, FLAT, LIVING_ROOM


class Building(NamedTuple):
    plot: Plot
    cells: Ints  # (built,) cell numbers; the next four have an item for each
    roles: Ints
    is_service: Bools
    flats: Ints  # counted from 1; 0 is circulation
    exit_sides: Ints  # NO_EXIT, but for an entrance's cell on the ground
    filled: Bools  # (cells of the lattice,)
    # One for each flat:
    types: Ints
    doors: Ints  # the cell of circulation that it opens onto
    genes: Ints  # its position in the genome

    @property
    def living_rooms(self) -> Ints:
        return self.cells[self.roles == LIVING_ROOM]

    def floors(self, cells: Ints) -> Ints:
        return self.plot.lattice.coordinates[cells, 2]

    def chosen_flats(self, flats: Collection[int], floors: Collection[int]) -> Bools:
        """Return (flats,) whether each is named, or has a cell on a floor that is."""
        count, levels = len(self.types), self.floors(self.cells)
        for flat in flats:
            if not 1 <= flat <= count:
                raise UserError(f"This block has {count} flats, so there is no flat {flat}.")
        for floor in floors:
            if not self.flats[levels == floor].any():
                raise UserError(f"This block has no flat on floor {floor}; the ground floor is 0.")
        on_floors = self.flats[np.isin(levels, list(floors))]
        return np.isin(np.arange(1, count + 1), [*flats, *on_floors])


def read_building(layout: Layout, grammar: Grammar, plot: Plot) -> Building:
    """Return the building in a layout whose cells and graph have just been listed."""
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
