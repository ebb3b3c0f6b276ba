"""One finished plan as plain values, in the outline's own axes."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

from ...geometry.right_angles import PlanAxes
from ...geometry.rings import Box, Side, area_of, corners_of, sides_of
from ...schema import Floats, Settings
from .brief_tables import BriefTables
from .courts import outer_sides
from .openings import OUTDOORS
from .programme import Programme
from .rooms import DINING, HALL, KIND_KEYS, KITCHEN, LIVING, OUTSIDE, STAIR, glazing, unused_name
from .scratch import Plan

DOOR_HEIGHT = 2.1
_DOOR, _FRONT_DOOR, _ARCHWAY = 0.8, 0.95, 1.8  # m wide
_PIER = 0.3  # m of wall on each side of a window
_WINDOW_PITCH = 4.2  # m of wall for each window


class Space(NamedTuple):
    name: str
    kind: int
    floor: int
    ring: Floats
    sides: list[Side]
    area: float

    @property
    def is_stair(self) -> bool:
        return self.kind == STAIR

    def label_box(self) -> Box:
        """Return the largest rectangle in the room."""
        sides = self.sides
        if len(sides) == 4:
            return sides[3].at, sides[0].at, sides[1].at, sides[2].at
        xs, ys = (sorted({side.at for side in sides if side.parity == parity}) for parity in (1, 0))
        uprights, walls = [s for s in sides if s.parity], [side.box(0, 0) for side in sides]
        boxes = [
            (x, y, right, top) for x, right in combinations(xs, 2) for y, top in combinations(ys, 2)
        ]
        boxes.sort(key=lambda box: (box[0] - box[2]) * (box[3] - box[1]))
        return next(
            (x, y, right, top)
            for x, y, right, top in boxes
            if not any(a < right and c > x and b < top and d > y for a, b, c, d in walls)
            and sum(side.at > x and side.low <= y < side.high for side in uprights) % 2
        )

    def label_lines(self) -> list[str]:
        return [self.name, f"{self.area:.1f} m²"]


class Opening(NamedTuple):
    kind: str  # door, archway or window
    floor: int
    side: Side  # a door swings inward
    sill: float = 0.0
    head: float = DOOR_HEIGHT
    hinge_is_low: bool = True


@dataclass
class Layout:
    axes: PlanAxes
    outlines: list[Floats]
    courts: list[list[Floats]]  # for each storey, as in a Programme
    rooms: list[Space]
    links: list[tuple[str, str]]
    openings: list[Opening]
    stair: Side | None  # its foot, with the stair lying inward
    design: Settings

    def level(self, floor: int) -> float:
        return float(self.design["level"] + floor * self.design["storey_height"])

    def on(self, floor: int) -> tuple[list[Space], list[Opening]]:
        rooms = [room for room in self.rooms if room.floor == floor]
        return rooms, [opening for opening in self.openings if opening.floor == floor]

    def thickness(self, floor: int, side: Side) -> float:
        in_line = self._outer_walls.get((floor, side.parity, round(side.at, 5)), ())
        is_outer = bool(in_line) and any(map(side.overlaps, in_line))
        return float(self.design["outer_wall" if is_outer else "inner_wall"])

    def hole(self, opening: Opening) -> Box:
        half = self.thickness(opening.floor, opening.side) / 2
        return opening.side.box(-half, half)

    @cached_property
    def _outer_walls(self) -> dict[tuple[int, int, float], list[Side]]:
        lines: dict[tuple[int, int, float], list[Side]] = {}
        for floor, outline in enumerate(self.outlines):
            for side in outer_sides(outline, self.courts[floor]):
                lines.setdefault((floor, side.parity, round(side.at, 5)), []).append(side)
        return lines

    def details(self) -> dict[str, Any]:
        rooms = [
            {
                "name": room.name,
                "kind": KIND_KEYS[room.kind],
                "floor": room.floor,
                "outline": (self.axes.to_site(corners_of(room.ring)).round(9) + 0.0).tolist(),
                "area": round(room.area, 9),
            }
            for room in self.rooms
        ]
        return {"rooms": rooms, "doors": list(map(list, self.links))}


def read_layout(plan: Plan, tables: BriefTables, programme: Programme, design: Settings) -> Layout:
    names = [room["name"] for room in programme.rooms]
    rooms: dict[int, Space] = {}
    for number, (kind, floor) in enumerate(tables.rooms[["kind", "floor"]].tolist()):
        if not (sides := plan.sides[number]):
            continue
        if number >= len(programme.rooms):
            wanted = "Stair" if kind == STAIR else "Landing" if floor else "Hall"
            names.append(unused_name(wanted, names))
        name = names[number if number < len(programme.rooms) else -1]
        ring = plan.rings[number, :sides].copy()
        rooms[number] = Space(name, kind, floor, ring, list(sides_of(ring)), area_of(ring))

    links, openings = [], []
    for room, other, parity, inward, at, low, high in plan.doors[: plan.counts[0]].tolist():
        links.append((OUTSIDE if other == OUTDOORS else rooms[other].name, rooms[room].name))
        if high > low:  # a flight of stairs is a link with no door
            side = Side(parity, at, low, high, inward)
            openings.append(_door(rooms[room], rooms.get(other), side))
    stretches: dict[int, list[Side]] = {}
    for room, _, parity, inward, at, low, high in plan.windows[: plan.counts[1]].tolist():
        stretches.setdefault(room, []).append(Side(parity, at, low, high, inward))
    for number, sides in stretches.items():
        wish = tables.compass[tables.rooms["faces"][number]]
        openings += _windows(rooms[number], sides, wish, design["storey_height"])

    stairs = [room for room in rooms.values() if room.kind == STAIR]
    foot = stairs[0].sides[(int(plan.stair[4]) + 3) % 4] if stairs else None
    axes, outlines, _, courts = programme
    return Layout(axes, outlines, courts, [*rooms.values()], links, openings, foot, design)


def _door(room: Space, other: Space | None, wall: Side) -> Opening:
    def centred(width: float) -> Side:
        middle = (wall.low + wall.high) / 2
        return wall._replace(low=middle - width / 2, high=middle + width / 2)

    if other is None:
        return Opening("door", room.floor, centred(_FRONT_DOOR))
    kinds = {room.kind, other.kind}
    if STAIR in kinds:
        return Opening("archway", room.floor, centred(wall.length - 0.3))
    if kinds <= {LIVING, DINING, KITCHEN} or kinds == {HALL}:
        return Opening("archway", room.floor, centred(min(wall.length - 0.3, _ARCHWAY)))
    if room.kind == HALL:  # a door swings into the room, not into the corridor
        room, wall = other, wall._replace(inward=-wall.inward)
    # Near a corner, so that it opens against a wall and leaves the rest for furniture.
    own = next(side for side in room.sides if side.overlaps(wall))
    hinge_is_low = wall.low - own.low <= own.high - wall.high
    jamb = min(0.25, (wall.length - _DOOR) / 2)
    low = wall.low + jamb if hinge_is_low else wall.high - jamb - _DOOR
    side = wall._replace(low=low, high=low + _DOOR)
    return Opening("door", room.floor, side, hinge_is_low=hinge_is_low)


def _windows(
    room: Space, walls: list[Side], wish: Floats, storey_height: float
) -> Iterator[Opening]:
    """Yield a room's windows: first in the wall that it wishes for, then in the longest."""
    widest, sill, count = glazing(room.kind, room.area)
    walls.sort(key=lambda wall: (round(wall.inward * wish[1 - wall.parity], 3), -wall.length))
    for wall in walls[:count]:
        bays = max(1, round(wall.length / _WINDOW_PITCH - 0.2))
        width = min(widest, wall.length / bays - 2 * _PIER, max(0.6, 0.62 * wall.length / bays))
        for bay in range(bays):
            middle = wall.low + wall.length * (bay + 0.5) / bays
            side = wall._replace(low=middle - width / 2, high=middle + width / 2)
            yield Opening("window", room.floor, side, sill, min(2.25, storey_height - 0.3))
