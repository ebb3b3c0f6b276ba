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
    if ranking == "weighted":
        tables = held, *newcomers
        return _best_of_each(tables, [table.shapes for table in tables], count)
    every = join(held, *newcomers)
    every = every.take(first_of_each(every.shapes, by_score(every)))
    best = rank(every, ranking, problem.weights)[:count]
    # A Pareto front has no first design, so the score orders it.
    return every.take(np.sort(best) if ranking == "pareto" else best)


def best_of_each_kind(problem: Problem, held: Designs, *newcomers: Designs) -> Designs:
    tables = held, *newcomers
    metrics = np.concatenate([table.metrics for table in tables])
    return _best_of_each(tables, [_kinds(problem, metrics)], _MOST_KINDS)


def _best_of_each(tables: tuple[Designs, ...], keys: list[Array], count: int) -> Designs:
    rows = first_of_each(np.concatenate(keys), by_score(*tables))[:count]
    # In most generations nothing changes, and no table need be copied.
    if len(rows) == tables[0].size and (rows == np.arange(len(rows))).all():
        return tables[0]
    return join(*tables).take(rows)


def _kinds(problem: Problem, metrics: Array) -> Array:
    """A number for each design, equal where they share a band on every gallery measure."""
    brief = problem.brief
    values = brief.language.in_goal_units(brief.gallery_measures, metrics, brief.design)
    spans = [
        100 if metric.percent_of else metric.span_for(brief.design)
        for metric in map(brief.language.metric, brief.gallery_measures)
    ]
    bands = np.minimum(values * (_BANDS / np.array(spans)), 1e18).astype(np.uint64)
    return bands @ np.uint64(65521) ** np.arange(len(spans), dtype=np.uint64)
