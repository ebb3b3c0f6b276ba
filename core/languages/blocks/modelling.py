"""From a building's cells to meshes."""

from collections.abc import Iterator

import numpy as np

from ...geometry.mesh import Mesh
from ...geometry.skin import skin
from ...schema import Array
from . import facades
from .building import Building
from .facades import WALL, Piece
from .lattice import CELL, COORDINATES, ORIGIN, SIDES, centres
from .spec import BALCONY, CIRCULATION, FLAT, LIVING_ROOM, WINDOW

_UP, _DOWN = SIDES[4:]
_RELIEF = 0.04  # m by which trim stands off the body

# A piece, and for each copy its cell, the side that it faces, and the role of the cell.
_Placement = tuple[Piece, Array, Array, Array]


def body(building: Building, chosen: Array | slice = slice(None)) -> Mesh:
    """The closed skin of the chosen cells."""
    vertices, quads, owners = skin(COORDINATES[building.cells[chosen]].astype(np.int64))
    roles, flats = building.roles[chosen][owners], building.flats[chosen][owners]
    return Mesh.from_quads(ORIGIN + vertices * CELL, quads, material=roles, role=roles, flat=flats)


def parts(building: Building) -> dict[str, Mesh]:
    return {
        f"Flat {flat:02}" if flat else "Circulation": body(building, building.flats == flat)
        for flat in np.unique(building.flats)
    }


def preview(building: Building, off_site: Array) -> Mesh:
    """`off_site` marks the cells that the site keeps trim out of."""
    terraces = _terraces(building, off_site)
    placements = [*_cladding(building, terraces), *_fittings(building, terraces, off_site)]
    return _loose_quads(*_place(placements))


def trim(building: Building, off_site: Array) -> Mesh:
    """Windows, balconies and columns, to stand beside the body."""
    terraces = _terraces(building, off_site)
    cladding, materials = _place(list(_cladding(building, terraces)))
    inlays = np.isin(materials, (WINDOW, BALCONY))
    panes = cladding[inlays]
    normals = np.cross(panes[:, 1] - panes[:, 0], panes[:, 2] - panes[:, 0])
    panes += _RELIEF * np.sign(normals)[:, None]
    fittings, fitting_materials = _place(list(_fittings(building, terraces, off_site)))
    return _loose_quads(
        np.concatenate([panes, fittings]), np.concatenate([materials[inlays], fitting_materials])
    )


def _terraces(building: Building, off_site: Array) -> Array:
    """A mask of the empty cells that serve a living room as a balcony."""
    rooms = building.living_rooms
    beside = (rooms[COORDINATES[rooms, 2] >= 2, None] + SIDES[:4]).ravel()
    terraces = np.zeros_like(building.filled)
    terraces[beside] = ~building.filled[beside] & building.filled[beside + _DOWN]
    return terraces & ~off_site


def _cladding(building: Building, terraces: Array) -> Iterator[_Placement]:
    """Pieces that together cover each outside face exactly."""
    owners, sides = np.nonzero(~building.filled[building.cells[:, None] + SIDES])
    cells, roles = building.cells[owners], building.roles[owners]
    outside = cells + SIDES[sides]
    wall = sides < 4
    # A flat's cells are listed in a row, so the one before tells which way it runs.
    gable = (roles == FLAT) & (cells - building.cells[owners - 1] == SIDES[sides])
    opens = (COORDINATES[cells, 2] == 0) | ((roles == LIVING_ROOM) & terraces[outside])
    for piece, chosen in (
        (facades.BLANK_WALL, wall & gable),
        (facades.ROOM_WINDOW, wall & (roles == FLAT) & ~gable),
        (facades.LIVING_WINDOW, wall & (roles == LIVING_ROOM) & ~opens),
        (facades.STAIR_WINDOW, wall & (roles == CIRCULATION) & ~opens),
        (facades.DOOR, wall & opens),
        (facades.TERRACE, (sides == 4) & terraces[outside]),
        (facades.ROOF_TOP, (sides == 4) & ~terraces[outside]),
        (facades.SOFFIT, sides == 5),
    ):
        yield piece, cells[chosen], sides[chosen] % 4, roles[chosen]


def _fittings(building: Building, terraces: Array, off_site: Array) -> Iterator[_Placement]:
    decks = np.flatnonzero(terraces)
    deck, sides = np.nonzero(~(building.filled | terraces)[decks[:, None] + SIDES[:4]])
    yield facades.RAILING, decks[deck], sides, np.zeros_like(sides)
    under = building.cells[COORDINATES[building.cells, 2] == 1] + _DOWN
    under = under[~building.filled[under] & ~off_site[under]]
    yield facades.COLUMN, under, np.zeros_like(under), np.zeros_like(under)


def _place(placements: list[_Placement]) -> tuple[Array, Array]:
    """Quads (n, 4, 3) on the site, and their materials."""
    quads, materials = [], []
    for piece, cells, sides, roles in placements:
        moved = piece.quads[sides] + centres(cells).astype(np.float32)[:, None, None]
        quads.append(moved.reshape(-1, 4, 3))
        materials.append(np.where(piece.materials == WALL, roles[:, None], piece.materials).ravel())
    return np.concatenate(quads), np.concatenate(materials).astype(np.int32)


def _loose_quads(quads: Array, materials: Array) -> Mesh:
    corners = np.arange(4 * len(quads), dtype=np.int32)
    return Mesh.from_quads(quads.reshape(-1, 3), corners, material=materials)
