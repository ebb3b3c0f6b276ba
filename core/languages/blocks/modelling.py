"""From a building's cells to meshes."""

from collections.abc import Iterable, Iterator

import numpy as np

from ...geometry.cell_skin import skin
from ...geometry.mesh import BOX_CORNERS, BOX_FACES, BOX_NORMALS, NOTHING, TOUCH, Mesh, merge
from ...schema import Bools, Floats, Ints
from ...site.footing import plinth, steps
from . import facades
from .building import Building
from .facades import WALL, Piece
from .lattice import Lattice
from .layout import NO_EXIT
from .plot import Plot
from .spec import BALCONY, CIRCULATION, FLAT, LIVING_ROOM, STRUCTURE, WINDOW

_DOWN = -1  # as an offset
_RELIEF = 0.04  # m by which trim stands off the body

# A piece, and for each copy its cell, the side that it faces, and the role of the cell.
_Placement = tuple[Piece, Ints, Ints, Ints]


def body(building: Building, chosen: Bools | slice = slice(None)) -> Mesh:
    """Return the closed skin of the cells that a mask over `building.cells` chooses."""
    lattice = building.plot.lattice
    vertices, quads, owners = skin(lattice.coordinates[building.cells[chosen]].astype(np.int64))
    roles, flats = building.roles[chosen][owners], building.flats[chosen][owners]
    points = lattice.corner + vertices * lattice.module
    return Mesh.from_quads(points, quads, material=roles, role=roles, flat=flats)


def outside(building: Building) -> Mesh:
    """Return the faces of `body` many times sooner, with one vertex wherever corners meet."""
    lattice = building.plot.lattice
    owners, sides = np.nonzero(~building.filled[building.cells[:, None] + lattice.sides])
    corners = building.cells[owners, None] + (BOX_CORNERS @ lattice.strides)[BOX_FACES][sides]
    used, quads = np.unique(corners, return_inverse=True)
    return Mesh.from_quads(lattice.corner + lattice.coordinates[used] * lattice.module, quads)


def parts(building: Building) -> dict[str, Mesh]:
    return {
        f"Flat {flat:02}" if flat else "Circulation": body(building, building.flats == flat)
        for flat in np.unique(building.flats)
    }


def preview(building: Building) -> Mesh:
    terraces = _terraces(building)
    placements = [*_cladding(building, terraces), *_fittings(building, terraces)]
    mesh, base = _loose_quads(*_place(placements, building.plot.lattice)), footing(building)
    return merge([mesh, base]) if base.face_count else mesh


def trim(building: Building) -> Mesh:
    """Return the windows, balconies and columns, to stand beside the body."""
    terraces = _terraces(building)
    cladding, materials = _place(_cladding(building, terraces), building.plot.lattice)
    inlays = np.isin(materials, (WINDOW, BALCONY))
    panes = cladding[inlays]
    normals = np.cross(panes[:, 1] - panes[:, 0], panes[:, 2] - panes[:, 0])
    panes += _RELIEF * np.sign(normals)[:, None]
    fittings = _place(_fittings(building, terraces), building.plot.lattice)
    return merge([_loose_quads(panes, materials[inlays]), _loose_quads(*fittings)])


def _terraces(building: Building) -> Bools:
    """Return (cells,) whether each is empty and serves a living room as a balcony."""
    rooms, plot = building.living_rooms, building.plot
    upstairs = rooms[building.floors(rooms) > (not plot.has_ground_floor)]
    beside = (upstairs[:, None] + plot.lattice.sides[:4]).ravel()
    terraces = np.zeros_like(building.filled)
    is_roof = ~building.filled[beside] & building.filled[beside + _DOWN]
    terraces[beside] = is_roof & ~plot.off_site[beside]
    return terraces


def _cladding(building: Building, terraces: Bools) -> Iterator[_Placement]:
    """Yield pieces that together cover each outside face exactly."""
    offsets = building.plot.lattice.sides
    is_outside = ~building.filled[building.cells[:, None] + offsets]
    owners, sides = np.nonzero(is_outside)
    cells, roles = building.cells[owners], building.roles[owners]
    outside, exits = cells + offsets[sides], building.exit_sides[owners]
    wall, room = sides < 4, (roles == FLAT) & ~building.is_service[owners]
    # A flat's cells are listed in a row, so the one before tells which way it runs.
    gable = room & (cells - building.cells[owners - 1] == offsets[sides])
    gable &= is_outside[owners, :4].sum(axis=1) > 1
    opens = exits == sides if building.plot.has_ground_floor else exits != NO_EXIT
    opens |= (roles == LIVING_ROOM) & terraces[outside]
    for piece, chosen in (
        (facades.BLANK_WALL, wall & gable),
        (facades.ROOM_WINDOW, wall & room & ~gable),
        (facades.SMALL_WINDOW, wall & building.is_service[owners]),
        (facades.LIVING_WINDOW, wall & (roles == LIVING_ROOM) & ~opens),
        (facades.STAIR_WINDOW, wall & (roles == CIRCULATION) & ~opens),
        (facades.DOOR, wall & opens),
        (facades.TERRACE, (sides == 4) & terraces[outside]),
        (facades.ROOF_TOP, (sides == 4) & ~terraces[outside]),
        (facades.SOFFIT, sides == 5),
    ):
        yield piece, cells[chosen], sides[chosen] % 4, roles[chosen]


def _fittings(building: Building, terraces: Bools) -> Iterator[_Placement]:
    plot, decks = building.plot, np.flatnonzero(terraces)
    beside = decks[:, None] + plot.lattice.sides[:4]
    deck, sides = np.nonzero(~building.filled[beside] & ~terraces[beside])
    yield facades.RAILING, decks[deck], sides, np.zeros_like(sides)
    columns = _columns(building)
    yield facades.COLUMN, columns, np.zeros_like(columns), np.zeros_like(columns)


def _on_ground(plot: Plot, cells: Ints) -> Bools:
    x, y, floors = plot.lattice.coordinates[cells].T
    return floors == plot.levels[x, y]


def _columns(building: Building) -> Ints:
    """Return the empty cells on the ground that hold a column."""
    plot = building.plot
    under = building.cells[~building.filled[building.cells + _DOWN]] + _DOWN
    return under[_on_ground(plot, under) & ~plot.off_site[under] & (not plot.has_ground_floor)]


def footing(building: Building) -> Mesh:
    """Return a plinth under the cells and columns on sloping ground, and steps to the doors."""
    plot, lattice = building.plot, building.plot.lattice
    if np.abs(plot.relief.heights - lattice.corner[2]).max() < TOUCH:
        return NOTHING
    is_grounded, down = _on_ground(plot, building.cells), lattice.module * (0, 0, 0.5)
    squares = (BOX_CORNERS[BOX_FACES[5]] - 0.5) * lattice.module * (1, 1, 0) - down
    floors = [
        lattice.centres(building.cells[is_grounded])[:, None] + squares,
        lattice.centres(_columns(building))[:, None] + squares * (*[facades.COLUMN_SHARE] * 2, 1),
    ]
    points = np.concatenate(floors).reshape(-1, 3)
    meshes = [plinth(Mesh.from_quads(points, np.arange(len(points))), plot.relief, STRUCTURE)]
    is_door = is_grounded & (building.exit_sides != NO_EXIT) & plot.has_ground_floor
    for cell, side in zip(building.cells[is_door], building.exit_sides[is_door], strict=True):
        door = lattice.centres(cell) + BOX_NORMALS[side] * lattice.module / 2 - down
        meshes += steps(door, BOX_NORMALS[side, :2], plot.relief, plot.site, STRUCTURE)
    return merge(meshes)


def _place(placements: Iterable[_Placement], lattice: Lattice) -> tuple[Floats, Ints]:
    """Return quads (n, 4, 3) on the site, and their materials."""
    quads, materials, stretch = [], [], (lattice.module / facades.CELL).astype(np.float32)
    for piece, cells, sides, roles in placements:
        middles = lattice.centres(cells).astype(np.float32)[:, None, None]
        moved = (piece.quads * stretch)[sides] + middles
        quads.append(moved.reshape(-1, 4, 3))
        materials.append(np.where(piece.materials == WALL, roles[:, None], piece.materials).ravel())
    return np.concatenate(quads), np.concatenate(materials).astype(np.int32)


def _loose_quads(quads: Floats, materials: Ints) -> Mesh:
    corners = np.arange(4 * len(quads), dtype=np.int32)
    return Mesh.from_quads(quads.reshape(-1, 3), corners, material=materials)
