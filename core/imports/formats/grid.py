"""Esri's ASCII grid of levels."""

import math
import re
from pathlib import Path

import numpy as np

from ... import limits
from ...errors import UserError, clipped
from ...schema import Floats
from ..layers import Layer
from . import xyz
from .files import map_text
from .levels import is_no_data, levels_layer, with_points

_KEYS = r"n(?:cols|rows)|[xy]ll_?(?:corner|cent(?:er|re))|cell_?size|d[xy]|[xy]dim|nodata\w*"
_ENTRY = re.compile(rf"\s*({_KEYS})[ \t:=;,]+([^\s;]+)[ \t;]*", re.IGNORECASE)
_COMMENTS = re.compile(r"(?:\s*#.*)*")
_LISTED = re.compile(r",$|,[^;]*,|\.[^;]*,[^;]*\.")  # commas that part numbers
_CHUNK = re.compile(r".{1,1000000}\S*", re.DOTALL)
_CELLS_KEPT = 4_000_000


def read(path: Path) -> list[Layer]:
    """Read a grid, or else a list of points: both are saved as .asc and as .txt."""
    text = map_text(path)
    header, end = {}, comments.end() if (comments := _COMMENTS.match(text)) else 0
    while entry := _ENTRY.match(text, end):
        key = entry[1].lower().replace("_", "").replace("centre", "center")
        header["nodata" if key.startswith("nodata") else key] = entry[2].rstrip(",")
        end = entry.end()
    return [_grid(path, header, text[end:]) if header else xyz.points_in(path, text)]


def _grid(path: Path, header: dict[str, str], body: str) -> Layer:
    def stated(*keys: str, is_size: bool = False) -> float:
        key = next((key for key in keys if key in header), None)
        if key is None:
            raise UserError(f"{path.name} is a grid whose header lacks {keys[0]}: export it again.")
        value = _number(header[key].replace(",", "."))
        if value is None or not (0 if is_size else -1e10) < value < 1e10:
            raise UserError(f"{path.name} is damaged: its {key} is '{clipped(header[key])}'.")
        return value

    columns, rows = (math.ceil(stated(key, is_size=True)) for key in ("ncols", "nrows"))
    limits.GRID_CELLS.check(path.name, columns * rows)
    axes = []
    for axis, count in (("x", columns), ("y", rows)):
        size = stated(
            *[f"d{axis}"] * (f"d{axis}" in header), "cellsize", f"{axis}dim", is_size=True
        )
        first = stated(f"{axis}llcorner", f"{axis}llcenter")
        axes.append(first + size * (np.arange(count) + (f"{axis}llcorner" in header) / 2))

    levels = _values(path, body)
    if len(levels) != rows * columns:
        cause = "it is cut short" if len(levels) < rows * columns else "its header is wrong"
        raise UserError(
            f"{path.name} should have {columns:,} × {rows:,} levels, "
            f"and has {len(levels):,}: {cause}."
        )
    blank = _number(header.get("nodata", "nan").replace(",", "."))
    levels[is_no_data(levels) | (levels == blank)] = np.nan
    if np.isnan(levels).all():
        raise UserError(
            f"{path.name} has no levels: each of its cells is marked as having no data."
        )

    step = math.ceil(math.sqrt(len(levels) / _CELLS_KEPT))
    x, y = axes[0][::step], axes[1][::-1][::step, None]  # The first row is the northernmost.
    cells = np.stack(np.broadcast_arrays(x, y, levels.reshape(rows, -1)[::step, ::step]), axis=2)
    note = f"{path.name} is large, so one row and column in {step} is used. Crop it to use all."
    return levels_layer(path, cells, [note] * (step > 1))


def _values(path: Path, body: str) -> Floats:
    """Return the numbers (n,), however they are wrapped into lines."""
    sample = body[:10_000].split()[:-1] or body.split()
    is_listed = any(map(_LISTED.search, sample))
    body = body.replace(";", " ")
    body = body.replace(",", " ") if is_listed else with_points(body, sample)
    parts = [np.empty(0)]
    for chunk in _CHUNK.finditer(body):
        words = chunk[0].split()
        try:
            parts.append(np.array(words, float))
        except ValueError:
            word = next((word for word in words if _number(word) is None), "")
            line = f"'{clipped(word)}' stands among its levels"
            raise UserError(f"{path.name} is damaged: {line}, and is not a number.") from None
    return np.concatenate(parts)


def _number(word: str) -> float | None:
    try:
        return float(word)
    except ValueError:
        return None
