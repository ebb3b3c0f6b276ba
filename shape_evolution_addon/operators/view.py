"""Pointing the viewport at the designs, which are far larger than Blender's first view."""

import math
from collections.abc import Callable
from typing import Any

import bpy
import numpy as np
from mathutils import Euler, Quaternion, Vector

from ...core.schema import Floats
from ..properties.declared import field
from ..properties.scene_settings import language_of, settings_of
from ..properties.site_object import site_objects, site_properties
from ..scene import grown
from ..scene.coordinates import units_per_metre
from ..scene.display import champion_place, kept_on_site, shown_objects
from .base import Operator

_BIRDS_EYE = Euler((math.radians(46), 0, math.radians(-14))).to_quaternion()
_OVERHEAD = Euler((math.radians(20), 0, 0)).to_quaternion()  # for designs that read as drawings
_SENSOR = 72.0  # mm: what the viewport's focal length is measured against
_SURROUNDINGS = 1.5  # how much of the site to take in around a design, in its own sizes
_FURTHEST_CLIP = 0.5  # m
_BRIGHT_LIGHT = "paint.sl"
TAB = "Shape Evolution"  # of the sidebar
CHART_HEIGHT, CHART_MARGIN = 160, 12  # pixels


def pixel_size(context: Any) -> float:
    """Return how many of the screen's pixels make one of the interface's."""
    return float(context.preferences.system.ui_scale or 1)


def covered_height(context: Any) -> float:
    """Return how many of the screen's pixels the charts take from the foot of the viewport."""
    gallery, height = settings_of(context.scene).gallery, CHART_HEIGHT + 2 * CHART_MARGIN
    return height * pixel_size(context) * (gallery.curves or gallery.trade_offs)


def frame_designs(context: Any, with_gallery: bool) -> None:
    context.view_layer.update()
    shown = shown_objects(context.scene)[: None if with_gallery else 1]
    designs = [obj for obj in (*shown, grown.current(context.scene)) if obj is not None]
    is_flat = language_of(context.scene)[0].has_drawings
    site = site_objects(context.scene)
    plots = [obj for obj in site if site_properties(obj).role == "BOUNDARY"]
    kept = kept_on_site(context.scene) if designs else []
    focus, designs = kept or designs[:1] or plots, designs + kept
    if not focus:
        corners = corners_of([obj for obj in site if obj.type != "LIGHT"])
    elif is_flat and designs:  # a plan's lettering needs a close view
        corners = corners_of(designs)
    else:
        # Neither the suns nor a model of a whole city may shrink the designs to dots.
        first = corners_of(focus)
        reach = _SURROUNDINGS * np.ptp(first, axis=0).max()
        near = corners_of([obj for obj in site if site_properties(obj).role != "SUN"]).clip(
            first.min(axis=0) - reach, first.max(axis=0) + reach * np.array([1, 1, 0.3])
        )
        corners = np.concatenate([corners_of(designs), near])
    # The gallery's rows are spaced for this angle, and turn with the site.
    turn = champion_place(context.scene).to_quaternion()
    frame_points(context, corners, turn @ (_OVERHEAD if is_flat else _BIRDS_EYE))


def viewport(context: Any) -> Any:
    """Return the viewport that the user is in, or else the screen's first, if it has any."""
    areas = (context.area, *(context.screen.areas if context.screen else ()))
    return next((area for area in areas if area and area.type == "VIEW_3D"), None)


def open_tab(area: Any, then: Callable[[Any], None]) -> None:
    """Show our tab, and call back. Blender knows a sidebar only once it has drawn it."""
    area.spaces.active.show_region_ui, address, tries = True, area.as_pointer(), iter(range(20))

    def choose() -> float | None:
        manager: Any = bpy.context.window_manager
        areas = ((window, area) for window in manager.windows for area in window.screen.areas)
        for window, area in (pair for pair in areas if pair[1].as_pointer() == address):
            sidebar: Any = next((region for region in area.regions if region.type == "UI"), None)
            try:
                sidebar.active_panel_category = TAB
            except (AttributeError, TypeError):
                return None if next(tries, None) is None else 0.1
            with bpy.context.temp_override(window=window, area=area):
                then(bpy.context)
            area.tag_redraw()
        return None

    bpy.app.timers.register(choose)


def sideways(context: Any, least: float) -> Vector:
    """Return a level step to the right of the view, long enough to be seen from there."""
    if (area := viewport(context)) is None or bpy.app.background:
        return Vector((least, 0, 0))
    view = area.spaces.active.region_3d
    right = (view.view_rotation @ Vector((1, 0, 0))).xy.normalized().to_3d()
    return (right if right.length else Vector((1, 0, 0))) * max(least, view.view_distance / 25)


def bring_into_view(context: Any, point: Vector, site: Vector) -> None:
    """If the point is out of sight or under a panel, draw back to take in it and the site."""
    if (area := viewport(context)) is None or bpy.app.background:
        return
    space, (size, low, high) = area.spaces.active, _uncovered(context, area)
    view = space.region_3d

    def is_seen(at: Vector) -> bool:
        view.update()
        x, y, _, w = view.perspective_matrix @ at.to_4d()
        spot = np.array([x, y]) * size / 2
        return bool(w > 0 and (0.9 * w * low < spot).all() and (spot < 0.9 * w * high).all())

    if not is_seen(point):
        if view.view_perspective == "CAMERA":
            view.view_perspective = "PERSP"
        view.view_location, span = (point + site) / 2, (point - site).length
        view.view_distance = max(view.view_distance, 3 * span)
        while view.view_distance < 20 * span and not (is_seen(point) and is_seen(site)):
            view.view_distance *= 1.2
    space.clip_end = max(space.clip_end, 4 * view.view_distance)


def _uncovered(context: Any, area: Any) -> tuple[Floats, Floats, Floats]:
    """Return in pixels the view's size, and from its middle the corners that no panel covers."""
    sizes = {region.type: (region.width, region.height) for region in area.regions}
    (width, height), sidebar, toolbar = sizes["WINDOW"], sizes["UI"][0], sizes["TOOLS"][0]
    if not context.preferences.system.use_region_overlap:
        sidebar = toolbar = 0  # they stand beside the view, and not over it
    sidebar, toolbar = min(sidebar, 0.4 * width), min(toolbar, 0.4 * width)
    low = toolbar - width / 2, min(covered_height(context), height / 3) - height / 2
    high = width / 2 - sidebar, max(height / 2 - 60, height / 4)
    return np.array([width, height]), np.array(low), np.array(high)


def corners_of(objects: list[Any]) -> Floats:
    boxes = [
        np.pad(obj.bound_box, ((0, 0), (0, 1)), constant_values=1) @ np.array(obj.matrix_world).T
        for obj in objects
    ]
    return np.array(boxes).reshape(-1, 4)[:, :3]


def frame_points(context: Any, corners: Floats, rotation: Quaternion) -> None:
    if (area := viewport(context)) is None or not len(corners):
        return
    turn = np.array(rotation.to_matrix())
    seen = corners @ turn
    space = area.spaces.active
    size, low, high = _uncovered(context, area)
    focal = size.max() * space.lens / _SENSOR  # pixels

    # The nearest eye from which each corner is within the part that no panel covers.
    low, high = low * 0.94 / focal, high * 0.94 / focal
    least = (seen[:, :2] + seen[:, 2:] * high).max(axis=0)
    most = (seen[:, :2] + seen[:, 2:] * low).min(axis=0)
    depth = ((least - most) / (high - low)).max()
    eye = (least - depth * high + most - depth * low) / 2
    distance = max(float(depth - seen[:, 2].mean()), 1.0)

    view = space.region_3d
    view.view_perspective, view.view_rotation = "PERSP", rotation
    view.view_location = turn @ [*eye, depth - distance]
    view.view_distance = distance
    space.clip_end = max(space.clip_end, 4 * distance)
    # From Blender's usual centimetre, faces that lie close flicker when seen from across a site.
    nearest = min(distance / 200, _FURTHEST_CLIP * units_per_metre(context.scene))
    space.clip_start = max(space.clip_start, nearest)


class Framer:
    """It keeps a new run's designs in view as they change size, until the user takes over."""

    def __init__(self, is_wanted: bool) -> None:
        self.is_wanted = is_wanted
        self._pose: Any = None
        self._spacing: Any = None

    def update(self, context: Any) -> None:
        if not self.is_wanted or (area := viewport(context)) is None:
            return
        view, settings = area.spaces.active.region_3d, settings_of(context.scene)
        gallery = settings.gallery
        if self._pose not in (None, _pose_of(view)):
            self.is_wanted = False
        elif self._spacing != (spacing := (gallery.pitch, gallery.row_pitch, len(settings.shown))):
            frame_designs(context, with_gallery=True)
            self._pose, self._spacing = _pose_of(view), spacing


def _pose_of(view: Any) -> tuple[float, ...]:
    return *view.view_location, *view.view_rotation, view.view_distance


class FrameDesigns(Operator):
    """Look at the site, or at the site and the gallery"""

    bl_idname = "shape_evolution.frame"
    bl_label = "Frame"
    bl_options = set()
    __annotations__ = {"gallery": field("Gallery", "Take in the gallery too", False)}

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        rest = "and the gallery beside it" if properties.gallery else "on its site"
        return f"Look at the champion {rest}"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.screen is not None

    def act(self, context: Any) -> None:
        frame_designs(context, self.properties.gallery)


def is_bright(space: Any) -> bool:
    return bool(space.shading.type == "SOLID" and space.shading.studio_light == _BRIGHT_LIGHT)


class Brighten(Operator):
    """Light this viewport evenly and pick out edges, so that designs read well; or stop doing so"""

    bl_label = "Brighten View"
    bl_options = {"INTERNAL"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return viewport(context) is not None

    def act(self, context: Any) -> None:
        space = viewport(context).spaces.active
        shading, was_bright = space.shading, is_bright(space)
        shading.type = "SOLID"  # first, as it decides which lights there are to choose from
        shading.light = "STUDIO"
        shading.studio_light = "Default" if was_bright else _BRIGHT_LIGHT
        shading.show_cavity = not was_bright
