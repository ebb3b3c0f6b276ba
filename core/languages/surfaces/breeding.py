"""Changing genomes.

A gene's meaning depends on all the genes before it, so the thesis's operators scramble whatever
follows a change. The default ones replace the genes of one whole part of the grammar.
"""

import numpy as np

from ...kernels.jit import kernel, subroutine
from ...kernels.randomness import below, uniform
from ...schema import Genome, Genomes, Stream, Streams
from .bnf_tables import Bnf
from .derivation import GENES, Derivation, derive, expand

_Rates = tuple[float, float]  # of mutation and of crossover
_Work = tuple[Derivation, Derivation]
GENE_VALUES = 1000
_REGROW, _RECHOOSE, _WRAP, _COPY = range(4)


@kernel
def breed_as_published(children: Genomes, rate: float, is_crossed: bool, streams: Streams) -> int:
    """Cross neighbouring rows at one point, then redraw genes at this rate. Count the redrawn."""
    mutated = 0
    for first in range(0, len(children) - 1 if is_crossed else 0, 2):
        for n in range(below(streams[first], GENES), GENES):
            children[first, n], children[first + 1, n] = children[first + 1, n], children[first, n]
    for child in range(len(children)):
        for n in range(GENES):
            if uniform(streams[child]) < rate:
                children[child, n], mutated = below(streams[child], GENE_VALUES), mutated + 1
    return mutated


@kernel
def breed(
    children: Genomes, fathers: Genomes, rates: _Rates, bnf: Bnf, work: _Work, streams: Streams
) -> int:
    """Vary `children`, which start as the mothers, and return the number of moves made."""
    (rate, crossover_rate), (own, other) = rates, work
    supply, total = np.empty(GENES, np.uint16), 0
    for row in range(len(children)):
        child, stream = children[row], streams[row]
        derive(bnf, child, own)
        moves = 1 + int(uniform(stream) * rate * own.counts[0].genes / 2) if rate else 0
        for move in range(-1 if uniform(stream) < crossover_rate else 0, moves):
            node = own.nodes[below(stream, own.counts[0].nodes)]
            kind = _COPY if move < 0 else below(stream, 4)
            first, last, at = node.first, node.last, int(kind in (_RECHOOSE, _WRAP))
            if kind == _COPY:
                derive(bnf, fathers[row] if move < 0 else child, other)
                first, last = _part_named(other, node.name, stream)
            first = last if kind == _REGROW else first + (kind == _RECHOOSE)
            _splice(supply, at, other.genes if kind == _COPY else own.genes, first, last, stream)
            supply[0] = below(stream, GENE_VALUES) if at else supply[0]
            other.counts[0].words = other.counts[0].genes = other.counts[0].nodes = 0
            expand(bnf, node.name, node.depth, supply, other)
            at = min(GENES, node.first + other.counts[0].genes)
            for n in range(node.first, at):
                child[n] = other.genes[n - node.first]
            _splice(child, at, own.genes, node.last, own.counts[0].genes, stream)
            derive(bnf, child, own)
        for n in range(GENES):
            child[n] = own.genes[n] if n < own.counts[0].genes else 0
        total += moves
    return total


@subroutine
def _splice(genome: Genome, at: int, source: Genome, first: int, last: int, stream: Stream) -> None:
    """Fill from `at` on with a range of the source, then with random genes for any more read."""
    for n in range(at, GENES):
        place = first + n - at
        genome[n] = source[place] if place < last else below(stream, GENE_VALUES)


@subroutine
def _part_named(derivation: Derivation, name: int, stream: Stream) -> tuple[int, int]:
    """Return the range of genes of a random part with this name, or an empty one."""
    first = last = seen = 0
    for number in range(derivation.counts[0].nodes):
        node = derivation.nodes[number]
        seen += node.name == name
        if node.name == name and below(stream, seen) == 0:
            first, last = node.first, node.last
    return first, last
