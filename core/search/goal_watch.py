"""What the designs tried so far show about the goals themselves."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..brief.model import Brief
from ..brief.starters import is_default
from ..goals.figures import MET, MISSES
from ..goals.goal import Goal
from ..kernels.jit import kernel
from ..schema import Bools, Floats
from .designs import Designs
from .problem import Problem

_ENOUGH_TO_CALL_FLAT = 100  # designs
_ENOUGH_TO_CALL_OPPOSED = 40_000


@dataclass
class GoalWatch:
    seen: int
    least: Floats  # (goals,) miss
    most: Floats
    met_together: Bools  # (goals, goals)

    @classmethod
    def fresh(cls, brief: Brief) -> GoalWatch:
        goals = len(brief.goals)
        return cls(0, np.full(goals, np.inf), np.zeros(goals), np.zeros((goals, goals), np.bool_))

    def add(self, designs: Designs) -> None:
        self.seen += designs.size
        _tally(designs.figures, self.least, self.most, self.met_together)

    def _is_unasked(self, brief: Brief, number: int, key: str) -> bool:
        """Return whether a goal came by itself. One that came with a site object may be failing."""
        metric, goal = brief.language.metric(key), brief.goals[key]
        is_usual = metric.comes_with(brief.design, brief.site.present) and goal == Goal(
            **metric.usual_goal
        )
        is_always_met = self.most[number] <= MET
        return bool(
            metric.enforced_by or is_default(brief, key, goal) or (is_usual and is_always_met)
        )

    def warnings(self, brief: Brief) -> list[str]:
        goals = [
            (n, brief.language.metric(key).label, goal)
            for n, (key, goal) in enumerate(brief.goals.items())
            if (goal.weight > 0 or goal.required) and not self._is_unasked(brief, n, key)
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
def _tally(figures: Floats, least: Floats, most: Floats, met_together: Bools) -> None:
    meeting = np.empty(len(least), np.int64)  # for each goal, a bit for each design of a batch
    for first in range(0, len(figures), 64):
        for goal in range(len(least)):
            low, high, bits = least[goal], most[goal], 0
            for row in range(first, min(first + 64, len(figures))):
                miss = figures[np.uint64(row), MISSES + goal]
                low, high, bits = min(low, miss), max(high, miss), bits << 1 | (miss <= MET)
            least[goal], most[goal], meeting[goal] = low, high, bits
        for a in range(len(least)):
            for b in range(len(least)):
                met_together[a, b] |= meeting[a] & meeting[b] != 0


def unmet_requirements(problem: Problem, champions: Designs) -> list[str]:
    """Return a warning of what the nearest design misses, if none meets the requirements."""
    brief, champion = problem.brief, problem.judge(champions.metrics[0])
    values = {**brief.design, **champion["metrics"]}
    misses = [
        f"{metric.label} is {metric.shown(values)}, not {brief.goals[metric.key].phrase(metric)}"
        for metric in map(brief.language.metric, champion["unmet"])
    ]
    warning = f"No design meets the requirements. In the nearest, {'; '.join(misses)}."
    return [warning] if misses else []
