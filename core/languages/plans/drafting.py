"""A plan as an architect's drawing: square to the page, with its storeys side by side."""

import math
from collections.abc import Iterator

import numpy as np

from ...geometry.drawing import Point, Shape, Sheet, Text
from ...geometry.rings import Box, corners_of
from ...schema import Floats
from .boxes import cut_walls, open_leaf, steps
from .furnishing import furnish
from .layout import Layout, Opening, Space
from .programme import side_by_side, stair_depth
from .spec import MATERIALS

_GAP = 3.0  # m between storeys
_INK, _PAPER = (0.012, 0.014, 0.018), (1.0, 1.0, 1.0)
_LETTERS = 0.26  # m high
_TITLES = ("Ground floor", "First floor", "Second floor", "Third floor")


def draft(layout: Layout) -> Sheet:
    sheet = Sheet([], [])
    for floor, (x, y) in enumerate(side_by_side(layout.outlines, _GAP).tolist()):
        for item in _storey(layout, floor):
            if isinstance(item, Text):
                sheet.texts.append(item._replace(at=(item.at[0] + x, item.at[1] + y)))
            else:
                sheet.shapes.append(item._replace(points=[(a + x, b + y) for a, b in item.points]))
    return sheet


def _points(corners: Floats) -> list[Point]:
    return [(x, y) for x, y in corners.tolist()]


def _around(box: Box) -> list[Point]:
    return [(box[0], box[1]), (box[2], box[1]), (box[2], box[3]), (box[0], box[3])]


def _storey(layout: Layout, floor: int) -> Iterator[Shape | Text]:
    rooms, openings = layout.on(floor)
    for room in rooms:
        red, green, blue = (0.66 + 0.34 * part for part in MATERIALS[room.kind].colour)
        yield Shape("rooms", _points(corners_of(room.ring)), fill=(red, green, blue))
        for cuboid in furnish(layout, room, openings):
            yield Shape("furniture", _around(cuboid.box), fill=_PAPER)
        yield from () if room.is_stair else _label(room)
    for box in cut_walls(layout, floor):
        yield Shape("walls", _around(box), fill=_INK)
    for opening in openings:
        yield from _opening(layout, opening)
    yield from (Shape("stairs", _around(box)) for box, _ in steps(layout))
    if foot := layout.stair:
        up, down = foot.low + 0.55, foot.high - 0.55
        turn = stair_depth(layout.design["storey_height"]) - 0.55
        way = [(up, 0.1), (up, turn), (down, turn), (down, 0.1)]
        for line in (way, [(down - 0.12, 0.35), (down, 0.1), (down + 0.12, 0.35)]):
            yield Shape("stairs", [foot.point(*at) for at in line], is_closed=False)
    yield from _notes(layout, floor)


def _label(room: Space) -> Iterator[Text]:
    x, y, right, top = room.label_box()
    name, area = room.label_lines()
    letters = 0.56 * max(len(name), len(area))
    is_upright = right - x - 0.3 < letters * _LETTERS * 0.8 and top - y > right - x
    height = min(_LETTERS, max((top - y if is_upright else right - x) - 0.3, 0.3) / letters)
    for words, step, size in ((name, 0.6, 1.0), (area, -0.6, 0.85)):
        left, up = (step * height, 0) if is_upright else (0, step * height)
        yield Text(words, ((x + right) / 2 - left, (y + top) / 2 + up), size * height, is_upright)


def _opening(layout: Layout, opening: Opening) -> Iterator[Shape]:
    side = opening.side
    if opening.kind == "window":
        yield Shape("windows", _around(layout.hole(opening)), fill=_PAPER)
        yield Shape("windows", _around(side.box(-0.025, 0.025)))
    elif opening.kind == "door":
        hinge, way = (side.low, 1) if opening.hinge_is_low else (side.high, -1)
        angles, leaf = [n * math.pi / 24 for n in range(13)], side.length
        swing = [side.point(hinge + way * leaf * math.cos(a), leaf * math.sin(a)) for a in angles]
        yield Shape("doors", _around(open_leaf(opening)), fill=_PAPER)
        yield Shape("doors", swing, is_closed=False)


def _notes(layout: Layout, floor: int) -> Iterator[Shape | Text]:
    """Yield overall dimensions and a title, and on the first storey a scale bar and north."""
    corners = corners_of(layout.outlines[floor])
    (left, bottom), (right, top) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
    y, x = top + 0.6, left - 0.6
    yield Shape("notes", [(left, y - 0.2), (left, y), (right, y), (right, y - 0.2)], False)
    yield Shape("notes", [(x + 0.2, bottom), (x, bottom), (x, top), (x + 0.2, top)], False)
    yield Text(f"{right - left:.2f}", ((left + right) / 2, y + 0.2), _LETTERS)
    yield Text(f"{top - bottom:.2f}", (x - 0.2, (bottom + top) / 2), _LETTERS, True)
    area = sum(room.area for room in layout.on(floor)[0])
    title = f"{_TITLES[floor]}, {area:.1f} m²" if len(layout.outlines) > 1 else f"{area:.1f} m²"
    yield Text(title, ((left + right) / 2, bottom - 0.7), 1.3 * _LETTERS)
    if floor:
        return
    for metre in range(5):
        box = left + metre, bottom - 1.5, left + metre + 1, bottom - 1.38
        yield Shape("notes", _around(box), fill=_PAPER if metre % 2 else _INK)
    yield Text("5 m", (left + 5.4, bottom - 1.44), _LETTERS)
    north, middle = layout.axes.directions[:, 1], np.array([left - 0.8, bottom - 1.2])
    east = np.array([north[1], -north[0]])
    arrow = np.array([(0, 0.4), (-0.18, -0.3), (0, -0.15), (0.18, -0.3), (0, 0.62)]) @ [east, north]
    *outline, tip = _points(middle + arrow)
    yield Shape("notes", outline, fill=_INK)
    yield Text("N", tip, _LETTERS)
