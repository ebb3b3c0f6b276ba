"""Fitting text to the sidebar, whose labels are cut short and never wrap."""

from collections.abc import Callable, Iterator
from typing import Any

import blf

from ..operators.view import pixel_size

ERROR, WARNING, NOTE = "CANCEL", "ERROR", "INFO"  # Blender's icons for them
UNIT = 20  # pixels in the height of a row, by which Blender gives widths too
LINE_HEIGHT = 0.85  # of a row
_FONT = 0
_SLACK = 4  # pixels, as Blender measures a label a little wider than we can
_MARGINS, _ICON = 58, 26  # pixels: the tabs and a box's padding; an icon's column


def room(context: Any) -> float:
    """Return the width of a panel's content, in the interface's pixels."""
    return float(context.region.width / pixel_size(context) - _MARGINS)


def width_of(context: Any, text: str) -> float:
    scale = pixel_size(context)
    blf.size(_FONT, context.preferences.ui_styles[0].widget.points * scale)
    return float(blf.dimensions(_FONT, text)[0] / scale)


def wrapped(text: str, fits: Callable[[str], bool]) -> Iterator[str]:
    """Yield a text's lines. A word that fits on none, such as a path, is broken."""
    line = ""
    for word in text.split():
        if line and not fits(f"{line} {word}"):
            yield line
            line = ""
        line = f"{line} {word}".lstrip()
        while len(line) > 1 and not fits(line):
            end = next(n for n in range(2, len(line) + 1) if not fits(line[:n])) - 1
            yield line[:end]
            line = line[end:]
    if line:
        yield line


def lines_of(context: Any, text: str, icon: str, width: float = 0) -> list[str]:
    """Return a text's lines, as wide as the sidebar unless a width is given."""
    width = max(60, (width or room(context)) - _SLACK - _ICON * (icon != "NONE"))
    return list(wrapped(text, lambda line: width_of(context, line) <= width))


def paragraph(layout: Any, context: Any, text: str, icon: str = "NONE", width: float = 0) -> None:
    column = layout.column(align=True)
    column.scale_y = LINE_HEIGHT
    draw_lines(column, lines_of(context, text, icon, width), icon)


def draw_lines(layout: Any, lines: list[str], icon: str) -> None:
    """Draw lines with an icon before the first. Those of an error are red."""
    for number, line in enumerate(lines):
        row = layout.row(align=True)
        row.alert = icon == ERROR
        row.label(text=line, icon="BLANK1" if number and icon != "NONE" else icon, translate=False)


def value_row(layout: Any, label: str, value: str, icon: str = "NONE") -> Any:
    """Draw a label with a value at its right, and return the value's end of the row."""
    row = layout.row(align=True)
    row.label(text=label, icon=icon, translate=False)
    right = row.row(align=True)
    right.alignment = "RIGHT"
    right.label(text=value, translate=False)
    return right
