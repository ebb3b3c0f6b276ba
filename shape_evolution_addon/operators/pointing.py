"""What the pointer is over, for an operator that sees the whole window's events."""

import math
from typing import Any

import numpy as np
from bpy_extras.view3d_utils import region_2d_to_origin_3d, region_2d_to_vector_3d
from mathutils import Vector
from mathutils.geometry import intersect_line_plane

from ..scene.coordinates import units_per_metre
from ..scene.town import marks
from .view import pixel_size

_GIZMOS = (100, 270)  # pixels that Blender's buttons for navigating take from the top right
_INTO_WALL = 0.2  # m


def region_of(area: Any, kind: str) -> Any:
    return next(region for region in area.regions if region.type == kind)


def _holds(part: Any, event: Any) -> bool:
    return bool(
        0 <= event.mouse_x - part.x < part.width and 0 <= event.mouse_y - part.y < part.height
    )


def view_under(context: Any, event: Any) -> Any:
    """Return the region of a viewport that the pointer is in, unless it is over a button."""
    for area in context.window.screen.areas:
        under = [region for region in area.regions if _holds(region, event)]
        if area.type == "VIEW_3D" and under and all(each.type == "WINDOW" for each in under):
            view, sidebar = under[0], region_of(area, "UI")
            right = min(view.x + view.width, sidebar.x if sidebar.width > 1 else math.inf)
            corner = np.array([right - event.mouse_x, view.y + view.height - event.mouse_y])
            is_on_gizmo = (np.abs(corner) < np.multiply(_GIZMOS, pixel_size(context))).all()
            return None if is_on_gizmo and area.spaces.active.show_gizmo else view
    return None


def spot_under(context: Any, region: Any, event: Any) -> tuple[float, float] | None:
    """Return in metres what the pointer is on in plan: a building, the ground, or level 0."""
    pointer, scale = (
        (event.mouse_x - region.x, event.mouse_y - region.y),
        units_per_metre(context.scene),
    )
    way = region_2d_to_vector_3d(region, region.data, pointer)
    eye = region_2d_to_origin_3d(region, region.data, pointer, clamp=10_000 * scale)
    start, depsgraph = eye, context.evaluated_depsgraph_get()
    for _ in range(20):
        is_hit, spot, normal, _, obj, _ = context.scene.ray_cast(depsgraph, start, way)
        if not is_hit:
            break
        if marks.kind_of(obj.original) in (marks.BUILDING, marks.GROUND):
            if abs(normal.z) < 0.2:
                spot += normal * math.copysign(_INTO_WALL * scale, normal.dot(way))
            return spot.x / scale, spot.y / scale
        start = spot + way * 0.05 * scale
    spot = intersect_line_plane(eye, eye + way * scale * 100, Vector(), Vector((0, 0, 1)))
    return (spot.x / scale, spot.y / scale) if spot and (spot - eye).dot(way) > 0 else None


def is_on_panel(context: Any, event: Any) -> bool:
    areas = context.window.screen.areas
    under = ((a.type, r.type) for a in areas for r in a.regions if _holds(r, event))
    return set(under) != {("VIEW_3D", "WINDOW")}
