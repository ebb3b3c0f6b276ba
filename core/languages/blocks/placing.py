"""Applying one gene to the lattice, and taking it back.

`taken` says what is in each cell. Whoever applies genes takes them all back when done.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.intrinsics import copy_row
from ...kernels.jit import inlined, kernel, subroutine
from ...kernels.memory import own_zeros
from ...schema import Genome, Ints
from .entrances import Access
from .rule_tables import ENTRANCE, GENE, Grammar, gene_at

FREE, BUILT, PATH, CORRIDOR, LOBBY = range(5)  # a lobby is where an entrance puts the cursor
NOWHERE, REFUSED = 0, -1  # in place of a cursor
_CHANGES, _CHOSEN, START = range(3)
_HELD_BITS, _RULE_BITS, _CELL_BITS = 3, 11, 24
_COPIED = 200  # cells that can be copied in the time that one change takes to undo


class Workspace(NamedTuple):
    """It holds one thread's arrays. The given entrances and the locked part are built already."""

    grammar: Grammar
    access: Access
    taken: Ints  # (cells,) uint8, from FREE to LOBBY
    grids: Ints  # (2, cells) `taken` is the first row; the second is as it is before any gene
    changes: Ints  # as fields of bits: a cursor, the rule applied there, and what its cells held
    state: Ints  # (3,) the number of changes, the entrances chosen, and where the cursor starts
    history: Ints  # before each gene, as fields of bits: those two numbers, and the cursor
    locked: Ints  # genes that every genome holds, in this order
    locked_at: Ints  # where the cursor must stand for each
    rule_stack: Ints
    substitutes: Ints  # (rules,) the rule that last took the place of each


def blank_workspace(
    taken: Ints, length: int, locked: Ints, grammar: Grammar, access: Access
) -> Workspace:
    grids = own_zeros((2, len(taken)), taken.dtype)
    grids[:] = taken
    return Workspace(
        grammar,
        access,
        grids[0],
        grids,
        changes=own_zeros(len(taken) + 4 * length),
        state=own_zeros(3),
        history=own_zeros(length + 1),
        locked=locked.astype(GENE),
        locked_at=own_zeros(len(locked)),
        rule_stack=own_zeros(len(grammar.moves)),
        substitutes=own_zeros(len(grammar.moves)),
    )


@kernel
def build_fixed_parts(work: Workspace) -> tuple[int, int]:
    """Build what all designs share. Return how many locked genes apply, and the last cursor."""
    access = work.access
    for gene in access.given:
        _take(access.doors[gene - ENTRANCE].cell, BUILT, work)
    for number in range(len(access.given)):
        _build_entrance(gene_at(access.given, number), work)
    if len(access.given):
        work.state[START] = cursor_after(gene_at(access.given, 0), NOWHERE, work)
    cursor, count = work.state[START], 0
    while count < len(work.locked) and fits(gene_at(work.locked, count), cursor, work):
        work.locked_at[count] = cursor
        cursor = place(gene_at(work.locked, count), cursor, work)
        count += 1
    copy_row(work.grids, 1, work.grids, 0)
    return count, cursor


@inlined
def is_flat(gene: int, grammar: Grammar) -> bool:
    return gene < grammar.first_step


@inlined
def cursor_after(gene: int, cursor: int, work: Workspace) -> int:
    if gene >= ENTRANCE:
        return int(work.access.doors[gene - ENTRANCE].cell + work.access.lift)
    return int(cursor + work.grammar.moves[np.uint64(gene)])


@inlined
def held_by(rule: int, cursor: int, work: Workspace) -> int:
    """Return what a rule's cells hold, which is FREE only if they all are."""
    taken, cells = work.taken, work.grammar.cells
    row, held = np.uint64(rule), 0  # unsigned, to spare the check for a negative index
    for n in range(4):  # the table is padded, so that steps and small flats need no loop
        held |= taken[np.uint64(cursor + cells[row, n])]
    n = 4
    while n < cells.shape[1] and not held:
        held, n = taken[np.uint64(cursor + cells[row, np.uint64(n)])], n + 1
    return held


@inlined
def _set_cells(rule: int, cursor: int, held: int, work: Workspace) -> None:
    row, cells, taken = np.uint64(rule), work.grammar.cells, work.taken
    for offset in (cells[row, 0], cells[row, 1], cells[row, 2], cells[row, 3]):
        taken[np.uint64(cursor + offset)] = held
    n = 4
    while n < work.grammar.sizes[row]:
        taken[np.uint64(cursor + cells[row, np.uint64(n)])], n = held, n + 1


@inlined
def _packed_change(rule: int, cursor: int, before: int) -> int:
    return (cursor << _RULE_BITS | rule) << _HELD_BITS | before


@inlined
def _packed_state(changes: int, chosen: int, cursor: int) -> int:
    return (chosen << _CELL_BITS | changes) << _CELL_BITS | cursor


@inlined
def fits(gene: int, cursor: int, work: Workspace) -> bool:
    if gene >= ENTRANCE:
        return _entrance_fits(gene, work)
    if cursor == NOWHERE:
        return False
    held, branches = held_by(gene, cursor, work), work.access.branches
    return held == FREE or (branches and held >= CORRIDOR and not is_flat(gene, work.grammar))


@subroutine
def _entrance_fits(gene: int, work: Workspace) -> bool:
    access = work.access
    door, taken = access.doors[gene - ENTRANCE], work.taken
    held = taken[door.cell + access.lift]
    if door.cell == 0 or held == LOBBY:
        return bool(door.cell)
    is_clear = held == FREE or (access.branches and held == CORRIDOR)
    if access.lift:
        is_clear &= taken[door.cell] in (FREE, PATH)
    for step in range(1, door.steps + 1):
        is_clear &= taken[access.ground[door.cell + step * door.way]] in (FREE, PATH)
    return bool(is_clear and work.state[_CHOSEN] < access.most_chosen)


@inlined
def _take(cell: int, held: int, work: Workspace) -> None:
    count, at = np.uint64(work.state[_CHANGES]), np.uint64(cell)
    work.changes[count] = _packed_change(0, cell, int(np.int64(work.taken[at])))
    work.taken[at] = held
    work.state[_CHANGES] += 1


@subroutine
def _build_entrance(gene: int, work: Workspace) -> None:
    door = work.access.doors[gene - ENTRANCE]
    _take(door.cell, BUILT, work)
    _take(door.cell + work.access.lift, LOBBY, work)
    for step in range(1, door.steps + 1):
        cell = work.access.ground[door.cell + step * door.way]
        if work.taken[cell] == FREE:
            _take(cell, PATH, work)


@inlined
def place(gene: int, cursor: int, work: Workspace) -> int:
    """Apply a gene that fits, and return the new cursor."""
    if gene < work.grammar.first_step:
        _set_cells(gene, cursor, BUILT, work)
        work.changes[np.uint64(work.state[_CHANGES])] = _packed_change(gene, cursor, FREE)
        work.state[_CHANGES] += 1
        return cursor
    cursor = cursor_after(gene, cursor, work)
    if gene >= ENTRANCE and work.taken[cursor] != LOBBY:
        _build_entrance(gene, work)
        work.state[_CHOSEN] += 1
    elif work.taken[cursor] == FREE:
        _take(cursor, CORRIDOR, work)
    return cursor


@inlined
def place_while_free(
    wanted: Ints, used: int, genome: Genome, placed: int, cursor: int, work: Workspace
) -> tuple[int, int]:
    """Apply the wanted rules that build only on free cells, and copy them to the genome.

    That is nearly all of a child's, so this loop treats flats and steps alike, without a branch
    to guess. Return how many there were, and the new cursor.
    """
    changes, chosen, count = work.state[_CHANGES], work.state[_CHOSEN], 0
    most = min(len(wanted) - used, len(genome) - placed) if cursor != NOWHERE else 0
    while count < most:
        gene = gene_at(wanted, used + count)
        if not 0 < gene < ENTRANCE or held_by(gene, cursor, work) != FREE:
            break
        move = work.grammar.moves[np.uint64(gene)]
        _set_cells(gene, cursor, CORRIDOR if move else BUILT, work)
        work.history[np.uint64(placed + count)] = _packed_state(changes + count, chosen, cursor)
        work.changes[np.uint64(changes + count)] = _packed_change(gene, cursor, FREE)
        genome[np.uint64(placed + count)] = gene
        cursor, count = cursor + move, count + 1
    work.state[_CHANGES] = changes + count
    return count, cursor


@inlined
def checkpoint(position: int, cursor: int, work: Workspace) -> None:
    """Remember how things stand before the gene at a position."""
    changes, chosen = work.state[_CHANGES], work.state[_CHOSEN]
    work.history[np.uint64(position)] = _packed_state(changes, chosen, cursor)


@inlined
def undo_to(position: int, work: Workspace) -> int:
    """Take back the genes from a position on, and return where the cursor stood."""
    state, field = work.history[np.uint64(position)], (1 << _CELL_BITS) - 1
    changes = state >> _CELL_BITS & field
    for n in range(work.state[_CHANGES] - 1, changes - 1, -1):
        change = work.changes[np.uint64(n)]
        rule = change >> _HELD_BITS & (1 << _RULE_BITS) - 1
        cursor = change >> _HELD_BITS + _RULE_BITS
        _set_cells(rule, cursor, change & (1 << _HELD_BITS) - 1, work)
    work.state[_CHANGES], work.state[_CHOSEN] = changes, state >> 2 * _CELL_BITS
    return int(state & field)


@inlined
def undo_all(work: Workspace) -> None:
    """Take back every gene, by copying the lattice if that is quicker."""
    changes = work.history[0] >> _CELL_BITS & (1 << _CELL_BITS) - 1
    if len(work.taken) < _COPIED * (work.state[_CHANGES] - changes):
        copy_row(work.grids, 0, work.grids, 1)
        work.state[_CHANGES] = changes
    undo_to(0, work)


@inlined
def is_next_locked(gene: int, cursor: int, due: int, work: Workspace) -> bool:
    """Say whether a gene is the next locked one, in its right place."""
    is_next = due < len(work.locked) and gene == work.locked[due]
    return bool(is_next and (gene >= ENTRANCE or cursor == work.locked_at[due]))


@subroutine
def genes_that_fit(genome: Genome, work: Workspace) -> tuple[int, int]:
    """Return how many genes apply before the first that does not, and the cursor then.

    That is all of them for a valid genome, and REFUSED for one that lacks the locked part.
    """
    cursor, count, due = work.state[START], 0, 0
    checkpoint(0, cursor, work)
    while count < len(genome) and genome[count]:
        gene = gene_at(genome, count)
        if is_next_locked(gene, cursor, due, work):
            cursor, due = cursor_after(gene, cursor, work), due + 1
        elif fits(gene, cursor, work):
            cursor = place(gene, cursor, work)
        else:
            break
        count += 1
    undo_to(0, work)
    while work.access.is_variable and 0 < count < len(genome) and not genome[count]:
        count += 1
    return count if due == len(work.locked) else REFUSED, cursor


@kernel
def first_misfit(genome: Genome, work: Workspace) -> tuple[int, int]:
    """Call `genes_that_fit` from Python."""
    return genes_that_fit(genome, work)
