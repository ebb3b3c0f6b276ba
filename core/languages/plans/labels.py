"""What is written in a room, and where."""

from itertools import combinations

from ...geometry.rings import Box
from .layout import Space


def label_box(room: Space) -> Box:
    """The largest rectangle in a room."""
    sides = room.sides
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


def label_lines(room: Space) -> list[str]:
    return [room.name, f"{room.area:.1f} m²"]
