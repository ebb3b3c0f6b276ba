"""A plan as SVG, at 1:100."""

from pathlib import Path
from xml.sax.saxutils import escape

from ...geometry.drawing import LAYERS, Sheet
from ...storage.files import write_file
from ..design import Design
from ..sheets import PENS, extents, printable

_MILLIMETRES_PER_METRE = 10


def write(path: Path, design: Design) -> None:
    write_file(path, as_svg(design.sheet))


def as_svg(sheet: Sheet) -> str:
    (left, bottom), (right, top) = extents(sheet)
    width, height = (_MILLIMETRES_PER_METRE * side for side in (right - left, top - bottom))

    def on_page(x: float, y: float) -> str:
        return f"{_MILLIMETRES_PER_METRE * (x - left):.2f} {_MILLIMETRES_PER_METRE * (top - y):.2f}"

    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.2f}mm" '
        f'height="{height:.2f}mm" viewBox="0 0 {width:.2f} {height:.2f}">'
    ]
    for layer in LAYERS:
        lines.append(f'<g class="{layer}" stroke="{PENS[layer][0]}" stroke-width="0.16">')
        for shape in (shape for shape in sheet.shapes if shape.layer == layer):
            fill = _css_colour(shape.fill) if shape.fill else "none"
            path = "M" + "L".join(on_page(*point) for point in shape.points) + "Z" * shape.is_closed
            lines.append(f'<path d="{path}" fill="{fill}"/>')
        lines.append("</g>")
    lines.append('<g font-family="sans-serif" text-anchor="middle" fill="#22262b">')
    for text in sheet.texts:
        size = _MILLIMETRES_PER_METRE * text.height
        lines.append(
            f'<text transform="translate({on_page(*text.at)}) rotate({-90 * text.is_upright})" '
            f'y="{0.35 * size:.2f}" font-size="{size:.2f}">{escape(printable(text.words))}</text>'
        )
    return "\n".join([*lines, "</g>", "</svg>", ""])


def _css_colour(linear: tuple[float, float, float]) -> str:
    return "#" + "".join(f"{round(255 * part ** (1 / 2.2)):02x}" for part in linear)
