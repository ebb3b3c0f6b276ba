"""One run of a blocks brief by each entrant. DEAP and pymoo are set up as their tutorials show."""

import array
import random
from dataclasses import replace
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
import pymoo.core.problem
from contests import fitness
from deap import algorithms, base, creator, tools
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.mutation import Mutation
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.sampling.rnd import IntegerRandomSampling
from pymoo.optimize import minimize

from shape_evolution.core.brief.model import Brief
from shape_evolution.core.goals.figures import MET
from shape_evolution.core.schema import Array
from shape_evolution.core.search.problem import Problem
from shape_evolution.core.search.search import Search

POPULATION = 200
_GENE_RATE = 0.03
_BLANK = fitness.blank_lattice()

creator.create("Fitness", base.Fitness, weights=(1.0,))
creator.create("InList", list, fitness=creator.Fitness)
creator.create("InArray", array.array, typecode="q", fitness=creator.Fitness)


class Outcome(NamedTuple):
    evaluations: int
    seconds: float
    score: float
    genomes: Array | None = None  # the last population

    @property
    def speed(self) -> float:
        return self.evaluations / self.seconds


def ours(brief: Brief, evaluations: int, seed: int, threads: int = 1) -> Outcome:
    """The clock runs from the brief, so it counts the setting up and the run's journal."""
    started, settings = perf_counter(), {"seed": seed, "population": POPULATION}
    search = Search.start(Problem(replace(brief, search={**brief.search, **settings})), threads)
    run = search.run
    flawless = search.problem.full_score - MET  # no later design could do better
    while run.evaluations + POPULATION <= evaluations and run.champions.scores[0] < flawless:
        search.step()
    seconds = perf_counter() - started
    return Outcome(run.evaluations, seconds, run.champions.scores[0], run.population.genomes)


def by_deap(brief: Brief, generations: int, seed: int, in_arrays: bool = False) -> Outcome:
    """Its tutorials hold genes in lists. Arrays are much quicker for it to copy."""
    random.seed(seed)
    goals, toolbox, best = fitness.goal_table(brief), base.Toolbox(), tools.HallOfFame(1)
    toolbox.register("evaluate", lambda genes: (fitness.score(np.asarray(genes), _BLANK, goals),))
    toolbox.register("mate", tools.cxTwoPoint)
    toolbox.register("mutate", tools.mutUniformInt, low=1, up=fitness.RULES, indpb=_GENE_RATE)
    toolbox.register("select", tools.selTournament, tournsize=3)
    kind, rules = creator.InArray if in_arrays else creator.InList, range(1, fitness.RULES + 1)
    started = perf_counter()
    population = [kind(random.choices(rules, k=brief.design["length"])) for _ in range(POPULATION)]
    log = algorithms.eaSimple(
        population, toolbox, 0.7, 0.5, generations, halloffame=best, verbose=False
    )[1]
    return Outcome(sum(log.select("nevals")), perf_counter() - started, best[0].fitness.values[0])


class _Blocks(pymoo.core.problem.Problem):
    def __init__(self, brief: Brief) -> None:
        self._goals = fitness.goal_table(brief)
        objectives = len(brief.goals) if brief.search["ranking"] == "pareto" else 1
        super().__init__(brief.design["length"], objectives, xl=1, xu=fitness.RULES, vtype=int)

    def _evaluate(self, genomes: Array, out: dict[str, Any], *_args: Any, **_keys: Any) -> None:
        losses = fitness.all_losses(genomes, _BLANK, self._goals)
        out["F"] = losses if self.n_obj > 1 else losses.sum(axis=1)


class _Redrawing(Mutation):
    """Rule numbers have no order, so pymoo's polynomial mutation would not suit them."""

    def _do(self, _problem: Any, genomes: Array, random_state: Any, **_keys: Any) -> Array:
        drawn = random_state.integers(1, fitness.RULES + 1, genomes.shape)
        return np.where(random_state.random(genomes.shape) < _GENE_RATE, drawn, genomes)


def by_pymoo(brief: Brief, evaluations: int, seed: int) -> Outcome:
    """Its GA, or NSGA-II if the brief ranks by Pareto."""
    problem = _Blocks(brief)
    algorithm = (NSGA2 if problem.n_obj > 1 else GA)(
        pop_size=POPULATION,
        sampling=IntegerRandomSampling(),
        crossover=TwoPointCrossover(),
        mutation=_Redrawing(),
        eliminate_duplicates=True,
    )
    started = perf_counter()
    result = minimize(problem, algorithm, ("n_eval", evaluations), seed=seed)
    seconds, full = perf_counter() - started, sum(goal.weight for goal in brief.goals.values())
    best = full - result.pop.get("F").sum(axis=1).min()
    return Outcome(result.algorithm.evaluator.n_eval, seconds, best, result.pop.get("X"))


def losses_of(outcome: Outcome, brief: Brief) -> Array:
    """Of its last population, by the peers' function, whoever made it."""
    return fitness.all_losses(outcome.genomes.astype(np.int64), _BLANK, fitness.goal_table(brief))
