"""Edits to a draft genome. Each takes the number of genes in use, and returns the new number."""

from ...kernels.intrinsics import move_items
from ...kernels.jit import subroutine
from ...schema import Genome, Ints
from .rule_tables import ENTRANCE, Grammar


@subroutine
def open_gap(draft: Ints, size: int, at: int, count: int) -> int:
    """Move the tail along. The gap keeps what it held, so by itself this repeats a run."""
    move_items(draft, at + count, at, max(0, size - at))
    return size + count


@subroutine
def cut(draft: Ints, size: int, at: int, count: int) -> int:
    move_items(draft, at, at + count, max(0, size - count - at))
    return size - count


@subroutine
def turn(draft: Ints, start: int, end: int, by: int, grammar: Grammar) -> None:
    """Rotate or mirror a run of rules by one of the eight `Grammar.turns`."""
    for gene in range(start, end):
        if draft[gene] < ENTRANCE:
            draft[gene] = grammar.turns[by, draft[gene]]


@subroutine
def span_around(draft: Ints, size: int, at: int, least: int) -> tuple[int, int]:
    """Return the run around `at` of genes below `least`: a floor for `up`, a core for ENTRANCE."""
    start = end = at
    while start > 0 and draft[start - 1] < least:
        start -= 1
    while end < size and draft[end] < least:
        end += 1
    return start, end


@subroutine
def stack_floor(draft: Ints, size: int, at: int, copies: int, room: int, grammar: Grammar) -> int:
    """Repeat the floor around gene `at` above itself: climb, and walk its corridor back."""
    start, end = span_around(draft, size, at, grammar.up)
    count = end - start
    for _ in range(copies):
        if size + count + 1 > room:
            break
        size = open_gap(draft, size, end, count + 1)
        draft[end] = grammar.up
        for n in range(1, count + 1):
            draft[end + n] = grammar.retraced[draft[end - n]]
        end += count + 1
    return size


@subroutine
def used_length(genome: Genome) -> int:
    size = len(genome)
    while size and not genome[size - 1]:
        size -= 1
    return size
