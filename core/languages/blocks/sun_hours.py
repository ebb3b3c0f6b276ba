"""Each flat's hours of sun: while the centre of an outside wall of its living room sees it."""

from typing import NamedTuple

import numpy as np

from ...geometry.mesh import BOX_NORMALS
from ...geometry.shadows import in_shadow, ray_direction
from ...jit import subroutine
from ...schema import Array
from ...site.model import Site
from .lattice import CELL, SHAPE, STRIDES, centres
from .sunlight import cells_crossed

_LONGEST_PATH = 3 * (max(SHAPE) + 1)


class Rays(NamedTuple):
    """For each sun, a ray from a wall across x and one from a wall across y."""

    hours: Array  # (suns,)
    path: Array  # (suns, 2, steps) offsets of the cells crossed, nearest first
    moves: Array  # (suns, 2, steps, 3) the same as coordinates; far away after the last
    clear: Array  # (suns, 2, cells) whether the wall faces the sun, past the context
    enough: float  # hours


def trace_rays(site: Site, free: Array, enough: float) -> Rays:
    suns, cells = [sun for sun, _ in site.daylight()], np.flatnonzero(free)
    moves = np.full((len(suns), 2, _LONGEST_PATH, 3), 1000, np.int16)
    clear = np.zeros((len(suns), 2, len(free)), np.bool_)
    for number, sun in enumerate(suns):
        for side in np.flatnonzero(BOX_NORMALS[:4] @ sun.direction > 1e-6):
            wall = BOX_NORMALS[side] / 2
            crossed = cells_crossed(wall[None], ray_direction(sun.direction))[0]
            moves[number, side // 2, : len(crossed)] = crossed
            shaded = in_shadow(centres(cells) + wall * CELL, site.shading_triangles, sun.direction)
            clear[number, side // 2, cells] = ~shaded
    return Rays(np.array([sun.hours for sun in suns], float), moves @ STRIDES, moves, clear, enough)


@subroutine
def count_sunlit(rooms: Array, filled: Array, extent: Array, coordinates: Array, rays: Rays) -> int:
    """`extent` (2, 3) is the box around the design, past which there is nothing to hit."""
    count = 0
    for room in rooms:
        hours, sun = 0.0, 0
        while hours < rays.enough - 1e-9 and sun < len(rays.hours):
            for wall in range(2):
                is_lit = rays.clear[sun, wall, room]
                for step in range(_LONGEST_PATH if is_lit else 0):
                    is_past = False
                    for axis in range(3):
                        at = coordinates[room, axis] + rays.moves[sun, wall, step, axis]
                        is_past |= at < extent[0, axis] or at > extent[1, axis]
                    is_lit = is_past or not filled[room + rays.path[sun, wall, step]]
                    if is_past or not is_lit:
                        break
                if is_lit:
                    hours += rays.hours[sun]
                    break
            sun += 1
        count += hours >= rays.enough - 1e-9
    return count
