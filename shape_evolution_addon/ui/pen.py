"""Boxes, lines and text over the viewport."""

from typing import Any

import blf
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader

from ...core.geometry.mesh import BOX_CORNERS
from ...core.schema import Bools, Floats
from ..operators.view import pixel_size

Colour = tuple[float, float, float, float]
STYLES: dict[str, tuple[Colour, float]] = {  # with the width of a line
    "axis": ((0.74, 0.76, 0.79, 0.9), 1.0),
    "mark": ((0.42, 0.82, 0.47, 0.8), 1.0),
    "crowd": ((0.62, 0.66, 0.72, 0.2), 1.0),
    "mean": ((0.42, 0.68, 0.98, 1.0), 1.5),
    "shown": ((0.42, 0.68, 0.98, 0.75), 1.3),
    "best": ((1.0, 0.56, 0.22, 1.0), 2.4),
    "chosen": ((1.0, 1.0, 1.0, 1.0), 2.4),
    "sun": ((1.0, 0.82, 0.25, 1.0), 2.0),
    "street": ((1.0, 0.45, 0.25, 1.0), 4.0),
    "side": ((0.45, 0.88, 0.5, 1.0), 4.0),
    "rear": ((0.85, 0.55, 1.0, 1.0), 4.0),
    "envelope": ((0.45, 0.8, 1.0, 0.9), 1.5),
    "unmet": ((1.0, 0.45, 0.42, 1.0), 1.0),
}
BACKDROP = (0.07, 0.075, 0.085, 0.95)
_FONT, _TEXT_SIZE, LINE = 0, 11, 16


def on_screen(context: Any, points: Floats) -> tuple[Floats, Bools]:
    """Project points (n, 3) to (n, 2) in the interface's pixels, with which are before the eye."""
    world = np.column_stack([points, np.ones(len(points))])
    x, y, _, w = np.array(context.region_data.perspective_matrix) @ world.T
    shares = np.column_stack([x, y]) / np.maximum(w, 1e-6)[:, None] / 2 + 0.5
    return shares * (context.region.width, context.region.height) / pixel_size(context), w > 1e-3


class Pen:
    """A Pen draws in the interface's pixels, from a corner."""

    def __init__(self, context: Any, left: float = 0, bottom: float = 0) -> None:
        self.scale = pixel_size(context)
        self._size = context.region.width, context.region.height
        self._corner = np.array([left, bottom])
        blf.size(_FONT, _TEXT_SIZE * self.scale)

    def boxes(self, lows: Floats, size: Any, colour: Colour) -> None:
        self.triangles(lows[:, None] + BOX_CORNERS[[0, 1, 3, 0, 3, 2], :2] * size, colour)

    def triangles(self, corners: Floats, colour: Colour) -> None:
        self._draw(gpu.shader.from_builtin("UNIFORM_COLOR"), "TRIS", corners, colour)

    def lines(self, segments: Floats, style: str) -> None:
        colour, width = STYLES[style]
        shader: Any = gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR")
        shader.bind()
        shader.uniform_float("viewportSize", self._size)
        shader.uniform_float("lineWidth", width * self.scale)
        self._draw(shader, "LINES", segments, colour)

    def width_of(self, text: str) -> float:
        return blf.dimensions(_FONT, text)[0] / self.scale

    def text(self, text: str, x: float, y: float, share_left: float, style: str) -> None:
        blf.color(_FONT, *STYLES[style][0][:3], 1)
        start = np.add(self._corner, (x - share_left * self.width_of(text), y)) * self.scale
        blf.position(_FONT, round(start[0]), round(start[1]), 0)
        blf.draw(_FONT, text)

    def _draw(self, shader: Any, kind: str, points: Floats, colour: Colour) -> None:
        if points.size:
            flat = (points.reshape(-1, 2) + self._corner) * self.scale
            gpu.state.blend_set("ALPHA")  # again each time, because drawing text resets it
            shader.bind()
            shader.uniform_float("color", colour)
            positions: Any = np.pad(flat, ((0, 0), (0, 1))).astype(np.float32)
            batch_for_shader(shader, kind, {"pos": positions}).draw(shader)
