"""One flat of a block, as a brief for its plans."""

from itertools import pairwise

import numpy as np

from ...errors import UserError
from ...geometry.mesh import Mesh
from ...schema import Ints
from ..protocol import Inside
from .building import Building
from .modelling import body

_NEIGHBOURS = "Rest of the Floor"
_CUT = 0.82  # m: high enough to blind a wall, and low enough to see the plan over
_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])
_SMALL_HOME = [
    {"name": "Living room", "kind": "living", "area": 20},
    {"name": "Kitchen", "kind": "kitchen", "area": 6, "next_to": "Living room"},
    {"name": "Bathroom", "kind": "bathroom", "area": 4},
]


def flat_brief(building: Building, flat: int) -> Inside:
    """Return the brief for the plans of a flat, counted from 1."""
    building.chosen_flats([flat], [])  # to refuse a flat that it lacks
    lattice, cells = building.plot.lattice, building.cells[building.flats == flat]
    middles, floors, height = lattice.centres(cells), building.floors(cells), lattice.module[2]
    level = float(lattice.corner[2] + floors.min() * height)
    ground, *upper = (_outline(building, cells[floors == n], flat) for n in np.unique(floors))
    corridor = lattice.centres(building.doors[flat - 1])
    nearest = np.abs((middles - corridor) / lattice.module * (1, 1, 2)).sum(axis=1).argmin()
    door = np.append((middles[nearest, :2] + corridor[:2]) / 2, level)

    is_level = building.floors(building.cells) == floors.min()
    floor = body(building, is_level & (building.flats != flat))
    vertices = floor.vertices.copy()
    vertices[:, 2] = level + (vertices[:, 2] - level) * _CUT / height
    area = len(cells) * lattice.module[:2].prod()
    design = {
        "outline": ground,
        "upper_outlines": upper,
        "level": level,
        "storey_height": min(max(float(height), 2.4), 5.0),
        "roof_pitch": 0,
        "outer_wall": 0.2,
        "inhabitants": 2 + int(max(area - 60, 0) // 15),
        **({"rooms": _SMALL_HOME} if area < 44 else {}),
    }
    site = {
        "context": [{"name": _NEIGHBOURS, "mesh": _NEIGHBOURS}],
        "entrances": [{"name": "Flat's Door", "at": door.tolist()}],
        "attractors": [{"name": "Living Room's Place", "at": middles[0].tolist()}],
    }
    meshes = {_NEIGHBOURS: Mesh(vertices, floor.corners, floor.starts)}
    return Inside(f"Plans of Flat {flat}", "plans", design, site, meshes)


def _outline(building: Building, cells: Ints, flat: int) -> list[list[float]]:
    """Return the corners, in metres, around some cells of one floor."""
    lattice = building.plot.lattice
    around = lattice.coordinates[cells, None, :2] + _SQUARE
    edges = {(tuple(a), tuple(b)) for square in around.tolist() for a, b in pairwise(square)}
    outer = sorted(edge for edge in edges if edge[::-1] not in edges)
    following, loop = dict(outer), [outer[0][0]]
    while loop[-1] in following:
        loop.append(following.pop(loop[-1]))
    if len(loop) <= len(outer):
        raise UserError(f"A floor of flat {flat} is in pieces or has a hole, so it has no outline.")
    return (lattice.corner[:2] + np.array(loop[:-1]) * lattice.module[:2]).round(9).tolist()
