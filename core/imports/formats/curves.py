"""Well-known binary of the kinds that shapely cannot read: arcs, and surfaces of faces."""

import math
import struct
from typing import Any

_STEP = math.radians(3)  # a circle of such chords has 0.05% too little area
_POINT, _LINE, _POLYGON, _ARCS, _COMPOUND, _CURVED_POLYGON, _TRIANGLE = 1, 2, 3, 8, 9, 10, 17
_COLLECTIONS = (4, 5, 6, 7, 11, 12, 15, 16)
_Points = list[tuple[float, ...]]


def straightened(wkb: bytes) -> dict[str, Any]:
    """Return the geometry in GeoJSON's form, with chords for its arcs."""
    return _Cursor(wkb).geometry()


class _Cursor:
    def __init__(self, wkb: bytes) -> None:
        self.wkb, self.at, self.order = wkb, 0, "<"

    def take(self, layout: str) -> tuple[Any, ...]:
        values = struct.unpack_from(self.order + layout, self.wkb, self.at)
        self.at += struct.calcsize(self.order + layout)
        return values

    def geometry(self) -> dict[str, Any]:
        self.order = "<" if self.take("B")[0] else ">"
        (code,) = self.take("I")
        extras, kind = divmod(code & 0xFFFF, 1000)
        has_z, has_m = extras in (1, 3) or code >> 31, extras in (2, 3) or code >> 30 & 1
        width, kept = 2 + has_z + has_m, 2 + has_z
        if kind == _POINT:
            return {"type": "Point", "coordinates": self.take(f"{width}d")[:kept]}
        if kind in (_LINE, _ARCS):
            points = self.points(width, kept)
            return {"type": "LineString", "coordinates": _arcs(points) if kind == _ARCS else points}
        members = range(self.take("I")[0])
        if kind in _COLLECTIONS:
            return {"type": "GeometryCollection", "geometries": [self.geometry() for _ in members]}
        if kind in (_POLYGON, _TRIANGLE):
            return {"type": "Polygon", "coordinates": [self.points(width, kept) for _ in members]}
        runs = [self.geometry()["coordinates"] for _ in members]
        if kind == _COMPOUND:
            points = [point for n, run in enumerate(runs) for point in run[bool(n) :]]
            return {"type": "LineString", "coordinates": points}
        return {"type": {_CURVED_POLYGON: "Polygon"}[kind], "coordinates": runs}

    def points(self, width: int, kept: int) -> _Points:
        numbers = self.take(f"{self.take('I')[0] * width}d")
        return [numbers[at : at + kept] for at in range(0, len(numbers), width)]


def _arcs(points: _Points) -> _Points:
    chords = points[:1]
    for at in range(0, len(points) - 2, 2):
        chords += _arc(*points[at : at + 3])
    return chords


def _arc(start: tuple[float, ...], middle: tuple[float, ...], end: tuple[float, ...]) -> _Points:
    """Return the points after the start on the arc through three."""
    origin = complex(*start[:2])
    via, to = complex(*middle[:2]) - origin, complex(*end[:2]) - origin
    bend = (via.conjugate() * to).imag
    if not to and via:
        centre, sweep = via / 2, math.tau
    elif abs(bend) <= 1e-9 * abs(via) * abs(to):
        return [middle, end]
    else:
        centre = (abs(via) ** 2 * to - abs(to) ** 2 * via) / (2j * bend)
        turn = (to - centre) / -centre
        sweep = math.atan2(turn.imag, turn.real) % math.copysign(math.tau, bend)
    steps = max(2, math.ceil(abs(sweep) / _STEP))
    points: _Points = []
    for share in (step / steps for step in range(1, steps)):
        at = origin + centre * (1 - complex(math.cos(sweep * share), math.sin(sweep * share)))
        heights = (a + (b - a) * share for a, b in zip(start[2:], end[2:], strict=True))
        points.append((at.real, at.imag, *heights))
    return [*points, end]
