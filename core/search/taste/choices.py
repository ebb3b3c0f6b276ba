"""The record of what the designer was shown, and picked."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...schema import Floats, Ints

MOST_DESIGNS = 320  # that are remembered
_FADING = 0.97  # what is left of a round's weight after the next, since tastes change
_LARGEST = 1e30  # that single precision holds with room to spare


class Choices(NamedTuple):
    """Choices have a row for each design of each round, the oldest first.

    The measures are those of the design as it was seen, whatever becomes of the site.
    """

    names: list[str]  # of the measures
    values: Floats  # (designs, names), in single precision
    rounds: Ints  # (designs,) counted from 0
    picks: Floats  # (designs,) 0 for one that was passed over, and up to 1 for a pick

    @property
    def round_count(self) -> int:
        return int(self.rounds[-1]) + 1 if len(self.rounds) else 0

    @property
    def starts(self) -> Ints:
        """These are the first rows of the rounds."""
        return np.searchsorted(self.rounds, np.arange(self.round_count))

    @property
    def freshness(self) -> Floats:
        """This is (designs,) 1 in the latest round, and ever less in those before."""
        return _FADING ** (self.round_count - 1.0 - self.rounds)

    def rows(self, rows: slice) -> Choices:
        values, rounds = self.values[rows], self.rounds[rows]
        used = np.flatnonzero(values.any(axis=0))
        names = [self.names[column] for column in used]
        return Choices(names, values.take(used, 1), rounds - rounds[:1].sum(), self.picks[rows])

    def latest(self, most: int) -> Choices:
        """Return the latest whole rounds that have at most so many designs, and at least one."""
        starts = self.starts
        fitting = starts[len(self.rounds) - starts <= most]
        return self.rows(slice(int(fitting[0] if len(fitting) else starts[-1]), None))

    def with_round(self, measures: dict[str, Floats], picks: Floats) -> Choices:
        """Return these and one more round. A measure is 0 in a round that lacks it."""
        names = list(dict.fromkeys([*self.names, *measures]))
        values = np.zeros((len(self.rounds) + len(picks), len(names)), np.float32)
        values[: len(self.rounds), : len(self.names)] = self.values
        for name, column in measures.items():
            values[len(self.rounds) :, names.index(name)] = column.clip(-_LARGEST, _LARGEST)
        rounds = np.append(self.rounds, [self.round_count] * len(picks))
        return Choices(names, values, rounds, np.append(self.picks, picks)).latest(MOST_DESIGNS)


NO_CHOICES = Choices([], np.zeros((0, 0), np.float32), np.zeros(0, np.int64), np.zeros(0))


def standard_ranks(values: Floats) -> Floats:
    """Return the ranks along the first axis about 0, with a deviation of 1 if none are equal."""
    balance = np.sign(values[:, None] - values).sum(axis=1)
    return balance / np.sqrt(max(len(values) ** 2 - 1, 1) / 3)
