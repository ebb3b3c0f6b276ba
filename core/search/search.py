"""The genetic algorithm, one generation at a time."""

from __future__ import annotations

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter

import numpy as np

from ..brief.model import Brief
from ..goals.figures import MET
from ..kernels.randomness import Purpose, streams
from ..languages.protocol import Variation
from ..schema import Genomes, Ints, Streams
from .archive import best_of_each_kind, choose_champions
from .breeding import Breeder
from .designs import Designs, join, take_from_both
from .goal_watch import GoalWatch, unmet_requirements
from .ideas import better_ideas, first_ideas, generations_per_round, patience
from .journal import Journal
from .problem import Problem, Taste
from .ranking import rank
from .run import Run
from .selection import choose_parents
from .shaking import STILL, shake_for
from .survival import BY_SCORE, survivors
from .taste.learnt import Learnt
from .threads import RowPool

MARKS_DROPPED = "scores by hand dropped"  # an event in the journal
# An adaptive rate creeps up while nothing improves, halves when something does, and stays within
# these multiples of the set rate.
_RATE_CREEP, _LOWEST_RATE, _HIGHEST_RATE = 1.02, 0.5, 4.0


class Search:
    def __init__(self, problem: Problem, run: Run, journal: Journal, threads: int = 1) -> None:
        self.run = run
        self.journal = journal
        self.adopt(problem)
        self.pool = RowPool(threads)
        self._waived: set[str] = set()
        self.notes: list[str] = []  # warnings that come of opening or revisiting it

    @classmethod
    def start(cls, problem: Problem, threads: int = 1) -> Search:
        problem.check()
        cls.rehearse(problem)
        search = cls(
            problem, _seeded(problem, problem.brief.search["population"]), Journal(), threads
        )
        search.journal.record(search.run, problem.brief)
        return search

    @classmethod
    def rehearse(cls, problem: Problem) -> None:
        """Make a generation and throw it away, so that compiling never counts as search time."""
        cls(problem, _seeded(problem, 2), Journal())._advance()

    def fork(self) -> Search:
        forked = copy.copy(self)
        forked.run, forked.journal = copy.deepcopy(self.run), self.journal.fork()
        return forked

    def as_parts(self) -> dict[str, bytes]:
        return self.journal.as_parts(self.run, self.brief)

    def adopt(self, problem: Problem) -> None:
        self.bare_problem = problem
        self.problem = problem.with_taste(self.run.taste)
        self._breeder: Breeder | None = None

    @property
    def brief(self) -> Brief:
        return self.problem.brief

    @property
    def stop_reason(self) -> str | None:
        """This is the `[search]` key that ends the run here, if one does."""
        reached = [
            key for key in self.run.stops_reached(self.brief.search) if key not in self._waived
        ]
        return next(iter(reached), "generations" if self.run.generation >= self.run.until else None)

    def go_on(self, until: int) -> None:
        """Set a new last generation. A reason to stop that holds already is waived for now."""
        self.run.until = until
        self._waived = set(self.run.stops_reached(self.brief.search))

    def warnings(self) -> list[str]:
        unmet = unmet_requirements(self.problem, self.run.champions)
        if any(MARKS_DROPPED in event for _, event in self.journal.events()[-1:]):
            unmet.append(
                "The last change altered designs that you had scored, so those scores are gone."
            )
        unmet += self.problem.advice(self.run.champions) if self.stop_reason else []
        unmet += self.problem.on_site.trespasses(self.run.champions.genomes[0])
        fixed = self.problem.site_warnings + self.brief.warnings()
        return self.notes + unmet + fixed + self.run.watch.warnings(self.brief)

    def streams(self, purpose: Purpose, count: int) -> Streams:
        return streams(self.brief.search["seed"], self.run.generation, purpose, count)

    def step(self) -> None:
        started, before = perf_counter(), vars(self.run).copy()
        try:  # as `all_or_nothing`, which is too slow for the quickest generations
            self._advance()
        except BaseException:
            vars(self.run).update(before)
            raise
        self.journal.record(self.run, self.brief)
        if self._waived:
            self._waived &= set(self.run.stops_reached(self.brief.search))
        self.run.seconds += perf_counter() - started

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        """Undo the block if it fails, as a user's goal may, so that the run is fit to save."""
        before, problem = vars(self.run).copy(), self.bare_problem
        try:
            yield
        except BaseException:
            vars(self.run).update(before)
            self.adopt(problem)
            raise

    def ranked(self, designs: Designs) -> Designs:
        return designs.take(self._order(designs))

    def admit(self, guests: Designs) -> None:
        """Give the guests the places of the population's worst, and remember the best of them."""
        self._join_population(guests)
        self._remember(guests)

    def _join_population(self, guests: Designs) -> None:
        run = self.run
        run.population = self.ranked(join(guests, run.population).first(run.population.size))

    def _remember(self, newcomers: Designs) -> None:
        self._offer_to_champions(newcomers)
        self.run.kinds = best_of_each_kind(self.run.kinds, newcomers)

    def _offer_to_champions(self, newcomers: Designs) -> None:
        run, problem = self.run, self.problem
        # Rank-sums and fronts depend on the company that a design is in.
        company = [] if self.brief.search["ranking"] == "weighted" else [run.population]
        before = run.champions
        run.champions = choose_champions(problem, before, newcomers, *company)
        if run.champions is not before and run.champions.born[0] == run.generation:
            merit = run.champions.shortfalls[0], -run.champions.scores[0]
            if merit < (before.shortfalls[0], -before.scores[0] - MET):
                run.improved_at = run.generation

    def _order(self, designs: Designs) -> Ints:
        return rank(designs, self.brief.search["ranking"], self.problem.weights)

    def _advance(self) -> None:
        run, settings = self.run, self.brief.search
        published = settings["algorithm"] == "thesis"
        crossover_rate = 1.0 if published else settings["crossover_rate"]
        variation = Variation(published, run.mutation_rate(settings), crossover_rate)
        run.generation += 1
        children, mutated = self._breed(variation)
        run.population = self.ranked(children) if published else self._survivors(children)
        self._remember(children)
        run.watch.add(children)
        run.evaluations += children.size
        run.genes_bred += children.genomes.size
        run.genes_mutated += mutated
        if run.ideas.size and run.generation % generations_per_round(self.brief) == 0:
            self._improve_ideas(variation)
        change = 0.5 if run.improved_at == run.generation else _RATE_CREEP
        adapted = min(max(run.rate_factor * change, _LOWEST_RATE), _HIGHEST_RATE)
        run.rate_factor = adapted if settings["adaptive_mutation"] else 1.0

    def _ready_breeder(self) -> Breeder:
        genomes = self.run.population.genomes
        if self._breeder is None or self._breeder.batch.mothers.shape != genomes.shape:
            self._breeder = Breeder(self.problem, genomes, self.pool)
        return self._breeder

    def _breed(self, variation: Variation) -> tuple[Designs, int]:
        run, genomes, breeder = self.run, self.run.population.genomes, self._ready_breeder()
        mothers, fathers = breeder.batch[:2]
        kinds = run.kinds.genomes[:0] if variation.published else run.kinds.genomes
        choosing = self.streams(Purpose.SELECTION, len(genomes))
        is_universal = self.brief.search["selection"] == "universal"
        choose_parents(genomes, kinds, is_universal, choosing, mothers, fathers)
        if run.featured.size:
            guests, run.featured = run.featured.genomes[: len(genomes)], run.featured.first(0)
            mothers[len(genomes) - len(guests) :] = guests
        breeding = self.streams(Purpose.VARIATION, len(genomes))
        return breeder.breed(breeding, variation, run.generation)

    def _improve_ideas(self, variation: Variation) -> None:
        """Breed a population of children from the ideas."""
        run, breeder = self.run, self._ready_breeder()
        luck, breeding = np.split(self.streams(Purpose.IDEAS, 2 * run.population.size), 2)

        def breed(mothers: Genomes, fathers: Genomes) -> Designs:
            breeder.batch.mothers[:], breeder.batch.fathers[:] = mothers, fathers
            run.evaluations += len(mothers)
            children = breeder.breed(breeding, variation, run.generation)[0]
            self.pool.check()  # since looking at them builds meshes
            return children

        run.ideas = better_ideas(self.problem, run, luck[:, 0], breed)
        if len(born := np.flatnonzero(run.ideas.born == run.generation)):
            self._offer_to_champions(run.ideas.take(born))
        # Not at once, since the population soon passes most that lead it for a while.
        is_stuck = (
            0 <= run.generation - run.improved_at - patience(self.brief) < patience(self.brief)
        )
        if is_stuck and run.champions.shapes[0] not in run.population.shapes:
            self._join_population(run.champions.first(1))

    def _survivors(self, children: Designs) -> Designs:
        elders, settings = self.run.population, self.brief.search
        if settings["ranking"] == "weighted":
            order = BY_SCORE
            shake = shake_for(self.run, settings["shake_after"], self.problem.weights)
        else:
            order, shake = self._order(join(children, elders)), STILL
        penalty = float(settings["clone_penalty"])
        rows = survivors(children.figures, elders.figures, order, penalty, *shake)
        return take_from_both(children, elders, rows)


def _seeded(problem: Problem, size: int) -> Run:
    started = perf_counter()
    settings = problem.brief.search
    seeding = streams(settings["seed"], 0, Purpose.SEEDING, size)
    seeds = problem.evaluate(problem.language.seed(seeding, settings["algorithm"] == "thesis"))
    watch = GoalWatch.fresh(problem.brief)
    watch.add(seeds)
    return Run(
        population=seeds.take(rank(seeds, settings["ranking"], problem.weights)),
        champions=choose_champions(problem, seeds),
        kinds=best_of_each_kind(seeds),
        ideas=first_ideas(problem, seeds.first(0), seeds).first(size),
        featured=seeds.first(0),
        taste=Taste(
            seeds.genomes[:0], seeds.genomes[:0], np.empty(0), Learnt.nothing(seeds.genomes)
        ),
        watch=watch,
        until=settings["generations"] if problem.brief.has_goals else 0,
        evaluations=size,
        seconds=perf_counter() - started,
    )
