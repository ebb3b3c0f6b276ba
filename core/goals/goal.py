"""What a designer wants of one metric."""

from dataclasses import asdict, dataclass
from typing import Any

from ..schema import Choice, Setting

WEIGHT = Setting(
    "weight",
    "Weight",
    "How much this goal counts against the others; below 0, the search avoids it",
    default=1.0,
    low=-1000,
    high=1000,
    unit="×",
)
AIMS = (
    Choice("min", "Least", "As little as possible"),
    Choice("max", "Most", "As much as possible"),
)


@dataclass(frozen=True)
class Goal:
    """A target, a range with one end or two, or an aim."""

    target: float | None = None
    min: float | None = None
    max: float | None = None
    aim: str | None = None
    weight: float = 1.0

    def as_entry(self) -> dict[str, Any]:
        return {key: value for key, value in asdict(self).items() if value is not None}
