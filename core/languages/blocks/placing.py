"""Applying one gene to the lattice, and taking it back.

`taken` says what is in each cell. Whoever applies genes takes them all back when done.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.intrinsics import copy_row
from ...kernels.jit import inlined, kernel, subroutine
from ...kernels.memory import own_zeros
from ...schema import Array
from .entrances import Access
from .rule_tables import ENTRANCE, GENE, Grammar, gene_at

FREE, BUILT, PATH, CORRIDOR, LOBBY = range(5)  # a lobby is where an entrance puts the cursor
NOWHERE, REFUSED = 0, -1  # in place of a cursor
_CHANGES, _CHOSEN, _START = range(3)
_HELD_BITS, _RULE_BITS, _CELL_BITS = 3, 11, 24
_COPIED = 200  # cells that can be copied in the time that one change takes to undo


class Workspace(NamedTuple):
    """One thread's scratch arrays. The given entrances and the locked part are built already."""

    taken: Array
    founded: Array  # (2, cells) `taken` is the first row; the second is as it is before any gene
    changes: Array  # as fields of bits: a cursor, the rule applied there, and what its cells held
    state: Array  # the number of changes, the entrances chosen, and where the cursor starts
    history: Array  # before each gene, as fields of bits: those two numbers, and the cursor
    locked: Array  # genes that every genome holds, in this order
    locked_at: Array  # where the cursor must stand for each
    rule_stack: Array
    stand_ins: Array  # for each rule, the one that last took its place


def blank_workspace(taken: Array, length: int, locked: Array, grammar: Grammar) -> Workspace:
    founded = own_zeros((2, len(taken)), taken.dtype)
    founded[:] = taken
    return Workspace(
        founded[0],
        founded,
        own_zeros(len(taken) + 4 * length),
        own_zeros(3),
        own_zeros(length + 1),
        locked.astype(GENE),
        own_zeros(len(locked)),
        own_zeros(len(grammar.moves)),
        own_zeros(len(grammar.moves)),
    )


@kernel
def lay_foundations(work: Workspace, grammar: Grammar, access: Access) -> tuple[int, int]:
    """Build what all designs share. Returns how many locked genes apply, and the last cursor."""
    for gene in access.given:
        _take(access.doors[gene - ENTRANCE].cell, BUILT, work)
    for number in range(len(access.given)):
        _build_entrance(gene_at(access.given, number), work, access)
    if len(access.given):
        work.state[_START] = after(gene_at(access.given, 0), NOWHERE, grammar, access)
    cursor, count = work.state[_START], 0
    while count < len(work.locked) and fits(
        gene_at(work.locked, count), cursor, work, grammar, access
    ):
        work.locked_at[count] = cursor
        cursor = place(gene_at(work.locked, count), cursor, work, grammar, access)
        count += 1
    copy_row(work.founded, 1, work.founded, 0)
    return count, cursor


@inlined
def start_of(work: Workspace) -> int:
    return int(work.state[_START])


@inlined
def is_flat(gene: int, grammar: Grammar) -> bool:
    return gene < grammar.first_step


@inlined
def after(gene: int, cursor: int, grammar: Grammar, access: Access) -> int:
    """Where a gene leaves the cursor."""
    if gene >= ENTRANCE:
        return int(access.doors[gene - ENTRANCE].cell + access.lift)
    return int(cursor + grammar.moves[np.uint64(gene)])


@inlined
def held_by(rule: int, cursor: int, taken: Array, cells: Array) -> int:
    """What a rule's cells hold: FREE only if they all are."""
    row, held = np.uint64(rule), 0  # unsigned, to spare the check for a negative index
    for n in range(4):  # the table is padded, so that steps and small flats need no loop
        held |= taken[np.uint64(cursor + cells[row, n])]
    n = 4
    while n < cells.shape[1] and not held:
        held, n = taken[np.uint64(cursor + cells[row, np.uint64(n)])], n + 1
    return held


@inlined
def _set_cells(rule: int, cursor: int, held: int, taken: Array, grammar: Grammar) -> None:
    row, cells = np.uint64(rule), grammar.cells
    for offset in (cells[row, 0], cells[row, 1], cells[row, 2], cells[row, 3]):
        taken[np.uint64(cursor + offset)] = held
    n = 4
    while n < grammar.sizes[row]:
        taken[np.uint64(cursor + cells[row, np.uint64(n)])], n = held, n + 1


@inlined
def _change(rule: int, cursor: int, before: int) -> int:
    return (cursor << _RULE_BITS | rule) << _HELD_BITS | before


@inlined
def _moment(changes: int, chosen: int, cursor: int) -> int:
    return (chosen << _CELL_BITS | changes) << _CELL_BITS | cursor


@inlined
def fits(gene: int, cursor: int, work: Workspace, grammar: Grammar, access: Access) -> bool:
    if gene >= ENTRANCE:
        return _entrance_fits(gene, work, access)
    if cursor == NOWHERE:
        return False
    held = held_by(gene, cursor, work.taken, grammar.cells)
    return held == FREE or (access.branches and held >= CORRIDOR and not is_flat(gene, grammar))


@subroutine
def _entrance_fits(gene: int, work: Workspace, access: Access) -> bool:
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
    work.changes[count] = _change(0, cell, int(np.int64(work.taken[at])))
    work.taken[at] = held
    work.state[_CHANGES] += 1


@subroutine
def _build_entrance(gene: int, work: Workspace, access: Access) -> None:
    door = access.doors[gene - ENTRANCE]
    _take(door.cell, BUILT, work)
    _take(door.cell + access.lift, LOBBY, work)
    for step in range(1, door.steps + 1):
        cell = access.ground[door.cell + step * door.way]
        if work.taken[cell] == FREE:
            _take(cell, PATH, work)


@inlined
def place(gene: int, cursor: int, work: Workspace, grammar: Grammar, access: Access) -> int:
    """Apply a gene that fits. Returns the new cursor."""
    if gene < grammar.first_step:
        _set_cells(gene, cursor, BUILT, work.taken, grammar)
        work.changes[np.uint64(work.state[_CHANGES])] = _change(gene, cursor, FREE)
        work.state[_CHANGES] += 1
        return cursor
    cursor = after(gene, cursor, grammar, access)
    if gene >= ENTRANCE and work.taken[cursor] != LOBBY:
        _build_entrance(gene, work, access)
        work.state[_CHOSEN] += 1
    elif work.taken[cursor] == FREE:
        _take(cursor, CORRIDOR, work)
    return cursor


@inlined
def place_while_free(
    wanted: Array,
    used: int,
    genome: Array,
    placed: int,
    cursor: int,
    work: Workspace,
    grammar: Grammar,
) -> tuple[int, int]:
    """Note, apply and copy to the genome the wanted rules that build only on free cells.

    That is nearly all of a child's, so this loop treats flats and steps alike, without a branch
    to guess. Returns how many there were, and the new cursor.
    """
    changes, chosen, count = work.state[_CHANGES], work.state[_CHOSEN], 0
    most = min(len(wanted) - used, len(genome) - placed) if cursor != NOWHERE else 0
    while count < most:
        gene = gene_at(wanted, used + count)
        if not 0 < gene < ENTRANCE or held_by(gene, cursor, work.taken, grammar.cells) != FREE:
            break
        move = grammar.moves[np.uint64(gene)]
        _set_cells(gene, cursor, CORRIDOR if move else BUILT, work.taken, grammar)
        work.history[np.uint64(placed + count)] = _moment(changes + count, chosen, cursor)
        work.changes[np.uint64(changes + count)] = _change(gene, cursor, FREE)
        genome[np.uint64(placed + count)] = gene
        cursor, count = cursor + move, count + 1
    work.state[_CHANGES] = changes + count
    return count, cursor


@inlined
def note(position: int, cursor: int, work: Workspace) -> None:
    """Remember how things stand before the gene at a position."""
    work.history[np.uint64(position)] = _moment(work.state[_CHANGES], work.state[_CHOSEN], cursor)


@inlined
def back_to(position: int, work: Workspace, grammar: Grammar) -> int:
    """Take back the genes from a position on. Returns where the cursor stood."""
    moment, field = work.history[np.uint64(position)], (1 << _CELL_BITS) - 1
    changes = moment >> _CELL_BITS & field
    for n in range(work.state[_CHANGES] - 1, changes - 1, -1):
        change = work.changes[np.uint64(n)]
        rule, cursor = (
            change >> _HELD_BITS & (1 << _RULE_BITS) - 1,
            change >> _HELD_BITS + _RULE_BITS,
        )
        _set_cells(rule, cursor, change & (1 << _HELD_BITS) - 1, work.taken, grammar)
    work.state[_CHANGES], work.state[_CHOSEN] = changes, moment >> 2 * _CELL_BITS
    return int(moment & field)


@inlined
def start_afresh(work: Workspace, grammar: Grammar) -> None:
    """Take back every gene."""
    changes = work.history[0] >> _CELL_BITS & (1 << _CELL_BITS) - 1
    if len(work.taken) < _COPIED * (work.state[_CHANGES] - changes):
        copy_row(work.founded, 0, work.founded, 1)
        work.state[_CHANGES] = changes
    back_to(0, work, grammar)


@inlined
def is_due(gene: int, cursor: int, due: int, work: Workspace) -> bool:
    """Whether a gene is the next locked one, in its right place."""
    is_next = due < len(work.locked) and gene == work.locked[due]
    return bool(is_next and (gene >= ENTRANCE or cursor == work.locked_at[due]))


@subroutine
def genes_that_fit(
    genome: Array, work: Workspace, grammar: Grammar, access: Access
) -> tuple[int, int]:
    """How many apply before the first that does not, and the cursor then.

    That is all of them for a valid genome, and REFUSED for one that lacks the locked part.
    """
    cursor, count, due = start_of(work), 0, 0
    note(0, cursor, work)
    while count < len(genome) and genome[count]:
        gene = gene_at(genome, count)
        if is_due(gene, cursor, due, work):
            cursor, due = after(gene, cursor, grammar, access), due + 1
        elif fits(gene, cursor, work, grammar, access):
            cursor = place(gene, cursor, work, grammar, access)
        else:
            break
        count += 1
    back_to(0, work, grammar)
    while access.is_variable and 0 < count < len(genome) and not genome[count]:
        count += 1
    return count if due == len(work.locked) else REFUSED, cursor


@kernel
def first_misfit(
    genome: Array, work: Workspace, grammar: Grammar, access: Access
) -> tuple[int, int]:
    return genes_that_fit(genome, work, grammar, access)
