"""What grids and lists of points share."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from ...schema import Bools, Floats
from ..layers import Layer
from .files import stated_system

_NO_DATA = (-999, -9999, -99999, -999999, -32767, -32768)
# The last mark is the decimal one if there is another kind, or if it cannot mark thousands.
_TELLING = re.compile(r"(?:,\d+(\.)\d+|\.\d+(,)\d+|([.,])(?:\d\d?|\d{4,})|\d{4}([.,])\d+)$")


def is_no_data(levels: Floats) -> Bools:
    """Find the usual marks for no data, which files do not always declare."""
    return np.isin(levels, _NO_DATA) | ~(np.abs(levels) < 1e9)


def with_points(text: str, sample: Iterable[str]) -> str:
    """Return text with decimal points and no marks for thousands, going by some of its numbers."""
    sample = list(sample)
    told = [found[found.lastindex or 0] for word in sample if (found := _TELLING.search(word))]
    has_points = told.count(".") >= told.count(",") if told else "." in "".join(sample)
    text = text.replace(",", "") if has_points else text.replace(".", "").replace(",", ".")
    return text.replace("'", "").replace("\u2019", "").replace("\u2212", "-")


def levels_layer(path: Path, points: Floats, notes: Sequence[str], crs: str = "") -> Layer:
    return Layer(
        path.name,
        "",
        "points",
        np.empty(0, object),
        points=points,
        crs=stated_system(path) or crs,
        use="terrain",
        notes=tuple(notes),
    )
