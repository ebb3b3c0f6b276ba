"""A few pieces of furniture, to show a room's size and use. One that does not fit is left out."""

from collections.abc import Iterator
from typing import NamedTuple

from ...geometry.rings import Box, Side
from .boxes import Cuboid
from .layout import Layout, Opening, Space
from .rooms import BATHROOM, BEDROOM, DINING, KITCHEN, LIVING, STUDY, UTILITY, WC
from .spec import GLASS, LINEN, SLAB, TIMBER

# Its two ends along the wall, its two depths from the wall, its height and its material.
_Part = tuple[float, float, float, float, float, int]


class _Piece(NamedTuple):
    width: float  # along its wall
    depth: float
    parts: tuple[_Part, ...]
    in_corner: bool = True


def _bed(width: float) -> _Piece:
    pillows = [(x + 0.08, x + 0.72, 0.1, 0.5, 0.45, LINEN) for x in (0.0, 0.8) if x + 0.8 <= width]
    parts = (0, width, 0, 2, 0.3, TIMBER), (0.03, width - 0.03, 0.6, 1.97, 0.42, LINEN), *pillows
    return _Piece(width, 2.0, parts, in_corner=width < 1)


def _plain(width: float, depth: float, height: float, material: int) -> _Piece:
    return _Piece(width, depth, ((0, width, 0, depth, height, material),))


def _counter(width: float) -> _Piece:
    parts = (0, width, 0, 0.6, 0.7, LINEN), (0.25, 0.85, 0.08, 0.52, 0.72, SLAB)
    return _Piece(width, 0.6, (*parts, (width - 0.8, width - 0.25, 0.1, 0.5, 0.72, GLASS)))


_BACK_AND_SEAT = (0, 2.2, 0, 0.25, 0.65, LINEN), (0, 2.2, 0.25, 0.9, 0.4, LINEN)
_SOFA = _Piece(2.2, 1.9, (*_BACK_AND_SEAT, (0.6, 1.6, 1.3, 1.8, 0.35, TIMBER)), in_corner=False)
_CHAIRS = [(x, x + 0.4, y, y + 0.4, 0.4, LINEN) for x in (0.45, 1.15) for y in (0.3, 1.6)]
_TABLE = _Piece(2.0, 2.1, ((0.25, 1.75, 0.72, 1.58, 0.6, TIMBER), *_CHAIRS))
_BATH = _Piece(1.7, 0.72, ((0, 1.7, 0, 0.72, 0.45, LINEN), (0.1, 1.6, 0.1, 0.62, 0.46, GLASS)))
_TOILET = _Piece(0.7, 0.65, ((0.15, 0.55, 0, 0.2, 0.6, LINEN), (0.19, 0.51, 0.2, 0.65, 0.4, LINEN)))
_BASIN = _Piece(0.5, 0.4, ((0, 0.5, 0, 0.4, 0.6, LINEN), (0.07, 0.43, 0.08, 0.33, 0.61, GLASS)))
_DESK = _plain(1.3, 0.6, 0.6, TIMBER)
_WARDROBES = _plain(1.5, 0.6, 0.75, TIMBER), _plain(1, 0.6, 0.75, TIMBER)
# For each thing that a room has, the pieces that would do, best first.
_PIECES = {
    LIVING: ((_SOFA,), (_TABLE,)),
    DINING: ((_TABLE,),),
    KITCHEN: (tuple(map(_counter, (3.6, 3.0, 2.4, 1.8))),),
    BEDROOM: ((_bed(1.6), _bed(0.9)), _WARDROBES),
    STUDY: ((_DESK,),),
    BATHROOM: ((_BATH, _plain(0.85, 0.85, 0.08, GLASS)), (_TOILET,), (_BASIN,)),
    WC: ((_TOILET,), (_BASIN,)),
    UTILITY: ((_plain(1.2, 0.6, 0.7, LINEN),),),
}
_SINGLE_BEDROOM = 12.0  # m² below which the bed is a single one


def _is_free(box: Box, barred: list[Box]) -> bool:
    left, bottom, right, top = box[0] + 1e-6, box[1] + 1e-6, box[2] - 1e-6, box[3] - 1e-6
    return not [a for a, b, c, d in barred if left < c and a < right and bottom < d and b < top]


def furnish(layout: Layout, room: Space, openings: list[Opening]) -> list[Cuboid]:
    if room.kind not in _PIECES:
        return []
    sides = [(side, layout.thickness(room.floor, side) / 2) for side in room.sides]
    places = {side.at for side in room.sides}
    own = [o for o in openings if o.side.at in places and any(map(o.side.overlaps, room.sides))]
    barred = [side.box(-half, half) for side, half in sides]
    barred += [each.side.box(-0.9, 0.9) for each in own if each.kind != "window"]
    windows = [each.side for each in own if each.kind == "window"]
    # Blank walls first, and long ones.
    sides.sort(key=lambda pair: (any(map(pair[0].overlaps, windows)), -pair[0].length))
    cuboids: list[Cuboid] = []
    for choices in _PIECES[room.kind]:
        is_single = choices[0].depth == 2.0 and room.area < _SINGLE_BEDROOM
        spots = (
            (piece, side, half, start)
            for piece in choices[is_single:]
            for side, half in sides
            for start in _starts(side, piece)
        )
        for piece, side, half, start in spots:
            box = side.box(half, half + piece.depth, start, start + piece.width)
            if _is_free(box, barred):
                barred.append((box[0] - 0.1, box[1] - 0.1, box[2] + 0.1, box[3] + 0.1))
                for a, b, near, far, top, material in piece.parts:
                    part = side.box(half + near, half + far, start + a, start + b)
                    cuboids.append(Cuboid(part, 0.0, top, material))
                break
    return cuboids


def _starts(side: Side, piece: _Piece) -> Iterator[float]:
    spare = side.length - piece.width
    ends = [0.06, spare - 0.06, 0.16, spare - 0.16]
    middles = [spare / 2, spare / 4, 3 * spare / 4]
    offsets = ends + middles if piece.in_corner else middles + ends
    return (side.low + offset for offset in offsets if 0 <= offset <= spare)
