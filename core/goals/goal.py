"""What a designer wants of one metric."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from ..schema import Choice, Metric, Setting, figure

WEIGHT = Setting(
    "weight",
    "Weight",
    "How much this goal counts against the others; below 0, the search avoids it",
    default=1.0,
    low=-1000,
    high=1000,
    unit="×",
)
REQUIRED = Setting(
    "required",
    "Required",
    "Any design that meets this goal ranks above every design that does not",
    default=False,
)
AIMS = (
    Choice("min", "Least", "As little as possible"),
    Choice("max", "Most", "As much as possible"),
)


@dataclass(frozen=True)
class Goal:
    """A Goal is a target, a range with one end or two, or an aim."""

    target: float | None = None
    min: float | None = None
    max: float | None = None
    aim: str | None = None
    weight: float = 1.0
    required: bool = False

    def as_entry(self) -> dict[str, Any]:
        """Return it as the reader would give it back, since 0 and 0.0 differ in a digest."""
        return {
            key: float(value) if type(value) is int else value
            for key, value in asdict(self).items()
            if value is not None and value is not False
        }

    def interval(self) -> tuple[float, float]:
        """Return the lowest and highest values that meet it. The most of a share is 100%."""
        if self.target is not None:
            return self.target, self.target
        if self.aim is not None:
            return (0.0, 0.0) if self.aim == "min" else (100.0, 100.0)
        return (
            -math.inf if self.min is None else self.min,
            math.inf if self.max is None else self.max,
        )

    def is_open_ended(self, metric: Metric) -> bool:
        return self.aim == "max" and metric.goal_unit != "%"

    def phrase(self, metric: Metric) -> str:
        if self.aim is not None:
            return "as little as possible" if self.aim == "min" else "as much as possible"
        low, high = (figure(end, metric.goal_unit) for end in self.interval())
        if self.target is not None:
            return low
        if self.min is None or self.max is None:
            return f"at most {high}" if self.min is None else f"at least {low}"
        return f"{low} to {high}"
