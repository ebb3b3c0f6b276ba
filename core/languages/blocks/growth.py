"""Growing a valid genome: at random, or as near as can be to one that is wanted."""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inlined, kernel, subroutine
from ...kernels.randomness import below, uniform
from ...schema import Array
from .entrances import Access
from .placing import (
    CORRIDOR,
    FREE,
    NOWHERE,
    Workspace,
    after,
    back_to,
    fits,
    held_by,
    is_due,
    is_flat,
    note,
    place,
    place_while_free,
    start_afresh,
    start_of,
)
from .rule_tables import ENTRANCE, Grammar, gene_at

_ANY_KIND = 0  # in place of a rule: no preference between flats and circulation
_A_FLAT = 1
FLATS_FIRST = 0.8
_ENTRANCE_TRIES = 20
SCANNED = 16  # rules that can be checked in the time that one guess takes


class Manner(NamedTuple):
    retreats: int  # from dead ends. With none it is the thesis's generator, which favours no rule
    mends: bool  # a wanted rule that does not fit gives way to another, and is not just dropped
    tidies: bool  # a step that is at once retraced is left out


@inlined
def _draw_fitting(
    like: int, cursor: int, work: Workspace, grammar: Grammar, access: Access, stream: Array
) -> int:
    """Any one of the rules that fit and are of the same kind as `like`, or 0."""
    first = 1 if is_flat(like, grammar) else grammar.first_step
    end = grammar.first_step if _ANY_KIND < like < grammar.first_step else len(grammar.moves)
    passing = grammar.first_step if access.branches else end
    rules = first, passing, end if cursor != NOWHERE else first
    return _draw_among(rules, cursor, work.taken, grammar.cells, work.rule_stack, stream)


@subroutine
def _draw_among(
    rules: tuple[int, int, int],
    cursor: int,
    taken: Array,
    cells: Array,
    stack: Array,
    stream: Array,
) -> int:
    """From the first rule to the end. Those from the middle one on may pass along a corridor."""
    first, passing, end = rules
    for _ in range((end - first) // SCANNED - 1):
        rule = first + below(stream, end - first)
        if _is_open(held_by(rule, cursor, taken, cells), rule >= passing):
            return rule
    count = 0
    for rule in range(first, end):
        stack[np.uint64(count)] = rule
        count += _is_open(held_by(rule, cursor, taken, cells), rule >= passing)
    return int(stack[np.uint64(below(stream, count))]) if count else 0


@inlined
def _is_open(held: int, may_pass: bool) -> bool:
    return (held == FREE) | may_pass & (held >= CORRIDOR)


@subroutine
def any_entrance(access: Access, stream: Array) -> int:
    if len(access.choices) and (not len(access.given) or uniform(stream) < 0.5):
        return gene_at(access.choices, below(stream, len(access.choices)))
    return gene_at(access.given, below(stream, len(access.given)))


@subroutine
def _draw_entrance(work: Workspace, grammar: Grammar, access: Access, stream: Array) -> int:
    for _ in range(_ENTRANCE_TRIES):
        gene = any_entrance(access, stream)
        if fits(gene, NOWHERE, work, grammar, access):
            return gene
    return 0


@inlined
def _draw_sensible(
    climbing: float, cursor: int, work: Workspace, grammar: Grammar, access: Access, stream: Array
) -> int:
    """Mostly a flat if one fits. Otherwise up, with the chance `climbing`, or any step."""
    if uniform(stream) < FLATS_FIRST:
        rule = _draw_fitting(_A_FLAT, cursor, work, grammar, access, stream)
        if rule:
            return rule
    if uniform(stream) < climbing and fits(grammar.up, cursor, work, grammar, access):
        return grammar.up
    return _draw_fitting(_ANY_KIND, cursor, work, grammar, access, stream)


@inlined
def _stand_in(
    gene: int, cursor: int, work: Workspace, grammar: Grammar, access: Access, stream: Array
) -> int:
    """For a gene that does not fit. In a core, a flat has the same one on every floor."""
    if gene >= ENTRANCE:
        return _draw_entrance(work, grammar, access, stream)
    if not access.has_cores:
        return _draw_fitting(gene, cursor, work, grammar, access, stream)
    if not is_flat(gene, grammar):
        return 0
    last = work.stand_ins[gene]
    if last and fits(last, cursor, work, grammar, access):
        return int(last)
    work.stand_ins[gene] = _draw_fitting(gene, cursor, work, grammar, access, stream)
    return int(work.stand_ins[gene])


@subroutine
def grow(
    wanted: Array,
    genome: Array,
    manner: Manner,
    work: Workspace,
    grammar: Grammar,
    access: Access,
    stream: Array,
) -> int:
    """Fill `genome` with valid genes, as near to `wanted` as they can be.

    The locked genes are put in where they are missing. If the length is fixed, random genes fill
    the rest. Returns the most that it placed, which is the genome's length on success.
    """
    placed = _grow(wanted, genome, manner, False, work, grammar, access, stream)
    if placed < len(genome) and len(work.locked):
        placed = _grow(wanted, genome, manner, True, work, grammar, access, stream)
    return placed


@subroutine
def _grow(
    wanted: Array,
    genome: Array,
    manner: Manner,
    insists: bool,
    work: Workspace,
    grammar: Grammar,
    access: Access,
    stream: Array,
) -> int:
    """Unless it insists on the locked genes, it fails where `wanted` does not lead to them."""
    climbing, length, locked = uniform(stream), len(genome), work.locked
    least = 1 if access.is_variable else length
    cursor, placed, used, most, retreated, due, settled = start_of(work), 0, 0, 0, 0, 0, 0
    work.stand_ins[: len(work.stand_ins) * access.has_cores] = 0
    note(0, cursor, work)
    while placed < length:
        if due == len(locked):
            count, cursor = place_while_free(wanted, used, genome, placed, cursor, work, grammar)
            used, placed, most = used + count, placed + count, max(most, placed + count)
            if placed == length:
                break
        gene = gene_at(wanted, used) if used < len(wanted) else 0
        used += gene != 0
        note(placed, cursor, work)
        next_locked = gene_at(locked, due) if due < len(locked) else 0
        strays = next_locked < ENTRANCE and not is_flat(gene, grammar)
        is_last_chance = gene == 0 or strays or length - placed <= len(locked) - due
        if is_due(gene, cursor, due, work) or (insists and next_locked and is_last_chance):
            # A locked flat is put in, and a locked step takes the place of another step.
            used -= gene not in (0, next_locked) and is_flat(next_locked, grammar)
            genome[placed], cursor = (
                next_locked,
                after(next_locked, cursor, grammar, access),
            )
            placed, due = placed + 1, due + 1
            most = settled = placed
            continue
        if gene:
            if not fits(gene, cursor, work, grammar, access):
                gene = _stand_in(gene, cursor, work, grammar, access, stream) if manner.mends else 0
                if gene == 0:
                    continue
            is_step = grammar.first_step <= gene < ENTRANCE and manner.tidies and placed > settled
            if is_step and genome[placed - 1] == grammar.retraced[gene]:
                placed -= 1
                cursor = back_to(placed, work, grammar)
                continue
        elif placed >= least or next_locked:
            break
        elif cursor == NOWHERE or (
            len(access.given) + access.most_chosen > 1 and uniform(stream) * length < 2
        ):
            gene = _draw_entrance(work, grammar, access, stream)
        elif manner.retreats:
            gene = _draw_sensible(climbing / (1 + retreated), cursor, work, grammar, access, stream)
        else:
            gene = _draw_fitting(_ANY_KIND, cursor, work, grammar, access, stream)
        if gene == 0:
            if retreated == manner.retreats or placed == settled:
                break
            retreated += 1
            # Mostly a short way back, but now and then far, to get out of a long pocket.
            placed -= 1 + below(stream, 1 + below(stream, min(placed - settled, 2 + retreated)))
            cursor = back_to(placed, work, grammar)
            continue
        genome[placed], cursor = gene, place(gene, cursor, work, grammar, access)
        placed += 1
        most = max(most, placed)
    start_afresh(work, grammar)
    genome[placed:] = 0
    if due < len(locked):
        return 0
    return length if placed >= least else most


@kernel
def grow_all(
    wanted: Array,
    genomes: Array,
    attempts: int,
    manner: Manner,
    work: Workspace,
    grammar: Grammar,
    access: Access,
    streams: Array,
) -> Array:
    """`grow` for each row, from scratch up to `attempts` times. Returns the most genes placed."""
    most = np.zeros(len(genomes), np.int64)
    for row in range(len(genomes)):
        for _ in range(attempts):
            placed = grow(wanted[row], genomes[row], manner, work, grammar, access, streams[row])
            most[row] = max(most[row], placed)
            if placed == genomes.shape[1]:
                break
    return most
