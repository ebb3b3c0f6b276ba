"""Pointing the viewport at the designs, which are far larger than Blender's first view."""

import math
from typing import Any

import bpy
import numpy as np
from mathutils import Euler, Quaternion

from ..properties.scene_settings import language_of
from ..properties.site_object import site_objects
from ..scene import grown
from ..scene.display import shown_objects
from ..ui.charting import covered_height
from .base import Operator

_BIRDS_EYE = Euler((math.radians(52), 0, math.radians(-18))).to_quaternion()
_OVERHEAD = Euler((math.radians(20), 0, 0)).to_quaternion()  # for designs that read as drawings
_SENSOR = 72.0  # mm: what the viewport's focal length is measured against


def frame_designs(context: Any, with_gallery: bool) -> None:
    context.view_layer.update()
    shown = shown_objects(context.scene)[: None if with_gallery else 1]
    # A plan's lettering needs a close view, so its site stays out of the reckoning.
    is_flat = language_of(context.scene)[0].has_drawings
    site = () if is_flat and any(shown) else site_objects(context.scene)
    objects = [obj for obj in (*shown, grown.current(context.scene), *site) if obj is not None]
    frame_objects(context, objects, _OVERHEAD if is_flat else _BIRDS_EYE)


def frame_objects(context: Any, objects: list[Any], rotation: Quaternion) -> None:
    area = context.area if context.area and context.area.type == "VIEW_3D" else None
    area = area or next((a for a in context.screen.areas if a.type == "VIEW_3D"), None)
    if area is None or not objects:
        return
    corners = np.concatenate(
        [
            np.pad(obj.bound_box, ((0, 0), (0, 1)), constant_values=1)
            @ np.array(obj.matrix_world).T
            for obj in objects
        ]
    )[:, :3]
    turn = np.array(rotation.to_matrix())
    seen = corners @ turn
    space = area.spaces.active
    sizes = {region.type: (region.width, region.height) for region in area.regions}
    (width, height), sidebar, toolbar = sizes["WINDOW"], sizes["UI"][0], sizes["TOOLS"][0]
    focal = max(width, height) * space.lens / _SENSOR  # pixels

    # The nearest eye from which each corner is within the part that no panel covers.
    low = (
        np.array([toolbar - width / 2, min(covered_height(context), height / 3) - height / 2])
        * 0.94
        / focal
    )
    high = np.array([width / 2 - sidebar, height / 2 - 60]) * 0.94 / focal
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


class FrameDesigns(Operator):
    """Look at the site, or at the site and the gallery"""

    bl_idname = "shape_evolution.frame"
    bl_label = "Frame"
    bl_options = set()
    __annotations__ = {
        "gallery": bpy.props.BoolProperty(name="Gallery", description="Take in the gallery too")
    }

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return "Look at the site and the gallery" if properties.gallery else "Look at the site"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.screen is not None

    def act(self, context: Any) -> None:
        frame_designs(context, self.properties.gallery)


CLASSES = (FrameDesigns,)
