"""Pieces that the panels share."""

import textwrap
from collections.abc import Iterable
from itertools import groupby
from typing import Any

import bpy

from ...core.languages import SPECS
from ...core.languages.protocol import LanguageSpec
from ...core.schema import Setting, figure
from ..properties.scene_settings import settings_of
from ..scene import display, grown, studies


class Panel(bpy.types.Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Shape Evolution"


def paragraph(layout: Any, context: Any, text: str, icon: str = "NONE") -> None:
    """Labels do not wrap, so break the text to the sidebar's width."""
    letters = context.region.width / context.preferences.system.ui_scale / 6.4 - 11
    column = layout.column(align=True)
    column.scale_y = 0.85
    for line in textwrap.wrap(text, max(12, int(letters))):
        column.label(text=line, icon=icon, translate=False)
        icon = "NONE" if icon == "NONE" else "BLANK1"


def draw_settings(layout: Any, owner: Any, settings: Iterable[Setting]) -> None:
    for section, members in groupby(settings, lambda setting: setting.section):
        body = layout
        if section:
            header, body = layout.panel(f"shape_evolution_{section}", default_closed=True)
            header.label(text=section)
        for setting in members if body else ():
            split = body.column(align=True) if setting.per_axis else body.split(factor=0.56)
            split.label(text=f"{setting.label} ({setting.unit})" if setting.unit else setting.label)
            split.row(align=True).prop(owner, setting.key, text="")


def draw_keep(layout: Any, context: Any, language: LanguageSpec) -> None:
    settings = settings_of(context.scene)
    subject = "Grown Design" if grown.current(context.scene) else "Champion"
    keep = layout.row(align=True)
    keep.scale_y = 1.3
    is_chosen = display.chosen_design(context) or studies.chosen(context)
    text = "Keep Selected" if is_chosen else f"Keep {subject}"
    keep.operator("shape_evolution.keep", text=text, icon="CHECKMARK")
    row = layout.row(align=True)
    if language.part_label:
        row.prop(settings, "keep_parts", text=f"One object per {language.part_label}")
        row.prop(settings, "keep_scaffold", text="", icon="MOD_WIREFRAME")
    else:
        row.prop(settings, "keep_scaffold", text="As a curve scaffold")
    row.operator("shape_evolution.frame", text="", icon="ZOOM_SELECTED").gallery = False
    row.operator("shape_evolution.frame", text="", icon="ZOOM_ALL").gallery = True


def chosen_figures(context: Any, frame: dict[str, Any]) -> tuple[int, dict[str, Any]]:
    """The selected design's place and figures, or else the champion's."""
    places = [
        place for place in display.selected_places(context.scene) if place < len(frame["designs"])
    ]
    place = places[0] if places else 0
    return place, frame["designs"][place]


def headline(frame: dict[str, Any], design: dict[str, Any], count: int | None = None) -> str:
    language = SPECS[frame["language"]]
    metrics = map(language.metric, language.headline[:count])
    # A percentage does not say what it is of, as other units do.
    return " · ".join(
        figure(design["metrics"][m.key], m.unit) + f" {m.label.lower()}" * (m.unit == "%")
        for m in metrics
    )


def value_row(layout: Any, label: str, value: str, icon: str = "NONE") -> Any:
    row = layout.row(align=True)
    row.label(text=label, icon=icon, translate=False)
    right = row.row(align=True)
    right.alignment = "RIGHT"
    right.label(text=value, translate=False)
    return right
