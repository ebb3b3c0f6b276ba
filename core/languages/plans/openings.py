"""The front door, the doors between rooms, and the walls that can take a window."""

import math

from ...geometry.grids import SAME
from ...geometry.kernel_rings import side_of
from ...kernels.jit import subroutine
from ...schema import Array
from .brief_tables import ENTRANCE_REACH, BriefTables
from .programme import STAIR_WIDTH
from .rooms import BATHROOM, BEDROOM, DINING, HALL, KITCHEN, LIVING, STAIR, STORE, UTILITY
from .scratch import Plan

DOORWAY, FRONT_DOORWAY, WINDOW_BAY = 1.0, 1.2, 1.2  # m of wall that each takes, jambs included
OUTDOORS, UNREACHED = -1, -2  # in place of a parent


@subroutine
def is_through(kind: int) -> bool:
    return kind in (HALL, LIVING, DINING, STAIR)


@subroutine
def _write(
    rows: Array,
    n: int,
    rooms: tuple[int, int],
    way: tuple[int, int],
    span: tuple[float, float, float],
) -> None:
    row = rows[n]
    row.room, row.other = rooms
    row.parity, row.inward = way
    row.at, row.low, row.high = span


@subroutine
def find_contacts(tables: BriefTables, plan: Plan) -> float:
    """Fill in the shared walls and the window walls. Returns the length of the inner walls."""
    rings, sides, rooms, total = plan.rings, plan.sides, tables.rooms, 0.0
    plan.tally[0] = plan.tally[1] = 0
    for room in range(len(rooms)):
        for other in range(len(rooms)):
            _write(plan.shared[room], other, (room, other), (0, 0), (0.0, 0.0, 0.0))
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
                    if span[2] - span[1] > held.high - held.low and _may_open(
                        tables, plan, room, k, span
                    ):
                        _write(plan.shared[room], other, (room, other), (k % 2, inward), span)
                        _write(plan.shared[other], room, (other, room), (k % 2, -inward), span)
    return total


@subroutine
def _may_open(
    tables: BriefTables, plan: Plan, room: int, k: int, span: tuple[float, float, float]
) -> bool:
    """A stair opens only at its foot, and both flights must meet the same room."""
    is_foot = k == (int(plan.stair[4]) + 3) % 4 and span[2] - span[1] > STAIR_WIDTH - 0.2
    return tables.rooms[room].kind != STAIR or is_foot


@subroutine
def _on_facade(plan: Plan, room: int, k: int, facade: Array) -> tuple[float, float]:
    """The ends of the part of a room's side that is on a facade. They cross if there is none."""
    if k % 2 != facade["parity"] or abs(plan.rings[room, k] - facade["at"]) > SAME:
        return 0.0, -1.0
    low, high, _ = side_of(plan.rings[room], plan.sides[room], k)
    return max(low, float(facade["low"])), min(high, float(facade["high"]))


@subroutine
def find_entrance(tables: BriefTables, plan: Plan) -> None:
    """In a hall if it can be, and otherwise at the end of a living room's shortest outside wall."""
    best, is_asked = math.inf, len(tables.entrance) > 0
    for room in range(len(tables.rooms)):
        kind = tables.rooms[room].kind
        if tables.rooms[room].floor or kind == STAIR or not is_through(kind):
            continue
        for facade in tables.facades:
            if facade.room or (facade.other and not is_asked):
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
                    best, plan.tally[0] = rank + 10 * (kind != HALL), 1
                    span = facade.at, start, start + FRONT_DOORWAY
                    _write(plan.doors, 0, (room, OUTDOORS), (k % 2, facade.inward), span)


@subroutine
def find_windows(tables: BriefTables, plan: Plan) -> None:
    door = plan.doors[0]
    for facade in tables.facades:
        for room in range(0 if facade.other else len(tables.rooms)):
            for k in range(plan.sides[room] if tables.rooms[room].floor == facade.room else 0):
                low, high = _on_facade(plan, room, k, facade)
                has_door = plan.tally[0] > 0 and door.room == room and door.parity == k % 2
                parts = (low, high), (0.0, 0.0)
                if has_door and door.at == facade.at:
                    parts = (low, min(high, door.low)), (max(low, door.high), high)
                for start, end in parts:
                    if end - start > WINDOW_BAY - SAME and plan.tally[1] < len(plan.windows):
                        way, span = (k % 2, facade.inward), (facade.at, start, end)
                        _write(plan.windows, plan.tally[1], (room, OUTDOORS), way, span)
                        plan.tally[1] += 1


@subroutine
def _fits_door(plan: Plan, room: int, other: int) -> bool:
    return plan.shared[room, other].high - plan.shared[room, other].low > DOORWAY - SAME


@subroutine
def _toll(tables: BriefTables, plan: Plan, room: int, parent: int) -> int:
    """How unwelcome it is to enter a room from another: from 0, to 3 for against the rules."""
    kind, host, through = tables.rooms[room].kind, tables.rooms[room].off, tables.rooms[parent].kind
    if host >= 0:
        return 0 if parent == host else 3
    if is_through(through) and (is_through(kind) or through != STAIR):
        return 0 if through in (HALL, STAIR) else 1
    may_follow = kind not in (BEDROOM, BATHROOM, HALL, STAIR)
    return (0 if kind in (UTILITY, STORE) else 2) if through == KITCHEN and may_follow else 3


@subroutine
def _is_past(tables: BriefTables, plan: Plan, room: int, kind: int) -> bool:
    """Whether the way to a room leads through one of a kind."""
    while plan.parents[room] >= 0:
        room = plan.parents[room]
        if tables.rooms[room].kind == kind:
            return True
    return False


@subroutine
def _add_door(plan: Plan, room: int, other: int) -> None:
    wall = plan.shared[room, other]
    way, span = (wall.parity, wall.inward), (wall.at, wall.low, wall.high)
    _write(plan.doors, plan.tally[0], (room, other), way, span)
    plan.tally[0] += 1


@subroutine
def find_doors(tables: BriefTables, plan: Plan) -> int:
    """Join the rooms, the most welcome door first. Counts those reached against the rules."""
    rooms, parents, faults = tables.rooms, plan.parents, 0
    start = plan.doors[0].room if plan.tally[0] else tables.members[0, 0]
    for room in range(len(rooms)):
        parents[room] = OUTDOORS if room == start else UNREACHED
    while True:
        least, chosen, parent = 4, -1, -1
        for room in range(len(rooms)):
            for other in range(
                len(rooms) if plan.sides[room] and parents[room] == UNREACHED else 0
            ):
                is_flight = room == other + 1 and rooms[other].kind == STAIR
                if parents[other] != UNREACHED and (is_flight or _fits_door(plan, room, other)):
                    # Ways through come first, so that each room can then choose among them.
                    toll = 2 * _toll(tables, plan, room, other) + 3 * (
                        not is_through(rooms[room].kind)
                    )
                    if chosen < 0 or toll < least:
                        least, chosen, parent = toll, room, other
        if chosen < 0:
            break
        parents[chosen] = parent
        _add_door(plan, chosen, parent)
        is_private = rooms[chosen].kind in (BEDROOM, BATHROOM) and rooms[chosen].off < 0
        is_past_kitchen = is_private and _is_past(tables, plan, chosen, KITCHEN)
        faults += _toll(tables, plan, chosen, parent) == 3 or is_past_kitchen
    for room in range(len(rooms)):
        faults += plan.sides[room] > 0 and parents[room] == UNREACHED
        for other in range(room if _is_shared(rooms[room].kind) else 0):
            is_new = parents[room] != other and parents[other] != room
            is_free = rooms[room].off < 0 and rooms[other].off < 0
            if (
                is_new
                and is_free
                and _is_shared(rooms[other].kind)
                and _fits_door(plan, room, other)
            ):
                _add_door(plan, other, room)
    return faults


@subroutine
def _is_shared(kind: int) -> bool:
    return kind in (HALL, LIVING, DINING, KITCHEN)
