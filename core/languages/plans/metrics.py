"""Measuring plans."""

import math

import numpy as np

from ...geometry.kernel_rings import gap_to, narrowest, ring_area, ring_box, signed_distance
from ...geometry.rings import Box
from ...kernels.jit import kernel, subroutine
from ...kernels.randomness import scramble, scramble_point
from ...measures.points import nearness
from ...schema import Array, Genomes, Ints
from .brief_tables import BriefTables
from .decoding import lay_out
from .openings import OUTDOORS, find_contacts, find_doors, find_entrance, find_windows, fits_door
from .rooms import BATHROOM, BEDROOM, DINING, HABITABLE, HALL, KITCHEN, LIVING, WC
from .scratch import Plan, Work
from .sunlight import Sky, sun_hours
from .wall_fitting import AREA_WEIGHT, RATIO_WEIGHT, fitness, misfits

SAMPLES = 10  # along each side of a storey, to compare two plans by
_HAIR = 1e-3  # m that a width may lack, as an outline in single precision does
_FACING = math.cos(math.radians(46))


@kernel
def measure(
    genomes: Genomes, records: Array, shapes: Ints, samples: Ints, work: Work, sky: Sky
) -> None:
    """Fill zeroed records, and `samples` unless it is empty. The last plan stays in `work`."""
    tables, plan = work.tables, work.plan
    for n in range(len(genomes)):
        record = records[n]
        lay_out(genomes[n], work, True)
        record.wall_length = find_contacts(tables, plan)
        find_entrance(tables, plan)
        record.no_entrance = plan.counts[0] == 0
        find_windows(tables, plan)
        record.unreached = find_doors(tables, plan)
        shapes[n] = _arrangement_hash(tables, plan)
        _measure_sizes(record, tables, plan)
        _measure_use(record, tables, plan)
        _measure_siting(record, tables, plan)
        _measure_sun(record, tables, plan, sky)
        if len(samples):
            _sample_storeys(samples[n], tables, plan)


@subroutine
def _arrangement_hash(tables: BriefTables, plan: Plan) -> np.uint64:
    """Return a number that ignores where the walls stand, and twin rooms' names.

    Counted as different designs, such near-copies would soon fill the whole population.
    """
    shape = np.uint64(0)
    for room in range(len(tables.rooms)):
        key = _room_hash(tables, room) + np.uint64(plan.sides[room])
        for wall in plan.shared[room]:
            if fits_door(wall):
                way = np.uint64(wall.parity + wall.inward + 1)
                key += scramble(_room_hash(tables, wall.other) + way)
        shape += scramble(key)
    return shape


@subroutine
def _room_hash(tables: BriefTables, room: int) -> np.uint64:
    own = tables.rooms[room]
    return scramble_point(float(own.kind), float(own.floor), own.area)


@subroutine
def _measure_sizes(record: Array, tables: BriefTables, plan: Plan) -> None:
    listed = 0
    for room in range(len(tables.rooms)):
        ring, sides, own = plan.rings[room], plan.sides[room], tables.rooms[room]
        if not sides:
            continue
        record["floor_area"] += ring_area(ring, sides)
        record["corners"] += (sides - 4) * (0.5 if own.kind == HALL else 1.0)
        lacks = own.least_width - narrowest(ring, sides, 1)
        record["narrowness"] += lacks if lacks > _HAIR else 0.0
        if own.is_listed:
            area, length, width = misfits(ring, sides, plan.targets[room])
            record["area_error"] += 50 * area
            is_room = own.kind != HALL  # a corridor is meant to be long
            record["room_fit"] += fitness(area, length * is_room, width * is_room)
            listed += 1
        elif own.kind == HALL:
            record["hall_share"] += ring_area(ring, sides)
    record["area_error"] /= listed
    record["room_fit"] *= 100 / (AREA_WEIGHT + 2 * RATIO_WEIGHT) / listed
    record["hall_share"] *= 100 / record["floor_area"]


@subroutine
def _measure_use(record: Array, tables: BriefTables, plan: Plan) -> None:
    rooms = tables.rooms
    for room in range(len(rooms)):
        own, has_window, is_facing = rooms[room], False, False
        for window in plan.windows[: plan.counts[1]]:
            if window.room == room:
                has_window = True
                is_facing |= -window.inward * tables.compass[own.faces, 1 - window.parity] > _FACING
        record["windowless"] += own.kind in HABITABLE and not has_window
        record["wishes_missed"] += own.faces > 0 and not is_facing
        if own.next_to >= 0:
            record["wishes_missed"] += not fits_door(plan.shared[room, own.next_to])
        parent = plan.parents[room]
        if own.kind == LIVING and parent >= 0:
            record["kitchen_faults"] += rooms[parent].kind == KITCHEN
        if own.kind in (BEDROOM, BATHROOM, WC) and own.off < 0 and parent >= 0:
            record["exposed_doors"] += rooms[parent].kind != HALL
        record["exposed_doors"] += parent == OUTDOORS and own.kind != HALL
        if own.kind == KITCHEN:
            is_joined, has_partner = False, False
            for other in range(len(rooms)):
                if rooms[other].kind in (LIVING, DINING):
                    is_joined, has_partner = is_joined | fits_door(plan.shared[room, other]), True
            record["kitchen_faults"] += (not has_window) + (has_partner and not is_joined)


@subroutine
def _measure_siting(record: Array, tables: BriefTables, plan: Plan) -> None:
    rooms, living = tables.rooms, 0
    for room in range(len(rooms) - 1, -1, -1):
        living = room if rooms[room].kind == LIVING else living
    record["living_bearing"] = _bearing(tables, ring_box(plan.rings[living], plan.sides[living]))
    if len(tables.stairs):
        record["core_bearing"] = _bearing(tables, ring_box(plan.rings[tables.storeys[0].stair], 4))
    elif not record["no_entrance"]:
        door = plan.doors[0]
        x, y = (door.at, door.low) if door.parity else (door.low, door.at)
        record["core_bearing"] = _bearing(tables, (x, y, x, y))
    for window in plan.windows[: plan.counts[1]]:
        for sun in tables.suns[: len(tables.suns) * (rooms[window.room].kind == LIVING)]:
            facing = max(-window.inward * sun[1 - window.parity], 0.0)
            record["sunny_windows"] += facing * (window.high - window.low)
    for point in tables.attractors:
        gap = gap_to(plan.rings[living], plan.sides[living], point[0], point[1])
        record["attractor_distance"] += point[3] * gap / len(tables.attractors)
    for point in tables.repellers:
        nearest, total, count = math.inf, 0.0, 0
        for room in range(len(rooms)):
            if rooms[room].kind == BEDROOM:
                gap = gap_to(plan.rings[room], plan.sides[room], point[0], point[1])
                nearest, total, count = min(nearest, gap), total + gap, count + 1
        if count:
            near = nearness(nearest, total / count)
            record["repeller_nearness"] += point[3] * near / len(tables.repellers)


@subroutine
def _measure_sun(record: Array, tables: BriefTables, plan: Plan, sky: Sky) -> None:
    record["neighbour_sun"], record["garden_sun"] = sky.left_to_others
    for room in range(len(tables.rooms)):
        if tables.rooms[room].kind in HABITABLE:
            record["habitable_rooms"] += 1
            record["sunlit"] += sun_hours(room, sky.enough, tables, plan, sky) >= sky.enough - 1e-9


@subroutine
def _bearing(tables: BriefTables, box: Box) -> float:
    """Return the degrees clockwise from north, from the outline's middle to a box's."""
    lines, counts, (north_x, north_y) = tables.lines[0], tables.counts[0], tables.compass[1]
    x = box[0] + box[2] - lines[0, 0] - lines[0, counts[0] - 1]
    y = box[1] + box[3] - lines[1, 0] - lines[1, counts[1] - 1]
    return math.degrees(math.atan2(x * north_y - y * north_x, x * north_x + y * north_y)) % 360


@subroutine
def _sample_storeys(samples: Ints, tables: BriefTables, plan: Plan) -> None:
    """Write the kind of room, from 1, at each of SAMPLES² points over each storey."""
    for room in range(len(tables.rooms)):
        floor = tables.rooms[room].floor
        lines, counts = tables.lines[floor], tables.counts[floor]
        width, depth = lines[0, counts[0] - 1] - lines[0, 0], lines[1, counts[1] - 1] - lines[1, 0]
        for n in range(SAMPLES**2 if plan.sides[room] else 0):
            x = lines[0, 0] + width * (n % SAMPLES + 0.503) / SAMPLES
            y = lines[1, 0] + depth * (n // SAMPLES + 0.503) / SAMPLES
            at = floor * SAMPLES**2 + n
            if not samples[at] and signed_distance(plan.rings[room], plan.sides[room], x, y) > 0:
                samples[at] = tables.rooms[room].kind + 1
