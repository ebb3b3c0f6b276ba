"""Pieces that the panels share."""

import textwrap
from collections.abc import Iterable
from typing import Any

import bpy

from ...core.languages import SPECS
from ...core.schema import Setting, figure
from ..scene import display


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
    for setting in settings:
        split = layout.split(factor=0.56)
        split.label(text=f"{setting.label} ({setting.unit})" if setting.unit else setting.label)
        split.prop(owner, setting.key, text="")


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
    return " · ".join(figure(design["metrics"][metric.key], metric.unit) for metric in metrics)


def value_row(layout: Any, label: str, value: str, icon: str = "NONE") -> Any:
    row = layout.row(align=True)
    row.label(text=label, icon=icon, translate=False)
    right = row.row(align=True)
    right.alignment = "RIGHT"
    right.label(text=value, translate=False)
    return right
