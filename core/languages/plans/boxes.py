"""A storey's walls, stairs and joinery as upright boxes, and the meshes of boxes and floors."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...geometry.cell_faces import boxes_of
from ...geometry.mesh import BOX_CORNERS, BOX_FACES, Mesh
from ...geometry.rings import Box, Side, corners_of
from ...schema import Bools, Floats
from .courts import outer_sides
from .layout import Layout, Opening, Space
from .programme import LANDING, TREAD, flight_risers, stair_depth
from .spec import GLASS, TIMBER

_LEAF = 0.04  # m thick


class Cuboid(NamedTuple):
    box: Box
    bottom: float
    top: float
    material: int


def cuboids_mesh(cuboids: Sequence[Cuboid]) -> Mesh:
    """Return a mesh with six faces for each cuboid, of which the fifth is its top."""
    rows = np.array([(*cuboid.box, *cuboid[1:]) for cuboid in cuboids], float).reshape(-1, 7)
    vertices = np.where(BOX_CORNERS, rows[:, None, [2, 3, 5]], rows[:, None, [0, 1, 4]])
    quads = BOX_FACES + 8 * np.arange(len(rows))[:, None, None]
    materials = rows[:, 6].astype(np.int32).repeat(6)
    return Mesh.from_quads(vertices.reshape(-1, 3), quads, material=materials)


def floors_mesh(rooms: list[Space], levels: list[float]) -> Mesh:
    loops = [corners_of(room.ring) for room in rooms]
    sizes = [len(loop) for loop in loops]
    vertices = np.column_stack([np.concatenate(loops), np.repeat(levels, sizes)])
    labels = {"material": np.array([room.kind for room in rooms], np.int32)}
    starts = np.cumsum([0, *sizes], dtype=np.int32)
    return Mesh(vertices, np.arange(len(vertices), dtype=np.int32), starts, labels)


def wall_boxes(layout: Layout, floor: int) -> list[Box]:
    """Return a storey's whole walls, which overlap where they meet."""
    outer, inner = layout.design["outer_wall"] / 2, layout.design["inner_wall"] / 2
    walls = [(side, outer) for side in outer_sides(layout.outlines[floor], layout.courts[floor])]
    walls += [(side, inner) for room in layout.on(floor)[0] for side in room.sides]
    return [side.box(-half, half, side.low - half, side.high + half) for side, half in walls]


def carved(solids: Floats, holes: Floats) -> tuple[list[Floats], Bools]:
    """Join boxes (n, 2, axes), less others. Return each axis's lines, and the filled cells."""
    every = np.concatenate([solids, holes]).round(6)
    lines = [np.unique(every[..., axis]) for axis in range(every.shape[2])]
    ends = np.stack([at.searchsorted(every[..., n]) for n, at in enumerate(lines)], axis=1)
    filled = np.zeros([len(at) - 1 for at in lines], np.bool_)
    for number, spans in enumerate(ends.tolist()):
        filled[tuple(slice(*span) for span in spans)] = number < len(solids)
    return lines, filled


def cut_walls(layout: Layout, floor: int) -> list[Box]:
    """Return the walls where a level cut passes through every opening."""
    holes = [layout.hole(opening) for opening in layout.on(floor)[1]]
    walls = np.reshape(wall_boxes(layout, floor), (-1, 2, 2))
    return boxes_of(*carved(walls, np.reshape(holes, (-1, 2, 2)))).tolist()


def stairwell(layout: Layout, foot: Side) -> tuple[Side, float]:
    """Return the stair's foot and depth between the faces of its walls."""
    depth, floors = stair_depth(layout.design["storey_height"]), range(len(layout.outlines))
    ends = sorted((foot.at, foot.at + foot.inward * depth))
    walls = [Side(1 - foot.parity, at, ends[0], ends[1], 1) for at in (foot.low, foot.high)]
    walls.append(foot._replace(at=foot.at + foot.inward * depth))
    low, high, back = (max(layout.thickness(n, wall) for n in floors) / 2 for wall in walls)
    return foot._replace(low=foot.low + low, high=foot.high - high), depth - back


def steps(layout: Layout) -> Iterator[tuple[Box, float]]:
    """Yield one storey's treads and half landing, each with its height, from the lowest."""
    if (foot := layout.stair) is None:
        return
    height = layout.design["storey_height"]
    foot, back = stairwell(layout, foot)
    risers, middle = flight_risers(height), (foot.low + foot.high) / 2
    rise, depth = height / risers / 2, stair_depth(height)
    for n in range(risers - 1):
        yield foot.box(n * TREAD, (n + 1) * TREAD, high=middle), (n + 1) * rise
    yield foot.box(depth - LANDING, back), risers * rise
    for n in range(risers - 1):
        near = depth - LANDING - (n + 1) * TREAD
        yield foot.box(near, near + TREAD, low=middle), (risers + n + 1) * rise


def open_leaf(door: Opening) -> Box:
    side = door.side
    hinge = side.low if door.hinge_is_low else side.high - _LEAF
    return side.box(0, side.length, hinge, hinge + _LEAF)


def joinery(opening: Opening, level: float, is_shut: bool, most: float = np.inf) -> list[Cuboid]:
    """Return a door's leaf or a window's pane, no higher than `most` above the floor."""
    if opening.kind == "archway":
        return []
    is_window = opening.kind == "window"
    box = opening.side.box(-_LEAF / 2, _LEAF / 2) if is_window or is_shut else open_leaf(opening)
    bottom, top = level + min(opening.sill, most / 2), level + min(opening.head, most)
    return [Cuboid(box, bottom, top, GLASS if is_window else TIMBER)]
