"""Applying rules to the lattice: checking a genome, repairing one, and growing one at random.

`taken` marks the cells that are blocked or built on. Each routine leaves it as it found it.
"""

from typing import NamedTuple

import numpy as np

from ...jit import kernel, subroutine
from ...randomness import below, pop_shuffled, uniform
from ...schema import Array
from .lattice import Grammar

_ANY_KIND = 0  # in place of a rule: no preference between flats and circulation
_A_FLAT = 1
_FLATS_FIRST = 0.8


class Workspace(NamedTuple):
    """One thread's scratch arrays."""

    taken: Array
    rule_stack: Array


def workspace(blocked: Array, grammar: Grammar) -> Workspace:
    taken = blocked.copy()
    taken[grammar.entrance] = True
    return Workspace(taken, np.empty(len(grammar.moves) - 1, np.int64))


@subroutine
def _fits(rule: int, cursor: int, taken: Array, cells: Array) -> bool:
    row = np.uint64(rule)  # unsigned, to spare the check for a negative index
    return not (
        taken[np.uint64(cursor + cells[row, 0])]
        | taken[np.uint64(cursor + cells[row, 1])]
        | taken[np.uint64(cursor + cells[row, 2])]
        | taken[np.uint64(cursor + cells[row, 3])]
    )


@subroutine
def _mark(rule: int, cursor: int, taken: Array, cells: Array, value: bool) -> None:
    for n in range(4):
        taken[np.uint64(cursor + cells[np.uint64(rule), n])] = value


@subroutine
def _undo(genome: Array, start: int, end: int, cursor: int, taken: Array, grammar: Grammar) -> int:
    """Take back rules start to end − 1. Returns where the cursor stood before them."""
    for step in range(end - 1, start - 1, -1):
        rule = np.int64(genome[step])
        cursor -= grammar.moves[rule]
        _mark(int(rule), cursor, taken, grammar.cells, False)
    return cursor


@subroutine
def rules_that_fit(genome: Array, taken: Array, grammar: Grammar) -> int:
    """How many rules apply before the first that does not."""
    cursor, count = grammar.entrance[1], 0
    while count < len(genome):
        rule = int(np.int64(genome[count]))
        if not _fits(rule, cursor, taken, grammar.cells):
            break
        _mark(rule, cursor, taken, grammar.cells, True)
        cursor += grammar.moves[rule]
        count += 1
    _undo(genome, 0, count, cursor, taken, grammar)
    return count


@subroutine
def _draw_fitting(like: int, cursor: int, work: Workspace, grammar: Grammar, stream: Array) -> int:
    """The first rule of a shuffled stack that fits and is of the same kind as `like`, or 0."""
    remaining = 0
    for rule in range(1, len(grammar.moves)):
        if like == _ANY_KIND or (grammar.moves[rule] == 0) == (grammar.moves[like] == 0):
            work.rule_stack[remaining] = rule
            remaining += 1
    while remaining > 0:
        rule = pop_shuffled(work.rule_stack, remaining, stream)
        if _fits(rule, cursor, work.taken, grammar.cells):
            return rule
        remaining -= 1
    return 0


@subroutine
def _draw_sensible(
    climbing: float, cursor: int, work: Workspace, grammar: Grammar, stream: Array
) -> int:
    """Mostly a flat if one fits. Otherwise up, with the chance `climbing`, or any step."""
    if uniform(stream) < _FLATS_FIRST:
        rule = _draw_fitting(_A_FLAT, cursor, work, grammar, stream)
        if rule:
            return rule
    if uniform(stream) < climbing and _fits(grammar.up, cursor, work.taken, grammar.cells):
        return grammar.up
    return _draw_fitting(_ANY_KIND, cursor, work, grammar, stream)


@subroutine
def grow(
    wanted: Array, genome: Array, retreats: int, work: Workspace, grammar: Grammar, stream: Array
) -> int:
    """Fill `genome` with valid rules, as near to `wanted` as they can be.

    A wanted rule that does not fit gives way to another of its kind, or else is dropped. Random
    rules fill the rest. From a dead end it backs up, at most `retreats` times; with no retreats
    it is the thesis's generator, which favours no rule. Returns the most rules that it placed,
    which is the genome's length on success.
    """
    climbing = uniform(stream)
    cursor, placed, used, most, retreated = grammar.entrance[1], 0, 0, 0, 0
    while placed < len(genome):
        if used < len(wanted):
            rule = int(np.int64(wanted[used]))
            used += 1
            if not _fits(rule, cursor, work.taken, grammar.cells):
                rule = _draw_fitting(rule, cursor, work, grammar, stream)
                if rule == 0:
                    continue
        elif retreats:
            rule = _draw_sensible(climbing / (1 + retreated), cursor, work, grammar, stream)
        else:
            rule = _draw_fitting(_ANY_KIND, cursor, work, grammar, stream)
        if rule == 0:
            if retreated == retreats or placed == 0:
                break
            retreated += 1
            # Mostly a short way back, but now and then far, to get out of a long pocket.
            back = 1 + below(stream, 1 + below(stream, min(placed, 2 + retreated)))
            cursor = _undo(genome, placed - back, placed, cursor, work.taken, grammar)
            placed -= back
            continue
        genome[placed] = rule
        _mark(rule, cursor, work.taken, grammar.cells, True)
        cursor += grammar.moves[rule]
        placed += 1
        most = max(most, placed)
    _undo(genome, 0, placed, cursor, work.taken, grammar)
    return most


@kernel
def grow_all(
    wanted: Array,
    genomes: Array,
    attempts: int,
    retreats: int,
    work: Workspace,
    grammar: Grammar,
    streams: Array,
) -> Array:
    """`grow` for each row, from scratch up to `attempts` times. Returns the most rules placed."""
    most = np.zeros(len(genomes), np.int64)
    for row in range(len(genomes)):
        for _ in range(attempts):
            placed = grow(wanted[row], genomes[row], retreats, work, grammar, streams[row])
            most[row] = max(most[row], placed)
            if placed == genomes.shape[1]:
                break
    return most
