"""Drawings as SVG at 1:100, and as DXF in metres."""

import importlib
import io
import os
import re
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.sax.saxutils import escape

import numpy as np

from ..errors import UserError
from ..geometry.drawing import LAYERS, Sheet
from ..schema import Array
from ..storage.files import write_file

_MILLIMETRES_PER_METRE = 10
_MARGIN = 0.6  # m
_LONGEST_DXF_TEXT = 250  # characters: CAD programs keep no more of a line
# A layer's line in SVG, and its colour number in DXF.
_PENS = {
    "rooms": ("none", 8),
    "furniture": ("#9aa0a6", 9),
    "walls": ("#1d1f24", 7),
    "windows": ("#2f6f9f", 5),
    "doors": ("#6b4a2b", 32),
    "stairs": ("#4a4f57", 8),
    "notes": ("#22262b", 7),
}


def _printable(words: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]", " ", words)


def _bytes_of(colour: tuple[float, float, float]) -> tuple[int, int, int]:
    red, green, blue = (round(255 * part ** (1 / 2.2)) for part in colour)
    return red, green, blue


def _extents(sheet: Sheet) -> tuple[Array, Array]:
    points = np.array([p for s in sheet.shapes for p in s.points] + [t.at for t in sheet.texts])
    return points.min(axis=0) - _MARGIN, points.max(axis=0) + _MARGIN


def as_svg(sheet: Sheet) -> str:
    (left, bottom), (right, top) = _extents(sheet)
    width, height = (_MILLIMETRES_PER_METRE * side for side in (right - left, top - bottom))

    def on_page(x: float, y: float) -> str:
        return f"{_MILLIMETRES_PER_METRE * (x - left):.2f} {_MILLIMETRES_PER_METRE * (top - y):.2f}"

    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.2f}mm" '
        f'height="{height:.2f}mm" viewBox="0 0 {width:.2f} {height:.2f}">'
    ]
    for layer in LAYERS:
        lines.append(f'<g class="{layer}" stroke="{_PENS[layer][0]}" stroke-width="0.16">')
        for shape in (shape for shape in sheet.shapes if shape.layer == layer):
            fill = "#{:02x}{:02x}{:02x}".format(*_bytes_of(shape.fill)) if shape.fill else "none"
            path = "M" + "L".join(on_page(*point) for point in shape.points) + "Z" * shape.is_closed
            lines.append(f'<path d="{path}" fill="{fill}"/>')
        lines.append("</g>")
    lines.append('<g font-family="sans-serif" text-anchor="middle" fill="#22262b">')
    for text in sheet.texts:
        size = _MILLIMETRES_PER_METRE * text.height
        lines.append(
            f'<text transform="translate({on_page(*text.at)}) rotate({-90 * text.is_upright})" '
            f'y="{0.35 * size:.2f}" font-size="{size:.2f}">{escape(_printable(text.words))}</text>'
        )
    return "\n".join([*lines, "</g>", "</svg>", ""])


def _load_ezdxf() -> None:
    """Unless it finds a list of fonts, it reads every font and writes one in the user's home."""
    usual = os.environ.get("XDG_CACHE_HOME")
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        no_fonts = '{"version": 2, "font-faces": []}'
        write_file(Path(folder, "ezdxf", "font_manager_cache.json"), no_fonts)
        os.environ["XDG_CACHE_HOME"] = folder
        try:
            importlib.import_module("ezdxf")
        finally:
            del os.environ["XDG_CACHE_HOME"]
            os.environ.update({} if usual is None else {"XDG_CACHE_HOME": usual})


def as_dxf(sheet: Sheet) -> str:
    # Late, because it takes a third of a second to load.
    if "ezdxf" not in sys.modules:
        with suppress(OSError, UserError):  # with no temporary folder, it loads in its own way
            _load_ezdxf()
    from ezdxf import units
    from ezdxf.enums import TextEntityAlignment
    from ezdxf.filemanagement import new

    document = new("R2010", units=units.M)
    space = document.modelspace()
    for layer, (_, colour) in {**_PENS, "text": ("", 7)}.items():
        document.layers.add(layer.upper(), color=colour)
    for shape in sheet.shapes:
        on_layer = {"layer": shape.layer.upper()}
        space.add_lwpolyline(shape.points, close=shape.is_closed, dxfattribs=on_layer)
        if shape.layer == "walls":
            space.add_hatch(color=256, dxfattribs=on_layer).paths.add_polyline_path(shape.points)
    for text in sheet.texts:
        entity = space.add_text(
            _dxf_text(text.words),
            height=0.72 * text.height,  # of the capitals
            rotation=90 * text.is_upright,
            dxfattribs={"layer": "TEXT"},
        )
        entity.set_placement(text.at, align=TextEntityAlignment.MIDDLE_CENTER)
    # Or it would open on an empty view of the origin.
    low, high = _extents(sheet)
    space.reset_extents((*low, 0), (*high, 0))
    document.set_modelspace_vport(float(max(high - low)), ((low + high) / 2).tolist())
    written = io.StringIO()
    document.write(written)
    return written.getvalue()


def _dxf_text(words: str) -> str:
    """A caret starts a code, as do %%, %< for a field, and \\U+ or \\M+ for a character."""
    words = _printable(words)[:_LONGEST_DXF_TEXT].replace("^", "^ ")
    words = re.sub(r"\\(?=[UM]\+)", r"\\U+005C", words, flags=re.IGNORECASE)
    return words.replace("%", "%%%") if re.search("%[%<]", words) else words
