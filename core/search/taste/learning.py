"""Learning from one round of picks."""

import numpy as np

from ...schema import Genomes
from ..designs import Designs, join
from ..problem import Problem
from ..selection import distinct
from .choices import standard_ranks
from .leanings import fit_leanings
from .learnt import Learnt

_MOST_OF_EACH = 100  # picks, and passes, in a round
_PICKED_AGAIN = 0.5  # what a pick counts for if it was one before, as picks stay selected
_FEWEST_SEEN = 39  # designs whose genomes are kept, in a language that is slow to compare them
_FORESIGHT_KEPT, _FORESEEN = 0.8, 4.5  # from round to round; and 2.7 deviations of chance
_BY_MEASURES = 0.4  # the share of the picks that measures explain, from which those are the reason


def learn(problem: Problem, learnt: Learnt, picks: Designs, shown: Designs) -> Learnt:
    """Return what is known once distinct designs have been picked rather than the others shown."""
    picks = picks.first(_MOST_OF_EACH)
    designs = distinct(join(picks, shown)).first(picks.size + _MOST_OF_EACH)
    if designs.size == picks.size:
        return learnt
    choices, seen, foresight = learnt.choices, learnt.seen, learnt.foresight
    last = int((choices.rounds == choices.round_count - 1).sum())
    if _texts(seen[len(seen) - last :]) == _texts(designs.genomes):
        # A second thought about the same designs takes the place of the first.
        choices, seen = choices.rows(slice(-last)), seen[:-last]
    elif len(learnt.guesses):
        nearness = -problem.language.differences(designs.genomes, learnt.guesses).mean(axis=1)
        deviation = np.sqrt(picks.size * (designs.size - picks.size) / (designs.size - 1))
        foretold = standard_ranks(nearness)[: picks.size].sum() / deviation
        foresight = _FORESIGHT_KEPT * foresight + float(foretold)
    before = _texts(learnt._replace(choices=choices, seen=seen).latest_picks)
    weights = np.zeros(designs.size)
    weights[: picks.size] = [_PICKED_AGAIN if g.tobytes() in before else 1 for g in picks.genomes]
    choices = choices.with_round(problem.shape_measures.all_of(designs), weights)
    seen = np.concatenate([seen, designs.genomes])
    room = min(len(seen), max(_FEWEST_SEEN, problem.brief.language.brood_trials // 8))
    seen = seen[-len(choices.latest(room).rounds) :]
    fit = fit_leanings(choices)
    is_closing_in = foresight > _FORESEEN and fit.explained < _BY_MEASURES
    return Learnt(choices, seen, learnt.guesses, foresight, fit.leanings, is_closing_in)


def _texts(genomes: Genomes) -> set[bytes]:
    return {genome.tobytes() for genome in genomes}
