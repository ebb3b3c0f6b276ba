"""What the panels share: their place in the sidebar, and rows for declared settings."""

from collections.abc import Iterable
from itertools import groupby
from typing import Any

import bpy

from ...core.schema import Setting
from ..operators.view import TAB
from ..properties.listings import BY_NAME
from .text import room, width_of

# The run and its steering, then the brief from the site inwards, then looking and looking back.
# Goals come and go with the site, the sun and the design, so they stand below all three.
_ORDER = (
    *("main", "picks", "imported"),
    *("site", "sun", "design", "goals", "listing", "flats", "script", "search"),
    *("gallery", "runs", "study"),
)
_OPEN = ("main", "imported", "site", "script")
_LABEL_SHARE, _MENU_LABEL_SHARE = 0.6, 0.4
_PADDING = 8  # pixels


class Panel(bpy.types.Panel):
    """SunPanel is SHAPE_EVOLUTION_PT_sun, and "Sun" unless it says otherwise."""

    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = TAB
    layout: Any

    def __init_subclass__(cls) -> None:
        key = (name := cls.__name__.removesuffix("Panel")).lower()
        cls.bl_idname, cls.bl_order = f"SHAPE_EVOLUTION_PT_{key}", _ORDER.index(key)
        cls.bl_label = vars(cls).get("bl_label", name)
        cls.bl_options = set() if key in _OPEN else {"DEFAULT_CLOSED"}


class Menu(bpy.types.Menu):
    """KeepMenu is SHAPE_EVOLUTION_MT_keep."""

    layout: Any

    def __init_subclass__(cls) -> None:
        cls.bl_idname = f"SHAPE_EVOLUTION_MT_{cls.__name__.removesuffix('Menu').lower()}"


def section(layout: Any, title: str) -> Any:
    """Add a part of a panel that starts closed. Return its body, or None while it is closed."""
    header, body = layout.panel(f"shape_evolution_{title}", default_closed=True)
    header.label(text=title)
    return body


def button(layout: Any, name: str, enabled: bool | None = None, **look: Any) -> Any:
    """Add one of our operators. With `enabled`, it keeps its place, greyed while it has no use."""
    if enabled is not None:
        layout = layout.row(align=True)
        layout.enabled = enabled
    return layout.operator(f"shape_evolution.{name}", **look)


def draw_settings(layout: Any, owner: Any, settings: Iterable[Setting]) -> None:
    for title, members in groupby(settings, lambda setting: setting.section):
        if body := section(layout, title) if title else layout:
            for setting in members:
                _draw_setting(body, owner, setting)


def _draw_setting(layout: Any, owner: Any, setting: Setting) -> None:
    if isinstance(setting.default, bool):
        layout.prop(owner, setting.key)
        return
    key = setting.key + BY_NAME if hasattr(owner, setting.key + BY_NAME) else setting.key
    is_menu = setting.choices or key != setting.key
    share = 1 if setting.per_axis else _MENU_LABEL_SHARE if is_menu else _LABEL_SHARE
    label = f"{setting.label} ({setting.unit})"
    is_said = setting.unit in ("", "×", *setting.label.lower().split())
    if is_said or width_of(bpy.context, label) > share * room(bpy.context) - _PADDING:
        label = setting.label  # the tooltip has the unit too
    split = layout.column(align=True) if setting.per_axis else layout.split(factor=share)
    split.label(text=label)
    split.row(align=True).prop(owner, key, text="")
