"""What is drawn over the viewport while the plot is being picked."""

from typing import Any

import numpy as np

from ..operators.plot_picking import Highlight, Picking
from ..operators.view import pixel_size
from .charting import free_width
from .pen import BACKDROP, LINE, STYLES, Pen, on_screen
from .text import wrapped

_BELOW_TOP, _PADDING = 90, 10  # pixels


def draw_picking(context: Any, picking: Picking) -> None:
    pen = Pen(context)
    for highlight, style in ((picking.plot, "best"), (picking.hovered, "sun")):
        if highlight:
            _draw_area(context, pen, highlight, style)
    width = free_width(context)
    said = [(picking.said, "unmet" if picking.is_refusal else "best"), (picking.hint, "chosen")]
    lines = [
        (line, style)
        for text, style in said
        for line in wrapped(text, lambda line: pen.width_of(line) < max(width - 280, 120))
    ]
    _draw_note(pen, lines, width / 2, context.region.height / pixel_size(context) - _BELOW_TOP)


def _draw_area(context: Any, pen: Pen, highlight: Highlight, style: str) -> None:
    """Draw it over everything, so that it shows under a building."""
    ends, is_seen = on_screen(context, highlight.edges.reshape(-1, 3))
    if not is_seen.all():
        return
    corners = on_screen(context, highlight.triangles.reshape(-1, 3))[0]
    pen.triangles(corners, (*STYLES[style][0][:3], 0.35))
    pen.lines(ends, style)
    if highlight.text:
        middle = (ends[:, 0].min() + ends[:, 0].max()) / 2
        _draw_note(pen, [(highlight.text, style)], middle, ends[:, 1].min() - 6)


def _draw_note(pen: Pen, lines: list[tuple[str, str]], middle: float, top: float) -> None:
    width = max(pen.width_of(text) for text, _ in lines) + 2 * _PADDING
    height = LINE * len(lines) + _PADDING
    pen.boxes(np.array([[middle - width / 2, top - height]]), (width, height), BACKDROP)
    for n, (text, style) in enumerate(lines, start=1):
        pen.text(text, middle, top - LINE * n - 1, 0.5, style)
