"""The list of a design's flats."""

import math
from typing import Any

import numpy as np

from ...geometry.mesh import BOX_NORMALS
from ...schema import Array
from .building import Building
from .rulebook import Rulebook
from .spec import LIVING_ROOM

_POINTS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


def schedule(
    building: Building, book: Rulebook, hours: Array, north: float
) -> list[dict[str, Any]]:
    """`north` is in degrees anticlockwise from +y."""
    lattice = building.plot.lattice
    bearings = [math.degrees(math.atan2(x, y)) + north for x, y, _ in BOX_NORMALS[:4]]
    points = np.array([math.floor(bearing / 45 + 0.5) % 8 for bearing in bearings])
    is_outside = ~building.filled[building.cells[:, None] + lattice.sides[:4]]

    def aspect(chosen: Array) -> str:
        return " ".join(_POINTS[n] for n in sorted(points[is_outside[chosen].any(axis=0)]))

    rows = []
    for number, (kind, door) in enumerate(zip(building.types, building.doors, strict=True)):
        own = building.flats == number + 1
        living = own & (building.roles == LIVING_ROOM)
        rows.append(
            {
                "flat": number + 1,
                "type": book.flat_types[kind].name,
                "floor": int(building.floors(door)),
                "area": round(float(own.sum() * lattice.module[:2].prod()), 6),
                "aspect": aspect(own),
                "living_aspect": aspect(living),
                "sun_hours": round(float(hours[number]), 9),
                "living_room": lattice.centres(building.cells[living][0]).round(9).tolist(),
            }
        )
    return rows
