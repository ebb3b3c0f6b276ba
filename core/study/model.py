"""A study that has passed every check. Each cell of its grid is tried once with each seed."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ..brief.model import Brief
from ..schema import Floats, Metric

SCORE = "score"


@dataclass(frozen=True, eq=False)
class Cell:
    number: int  # from 1
    settings: dict[str, Any]  # the grid's dotted keys, each with its value here
    brief: Brief

    @property
    def terms(self) -> list[str]:
        """They give each setting in words, such as "mutation rate 0.05"."""
        return [f"{key_label(key)} {value_label(value)}" for key, value in self.settings.items()]

    @property
    def label(self) -> str:
        return ", ".join(self.terms) or self.brief.name

    def seeded(self, seed: int) -> Brief:
        return replace(self.brief, search={**self.brief.search, "seed": seed})


class Trial(NamedTuple):
    cell: Cell
    seed: int

    @property
    def label(self) -> str:
        return ", ".join([*self.cell.terms, f"seed {self.seed}"])


class Outcome(NamedTuple):
    """An Outcome is what a finished trial leaves."""

    champion: dict[str, Any]  # as `Problem.describe` gives it
    generations: int
    evaluations: int
    seconds: float
    stopped_by: str
    warnings: list[str]
    curve: Floats  # (rows, 3): generation, evaluations and the champion's score


class Failure(NamedTuple):
    reason: str


TrialResults = dict[Trial, Outcome | Failure]


@dataclass(frozen=True, eq=False)
class Study:
    name: str
    description: str
    axes: dict[str, list[Any]]  # the last varies fastest from cell to cell
    cells: list[Cell]
    seeds: list[int]
    compared: str  # SCORE, or the key of a metric

    @property
    def brief(self) -> Brief:
        """This is one cell's brief, for what they all share: the language and the site."""
        return self.cells[0].brief

    @property
    def trials(self) -> list[Trial]:
        """They go seed by seed, so that a study cut short has tried each cell about as often."""
        return [Trial(cell, seed) for seed in self.seeds for cell in self.cells]

    @property
    def compared_metric(self) -> Metric | None:
        return None if self.compared == SCORE else self.brief.language.metric(self.compared)


def key_label(key: str) -> str:
    return " ".join(key.split(".")[1:]).replace("_", " ")


def value_label(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} {value_label(part)}" for key, part in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(value_label, value)) + "]"
    return str(value).lower() if isinstance(value, bool) else str(value)
