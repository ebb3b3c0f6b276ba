"""Guessing at a design that the designer has in mind: Coombs's ideal point.

A good guess is nearer to each pick than to the designs that were passed over with it, and meets the
goals well. Each guess is a chain that mostly climbs and sometimes slips, so together they sample
what the picks still leave open.
"""

import math

import numpy as np

from ...languages.protocol import Variation
from ...schema import Floats, Genomes
from ..designs import Designs, join
from ..problem import Problem
from ..selection import distinct
from .learnt import Learnt

_BLUR = 0.042  # in a difference of unlikeness, where a pick and a pass are wholly unlike
_SLIPS = 0.002  # the share of comparisons that go the wrong way whatever the difference
_GOALS = 50  # what the full score is worth, in the logarithm of a guess's likelihood
_SURPRISE = 0.7  # in that unit, by which a child may meet the goals better than any guess
# They take turns: the bold one gets a wrong guess out of its rut.
_VARIATIONS = Variation(False, 0.06, 0.4), Variation(False, 0.3, 0.4)
_MOST_GUESSES = 18
_KEPT = 0.9  # the share of the chains that start from a design of their own


class Guesser:
    def __init__(self, problem: Problem, learnt: Learnt, chance: np.random.Generator) -> None:
        self._problem, self._learnt, self._chance = problem, learnt, chance
        choices = learnt.choices.latest(len(learnt.seen))
        is_pick, rounds = choices.picks > 0, choices.rounds
        is_pair = is_pick[:, None] & ~is_pick & (rounds[:, None] == rounds)
        self._pairs = picks, _ = np.nonzero(is_pair)
        self._counts = (choices.freshness / np.bincount(rounds, is_pick)[rounds])[picks, None]
        self.evaluations = 0

    def improve(self, newcomers: Designs, trials: int) -> list[Designs]:
        """Return the guesses after each of some generations, which try about so many designs."""
        problem, learnt, language = self._problem, self._learnt, self._problem.language
        count = min(max(6, round(math.sqrt(trials) / 2.5)), _MOST_GUESSES)
        generations = max(1, round(math.sqrt(trials) / 3.5))
        starters = distinct(newcomers, problem.evaluate(learnt.guesses))
        table = language.differences(np.concatenate([learnt.seen, starters.genomes]), learnt.seen)
        # Two designs that are nearly the same differ by little, from a guess as from the truth.
        self._blurs = _BLUR * np.sqrt(np.maximum(table[self._pairs], 0.02))[:, None]
        merits = self._likelihoods(table[len(learnt.seen) :]) + self._priors(starters)
        rows = np.resize((-merits).argsort(kind="stable")[: int(_KEPT * count)], count)
        history, merits = [starters.take(rows)], merits[rows]
        litter = -(-trials // (count * generations))
        for turn in range(generations):
            guesses, merits = self._step(history[-1], merits, litter, _VARIATIONS[turn % 2])
            history.append(guesses)
        return history[1:]

    def _step(
        self, guesses: Designs, merits: Floats, litter: int, variation: Variation
    ) -> tuple[Designs, Floats]:
        """Give each guess so many children, and move it to one that is good enough, if any is."""
        chance, language, size = self._chance, self._problem.language, guesses.size * litter
        mothers = guesses.genomes.repeat(litter, axis=0)
        fathers = guesses.genomes[chance.integers(guesses.size, size=size)]
        streams = chance.integers(2**64, size=(size, 1), dtype=np.uint64)
        genomes: Genomes = language.vary(mothers, fathers, streams, variation)[0]
        bars = (merits - chance.exponential(size=guesses.size)).repeat(litter)
        found = self._likelihoods(language.differences(genomes, self._learnt.seen))
        # The goals take longest, so only the likeliest children are measured.
        hope = min(self._priors(guesses).max() + _SURPRISE, 0.0)
        margins = np.where((genomes != mothers).any(axis=1), found + hope - bars, -np.inf)
        rows = (-margins).argsort(kind="stable")[: min(int((margins > 0).sum()), size // 2)]
        children = self._problem.evaluate(genomes[rows])
        self.evaluations += children.size
        found[rows] += self._priors(children)
        draws, places = np.full(size, -np.inf), np.zeros(size, np.int64)
        draws[rows], places[rows] = found[rows], np.arange(len(rows))
        draws = np.where(draws > bars, draws + chance.gumbel(size=size), -np.inf)
        own = np.arange(guesses.size)
        best = draws.reshape(-1, litter).argmax(axis=1) + litter * own
        moves = np.isfinite(draws[best])
        moved = join(guesses, children).take(np.where(moves, guesses.size + places[best], own))
        return moved, np.where(moves, found[best], merits)

    def _likelihoods(self, differences: Floats) -> Floats:
        """Return the logarithm of the picks' chance, for guesses that are (guesses, seen) away."""
        to_seen, (picks, passes) = np.ascontiguousarray(differences.T, np.float32), self._pairs
        errors = (to_seen[picks] - to_seen[passes]) / self._blurs.astype(np.float32)
        chances = _SLIPS + (1 - _SLIPS) / (1 + np.exp(np.minimum(errors, 60)))
        return (np.log(chances) * self._counts).sum(axis=0)

    def _priors(self, designs: Designs) -> Floats:
        """Return (designs,) at most 0: a designer is likelier to want what meets the goals."""
        full = self._problem.full_score
        lost = np.maximum(full - designs.scores, 0) / (full or 1.0)
        return -_GOALS * (lost + designs.shortfalls + 0.2 * (designs.shortfalls > 0))
