"""What the designs tried so far show about the goals themselves."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..brief.model import Brief
from ..jit import kernel
from ..schema import Array
from .designs import Designs
from .problem import MET, Problem

_ENOUGH_TO_CALL_FLAT = 100  # designs
_ENOUGH_TO_CALL_OPPOSED = 40_000


@dataclass
class GoalWatch:
    seen: int
    least: Array  # (goals,) miss
    most: Array
    met_together: Array  # (goals, goals)

    @classmethod
    def fresh(cls, brief: Brief) -> GoalWatch:
        goals = len(brief.goals)
        return cls(0, np.full(goals, np.inf), np.zeros(goals), np.zeros((goals, goals), np.bool_))

    def add(self, designs: Designs) -> None:
        self.seen += designs.size
        _tally(designs.misses, MET, self.least, self.most, self.met_together)

    def warnings(self, brief: Brief) -> list[str]:
        goals = [
            (n, brief.language.metric(key).label, goal)
            for n, (key, goal) in enumerate(brief.goals.items())
            if (goal.weight > 0 or goal.required) and not brief.language.metric(key).enforced_by
        ]
        notes = [
            f"Every design scores the same on {label}, so that goal is not steering the search."
            for n, label, _ in goals
            if self.seen >= _ENOUGH_TO_CALL_FLAT and self.most[n] - self.least[n] <= MET
        ]
        met = [(n, label) for n, label, goal in goals if self.met_together[n, n] and not goal.aim]
        return notes + [
            f"{first} and {second} may not hold together: each has been met, but never both."
            for (a, first), (b, second) in combinations(met, 2)
            if self.seen >= _ENOUGH_TO_CALL_OPPOSED and not self.met_together[a, b]
        ]


@kernel
def _tally(misses: Array, met: float, least: Array, most: Array, met_together: Array) -> None:
    for row in misses:
        for a in range(len(row)):
            least[a], most[a] = min(least[a], row[a]), max(most[a], row[a])
            if row[a] <= met:
                for b in range(len(row)):
                    met_together[a, b] |= row[b] <= met


def unmet_requirements(problem: Problem, champions: Designs) -> list[str]:
    """What the nearest design misses, if none meets the requirements."""
    brief, champion = problem.brief, problem.describe(champions, 0)
    values = {**brief.design, **champion["metrics"]}
    misses = [
        f"{metric.label} is {metric.shown(values)}, not {brief.goals[metric.key].phrase(metric)}"
        for metric in map(brief.language.metric, champion["unmet"])
    ]
    return (
        [f"No design meets the requirements. In the nearest, {'; '.join(misses)}."]
        if misses
        else []
    )
