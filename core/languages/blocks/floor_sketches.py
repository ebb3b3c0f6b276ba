"""Sketching one floor of a block: a corridor, and the flats along it."""

from random import Random
from typing import NamedTuple

import numpy as np

from ...schema import Array, Ints
from .lattice import Lattice
from .placing import BUILT, CORRIDOR, FREE, PATH, Workspace
from .rule_tables import ENTRANCE

_OUTLOOK = 3  # cells that are kept clear before a living room
_RULES_TRIED = 24
_ARM, _LONGEST_REACH, _LONGEST_TOUR = 4, 14, 60  # cells: of a flat, to one place, and in all


class Floor(NamedTuple):
    path: list[int]  # the corridor's steps
    flats: list[list[int]]  # the rules at its start, and after each step


class Drawing:
    """It holds what one sketch has put on the ground so far."""

    def __init__(self, work: Workspace, lattice: Lattice, dice: Random) -> None:
        self._access, self._offsets, self._dice = work.access, work.grammar.cells, dice
        self._columns = lattice.coordinates[:, :2]
        self._taken, self._outlooks = bytearray(work.grids[1].tobytes()), set[int]()
        self._moves: list[int] = work.grammar.moves.tolist()
        self._cells: list[list[int]] = work.grammar.cells.tolist()
        self._sides: list[int] = lattice.sides[:4].tolist()
        self._rules = range(1, work.grammar.first_step)
        self._steps = range(work.grammar.first_step, work.grammar.up)

    def enter(self, entrance: int) -> bool:
        """Keep an entrance's cell and its way off the plot, unless that cell is taken."""
        cell, _, way, steps = self._access.doors[entrance - ENTRANCE].item()
        if self._taken[lobby := cell + self._access.lift] != FREE:
            return False
        for each in [lobby, *(self._access.ground[cell + way * (n + 1)] for n in range(steps))]:
            self._taken[each] = PATH
        return True

    def wing(self, cell: int, heading: int, steps: int, bends: int) -> Floor:
        """Draw a straight corridor, an L or a U, which turns aside from what is in the way."""
        floor, stations, hand = Floor([], [[]]), [cell], self._dice.choice((-1, 1))
        corners = {steps * n // (bends + 1) for n in range(1, bends + 1)}
        for number in range(steps):
            heading += hand * (number in corners)
            for tried in (heading, heading + 2, heading + hand, heading - hand):
                if self._walk(self._steps[tried % 4], floor, stations):
                    heading = tried
                    break
        return self._filled(floor, stations)

    def tour(self, cell: int, low: list[Ints], high: list[Ints]) -> Floor:
        """Draw a corridor with flats over the low columns, (2,) each, to end amid the high."""
        floor, stations = Floor([], [[]]), [cell]
        for target in low:
            for _ in range(_LONGEST_REACH):
                if self._reach(target, 0, floor, stations) or not self._near(
                    target, floor, stations
                ):
                    break
        hub, slack = np.mean(high, axis=0), self._dice.randint(1, 1 + _ARM // len(high))
        while (
            abs(self._columns[stations[-1]] - hub).sum() > slack and len(stations) < _LONGEST_TOUR
        ):
            if not self._near(hub, floor, stations):
                break
        for target in high[::-1]:
            self._reach(target, _LONGEST_REACH, floor, stations)
        return self._filled(floor, stations)

    def _reach(self, target: Ints, most: int, floor: Floor, stations: list[int]) -> bool:
        """Add the flat at the corridor's end that comes nearest a column, within `most` cells."""
        cells = stations[-1] + self._offsets[1 : self._rules.stop]
        gaps = np.linalg.norm(self._columns[cells] - target, axis=2).min(axis=1)
        rules = 1 + gaps.argsort(kind="stable")[: (gaps <= most).sum()]
        return any(self._build(rule, stations[-1], floor.flats[-1]) for rule in rules.tolist())

    def _near(self, target: Array, floor: Floor, stations: list[int]) -> bool:
        """Take the step that is free and ends nearest a place, (2,) in cells."""
        gaps = abs(self._columns[stations[-1] + self._offsets[self._steps, 0]] - target).sum(axis=1)
        sides = sorted(self._dice.sample(range(4), 4), key=gaps.__getitem__)
        return any(self._walk(self._steps[side], floor, stations) for side in sides)

    def _walk(self, step: int, floor: Floor, stations: list[int]) -> bool:
        cell = stations[-1] + self._moves[step]
        if self._taken[cell] != FREE and not (self._access.branches and cell in stations):
            return False
        self._taken[cell] = CORRIDOR
        stations.append(cell)
        floor.path.append(step)
        floor.flats.append([])
        return True

    def _filled(self, floor: Floor, stations: list[int]) -> Floor:
        """Add flats, first at the far end, where the block may go on up."""
        last, dice = len(floor.path), self._dice
        for at in [last, *dice.sample(range(last), last)]:
            for rule in dice.sample(self._rules, min(len(self._rules), _RULES_TRIED)):
                self._build(rule, stations[at], floor.flats[at])
        return floor

    def _build(self, rule: int, station: int, flats: list[int]) -> bool:
        """Add a flat if it fits, and its living room and all the others keep an outlook."""
        cells, taken = [station + offset for offset in self._cells[rule]], self._taken
        if any(taken[cell] or cell in self._outlooks for cell in cells):
            return False
        sides = [
            s for s in self._sides if cells[0] + s not in cells and taken[cells[0] + s] == FREE
        ]
        if sides:
            side = self._dice.choice(sides)
            self._outlooks.update(cells[0] + side * (n + 1) for n in range(_OUTLOOK))
            flats.append(rule)
            for cell in cells:
                taken[cell] = BUILT
        return bool(sides)
