"""Drawing shapes from their recipes, and varying them."""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from ...kernels.jit import kernel, subroutine
from ...kernels.randomness import below, uniform
from ...schema import Genomes, Ints, Stream, Streams
from .recipes import COMMON, FAMILIES
from .seeding import genomes_of
from .shape_genes import COLUMNS, FUNNELS, GRAMMAR_GENES, SHAPE_GENES, TENT, VAULT, WALL

_STANCE, _STRETCH, _PLEATS, _TURN, _BULGE, _LOBES, _CORNERS, _OCULI = (
    COLUMNS[key]
    for key in ("shape", "stretch", "pleats", "turn", "bulge", "lobes", "corners", "oculi")
)
_ANEW, _OTHER_KIND = 0.03, 0.1  # chances of a wholly new shape, and of a new one that stands alike
_TICKETS = 240  # that each recipe shares among its ways
_NUDGE = 0.6  # of a gene's range: the longest small step


def _cuts(edge: int, parts: int, into: int, across: int) -> str:
    branch = f" [ [ + + + Edge{across} ] - - - Edge{across} ] "
    return f"Edge{edge} -> {branch.join([f'Edge{into}'] * parts)}\n"


def _diagonals(edge: int, into: int) -> str:
    new = f"Edge{into}"
    branch = f"[ [ [ [ + + {new} ] + + + + {new} ] - - {new} ] - - - - {new} ]"
    return f"Edge{edge} -> {new} {branch} {new}\n"


def _grammar(sides: int, rules: str, branch_angle: int = 60) -> str:
    """Return a grammar on a polygon of like sides or, with 0, on a square of two kinds."""
    axiom = " + ".join(["Edge0"] * sides) if sides else "Edge0 + Edge1 + Edge0 + Edge1"
    return f"{axiom}\n{rules}Angle 30\nSymmetric\nBranchAngle {branch_angle}"


# In four steps: 24 by 24 squares, 36 by 16, and 64 by 9. Then 341 triangles and diamonds, a lattice
# of 256 triangles, and 353 cells as in a leaf.
_PATTERNS = (
    _grammar(0, _cuts(2, 2, 2, 3) + _cuts(3, 2, 3, 2) + _cuts(0, 3, 2, 1) + _cuts(1, 3, 3, 2)),
    _grammar(0, _cuts(0, 3, 2, 1) + _cuts(2, 2, 0, 3) + _cuts(1, 2, 3, 2) + _cuts(3, 2, 1, 0)),
    _grammar(0, _cuts(0, 4, 2, 1) + _cuts(2, 2, 0, 3) + _cuts(1, 3, 3, 2) + _cuts(3, 1, 1, 0)),
    _grammar(4, _diagonals(0, 0) + "Sync\n"),
    _grammar(3, _diagonals(0, 0) + "Sync\n", 45),
    _grammar(4, _diagonals(0, 1) + _diagonals(1, 2) + _diagonals(2, 3) + _cuts(3, 2, 3, 3), 45),
)
GRID, STRIP, _BAND, TRIANGLES, _LATTICE, _LEAF = range(len(_PATTERNS))


class Family(NamedTuple):
    """A Family lists each way to combine a recipe, an outline and an accent."""

    ranges: Ints  # (ways, genes, 2) the least and the most of each gene
    chances: Ints  # (tickets,) ways, each listed as often as it should be drawn


@cache
def family_of(name: str) -> Family:
    ranges: list[list[tuple[int, int]]] = []
    chances: list[int] = []
    for recipe in FAMILIES[name]:
        ways = list(product(recipe.outlines, recipe.accents))
        chances += [len(ranges) + n * len(ways) // _TICKETS for n in range(_TICKETS)]
        for outline, accent in ways:
            genes = {**COMMON, **recipe.own, **outline, **accent}
            spans = (genes.get(key, gene.neutral) for key, gene in SHAPE_GENES.items())
            ranges.append([span if isinstance(span, tuple) else (span, span) for span in spans])
    return Family(np.array(ranges), np.array(chances))


@cache
def patterns(bnf: str, depth_limit: int) -> Genomes:
    """Return the grammar of each pattern, or of the nearest that the BNF can express."""
    found = [genomes_of([text], bnf, depth_limit) for text in _PATTERNS]
    spare = np.concatenate([*found, np.zeros((1, found[0].shape[1]), np.uint16)])[:1]
    grammars = np.concatenate([each if len(each) else spare for each in found])
    grammars[:, GRAMMAR_GENES:] = 0
    return grammars


@kernel
def breed(
    shapes: Ints, fathers: Ints, rates: tuple[float, float], family: Family, streams: Streams
) -> tuple[Ints, int]:
    """Vary `shapes` (designs, genes), and draw one afresh where the stance is below 0.

    Return the pattern for each that is new, or −1, and the number of moves made.
    """
    (rate, crossover_rate), fresh, total = rates, np.full(len(shapes), -1), 0
    for row in range(len(shapes)):
        shape, stream = shapes[row], streams[row]
        luck = uniform(stream) if rate else 1.0
        if shape[_STANCE] < 0 or luck < _ANEW + _OTHER_KIND:
            _draw(shape, family, shape[_STANCE] if luck >= _ANEW else -1, stream)
            fresh[row], total = _pattern_for(shape, stream), total + 1
            continue
        ranges = family.ranges[_nearest_way(shape, family)]
        for gene in range(len(shape) if uniform(stream) < crossover_rate else 0):
            # Only what suits this idea, or half of another would be laid over it.
            if ranges[gene, 0] <= fathers[row, gene] <= ranges[gene, 1] and uniform(stream) < 0.5:
                shape[gene] = fathers[row, gene]
        moves = 1 + int(uniform(stream) * rate * 60) if rate else 0
        for _ in range(moves):
            _nudge(shape, ranges, stream)
        total += moves
    return fresh, total


@subroutine
def _draw(shape: Ints, family: Family, stance: int, stream: Stream) -> None:
    """Draw each gene from one way's ranges, which has this stance if the family knows it."""
    way = 0
    for _ in range(40):
        way = family.chances[below(stream, len(family.chances))]
        if stance < 0 or family.ranges[way, _STANCE, 0] == stance:
            break
    for gene in range(len(shape)):
        low, high = family.ranges[way, gene, 0], family.ranges[way, gene, 1]
        shape[gene] = low + below(stream, high - low + 1)


@subroutine
def _pattern_for(shape: Ints, stream: Stream) -> int:
    if shape[_STANCE] == WALL:
        return _BAND
    if shape[_STRETCH] >= 190:
        return STRIP
    # Pleats, stems and a vault's feet follow the lines of a grid, and petals need its fineness.
    if shape[_PLEATS] or shape[_LOBES] or shape[_STANCE] in (FUNNELS, VAULT):
        return GRID
    luck = uniform(stream)
    if shape[_CORNERS] == 3:
        return _LATTICE if luck < 0.7 and not shape[_OCULI] else GRID
    # A hole or a mast would be as coarse as the leaf's large cells.
    if luck < 0.7 and not shape[_OCULI] and shape[_STANCE] != TENT:
        return _LEAF
    return TRIANGLES if luck > 0.7 and shape[_BULGE] > -40 else GRID


@subroutine
def _nearest_way(shape: Ints, family: Family) -> int:
    """Return the way whose ranges the fewest of a shape's genes are outside."""
    best, fewest = 0, 2 * len(shape)
    for way in range(len(family.ranges)):
        ranges = family.ranges[way]
        outside = len(shape) * (ranges[_STANCE, 0] != shape[_STANCE])
        for gene in range(1, len(shape) if outside < fewest else 0):
            outside += (shape[gene] < ranges[gene, 0]) | (shape[gene] > ranges[gene, 1])
        if outside < fewest:
            best, fewest = way, outside
    return best


@subroutine
def _nudge(shape: Ints, ranges: Ints, stream: Stream) -> None:
    """Move one gene a little, of those that have a range. One that is outside it may stay so."""
    gene = _TURN
    for _ in range(40):
        tried = below(stream, len(shape))
        if ranges[tried, 1] > ranges[tried, 0]:
            gene = tried
            break
    low, high = min(ranges[gene, 0], shape[gene]), max(ranges[gene, 1], shape[gene])
    step = 1 + int(uniform(stream) ** 2 * _NUDGE * (high - low))
    moved = shape[gene] + step * (1 - 2 * below(stream, 2))
    shape[gene] = (moved + 180) % 360 - 180 if gene == _TURN else min(max(moved, low), high)
