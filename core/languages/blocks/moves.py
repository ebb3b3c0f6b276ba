"""The default variation: edit a genome freely, then repair it.

Rules are relative to the cursor, so inserting or deleting one carries the rest of the building
along unharmed, where replacing one in place would most often wreck it.
"""

import math

import numpy as np

from ...intrinsics import copy_row
from ...jit import inlined, subroutine
from ...randomness import below, uniform
from ...schema import Array
from ..brood import Brood
from .access import Access
from .cores import LONGEST_INSERT, cross_cores, edit_core
from .editing import cut, open_gap, stack_floor, turn, used_length
from .grammar import GENE, Grammar
from .growth import Manner, grow
from .placing import Workspace

_LONGEST_RUN = 12  # rules that one move repeats or cuts: about two floors
_MOST_STACKED = 4
_RETREATS = 4
_CORE_GENES = 40  # the length that the mutation rate is of, since one edit changes many genes
_CORE_EDITS, _MENDED = 0.7, 0.6  # shares of the edits, and of the children


def blank_draft(length: int) -> Array:
    """Room for an insert, and for a genome after any edits."""
    most_moves = max(length, _CORE_GENES)
    return np.empty(2 * (length + LONGEST_INSERT) + _LONGEST_RUN * most_moves, GENE)


@subroutine
def breed(
    brood: Brood, rows: tuple[int, int], scratch: Array, work: Workspace, grammar: Grammar, access: Access
) -> int:
    """Fill rows of children. Returns the number of moves made on those that could be repaired."""
    mothers, fathers, children, streams = brood.mothers, brood.fathers, brood.children, brood.streams
    length, mutation_rate, crossover_rate = mothers.shape[1], brood.rates[0], brood.rates[1]
    most_moves = math.ceil(mutation_rate * (_CORE_GENES if access.has_cores else length))
    room = 2 * length + LONGEST_INSERT
    insert, draft = scratch[:LONGEST_INSERT], scratch[LONGEST_INSERT:]
    moves_made = 0
    for row in range(rows[0], rows[1]):
        stream, size, is_crossed = streams[row], used_length(mothers[row]), False
        for gene in range(length):
            draft[gene] = mothers[row, gene]
        if uniform(stream) < crossover_rate:
            is_crossed = access.has_cores
            if not is_crossed:
                start = below(stream, length)
                for gene in range(start, min(length, start + 1 + below(stream, length))):
                    draft[np.uint64(gene)] = fathers[row, np.uint64(gene)]
        if is_crossed:
            size = cross_cores(draft, size, fathers[row], stream)

        moves = 1 + below(stream, most_moves) if most_moves else 0
        for _ in range(moves):
            if access.has_cores and size and uniform(stream) < _CORE_EDITS:
                size = edit_core(draft[:room], size, insert, grammar, access, stream)
            else:
                size = _move(draft, size, length, grammar, stream)

        mends = not access.has_cores or uniform(stream) < _MENDED
        manner = Manner(_RETREATS, mends, access.branches and access.is_variable)
        if grow(draft[:size], children[row], manner, work, grammar, access, stream) == length:
            moves_made += moves
        else:
            copy_row(children, row, mothers, row)
    return moves_made


@inlined
def _move(draft: Array, size: int, length: int, grammar: Grammar, stream: Array) -> int:
    """Make one random edit to the first `size` genes. Returns their new number."""
    rule = 1 + below(stream, len(grammar.moves) - 1)
    at = below(stream, size)
    run = 1 + below(stream, min(_LONGEST_RUN, size - at))
    choice = uniform(stream)
    if choice < 0.22 or size < 2:  # replace a rule
        draft[at], size = rule, max(size, 1)
    elif choice < 0.44:  # insert one
        size = open_gap(draft, size, at, 1)
        draft[at] = rule
    elif choice < 0.60:  # delete one
        size = cut(draft, size, at, 1)
    elif choice < 0.80:  # shift one, near by or anywhere
        moved = draft[at]
        cut(draft, size, at, 1)
        near = min(max(at - 4 + below(stream, 9), 0), size - 1)
        to = near if uniform(stream) < 0.5 else below(stream, size)
        open_gap(draft, size - 1, to, 1)
        draft[to] = moved
    elif choice < 0.84:  # repeat a run
        size = open_gap(draft, size, at, run)
    elif choice < 0.88:
        size = stack_floor(draft, size, at, 1 + below(stream, _MOST_STACKED), 2 * length, grammar)
    elif choice < 0.92:  # cut a run
        size = cut(draft, size, at, min(run, size - 1))
    else:  # turn or mirror a run, or all that follows
        by = 1 + below(stream, len(grammar.turns) - 1)
        turn(draft, at, size if uniform(stream) < 0.5 else at + run, by, grammar)
    return size
