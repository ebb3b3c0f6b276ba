"""What a stuck search tries, in spells that take turns with ones under the true scores.

In one, designs near the best count as its equals, so that the population drifts downhill and may
climb another way. In the next, a missed goal counts for more, so that others are given up for it.
Only survival is swayed: every design keeps its true score.
"""

import math
from typing import NamedTuple

from ..goals.figures import MET
from ..schema import Floats
from .run import Run

_TRUE, _LEVELLING, _PRESSING = _SPELLS = range(3)
_DEPTH = 0.008  # of the sum of the weights: how far below the best the levelling starts


class Shake(NamedTuple):
    ceiling: float = math.inf  # no score counts for more
    pressed: int = 0  # the column of a loss, or 0


STILL = Shake()


def shake_for(run: Run, spell_length: int, weights: Floats) -> Shake:
    if not spell_length:
        return STILL
    spells, into = divmod(run.generation - run.improved_at, spell_length)
    turn, spell = divmod(spells, len(_SPELLS))
    if spell == _TRUE or not len(missed := (run.champions.losses[0] > MET).nonzero()[0]):
        return STILL
    if spell == _LEVELLING:
        depth = _DEPTH * weights.sum() * (1 - into / spell_length)
        return Shake(ceiling=float(run.champions.scores[0] - depth))
    return Shake(pressed=int(run.champions.columns.losses.start + missed[turn % len(missed)]))
