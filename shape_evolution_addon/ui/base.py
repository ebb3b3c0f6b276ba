"""Pieces that the panels share."""

import textwrap
from collections.abc import Iterable, Mapping
from typing import Any

import bpy

from ...core.schema import Metric, Setting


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


def figure(value: float, unit: str) -> str:
    number = f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return f"{number}%" if unit == "%" else f"{number} {unit}"


def goal_figure(metric: Metric, metrics: Mapping[str, float], design: Mapping[str, Any]) -> str:
    """A design's value, in the unit that its goal is set in."""
    value = metrics[metric.key]
    if metric.percent_of is None:
        return figure(value, metric.unit)
    whole = {**design, **metrics}[metric.percent_of]
    return f"{100 * value / max(whole, 1):.0f}% ({value:g})"
