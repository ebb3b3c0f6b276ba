"""Drawing and varying houses of wings, so that each fits its lot and has a floor plan."""

from collections.abc import Callable

import numpy as np

from ...schema import Bools, Floats, Genomes, Streams
from ..genes import REAL, STEPS, Genes, Segment
from ..plumbing import partners
from ..protocol import Variation
from .massing import GENES
from .notation import (
    FIRST,
    PLACE,
    PLAN,
    PLANS,
    PROPORTIONS,
    ROOF,
    ROOFS,
    SIZE,
    WIDTH,
    WING_GENES,
    have_wings,
)

Check = Callable[[Genomes], Bools]
_DICE = Genes([Segment("dice", REAL, 7)])
_TRIES = 8  # at one plan, before a seed takes the next
# Shares of the mutation rate. A change of the plan or the roof is a change of idea.
_NEW_PLAN, _NEW_ROOF = 0.4, 0.6
_SHAPE = [PLAN, *range(PROPORTIONS, PLACE)]


def _dice(streams: Streams) -> Floats:
    """Return numbers from 0 to below 1, (dice, designs)."""
    return _DICE.drawn(streams).T / STEPS


def seed(streams: Streams, are_sound: Check) -> Genomes:
    """Return houses that take the plans and the roofs in turn, so that any few show them all."""
    genomes, rows = np.zeros((len(streams), WIDTH), np.int16), np.arange(len(streams))
    turns = rows + (len(PLANS) * len(ROOFS) * _dice(streams[:1])[0]).astype(int)
    genomes[:, ROOF] = turns % len(ROOFS)
    for tried in range(_TRIES * len(PLANS)):
        drawn = WING_GENES.drawn(streams)
        genomes[rows, FIRST:], genomes[rows, SIZE] = drawn[rows], STEPS // 2
        # Each row has its own order of plans to fall back on.
        strides = 1 + rows // len(PLANS) % (len(PLANS) - 1)
        genomes[rows, PLAN] = 1 + (turns[rows] + tried // _TRIES * strides) % len(PLANS)
        if not len(rows := rows[~are_sound(genomes[rows])]):
            break
    return genomes


def vary(
    mothers: Genomes, fathers: Genomes, streams: Streams, variation: Variation, are_sound: Check
) -> tuple[Genomes, int]:
    """Return children of their mothers' own sort, wings or extrusions, and the genes mutated."""
    fathers, winged = partners(mothers, fathers, variation.published), have_wings(mothers)
    fathers = np.where((have_wings(fathers) == winged)[:, None], fathers, mothers)
    children, mutated, variation = mothers.copy(), 0, variation._replace(published=False)
    dice = _dice(streams)
    for rows, genes, own in (
        (~winged, GENES, slice(PLAN)),
        (winged, WING_GENES, slice(FIRST, None)),
    ):
        if rows.any():
            parents = (np.ascontiguousarray(each[rows, own]) for each in (mothers, fathers))
            children[rows, own], count = genes.varied(
                next(parents), next(parents), streams[rows], variation
            )
            mutated += count
    rate = variation.mutation_rate
    for (heir, chance, choice), gene, share, choices in (
        (dice[:3], PLAN, _NEW_PLAN, range(1, 1 + len(PLANS))),
        (dice[3:6], ROOF, _NEW_ROOF, range(len(ROOFS))),
    ):
        children[:, gene] = np.where(
            heir < variation.crossover_rate / 2, fathers[:, gene], mothers[:, gene]
        )
        is_new = winged & (chance < share * rate)
        children[is_new, gene] = choices.start + len(choices) * choice[is_new]
    # The size seldom changes: it is mostly right, and each new one needs its plans sought.
    children[:, SIZE] = np.where(dice[6] < rate, children[:, SIZE], mothers[:, SIZE])
    # One that is unsound takes its mother's shape, unless that is no better.
    unsound = np.flatnonzero(winged & ~are_sound(children))
    if len(unsound):
        undone = unsound[are_sound(mothers[unsound]), None]
        children[undone, _SHAPE] = mothers[undone, _SHAPE]
    return children, mutated
