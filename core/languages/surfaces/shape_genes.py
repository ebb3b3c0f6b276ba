"""The genes that give a grown net its shape, and their place in a genome. It loads no numba.

They fill the end of the row, which then closes with a mark. A genome with no mark is all grammar,
so genomes with and without a shape can share a run.
"""

import math
import re
from typing import Any, NamedTuple

import numpy as np

from ...errors import clipped
from ...schema import Bools, Genomes, Ints
from ...text.words import Word

STANCES = ("Canopy", "Shell", "Vault", "Tent", "Funnels", "Wall", "Free")
CANOPY, SHELL, VAULT, TENT, FUNNELS, WALL, FREE_FORM = range(len(STANCES))
_COUNT, _PERCENT, _DEGREES = 1.0, 0.01, math.pi / 180


class Gene(NamedTuple):
    low: int
    high: int
    neutral: int = 0
    unit: float = _PERCENT


# Genomes hold these by position: add new ones at the end. docs/shapes.md says what each does.
SHAPE_GENES = {
    "shape": Gene(0, len(STANCES) - 1, CANOPY, _COUNT),
    "corners": Gene(3, 8, 4, _COUNT),
    "bulge": Gene(-100, 100),
    "lobes": Gene(0, 100),
    "stretch": Gene(50, 900, 100),
    "taper": Gene(-80, 80),
    "bend": Gene(-330, 330, 0, _DEGREES),
    "snake": Gene(-90, 90, 0, _DEGREES),
    "size": Gene(20, 200, 100),
    "turn": Gene(-180, 180, 0, _DEGREES),
    "eaves": Gene(30, 400, 100),
    "rise": Gene(-200, 500, 100),
    "arches": Gene(0, 100, 50),
    "saddle": Gene(0, 200),
    "tilt": Gene(0, 200),
    "props": Gene(1, 7, 1, _COUNT),
    "oculi": Gene(0, 24, 0, _COUNT),
    "opening": Gene(5, 50, 20),
    "pleats": Gene(0, 24, 0, _COUNT),
    "depth": Gene(0, 200, 70),
    "flips": Gene(0, 6, 0, _COUNT),
    "chevrons": Gene(0, 6, 0, _COUNT),
    "waves": Gene(0, 9, 0, _COUNT),
    "ruffles": Gene(0, 12, 0, _COUNT),
    "swell": Gene(0, 200, 50),
    "sway": Gene(-180, 180, 0, _DEGREES),
    "cup": Gene(-170, 170, 0, _DEGREES),
    "curl": Gene(-400, 400, 0, _DEGREES),
    "twist": Gene(-270, 270, 0, _DEGREES),
    "reach": Gene(20, 150, 70),
    "point": Gene(0, 100),
    "grip": Gene(0, 1, 0, _COUNT),
    "parting": Gene(25, 55, 32),  # never small, as a goal of shelter would close it
}
LOWS, HIGHS, NEUTRAL, _UNITS = map(np.array, zip(*SHAPE_GENES.values(), strict=True))
COLUMNS = {key: column for column, key in enumerate(SHAPE_GENES)}
GRAMMAR_GENES = 208  # those that a genome with a shape has left
_PLACES = slice(GRAMMAR_GENES, GRAMMAR_GENES + len(SHAPE_GENES))
_MARK = np.array([0xF0B3, 0x5AFE], np.uint16)  # far above any gene that breeding makes
_RECORD = np.dtype([(key, "f8") for key in SHAPE_GENES])


def have_shapes(genomes: Genomes) -> Bools:
    return (genomes[..., -2:] == _MARK).all(axis=-1) if genomes.size else np.zeros(0, np.bool_)


def shapes_of(genomes: Genomes) -> Ints:
    """Return the shape genes (..., genes) of genomes that have them."""
    return genomes[..., _PLACES].astype(np.int16).astype(np.int64)


def grammar_of(genomes: Genomes) -> Genomes:
    """Return one genome or many, without their shapes."""
    plain = genomes.copy()
    plain[have_shapes(genomes), GRAMMAR_GENES:] = 0
    return plain


def with_shapes(grammars: Genomes, shapes: Ints) -> Genomes:
    """Return the genomes with these shape genes (..., genes), each brought within its range."""
    genomes = grammars.copy()
    genomes[..., GRAMMAR_GENES:] = 0
    genomes[..., _PLACES], genomes[..., -2:] = np.clip(shapes, LOWS, HIGHS), _MARK
    return genomes


def as_record(shape: Ints) -> Any:
    """Return the genes by name for the kernels, as counts, shares and radians."""
    return (shape * _UNITS).view(_RECORD)[0]


def as_lines(shape: Ints) -> str:
    """Return a grammar's lines for a shape, leaving out what is neutral."""
    genes = list(zip(SHAPE_GENES, shape.tolist(), NEUTRAL.tolist(), strict=True))[1:]
    lines = (f"{key.title()} {value}\n" for key, value, neutral in genes if value != neutral)
    return f"Shape {STANCES[shape[0]]}\n{''.join(lines)}"


def read_numbers(text: str) -> Ints | str:
    """Return the genes in the end of a genome's text, or what is wrong. Any others are neutral."""
    shape, words = NEUTRAL.copy(), re.findall(r"[^\s,;]+", text)
    if not 0 < len(words) <= len(shape):
        return f"its shape has {len(words)} genes, and must have from 1 to {len(shape)}"
    for column, (word, (key, gene)) in enumerate(zip(words, SHAPE_GENES.items(), strict=False)):
        if not _is_within(word, gene):
            return (
                f"'{clipped(word)}', for the shape's {key}, is not from {gene.low} to {gene.high}"
            )
        shape[column] = int(word)
    return shape


def _is_within(text: str, gene: Gene) -> bool:
    return bool(re.fullmatch("-?[0-9]{1,5}", text)) and gene.low <= int(text) <= gene.high


def read_lines(lines: list[list[Word]]) -> Ints | None:
    """Return the genes of lines that each begin with a gene's name, or None if there are none."""
    shape, seen = NEUTRAL.copy(), set()
    for name, *rest in lines:
        key, value = name.text.lower(), rest[0] if rest else name.then("")
        if key in seen:
            raise name.fault(f"{key.title()} is given twice: keep one.")
        seen.add(key)
        shape[COLUMNS[key]] = _value_of(key, value)
        if rest[1:]:
            found = clipped(rest[1].text)
            raise rest[1].fault(f"'{found}' does not belong here: start a new line for it.")
    return shape if lines else None


def _value_of(key: str, word: Word) -> int:
    gene, text = SHAPE_GENES[key], word.text
    if key == "shape":
        if text.title() not in STANCES:
            raise word.fault(f"Shape needs one of {', '.join(STANCES)}.")
        return STANCES.index(text.title())
    if not _is_within(text, gene):
        raise word.fault(f"{key.title()} needs a whole number from {gene.low} to {gene.high}.")
    return int(text)
