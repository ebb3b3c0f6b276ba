"""A first generation that is worth looking at. Few random grammars subdivide at all."""

from contextlib import suppress
from functools import cache

import numpy as np

from ...errors import UserError
from ...schema import Bools, Floats, Genomes
from .bnf_tables import rule_family
from .derivation import GENES
from .grammar_to_genome import genome_for
from .notation import parse, parse_shape
from .settings import GRAMMAR
from .spec import SPEC


@cache
def ready_made(bnf: str, depth_limit: int) -> Genomes:
    """Return the genomes of the ready-made grammars that have no shape."""
    plain = [text for text in GRAMMAR.ready_made() if parse_shape(text) is None]
    return genomes_of(plain, bnf, depth_limit)


def genomes_of(texts: list[str], bnf: str, depth_limit: int) -> Genomes:
    """Return the genomes of those grammars that the BNF can express."""
    genomes = []
    for text in texts:
        with suppress(UserError):
            genomes.append(genome_for(parse(text), rule_family(bnf, depth_limit)))
    return np.array(genomes, np.uint16).reshape(-1, GENES)


def is_promising(metrics: Floats, steps: int) -> Bools:
    """Tell from (designs, metrics) which are cut up all over, and are not slivers or spikes."""
    keys = "faces", "cell_shape", "smoothness", "largest_cell", "surface_area"
    faces, cell_shape, smoothness, largest, area = SPEC.in_goal_units(keys, metrics, {}).T
    enough = 2.0 ** min(steps, 4)
    is_even = (faces >= enough) & (largest <= area * 2 / enough)
    return is_even & (cell_shape >= 70) & (smoothness >= 88)
