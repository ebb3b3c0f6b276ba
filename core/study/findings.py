"""What a study's trials show, and which of its cells can be compared at all."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from statistics import median
from typing import Any, NamedTuple

from ..brief.model import Brief
from .model import SCORE, Cell, Failure, Outcome, Study, Trial, TrialResults
from .statistics import LEVEL, Summary, holm, kruskal_wallis, mann_whitney, summarise


@dataclass(frozen=True, eq=False)
class Sample:
    """A Sample is a cell's finished trials."""

    cell: Cell
    outcomes: dict[int, Outcome]  # by seed
    compared: str

    @cached_property
    def champions(self) -> dict[int, dict[str, Any]]:
        return {seed: outcome.champion for seed, outcome in self.outcomes.items()}

    def values(self, key: str) -> dict[int, float]:
        """Return by seed the champions' scores, or one of their metrics."""
        return {
            seed: figures[key]
            for seed, champion in self.champions.items()
            if key in (figures := {**champion["metrics"], SCORE: champion["score"]})
        }

    def summary_of(self, key: str) -> Summary | None:
        values = list(self.values(key).values())
        return summarise(values) if values else None

    @cached_property
    def observed(self) -> list[float]:
        return list(self.values(self.compared).values())

    @cached_property
    def summary(self) -> Summary | None:
        return self.summary_of(self.compared)

    @property
    def best_seeds(self) -> list[int]:
        champions = self.champions
        return sorted(champions, key=lambda s: (len(champions[s]["unmet"]), -champions[s]["score"]))

    @property
    def found_in(self) -> float:
        """This is the median of the generations that found the champions."""
        return median(champion["generation"] for champion in self.champions.values())

    @property
    def evaluations(self) -> float:
        return sum(outcome.evaluations for outcome in self.outcomes.values()) / len(self.outcomes)


class Comparison(NamedTuple):
    first: int  # cells, by number
    second: int
    difference: float  # of the means, the first's less the second's
    effect: float  # how often a trial of the first is above one of the second
    p: float
    p_holm: float

    @property
    def is_significant(self) -> bool:
        return self.p_holm < LEVEL


class Findings:
    def __init__(self, study: Study, results: TrialResults) -> None:
        self.study, self.results = study, results
        self.samples = [Sample(cell, {}, study.compared) for cell in study.cells]
        self.failures: dict[Trial, str] = {}
        for trial in study.trials:
            if isinstance(result := results.get(trial), Failure):
                self.failures[trial] = result.reason
            elif result:
                self.samples[trial.cell.number - 1].outcomes[trial.seed] = result
        self.outcomes = [each for sample in self.samples for each in sample.outcomes.values()]
        self.finished = len(self.outcomes)
        # Cells whose scores mean the same. A metric means the same in them all.
        scales: dict[Hashable, list[Sample]] = {}
        for sample in self.samples:
            scales.setdefault(_score_basis(sample.cell.brief), []).append(sample)
        self.scales = list(scales.values())
        self.groups = self.scales if study.compared == SCORE else [self.samples]

    @cached_property
    def comparisons(self) -> list[Comparison]:
        """They cover every pair within a group, and are corrected as one family."""
        pairs = [pair for group in self.groups for pair in combinations(testable(group), 2)]
        tests = [mann_whitney(a.observed, b.observed) for a, b in pairs]
        corrected = holm([p for p, _ in tests]) if tests else []
        return [
            Comparison(a.cell.number, b.cell.number, mean_of(a) - mean_of(b), effect, p, p_holm)
            for (a, b), (p, effect), p_holm in zip(pairs, tests, corrected, strict=True)
        ]


def testable(group: list[Sample]) -> list[Sample]:
    return [sample for sample in group if len(sample.observed) > 1]


def overall_test(group: list[Sample]) -> tuple[float, float] | None:
    """Return Kruskal and Wallis's H and p, if each cell has the five trials that it wants."""
    samples = [sample.observed for sample in testable(group)]
    return kruskal_wallis(samples) if len(samples) > 2 and min(map(len, samples)) >= 5 else None


def mean_of(sample: Sample) -> float:
    return sum(sample.observed) / len(sample.observed)


def _score_basis(brief: Brief) -> Hashable:
    """Return the goals, and the spans that scale their misses, which follow some settings."""
    return tuple(
        (key, goal, metric.span_for(brief.design), brief.design.get(metric.percent_of or ""))
        for key, goal in brief.goals.items()
        for metric in [brief.language.metric(key)]
        if goal.weight
    )
