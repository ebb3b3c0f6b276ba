"""Breeding many children of the picks, and choosing the few to show.

A plain litter shows how far children stray at this wildness, and the brood strays as far. Within
that, some places go to the children that the leanings should like, and the rest to those that
together come nearest to all the guesses at a design in mind. A pick among those tells most.
"""

import numpy as np

from ..goals.figures import BORN
from ..kernels.randomness import Purpose
from ..languages.protocol import ChecksDesigns, LanguageSpec, Variation
from ..schema import Bools, Floats, Genomes
from .breeding import children_of
from .designs import Designs, join
from .search import Search
from .selection import distinct
from .taste.choices import standard_ranks
from .taste.guessing import Guesser
from .taste.leanings import Fit, fit_leanings
from .taste.learnt import Learnt

_CLOSEST, _WILDEST = 0.02, 0.6  # mutation rates at the ends of the slider
_LITTER = 4  # children made for each one needed, since some come out as copies
_LITTERS_PER_RATE = 3
_MODERATE = 0.1  # the rate below which most children are copies
# A third of the places each is for children that stray as far as these shares of a plain litter.
_BANDS = np.array([(0.1, 0.55), (0.35, 0.75), (-0.15, 0.3)])
_BAND_SHIFT = 0.4  # at full wildness, as choosing would otherwise draw all broods to the middle
_FEWEST_LIKED, _MOST_LIKED = 0.1, 0.8  # shares of the places, for the leanings
_FEWEST_TRIALS, _MANY_TRIALS = 24, 200  # for guessing at all, and for it to rival a sure leaning
_LIKED_PARENTS, _MOST_TRIED = 4, 8  # for each place
_WORTH_A_TEST, _BOLDER = 0.12, 3  # a hunch's chance; and times the rate, for children that test it
_CHECKED = 6  # children for one place, in a language that checks its designs
_GOALS, _VARIETY = 0.25, 0.3  # beside the leanings, in deviations of rank
_ASTRAY, _PASSED_OVER, _UNSOUND = 10, 1e3, 1e4  # what each costs a child, in rising order


class Brood:
    """A Brood is one breeding from distinct picks. Its designs are scored by the goals alone."""

    def __init__(self, search: Search, picks: Designs, wildness: float, count: int) -> None:
        self._search, self._problem, self._picks = search, search.bare_problem, picks
        self._rate, self._count = _CLOSEST * (_WILDEST / _CLOSEST) ** wildness, count
        self._bands = (_BANDS + _BAND_SHIFT * wildness).clip(0, 1)
        # Until a hunch is sure, so many places go to children against it, as only those can tell.
        self._tests = 0
        # Then a child that misses a requirement does not work at all, and is never shown.
        self._is_strict = search.brief.has_rules and not picks.shortfalls.all()
        self._chance = np.random.default_rng(int(search.streams(Purpose.SELECTION, 1)[0, 0]))

    def bred(self, learnt: Learnt, shown: Designs) -> tuple[Designs, Learnt]:
        """Return the picks and then their children, and the taste with better guesses."""
        search, pool = self._search, (plain := self._plain())
        if plain.size == self._picks.size:
            return plain, learnt
        likings, guesses = np.zeros((0, plain.size)), plain.first(0)
        if learnt.choices.round_count:
            fit = fit_leanings(learnt.choices)
            share = self._share_out(learnt, fit)
            pool, likings = self._liked(plain, learnt, fit, share)
            if (trials := round(self._trials * (1 - share))) >= _FEWEST_TRIALS:
                guesser = Guesser(self._problem, learnt, self._chance)
                history = guesser.improve(join(plain, shown), trials)
                search.run.evaluations += guesser.evaluations
                learnt, guesses = learnt._replace(guesses=history[-1].genomes), join(*history[-4:])
                pool = distinct(pool, *history[len(history) // 2 :])
            pool.figures[self._picks.size :, BORN] = search.run.generation
        if self._is_strict:
            pool = pool.take(np.flatnonzero(self._are_welcome(pool)))
        marks = (np.isin(pool.shapes, each.shapes) for each in (guesses, shown))
        return pool.take(np.array(self._chosen(pool, plain.size, likings, *marks))), learnt

    @property
    def _trials(self) -> int:
        trials = self._problem.brief.language.brood_trials
        return (
            min(trials, LanguageSpec.brood_trials) if self._problem.measures_in_python else trials
        )

    def _share_out(self, learnt: Learnt, fit: Fit) -> float:
        """Set places aside to test a hunch, and return the share of the rest for the leanings."""
        if learnt.is_closing_in:
            return _FEWEST_LIKED
        if not fit.leanings and fit.chances[:-1].max() > _WORTH_A_TEST:
            self._tests = (self._count - self._picks.size) // 3
        share = min(max(1.5 * fit.explained, _FEWEST_LIKED), _MOST_LIKED)
        # With too few trials to guess, there is nothing else for the other places to go by.
        is_alone = self._trials * (1 - share) < _FEWEST_TRIALS
        return 1.0 if is_alone or (fit.leanings and self._trials < _MANY_TRIALS) else share

    def _plain(self) -> Designs:
        """Return the picks, then children by birth, those that meet the requirements first."""
        picks, litters = self._picks, self._search.brief.language.litters
        brood, turns = picks, np.arange(_LITTER * self._count)
        fathers = picks.genomes[(turns + 1 + turns // picks.size) % picks.size]
        mothers = picks.genomes[turns % picks.size]
        for number in range(litters):
            # Wild children seldom meet the requirements, so later litters keep closer to the picks.
            gentler = self._rate / 2 ** (number // _LITTERS_PER_RATE)
            rate = max(gentler, min(self._rate, _MODERATE))
            brood = distinct(brood, self._children(mothers, fathers, rate))
            is_welcome = self._are_welcome(brood)
            if is_welcome.sum() >= self._count:
                return brood.take(np.flatnonzero(is_welcome))
            if number >= 2 * _LITTERS_PER_RATE:
                # The picks have few children that work, so those become parents too.
                mothers = brood.genomes[is_welcome][turns % is_welcome.sum()]
        if self._is_strict:
            return brood.take(np.flatnonzero(is_welcome))
        return brood.take((~is_welcome).argsort(kind="stable")[: len(turns)])

    def _are_welcome(self, designs: Designs) -> Bools:
        return (designs.shortfalls == 0) | (np.arange(designs.size) < self._picks.size)

    def _children(self, mothers: Genomes, fathers: Genomes, rate: float) -> Designs:
        search, variation = self._search, Variation(False, rate, 0.5)
        streams = self._chance.integers(2**64, size=(len(mothers), 1), dtype=np.uint64)
        search.run.evaluations += len(mothers)
        return children_of(
            self._problem,
            search.pool,
            (mothers, fathers),
            streams,
            variation,
            search.run.generation,
        )[0]

    def _liked(
        self, plain: Designs, learnt: Learnt, fit: Fit, share: float
    ) -> tuple[Designs, Floats]:
        """Add children of the best liked. Return all, and how each pleases, (places, designs).

        Each place goes by a hunch of its own, drawn by its chance, so that the likely get tested.
        """
        places, best = self._count - self._picks.size, int(fit.chances[:-1].argmax())
        drawn = self._chance.choice(
            len(fit.chances), round(share * (places - self._tests)), p=fit.chances
        )
        hunches = np.vstack([-fit.hunches[[best] * self._tests], fit.hunches[drawn]])
        if not len(hunches := hunches[hunches.any(axis=1)]):
            return plain, np.zeros((0, plain.size))
        used = np.flatnonzero(hunches.any(axis=0))
        names = [learnt.choices.names[column] for column in used]
        weights = hunches[:, used] / np.abs(hunches).sum(axis=1, keepdims=True)

        def likings(designs: Designs) -> Floats:
            ranks = standard_ranks(self._problem.shape_measures.some_of(designs, names))
            return (weights[:, None] * ranks).sum(axis=2) + _GOALS * standard_ranks(designs.scores)

        turns = np.arange(min(max(2, self._trials // 16), _MOST_TRIED)) % _LIKED_PARENTS
        parents = plain.genomes[(-likings(plain)).argsort(kind="stable")[:, turns % plain.size]]
        litters = []
        rates = min(_BOLDER * self._rate, _WILDEST), min(self._rate, _MODERATE)
        for group, rate in zip(np.split(parents, [self._tests]), rates, strict=True):
            if len(mothers := group.reshape(-1, group.shape[2])):
                litters.append(self._children(mothers, self._chance.permutation(mothers), rate))
        children = join(*litters)
        grown = distinct(plain, children.take(np.flatnonzero(children.shortfalls == 0)))
        return grown, likings(grown)

    def _chosen(
        self, pool: Designs, plain: int, likings: Floats, is_guess: Bools, passed_over: Bools
    ) -> list[int]:
        """Return rows of a pool that starts with the picks and the rest of `plain` designs."""
        language = self._problem.language
        apart = language.differences(pool.genomes, pool.genomes)
        rows = list(range(self._picks.size))
        strayed = apart[rows].min(axis=0)
        bands = np.quantile(strayed[len(rows) : plain], self._bands)
        costs = _PASSED_OVER * passed_over + _UNSOUND * (pool.shortfalls > 0)
        for place in range(min(self._count, pool.size) - len(rows)):
            nearest = apart[rows].min(axis=0)
            if place < len(likings):
                worth = np.full(pool.size, -_PASSED_OVER / 2)
                measured = likings.shape[1]
                worth[:measured] = likings[place] + _VARIETY * standard_ranks(nearest[:measured])
            else:
                to_guesses = np.minimum(apart[:, is_guess], nearest[is_guess]).sum(axis=1)
                worth = 0.01 * nearest - to_guesses / max(is_guess.sum(), 1)
            low, high = (0, 1) if place < self._tests else bands[place % len(bands)]
            worth -= costs + _ASTRAY * ((strayed < low) | (strayed > high))
            worth[rows] = -np.inf
            # The check is slow, so it is only for those that are about to be shown.
            for row in (-worth).argsort(kind="stable")[: min(_CHECKED, pool.size - len(rows))]:
                if not isinstance(language, ChecksDesigns) or language.works(pool.genomes[row]):
                    rows.append(int(row))
                    break
                costs[row] += _UNSOUND
        return rows
