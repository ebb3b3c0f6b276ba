"""Applying one gene to the lattice, and taking it back.

`taken` says what is in each cell. Whoever applies genes takes them all back when done.
"""

from typing import NamedTuple

import numpy as np

from ...jit import inlined, kernel, subroutine
from ...schema import Array
from .access import Access
from .grammar import ENTRANCE, GENE, Grammar, gene_at

FREE, BUILT, PATH, CORRIDOR, LOBBY = range(5)  # a lobby is where an entrance puts the cursor
NOWHERE, REFUSED = 0, -1  # in place of a cursor
_CHANGES, _CHOSEN, _START = range(3)
_HELD_BITS = 3


class Workspace(NamedTuple):
    """One thread's scratch arrays. The given entrances and the locked part are built already."""

    taken: Array
    changes: Array  # each cell that was taken, with what it held before in the lowest bits
    state: Array  # the number of changes, the entrances chosen, and where the cursor starts
    history: Array  # (genes, 3) before each gene: those two numbers, and the cursor
    locked: Array  # genes that every genome holds, in this order
    locked_at: Array  # where the cursor must stand for each
    rule_stack: Array
    stand_ins: Array  # for each rule, the one that last took its place


def blank_workspace(taken: Array, length: int, locked: Array, grammar: Grammar) -> Workspace:
    return Workspace(
        taken.copy(),
        np.empty(len(taken) + 4 * length, np.int64),
        np.zeros(3, np.int64),
        np.empty((length + 1, 3), np.int64),
        locked.astype(GENE),
        np.zeros(len(locked), np.int64),
        np.empty(len(grammar.moves), np.int64),
        np.zeros(len(grammar.moves), np.int64),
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
def flat_fits(rule: int, cursor: int, taken: Array, grammar: Grammar) -> bool:
    row, held = np.uint64(rule), 0  # unsigned, to spare the check for a negative index
    for n in range(4):  # the tables are padded, so that small flats need no loop
        held |= taken[np.uint64(cursor + grammar.cells[row, n])]
    for n in range(4, 4 if held else grammar.sizes[row]):
        held |= taken[np.uint64(cursor + grammar.cells[row, np.uint64(n)])]
    return held == FREE


@inlined
def fits(gene: int, cursor: int, work: Workspace, grammar: Grammar, access: Access) -> bool:
    if gene >= ENTRANCE:
        return _entrance_fits(gene, work, access)
    if cursor == NOWHERE:
        return False
    if gene < grammar.first_step:
        return flat_fits(gene, cursor, work.taken, grammar)
    held = work.taken[np.uint64(cursor + grammar.moves[np.uint64(gene)])]
    return bool(held == FREE or (access.branches and held >= CORRIDOR))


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
    work.changes[count] = cell << _HELD_BITS | work.taken[at]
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
        row, count = np.uint64(gene), work.state[_CHANGES]
        for n in range(grammar.sizes[row]):
            cell, at = cursor + grammar.cells[row, np.uint64(n)], np.uint64(count + n)
            work.changes[at], work.taken[np.uint64(cell)] = cell << _HELD_BITS | FREE, BUILT
        work.state[_CHANGES] = count + grammar.sizes[row]
        return cursor
    cursor = after(gene, cursor, grammar, access)
    if gene >= ENTRANCE and work.taken[cursor] != LOBBY:
        _build_entrance(gene, work, access)
        work.state[_CHOSEN] += 1
    elif work.taken[cursor] == FREE:
        _take(cursor, CORRIDOR, work)
    return cursor


@inlined
def note(position: int, cursor: int, work: Workspace) -> None:
    """Remember how things stand before the gene at a position."""
    at = np.uint64(position)
    work.history[at, 0], work.history[at, 1] = work.state[_CHANGES], work.state[_CHOSEN]
    work.history[at, 2] = cursor


@inlined
def back_to(position: int, work: Workspace) -> int:
    """Take back the genes from a position on. Returns where the cursor stood."""
    for n in range(work.state[_CHANGES] - 1, work.history[position, 0] - 1, -1):
        change = work.changes[np.uint64(n)]
        work.taken[np.uint64(change >> _HELD_BITS)] = change & (1 << _HELD_BITS) - 1
    work.state[_CHANGES], work.state[_CHOSEN] = work.history[position, 0], work.history[position, 1]
    return int(work.history[position, 2])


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
    back_to(0, work)
    while access.is_variable and 0 < count < len(genome) and not genome[count]:
        count += 1
    return count if due == len(work.locked) else REFUSED, cursor


@kernel
def first_misfit(
    genome: Array, work: Workspace, grammar: Grammar, access: Access
) -> tuple[int, int]:
    return genes_that_fit(genome, work, grammar, access)
