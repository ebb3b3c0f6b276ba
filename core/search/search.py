"""The genetic algorithm, one generation at a time."""

from time import perf_counter

import numpy as np

from ..languages.protocol import Variation
from ..randomness import Purpose, streams
from ..schema import Array
from .archive import Kinds, best_distinct
from .designs import Designs, join
from .problem import Problem
from .run import Run
from .selection import best_first, earlier_alike, tournaments
from .threads import RowPool

_ENTRANTS = 8  # in the tournament for a mother
_FROM_KINDS = 0.2  # the share of mothers drawn from the best of each kind, to improve those too
_EQUAL_SCORES = 0.1  # the share of the population that may hold one score


class Search:
    def __init__(self, problem: Problem, threads: int = 1) -> None:
        problem.check()
        brief = problem.brief
        self.problem = problem
        self._settings = brief.search
        self._published = brief.search["algorithm"] == "thesis"
        self._variation = Variation(
            self._published,
            brief.search["mutation_rate"],
            1.0 if self._published else brief.search["crossover_rate"],
        )
        self._kinds = Kinds(brief.language.gallery_axes, brief.language, brief.design)
        self._pool = RowPool(threads)

        # A trial generation that is thrown away, so that compiling never counts as search time.
        self.run = self._first_generation(2)
        self.step()
        self.run = self._first_generation(brief.search["population"])

    @property
    def stop_reason(self) -> str | None:
        return self.run.stop_reason(self._settings)

    def step(self) -> None:
        started = perf_counter()
        run = self.run
        generation = run.generation + 1
        mothers, fathers = self._parents(generation)
        breeding = self._streams(generation, Purpose.VARIATION, len(mothers))

        def breed(rows: slice) -> tuple[Designs, int]:
            genomes, mutated = self.problem.language.vary(
                mothers[rows], fathers[rows], breeding[rows], self._variation
            )
            return self.problem.evaluate(genomes, generation), mutated

        broods = self._pool.map(breed, len(mothers))
        children = join(*(brood for brood, _ in broods))
        run.population = children if self._published else _survivors(run.population, children)
        run.champions = best_distinct(run.champions, children, self._settings["champions"])
        run.kinds = self._kinds.best_of_each(run.kinds, children)
        run.generation = generation
        run.evaluations += children.size
        run.genes_bred += children.genomes.size
        run.genes_mutated += sum(mutated for _, mutated in broods)
        run.seconds += perf_counter() - started

    def _streams(self, generation: int, purpose: Purpose, count: int) -> Array:
        return streams(self._settings["seed"], generation, purpose, count)

    def _first_generation(self, count: int) -> Run:
        started = perf_counter()
        seeding = self._streams(0, Purpose.SEEDING, count)
        population = self.problem.evaluate(self.problem.language.seed(seeding, self._published))
        nobody = population.take(np.arange(0))
        champions = best_distinct(nobody, population, self._settings["champions"])
        kinds = self._kinds.best_of_each(nobody, population)
        return Run(
            population, champions, kinds, evaluations=count, seconds=perf_counter() - started
        )

    def _parents(self, generation: int) -> tuple[Array, Array]:
        population, kinds = self.run.population, self.run.kinds
        choosing = self._streams(generation, Purpose.SELECTION, population.size)
        fathers = population.genomes[tournaments(population.scores, 2, choosing)]
        if self._published:
            return fathers, fathers
        mothers = population.genomes[tournaments(population.scores, _ENTRANTS, choosing)]
        outsiders = int(_FROM_KINDS * population.size)
        mothers[:outsiders] = kinds.genomes[tournaments(kinds.scores, 1, choosing[:outsiders])]
        return mothers, fathers


def _survivors(parents: Designs, children: Designs) -> Designs:
    """The best of both, with clones last, and with no one score allowed to crowd out the rest.

    Children win ties, so that the population drifts along a plateau until it finds a way up.
    """
    both = join(children, parents)
    order = best_first(both.scores)
    is_clone = earlier_alike(both.shapes[order]) > 0
    order, clones = order[~is_clone], order[is_clone]
    room = max(1, int(_EQUAL_SCORES * children.size))
    crowding = earlier_alike(both.scores[order].view(np.uint64)) // room
    order = np.concatenate([order[np.argsort(crowding, kind="stable")], clones])
    return both.take(order[: children.size])
