"""The blocks grammar and its metrics, slowly and straight from their definitions."""

import math
from itertools import pairwise

SIDES = [(1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1)]
WAYS = dict(zip(["+x", "-x", "+y", "-y", "+z", "-z"], SIDES, strict=True))
FLAT_RULES = [
    *("0 -1 +x", "-1 0 -y", "0 1 -x", "1 0 +y", "0 1 +x", "-1 0 +y", "0 -1 -x", "1 0 -y"),
    *("-1 -1 +x", "-1 1 -y", "1 1 -x", "1 -1 +y", "-1 1 +x", "-1 -1 +y", "1 -1 -x", "1 1 -y"),
]
STEP_RULES = {17: "+x", 18: "-y", 19: "-x", 20: "+y", 21: "+z", 22: "-z"}


def shifted(cell, by, times=1):
    return tuple(a + times * b for a, b in zip(cell, by, strict=True))


def build(genome):
    """{cell: (role, flat)}, or None if the genome is invalid."""
    cursor, flats = (7, 7, 1), 0
    cells = {(7, 7, 0): ("circulation", 0), cursor: ("circulation", 0)}
    for rule in map(int, genome):
        if rule in STEP_RULES:
            cursor = shifted(cursor, WAYS[STEP_RULES[rule]])
            added = {cursor: ("circulation", 0)}
        else:
            x, y, way = FLAT_RULES[rule - 1].split()
            first = shifted(cursor, (int(x), int(y), 0))
            flats += 1
            added = {
                shifted(first, WAYS[way], n): ("flat" if n else "living", flats) for n in range(4)
            }
        if any(cell in cells or min(cell) < 0 or max(cell) > 15 or cell[2] == 0 for cell in added):
            return None
        cells.update(added)
    return cells


def random_genome(rng, length):
    genome = []
    while len(genome) < length:
        longer = ([*genome, rule] for rule in rng.sample(range(1, 23), 22))
        genome = next(filter(build, longer), [])
    return genome


def centre(cell):
    return (4 * (cell[0] - 7), 4 * (cell[1] - 7), 4 * cell[2] + 2)


def gap(cell, point):
    return math.hypot(*(max(abs(a - b) - 2, 0) for a, b in zip(centre(cell), point, strict=True)))


def metrics(genome):
    cells = build(genome)
    rooms = [cell for cell, (role, _) in cells.items() if role == "living"]
    xs, ys, zs = zip(*cells, strict=True)
    circulation = len(cells) - 4 * len(rooms)
    faces = sum(shifted(cell, side) not in cells for cell in cells for side in SIDES)

    def sees(room, side):
        return all(shifted(room, side, n) not in cells for n in range(1, 16))

    def has_balcony(room):
        beside = [shifted(room, side) for side in SIDES[:4]]
        return room[2] >= 2 and any(
            c not in cells and shifted(c, SIDES[5]) in cells for c in beside
        )

    last_flat = max((n for n, rule in enumerate(genome) if rule <= 16), default=-1)
    path = [cell for cell, (role, _) in cells.items() if role == "circulation"]
    overhanging = [c for c in cells if any((*c[:2], z) not in cells for z in range(1, c[2]))]
    views = zip(("view_px", "view_nx", "view_py", "view_ny"), SIDES, strict=False)
    return {
        "flats": len(rooms),
        "apartments": len(rooms),
        "height": 4 * (max(zs) + 1),
        "footprint_x": 4 * (max(xs) - min(xs) + 1),
        "footprint_y": 4 * (max(ys) - min(ys) + 1),
        **{key: sum(sees(room, side) for room in rooms) for key, side in views},
        "no_view": sum(not any(sees(room, side) for side in SIDES[:4]) for room in rooms),
        "balconies": sum(map(has_balcony, rooms)),
        "circulation": circulation,
        "circulation_share": 100 * circulation / len(cells),
        "dead_ends": len(genome) - 1 - last_flat,
        "descents": sum(b[2] < a[2] for a, b in pairwise(path)),
        "stairs": len({b[:2] for a, b in pairwise(path) if a[2] != b[2]}),
        "cantilever": 4 * max(_reach(cell, cells) for cell in cells),
        "overhang": 100 * len(overhanging) / len(cells),
        "floor_area": 16 * len(cells),
        "volume": 64 * len(cells),
        "faces": faces,
        "surface_area": 16 * faces,
    }


def _reach(cell, cells):
    seen, ring, steps = {cell}, {cell}, 0
    while ring:
        if cell[2] <= 1 or any(shifted(c, SIDES[5]) in cells for c in ring):
            return steps
        ring = {shifted(c, side) for c in ring for side in SIDES[:4]} & cells.keys() - seen
        seen |= ring
        steps += 1
    return 16


def published_score(genome, goals):
    """`goals` is {metric: (target, weight)}."""
    values, length = metrics(genome), len(genome)
    flats = values["flats"]
    score = sum(weight for _, weight in goals.values() if weight > 0)
    for key, (target, weight) in goals.items():
        if key == "apartments":
            miss = abs(math.floor(target * length / 100 + 0.5) - flats) / math.floor(0.8 * length)
        elif key == "height":
            miss = abs(target - values[key]) / 56
        elif key.startswith("footprint"):
            miss = abs(target - values[key]) / 60
        else:
            miss = abs(math.floor(target * flats / 100 + 0.5) - values[key]) / flats if flats else 1
        score -= weight * miss
    return score
