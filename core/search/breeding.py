"""Breeding and measuring a generation's children on all the threads."""

from concurrent.futures import Future

from ..languages.batch import MUTATED, is_finished, post
from ..languages.protocol import Variation
from ..schema import Genomes, Streams
from .designs import Designs, join
from .problem import Problem
from .threads import RowPool


def children_of(
    problem: Problem,
    pool: RowPool,
    parents: tuple[Genomes, Genomes],
    streams: Streams,
    variation: Variation,
    generation: int,
) -> tuple[Designs, int]:
    """Return the parents' children, measured, and the number of genes that mutated."""
    mothers, fathers = parents

    def breed(rows: slice) -> tuple[Designs, int]:
        genomes, mutated = problem.language.vary(
            mothers[rows], fathers[rows], streams[rows], variation
        )
        return problem.evaluate(genomes, generation), mutated

    shares = pool.map(breed, len(mothers))
    return join(*(children for children, _ in shares)), sum(mutated for _, mutated in shares)


class Breeder:
    """A Breeder serves one problem and size of population. The caller fills in the parents."""

    def __init__(self, problem: Problem, like: Genomes, pool: RowPool) -> None:
        self._problem, self._pool = problem, pool
        self.batch = problem.blank_batch(like, pool.threads)
        self._workers = problem.batch_workers(self.batch)
        self._helpers: list[Future[None] | None] = [None] * (len(self._workers) - 1)

    def breed(self, streams: Streams, variation: Variation, generation: int) -> tuple[Designs, int]:
        """Return the children, which hold only until the next call, and how many genes mutated."""
        batch = self.batch
        if variation.published or not self._workers:
            parents = batch.mothers, batch.fathers
            return children_of(self._problem, self._pool, parents, streams, variation, generation)
        post(batch.counters, batch.orders, batch.streams, streams, *variation[1:], generation)
        for number, helper in enumerate(self._helpers):
            if helper is None or helper.done():
                if helper:
                    helper.result()  # to raise what it may have failed with
                self._helpers[number] = self._pool.helpers.submit(self._workers[number + 1])
        self._workers[0]()
        if not is_finished(batch):
            # A helper has slow work or no core, and spinning could keep it from getting one.
            self._helpers = [helper and helper.result() for helper in self._helpers]
        children = self._problem.with_picks(batch.children, batch.figures)
        return children, int(batch.counters[MUTATED])
