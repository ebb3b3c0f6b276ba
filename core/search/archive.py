"""What a run remembers beyond its population: all-time champions, and the best of each kind."""

import numpy as np

from ..schema import Array
from .designs import Designs, join
from .problem import Problem
from .ranking import by_score, rank
from .selection import first_of_each

_BANDS = 7  # across each measure's span
_MOST_KINDS = 48


def choose_champions(problem: Problem, held: Designs, *newcomers: Designs) -> Designs:
    """The best designs of distinct shape. The earlier of two equals keeps its place."""
    count, ranking = problem.brief.search["champions"], problem.brief.search["ranking"]
    every = join(held, *newcomers)
    distinct = first_of_each(every.shapes, by_score(every))
    if ranking == "weighted":
        return every.take(distinct[:count])
    every = every.take(distinct)
    best = rank(every, ranking, problem.weights)[:count]
    # A Pareto front has no first design, so the score orders it.
    return every.take(np.sort(best) if ranking == "pareto" else best)


def best_of_each_kind(problem: Problem, held: Designs, *newcomers: Designs) -> Designs:
    every = join(held, *newcomers)
    return every.take(first_of_each(_kinds(problem, every), by_score(every))[:_MOST_KINDS])


def _kinds(problem: Problem, designs: Designs) -> Array:
    """A number for each design, equal where they share a band on every gallery measure."""
    brief = problem.brief
    values = brief.language.in_goal_units(brief.gallery_measures, designs.metrics, brief.design)
    kinds = np.zeros(designs.size, np.uint64)
    for metric, column in zip(
        map(brief.language.metric, brief.gallery_measures), values.T, strict=True
    ):
        span = 100 if metric.percent_of else metric.span_for(brief.design)
        bands = column * (_BANDS / span)
        kinds = kinds * np.uint64(65521) + bands.astype(np.uint64)
    return kinds
