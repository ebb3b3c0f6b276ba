"""A genome as a list of moves, and as text.

A move is a row of whole numbers: its kind, and then the genes below. Places and sizes are
percentages of the envelope, so a design stretches with its site. The last two moves are always
those that answer the repellers and the attractors.
"""

import re
from typing import NamedTuple

import numpy as np

from ...errors import clipped
from ...schema import Genome, Genomes
from ..protocol import Invalid


class Gene(NamedTuple):
    usual: int  # what a text that leaves it out means, so it can never change
    low: int
    high: int
    stride: int = 1  # its values are multiples of this


GENES = {
    "x": Gene(50, 0, 100),
    "y": Gene(50, 0, 100),
    "width": Gene(100, 1, 100),  # along `turn`
    "depth": Gene(100, 1, 100),
    "floor": Gene(0, 0, 100),
    "top": Gene(100, 0, 100),
    "turn": Gene(0, 0, 345, 15),  # degrees anticlockwise from +x
    "pitch": Gene(90, 35, 90),  # of its sides, in degrees
    "step": Gene(0, 0, 6),  # storeys to a terrace; 0 leaves a slope smooth
    "count": Gene(1, 1, 8),
    "wing": Gene(12, 7, 18),  # m
    "storeys": Gene(2, 2, 6),
    "twist": Gene(0, 0, 270, 90),  # degrees from one sky garden to the next
    "start": Gene(0, 0, 100),  # percent of the way through the suns, from east to west
    "end": Gene(100, 0, 100),
}
KINDS = {
    "none": "",
    "court": "x y width depth floor pitch step count wing",
    "notch": "x y width depth floor turn pitch step count",
    "street": "x y width floor turn pitch step count",
    "passage": "x y width floor top turn pitch count",
    "slope": "width floor turn step count",
    "undercut": "width top turn count",
    "sun": "x y width depth floor step count start end",
    "gardens": "width depth floor top turn count storeys twist",
    "tower": "x y width depth top turn pitch count",
    "wing": "x y width depth top turn count",
    "bridge": "x y width depth floor top turn count",
    "hollow": "turn pitch step wing",
    "reach": "top wing storeys",
}
NONE, COURT, NOTCH, STREET, PASSAGE, SLOPE, UNDERCUT, SUN, GARDENS = range(9)
TOWER, WING, BRIDGE, HOLLOW, REACH = range(9, len(KINDS))
FREE_MOVES, MOVES, COLUMNS = 8, 10, 1 + len(GENES)
MOVE = np.dtype([(name, np.float64) for name in ("kind", *GENES)])  # as kernels see one

Move = dict[str, float]  # "kind", and any of its genes

_NAMES = list(KINDS)
_USUAL, _LOW, _HIGH, _STRIDE = np.array(list(GENES.values())).T
_IS_USED = np.array([[name in used.split() for name in GENES] for used in KINDS.values()])
_TURN = list(GENES).index("turn")
_BLANK = {"kind": NONE} | {name: gene.usual for name, gene in GENES.items()}


def fitted(genomes: Genomes) -> Genomes:
    """Return the nearest valid genomes to rows of any width and content."""
    rows = np.zeros((len(genomes), MOVES * COLUMNS))
    rows[:, : genomes.shape[1]] = np.nan_to_num(genomes[:, : rows.shape[1]])
    rows = rows.reshape(-1, MOVES, COLUMNS)
    kinds, genes = rows[..., 0].clip(NONE, BRIDGE).astype(int), rows[..., 1:]
    kinds[:, FREE_MOVES:] = HOLLOW, REACH
    genes = (genes / _STRIDE).round() * _STRIDE
    genes[..., _TURN] %= 360
    rows = np.dstack([kinds, np.where(_IS_USED[kinds], genes.clip(_LOW, _HIGH), _USUAL)])
    order = (kinds[:, :FREE_MOVES, None] == NONE).argsort(axis=1, kind="stable")
    rows[:, :FREE_MOVES] = np.take_along_axis(rows, order, axis=1)
    return rows.reshape(-1, MOVES * COLUMNS).astype(np.int16)


def genomes_of(designs: list[list[Move]]) -> Genomes:
    """Return a genome for each list of moves. Those that do not fit are dropped."""
    rows = np.tile(np.array(list(_BLANK.values()), float), (len(designs), MOVES, 1))
    for own, moves in zip(rows, designs, strict=True):
        places = iter(range(FREE_MOVES))
        for move in moves:
            is_fixed = move["kind"] >= HOLLOW
            place = FREE_MOVES + int(move["kind"]) - HOLLOW if is_fixed else next(places, None)
            if place is not None:
                own[place] = list((_BLANK | move).values())
    return fitted(rows.reshape(len(designs), MOVES * COLUMNS))


def moves_of(genome: Genome) -> list[Move]:
    rows = genome.reshape(MOVES, COLUMNS).tolist()
    return [dict(zip(_BLANK, row, strict=True)) for row in rows if row[0] != NONE]


def name_of(move: Move) -> str:
    return _NAMES[int(move["kind"])]


def as_text(move: Move) -> str:
    genes = (f"{name}={move[name]}" for name, gene in GENES.items() if move[name] != gene.usual)
    return " ".join([name_of(move), *genes])


def write(genome: Genome) -> str:
    return "; ".join(map(as_text, moves_of(genome)))


def read(text: str) -> Genome | Invalid:
    moves: list[Move] = []
    for words in filter(None, map(str.split, re.sub(r"\s*=\s*", "=", text.lower()).split(";"))):
        if words[0] not in _NAMES[1:]:
            return Invalid(f"'{clipped(words[0])}' is not a move: use {', '.join(_NAMES[1:])}")
        moves.append({"kind": _NAMES.index(words[0])})
        for name, _, value in (word.partition("=") for word in words[1:]):
            if name not in (own := KINDS[words[0]].split()):
                return Invalid(f"{words[0]} has no '{clipped(name)}': it has {', '.join(own)}")
            _, low, high, stride = GENES[name]
            if value not in map(str, range(low, high + 1, stride)):
                return Invalid(f"{name} must be from {low} to {high}, in steps of {stride}")
            moves[-1][name] = int(value)
    if sum(move["kind"] < HOLLOW for move in moves) > FREE_MOVES:
        return Invalid(f"it has more than {FREE_MOVES} moves, besides hollow and reach")
    return genomes_of([moves])[0] if moves else Invalid("it is empty")
