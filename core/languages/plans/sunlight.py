"""Each room's hours of sun: while the centre of one of its outside walls sees it."""

import math
from typing import NamedTuple

import numpy as np

from ...geometry.box_tree import ANY, Tree, cast, tree_of
from ...geometry.mesh import Mesh, merge
from ...geometry.polygons import extrude, triangulate
from ...geometry.rings import corners_of
from ...geometry.vectors import dot, moved, row
from ...kernels.jit import kernel, subroutine
from ...measures.neighbours import protected_on, sun_left_by
from ...schema import Array, Settings
from ...site.model import Site
from ...site.shade import site_context, sun_table
from .brief_tables import BriefTables
from .programme import Programme
from .scratch import Plan

_STAND_OFF = 1e-3  # m


class Sky(NamedTuple):
    suns: Array  # (suns, 4) the way to each, and its hours
    storeys: Tree
    context: Tree
    axes: Array  # (4, 3) on the site: the plan's x and y, one storey up, and the first mid-storey
    enough: float
    left_to_others: tuple[float, float]  # the same for every plan of an outline


def sky_over(programme: Programme, design: Settings, site: Site) -> Sky:
    level, height, prisms = design["level"], design["storey_height"], []
    for floor, ring in enumerate(programme.rings):
        corners = np.pad(programme.frame.to_site(corners_of(ring)), ((0, 0), (0, 1)))
        sheet = Mesh.from_faces(corners, [range(len(corners))])
        prisms.append(extrude(sheet, level + floor * height, level + (floor + 1) * height))
    storeys = tree_of(triangulate(merge(prisms))[0])
    axes = programme.frame.matrix(level + height / 2)[:3].T * np.array([[1], [1], [height], [1]])
    return Sky(
        sun_table(site.shining_suns, [sun.hours for sun in site.shining_suns]),
        storeys,
        site_context(site),
        np.ascontiguousarray(axes),
        float(design["min_sun_hours"]),
        sun_left_by(storeys, protected_on(site)),
    )


@subroutine
def sun_hours(room: int, enough: float, tables: BriefTables, plan: Plan, sky: Sky) -> float:
    """It stops counting once there is enough."""
    hours, middle = 0.0, moved(row(sky.axes, 3), row(sky.axes, 2), tables.rooms[room].floor)
    for sun in range(len(sky.suns)):
        way = row(sky.suns, sun)
        for wall in plan.windows[: plan.tally[1] if hours < enough - 1e-9 else 0]:
            across = row(sky.axes, 1 - wall.parity)
            if wall.room != room or wall.inward * dot(across, way) > -1e-5:
                continue
            start = moved(middle, row(sky.axes, wall.parity), (wall.low + wall.high) / 2)
            start = moved(start, across, wall.at - wall.inward * _STAND_OFF)
            if (
                cast(sky.storeys, 0, start, way, math.inf, ANY)[0] < 0
                and cast(sky.context, 0, start, way, math.inf, ANY)[0] < 0
            ):
                hours += sky.suns[sun, 3]
                break
    return hours


@kernel
def all_sun_hours(tables: BriefTables, plan: Plan, sky: Sky) -> Array:
    hours = np.zeros(len(tables.rooms))
    for room in range(len(hours)):
        hours[room] = sun_hours(room, math.inf, tables, plan, sky)
    return hours
