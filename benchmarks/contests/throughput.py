"""Evaluations a second on `multi_criteria`, over whole runs at population 200."""

from functools import partial
from statistics import median

import numpy as np
from contests.entrants import POPULATION, by_deap, by_pymoo, losses_of, ours

from shape_evolution.core.brief.presets import load_preset

_ROUNDS = 7


def run() -> None:
    brief = load_preset("multi_criteria")
    whole_run = POPULATION * (1 + brief.search["generations"])
    entrants = {
        "Shape Evolution, 2 threads": partial(ours, brief, whole_run, threads=2),
        "Shape Evolution, 1 thread": partial(ours, brief, whole_run),
        "DEAP": partial(by_deap, brief, 200),
        "DEAP, genes in arrays": partial(by_deap, brief, 200, in_arrays=True),
        "pymoo": partial(by_pymoo, brief, 20_000),
    }
    trial = ours(brief, whole_run, 0)
    full_score = sum(goal.weight for goal in brief.goals.values())
    if not np.isclose(full_score - losses_of(trial, brief).sum(axis=1).min(), trial.score):
        raise SystemExit("The peers' fitness function and ours disagree.")
    # They take turns, so that a slow spell of the machine's falls on all alike.
    rounds = [[entrant(seed) for entrant in entrants.values()] for seed in range(1 + _ROUNDS)][1:]
    print("| Entrant | Evaluations | Score | Evaluations a second | Our speed, 2 threads |")
    print("|---|---|---|---|---|")
    for name, outcomes in zip(entrants, zip(*rounds, strict=True), strict=True):
        ratios = [own[0].speed / theirs.speed for own, theirs in zip(rounds, outcomes, strict=True)]
        print(
            f"| {name} | {median(outcome.evaluations for outcome in outcomes):,} "
            f"| {median(outcome.score for outcome in outcomes):.3f} "
            f"| {median(outcome.speed for outcome in outcomes):,.0f} "
            f"| {median(ratios):.1f} × ({min(ratios):.1f} to {max(ratios):.1f}) |"
        )
