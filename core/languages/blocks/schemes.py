"""First designs as an architect would sketch them: a typical floor, stacked, in a site plan.

Random growth gives heaps that all look alike. These stand up from the start, and differ in kind.
"""

from itertools import pairwise
from random import Random

import numpy as np

from ...site.model import Site
from .floor_sketches import Drawing, Floor
from .lattice import Lattice
from .placing import Workspace
from .rule_tables import ENTRANCE

# Lines along which blocks stand, on a plot from −1 to 1 each way, as x + yj.
_SITE_PLANS = (
    [[-0.8 - 0.8j, 0.8 - 0.8j, 0.8 + 0.8j, -0.8 + 0.8j, -0.8 - 0.8j]],  # round a green
    [[-0.8 + 0.8j, -0.8 - 0.8j, 0.8 - 0.8j, 0.8 + 0.8j]],  # open to one side
    [[-1 + 0.85j, 0.85 + 0.85j, 0.85 - 1j]],  # along two sides
    [[-1 - 0.3j, 1 - 0.3j], [-1 + 0.3j, 1 + 0.3j]],  # a street
    [[-1 + row, 1 + row] for row in (-0.8j, 0j, 0.8j)],
    [[-1 + 0j, 1 + 0j]],
    [[-1 - 1j, 1 + 1j]],
    [[-0.2 + row, 1 + row] for row in (0j, 0.45j, 0.9j)],  # in one corner
    [[side * (0.1 + row), side * (1 + row)] for side in (-1, 1) for row in (0.5j, 0.9j)],
)
_LONGEST_CORRIDOR, _TALLEST = 9, 14  # steps, and floors
_TRIES = 4
_PROFILES = _SHEER, _TERRACED, _ON_A_PODIUM = range(3)
_TOURS = 0.85  # the share of sketches that reach for the attractors
_ELSEWHERE = 0.25  # and of those, the share that rise by a low one


class Sketcher:
    """It drafts genomes with about this many flats, which `growth` must then fit to the site."""

    def __init__(self, work: Workspace, lattice: Lattice, site: Site, flats: float) -> None:
        self._work, self._lattice, self._access = work, lattice, work.access
        self._length, self._flats = len(work.history) - 1, flats * work.access.is_variable
        doors = work.access.doors["cell"][work.access.choices - ENTRANCE]
        places = lattice.coordinates[doors, :2]
        places = places - places.min(axis=0, initial=lattice.size)
        self._places = (2 * places / places.max(axis=0, initial=1) - 1) @ (1, 1j)
        last = np.array(lattice.shape[:2]) - 1
        points = sorted(site.attractors, key=lambda point: point.at[2])
        self._targets = [lattice.column_at(*each.at[:2]).clip(0, last) for each in points]
        podium = lattice.corner[2] + (work.access.lift + 1.5) * lattice.module[2]
        self._lowest = sum(each.at[2] < podium for each in points[:-1])

    def draft(self, seed: int) -> list[int]:
        """Return a genome's worth of genes or more, if it can: `growth` makes up the rest."""
        dice, genes = Random(seed), list[int]()
        for _ in range(1 if self._access.is_variable else _TRIES):
            if len(genes := self._scheme(dice)) >= self._length:
                break
        return genes

    def _scheme(self, dice: Random) -> list[int]:
        access, drawing = self._access, Drawing(self._work, self._lattice, dice)
        starts = [(int(gene), dice.randrange(4)) for gene in access.given] + self._site_plan(dice)
        # The fewer the blocks, the longer each must be.
        storeys, share = self._lattice.shape[2], self._length / len(starts)
        to_a_floor = (self._flats / len(starts) or 0.75 * share) / min(storeys, _TALLEST)
        least = min(max(int(to_a_floor / 2) - 1, 0), _LONGEST_CORRIDOR)
        most = max(least, min(int(share / 5), _LONGEST_CORRIDOR))
        steps, bends = dice.randint(least, dice.randint(least, most)), dice.choice((0, 0, 1, 2))
        profile, genes = dice.choice((_SHEER, *_PROFILES)), list[int]()
        for number, (entrance, heading) in enumerate(starts):
            if number >= len(access.given) and not drawing.enter(entrance):
                continue
            lobby = int(access.doors["cell"][entrance - ENTRANCE]) + access.lift
            if len(starts) == 1 and self._targets and dice.random() < _TOURS:
                # A podium reaches the lower ones, and the block rises amid the others.
                cut = dice.randint(self._lowest, len(self._targets) - 1)
                low, high = dice.sample(self._targets[:cut], cut), self._targets[cut:]
                if cut and dice.random() < _ELSEWHERE:
                    low, high = high + low[1:], low[:1]
                floor, profile = drawing.tour(lobby, low, high), _ON_A_PODIUM
            else:
                floor = drawing.wing(lobby, heading, steps, bends)
            left = len(starts) - number
            room = (self._length - len(genes)) // left
            built = sum(gene < self._work.grammar.first_step for gene in genes)
            flats = (self._flats - built) / left if self._flats else room
            genes += [entrance] * (number > 0 or not len(access.given))
            floors = storeys - int(self._lattice.coordinates[lobby, 2])
            genes += self._stack(floor, profile, (floors, room, flats), dice)
        return genes

    def _site_plan(self, dice: Random) -> list[tuple[int, int]]:
        """Return entrances, innermost first, each with the side that its corridor heads for."""
        access = self._access
        if not len(access.choices):
            return []
        most = access.most_chosen
        count = dice.randint(dice.randint((most + 2) // 3, most), most)
        turn = 1j ** dice.randrange(4)
        lines = turn * np.array(
            [two for line in dice.choice(_SITE_PLANS) for two in pairwise(line)]
        )
        along, parts = np.modf((np.arange(count) + 0.3) * len(lines) / count)
        starts, ends = lines[parts.astype(int)].T
        nearest = np.abs(self._places - (starts + along * (ends - starts))[:, None]).argmin(axis=1)
        headings = np.round(-np.angle(ends - starts) / (np.pi / 2)).astype(int) % 4
        pairs = zip(access.choices[nearest].tolist(), headings.tolist(), strict=True)
        return sorted(pairs, key=lambda pair: -access.doors["steps"][pair[0] - ENTRANCE])

    def _stack(
        self, first: Floor, profile: int, limits: tuple[int, int, float], dice: Random
    ) -> list[int]:
        """Return a block's genes, up to the limits: of floors, of genes, and of flats."""
        grammar, branches = self._work.grammar, self._access.branches
        (path, flats), (floors, room, wanted) = first, limits
        genes, podium = list[int](), dice.choice((1, 1, 2)) if 4 * len(first.path) < room else 1
        for floor in range(1, floors + 1):
            for step, beside in zip([0, *path], flats, strict=True):
                genes += [step] * (step > 0) + beside
            wanted -= sum(map(len, flats))
            if floor == floors or len(genes) >= room or wanted <= 0:
                break
            back = grammar.retraced[path[::-1]].tolist()
            if profile == _ON_A_PODIUM and floor == podium:
                kept = dice.choice((0, 0, 1, 2))
                path, flats = back[:kept], flats[::-1][: kept + 1]
            elif branches:
                genes += back
            else:  # a stair at each end
                path, flats = back, flats[::-1]
            if profile == _TERRACED and sum(map(len, flats)) > 2:
                [each for each in flats if each][-1 if branches or floor % 2 else 0].pop()
                while branches and not flats[-1]:
                    path, flats = path[:-1], flats[:-1]
            genes.append(grammar.up)
        return genes
