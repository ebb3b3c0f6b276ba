"""Keeping different ideas alive beside a population that converges on one.

Each idea is one design, which gives way only to a better child. Until it is nearly as good as the
champion, better means a higher score. From then on, its likeness to the others counts against it.
"""

from collections.abc import Callable

import numpy as np

from ..brief.model import Brief
from ..goals.figures import BORN, MET
from ..schema import Bools, Floats, Genomes, Ints
from .designs import Designs, join
from .looks import crowding
from .problem import Problem
from .ranking import by_score
from .run import Run
from .selection import distinct

GOOD_ENOUGH = 0.8  # of the champion's score, to be shown
_AIM = 0.84  # of that score: a little more, since the champion goes on improving
_CHILDREN, _LONGEST_WAIT = 5, 5  # of an idea in each generation; generations between two rounds
_PATIENCE = 10  # rounds
_LOOKED_AT = 3  # children of one idea in one turn
_APART = 0.5  # a language's difference between two designs that are not alike
_STARTERS = 6  # designs to choose each idea from


def shares_of_best(problem: Problem, designs: Designs, champions: Designs) -> Floats:
    """Return each score as a share of the champion's, also where that is near 0 or below."""
    best = float(champions.scores[0])
    scale = max(abs(best), 0.1 * problem.full_score) or 1.0
    return (designs.scores - best) / scale + 1.0


def are_good(problem: Problem, designs: Designs, champions: Designs, share: float) -> Bools:
    is_sound = designs.shortfalls <= champions.shortfalls[0] * (2 - share)
    return is_sound & (shares_of_best(problem, designs, champions) >= share)


def generations_per_round(brief: Brief) -> int:
    """Return how seldom ideas breed. A round has a population of children, which is often ample."""
    rounded = round(brief.search["population"] / (_CHILDREN * brief.idea_count))
    return min(max(rounded, 1), _LONGEST_WAIT)


def patience(brief: Brief) -> int:
    """Return how many generations with no better child show that a design is stuck."""
    return _PATIENCE * generations_per_round(brief)


def first_ideas(problem: Problem, held: Designs, others: Designs) -> Designs:
    """Return as many ideas as the brief asks for: those held, then good and unlike others."""
    count = problem.brief.idea_count
    if held.size >= count:
        return held.first(count)
    others = distinct(others.take(by_score(others))).first(_STARTERS * count)
    worth = np.linspace(0, -0.3, others.size)
    rows = problem.looks.spread(others, worth, count)
    # The best is left to the population, unless there are too few shapes without it.
    return join(held, others.take(np.resize([*rows[1:], 0], count - held.size)))


def better_ideas(
    problem: Problem, run: Run, luck: Ints, breed: Callable[[Genomes, Genomes], Designs]
) -> Designs:
    """Return the ideas after one round. `luck` has a random uint64 for each child."""
    ideas, champions, interval = run.ideas, run.champions, problem.brief.language.idea_interval
    is_good = are_good(problem, ideas, champions, _AIM)
    rounds = run.generation // generations_per_round(problem.brief)
    has_turn = (np.arange(ideas.size) + rounds) % interval == 0
    owners = np.arange(len(luck)) % ideas.size
    good = join(champions.first(1), ideas.take(np.flatnonzero(is_good)))
    mothers, fathers = ideas.genomes[owners], good.genomes[luck % np.uint64(good.size)]
    waited = run.generation - np.maximum(ideas.born, run.changed_at)
    is_stuck = (has_turn | ~is_good) & (waited > patience(problem.brief))
    is_adopted = is_stuck[owners] & (luck >> np.uint64(63) == 1)
    mothers[is_adopted] = fathers[is_adopted]
    children = breed(mothers, fathers)

    ideas = ideas.take(np.arange(ideas.size))
    order = np.lexsort((-children.scores, children.shortfalls, owners))
    bests = children.take(order[np.searchsorted(owners[order], np.arange(ideas.size))])
    nearer = ideas.shortfalls - bests.shortfalls
    gains = np.where(nearer, nearer, bests.scores - ideas.scores)
    # A poor idea drifts along a plateau, though that does not count as progress.
    bests.figures[gains <= MET, BORN] = ideas.figures[gains <= MET, BORN]
    is_taken = ~is_good & (gains >= 0)
    if len(rows := np.flatnonzero(is_good & ~has_turn & (gains > MET))):
        is_taken[rows] = _keep_their_distance(problem, join(ideas, champions.first(1)), rows, bests)
    ideas.genomes[is_taken], ideas.figures[is_taken] = (
        bests.genomes[is_taken],
        bests.figures[is_taken],
    )
    is_fit = are_good(problem, children, champions, _AIM) & ~np.isin(children.shapes, good.shapes)
    for idea in np.flatnonzero(has_turn & is_good):
        rows = order[(owners[order] == idea) & is_fit[order]]
        if len(rows):
            _stand_apart(problem, run, ideas, idea, is_good, children.take(rows))
    return ideas


def _keep_their_distance(problem: Problem, held: Designs, rows: Ints, children: Designs) -> Bools:
    """Return by a quick test whether the children in these rows stay apart from the others."""
    both = np.concatenate([held.genomes[rows], children.genomes[rows]])
    differences = problem.language.differences(both, held.genomes).reshape(2, len(rows), -1)
    differences[:, np.arange(len(rows)), rows] = _APART
    before, after = differences.min(axis=2)
    return after >= before


def _stand_apart(
    problem: Problem, run: Run, ideas: Designs, idea: int, is_good: Bools, children: Designs
) -> None:
    """Replace an idea by one of its children, which come best first, if that has more merit."""
    looks, is_rival = problem.looks, is_good & (np.arange(ideas.size) != idea)
    rivals = looks.of(np.concatenate([run.champions.genomes[:1], ideas.genomes[is_rival]]))

    def merits(designs: Designs) -> Floats:
        own = looks.of(designs.genomes)
        losses = crowding(looks.likeness(own, rivals)) + [10 * (not look.works) for look in own]
        return shares_of_best(problem, designs, run.champions) - losses

    held = merits(ideas.take(np.array([idea])))[0]
    hopeful = int((shares_of_best(problem, children, run.champions) > held + MET).sum())
    if not hopeful:
        return
    # The best is likely to be the parent again, and the worst to have gone furthest.
    tried = children.take(np.unique(np.linspace(0, hopeful - 1, _LOOKED_AT).astype(int)))
    if (found := merits(tried)).max() > held + MET:
        best = found.argmax()
        ideas.genomes[idea], ideas.figures[idea] = tried.genomes[best], tried.figures[best]
