"""What a living room sees from the centres of its outside walls: sun, views and landmarks.

The context never moves, so what it hides from a cell is traced when a design first uses that cell,
and then remembered. Threads may trace the same thing twice, but they write the same answer.
"""

import math
from typing import NamedTuple

import numpy as np

from ...geometry.box_tree import ANY, Tree, cast
from ...geometry.polygons import spread_over
from ...geometry.shadows import CLEARANCE
from ...geometry.vectors import Vec, length, minus, moved, row
from ...geometry.voxels import crossed_cells, enclosed_cells
from ...kernels.jit import inlined, subroutine
from ...schema import Array, Settings
from ...site.model import Site, Solid
from ...site.shade import site_context, sun_table
from .frame import Frame
from .layout import Layout

_LANDMARK_SPOTS = 8
_SHORT = 0.1  # m short of a landmark, which may be part of the context too
_KNOWN = 16  # beside a bit for each wall
_WAYS = ((1.0, 0.0, 0.0), (-1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, -1.0, 0.0))


class Outlook(NamedTuple):
    context: Tree
    suns: Array  # (suns, 5) the way to each, its hours, and those of all from it on; highest first
    enough: float  # hours
    view_distance: float
    spots: Array  # (spots, 3) on the landmarks
    # By cell number: the walls from which the context leaves each of those open.
    open_to_suns: Array
    open_to_spots: Array
    open_views: Array


def outlook_on(site: Site, design: Settings, cell_count: int) -> Outlook:
    shining = sorted(site.shining_suns, key=lambda sun: -sun.direction[2])
    hours = np.array([sun.hours for sun in shining], float)
    suns = sun_table(shining, hours, hours[::-1].cumsum()[::-1])
    spots = list(map(_spots_on, site.landmarks))
    return Outlook(
        site_context(site),
        suns,
        float(design["min_sun_hours"]),
        float(design["view_distance"]),
        np.concatenate([np.empty((0, 3)), *spots]),
        np.zeros((cell_count, len(suns)), np.uint8),
        np.zeros((cell_count, sum(map(len, spots))), np.uint8),
        np.zeros(cell_count, np.uint8),
    )


def _spots_on(landmark: Solid) -> Array:
    return spread_over(landmark.triangles, 1 if "at" in landmark.entry else _LANDMARK_SPOTS)


def buried_landmarks(site: Site) -> list[str]:
    """A sentence for each landmark that lies deeper in a piece of context than rays stop short."""

    def buries(solid: Solid, spot: Array) -> bool:
        cell = solid.triangles, spot - _SHORT, np.full(3, 2 * _SHORT), (1, 1, 1)
        return bool(enclosed_cells(*cell).all() and not crossed_cells(*cell).any())

    return [
        f"The {landmark} is inside the {solid}, so no flat can see it: move it to the outside."
        for landmark in site.landmarks
        for solid in site.context
        if all(buries(solid, spot) for spot in _spots_on(landmark))
    ]


@inlined
def centre_of(cell: int, frame: Frame) -> Vec:
    at, module, corner = frame.coordinates[cell], frame.module, frame.corner
    return (
        corner[0] + (at[0] + 0.5) * module[0],
        corner[1] + (at[1] + 0.5) * module[1],
        corner[2] + (at[2] + 0.5) * module[2],
    )


@inlined
def _wall_centre(cell: int, side: int, frame: Frame) -> Vec:
    return moved(centre_of(cell, frame), _WAYS[side], frame.module[side // 2] / 2)


@subroutine
def _is_past_context(start: Vec, side: int, way: Vec, reach: float, outlook: Outlook) -> bool:
    """Whether a wall faces this way, and the context leaves it open."""
    if way[side // 2] * _WAYS[side][side // 2] < 1e-5 * length(way):
        return False
    start = moved(start, way, -CLEARANCE / length(way) * 10)  # a neighbour may touch the wall
    return cast(outlook.context, 0, start, way, reach, ANY)[0] < 0


@inlined
def _is_past_design(
    cell: int, side: int, way: Vec, reach: float, layout: Layout, frame: Frame
) -> bool:
    """Follow a ray from the centre of a wall, cell by cell, until it leaves the design's box."""
    cell += frame.sides[side]
    at, extent = frame.coordinates[cell], layout.extent
    # For each axis: the cells left in the box, the step, and the time to cross one cell.
    left_x = extent[1, 0] - at[0] if way[0] > 0 else at[0] - extent[0, 0]
    left_y = extent[1, 1] - at[1] if way[1] > 0 else at[1] - extent[0, 1]
    left_z = extent[1, 2] - at[2] if way[2] > 0 else at[2] - extent[0, 2]
    step_x, step_y = frame.sides[0 if way[0] > 0 else 1], frame.sides[2 if way[1] > 0 else 3]
    step_z = 1 if way[2] > 0 else -1
    per_x, per_y = frame.module[0] / abs(way[0]), frame.module[1] / abs(way[1])
    per_z = frame.module[2] / abs(way[2])
    x, y, z = per_x / (1 + (side > 1)), per_y / (1 + (side < 2)), per_z / 2
    while left_x >= 0 and left_y >= 0 and left_z >= 0:
        if layout.filled[np.uint64(cell)]:
            return False
        if min(x, y, z) > reach:
            break
        if x <= y and x <= z:
            cell, x, left_x = cell + step_x, x + per_x, left_x - 1
        elif y <= z:
            cell, y, left_y = cell + step_y, y + per_y, left_y - 1
        else:
            cell, z, left_z = cell + step_z, z + per_z, left_z - 1
    return True


@inlined
def _outside_walls(cell: int, layout: Layout, frame: Frame) -> int:
    walls = 0
    for side in range(4):
        walls |= (layout.filled[np.uint64(cell + frame.sides[side])] == 0) << side
    return walls


@inlined
def sun_hours(room: Array, is_exact: bool, layout: Layout, frame: Frame, outlook: Outlook) -> float:
    """Of a room's cells. Unless exact, it stops as soon as it knows whether there is enough."""
    hours, suns, enough = 0.0, outlook.suns, outlook.enough - 1e-9
    walls = _outside_walls(room[0], layout, frame)
    for sun in range(len(suns)):
        if not is_exact and (hours >= enough or hours + suns[sun, 4] < enough - 1e-9):
            break
        way, is_lit = row(suns, sun), False
        for cell in room:
            if not outlook.open_to_suns[cell, sun]:
                bits = _KNOWN
                for side in range(4):
                    start = _wall_centre(cell, side, frame)
                    bits |= _is_past_context(start, side, way, math.inf, outlook) << side
                outlook.open_to_suns[cell, sun] = bits
            lit = outlook.open_to_suns[cell, sun] & (walls if cell == room[0] else 15)
            for side in range(4 if lit else 0):
                if lit >> side & 1 and not is_lit:
                    is_lit = _is_past_design(cell, side, way, math.inf, layout, frame)
        hours += suns[sun, 3] * is_lit
    return hours


@subroutine
def sees_landmark(cell: int, layout: Layout, frame: Frame, outlook: Outlook) -> bool:
    for spot in range(len(outlook.spots)):
        is_known, bits = outlook.open_to_spots[cell, spot] > 0, _KNOWN
        for side in range(4):
            start = _wall_centre(cell, side, frame)
            way = minus(row(outlook.spots, spot), start)
            if not is_known:
                bits |= (
                    _is_past_context(start, side, way, 1 - _SHORT / length(way), outlook) << side
                )
        if not is_known:
            outlook.open_to_spots[cell, spot] = bits
        for side in range(4):
            if outlook.open_to_spots[cell, spot] >> side & 1:
                way = minus(row(outlook.spots, spot), _wall_centre(cell, side, frame))
                if _is_past_design(cell, side, way, 1.0, layout, frame):
                    return True
    return False


@subroutine
def _views_past_context(cell: int, frame: Frame, outlook: Outlook) -> int:
    bits = _KNOWN
    for side in range(4):
        start = _wall_centre(cell, side, frame)
        bits |= _is_past_context(start, side, _WAYS[side], outlook.view_distance, outlook) << side
    return bits


@inlined
def views_from(cell: int, layout: Layout, frame: Frame, outlook: Outlook) -> int:
    """A bit for each of +x, −x, +y and −y."""
    at = np.uint64(cell)
    if not outlook.open_views[at]:
        outlook.open_views[at] = _views_past_context(cell, frame, outlook)
    place = frame.places[at]
    x, y, along_x, along_y = place.x, place.y, layout.rows[place.row_x], layout.rows[place.row_y]
    own = (along_x & -2 << x == 0) | (along_x & ~(-1 << x) == 0) << 1
    own |= (along_y & -2 << y == 0) << 2 | (along_y & ~(-1 << y) == 0) << 3
    return int(own & outlook.open_views[at])
