"""A plan for the gallery: its storeys side by side, cut off at knee height."""

import math
from dataclasses import replace

import numpy as np

from ...geometry.mesh import Mesh, merge
from ..protocol import Caption
from .boxes import Cuboid, cuboids_mesh, cut_walls, floors_mesh, joinery, steps
from .furnishing import furnish
from .layout import Layout
from .programme import GALLERY_GAP, side_by_side
from .spec import LETTERING, STAIR_TREAD, WALL, WALL_CUT

_CUT, _LETTERS = 0.7, 0.48  # m above the floor
_FURNITURE = 0.6  # of its height, to stay under the letters
_FLOOR = 0.03  # m above the ground, which it would otherwise flicker against


def cut_away(layout: Layout) -> tuple[Mesh, list[Caption]]:
    meshes, captions, matrix = [], [], layout.axes.matrix(layout.level(0))
    turn = math.atan2(layout.axes.directions[0, 1], layout.axes.directions[0, 0])
    for floor, shift in enumerate(side_by_side(layout.outlines, GALLERY_GAP)):
        rooms, openings = layout.on(floor)
        walls = [Cuboid(box, 0, _CUT, WALL) for box in cut_walls(layout, floor)]
        # Squeezed below the cut. On the top storey the stair only arrives.
        scale = _CUT / layout.design["storey_height"]
        fittings = [Cuboid(box, 0, _FLOOR + top * scale, STAIR_TREAD) for box, top in steps(layout)]
        for opening in openings:
            fittings += joinery(opening, 0, is_shut=False, most=_CUT - 0.02)
            if opening.kind == "window":
                fittings.append(Cuboid(layout.hole(opening), 0, min(opening.sill, _CUT / 2), WALL))
        for room in rooms:
            pieces = furnish(layout, room, openings)
            fittings += (piece._replace(top=piece.top * _FURNITURE) for piece in pieces)
        solid = cuboids_mesh(walls + fittings)
        solid.labels["material"][4 : 6 * len(walls) : 6] = WALL_CUT
        storey = merge([solid, floors_mesh(rooms, [_FLOOR] * len(rooms))])
        meshes.append(replace(storey, vertices=storey.vertices + np.append(shift, 0)))
        for room in (room for room in rooms if not room.is_stair):
            x, y, right, top = room.label_box()
            middle = matrix @ (shift[0] + (x + right) / 2, shift[1] + (y + top) / 2, _LETTERS, 1)
            is_upright = right - x < 2 and top - y > 1.2 * (right - x)
            size = [right - x - 0.5, top - y - 0.4][:: -1 if is_upright else 1]
            at, angle = middle[:3].tolist(), turn + is_upright * math.pi / 2
            captions.append(Caption(room.label_lines(), at, angle, size, LETTERING))
    return merge(meshes).transformed(matrix), captions
