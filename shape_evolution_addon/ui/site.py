"""The site's objects and their roles."""

from typing import Any

import bpy
from mathutils import Vector

from ..operators.site import ADDABLE
from ..properties.scene_settings import settings_of
from ..properties.site_object import ROLES, site_properties
from .base import Panel


def _takes_a_height(obj: Any) -> bool:
    """A guess that reads no geometry: a curve, a wire, or a mesh that is flat in the world."""
    if obj.type != "MESH":
        return bool(obj.type == "CURVE")
    heights = [(obj.matrix_world @ Vector(corner)).z for corner in obj.bound_box]
    return len(obj.data.polygons) < 2 or max(heights) - min(heights) < 1e-3


class SiteList(bpy.types.UIList):
    bl_idname = "SHAPE_EVOLUTION_UL_site"

    def filter_items(self, context: Any, data: Any, property: Any) -> Any:
        objects = getattr(data, property)
        shown = self.bitflag_filter_item
        flags = [0 if site_properties(obj).role == "NONE" else shown for obj in objects]
        return flags, bpy.types.UI_UL_list.sort_items_by_name(objects)

    def draw_filter(self, context: Any, layout: Any) -> None:
        layout.label(text="Only objects with a role are listed")

    def draw_item(  # type: ignore[override]
        self, context: Any, layout: Any, data: Any, item: Any, icon: Any, owner: Any, key: Any
    ) -> None:
        properties = site_properties(item)
        split = layout.split(factor=0.62, align=True)
        row = split.row(align=True)
        row.prop(properties, "role", text="", icon_only=True, emboss=False)
        row.label(text=item.name, translate=False)
        if properties.role == "SUN":
            split.prop(properties, "hours", text="h")
        elif properties.role in ("ATTRACTOR", "REPELLER"):
            split.prop(properties, "strength", text="×")
        elif _takes_a_height(item):
            split.prop(properties, "height", text="m")
        else:
            # A solid boundary hides the designs in it. The user decides, as it is their object.
            split.prop(item, "display_type", text="")


class SitePanel(Panel):
    bl_idname = "SHAPE_EVOLUTION_PT_site"
    bl_label = "Site"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        settings = settings_of(context.scene)
        adding = layout.split(factor=0.4)
        adding.label(text="Add at cursor")
        row = adding.grid_flow(columns=len(ADDABLE), align=True)
        for key in ADDABLE:
            icon = ROLES[key].icon
            row.operator("shape_evolution.add_site_object", text="", icon=icon).role = key

        column = layout.column(align=True)
        column.label(text="Use the selection as")
        grid = column.grid_flow(row_major=True, columns=2, even_columns=True, align=True)
        for key, role in ROLES.items():
            if key != "NONE":
                grid.operator(
                    "shape_evolution.set_role", text=role.label, icon=role.icon
                ).role = key

        layout.template_list(
            SiteList.bl_idname, "", context.scene, "objects", settings, "site_index", rows=3
        )
        layout.prop(settings, "origin")


CLASSES = (SiteList, SitePanel)
