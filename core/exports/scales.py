"""From values to pixels, with round values to mark along the way."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np


class Scale(NamedTuple):
    low: float
    high: float
    start: float  # the pixel of `low`
    end: float

    @classmethod
    def over(cls, values: Iterable[float], start: float, end: float, margin: float = 0) -> "Scale":
        """Return a scale that spans the values, and a share `margin` more at each end."""
        listed = list(values)
        low, high = min(listed, default=0), max(listed, default=0)
        room = margin * (high - low) if high - low > 1e-9 else max(abs(high) / 10, 0.1)
        return cls(low - room, high + room, start, end)

    def place(self, values: Any) -> Any:
        """Return the pixel of a number, or of each in an array."""
        share = (np.asarray(values) - self.low) / (self.high - self.low)
        return (self.start + share * (self.end - self.start)).round(1)

    def ticks(self, most: int) -> list[tuple[float, str]]:
        """Return at most about so many round values, each as its pixel and its text."""
        least_step = (self.high - self.low) / most
        power = 10.0 ** math.floor(math.log10(least_step))
        step = next(n * power for n in (1, 2, 5, 10) if n * power >= least_step)
        decimals = max(0, -math.floor(math.log10(step) + 1e-9))
        counts = range(math.ceil(self.low / step), math.floor(self.high / step + 1e-9) + 1)
        return [(float(self.place(n * step)), f"{n * step:,.{decimals}f}") for n in counts]


class LogScale(Scale):
    """A LogScale is for counts from 0, as a search gains most in its first few generations."""

    def place(self, values: Any) -> Any:
        ends = math.log1p(self.low), math.log1p(self.high)
        return Scale(*ends, self.start, self.end).place(np.log1p(values))

    def ticks(self, most: int) -> list[tuple[float, str]]:
        for leads in ((1, 2, 5), (1, 3), (1,)):
            rounds = [0, *(lead * 10**power for power in range(13) for lead in leads)]
            within = [count for count in rounds if self.low <= count <= self.high]
            if len(within) <= most:
                break
        return [(float(self.place(count)), _short(count)) for count in within]


def _short(count: int) -> str:
    if count >= 10**6:
        return f"{count // 10**6:,}M"
    return f"{count // 1000}k" if count >= 1000 else str(count)
