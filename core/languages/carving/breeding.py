"""Seeding from whole ideas, and varying mostly by steps that keep the idea."""

import math
from random import Random

import numpy as np

from ...schema import Floats, Genome, Genomes, Streams
from ..protocol import Variation
from .block import Block
from .composing import one_more, whole_idea
from .evaluation import COLUMNS, FIGURES, VISIBLE, Evaluator, Outcome
from .moves import COLUMNS as MOVE_COLUMNS
from .moves import FREE_MOVES, GENES, HOLLOW, KINDS, NONE, Move, genomes_of, moves_of, name_of

_TRIES = 4  # ideas for each seed, until one is plausible
_USED, _DAYLIT, _SUNNY = (36.0, 62.0), 75.0, 60.0  # %
_MOVES_PER_RATE = 12.0  # further changes to a child at a mutation rate of 1
_DROP, _ADD, _SWAP = 0.06, 0.07, 0.05  # the chances that a change is of a whole move
_JUMPS = {"step", "count", "storeys", "twist", "turn"}  # genes of which any change is plain to see


def _chances(streams: Streams) -> list[Random]:
    return [Random(state) for state in streams[:, 0].tolist()]


def seed(evaluator: Evaluator, streams: Streams, guarded: int) -> Genomes:
    chances, block = _chances(streams), evaluator.block
    genomes, flaws = genomes_of([[]] * len(streams)), np.full(len(streams), np.inf)
    for _ in range(_TRIES):
        rows = np.flatnonzero(flaws > 0)
        tried = genomes_of([whole_idea(block, chances[row], guarded) for row in rows])
        found = _flaws(tried, evaluator.evaluate(tried, FIGURES), block)
        is_better = found < flaws[rows]
        genomes[rows[is_better]], flaws[rows[is_better]] = tried[is_better], found[is_better]
    return genomes


def _flaws(genomes: Genomes, outcome: Outcome, block: Block) -> Floats:
    """Return how far each design is from a plausible one, in about percentage points."""
    values = {key: outcome.metrics[:, column] for key, column in COLUMNS.items()}
    used, seen = values["envelope_used"], outcome.seen
    are_unseen = seen[:, :FREE_MOVES] <= VISIBLE * seen.sum(axis=1, keepdims=True)
    idle = (are_unseen & (genomes[:, ::MOVE_COLUMNS][:, :FREE_MOVES] != NONE)).sum(axis=1)
    least = _USED[0] * (0.6 if block.may_add else 1.0)  # a hybrid clears more to build on
    flaws = (
        np.abs(used - used.clip(least, _USED[1]))
        + 2 * idle
        + (values["scraps"] - 2).clip(0)
        + 30 * (values["slivers"] > 0)
    )
    flaws += (_SUNNY - np.minimum(values["garden_sun"], values["neighbour_sun"])).clip(0)
    return flaws + (_DAYLIT - values["daylit_floor"]).clip(0) / 2 * (block.frame.grain <= 1)


def vary(
    mothers: Genomes, fathers: Genomes, streams: Streams, variation: Variation, block: Block
) -> tuple[Genomes, int]:
    children, changes = [], 0
    for mother, father, chance in zip(mothers, fathers, _chances(streams), strict=True):
        moves = moves_of(mother)
        if chance.random() < variation.crossover_rate:
            _borrow(moves, father, chance)
        rate = variation.mutation_rate
        for _ in range(bool(rate) + int(2 * chance.random() * _MOVES_PER_RATE * rate + 0.3)):
            _change(moves, block, chance)
            changes += 1
        children.append(moves)
    return genomes_of(children), changes


def _borrow(moves: list[Move], father: Genome, chance: Random) -> None:
    """Take one of the father's moves, in place of one of the same kind if there is one."""
    taken = chance.choice(moves_of(father))
    alike = [n for n, move in enumerate(moves) if move["kind"] == taken["kind"]]
    place = chance.choice(alike) if alike else len(moves)
    moves[place : place + 1] = [taken]


def _change(moves: list[Move], block: Block, chance: Random) -> None:
    free, luck = [move for move in moves if move["kind"] < HOLLOW], chance.random()
    if luck < _DROP + _SWAP and len(free) > 1:
        moves.remove(chance.choice(free))
    if _DROP <= luck < _DROP + _SWAP + _ADD or not free:
        place = chance.choice((len(moves), chance.randrange(len(moves))))
        moves[place:place] = one_more(block, chance)
    elif luck >= _DROP:
        points = block.repellers, block.attractors
        fixed = [
            move
            for move in moves
            if move["kind"] >= HOLLOW and len(points[int(move["kind"]) - HOLLOW])
        ]
        _nudge(chance.choice(3 * free + fixed), chance)


def _nudge(move: Move, chance: Random) -> None:
    """Change one gene. Those at their usual values keep a move square and centred, so seldom do."""
    names = KINDS[name_of(move)].split()
    is_settled = [name in _JUMPS or move.get(name, 0) == GENES[name].usual for name in names]
    name = chance.choices(names, [1 if settled else 5 for settled in is_settled])[0]
    gene = GENES[name]
    at, sign = move.get(name, gene.usual), chance.choice((-1, 1))
    if name == "turn":
        move[name] = at + sign * chance.choice((15, 45, 45, 90, 90))
        return
    share = chance.uniform(0.2, 0.4) if name == "pitch" and at == 90 else chance.uniform(0.02, 0.16)
    change = gene.stride if name in _JUMPS else math.ceil((gene.high - gene.low) * share)
    # At the end of its range, a gene can only go back.
    move[name] = at + change * (1 if at <= gene.low else -1 if at >= gene.high else sign)
