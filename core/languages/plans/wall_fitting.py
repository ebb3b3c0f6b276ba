"""The inner optimisation: sliding a storey's walls to give rooms their areas and proportions.

Each straight wall is one number, and a pattern search moves one at a time. The paper's fitness is
flat far from the goal and has kinks near it, so a smooth stand-in goes first.
"""

import math

from ...geometry.kernel_rings import narrowest, ring_area, ring_box
from ...kernels.intrinsics import copy_items
from ...kernels.jit import subroutine
from ...schema import Array, Floats, Ints
from .brief_tables import MODULE
from .programme import HALL_SHARE
from .rooms import HALL
from .scratch import Work

AREA_WEIGHT, RATIO_WEIGHT = 1.0, 0.5  # equation 3.3
_WIDTH_WEIGHT = 8.0  # per metre that a room lacks: more than any gain in area or proportion
_SHORTEST_SIDE = 0.3  # m
_STRIDES = (16, 8, 4, 2, 1)  # in modules
_MOST_SWEEPS = 12  # at each stride


@subroutine
def misfits(ring: Floats, sides: int, target: float) -> tuple[float, float, float]:
    """Return a room's error in area, excess length and lack of width, in halves of each."""
    left, bottom, right, top = ring_box(ring, sides)
    width, length = min(right - left, top - bottom), max(right - left, top - bottom)
    least = math.sqrt(target / 2)
    return (
        2 * abs(ring_area(ring, sides) - target) / target,
        max(length - 2 * least, 0.0) / least,
        2 * max(least - width, 0.0) / least,
    )


@subroutine
def fitness(area: float, length: float, width: float) -> float:
    """Return one room's part of equation 3.3, from its misfits: 2 at best."""
    return AREA_WEIGHT * (1 - min(area, 1)) + RATIO_WEIGHT * (2 - min(length, 1) - min(width, 1))


@subroutine
def share_out(rooms: Array, members: Ints, area: float, hall_area: float, targets: Floats) -> None:
    """Set the members' target areas. The last is the added hall, and the others share the rest."""
    listed = 0.0
    for room in members:
        listed += rooms[room].area
    for room in members:
        targets[room] = rooms[room].area * (area - hall_area) / listed
    targets[members[-1]] = hall_area


@subroutine
def _cost(ring: Floats, sides: int, target: float, room: Array, is_smooth: bool) -> float:
    area, length, width = misfits(ring, sides, target)
    if room["kind"] == HALL:  # a corridor is meant to be long
        length = width = 0.0
    if not room["is_listed"]:
        area = 0.25 * area if ring_area(ring, sides) > target else 0.0
    cost = area**2 + RATIO_WEIGHT * (length**2 + width**2)
    if not is_smooth:
        cost = -fitness(area, length, width)
    if room["least_width"]:
        cost += _WIDTH_WEIGHT * max(room["least_width"] - narrowest(ring, sides, 1), 0.0)
    return cost


@subroutine
def _cost_with(wall: int, at: float, members: Ints, work: Work, is_smooth: bool) -> float:
    """Return the cost of a wall's rooms, were it at this place: infinite if it passes another."""
    plan, rooms, walls, places = work.plan, work.tables.rooms, work.walls, work.places
    total, now, rings = 0.0, places[wall], plan.rings
    for room in members:
        if not work.owners[wall] >> room & 1:
            continue
        sides, parity = plan.sides[room], 0
        for k in range(sides):
            rings[room, k] = places[walls[room, k]]
            if walls[room, k] == wall:
                rings[room, k], parity = at, k % 2
        for k in range(parity, sides, 2):
            before, after = places[walls[room, k]] - now, rings[room, k] - at
            gap = after if before > 0 else -after
            if before and gap < min(abs(before), _SHORTEST_SIDE) - 1e-9:
                return math.inf
        total += _cost(rings[room], sides, plan.targets[room], rooms[room], is_smooth)
    return total


@subroutine
def _search(count: int, members: Ints, work: Work, is_smooth: bool) -> None:
    owners = work.owners
    for stride in _STRIDES:
        moved = -1  # a bit for each room
        for _ in range(_MOST_SWEEPS):
            last_moved, moved = moved, 0
            for wall in range(count):
                if not owners[wall] & (last_moved | moved):
                    continue
                now = work.places[wall]
                cost = _cost_with(wall, now, members, work, is_smooth)
                for way in (1, -1):
                    at = (round(now / MODULE) + way * stride) * MODULE
                    if _cost_with(wall, at, members, work, is_smooth) < cost - 1e-9:
                        work.places[wall], moved = at, moved | owners[wall]
                        break
            if not moved:
                break


@subroutine
def _update_rooms(members: Ints, areas: tuple[float, float], work: Work) -> float:
    """Bring the rings and the targets up to date, and return the true cost."""
    plan, rooms = work.plan, work.tables.rooms
    for room in members:
        for k in range(plan.sides[room]):
            plan.rings[room, k] = work.places[work.walls[room, k]]
    hall, total = members[-1], 0.0
    hall_area = min(ring_area(plan.rings[hall], plan.sides[hall]), areas[1])
    share_out(rooms, members, areas[0], hall_area, plan.targets)
    plan.targets[hall] = HALL_SHARE * areas[0]
    for room in members:
        ring, sides = plan.rings[room], plan.sides[room]
        if sides:
            total += _cost(ring, sides, plan.targets[room], rooms[room], False)
    return total


@subroutine
def fit_walls(count: int, members: Ints, areas: tuple[float, float], work: Work) -> None:
    """Move a storey's walls. `areas` are all that its members have, and the hall's allowance."""
    copy_items(work.saved, 0, work.places[:count])
    unmoved = _update_rooms(members, areas, work)
    for _ in range(2 if work.plan.sides[members[-1]] else 1):  # the hall's size changes the shares
        _search(count, members, work, True)
        cost = _update_rooms(members, areas, work)
    if cost > unmoved:
        copy_items(work.places, 0, work.saved[:count])
        _update_rooms(members, areas, work)
    _search(count, members, work, False)
    _update_rooms(members, areas, work)
