"""Keeping different ideas alive beside a population that converges on one.

Each idea is one design, which gives way only to a better child. Until it is nearly as good as the
champion, better means a higher score. From then on, its likeness to the others counts against it.
"""

from collections.abc import Callable

import numpy as np

from ..brief.model import Brief
from ..goals.figures import BORN, MET
from ..schema import Bools, Floats, Genomes, Ints
from .designs import Designs, join, take_from_both
from .problem import Problem
from .ranking import by_score
from .run import Run
from .selection import distinct

GOOD_ENOUGH = 0.8  # of the champion's score, to be shown
_AIM = 0.84  # of that score: a little more, since the champion goes on improving
_CHILDREN, _LONGEST_WAIT = 5, 5  # of an idea in each generation; generations between two rounds
_PATIENCE = 10  # rounds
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
    return max(_PATIENCE, 3 * brief.language.idea_interval) * generations_per_round(brief)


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
    brief, ideas, champions = problem.brief, run.ideas, run.champions
    is_good = are_good(problem, ideas, champions, _AIM)
    rounds = run.generation // generations_per_round(brief)
    has_turn = (np.arange(ideas.size) + rounds) % brief.language.idea_interval == 0
    owners = np.arange(len(luck)) % ideas.size
    good = join(champions.first(1), ideas.take(np.flatnonzero(is_good)))
    mothers, fathers = ideas.genomes[owners], good.genomes[luck % np.uint64(good.size)]
    is_stuck = run.generation - np.maximum(ideas.born, run.changed_at) > patience(brief)
    is_stuck &= is_good & has_turn | ~are_good(problem, ideas, champions, GOOD_ENOUGH)
    is_adopted = is_stuck[owners] & (luck >> np.uint64(63) == 1)
    mothers[is_adopted] = fathers[is_adopted]
    children = breed(mothers, fathers)

    order = np.lexsort((-children.scores, children.shortfalls, owners))
    children, owners = children.take(order), owners[order]
    bests = children.take(np.searchsorted(owners, np.arange(ideas.size)))
    ideas = _climbed(ideas, bests, ~is_good)
    is_fit = are_good(problem, children, champions, _AIM) & ~np.isin(children.shapes, good.shapes)
    for is_close in (True, False):
        if len(rows := np.flatnonzero(is_fit & (is_good & (has_turn == is_close))[owners])):
            _stand_apart(problem, run, ideas, (children.take(rows), owners[rows]), is_close)
    return ideas


def _climbed(ideas: Designs, children: Designs, may_climb: Bools) -> Designs:
    """Return the ideas, with each that may climb replaced by its child if that is no worse."""
    nearer = ideas.shortfalls - children.shortfalls
    gains = np.where(nearer, nearer, children.scores - ideas.scores)
    # Drifting along a plateau does not count as progress.
    children.figures[gains <= MET, BORN] = ideas.figures[gains <= MET, BORN]
    rows = np.arange(ideas.size) + ideas.size * (may_climb & (gains >= 0))
    return take_from_both(ideas, children, rows)


def _stand_apart(
    problem: Problem, run: Run, ideas: Designs, brood: tuple[Designs, Ints], is_close: bool
) -> None:
    """Replace ideas by children of more merit, which come with their ideas' rows, best first."""
    (children, owners), champions = brood, run.champions
    rivals = np.flatnonzero(are_good(problem, ideas, champions, GOOD_ENOUGH))
    genomes = np.concatenate([ideas.genomes[rivals], champions.genomes[:1]])

    def merits(designs: Designs, rows: Ints) -> Floats:
        is_other = rows[:, None] != np.append(rivals, -1)
        losses = problem.looks.crowding(designs.genomes, genomes, is_other, is_close)
        return shares_of_best(problem, designs, champions) - losses

    held, parents, tried = np.zeros(ideas.size), np.unique(owners), []
    held[parents] = merits(ideas.take(parents), parents) + MET
    is_hopeful = shares_of_best(problem, children, champions) > held[owners]
    for parent in np.unique(owners[is_hopeful]):
        rows = np.flatnonzero(is_hopeful & (owners == parent)).tolist()
        # The best is likely to be the parent again, and the worst to have gone furthest.
        tried += sorted({rows[0], rows[len(rows) // 2], rows[-1]})
    if not tried:
        return
    children, owners = children.take(np.array(tried)), owners[tried]
    for row, (idea, merit) in enumerate(zip(owners, merits(children, owners), strict=True)):
        if merit > held[idea]:
            held[idea] = merit
            ideas.genomes[idea], ideas.figures[idea] = children.genomes[row], children.figures[row]
