"""The list of a design's flats."""

import math
from typing import Any

import numpy as np

from ...geometry.mesh import BOX_NORMALS
from ...schema import Bools, Floats
from .building import Building
from .rulebook import Rulebook
from .spec import LIVING_ROOM

_POINTS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


def schedule(
    building: Building, book: Rulebook, hours: Floats, north: float
) -> list[dict[str, Any]]:
    """Return a row for each flat. `hours` is (flats,), `north` degrees anticlockwise from +y."""
    lattice = building.plot.lattice
    bearings = [math.degrees(math.atan2(x, y)) + north for x, y, _ in BOX_NORMALS[:4]]
    points = np.array([math.floor(bearing / 45 + 0.5) % 8 for bearing in bearings])
    is_outside = ~building.filled[building.cells[:, None] + lattice.sides[:4]]

    def aspect(chosen: Bools) -> str:
        return " ".join(_POINTS[n] for n in sorted(points[is_outside[chosen].any(axis=0)]))

    def row(flat: int) -> dict[str, Any]:
        own = building.flats == flat + 1
        living = own & (building.roles == LIVING_ROOM)
        return {
            "flat": flat + 1,
            "type": book.flat_types[building.types[flat]].name,
            "floor": int(building.floors(building.doors[flat])),
            "area": round(float(own.sum() * lattice.module[:2].prod()), 6),
            "aspect": aspect(own),
            "living_aspect": aspect(living),
            "sun_hours": round(float(hours[flat]), 9),
            "living_room": lattice.centres(building.cells[living][0]).round(9).tolist(),
        }

    return [row(flat) for flat in range(len(building.types))]
