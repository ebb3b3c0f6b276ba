"""All that a run has learnt of the designer's taste, as a value that is stored with it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...languages.protocol import LanguageSpec
from ...schema import Genomes
from ...storage.stored import require
from .choices import MOST_DESIGNS, NO_CHOICES, Choices
from .leanings import MOST_LEANINGS, Leaning
from .measures import phrase

_MOST_NAMES, _LONGEST_NAME, _LARGEST = 2000, 1000, 1e31


class Learnt(NamedTuple):
    choices: Choices
    seen: Genomes  # the designs of the latest rounds of those
    guesses: Genomes  # at a design that the designer may have in mind
    foresight: float  # how well the guesses have lately foretold the picks; about 0 by chance
    # What counts beside the goals:
    leanings: list[Leaning]
    is_closing_in: bool  # the picks go by likeness to one design, more than by any measure

    @classmethod
    def nothing(cls, like: Genomes) -> Learnt:
        return cls(NO_CHOICES, like[:0], like[:0], 0.0, [], False)

    @property
    def counts(self) -> bool:
        return bool(self.leanings) or self.is_closing_in

    @property
    def latest_picks(self) -> Genomes:
        choices = self.choices
        is_latest = (choices.picks > 0) & (choices.rounds == choices.round_count - 1)
        return self.seen[is_latest[len(is_latest) - len(self.seen) :]]

    def words(self, spec: LanguageSpec) -> list[str]:
        """Return a phrase for each thing that counts, such as "taller"."""
        said = [phrase(leaning.name, leaning.weight > 0, spec) for leaning in self.leanings]
        return ["like your latest picks"] * self.is_closing_in + list(dict.fromkeys(said))

    def with_genomes(self, change: Callable[[Genomes], Genomes]) -> Learnt:
        return self._replace(seen=change(self.seen), guesses=change(self.guesses))

    def as_value(self) -> dict[str, Any]:
        return {**self._asdict(), "choices": self.choices._asdict()}


def restore_learnt(value: dict[str, Any]) -> Learnt:
    """Undo `as_value`, and check all but the genomes' genes."""
    stored = Choices(**value["choices"])
    names, values, rounds, picks = stored
    seen, guesses, listed = value["seen"], value["guesses"], value["leanings"]
    is_small = max(len(rounds), len(guesses)) <= MOST_DESIGNS and len(names) <= _MOST_NAMES
    require(is_small and len(listed) <= MOST_LEANINGS, "its taste is too large")
    leanings = [Leaning(name, *map(float, numbers)) for name, *numbers in listed]
    require(
        type(names) is list
        and all(
            type(name) is str and len(name) <= _LONGEST_NAME
            for name in (*names, *(leaning.name for leaning in leanings))
        )
        and values.shape == (len(rounds), len(names))
        and rounds.shape == picks.shape == (len(rounds),)
        and rounds.dtype.kind == "i"
        and not rounds[:1].any()
        and np.isin(np.diff(rounds), (0, 1)).all(),
        "its picks do not tally",
    )
    choices = Choices(
        names, values.astype(np.float32), rounds.astype(np.int64), picks.astype(float)
    )
    picked = np.bincount(choices.rounds, picks > 0)
    require(
        ((picked > 0) & (picked < np.bincount(choices.rounds))).all()
        and len(rounds) - len(seen) in (choices.starts if len(rounds) else (0,)),
        "its picks do not tally",
    )
    foresight = float(value["foresight"])
    require(
        (np.abs(values) <= _LARGEST).all()
        and ((picks == 0) | (picks >= 0.01) & (picks <= 1)).all()
        and abs(foresight) <= _LARGEST
        and all(
            abs(weight) <= 1 and abs(centre) <= _LARGEST and 1e-99 < scale <= _LARGEST
            for _, weight, centre, scale in leanings
        ),
        "a number in its taste is out of range",
    )
    return Learnt(choices, seen, guesses, foresight, leanings, bool(value["is_closing_in"]))
