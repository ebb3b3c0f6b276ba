"""What is drawn over the viewport: labels, the charts, and the selected design's figures."""

from typing import Any

import blf
import bpy
import gpu
import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d
from gpu_extras.batch import batch_for_shader
from mathutils import Vector

from ...core.geometry.mesh import BOX_CORNERS
from ...core.languages import SPECS
from ...core.schema import Array
from ..properties.scene_settings import settings_of
from ..scene import display
from . import charting
from .base import chosen_figures, headline

Colour = tuple[float, float, float, float]
_STYLES: dict[str, tuple[Colour, float]] = {  # with the width of a line
    "axis": ((0.74, 0.76, 0.79, 0.9), 1.0),
    "mark": ((0.42, 0.82, 0.47, 0.8), 1.0),
    "crowd": ((0.62, 0.66, 0.72, 0.2), 1.0),
    "mean": ((0.42, 0.68, 0.98, 1.0), 1.5),
    "shown": ((0.42, 0.68, 0.98, 0.75), 1.3),
    "best": ((1.0, 0.56, 0.22, 1.0), 2.4),
    "chosen": ((1.0, 1.0, 1.0, 1.0), 2.4),
    "unmet": ((1.0, 0.45, 0.42, 1.0), 1.0),
}
_BACKDROP = (0.07, 0.075, 0.085, 0.82)
_FONT, _TEXT_SIZE, _LINE = 0, 11, 16
_handles: list[Any] = []


class _Pen:
    """Draws in the interface's pixels, from a corner."""

    def __init__(self, context: Any, left: float = 0, bottom: float = 0) -> None:
        self.scale = charting.pixel_size(context)
        self._size = context.region.width, context.region.height
        self._corner = np.array([left, bottom])
        blf.size(_FONT, _TEXT_SIZE * self.scale)

    def boxes(self, lows: Array, size: Any, colour: Colour) -> None:
        corners = lows[:, None] + BOX_CORNERS[[0, 1, 3, 0, 3, 2], :2] * size
        self._draw(gpu.shader.from_builtin("UNIFORM_COLOR"), "TRIS", corners, colour)

    def lines(self, segments: Array, style: str) -> None:
        colour, width = _STYLES[style]
        shader: Any = gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR")
        shader.bind()
        shader.uniform_float("viewportSize", self._size)
        shader.uniform_float("lineWidth", width * self.scale)
        self._draw(shader, "LINES", segments, colour)

    def width_of(self, text: str) -> float:
        return blf.dimensions(_FONT, text)[0] / self.scale

    def text(self, text: str, x: float, y: float, share_left: float, style: str) -> None:
        blf.color(_FONT, *_STYLES[style][0][:3], 1)
        start = np.add(self._corner, (x - share_left * self.width_of(text), y)) * self.scale
        blf.position(_FONT, round(start[0]), round(start[1]), 0)
        blf.draw(_FONT, text)

    def _draw(self, shader: Any, kind: str, points: Array, colour: Colour) -> None:
        if points.size:
            flat = (points.reshape(-1, 2) + self._corner) * self.scale
            gpu.state.blend_set("ALPHA")  # again each time, because drawing text resets it
            shader.bind()
            shader.uniform_float("color", colour)
            positions: Any = np.pad(flat, ((0, 0), (0, 1))).astype(np.float32)
            batch_for_shader(shader, kind, {"pos": positions}).draw(shader)


def _draw() -> None:
    context: Any = bpy.context
    if (frame := charting.frame_on_show(context)) is None:
        return
    if settings_of(context.scene).gallery.labels:
        _draw_labels(context, frame)
    for _, chart, left, bottom in charting.placed_charts(context):
        pen = _Pen(context, left, bottom)
        pen.boxes(np.zeros((1, 2)), (chart.width, chart.height), _BACKDROP)
        for style, segments in chart.lines:
            pen.lines(segments, style)
        for style, points in chart.dots:
            (red, green, blue, alpha), width = _STYLES[style]
            pen.boxes(points - 1.6 * width, 3.2 * width + 1, (red, green, blue, max(alpha, 0.5)))
        for label in chart.labels:
            pen.text(*label)
    if display.selected_places(context.scene):
        _draw_card(context, frame)
    gpu.state.blend_set("NONE")


def _draw_labels(context: Any, frame: dict[str, Any]) -> None:
    pen, selected = _Pen(context), display.selected_places(context.scene)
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
        pen.boxes(np.array([[x - width / 2, y - 4]]), (width, _LINE), _BACKDROP)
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
    pen = _Pen(
        context, 12, max(charting.covered_height(context) / charting.pixel_size(context), 12)
    )
    pen.boxes(np.zeros((1, 2)), (200, _LINE * len(rows) + 14), _BACKDROP)
    for line, (label, value, style) in enumerate(reversed(rows)):
        pen.text(label, 10, 11 + _LINE * line, 0, style)
        pen.text(value, 190, 11 + _LINE * line, 1, style)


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
