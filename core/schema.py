"""Declarations from which the brief reader, the sidebar and the reference docs derive."""

import re
from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]  # float64, unless a docstring says otherwise
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Genomes = Ints  # (designs, genes), in the language's `gene_type`
Genome = Ints  # (genes,)
Streams = NDArray[np.uint64]  # (designs, 1): a source of random numbers for each
Stream = NDArray[np.uint64]  # (1,)
Array = NDArray[Any]  # of records, or of any type
Settings = Mapping[str, Any]


@dataclass(frozen=True)
class Choice:
    key: str
    label: str
    tooltip: str


@dataclass(frozen=True)
class Setting:
    """A Setting is one value of a brief. The default's type is the setting's type."""

    key: str
    label: str
    tooltip: str
    default: bool | int | float | str | tuple[float, ...]
    low: float = 0
    high: float = 0
    unit: str = ""
    # A .blend stores a choice by its position: add new ones at the end.
    choices: tuple[Choice, ...] = ()
    per_axis: bool = False  # as many numbers as its default; or three, for which one may stand
    restarts: bool = False  # no genome survives a change of it
    section: str = ""  # its heading in the sidebar

    @property
    def is_whole(self) -> bool:
        first = self.default[0] if isinstance(self.default, tuple) else self.default
        return type(first) is int


def in_sections(sections: Mapping[str, Iterable[Setting]]) -> tuple[Setting, ...]:
    return tuple(
        replace(one, section=title) for title, listed in sections.items() for one in listed
    )


@dataclass(frozen=True)
class Listing:
    """A Listing holds like entries, such as rooms: tables in a brief, and a list in the sidebar."""

    key: str  # in `[design]`
    label: str  # of one entry
    columns: tuple[Setting, ...]  # the first is the entry's name
    brief_columns: tuple[str, ...]  # those that an entry must give, which its row shows too
    most: int
    usual: Callable[[Settings], list[dict[str, Any]]]  # where a brief lists none
    follows: tuple[str, ...]  # the settings that `usual` reads

    @property
    def references(self) -> list[str]:
        """These are the columns that name another entry."""
        return [c.key for c in self.columns[1:] if isinstance(c.default, str) and not c.choices]


@dataclass(frozen=True)
class Script:
    """A Script is a design or rules as text: a file in a brief, and a text block in Blender."""

    key: str  # in `[design]`, for the file's name
    label: str
    tooltip: str
    suffix: str
    check: Callable[[str], object]  # raises UserError, saying where
    library: Path  # ready-made ones, which a brief can name

    @property
    def text_key(self) -> str:
        return f"{self.key}_text"

    def ready_paths(self) -> list[Path]:
        return sorted(self.library.glob(f"*{self.suffix}"))

    def ready_made(self) -> list[str]:
        return [path.read_text("utf-8") for path in self.ready_paths()]


@dataclass(frozen=True)
class Metric:
    """A Metric is one number that is measured on every design, and the scale of a goal on it."""

    key: str
    label: str
    tooltip: str
    unit: str
    # The miss that costs a goal its whole weight. None: the count named by `percent_of`.
    span: float | Callable[[Settings], float] | None
    # The goal that the sidebar first offers, in a brief's own words.
    usual_goal: Mapping[str, Any]
    # Goals are percentages of this metric or design setting, though the value is a count.
    percent_of: str | None = None
    # The site lists that feed it. Entries in all of them add `usual_goal` to a brief,
    needs: tuple[str, ...] = ()
    # unless this says otherwise, given the design settings and the lists that have entries.
    is_implied: Callable[[Settings, Set[str]], bool] = lambda _design, _present: True
    enforced_by: str = ""  # a switch among the design settings, which adds `usual_goal` too
    # A registered metric is implied only in languages that list it, so that a new one changes no
    # older brief. One whose site lists have no other use may be implied in all.
    is_implied_anywhere: bool = False
    # A registered metric's value on a site that lacks what it needs. It spares building a skin.
    idle_value: float | None = None

    def is_covered(self, others: Iterable["Metric"]) -> bool:
        """Return whether a goal on one of the others already puts its site lists to use."""
        return bool(self.needs) and any(set(self.needs) <= set(other.needs) for other in others)

    def comes_with(self, design: Settings, present: Set[str]) -> bool:
        if self.enforced_by:
            return bool(design[self.enforced_by])
        return bool(self.needs) and set(self.needs) <= present and self.is_implied(design, present)

    @property
    def goal_unit(self) -> str:
        return "%" if self.percent_of else self.unit

    @property
    def title(self) -> str:
        """This is the label with the goal's unit, unless the label says it already."""
        unit = self.goal_unit
        is_said = not unit or unit in self.label.lower().split()
        return self.label if is_said else f"{self.label} ({unit})"

    def span_for(self, design: Settings) -> float:
        """Return the span under these design settings, or 0 if it varies between designs."""
        return self.span(design) if callable(self.span) else self.span or 0.0

    def in_goal_unit(self, values: Mapping[str, Any]) -> Any:
        """Return the value that a goal is on, from settings and metrics (numbers or columns)."""
        if self.percent_of is None:
            return values[self.key]
        return 100 * values[self.key] / np.maximum(values[self.percent_of], 1)

    def shown(self, values: Mapping[str, Any]) -> str:
        count = f" ({values[self.key]:g})" if self.percent_of else ""
        return figure(self.in_goal_unit(values), self.goal_unit) + count


def figure(value: float, unit: str) -> str:
    number = f"{value:,.0f}" if abs(value) >= 100 else f"{round(value, 2):.3g}"
    if number == "1" and len(unit) > 3:
        unit = re.sub("(?<=sh)es$|s$", "", re.sub("ies$", "y", unit))
    return number + unit if unit in ("%", "°") else f"{number} {unit}".strip()


@dataclass(frozen=True)
class Material:
    key: str
    label: str
    colour: tuple[float, float, float]  # linear RGB
    roughness: float = 0.8
