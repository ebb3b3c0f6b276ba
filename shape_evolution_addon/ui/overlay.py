"""What is drawn over the viewport: labels, the charts, and the selected design's figures."""

from contextlib import ExitStack
from typing import Any

import bpy
import gpu
import numpy as np

from ...core.exports.charts import Chart
from ...core.languages import SPECS
from ...core.worker.answers import Snapshot
from ..operators.plot_picking import Picking
from ..operators.view import CHART_MARGIN, covered_height, pixel_size
from ..properties.scene_settings import settings_of
from ..scene import display
from . import charting, zoning
from .labels import apart, draw_labels
from .pen import BACKDROP, LINE, STYLES, Pen
from .plot_picking import draw_picking
from .result import chosen_figures, features_text, score_text
from .sky import draw_legend, draw_path


def _draw() -> None:
    context: Any = bpy.context
    if Picking.current:
        draw_picking(context, Picking.current)
    if Picking.current or not charting.is_tab_open(context):
        gpu.state.blend_set("NONE")
        return
    zoning.draw_labels(context)
    draw_path(context)
    draw_legend(context)
    if snapshot := charting.snapshot_on_show(context):
        if settings_of(context.scene).gallery.labels:
            draw_labels(context, snapshot)
        for _, chart, left in charting.placed_charts(context):
            _draw_chart(Pen(context, left, CHART_MARGIN), chart)
        if display.selected_places(context.scene):
            _draw_card(context, snapshot)
    gpu.state.blend_set("NONE")


def _draw_chart(pen: Pen, chart: Chart) -> None:
    pen.boxes(np.zeros((1, 2)), (chart.width, chart.height), BACKDROP)
    for style, segments in chart.lines:
        pen.lines(segments, style)
    for style, points in chart.dots:
        (red, green, blue, alpha), width = STYLES[style]
        pen.boxes(points - 1.6 * width, 3.2 * width + 1, (red, green, blue, max(alpha, 0.5)))
    boxes = []
    for text, x, y, share_left, _ in chart.labels:
        length = pen.width_of(text)
        boxes.append((x - share_left * length, y, x + (1 - share_left) * length + 3, y + 9))
    for n in apart(np.array(boxes)):  # a narrow viewport has no room for every axis's name
        pen.text(*chart.labels[n])


def _draw_card(context: Any, snapshot: Snapshot) -> None:
    """Draw the selected design's value on every goal."""
    design = chosen_figures(context, snapshot)[1]
    values = {**snapshot["design"], **design["metrics"]}
    rows = [(f"#{design['rank']}", score_text(snapshot, design), "chosen")]
    if words := features_text(design):
        rows.append((words, "", "chosen"))
    for metric in map(SPECS[snapshot["language"]].metric, snapshot["goals"]):
        style = "unmet" if metric.key in design["unmet"] else "axis"
        rows.append((metric.label, metric.shown(values), style))
    rows.append(("Found in generation", str(design["generation"]), "axis"))
    toolbar = next(region for region in context.area.regions if region.type == "TOOLS")
    left = 12 + max(0, toolbar.x + toolbar.width - context.region.x) / pixel_size(context)
    pen = Pen(context, left, max(covered_height(context) / pixel_size(context), 12))
    width = 36 + max(pen.width_of(label + value) for label, value, _ in rows)
    pen.boxes(np.zeros((1, 2)), (width, LINE * len(rows) + 14), BACKDROP)
    for line, (label, value, style) in enumerate(reversed(rows)):
        pen.text(label, 10, 11 + LINE * line, 0, style)
        pen.text(value, width - 10, 11 + LINE * line, 1, style)


def register(cleanup: ExitStack) -> None:
    for draw, stage in ((_draw, "POST_PIXEL"), (zoning.draw_shapes, "POST_VIEW")):
        handle = bpy.types.SpaceView3D.draw_handler_add(draw, (), "WINDOW", stage)
        cleanup.callback(bpy.types.SpaceView3D.draw_handler_remove, handle, "WINDOW")
