"""The streets, a plot's edges by their kind, and its envelope, drawn among the scene's objects."""

from typing import Any

import bpy
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader

from ...core.schema import Floats
from ..operators.view import pixel_size
from ..session.handlers import current_zoning
from .charting import is_tab_open
from .labels import apart
from .pen import BACKDROP, LINE, STYLES, Colour, Pen, on_screen

_PAVING, _VEIL = (0.09, 0.09, 0.1, 0.6), (0.45, 0.8, 1.0, 0.1)


def draw_shapes() -> None:
    context: Any = bpy.context
    if not (is_tab_open(context) and context.space_data.overlay.show_overlays):
        return
    zoning = current_zoning(context.scene)
    gpu.state.blend_set("ALPHA")
    gpu.state.depth_test_set("LESS_EQUAL")
    gpu.state.depth_mask_set(False)
    for triangles, colour in ((zoning.streets, _PAVING), (zoning.faces, _VEIL)):
        _draw(gpu.shader.from_builtin("UNIFORM_COLOR"), "TRIS", triangles, colour)
    _draw_lines(context, "LINES", zoning.creases, "envelope")
    gpu.state.depth_test_set("NONE")  # a party wall would hide its edge
    for kind, _, points in zoning.edges:
        _draw_lines(context, "LINE_STRIP", points, kind)
    gpu.state.blend_set("NONE")


def _draw_lines(context: Any, kind: str, points: Floats, style: str) -> None:
    colour, width = STYLES[style]
    shader: Any = gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR")
    shader.bind()
    shader.uniform_float("viewportSize", (context.region.width, context.region.height))
    shader.uniform_float("lineWidth", width * pixel_size(context))
    _draw(shader, kind, points, colour)


def _draw(shader: Any, kind: str, points: Floats, colour: Colour) -> None:
    if len(points):
        shader.bind()
        shader.uniform_float("color", colour)
        positions: Any = np.ascontiguousarray(points.reshape(-1, 3), np.float32)
        batch_for_shader(shader, kind, {"pos": positions}).draw(shader)


def draw_labels(context: Any) -> None:
    """Name each stretch of edge at its middle, as far as there is room."""
    edges = current_zoning(context.scene).edges
    if not (edges and context.space_data.overlay.show_overlays):
        return
    pen = Pen(context)
    spots, is_seen = on_screen(context, np.array([_middle(points) for *_, points in edges]))
    sizes = np.array([(pen.width_of(label) + 10, LINE + 2) for _, label, _ in edges])
    lows = spots - sizes / 2
    for n in apart(np.hstack([lows, lows + sizes])):
        if is_seen[n] and np.abs(spots[n]).max() < 1e5:
            pen.boxes(lows[n][None], sizes[n], BACKDROP)
            pen.text(edges[n][1], spots[n, 0], lows[n, 1] + 5, 0.5, edges[n][0])


def _middle(line: Floats) -> Floats:
    steps = np.append(0, np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum())
    return np.array([np.interp(steps[-1] / 2, steps, values) for values in line.T])
