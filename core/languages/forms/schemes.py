"""First designs: short programs of moves, each one of an architect's usual ideas."""

import math
from collections.abc import Callable
from random import Random
from statistics import median

from .sizing import Size
from .tokens import LARGEST_LIMIT

_LEAST_SIDE = 8  # m
_MOST_NAMED = 6  # attractors that get a move of their own


class Sketch:
    """A Sketch makes the choices for one program, and holds its lines."""

    def __init__(self, size: Size, chance: Random, area: float) -> None:
        self.size, self.chance, self.area = size, chance, area
        self.storeys = size.storeys[1]
        self.base = 2 if size.storeys[0] > 5 else 1  # storeys in the block that all else stands on
        self.productions: list[str] = []

    def some(self, low: float, high: float) -> int:
        return round(self.chance.uniform(low, high))

    def signed(self, low: float, high: float) -> int:
        return self.some(low, high) * self.chance.choice((-1, 1))

    def any_of(self, *options: str) -> str:
        return self.chance.choice(options)

    def tall(self, low: float, high: float) -> int:
        """Choose a height between two shares of the range. Return the storeys above the block."""
        least, most = self.size.storeys
        self.storeys = round(least + (most - least) * self.chance.uniform(low, high))
        return max(1, self.storeys - self.base)

    def block(self, spread: float, low: float, high: float, storeys: int = 0) -> str:
        """Return a block of `spread` times the mean floor, and of proportions in a range."""
        plan = spread * self.area / self.storeys
        proportion = self.size.proportion or self.chance.uniform(low, high)
        depth = min(max(round(math.sqrt(plan / proportion)), _LEAST_SIDE), 255)
        width = min(max(round(plan / depth), _LEAST_SIDE), 255)
        return f"block({width}, {depth}, {storeys or self.base})" * (not self.size.is_drawn)

    def heading(self) -> int:
        return self.chance.choice((-90, -90, 0, 180, 90, -45, -135))

    def slope(self, low: int, high: int) -> str:
        return f"slope({self.some(low, high)}, {self.heading()})"

    def twist(self, low: int, high: int) -> str:
        most = 13 * (self.storeys - self.base)
        return f"twist({self.signed(min(low, most), min(high, most))})"

    def when(self, test: str, limit: float, moves: str) -> None:
        """Add a production of B, with a limit that the notation can hold."""
        self.productions.append(
            f"B if {test} {min(max(round(limit), 0), LARGEST_LIMIT)} -> {moves}"
        )

    def while_(self, test: str, limit: float, moves: str) -> str:
        """Return a loop that makes some moves for as long as a condition on the model holds."""
        self.when(test, limit, moves)
        return "{ B }(6)"

    def stepping(self, tiers: int, percent: int, side: int) -> str:
        tier = min(max(1, (self.storeys - self.base) // tiers), 255)
        limit = (self.storeys - tier + 0.5) * self.size.storey
        loop = self.while_("height <", limit, f"setback({tier}, {percent}, {side})")
        return f"rise({tier}) {loop}"


def _twisted(s: Sketch) -> str:
    rise, extra = s.tall(0.7, 1), s.any_of("", "", "taper(25)", "podium(70)")
    return f"{s.block(1, 1, 1.6)} rise({rise}) {extra} {s.twist(75, 140)}"


def _stepped(s: Sketch) -> str:
    s.tall(0.4, 1)
    return f"{s.block(2, 1, 1.5)} {s.stepping(s.some(3, 5), s.some(17, 26), 0)}"


def _terraced(s: Sketch) -> str:
    s.tall(0, 0.6)
    side = s.chance.choice((1, 2, 4))
    block = s.block(1.8, *((0.6, 1) if side == 1 else (1.8, 2.6)))
    return f"{block} {s.stepping(s.some(4, 6), s.some(18, 26), side)}"


def _twins(s: Sketch) -> str:
    rise, shape = s.tall(0.6, 1), s.any_of("", "", f"taper({s.some(25, 35)})", s.slope(20, 35))
    join = s.any_of(f"bridge({s.some(50, 75)}, 2)", "bridge(45, 1) bridge(80, 1)")
    return f"{s.block(1.9, 1.7, 2.1)} split({rise}, {s.some(26, 36)}) {shape} {join}"


def _gate(s: Sketch) -> str:
    rise = s.tall(0.2, 0.8)
    return f"{s.block(0.5, 0.6, 0.9)} rise({rise}) mirror({s.some(80, 130)}) bridge(100, 4, 95)"


def _shard(s: Sketch) -> str:
    rise = s.tall(0.85, 1)
    return f"{s.block(2.3, 1, 1.5)} rise({rise}) taper({s.some(65, 82)}) {s.slope(12, 18)}"


def _bent(s: Sketch) -> str:
    rise, heading = s.tall(0.5, 1), s.chance.choice((0, 180))
    shape = s.any_of("", f"taper({s.some(25, 45)})")
    return f"{s.block(1.1, 1.8, 2.6)} rise({rise}) {shape} bend({s.some(16, 26)}, {heading})"


def _crescent(s: Sketch) -> str:
    rise = s.tall(0, 0.6)
    roof = s.any_of("", f"slope({s.some(40, 70)}, {s.any_of('0', '180')})")
    return f"{s.block(1.1, 3.5, 5)} rise({rise}) {roof} curve({s.signed(100, 190)})"


def _winged(s: Sketch) -> str:
    rise, count = s.tall(0.3, 1), s.chance.choice((3, 3, 3, 4))
    top = s.any_of("", f"taper({s.some(30, 50)})", s.twist(55, 75), s.slope(25, 50))
    turn = s.chance.choice((30, 90, -90))
    return f"{s.block(0.3, 1.2, 1.6)} radial({count}) place(0, 0, {turn}) rise({rise}) {top}"


def _courtyard(s: Sketch) -> str:
    rise = s.tall(0, 0.15)
    start = f"{s.block(1.5, 1, 1.3)} {s.any_of('', '', 'round')} courtyard({s.some(48, 60)})"
    if s.chance.random() < 0.6:
        return f"{start} rise({rise + 1}) {s.slope(50, 78)}"
    # It rises until it has both the least height and the floor area.
    s.when("height <", s.size.storeys[0] * s.size.storey, "rise(2)")
    loop = s.while_("floor_area <", 0.9 * s.area, "rise(1)")
    return f"{start} rise({max(1, rise - 3)}) {loop}"


def _rounded(s: Sketch) -> str:
    rise = s.tall(0.6, 1)
    profile = s.any_of(f"taper({s.some(55, 75)}, {s.some(28, 42)})", "taper(0, -30)")
    return f"{s.block(1.5, 1, 1.5)} round rise({rise}) {profile}"


def _cluster(s: Sketch) -> str:
    rise, count = s.tall(0.6, 1), s.chance.choice((3, 3, 4))
    shape = s.any_of("", "taper(35)", "round(1)")
    turn = f"place(0, 0, {s.chance.choice((30, 90, -90))})"
    return f"{s.block(0.4, 1, 1)} rise({rise}) radial({count}, 45) {turn} {s.slope(35, 60)} {shape}"


def _pair(s: Sketch) -> str:
    rise = s.tall(0.6, 1)
    shape = s.any_of(s.twist(70, 100), "taper(40) bend(-11)", "taper(35) bend(13)")
    return f"{s.block(0.6, 0.8, 1)} rise({rise}) {shape} mirror({s.some(60, 100)})"


def _on_podium(s: Sketch) -> str:
    rise, top = s.tall(0.7, 1), s.any_of(s.slope(15, 25), "taper(-30)", "round")
    if s.size.is_drawn or s.chance.random() < 0.5:
        return f"{s.block(0.9, 1.2, 2)} rise({rise}) podium({s.some(80, 120)}) {top}"
    # It rises in two goes, the second only where there is room for it.
    half = max(1, rise // 2)
    s.when("room >", round(half * s.size.storey) - 1, f"setback({half}, -22)")
    return f"{s.block(0.7, 1, 1.5)} rise({half}) B podium({s.some(80, 120)})"


def wing(s: Sketch, number: int = 0, style: str = "") -> str:
    """Return a move that reaches one attractor, or all."""
    style = style or s.any_of(
        "reach", "bowed", "terraces", "tower", "leaning", "cantilever", "gate"
    )
    start = f"({number}, {round(s.some(7, 10) * s.size.grain)}"
    if style == "bowed":
        return f"reach{start}, {s.signed(15, 26)})"
    if style == "leaning":
        return f"tower{start}, {s.some(25, 40)})"
    return (
        f"{style}{start}, {s.some(1, 2)})"
        if style in ("cantilever", "gate")
        else f"{style}{start})"
    )


def _core_with_wings(s: Sketch) -> str:
    s.area *= 0.5
    core = s.chance.choice((_twisted, _twisted, _stepped, _shard, _rounded, _twins))(s)
    return f"{core} {wing(s, 0, s.any_of('reach', 'bowed', 'terraces', 'tower'))}"


def _low_hub(s: Sketch, storeys: int = 1) -> str:
    side = round(s.some(11, 15) * s.size.grain)
    return f"block({side}, {side}, {storeys})" * (not s.size.is_drawn)


def _fan(s: Sketch) -> str:
    finish = s.any_of("", "", "round(1)")
    return f"{_low_hub(s)} {wing(s, 0, s.any_of('reach', 'bowed', 'bowed', 'terraces'))} {finish}"


def _towers(s: Sketch) -> str:
    finish = s.any_of("", "round(1)", "taper(35)")
    if median(s.size.peaks) > 5:
        finish = s.any_of(finish, "twist(60)", "bridge(45, 1)")
    return f"{_low_hub(s)} {wing(s, 0, s.any_of('tower', 'tower', 'leaning'))} {finish}"


def _hill(s: Sketch) -> str:
    s.tall(0.2, 0.8)
    return f"{_low_hub(s, s.storeys)} {wing(s, 0, s.any_of('reach', 'bowed'))}"


def _arms(s: Sketch) -> str:
    rise = max(*s.size.peaks, s.tall(0, 0.8), 2)
    return f"{_low_hub(s)} rise({rise}) {wing(s, 0, s.any_of('cantilever', 'gate'))}"


def _pulled(s: Sketch) -> str:
    side = round(22 * s.size.grain)
    block = f"block({side}, {side}, {s.some(1, 3)})" * (not s.size.is_drawn)
    return f"{block} place(0, 0, {s.some(0, 90)}) courtyard({s.some(45, 58)}) pull"


def _mixed(s: Sketch) -> str:
    wings = [wing(s, n + 1) for n in range(min(len(s.size.peaks), _MOST_NAMED))]
    return f"{_low_hub(s)} rise({s.tall(0, 0.6)}) {' '.join(wings)}"


_ALONE: tuple[Callable[[Sketch], str], ...] = (
    *(_twisted, _stepped, _terraced, _twins, _gate, _shard, _bent, _crescent, _winged),
    *(_courtyard, _rounded, _cluster, _pair, _on_podium),
)
_REACHING = (
    *[_core_with_wings] * 3,
    _fan,
    _fan,
    _towers,
    _hill,
    _arms,
    _arms,
    _pulled,
    _pulled,
    _mixed,
)


def scheme(size: Size, chance: Random) -> tuple[str, float]:
    """Return a program's text, and the floor area in m² that it is meant to have."""
    low, high = size.areas
    area = low + (high - low) * chance.uniform(0.15, 0.85)
    sketch = Sketch(size, chance, area)
    # Wings alone make no tall building and fill no target, and one or two make no idea.
    is_low = size.storeys[0] <= max(size.peaks, default=0) + 2 and not size.proportion
    is_winged = is_low and chance.random() < len(size.peaks) / 3
    moves = chance.choice(_REACHING if is_winged else _ALONE)(sketch)
    pose = *size.middle, size.turn
    shift = "place({}, {}, {})".format(*pose) * (any(pose) and not size.is_drawn)
    # The last move finds any attractor that is left, or that is added later.
    last = wing(sketch, 0, sketch.any_of("reach", "terraces", "tower"))
    return "; ".join(["A depth 3", f"A -> {moves} {shift} {last}", *sketch.productions]), area
