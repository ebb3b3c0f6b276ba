"""Crossover and mutation as sections 4.7 and 4.8 of the thesis describe them."""

import numpy as np

from ...kernels.jit import kernel, subroutine
from ...kernels.randomness import below, pop_shuffled, uniform
from ...schema import Genome, Genomes, Ints, Stream, Streams
from .placing import Workspace, genes_that_fit


@kernel
def breed(
    mothers: Genomes,
    children: Genomes,
    rates: tuple[float, float],
    work: Workspace,
    streams: Streams,
) -> int:
    """Cross neighbouring rows and mutate them. `children` starts as a copy of `mothers`."""
    mutation_rate, crossover_rate = rates
    cuts = np.empty(mothers.shape[1] - 1, np.int64)
    for row in range(0, len(mothers) - 1, 2):
        if uniform(streams[row]) < crossover_rate:
            pair = slice(row, row + 2)
            _cross(mothers[pair], children[pair], cuts, work, streams[row])
    mutated = 0
    for row in range(len(children)):
        mutated += _mutate(children[row], mutation_rate, work, streams[row])
    return mutated


@subroutine
def _swap_tails(parents: Genomes, children: Genomes, cut: int) -> None:
    for gene in range(parents.shape[1]):
        first = 0 if gene < cut else 1
        children[0, gene] = parents[first, gene]
        children[1, gene] = parents[1 - first, gene]


@subroutine
def _cross(
    parents: Genomes, children: Genomes, cuts: Ints, work: Workspace, stream: Stream
) -> None:
    """Try the cuts in random order until both children are valid, or else copy the parents."""
    length = parents.shape[1]
    for n in range(len(cuts)):
        cuts[n] = n + 1
    for remaining in range(len(cuts), 0, -1):
        _swap_tails(parents, children, pop_shuffled(cuts, remaining, stream))
        is_first_valid = genes_that_fit(children[0], work)[0] == length
        if is_first_valid and genes_that_fit(children[1], work)[0] == length:
            return
    _swap_tails(parents, children, length)


@subroutine
def _mutate(genome: Genome, rate: float, work: Workspace, stream: Stream) -> int:
    """Redraw each gene with this probability, and cancel a draw that makes the design invalid."""
    mutated = 0
    for gene in range(len(genome)):
        if uniform(stream) < rate:
            before = genome[gene]
            genome[gene] = 1 + below(stream, len(work.grammar.moves) - 1)
            if genes_that_fit(genome, work)[0] < len(genome):
                genome[gene] = before
            mutated += genome[gene] != before
    return mutated
