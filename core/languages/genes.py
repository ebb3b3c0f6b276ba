"""Binary, real and permutation genes, with the house paper's mutations and crossovers.

A genome is one row of whole numbers, in named segments. A real gene counts ten-thousandths, so
that its text is exact.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..kernels.jit import kernel, subroutine
from ..kernels.randomness import below, pop_shuffled, uniform
from ..schema import Genome, Genomes, Ints, Stream, Streams
from ..text.numerals import USE_POINTS
from .plumbing import partners
from .protocol import Invalid, Variation

REAL, BIT, RARE_BIT, ORDER = range(4)
STEPS = 10_000
RARITY = 0.1  # the share of rare bits that are 1


class Segment(NamedTuple):
    name: str
    kind: int
    size: int


class Genes:
    def __init__(self, segments: Sequence[Segment]) -> None:
        self._segments = [segment for segment in segments if segment.size]
        sizes = [segment.size for segment in self._segments]
        ends, kinds = np.cumsum(sizes), [segment.kind for segment in self._segments]
        self.table = np.column_stack([kinds, ends - sizes, ends])  # a row for each segment
        self.size = int(ends[-1])
        limits = [{REAL: STEPS, ORDER: s.size}.get(s.kind, 2) for s in self._segments]
        self._limits = np.repeat(limits, sizes)

    def fitted(self, genomes: Genomes) -> Genomes:
        """Return rows of any width and content made well-formed. A well-formed one is kept."""
        rows = np.zeros((len(genomes), self.size), np.int16)
        given = np.nan_to_num(genomes[:, : self.size])
        rows[:, : given.shape[1]] = given.clip(0, self._limits[: given.shape[1]] - 1)
        for _, first, last in self.table[self.table[:, 0] == ORDER]:
            rows[:, first:last] = rows[:, first:last].argsort(kind="stable").argsort()
        return rows

    def drawn(self, streams: Streams) -> Genomes:
        genomes = np.zeros((len(streams), self.size), np.int16)
        draw_all(genomes, self.table, streams)
        return genomes

    def varied(
        self, mothers: Genomes, fathers: Genomes, streams: Streams, variation: Variation
    ) -> tuple[Genomes, int]:
        children, fathers = mothers.copy(), partners(mothers, fathers, variation.published)
        rates = variation.mutation_rate, variation.crossover_rate
        return children, conceive_all(mothers, fathers, children, self.table, rates, streams)

    def write(self, genome: Genome) -> str:
        genes, words = genome.tolist(), []
        for kind, first, last in self.table.tolist():
            own = genes[first:last]
            shown = [f"{gene / STEPS:.4f}" for gene in own] if kind == REAL else map(str, own)
            words.append(("" if kind in (BIT, RARE_BIT) else " ").join(shown))
        return " | ".join(words)

    def read(self, text: str) -> Genome | Invalid:
        parts = text.split("|")
        if len(parts) != len(self._segments):
            return Invalid(
                f"it must have {len(self._segments)} parts between bars, not {len(parts)}"
                if text.strip()
                else "it is empty"
            )
        genes: list[int] = []
        for number, (part, segment) in enumerate(zip(parts, self._segments, strict=True), start=1):
            if (own := _read_segment(part, segment)) is None:
                wanted = {
                    REAL: "numbers from 0 to below 1",
                    ORDER: f"numbers, 0 to {segment.size - 1} once each",
                }.get(segment.kind, "digits, each 0 or 1")
                if segment.kind == REAL and "." not in part and "0," in part:
                    wanted += f": {USE_POINTS}"
                return Invalid(f"part {number} ({segment.name}) must be {segment.size} {wanted}")
            genes += own
        return np.array(genes, np.int16)


class GeneOperators:
    """A language that can build every well-formed genome inherits these, and sets `_genes`."""

    _genes: Genes

    def check_site(self) -> None:
        """Accept any site on which the language could be set up."""

    def seed(self, streams: Streams, published: bool) -> Genomes:
        return self._genes.drawn(streams)

    def vary(
        self, mothers: Genomes, fathers: Genomes, streams: Streams, variation: Variation
    ) -> tuple[Genomes, int]:
        return self._genes.varied(mothers, fathers, streams, variation)

    def repair(self, genomes: Genomes, streams: Streams) -> Genomes:
        return self._genes.fitted(genomes)

    def read(self, text: str) -> Genome | Invalid:
        return self._genes.read(text)

    def write(self, genome: Genome) -> str:
        return self._genes.write(genome)


def _read_segment(text: str, segment: Segment) -> list[int] | None:
    words = text.replace(",", " ").split()
    try:
        numbers = list(map(float, "".join(words) if segment.kind in (BIT, RARE_BIT) else words))
    except ValueError:
        return None
    if len(numbers) != segment.size:
        return None
    if segment.kind == REAL:
        is_right = all(0 <= number < 1 for number in numbers)
        return [min(round(n * STEPS), STEPS - 1) for n in numbers] if is_right else None
    is_order = sorted(numbers) == list(range(segment.size))
    is_right = is_order if segment.kind == ORDER else set(numbers) <= {0, 1}
    return list(map(int, numbers)) if is_right else None


@subroutine
def draw(genome: Genome, table: Ints, stream: Stream) -> None:
    for kind, first, last in table:
        for n in range(first, last):
            if kind == RARE_BIT:
                genome[n] = uniform(stream) < RARITY
            else:
                genome[n] = n - first if kind == ORDER else below(stream, 2 if kind else STEPS)
        for remaining in range(last - first if kind == ORDER else 0, 1, -1):
            pop_shuffled(genome[first:last], remaining, stream)


@subroutine
def mutate(genome: Genome, table: Ints, rate: float, stream: Stream) -> int:
    """Mutate in place, and return the number of genes that were touched."""
    # The paper pairs rates of 0.05 and 0.2 with amounts of 0.15 and 0.35: this is their line.
    amount, touched = 0.15 + (rate - 0.05) * 4 / 3, 0
    for kind, first, last in table:
        for n in range(first, last):
            if uniform(stream) >= rate:
                continue
            touched += 1
            if kind == REAL:
                change = round((2 * uniform(stream) - 1) * amount * STEPS)
                genome[n] = min(max(genome[n] + change, 0), STEPS - 1)
            elif kind == ORDER:
                other = first + below(stream, last - first)
                genome[n], genome[other] = genome[other], genome[n]
            else:
                # Flipping a rare bit would soon make it common.
                genome[n] = 1 - genome[n] if kind == BIT else uniform(stream) < RARITY
    return touched


@kernel
def cycle_crossover(mother: Genome, father: Genome, child: Genome) -> None:
    """Fill `child` with the first cycle from its mother, the next from its father, and so on."""
    for n in range(len(child)):
        child[n] = -1
    is_mothers = True
    for start in range(len(child)):
        if child[start] < 0:
            at = start
            while child[at] < 0:
                child[at] = mother[at] if is_mothers else father[at]
                wanted, at = father[at], 0
                while mother[at] != wanted:
                    at += 1
            is_mothers = not is_mothers


@subroutine
def cross(mother: Genome, father: Genome, child: Genome, table: Ints, stream: Stream) -> None:
    """Fill `child` by uniform crossover, and by cycle crossover for permutations."""
    for kind, first, last in table:
        if kind == ORDER:
            cycle_crossover(mother[first:last], father[first:last], child[first:last])
            continue
        for n in range(first, last):
            child[n] = mother[n] if below(stream, 2) else father[n]


@subroutine
def conceive(
    mother: Genome,
    father: Genome,
    child: Genome,
    table: Ints,
    rates: tuple[float, float],
    stream: Stream,
) -> int:
    """Fill `child`, at these rates of mutation and crossover, and return how many genes mutated."""
    for n in range(len(child)):
        child[n] = mother[n]
    if uniform(stream) < rates[1]:
        cross(mother, father, child, table, stream)
    return mutate(child, table, rates[0], stream)


@kernel
def draw_all(genomes: Genomes, table: Ints, streams: Streams) -> None:
    for n in range(len(genomes)):
        draw(genomes[n], table, streams[n])


@kernel
def conceive_all(
    mothers: Genomes,
    fathers: Genomes,
    children: Genomes,
    table: Ints,
    rates: tuple[float, float],
    streams: Streams,
) -> int:
    mutated = 0
    for n in range(len(children)):
        mutated += conceive(mothers[n], fathers[n], children[n], table, rates, streams[n])
    return mutated
