"""What makes wings read as a house: roofs with eaves, glazing, a porch, a chimney and a garden."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ...geometry.face_buffer import Faces
from ...geometry.mesh import Mesh, merge
from ...geometry.rings import Side, sides_of
from ...geometry.roofed_boxes import UnionWork, join_boxes
from ...schema import Array, Floats
from ..plans.boxes import Cuboid, cuboids_mesh
from ..plans.courts import outer_sides
from .composing import ROOF_DEPTH
from .spec import BRICK, DECKING, DOOR, JOINERY, PANE, PLANTING
from .trim import Quad, bays, front_door, open_runs, panel, parapet, quads_mesh

_FASCIA = 0.24  # m high
_HEAD, _SILL, _STEP = 2.25, 0.9, 0.15  # m over the floor
_WIDTHS = (1.1, 1.8, 3.2)  # m: of a window, a wide one, and a glass wall
_ONE_BAY, _PIER = 5.3, 0.4  # m of wall with one opening, and the least beside any
_COURT_EAVES = 0.2  # m: any more would roof a small court over
_LEAF = 1.0  # m: the widest pane
_PORCH, _CHIMNEY = 1.0, 0.6  # m that each sticks out


class Dressing(NamedTuple):
    """It is a house of wings to be trimmed, in the lot's axes and in metres."""

    boxes: Array  # of ROOFED_BOX, the bar first
    rings: list[Floats]
    walls: list[list[Side]]  # of each storey
    courts: list[Floats]
    storey_height: float
    is_modern: bool  # it has wide windows and no chimney
    margin: float  # that is clear around its walls
    ceiling: float  # up to which it is clear


def wing_trim(house: Dressing, eaves: float, faces: Faces, work: UnionWork) -> Mesh:
    """Return the trim. `faces` and `work` are scratch."""
    roofed = house.boxes[house.boxes["roof"] != DECKING]
    levels = (roofed[roofed["eaves"] == level] for level in np.unique(roofed["eaves"]))
    eaves = min(eaves, _COURT_EAVES) if house.courts else eaves
    roofs = [mesh for boxes in levels for mesh in _roofs(boxes, eaves, faces, work)]
    quads = [*_windows(house), *_high_windows(house), *_railings(house)]
    return merge([*roofs, quads_mesh(np.array(quads)), cuboids_mesh([*_fittings(house)])])


def _roofs(boxes: Array, eaves: float, faces: Faces, work: UnionWork) -> tuple[Mesh, Mesh]:
    """Return the roofs of boxes of one height, spread beyond the walls, and their fascias."""
    spread, is_free = boxes.copy(), ~boxes["joined"][:, None] >> np.arange(4) & 1
    spread["box"] += eaves * is_free * (-1, -1, 1, 1)
    is_eaved = (boxes["slopes"] & ~boxes["joined"]) > 0
    spread["eaves"] += ROOF_DEPTH - eaves * boxes["pitch"] * is_eaved
    spread["wall"], spread["floor"], spread["roof"] = -1, -1, np.arange(len(boxes))
    join_boxes(spread, faces, work)
    whole = faces.as_mesh()
    tops = whole.only(whole.labels["material"] >= 0)
    owners = np.repeat(tops.labels["material"], np.diff(tops.starts))
    edges = tops.vertices[np.column_stack([tops.corners[tops.next_corners()], tops.corners])]
    is_on_side = np.isclose(edges[..., [0, 1, 0, 1]], spread["box"][owners, None], 0, 1e-6).all(
        axis=1
    )
    rim = edges[(is_on_side & is_free[owners]).any(axis=1)]
    corners = np.concatenate([rim, rim[:, ::-1] - (0, 0, _FASCIA)], axis=1).reshape(-1, 3)
    tops.labels["material"] = boxes["roof"][tops.labels["material"]].astype(np.int32)
    return tops, Mesh.from_quads(corners, np.arange(len(corners))).painted(JOINERY)


def _height_at(boxes: list[tuple[Any, ...]], x: float, y: float) -> float:
    """Return the level of the roof over a point, or 0 outside the house."""
    height = 0.0
    for (left, bottom, right, top), eaves, pitch, slopes, *_ in boxes:
        if min(depths := (x - left, y - bottom, right - x, top - y)) > 0:
            run = min((depths[n] for n in range(4) if slopes >> n & 1), default=0)
            height = max(height, float(eaves + pitch * run))
    return height


def _glazing(side: Side, middle: float, half: float, sill: float, head: float) -> Iterator[Quad]:
    low, leaves = middle - half, max(round(2 * half / _LEAF + 0.3), 1)
    yield panel(side, low - 0.07, middle + half + 0.07, (sill - 0.07, head + 0.07), -0.02, JOINERY)
    for start in (low + 2 * half * n / leaves for n in range(leaves)):
        yield panel(side, start + 0.03, start + 2 * half / leaves - 0.03, (sill, head), -0.04, PANE)


def walls_of(ring: Floats, parts: Floats) -> list[Side]:
    """Return a ring's sides, cut where one of some boxes (n, 4) ends and the next begins."""
    walls: list[Side] = []
    for side in sides_of(ring):
        own = parts[(parts[:, 1 - side.parity :: 2] == side.at).any(axis=1), side.parity :: 2]
        cuts = sorted({side.low, side.high, *own.clip(side.low, side.high).ravel().tolist()})
        walls += (side._replace(low=low, high=high) for low, high in pairwise(cuts))
    return walls


def _head(house: Dressing) -> float:
    return min(_HEAD, house.storey_height - 0.5)


def _windows(house: Dressing) -> Iterator[Quad]:
    """Yield the door, glass down to the floor towards the garden and the south, and windows."""
    (front, door), boxes = front_door(house.walls[0]), house.boxes.tolist()
    (bottom, left), (top, right) = np.sort(house.rings[0].reshape(-1, 2), axis=0)[[0, -1]]
    on_court = outer_sides(np.empty(0), house.courts)
    yield panel(front, door - 0.62, door + 0.62, (0, _head(house) + 0.07), -0.02, JOINERY)
    yield panel(front, door - 0.52, door + 0.52, (0.05, _head(house)), -0.04, DOOR)
    for storey, walls in enumerate([house.walls[0] + on_court, *house.walls[1:]]):
        level = storey * house.storey_height
        for side in (side for side in walls if side.length >= 2):
            x, y = side.point(centre := (side.low + side.high) / 2, -0.5)
            is_south, is_front = not side.parity and side.inward > 0, side == front and not storey
            is_open = is_south or (left < x < right and bottom < y < top)
            middles = [centre] if side.length < _ONE_BAY and not is_front else bays(side)
            widest = _WIDTHS[2 if is_open and not storey else house.is_modern or len(middles) == 1]
            half = min(widest, side.length / len(middles) - 2 * _PIER) / 2
            for middle in (at for at in middles if not (is_front and at == door)):
                sill = level + (_STEP if is_open and not storey else _SILL)
                ends = (middle - half, middle, middle + half) if storey else ()
                if below := max(
                    (_height_at(boxes, *side.point(at, -0.1)) for at in ends), default=0
                ):
                    # Down to a flat roof, or clear of a pitched one.
                    sill = level + 2 * _STEP if below == level else max(sill, below + 2 * _STEP)
                if sill < level + _head(house) - 0.6:
                    yield from _glazing(side, middle, half, sill, level + _head(house))


def _high_windows(house: Dressing) -> Iterator[Quad]:
    """Yield a light in each tall gable, and a strip of them under the top of a single pitch."""
    boxes = house.boxes.tolist()
    for box, eaves, _, slopes, *_ in boxes:
        for side in sides_of(np.roll(box, -1)):
            middle, sill = (side.low + side.high) / 2, eaves + 0.15
            is_ridge = slopes == 1 << (1 - side.parity + (side.inward > 0) * 2)
            half = side.length / 2 - 0.7 if is_ridge else 0.35
            head = (
                min(
                    _height_at(boxes, *side.point(at, 0.01))
                    for at in (middle - half, middle + half)
                )
                - 0.35
            )
            is_open = _height_at(boxes, *side.point(middle, -0.1)) < eaves - 0.1
            if is_open and head > sill + (0.35 if is_ridge else 0.8):
                yield from _glazing(side, middle, half, sill, min(head, sill + 1.0))


def _railings(house: Dressing) -> Iterator[Quad]:
    terraces = house.boxes[house.boxes["roof"] == DECKING]["eaves"].tolist()
    for storey, (ring, above) in enumerate(
        zip(house.rings, house.rings[1:], strict=False), start=1
    ):
        for side in sides_of(ring) if storey * house.storey_height in terraces else ():
            for run in open_runs(side, list(sides_of(above))):
                yield from parapet(run, storey * house.storey_height, is_terrace=True)


def _fittings(house: Dressing) -> Iterator[Cuboid]:
    """Yield a canopy over the door, the court's garden, and a chimney on the bar's ridge."""
    front, door = front_door(house.walls[0])
    head, reach = _head(house) + 0.12, min(_PORCH, house.margin)
    yield Cuboid(front.box(-reach, 0, door - 0.9, door + 0.9), head, head + 0.12, JOINERY)
    for bottom, right, top, left in house.courts:
        yield Cuboid((left, bottom, right, top), 0.0, 0.04, DECKING)
        yield Cuboid((left + 0.6, bottom + 0.6, right - 0.6, top - 0.6), 0.04, 0.12, PLANTING)
    low, high = house.boxes[0]["box"].reshape(2, 2)
    x, y = low + (high - low) * np.where(np.arange(2) == (high - low).argmax(), 0.68, 0.5)
    ridge = _height_at(house.boxes.tolist(), x, y)
    if not house.is_modern and ridge + _CHIMNEY <= house.ceiling:
        yield Cuboid((x - 0.3, y - 0.3, x + 0.3, y + 0.3), ridge - 0.5, ridge + _CHIMNEY, BRICK)
