"""A genome as text: rule numbers, and entrances such as @3:-2, in cells from the origin's."""

import re

import numpy as np

from ...errors import clipped
from ...schema import Ints
from ..protocol import Invalid
from .lattice import GRID, Lattice
from .rule_tables import ENTRANCE, GENE, Grammar, entrance_column, entrance_gene


def read_genes(text: str, grammar: Grammar, lattice: Lattice) -> Ints | Invalid:
    genes, last = [], len(grammar.moves) - 1
    for position, word in enumerate(re.findall(r"[^\s,;]+", text), start=1):
        if found := re.fullmatch("@(-?[0-9]{1,9}):(-?[0-9]{1,9})", word):
            column = np.array([int(found[1]), int(found[2])]) - lattice.first[:2]
            if not lattice.holds(column):
                return Invalid(f"the entrance {word}, at position {position}, is outside {GRID}")
            genes.append(int(entrance_gene(column, lattice)))
        elif re.fullmatch("[0-9]{1,9}", word) and 1 <= int(word) <= last:
            genes.append(int(word))
        else:
            return Invalid(
                f"'{clipped(word)}', at position {position}, is not a rule from 1 to {last}"
            )
    return np.array(genes, GENE) if genes else Invalid("it is empty")


def write_genes(genes: Ints, lattice: Lattice) -> str:
    def word(gene: int) -> str:
        x, y = entrance_column(gene, lattice) + lattice.first[:2]
        return f"@{x}:{y}"

    return " ".join(str(gene) if gene < ENTRANCE else word(gene) for gene in genes.tolist() if gene)
