"""A first generation that is worth looking at. Few random grammars subdivide at all."""

from contextlib import suppress
from functools import cache

import numpy as np

from ...errors import UserError
from ...schema import Array
from .bnf_tables import universe
from .derivation import GENES
from .grammar_to_genome import genome_for
from .notation import parse
from .spec import GRAMMAR, SPEC


@cache
def ready_made(bnf: str, depth_limit: int) -> Array:
    return expressed(GRAMMAR.ready_made(), bnf, depth_limit)


def expressed(texts: list[str], bnf: str, depth_limit: int) -> Array:
    """The genomes of those grammars that the BNF can express."""
    genomes = []
    for text in texts:
        with suppress(UserError):
            genomes.append(genome_for(parse(text), universe(bnf), depth_limit))
    return np.array(genomes, np.uint16).reshape(-1, GENES)


def is_promising(metrics: Array, steps: int) -> Array:
    """Whether each design is cut up all over, and is neither slivers nor spikes."""
    keys = "faces", "cell_shape", "smoothness", "largest_cell", "surface_area"
    faces, cell_shape, smoothness, largest, area = SPEC.in_goal_units(keys, metrics, {}).T
    enough = 2.0 ** min(steps, 4)
    is_even = (faces >= enough) & (largest <= area * 2 / enough)
    return is_even & (cell_shape >= 70) & (smoothness >= 88)
