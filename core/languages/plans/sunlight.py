"""Each room's hours of sun: while the centre of one of its outside walls sees it."""

import math
from typing import NamedTuple

import numpy as np

from ...geometry.box_tree import ANY, Tree, cast, tree_of
from ...geometry.polygons import triangulate
from ...geometry.vectors import dot, moved, row
from ...kernels.jit import kernel, subroutine
from ...measures.neighbours import protected_on, sun_left_by
from ...schema import Floats, Settings
from ...site.model import Site
from ...site.shade import site_context, sun_table
from .brief_tables import BriefTables
from .programme import Programme, storey_prisms
from .scratch import Plan

_STAND_OFF = 1e-3  # m


class Sky(NamedTuple):
    suns: Floats  # (suns, 4) the way to each, and its hours
    storeys: Tree
    context: Tree
    basis: Floats  # (4, 3) on the site: the plan's x and y, one storey up, and the first mid-storey
    enough: float  # hours
    left_to_others: tuple[float, float]  # the same for every plan of an outline


def sky_over(programme: Programme, design: Settings, site: Site) -> Sky:
    level, height = design["level"], design["storey_height"]
    prisms = triangulate(storey_prisms(programme, design))[0] if site.suns else np.empty((0, 3, 3))
    storeys = tree_of(prisms)
    basis = programme.axes.matrix(level + height / 2)[:3].T * np.array([[1], [1], [height], [1]])
    return Sky(
        sun_table(site.shining_suns, [sun.hours for sun in site.shining_suns]),
        storeys,
        site_context(site),
        np.ascontiguousarray(basis),
        float(design["min_sun_hours"]),
        sun_left_by(storeys, protected_on(site)),
    )


@subroutine
def sun_hours(room: int, enough: float, tables: BriefTables, plan: Plan, sky: Sky) -> float:
    """Return a room's hours of sun, counted only until there are enough."""
    hours, middle = 0.0, moved(row(sky.basis, 3), row(sky.basis, 2), tables.rooms[room].floor)
    for sun in range(len(sky.suns)):
        way = row(sky.suns, sun)
        for wall in plan.windows[: plan.counts[1] if hours < enough - 1e-9 else 0]:
            across = row(sky.basis, 1 - wall.parity)
            if wall.room != room or wall.inward * dot(across, way) > -1e-5:
                continue
            start = moved(middle, row(sky.basis, wall.parity), (wall.low + wall.high) / 2)
            start = moved(start, across, wall.at - wall.inward * _STAND_OFF)
            is_past_house = cast(sky.storeys, 0, start, way, math.inf, ANY)[0] < 0
            if is_past_house and cast(sky.context, 0, start, way, math.inf, ANY)[0] < 0:
                hours += sky.suns[sun, 3]
                break
    return hours


@kernel
def all_sun_hours(tables: BriefTables, plan: Plan, sky: Sky) -> Floats:
    """Return (rooms,) the hours of sun on each."""
    hours = np.zeros(len(tables.rooms))
    for room in range(len(hours)):
        hours[room] = sun_hours(room, math.inf, tables, plan, sky)
    return hours
