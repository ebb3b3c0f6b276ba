"""What is drawn over the viewport: labels, the charts, and the selected design's figures."""

from typing import Any

import bpy
import gpu
import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d
from mathutils import Vector

from ...core.languages import SPECS
from ..properties.scene_settings import settings_of
from ..scene import display
from . import charting
from .base import chosen_figures, headline
from .pen import BACKDROP, LINE, STYLES, Pen
from .sky import draw_legend, draw_path

_handles: list[Any] = []


def _draw() -> None:
    context: Any = bpy.context
    if charting.is_tab_open(context):
        draw_path(context)
        draw_legend(context)
        gpu.state.blend_set("NONE")
    if (frame := charting.frame_on_show(context)) is None:
        return
    if settings_of(context.scene).gallery.labels:
        _draw_labels(context, frame)
    for _, chart, left, bottom in charting.placed_charts(context):
        pen = Pen(context, left, bottom)
        pen.boxes(np.zeros((1, 2)), (chart.width, chart.height), BACKDROP)
        for style, segments in chart.lines:
            pen.lines(segments, style)
        for style, points in chart.dots:
            (red, green, blue, alpha), width = STYLES[style]
            pen.boxes(points - 1.6 * width, 3.2 * width + 1, (red, green, blue, max(alpha, 0.5)))
        for label in chart.labels:
            pen.text(*label)
    if display.selected_places(context.scene):
        _draw_card(context, frame)
    gpu.state.blend_set("NONE")


def _draw_labels(context: Any, frame: dict[str, Any]) -> None:
    pen, selected = Pen(context), display.selected_places(context.scene)
    shown = zip(display.shown_objects(context.scene), frame["designs"], strict=False)
    for place, (obj, design) in enumerate(shown):
        if obj is None or not obj.visible_get(viewport=context.space_data):
            continue
        base = (obj.matrix_world @ Vector(obj.bound_box[n]) for n in (0, 3, 4, 7))
        spots: Any = [
            location_3d_to_region_2d(context.region, context.region_data, p) for p in base
        ]
        if None in spots:  # behind the eye
            continue
        text = f"{design['rank']} · {headline(frame, design, 2)}"
        x, y = (
            sum(spot.x for spot in spots) / 4 / pen.scale,
            min(spot.y for spot in spots) / pen.scale - 12,
        )
        width = pen.width_of(text) + 10
        pen.boxes(np.array([[x - width / 2, y - 4]]), (width, LINE), BACKDROP)
        plain = "unmet" if design["unmet"] else "axis" if place else "best"
        pen.text(text, x, y, 0.5, "chosen" if place in selected else plain)


def _draw_card(context: Any, frame: dict[str, Any]) -> None:
    """The selected design's value on every goal."""
    design = chosen_figures(context, frame)[1]
    values = {**frame["design"], **design["metrics"]}
    rows = [
        (f"Rank {design['rank']}", f"{design['score']:.2f} of {frame['full_score']:g}", "chosen")
    ]
    for metric in map(SPECS[frame["language"]].metric, frame["goals"]):
        rows.append(
            (
                metric.label,
                metric.shown(values),
                "unmet" if metric.key in design["unmet"] else "axis",
            )
        )
    pen = Pen(context, 12, max(charting.covered_height(context) / charting.pixel_size(context), 12))
    pen.boxes(np.zeros((1, 2)), (200, LINE * len(rows) + 14), BACKDROP)
    for line, (label, value, style) in enumerate(reversed(rows)):
        pen.text(label, 10, 11 + LINE * line, 0, style)
        pen.text(value, 190, 11 + LINE * line, 1, style)


class ChartGizmo(bpy.types.Gizmo):
    """Takes clicks on the charts before the active tool can. The overlay does the drawing."""

    bl_idname = "SHAPE_EVOLUTION_GT_charts"

    def draw(self, context: Any) -> None:
        pass

    def test_select(self, context: Any, location: Any) -> int:
        return 0 if charting.chart_at(context, *location) else -1


class ChartGizmos(bpy.types.GizmoGroup):
    bl_idname = "SHAPE_EVOLUTION_GGT_charts"
    bl_label = "Shape Evolution Charts"
    bl_space_type = "VIEW_3D"
    bl_region_type = "WINDOW"
    bl_options = {"PERSISTENT", "SCALE"}

    def setup(self, context: Any) -> None:
        self.gizmos.new(ChartGizmo.bl_idname).target_set_operator("shape_evolution.click_chart")


def register() -> None:
    _handles.append(bpy.types.SpaceView3D.draw_handler_add(_draw, (), "WINDOW", "POST_PIXEL"))


def unregister() -> None:
    bpy.types.SpaceView3D.draw_handler_remove(_handles.pop(), "WINDOW")


CLASSES = (ChartGizmo, ChartGizmos)
