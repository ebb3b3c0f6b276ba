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
from ...kernels.intrinsics import lowest_bit
from ...kernels.jit import inlined, subroutine
from ...schema import Floats, Ints, Settings
from ...site.entries import Solid, overlapping
from ...site.model import Site
from ...site.shade import site_context, sun_table
from .brief_tables import BriefTables
from .lattice import Lattice
from .layout import Layout
from .sun_fans import SUNS_PER_WORD, Fans, fans_towards, unshaded

_LANDMARK_SPOTS = 8
_SHORT = 0.1  # m short of a landmark, which may be part of the context too
_KNOWN = 16  # beside a bit for each wall
_WAYS = ((1.0, 0.0, 0.0), (-1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, -1.0, 0.0))


class Sightlines(NamedTuple):
    context: Tree
    suns: Floats  # (suns, 5) the way to each, its hours, and those of all from it on; highest first
    enough: float  # hours
    view_distance: float  # m
    spots: Floats  # (spots, 3) on the landmarks, in metres
    fans: Fans
    open_to_suns: Ints  # (cells, fans) as bits, the suns that the context leaves to each wall
    # As bits of uint8, the walls from which it leaves a spot or a view open.
    open_to_spots: Ints  # (cells, spots)
    open_views: Ints  # (cells,)


def sightlines_on(site: Site, design: Settings, lattice: Lattice) -> Sightlines:
    shining = sorted(site.shining_suns, key=lambda sun: -sun.direction[2])
    hours = np.array([sun.hours for sun in shining], float)
    suns = sun_table(shining, hours, hours[::-1].cumsum()[::-1])
    spots, fans = list(map(_spots_on, site.landmarks)), fans_towards(suns[:, :3], lattice)
    return Sightlines(
        site_context(site),
        suns,
        float(design["min_sun_hours"]),
        float(design["view_distance"]),
        np.concatenate([np.empty((0, 3)), *spots]),
        fans,
        np.zeros((lattice.size, len(fans.firsts) - 1), np.int64),
        np.zeros((lattice.size, sum(map(len, spots))), np.uint8),
        np.zeros(lattice.size, np.uint8),
    )


def _spots_on(landmark: Solid) -> Floats:
    return spread_over(landmark.triangles, 1 if "at" in landmark.entry else _LANDMARK_SPOTS)


def buried_landmarks(site: Site) -> list[str]:
    """Return a sentence for each landmark that lies deeper in context than rays stop short."""

    def buries(solid: Solid, spot: Floats) -> bool:
        cell = solid.triangles, spot - _SHORT, np.full(3, 2 * _SHORT), (1, 1, 1)
        return bool(enclosed_cells(*cell).all() and not crossed_cells(*cell).any())

    return [
        f"The {landmark} is inside the {solid}, so no flat can see it: move it to the outside."
        for landmark in site.landmarks
        for solid in overlapping(site.context, landmark.mesh.vertices[:, :2])
        if all(buries(solid, spot) for spot in _spots_on(landmark))
    ]


@inlined
def centre_of(cell: int, tables: BriefTables) -> Vec:
    at, module, corner = tables.coordinates[cell], tables.module, tables.corner
    return (
        corner[0] + (at[0] + 0.5) * module[0],
        corner[1] + (at[1] + 0.5) * module[1],
        corner[2] + (at[2] + 0.5) * module[2],
    )


@inlined
def _wall_centre(cell: int, side: int, tables: BriefTables) -> Vec:
    return moved(centre_of(cell, tables), _WAYS[side], tables.module[side // 2] / 2)


@subroutine
def _is_past_context(start: Vec, side: int, way: Vec, reach: float, sightlines: Sightlines) -> bool:
    """Say whether a wall faces this way, and the context leaves it open."""
    if way[side // 2] * _WAYS[side][side // 2] < 1e-5 * length(way):
        return False
    start = moved(start, way, -CLEARANCE / length(way) * 10)  # a neighbour may touch the wall
    return cast(sightlines.context, 0, start, way, reach, ANY)[0] < 0


@inlined
def _is_past_design(
    cell: int, side: int, way: Vec, reach: float, layout: Layout, tables: BriefTables
) -> bool:
    """Follow a ray from the centre of a wall, cell by cell, until it leaves the design's box."""
    cell += tables.sides[side]
    at, extent = tables.coordinates[cell], layout.extent
    # For each axis: the cells left in the box, the step, and the time to cross one cell.
    left_x = extent[1, 0] - at[0] if way[0] > 0 else at[0] - extent[0, 0]
    left_y = extent[1, 1] - at[1] if way[1] > 0 else at[1] - extent[0, 1]
    left_z = extent[1, 2] - at[2] if way[2] > 0 else at[2] - extent[0, 2]
    step_x, step_y = tables.sides[0 if way[0] > 0 else 1], tables.sides[2 if way[1] > 0 else 3]
    step_z = 1 if way[2] > 0 else -1
    per_x, per_y = tables.module[0] / abs(way[0]), tables.module[1] / abs(way[1])
    per_z = tables.module[2] / abs(way[2])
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


@subroutine
def _suns_past_context(cell: int, fan: int, tables: BriefTables, sightlines: Sightlines) -> int:
    bits, first, side = 1 << SUNS_PER_WORD, fan // 4 * SUNS_PER_WORD, fan % 4
    start = _wall_centre(cell, side, tables)
    for n in range(min(SUNS_PER_WORD, len(sightlines.suns) - first)):
        bits |= (
            _is_past_context(start, side, row(sightlines.suns, first + n), math.inf, sightlines)
            << n
        )
    return bits


@inlined
def sun_hours(
    room: Ints, is_exact: bool, layout: Layout, tables: BriefTables, sightlines: Sightlines
) -> float:
    """Return the hours of sun on a room's cells: unless exact, only until enough is decided."""
    hours, suns, enough = 0.0, sightlines.suns, sightlines.enough - 1e-9
    for first in range(0, len(suns), SUNS_PER_WORD):
        if not is_exact and hours + suns[first, 4] < enough - 1e-9:
            break
        unseen = (1 << SUNS_PER_WORD) - 1
        for wall in range(4 * len(room)):
            cell, fan = room[wall >> 2], first // SUNS_PER_WORD * 4 + (wall & 3)
            if layout.filled[np.uint64(cell + tables.sides[wall & 3])]:
                continue
            if not sightlines.open_to_suns[cell, fan]:
                sightlines.open_to_suns[cell, fan] = _suns_past_context(
                    cell, fan, tables, sightlines
                )
            lit = sightlines.open_to_suns[cell, fan] & unseen
            lit = unshaded(lit, cell, fan, sightlines.fans, layout, tables)
            unseen ^= lit
            while lit:
                hours, lit = hours + suns[np.uint64(first + lowest_bit(lit)), 3], lit & lit - 1
            if hours >= enough and not is_exact:
                return hours
    return hours


@subroutine
def sees_landmark(cell: int, layout: Layout, tables: BriefTables, sightlines: Sightlines) -> bool:
    for spot in range(len(sightlines.spots)):
        if not sightlines.open_to_spots[cell, spot]:
            bits = _KNOWN
            for side in range(4):
                start = _wall_centre(cell, side, tables)
                way = minus(row(sightlines.spots, spot), start)
                reach = 1 - _SHORT / length(way)
                bits |= _is_past_context(start, side, way, reach, sightlines) << side
            sightlines.open_to_spots[cell, spot] = bits
        for side in range(4):
            if sightlines.open_to_spots[cell, spot] >> side & 1:
                way = minus(row(sightlines.spots, spot), _wall_centre(cell, side, tables))
                if _is_past_design(cell, side, way, 1.0, layout, tables):
                    return True
    return False


@subroutine
def _views_past_context(cell: int, tables: BriefTables, sightlines: Sightlines) -> int:
    bits, reach = _KNOWN, sightlines.view_distance
    for side in range(4):
        start = _wall_centre(cell, side, tables)
        bits |= _is_past_context(start, side, _WAYS[side], reach, sightlines) << side
    return bits


@inlined
def views_from(cell: int, layout: Layout, tables: BriefTables, sightlines: Sightlines) -> int:
    """Return a bit for each of +x, −x, +y and −y in which a cell has a view."""
    at = np.uint64(cell)
    if not sightlines.open_views[at]:
        sightlines.open_views[at] = _views_past_context(cell, tables, sightlines)
    place = tables.places[at]
    x, y, along_x, along_y = place.x, place.y, layout.rows[place.row_x], layout.rows[place.row_y]
    own = (along_x & -2 << x == 0) | (along_x & ~(-1 << x) == 0) << 1
    own |= (along_y & -2 << y == 0) << 2 | (along_y & ~(-1 << y) == 0) << 3
    return int(own & sightlines.open_views[at])
