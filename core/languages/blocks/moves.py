"""The default variation: edit a genome freely, then repair it.

Rules are relative to the cursor, so inserting or deleting one carries the rest of the building
along unharmed, where replacing one in place would most often wreck it.
"""

import math

import numpy as np

from ...jit import kernel, subroutine
from ...randomness import below, uniform
from ...schema import Array
from .growth import Workspace, grow
from .lattice import Grammar

_LONGEST_RUN = 12  # rules that one move repeats or cuts: about two floors
_MOST_STACKED = 4
_RETREATS = 4


@kernel
def breed(
    mothers: Array,
    fathers: Array,
    children: Array,
    mutation_rate: float,
    crossover_rate: float,
    work: Workspace,
    grammar: Grammar,
    streams: Array,
) -> int:
    """Fill `children`. Returns the number of moves made on those that could be repaired."""
    length = mothers.shape[1]
    most_moves = math.ceil(mutation_rate * length)
    draft = np.empty(2 * length + _LONGEST_RUN * most_moves, np.uint8)
    moves_made = 0
    for row in range(len(children)):
        stream = streams[row]
        start = end = 0
        if uniform(stream) < crossover_rate:
            start = below(stream, length)
            end = start + 1 + below(stream, length)
        for gene in range(length):
            draft[gene] = fathers[row, gene] if start <= gene < end else mothers[row, gene]

        size = length
        moves = 1 + below(stream, most_moves) if most_moves else 0
        for _ in range(moves):
            size = _move(draft, size, length, grammar, stream)

        if grow(draft[:size], children[row], _RETREATS, work, grammar, stream) == length:
            moves_made += moves
        else:
            for gene in range(length):
                children[row, gene] = mothers[row, gene]
    return moves_made


@subroutine
def _open_gap(draft: Array, size: int, at: int, count: int) -> int:
    """Move the tail along. The gap keeps what it held, so by itself this repeats a run."""
    for gene in range(size - 1, at - 1, -1):
        draft[gene + count] = draft[gene]
    return size + count


@subroutine
def _cut(draft: Array, size: int, at: int, count: int) -> int:
    for gene in range(at, size - count):
        draft[gene] = draft[gene + count]
    return size - count


@subroutine
def _stack_floor(draft: Array, size: int, at: int, copies: int, room: int, grammar: Grammar) -> int:
    """Repeat the floor around gene `at` above itself: climb, and walk its corridor back."""
    rise = grammar.moves[grammar.up]
    start = end = at
    while start > 0 and abs(grammar.moves[draft[start - 1]]) != rise:
        start -= 1
    while end < size and abs(grammar.moves[draft[end]]) != rise:
        end += 1
    count = end - start
    for _ in range(copies):
        if size + count + 1 > room:
            break
        size = _open_gap(draft, size, end, count + 1)
        draft[end] = grammar.up
        for n in range(1, count + 1):
            draft[end + n] = grammar.retraced[draft[end - n]]
        end += count + 1
    return size


@subroutine
def _move(draft: Array, size: int, length: int, grammar: Grammar, stream: Array) -> int:
    """Make one random edit to the first `size` genes. Returns their new number."""
    rule = 1 + below(stream, len(grammar.moves) - 1)
    at = below(stream, size)
    run = 1 + below(stream, min(_LONGEST_RUN, size - at))
    choice = uniform(stream)
    if choice < 0.22 or size < 2:  # replace a rule
        draft[at] = rule
    elif choice < 0.44:  # insert one
        size = _open_gap(draft, size, at, 1)
        draft[at] = rule
    elif choice < 0.60:  # delete one
        size = _cut(draft, size, at, 1)
    elif choice < 0.80:  # shift one, near by or anywhere
        moved = draft[at]
        _cut(draft, size, at, 1)
        near = min(max(at - 4 + below(stream, 9), 0), size - 1)
        to = near if uniform(stream) < 0.5 else below(stream, size)
        _open_gap(draft, size - 1, to, 1)
        draft[to] = moved
    elif choice < 0.84:  # repeat a run
        size = _open_gap(draft, size, at, run)
    elif choice < 0.88:
        size = _stack_floor(draft, size, at, 1 + below(stream, _MOST_STACKED), 2 * length, grammar)
    elif choice < 0.92:  # cut a run
        size = _cut(draft, size, at, min(run, size - 1))
    else:  # turn or mirror a run, or all that follows
        turn = 1 + below(stream, len(grammar.turns) - 1)
        for gene in range(at, size if uniform(stream) < 0.5 else at + run):
            draft[gene] = grammar.turns[turn, draft[gene]]
    return size
