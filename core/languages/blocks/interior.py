"""One flat of a block, as a brief for its plans."""

import numpy as np

from ...errors import UserError
from ...geometry.mesh import BOX_NORMALS, Mesh
from ..protocol import Inside
from .building import Building
from .lattice import CELL, COORDINATES, SIDES, centres
from .modelling import body

_NEIGHBOURS = "Rest of the Floor"
_CUT = 0.82  # m: high enough to blind a wall, and low enough to see the plan over


def flat_brief(building: Building, flat: int) -> Inside:
    count = int(building.flats.max())
    if not 1 <= flat <= count:
        raise UserError(f"This block has {count} flats, so there is no flat {flat}.")
    cells = building.cells[building.flats == flat]
    middles = centres(cells)
    (left, bottom, level), (right, top, _) = (
        (middles.min(axis=0) - CELL / 2).tolist(),
        (middles.max(axis=0) + CELL / 2).tolist(),
    )
    own, side = np.argwhere(
        np.isin(cells[:, None] + SIDES[:4], building.cells[building.flats == 0])
    )[0]
    door = middles[own] + (BOX_NORMALS[side] - (0, 0, 1)) * CELL / 2

    is_beside = (COORDINATES[building.cells, 2] == COORDINATES[cells[0], 2]) & (
        building.flats != flat
    )
    floor = body(building, is_beside)
    vertices = floor.vertices.copy()
    vertices[:, 2] = level + (vertices[:, 2] - level) * _CUT / CELL
    design = {
        "outline": [[left, bottom], [right, bottom], [right, top], [left, top]],
        "level": level,
        "storey_height": CELL,
        "roof_pitch": 0,
        "outer_wall": 0.2,
        "inhabitants": 2,
    }
    site = {
        "context": [{"name": _NEIGHBOURS, "mesh": _NEIGHBOURS}],
        "entrances": [{"name": "Flat's Door", "at": door.tolist()}],
        "attractors": [{"name": "Living Room's Place", "at": middles[0].tolist()}],
    }
    meshes = {_NEIGHBOURS: Mesh(vertices, floor.corners, floor.starts)}
    return Inside(f"Plans of Flat {flat}", "plans", design, site, meshes)
