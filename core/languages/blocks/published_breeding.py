"""Crossover and mutation as sections 4.7 and 4.8 of the thesis describe them."""

import numpy as np

from ...kernels.jit import kernel, subroutine
from ...kernels.randomness import below, pop_shuffled, uniform
from ...schema import Array
from .entrances import Access
from .placing import Workspace, genes_that_fit
from .rule_tables import Grammar


@kernel
def breed(
    mothers: Array,
    children: Array,
    rates: tuple[float, float],
    work: Workspace,
    grammar: Grammar,
    access: Access,
    streams: Array,
) -> int:
    """Cross neighbouring rows and mutate them. `children` starts as a copy of `mothers`."""
    mutation_rate, crossover_rate = rates
    cuts = np.empty(mothers.shape[1] - 1, np.int64)
    for row in range(0, len(mothers) - 1, 2):
        if uniform(streams[row]) < crossover_rate:
            pair = slice(row, row + 2)
            _cross(mothers[pair], children[pair], cuts, work, grammar, access, streams[row])
    mutated = 0
    for row in range(len(children)):
        mutated += _mutate(children[row], mutation_rate, work, grammar, access, streams[row])
    return mutated


@subroutine
def _swap_tails(parents: Array, children: Array, cut: int) -> None:
    for gene in range(parents.shape[1]):
        first = 0 if gene < cut else 1
        children[0, gene] = parents[first, gene]
        children[1, gene] = parents[1 - first, gene]


@subroutine
def _cross(
    parents: Array,
    children: Array,
    cuts: Array,
    work: Workspace,
    grammar: Grammar,
    access: Access,
    stream: Array,
) -> None:
    """Try the cuts in random order until both children are valid, or else copy the parents."""
    length = parents.shape[1]
    for n in range(len(cuts)):
        cuts[n] = n + 1
    for remaining in range(len(cuts), 0, -1):
        _swap_tails(parents, children, pop_shuffled(cuts, remaining, stream))
        if (
            genes_that_fit(children[0], work, grammar, access)[0] == length
            and genes_that_fit(children[1], work, grammar, access)[0] == length
        ):
            return
    _swap_tails(parents, children, length)


@subroutine
def _mutate(
    genome: Array, rate: float, work: Workspace, grammar: Grammar, access: Access, stream: Array
) -> int:
    """Redraw each gene with this probability, and cancel a draw that makes the design invalid."""
    mutated = 0
    for gene in range(len(genome)):
        if uniform(stream) < rate:
            before = genome[gene]
            genome[gene] = 1 + below(stream, len(grammar.moves) - 1)
            if genes_that_fit(genome, work, grammar, access)[0] < len(genome):
                genome[gene] = before
            mutated += genome[gene] != before
    return mutated
