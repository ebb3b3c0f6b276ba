"""What the formats for drawings have in common."""

import re

import numpy as np

from ..geometry.drawing import Sheet
from ..schema import Floats

_MARGIN = 0.6  # m
# A layer's line in SVG, and its colour number in DXF.
PENS = {
    "rooms": ("none", 8),
    "furniture": ("#9aa0a6", 9),
    "walls": ("#1d1f24", 7),
    "windows": ("#2f6f9f", 5),
    "doors": ("#6b4a2b", 32),
    "stairs": ("#4a4f57", 8),
    "notes": ("#22262b", 7),
}


def printable(words: str) -> str:
    """Replace each character that would break an XML or DXF file with a space."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]", " ", words)


def extents(sheet: Sheet) -> tuple[Floats, Floats]:
    """Return the lowest and highest corners of the page, each (2,) in metres."""
    points = np.array([p for s in sheet.shapes for p in s.points] + [t.at for t in sheet.texts])
    return points.min(axis=0) - _MARGIN, points.max(axis=0) + _MARGIN
