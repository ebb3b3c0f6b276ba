"""Moves that make sense on a block, at sizes that suit it."""

import math

from . import moves as m
from .composer import Composer


def courts(c: Composer) -> None:
    short, long = sorted((c.width, c.depth))
    count = max(1, round((long - c.wing) / c.between(24, 50)))
    c.put(m.COURT, wing=c.wing, count=count * (2 if short > 70 and count > 1 else 1))


def amphitheatre(c: Composer) -> None:
    size = {"width": 1200 / c.width, "depth": 1200 / c.depth}
    c.put(m.COURT, **size, wing=7, pitch=c.between(50, 68), step=c.one_of(0, 1, 1, 2))


def u_plan(c: Composer) -> None:
    x, y = c.wings()
    c.corner(m.NOTCH, 0, -1, 100 - 2 * x, 100 - y, floor=c.one_of(0, 0, c.storeys(1)))


def l_plan(c: Composer) -> None:
    x, y = c.wings(c.between(1.1, 1.4))
    c.corner(m.NOTCH, -1, -1, 100 - x, 100 - y, floor=c.one_of(0, 0, c.storeys(2)))


def h_plan(c: Composer) -> None:
    (x, y), share = c.wings(), c.between(0.4, 0.6)
    for side, depth in ((-1, share), (1, 1 - share)):
        c.corner(m.NOTCH, 0, side, 100 - 2 * x, (100 - y) * depth)


def z_plan(c: Composer) -> None:
    x, y = c.wings(1.1)
    for side in (-1, 1):
        c.corner(m.NOTCH, side, side, 100 - x, 50 - y / 2)


def cross_plan(c: Composer) -> None:
    x, y = c.wings(1.25)
    for side_x, side_y in ((-1, -1), (1, -1), (1, 1), (-1, 1))[: int(c.one_of(2, 4))]:
        floor = c.between(10, 70) if c.is_tall else 0
        c.corner(m.NOTCH, side_x, side_y, 50 - x / 2, 50 - y / 2, floor=floor)


def _gaps(c: Composer, gap: float) -> dict[str, float]:
    """Return the count and the width of gaps that leave bars about a wing wide."""
    count = max(1, round((c.width - c.wing) / (c.wing + gap)))
    return {"count": count, "width": (100 - c.wings(count + 1)[0]) / count}


def comb(c: Composer) -> None:
    c.put(m.NOTCH, y=0, depth=min(99, 200 - c.wings(2)[1]), **_gaps(c, c.between(7, 11)))


def bars(c: Composer) -> None:
    c.put(m.STREET, floor=c.one_of(0, c.storeys(1), c.storeys(2)), **_gaps(c, c.between(7, 14)))


def diagonal(c: Composer) -> None:
    c.put(
        m.STREET,
        turn=c.one_of(30, 45, 60),
        width=c.between(12, 22),
        floor=c.one_of(0, c.storeys(1)),
    )


def quarters(c: Composer) -> None:
    floor = c.one_of(0, c.storeys(2))
    for turn, wing in zip((0, 90), c.wings(c.between(2.4, 3)), strict=True):
        c.put(m.STREET, turn=turn, width=min(100 - wing, 30), floor=floor)


def valley(c: Composer) -> None:
    pitch = math.degrees(math.atan2(c.height, c.between(0.2, 0.34) * c.width * c.block.frame.grain))
    floor, step = c.one_of(0, c.storeys(1)), c.one_of(0, 1, 1, 2)
    c.put(
        m.STREET,
        c.between(42, 58),
        50,
        c.one_of(0, 0, 15, 45),
        width=12,
        pitch=pitch,
        floor=floor,
        step=step,
    )


def slope(c: Composer) -> None:
    turn, step = c.one_of(180, 225, 270, 270, 315), c.one_of(0, 0, 1, 1, 2)
    floor = c.between(35, 70) if c.is_tall else c.between(5, 35)
    c.put(m.SLOPE, turn=turn, width=c.between(65, 100), floor=floor, step=step)


def ridge(c: Composer) -> None:
    turn, step = c.one_of(0, 45, 90), c.one_of(0, 1, 2)
    c.put(m.SLOPE, turn=turn, count=2, width=c.between(28, 42), floor=c.between(5, 45), step=step)


def ziggurat(c: Composer) -> None:
    step = c.one_of(0, 4, 6) if c.is_tall else c.one_of(0, 1, 2, 2)
    c.put(m.SLOPE, count=c.one_of(3, 4), width=c.between(20, 34), floor=c.between(5, 30), step=step)


def facets(c: Composer) -> None:
    c.put(m.SLOPE, turn=45, count=c.one_of(2, 4), width=c.between(25, 38), floor=c.between(0, 20))


def set_back(c: Composer) -> None:
    c.corner(m.NOTCH, -1, 0, c.between(45, 70), 100, floor=c.between(25, 55))


def corner_tower(c: Composer) -> None:
    x, y = c.wings(c.between(1.3, 1.9))
    c.corner(m.NOTCH, -1, 0, 100 - x, 100, floor=c.between(25, 55))
    c.corner(m.NOTCH, 0, -1, 100, 100 - y, floor=c.between(40, 70))


def passage(c: Composer) -> None:
    width, top = 100 * c.between(8, 16) / c.width, c.one_of(c.storeys(2), c.between(40, 65))
    c.put(m.PASSAGE, width=width, top=top, pitch=c.one_of(90, 90, 78))


def window(c: Composer) -> None:
    floor = c.between(25, 55)
    c.put(
        m.PASSAGE,
        width=100 * c.between(11, 18) / c.width,
        floor=floor,
        top=floor + c.between(20, 30),
    )


def undercut(c: Composer) -> None:
    c.put(
        m.UNDERCUT,
        turn=c.one_of(45, 225, 270),
        count=c.one_of(1, 2),
        width=25,
        top=c.between(25, 50),
    )


def sky_gardens(c: Composer) -> None:
    storeys = c.one_of(3, 3, 4) if c.is_tall else 2
    count = c.height / c.block.frame.storey / (storeys + c.between(1.5, 4))
    turn, width, depth, twist = c.chance.choice(
        [
            (45, 50, 45, 90),
            (45, 55, 55, 180),
            (270, 100, 28, 180),
            (270, 100, 28, 90),
            (270, 42, 100, 90),
            (270, 55, 45, 0),
        ]
    )
    sizes = {"width": width, "depth": depth, "storeys": storeys, "count": max(count, 2)}
    c.put(m.GARDENS, turn=turn, twist=twist, floor=c.between(10, 22), **sizes)


def sun_cut(c: Composer, place: int = 0) -> None:
    """Let the sun of a few hours into a garden or onto windows, or with none, into the block."""
    start, is_own = c.between(0, 60), tuple(c.block.sunny[0, 0]) == c.block.frame.low
    sizes = {
        name: c.between(15, 35) if is_own else c.between(75, 100) for name in ("width", "depth")
    }
    hours = {"start": start, "end": start + c.between(20, 45)}
    c.moves.append(
        {"kind": m.SUN, "count": place + 1, "step": c.one_of(0, 0, 1, 2), **sizes, **hours}
    )


def _podium(c: Composer, low: float, high: float) -> None:
    c.put(m.NOTCH, floor=max(c.between(low, high), c.storeys(1)))


def tower(c: Composer, x: int, y: int, top: float) -> None:
    width, depth = c.wings(c.between(1.4, 1.9))
    c.corner(m.TOWER, x, y, min(width, 45), min(depth, 60), top=top, pitch=c.one_of(90, 90, 90, 80))


def towers_on_a_court(c: Composer) -> None:
    courts(c)
    _podium(c, 25, 45)
    for x, y, top in ((1, 1, 100), (-1, -1, c.between(60, 85)))[: int(c.one_of(1, 2, 2))]:
        tower(c, x, y, top)


def bridged_towers(c: Composer) -> None:
    gap = min(c.between(11, 15), 0.3 * c.width)
    count = 3 if c.width > 3.3 * c.wing + 2 * gap and c.chance.random() < 0.6 else 2
    width = min(1.4 * c.wing, (c.width + gap) / count - gap)
    pitch, depth = 100 * (width + gap) / c.width, min(c.wings(c.between(1.6, 3))[1], 100)
    _podium(c, 5, 15)
    for n in range(count):
        top = 100 if n == 0 else c.one_of(100, 85)
        c.put(
            m.TOWER,
            50 + pitch * (n - (count - 1) / 2),
            width=100 * width / c.width,
            depth=depth,
            top=top,
        )
    floor, size = c.between(55, 68), {"width": pitch * (count - 1), "depth": c.wings()[1]}
    c.put(m.BRIDGE, floor=floor, top=floor + c.storeys(3), **size)


def towers_on_a_podium(c: Composer) -> None:
    _podium(c, 8, 22)
    for x, y, top in ((1, 1, 100), (-1, 1, c.between(65, 85)), (0, -1, c.between(40, 60))):
        tower(c, x, y, top)


def slab_on_terraces(c: Composer) -> None:
    c.put(m.SLOPE, turn=270, floor=c.storeys(1), step=c.one_of(1, 2))
    c.put(m.NOTCH, floor=c.between(35, 50))
    c.put(m.TOWER, y=70, width=c.wings(1.2)[0], depth=60, count=c.one_of(2, 3))


def stacked_bars(c: Composer) -> None:
    floor = c.between(35, 55)
    c.put(m.STREET, **_gaps(c, c.between(7, 10)))
    c.put(m.NOTCH, floor=floor)
    c.put(
        m.BRIDGE,
        turn=90,
        width=c.wings()[1],
        count=c.one_of(1, 2, 2),
        floor=floor,
        top=c.between(80, 100),
    )


def crossed_wings(c: Composer) -> None:
    _podium(c, 0, 10)
    for turn, top in ((45, 100), (135, c.between(45, 70))):
        c.put(m.WING, turn=turn, width=100 * 1.5 * c.wing / (c.width + c.depth) * 1.1, top=top)


def turned_tower(c: Composer) -> None:
    _podium(c, 12, 30)
    size = c.between(0.55, 0.68) * 141 * min(c.width, c.depth) / (c.width + c.depth)
    c.put(m.TOWER, turn=c.one_of(30, 45), width=size, depth=size, pitch=c.one_of(90, 84))
