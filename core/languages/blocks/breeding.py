"""The default variation: edit a genome freely, then repair it.

Rules are relative to the cursor, so inserting or deleting one carries the rest of the building
along unharmed, where replacing one in place would most often wreck it.
"""

import math

from ...kernels.intrinsics import copy_items, copy_row
from ...kernels.jit import inlined, subroutine
from ...kernels.memory import own_zeros
from ...kernels.randomness import below, uniform
from ...schema import Ints, Stream
from ..batch import CROSSOVER_RATE, MUTATION_RATE, Batch, fetch_ahead
from .core_breeding import LONGEST_INSERT, cross_cores, edit_core
from .editing import cut, open_gap, stack_floor, turn, used_length
from .growth import GrowthOptions, grow
from .placing import Workspace
from .rule_tables import GENE, Grammar

_LONGEST_RUN = 12  # rules that one move repeats or cuts: about two floors
_MOST_STACKED = 4
RETREATS = 4
_CORE_GENES = 40  # the length that the mutation rate is of, since one edit changes many genes
_CORE_EDITS, _SUBSTITUTING = 0.7, 0.6  # shares of the edits, and of the children


def blank_draft(length: int) -> Ints:
    """Return room for a genome after any edits, and for an insert at its end."""
    most_moves = max(length, _CORE_GENES)
    return own_zeros(2 * (length + LONGEST_INSERT) + _LONGEST_RUN * most_moves, GENE)


@subroutine
def breed(batch: Batch, rows: tuple[int, int], draft: Ints, work: Workspace) -> int:
    """Fill rows of children, and return the number of edits in those that could be repaired."""
    grammar, access = work.grammar, work.access
    moves_made = 0
    for row in range(rows[0], rows[1]):
        fetch_ahead(batch, row, rows[0], rows[1])
        child, stream = batch.children[row], batch.streams[row]
        if access.has_cores:
            size, moves = _draft_cores(batch, row, draft, work)
        else:
            size, moves = draft_chain(batch, row, draft, grammar)
        substitutes = not access.has_cores or uniform(stream) < _SUBSTITUTING
        options = GrowthOptions(RETREATS, substitutes, access.branches and access.is_variable)
        if grow(draft[:size], child, options, work, stream) == len(child):
            moves_made += moves
        else:
            copy_row(batch.children, row, batch.mothers, row)
    return moves_made


@inlined
def _count_moves(genes: int, batch: Batch, stream: Stream) -> int:
    most = math.ceil(batch.orders[MUTATION_RATE] * genes)
    return 1 + below(stream, most) if most else 0


@subroutine
def draft_chain(batch: Batch, row: int, draft: Ints, grammar: Grammar) -> tuple[int, int]:
    """Draft a child of one run of rules, not yet repaired. Return its size and number of edits."""
    stream, size = batch.streams[row], batch.mothers.shape[1]
    copy_items(draft, 0, batch.mothers[row])
    if uniform(stream) < batch.orders[CROSSOVER_RATE]:
        start = below(stream, size)
        copy_items(draft, start, batch.fathers[row, start : start + 1 + below(stream, size)])
    moves = _count_moves(size, batch, stream)
    for _ in range(moves):
        size = _move(draft, size, batch.mothers.shape[1], grammar, stream)
    return size, moves


@subroutine
def _draft_cores(batch: Batch, row: int, draft: Ints, work: Workspace) -> tuple[int, int]:
    """Draft a child that may have several entrances. Return its size and number of edits."""
    stream, length = batch.streams[row], batch.mothers.shape[1]
    size = used_length(batch.mothers[row])
    room, insert = 2 * length + LONGEST_INSERT, draft[len(draft) - LONGEST_INSERT :]
    copy_items(draft, 0, batch.mothers[row])
    if uniform(stream) < batch.orders[CROSSOVER_RATE]:
        size = cross_cores(draft, size, batch.fathers[row], stream)
    moves = _count_moves(_CORE_GENES, batch, stream)
    for _ in range(moves):
        if size and uniform(stream) < _CORE_EDITS:
            size = edit_core(draft[:room], size, insert, work, stream)
        else:
            size = _move(draft, size, length, work.grammar, stream)
    return size, moves


@subroutine
def _move(draft: Ints, size: int, length: int, grammar: Grammar, stream: Stream) -> int:
    """Make one random edit to the first `size` genes, and return their new number."""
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
