"""What a recipe knows of the block, and the list of moves that it writes."""

import math
from collections.abc import Callable
from random import Random

import numpy as np

from . import moves as m
from .block import Block
from .moves import Move

_TURNS_FROM_FRONT = (0, 0, 0, 0, 0, 1, 1, 3, 3, 2)  # in quarters


def _front(block: Block) -> int:
    """Return the quarter turns from −y to where a design should open: a garden, or else the sun."""
    way = block.sunny[0].mean(axis=0) - np.add(block.frame.low, block.frame.high) / 2
    x, y, _ = way if np.abs(way[:2]).max() > 1 else block.suns.sum(axis=0)
    return round(math.atan2(x, 1e-9 - y) / (math.pi / 2))


class Composer:
    """A Composer lists moves as if the block opened towards −y, and turns them to face any way."""

    def __init__(self, block: Block, chance: Random) -> None:
        self.block, self.chance, self.moves = block, chance, list[Move]()
        self._quarters = (_front(block) + chance.choice(_TURNS_FROM_FRONT)) % 4
        self._is_mirrored = chance.random() < 0.5
        x, y, self.height = (b - a for a, b in zip(block.frame.low, block.frame.high, strict=True))
        self.is_tall = self.height > 1.25 * max(x, y)
        grain = block.frame.grain
        self.width, self.depth = (
            (y / grain, x / grain) if self._quarters % 2 else (x / grain, y / grain)
        )
        wing = self.between(10, 14) + 5 * self.is_tall
        self.wing = min(wing, (0.3 + 0.12 * self.is_tall) * min(self.width, self.depth) + 1)

    def between(self, low: float, high: float) -> float:
        return self.chance.uniform(low, high)

    def one_of(self, *values: float) -> float:
        return self.chance.choice(values)

    def storeys(self, count: float) -> float:
        """Return a number of storeys as a percentage of the height."""
        return 100 * count * self.block.frame.storey / self.height

    def wings(self, count: float = 1) -> tuple[float, float]:
        """Return so many wings as percentages of the width and of the depth."""
        return 100 * count * self.wing / self.width, 100 * count * self.wing / self.depth

    def put(self, kind: int, x: float = 50, y: float = 50, turn: float = 0, **genes: float) -> None:
        if self._is_mirrored:
            x, turn = 100 - x, 180 - turn
        for _ in range(self._quarters):
            x, y, turn = 100 - y, x, turn + 90
        if kind == m.COURT and self._quarters % 2:
            genes["width"], genes["depth"] = genes.get("depth", 100), genes.get("width", 100)
        self.moves.append({"kind": kind, "x": x, "y": y, "turn": turn, **genes})

    def corner(self, kind: int, x: int, y: int, width: float, depth: float, **genes: float) -> None:
        """Put a move against the side or the corner that x and y, from −1 to 1, name."""
        place = 50 + x * (50 - width / 2), 50 + y * (50 - depth / 2)
        self.put(kind, *place, width=width, depth=depth, **genes)


Recipe = Callable[[Composer], None]
