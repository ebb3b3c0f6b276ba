"""The site's objects and their roles."""

from collections.abc import Iterable
from typing import Any

import bpy
from mathutils import Vector

from ...core.languages.protocol import LanguageSpec
from ...core.site.role_settings import (
    ENVELOPE_SETTINGS,
    EXPONENT,
    GROUP,
    HEIGHT,
    PLANE_ANGLE,
    PLANE_EDGE,
    PLANE_HEIGHT,
    SETBACKS,
    START_FACE,
)
from ...core.site.roles import ROLES, Kind
from ..properties.scene_settings import language_of, settings_of
from ..properties.site_object import site_objects, site_properties
from ..scene.placed import in_any_order
from ..scene.shapes import control_points
from ..scene.site_reading import offers_vertices
from ..session.handlers import current_zoning
from .base import Menu, Panel, button, draw_settings, section
from .text import UNIT, paragraph, room, width_of

_MOST_CORNERS_LISTED = 16
_LIST_MARGINS, _ROLE_ICON = 26, 36  # pixels
_NAME_SHARE = 0.61


def _takes_a_height(obj: Any) -> bool:
    """Guess, from no geometry, whether it is a solid's plan: a curve, a wire or a flat mesh."""
    if ROLES[site_properties(obj).role].kind is not Kind.SOLID:
        return False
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
        role = ROLES[properties.role]
        values = [each for each in role.settings if each.unit and each not in ENVELOPE_SETTINGS]
        values += [HEIGHT] * _takes_a_height(item)
        # A solid boundary hides the designs in it. The user decides, as it is their object.
        hides = properties.role == "BOUNDARY" and item.display_type not in ("WIRE", "BOUNDS")
        # The name comes first: a value that has no room shows below the list, on a click.
        width, needed = room(context) - _LIST_MARGINS, width_of(context, item.name) + _ROLE_ICON
        has_field = (values or hides) and needed < _NAME_SHARE * width
        row = layout.split(factor=_NAME_SHARE, align=True) if has_field else layout.row()
        name = row.row(align=True)
        name.prop(properties, "role", text="", icon_only=True, emboss=False)
        name.label(text=item.name, translate=False)
        if has_field and values:
            row.prop(properties, values[0].key, text=values[0].unit)
        elif has_field:
            row.prop_enum(item, "display_type", "WIRE", text="See Inside")
        elif needed + width_of(context, role.label) + UNIT < width:
            end = row.row()
            end.alignment, end.active = "RIGHT", False
            end.label(text=role.label)


def _roles_read(context: Any) -> list[str]:
    language = language_of(context.scene)[0]
    own = {key for key, role in ROLES.items() if role.site_key in language.own_site_keys}
    own |= {"OUTLINE"} if language.has_outline else set()
    return [key for key, role in ROLES.items() if role.is_common or key in own]


def _draw_roles(layout: Any, operator: str, keys: Iterable[str]) -> None:
    for key in keys:
        layout.operator(operator, text=ROLES[key].label, icon=ROLES[key].look.icon).role = key


class AddMenu(Menu):
    """Add a sun, an attractor or the like at the 3D cursor, and move it like any other object"""

    bl_label = "Add"

    def draw(self, context: Any) -> None:
        addable = (key for key in _roles_read(context) if ROLES[key].look.place)
        _draw_roles(self.layout, "shape_evolution.add_site_object", addable)


class RolesMenu(Menu):
    """Give the selected objects a role on the site, such as your plot or its neighbours"""

    bl_label = "Use Selected As"

    def draw(self, context: Any) -> None:
        _draw_roles(self.layout, "shape_evolution.set_role", (*_roles_read(context), "NONE"))


class SitePanel(Panel):
    def draw(self, context: Any) -> None:
        layout, scene, settings = self.layout, context.scene, settings_of(context.scene)
        button(layout, "import_site", text="Import Site...", icon="WORLD")
        row = layout.split(factor=0.36, align=True)
        row.menu(AddMenu.bl_idname, icon="ADD")
        row.menu(RolesMenu.bl_idname)
        listed, placed = set(site_objects(scene)), in_any_order(scene)
        if listed:
            layout.template_list(
                SiteList.bl_idname, "", scene, "objects", settings, "site_index", rows=4, maxrows=4
            )
        if unlisted := sum(bool(each.instancers) or each.obj not in listed for each in placed):
            text = f"In collection instances or a background scene: {unlisted}"
            paragraph(layout, context, text, "OUTLINER_OB_GROUP_INSTANCE")
        if not placed:
            paragraph(layout, context, "The site is empty. Only objects with a role count.")
        if context.object:
            _draw_values(layout.column(align=True), context.object, language_of(scene)[0])
        for note in current_zoning(scene).notes:
            paragraph(layout, context, note, "ERROR")
        if {"BOUNDARY", "CONTEXT"} <= {each.role for each in placed}:
            button(layout, "protect_neighbours", icon=ROLES["WINDOW"].look.icon)
        row = layout.row(align=True)
        row.prop(settings, "origin")
        row.operator("shape_evolution.take_over_origin", text="", icon="EMPTY_ARROWS")


def _draw_envelope(layout: Any, properties: Any) -> None:
    plane = [PLANE_HEIGHT, PLANE_ANGLE] * (properties.plane_edge != PLANE_EDGE.default)
    layout.separator()
    draw_settings(layout, properties, [*SETBACKS.values(), PLANE_EDGE, *plane])


def _draw_values(layout: Any, obj: Any, language: LanguageSpec) -> None:
    """Draw the active object's values, which the list has not always room for."""
    properties, needs = site_properties(obj), {need for m in language.metrics for need in m.needs}
    is_read = {EXPONENT: "seeds" in language.own_site_keys, GROUP: "winter_suns" in needs}
    is_read |= dict.fromkeys(ENVELOPE_SETTINGS, False)
    for setting in (each for each in ROLES[properties.role].settings if is_read.get(each, True)):
        row = layout.row(align=True)
        row.prop(properties, setting.key, expand=bool(setting.choices))
        if setting is START_FACE:
            row.operator("shape_evolution.use_active_face", text="", icon="FACESEL")
    if offers_vertices(obj):
        layout.prop(properties, "use_vertices")
    if _takes_a_height(obj):
        layout.prop(properties, "height", text="Height (0: no limit)")
    if properties.role == "BOUNDARY":
        _draw_envelope(layout, properties)
    is_neighbour = properties.role in ("CONTEXT", "NONE") and "genome" not in obj
    if obj.mode == "EDIT" and obj.type == "MESH" and is_neighbour:
        layout.operator("shape_evolution.protect_faces", icon=ROLES["WINDOW"].look.icon)
    if properties.role == "SEED" and (body := section(layout, "Corners")):
        column = body.column(align=True)
        for number, point in enumerate(control_points(obj)[:_MOST_CORNERS_LISTED], start=1):
            row = column.row(align=True)
            row.prop(point, "radius", text=f"Mass of corner {number}")
            pin = row.operator("shape_evolution.add_site_object", text="", icon="PINNED")
            pin.role, pin.location = "SUPPORT", obj.matrix_world @ point.co.xyz
