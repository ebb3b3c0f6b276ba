"""The front door, the doors between rooms, and the walls that can take a window."""

import math

from ...geometry.grids import SAME
from ...geometry.kernel_rings import side_of
from ...kernels.jit import subroutine
from ...schema import Array
from .brief_tables import BLIND, ENTRANCE_REACH, ON_COURT, BriefTables
from .programme import STAIR_WIDTH
from .rooms import BATHROOM, BEDROOM, DINING, HALL, KITCHEN, LIVING, STAIR, STORE, UTILITY
from .scratch import Plan

DOORWAY, FRONT_DOORWAY, WINDOW_BAY = 1.0, 1.2, 1.2  # m of wall that each takes, jambs included
OUTDOORS, UNREACHED = -1, -2  # in place of a parent
PASSAGES = (HALL, LIVING, DINING, STAIR)  # one may walk through these to another room
_OPEN_PLAN = (HALL, LIVING, DINING, KITCHEN)  # these are joined wherever they meet
_Span = tuple[float, float, float]  # a stretch's `at`, `low` and `high`


@subroutine
def _set_stretch(row: Array, room: int, other: int, parity: int, inward: int, span: _Span) -> None:
    row["room"], row["other"], row["parity"], row["inward"] = room, other, parity, inward
    row["at"], row["low"], row["high"] = span


@subroutine
def find_contacts(tables: BriefTables, plan: Plan) -> float:
    """Fill in the walls that rooms share, and return the inner walls' length in metres."""
    rings, sides, rooms, total = plan.rings, plan.sides, tables.rooms, 0.0
    plan.counts[0] = plan.counts[1] = 0
    for room in range(len(rooms)):
        for other in range(len(rooms)):
            _set_stretch(plan.shared[room, other], room, other, 0, 0, (0.0, 0.0, 0.0))
    for room in range(len(rooms)):
        for k in range(sides[room]):
            (low, high, inward), at = side_of(rings[room], sides[room], k), rings[room, k]
            for other in range(room if rooms[room].kind != STAIR else len(rooms)):
                for m in range(k % 2, sides[other] * (rooms[other].floor == rooms[room].floor), 2):
                    if abs(rings[other, m] - at) > SAME or other == room:
                        continue
                    other_low, other_high, _ = side_of(rings[other], sides[other], m)
                    span = at, max(low, other_low), min(high, other_high)
                    total += max(span[2] - span[1], 0.0)
                    held = plan.shared[room, other]
                    is_longer = span[2] - span[1] > held.high - held.low
                    if is_longer and _may_open(tables, plan, room, k, span):
                        _set_stretch(plan.shared[room, other], room, other, k % 2, inward, span)
                        _set_stretch(plan.shared[other, room], other, room, k % 2, -inward, span)
    return total


@subroutine
def _may_open(tables: BriefTables, plan: Plan, room: int, k: int, span: _Span) -> bool:
    """Say if a stretch may have a door: a stair's is its foot, with both flights in one room."""
    is_foot = k == (int(plan.stair[4]) + 3) % 4 and span[2] - span[1] > STAIR_WIDTH - 0.2
    return tables.rooms[room].kind != STAIR or is_foot


@subroutine
def _on_facade(plan: Plan, room: int, k: int, facade: Array) -> tuple[float, float]:
    """Return the ends of the part of a room's side on a facade. They cross if there is none."""
    if k % 2 != facade["parity"] or abs(plan.rings[room, k] - facade["at"]) > SAME:
        return 0.0, -1.0
    low, high, _ = side_of(plan.rings[room], plan.sides[room], k)
    return max(low, float(facade["low"])), min(high, float(facade["high"]))


@subroutine
def find_entrance(tables: BriefTables, plan: Plan) -> None:
    """Put the front door in a hall, or else at the end of a living room's shortest outside wall."""
    best, is_asked = math.inf, len(tables.entrance) > 0
    for room in range(len(tables.rooms)):
        kind = tables.rooms[room].kind
        if tables.rooms[room].floor or kind == STAIR or kind not in PASSAGES:
            continue
        for facade in tables.facades:
            if facade.room or facade.other == ON_COURT or (facade.other and not is_asked):
                continue
            for k in range(plan.sides[room]):
                low, high = _on_facade(plan, room, k, facade)
                start, rank = low, (high - low) * 1e-3
                if high - low < FRONT_DOORWAY - SAME:
                    continue
                if is_asked:
                    along, across = tables.entrance[k % 2], tables.entrance[1 - k % 2]
                    start = min(max(along - FRONT_DOORWAY / 2, low), high - FRONT_DOORWAY)
                    rank = math.hypot(start + FRONT_DOORWAY / 2 - along, 2 * (across - facade.at))
                elif kind == HALL:
                    start = (low + high - FRONT_DOORWAY) / 2
                elif high - low > FRONT_DOORWAY + 0.2:
                    start += 0.2
                if rank <= ENTRANCE_REACH and rank + 10 * (kind != HALL) < best:
                    best, plan.counts[0] = rank + 10 * (kind != HALL), 1
                    span = facade.at, start, start + FRONT_DOORWAY
                    _set_stretch(plan.doors[0], room, OUTDOORS, k % 2, facade.inward, span)


@subroutine
def find_windows(tables: BriefTables, plan: Plan) -> None:
    door = plan.doors[0]
    for facade in tables.facades:
        for room in range(0 if facade.other == BLIND else len(tables.rooms)):
            for k in range(plan.sides[room] if tables.rooms[room].floor == facade.room else 0):
                low, high = _on_facade(plan, room, k, facade)
                has_door = plan.counts[0] > 0 and door.room == room and door.parity == k % 2
                parts = (low, high), (0.0, 0.0)
                if has_door and door.at == facade.at:
                    parts = (low, min(high, door.low)), (max(low, door.high), high)
                for start, end in parts:
                    if end - start > WINDOW_BAY - SAME and plan.counts[1] < len(plan.windows):
                        window, span = plan.windows[plan.counts[1]], (facade.at, start, end)
                        _set_stretch(window, room, OUTDOORS, k % 2, facade.inward, span)
                        plan.counts[1] += 1


@subroutine
def fits_door(wall: Array) -> bool:
    return bool(wall["high"] - wall["low"] > DOORWAY - SAME)


@subroutine
def _door_penalty(tables: BriefTables, room: int, parent: int) -> int:
    """Return how bad it is to enter a room from another: from 0, to 3 for against the rules."""
    kind, host, through = tables.rooms[room].kind, tables.rooms[room].off, tables.rooms[parent].kind
    if host >= 0:
        return 0 if parent == host else 3
    if through in PASSAGES and (kind in PASSAGES or through != STAIR):
        return 0 if through in (HALL, STAIR) else 1
    may_follow = kind not in (BEDROOM, BATHROOM, HALL, STAIR)
    return (0 if kind in (UTILITY, STORE) else 2) if through == KITCHEN and may_follow else 3


@subroutine
def _is_reached_through(tables: BriefTables, plan: Plan, room: int, kind: int) -> bool:
    """Say whether the way to a room leads through one of a kind."""
    while plan.parents[room] >= 0:
        room = plan.parents[room]
        if tables.rooms[room].kind == kind:
            return True
    return False


@subroutine
def _add_door(plan: Plan, room: int, other: int) -> None:
    plan.doors[plan.counts[0]] = plan.shared[room, other]
    plan.counts[0] += 1


@subroutine
def find_doors(tables: BriefTables, plan: Plan) -> int:
    """Join the rooms, the best door first. Return how many are not reached within the rules."""
    rooms, parents, faults = tables.rooms, plan.parents, 0
    start = plan.doors[0].room if plan.counts[0] else tables.members[0, 0]
    for room in range(len(rooms)):
        parents[room] = OUTDOORS if room == start else UNREACHED
    while True:
        least, chosen, parent = 4, -1, -1
        for room in range(len(rooms)):
            is_waiting = plan.sides[room] > 0 and parents[room] == UNREACHED
            # Ways through come first, so that each room can then choose among them.
            delay = 0 if rooms[room].kind in PASSAGES else 3
            for other in range(len(rooms) if is_waiting else 0):
                is_flight = room == other + 1 and rooms[other].kind == STAIR
                is_reached = parents[other] != UNREACHED
                if is_reached and (is_flight or fits_door(plan.shared[room, other])):
                    penalty = 2 * _door_penalty(tables, room, other) + delay
                    if chosen < 0 or penalty < least:
                        least, chosen, parent = penalty, room, other
        if chosen < 0:
            break
        parents[chosen] = parent
        _add_door(plan, chosen, parent)
        is_private = rooms[chosen].kind in (BEDROOM, BATHROOM) and rooms[chosen].off < 0
        is_past_kitchen = is_private and _is_reached_through(tables, plan, chosen, KITCHEN)
        faults += _door_penalty(tables, chosen, parent) == 3 or is_past_kitchen
    for room in range(len(rooms)):
        faults += plan.sides[room] > 0 and parents[room] == UNREACHED
        for other in range(room if rooms[room].kind in _OPEN_PLAN else 0):
            is_new = parents[room] != other and parents[other] != room
            is_free = is_new and rooms[room].off < 0 and rooms[other].off < 0
            if is_free and rooms[other].kind in _OPEN_PLAN and fits_door(plan.shared[room, other]):
                _add_door(plan, other, room)
    return faults
