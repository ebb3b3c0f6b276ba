"""A plan as a building to go on modelling: walls with openings, floors, stairs and a roof."""

from itertools import product

import numpy as np

from ...geometry.cell_faces import boxes_of, skin_quads
from ...geometry.face_buffer import Faces, blank_faces, stitched
from ...geometry.mesh import Mesh, merge
from ...geometry.rings import Box, cells_within, offset
from ...geometry.roofs import RoofWork, add_hips, add_lean_to, blank_roof_work, lean_to_pitch
from ...kernels.jit import kernel
from ...schema import Floats
from ..protocol import Model
from .boxes import Cuboid, carved, cuboids_mesh, floors_mesh, joinery, stairwell, steps, wall_boxes
from .courts import floor_cells
from .layout import Layout
from .spec import SLAB, STAIR_TREAD, TILES, WALL

_SLAB, _FINISH = 0.2, 0.01  # m thick
_EAVES = 0.35  # m beyond the walls
_Upright = tuple[Box, float, float]  # a box in plan, with its bottom and its top


def model(layout: Layout) -> Model:
    parts, count = {}, len(layout.outlines)
    for floor in range(count):
        suffix, level = f" {floor}" if count > 1 else "", layout.level(floor)
        rooms, openings = layout.on(floor)
        rooms = [room for room in rooms if not (floor and room.is_stair)]
        parts[f"Floor{suffix}"] = _slab(layout, floor)
        parts[f"Rooms{suffix}"] = floors_mesh(rooms, [level + _FINISH] * len(rooms))
        parts[f"Walls{suffix}"] = _walls(layout, floor)
        cuboids = [cuboid for each in openings for cuboid in joinery(each, level, is_shut=True)]
        if cuboids:
            parts[f"Doors and Windows{suffix}"] = cuboids_mesh(cuboids)
    if count > 1:
        flights = product(map(layout.level, range(count - 1)), steps(layout))
        treads = [(box, z + max(top - 0.3, 0), z + top) for z, (box, top) in flights]
        parts["Stair"] = cuboids_mesh([Cuboid(*tread, STAIR_TREAD) for tread in treads])
    parts["Roof"] = _roof(layout)
    matrix = layout.axes.matrix()
    body = floors_mesh(layout.rooms, [layout.level(room.floor) for room in layout.rooms])
    return Model(
        body.transformed(matrix),
        cuboids_mesh([]),
        {name: part.transformed(matrix) for name, part in parts.items()},
    )


def _solid(boxes: list[_Upright], holes: list[_Upright], material: int) -> Mesh:
    """Return the boxes, less the holes, as one closed mesh."""
    solids, voids = (
        np.reshape([(*box[:2], low, *box[2:], high) for box, low, high in listed], (-1, 2, 3))
        for listed in (boxes, holes)
    )
    return stitched(skin_quads(*carved(solids, voids))).painted(material)


def _walls(layout: Layout, floor: int) -> Mesh:
    level, top = layout.level(floor), layout.level(floor + 1) - _SLAB
    holes = [(layout.hole(o), level + o.sill, level + o.head) for o in layout.on(floor)[1]]
    walls = [(box, level, top) for box in wall_boxes(layout, floor)]
    return _solid(walls, holes, WALL)


def _faces_of(layout: Layout, first: int, last: int) -> list[Floats]:
    """Return some storeys' outlines, at the outer face of their walls."""
    half = layout.design["outer_wall"] / 2
    return [offset(ring, half).round(6) for ring in layout.outlines[max(first, 0) : last + 1]]


def _slab(layout: Layout, floor: int) -> Mesh:
    """Return the slab under one storey and over the one below, with the stair's well."""
    half, storeys = layout.design["outer_wall"] / 2, layout.courts[max(floor - 1, 0) : floor + 1]
    courts = [[offset(court, -half).round(6) for court in own] for own in storeys]
    lines, insides = floor_cells(_faces_of(layout, floor - 1, floor), courts)
    top, wells = layout.level(floor), []
    if layout.stair and 0 < floor < len(layout.outlines):
        foot, depth = stairwell(layout, layout.stair)
        wells = [(foot.box(0, depth), top - _SLAB, top)]
    boxes = [(box, top - _SLAB, top) for box in boxes_of(lines, np.any(insides, axis=0)).tolist()]
    return _solid(boxes, wells, SLAB)


def _roof(layout: Layout) -> Mesh:
    """Return the top ceiling, and a hipped roof over it and each lower part that sticks out.

    A storey that surrounds a court keeps its flat roof.
    """
    count, pitch = len(layout.outlines), layout.design["roof_pitch"] / 12
    faces, work = blank_faces(20_000), blank_roof_work(140)
    for floor in (n for n in range(count) if pitch and not layout.courts[n]):
        rings = _faces_of(layout, floor, floor + 1)
        rings[0] = offset(rings[0], _EAVES if floor == count - 1 else 0.0)
        lines, insides = cells_within(rings)
        boxes = boxes_of(lines, insides[0] & ~insides[1]) if len(rings) > 1 else np.empty((0, 4))
        work.boxes[: len(boxes)] = boxes
        level = layout.level(floor + 1) - pitch * _EAVES * (floor == count - 1)
        storey = layout.design["storey_height"] if len(rings) > 1 else 0.0
        add_roof(faces, rings[0], len(boxes), (level, pitch), storey, work)
    ceiling = _slab(layout, count)
    return merge([ceiling, stitched(faces.as_mesh())]) if faces.used[0] else ceiling


@kernel
def add_roof(
    faces: Faces, ring: Floats, boxes: int, rise: tuple[float, float], storey: float, work: RoofWork
) -> None:
    """Add a hipped roof, or, given the height of a storey above, a lean-to over `work.boxes`."""
    if not storey:
        add_hips(faces, ring, len(ring), rise, TILES, work.profile)
        return
    pitch = lean_to_pitch(ring, len(ring), work.boxes[:boxes], rise[1], storey)
    if pitch:
        add_lean_to(faces, ring, len(ring), boxes, (rise[0], pitch), TILES, work)
