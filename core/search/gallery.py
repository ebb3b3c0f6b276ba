"""Choosing the designs to show."""

import numpy as np

from .designs import Designs, join
from .ideas import GOOD_ENOUGH, are_good, shares_of_best
from .problem import Problem
from .ranking import by_score
from .run import Run
from .selection import distinct

_POOR, _UNSOUND = 100, 200  # what such designs lose in worth: more than any crowding


def choose_gallery(run: Run, problem: Problem, count: int, varied: bool) -> Designs:
    """Return the champion and up to `count` more: the featured, then the best or most varied."""
    pools = (run.ideas, run.kinds, run.champions) if varied else (run.champions,)
    candidates = distinct(run.champions.first(1), *pools, run.population)
    if problem.brief.has_rules and not candidates.shortfalls[0]:
        candidates = candidates.take(np.flatnonzero(candidates.shortfalls == 0))
    if varied and distinct(run.featured).size < count:
        # Ideas are unlike already, and a look at each other design delays the answer to a drag.
        will_change = run.generation < run.until or run.generation == run.changed_at
        is_hurried = run.generation > 0 and will_change and run.ideas.size >= count
        most = count + 6 if is_hurried else 3 * count + 12
        candidates = _unlike(candidates, problem, count, most)
    # A brood stands whole, even if the champion is one of it.
    others = distinct(run.featured, candidates.take(np.arange(1, candidates.size)))
    return join(candidates.first(1), others.first(count))


def _unlike(candidates: Designs, problem: Problem, count: int, most: int) -> Designs:
    """Return the first, then others by score. Poor ones fill only the places that are left over."""
    losses = _POOR * ~are_good(problem, candidates, candidates, GOOD_ENOUGH)
    losses += _UNSOUND * (candidates.shortfalls > 0)
    rows = np.append(0, 1 + losses[1:].argsort(kind="stable")[:most])
    worth = shares_of_best(problem, candidates, candidates).clip(0) - losses
    chosen = rows[problem.looks.spread(candidates.take(rows), worth[rows], count)]
    others = candidates.take(chosen[1:])
    return join(candidates.first(1), others.take(by_score(others)))
