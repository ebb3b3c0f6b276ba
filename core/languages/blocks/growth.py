"""Growing a valid genome: at random, or as near as can be to one that is wanted."""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inlined, kernel, subroutine
from ...kernels.randomness import below, uniform
from ...schema import Genome, Genomes, Ints, Stream, Streams
from . import placing
from .entrances import Access
from .placing import CORRIDOR, FREE, NOWHERE, START, Workspace, fits, held_by, is_flat
from .rule_tables import ENTRANCE, gene_at

_ANY_KIND = 0  # in place of a rule: no preference between flats and circulation
_A_FLAT = 1
FLATS_FIRST = 0.8
_ENTRANCE_TRIES = 20
SCANNED = 16  # rules that can be checked in the time that one guess takes


class GrowthOptions(NamedTuple):
    retreats: int  # from dead ends. With none it is the thesis's generator, which favours no rule
    substitutes: bool  # a wanted rule that does not fit is replaced, and not just dropped
    drops_retraced: bool  # a step that is at once retraced is left out


@inlined
def _draw_fitting(like: int, cursor: int, work: Workspace, stream: Stream) -> int:
    """Return a random rule that fits and is of the same kind as `like`, or 0."""
    grammar, access = work.grammar, work.access
    first = 1 if is_flat(like, grammar) else grammar.first_step
    end = grammar.first_step if _ANY_KIND < like < grammar.first_step else len(grammar.moves)
    passing = grammar.first_step if access.branches else end
    return _draw_among(first, passing, end if cursor != NOWHERE else first, cursor, work, stream)


@subroutine
def _draw_among(
    first: int, passing: int, end: int, cursor: int, work: Workspace, stream: Stream
) -> int:
    """Return a rule of a range that fits, or 0. Those from `passing` on may follow a corridor."""
    for _ in range((end - first) // SCANNED - 1):
        rule = first + below(stream, end - first)
        if _is_open(held_by(rule, cursor, work), rule >= passing):
            return rule
    count = 0
    for rule in range(first, end):
        work.rule_stack[np.uint64(count)] = rule
        count += _is_open(held_by(rule, cursor, work), rule >= passing)
    return int(work.rule_stack[np.uint64(below(stream, count))]) if count else 0


@inlined
def _is_open(held: int, may_pass: bool) -> bool:
    return (held == FREE) | may_pass & (held >= CORRIDOR)


@subroutine
def any_entrance(access: Access, stream: Stream) -> int:
    if len(access.choices) and (not len(access.given) or uniform(stream) < 0.5):
        return gene_at(access.choices, below(stream, len(access.choices)))
    return gene_at(access.given, below(stream, len(access.given)))


@subroutine
def _draw_entrance(work: Workspace, stream: Stream) -> int:
    for _ in range(_ENTRANCE_TRIES):
        gene = any_entrance(work.access, stream)
        if fits(gene, NOWHERE, work):
            return gene
    return 0


@inlined
def _draw_biased(climbing: float, cursor: int, work: Workspace, stream: Stream) -> int:
    """Return mostly a flat if one fits; otherwise up, with the chance `climbing`, or any rule."""
    if uniform(stream) < FLATS_FIRST:
        rule = _draw_fitting(_A_FLAT, cursor, work, stream)
        if rule:
            return rule
    if uniform(stream) < climbing and fits(work.grammar.up, cursor, work):
        return work.grammar.up
    return _draw_fitting(_ANY_KIND, cursor, work, stream)


@inlined
def _substitute(gene: int, cursor: int, work: Workspace, stream: Stream) -> int:
    """Return a gene for one that does not fit, or 0. A core's flat gets the same on every floor."""
    if gene >= ENTRANCE:
        return _draw_entrance(work, stream)
    if not work.access.has_cores:
        return _draw_fitting(gene, cursor, work, stream)
    if not is_flat(gene, work.grammar):
        return 0
    last = work.substitutes[gene]
    if last and fits(last, cursor, work):
        return int(last)
    work.substitutes[gene] = _draw_fitting(gene, cursor, work, stream)
    return int(work.substitutes[gene])


@subroutine
def grow(
    wanted: Ints, genome: Genome, options: GrowthOptions, work: Workspace, stream: Stream
) -> int:
    """Fill `genome` with valid genes, as near to `wanted` as they can be.

    The locked genes are put in where they are missing. If the length is fixed, random genes fill
    the rest. Return the most that it placed, which is the genome's length on success.
    """
    placed = _grow(wanted, genome, options, False, work, stream)
    if placed < len(genome) and len(work.locked):
        placed = _grow(wanted, genome, options, True, work, stream)
    return placed


@subroutine
def _grow(
    wanted: Ints,
    genome: Genome,
    options: GrowthOptions,
    forces_locked: bool,
    work: Workspace,
    stream: Stream,
) -> int:
    """Grow once. Unless it forces the locked genes, fail if `wanted` does not lead to them."""
    grammar, access = work.grammar, work.access
    climbing, length, locked = uniform(stream), len(genome), work.locked
    least = 1 if access.is_variable else length
    cursor, placed, used, most, retreated, due, settled = work.state[START], 0, 0, 0, 0, 0, 0
    work.substitutes[: len(work.substitutes) * access.has_cores] = 0
    placing.checkpoint(0, cursor, work)
    while placed < length:
        if due == len(locked):
            count, cursor = placing.place_while_free(wanted, used, genome, placed, cursor, work)
            used, placed, most = used + count, placed + count, max(most, placed + count)
            if placed == length:
                break
        gene = gene_at(wanted, used) if used < len(wanted) else 0
        used += gene != 0
        placing.checkpoint(placed, cursor, work)
        next_locked = gene_at(locked, due) if due < len(locked) else 0
        strays = next_locked < ENTRANCE and not is_flat(gene, grammar)
        is_last_chance = gene == 0 or strays or length - placed <= len(locked) - due
        is_forced = forces_locked and next_locked != 0 and is_last_chance
        if placing.is_next_locked(gene, cursor, due, work) or is_forced:
            # A locked flat is put in, and a locked step takes the place of another step.
            used -= gene not in (0, next_locked) and is_flat(next_locked, grammar)
            genome[placed], cursor = next_locked, placing.cursor_after(next_locked, cursor, work)
            placed, due = placed + 1, due + 1
            most = settled = placed
            continue
        if gene:
            if not fits(gene, cursor, work):
                gene = _substitute(gene, cursor, work, stream) if options.substitutes else 0
                if gene == 0:
                    continue
            is_step = grammar.first_step <= gene < ENTRANCE and placed > settled
            if is_step and options.drops_retraced and genome[placed - 1] == grammar.retraced[gene]:
                placed -= 1
                cursor = placing.undo_to(placed, work)
                continue
        elif placed >= least or next_locked:
            break
        elif cursor == NOWHERE or (
            len(access.given) + access.most_chosen > 1 and uniform(stream) * length < 2
        ):
            gene = _draw_entrance(work, stream)
        elif options.retreats:
            gene = _draw_biased(climbing / (1 + retreated), cursor, work, stream)
        else:
            gene = _draw_fitting(_ANY_KIND, cursor, work, stream)
        if gene == 0:
            if retreated == options.retreats or placed == settled:
                break
            retreated += 1
            # Mostly a short way back, but now and then far, to get out of a long pocket.
            placed -= 1 + below(stream, 1 + below(stream, min(placed - settled, 2 + retreated)))
            cursor = placing.undo_to(placed, work)
            continue
        genome[placed], cursor = gene, placing.place(gene, cursor, work)
        placed += 1
        most = max(most, placed)
    placing.undo_all(work)
    genome[placed:] = 0
    if due < len(locked):
        return 0
    return length if placed >= least else most


@kernel
def grow_all(
    wanted: Genomes,
    genomes: Genomes,
    attempts: int,
    options: GrowthOptions,
    work: Workspace,
    streams: Streams,
) -> Ints:
    """Grow each row, up to `attempts` times. Return (designs,) the most genes placed."""
    most = np.zeros(len(genomes), np.int64)
    for row in range(len(genomes)):
        for _ in range(attempts):
            placed = grow(wanted[row], genomes[row], options, work, streams[row])
            most[row] = max(most[row], placed)
            if placed == genomes.shape[1]:
                break
    return most
