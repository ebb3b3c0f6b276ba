"""The genes that build chosen flats of a design, and no others."""

from collections.abc import Collection

import numpy as np

from ...errors import UserError
from ...schema import Array
from .building import Building
from .rule_tables import ENTRANCE, Grammar


def chosen_flats(building: Building, flats: Collection[int], floors: Collection[int]) -> Array:
    """Whether each flat is named, or has a cell on a floor that is."""
    count, levels = len(building.types), building.floors(building.cells)
    for flat in flats:
        if not 1 <= flat <= count:
            raise UserError(f"This block has {count} flats, so there is no flat {flat}.")
    for floor in floors:
        if not building.flats[levels == floor].any():
            raise UserError(f"This block has no flat on floor {floor}; the ground floor is 0.")
    on_floors = building.flats[np.isin(levels, list(floors))]
    return np.isin(np.arange(1, count + 1), [*flats, *on_floors])


def skeleton(genome: Array, positions: Array, grammar: Grammar) -> Array:
    """The flats at these positions, each with the way that leads to it from its entrance's gene."""
    is_kept = np.zeros(len(genome), np.bool_)
    for position in positions:
        start = np.flatnonzero(genome[:position] >= ENTRANCE).max(initial=0)
        is_kept[start:position] |= genome[start:position] >= grammar.first_step
        is_kept[position] = True
    return genome[is_kept]
