"""Variation for blocks with several entrances, branches or a variable length.

A core is an entrance with all that is built from it, up to the next entrance's gene. An edit to one
floor breaks a stack of flats, so these edit every floor of a core alike.
"""

import numpy as np

from ...kernels.intrinsics import copy_items, move_items
from ...kernels.jit import kernel, subroutine
from ...kernels.randomness import below, uniform
from ...schema import Genome, Genomes, Ints, Stream, Streams
from .editing import cut, open_gap, span_around, stack_floor, turn, used_length
from .growth import GrowthOptions, any_entrance, grow
from .placing import Workspace, is_flat
from .rule_tables import ENTRANCE, GENE, Grammar, gene_at
from .siting import MOST_CELLS

_LONGEST_WING, _TALLEST_SEED = 5, 8  # cells of corridor, and floors
LONGEST_INSERT = 4 * _LONGEST_WING + 4


@subroutine
def _any_flat(grammar: Grammar, stream: Stream) -> int:
    return 1 + below(stream, grammar.first_step - 1)


@subroutine
def _wing(genes: Ints, at: int, work: Workspace, stream: Stream) -> int:
    """Write a corridor with flats along it, and any way back. Return where it ends."""
    grammar, access = work.grammar, work.access
    step = grammar.first_step + below(stream, 4)
    cells = 1 + below(stream, 1 + below(stream, _LONGEST_WING))
    for _ in range(cells):
        genes[at] = step
        genes[at + 1], genes[at + 2] = _any_flat(grammar, stream), _any_flat(grammar, stream)
        at += 3
    for _ in range(cells * access.branches):
        genes[at] = grammar.retraced[step]
        at += 1
    return at


@subroutine
def _repeat_floor(draft: Ints, size: int, at: int, copies: int, work: Workspace) -> int:
    """Repeat a floor above itself. Where corridors branch, return to the stair before climbing."""
    grammar, access = work.grammar, work.access
    room = len(draft) - LONGEST_INSERT
    if not access.branches:
        return stack_floor(draft, size, at, copies, room, grammar)
    start, end = span_around(draft, size, at, grammar.up)
    away = 0
    for gene in range(start, end):
        away += grammar.moves[draft[gene]]
    for gene in range(end - 1, start - 1, -1):
        if away and size < room and draft[gene] >= grammar.first_step:
            size = open_gap(draft, size, end, 1)
            draft[end] = grammar.retraced[draft[gene]]
            away, end = away - grammar.moves[draft[gene]], end + 1
    for _ in range(copies):
        if size + end - start < room:
            size = open_gap(draft, size, start, end - start + 1)
            draft[end] = grammar.up
    return size


@subroutine
def _insert_on_each_floor(
    draft: Ints, size: int, core: tuple[int, int], mark: int, insert: Ints, grammar: Grammar
) -> int:
    """Insert after each floor's first `mark`, or at its stair if that is a climb or an entrance."""
    floor_end = core[1]
    for start in range(core[1], core[0] - 1, -1):
        if start > core[0] and draft[start - 1] < grammar.up:
            continue
        at = start
        while mark < grammar.up and at <= floor_end and (at == start or draft[at - 1] != mark):
            at += 1
        if at <= floor_end and size + len(insert) < len(draft) - LONGEST_INSERT:
            size = open_gap(draft, size, at, len(insert))
            copy_items(draft, at, insert)
        floor_end = start - 1
    return size


@subroutine
def _shifted(gene: int, stream: Stream) -> int:
    """Return the gene of an entrance a few cells from this one."""
    x, y = divmod(gene - ENTRANCE, MOST_CELLS)
    reach = 1 + below(stream, 1 + below(stream, 4))
    x, y = x + below(stream, 2 * reach + 1) - reach, y + below(stream, 2 * reach + 1) - reach
    return ENTRANCE + x % MOST_CELLS * MOST_CELLS + y % MOST_CELLS


@subroutine
def edit_core(draft: Ints, size: int, insert: Ints, work: Workspace, stream: Stream) -> int:
    """Make one random edit, and return the draft's new size. `insert` is scratch space."""
    grammar, access = work.grammar, work.access
    at, choice = below(stream, size), uniform(stream)
    gene = gene_at(draft, at)
    core = start, end = span_around(draft, size, at + (gene >= ENTRANCE), ENTRANCE)
    if choice < 0.30 and is_flat(gene, grammar):  # replace or remove a stack of flats
        other = _any_flat(grammar, stream)
        for n in range(end - 1, start - 1, -1):
            if draft[n] == gene:
                draft[n] = other
                size = cut(draft, size, n, int(choice < 0.08))
    elif choice < 0.52:  # add a stack, or a wing
        insert[0] = _any_flat(grammar, stream)
        count = 1 if choice < 0.45 else _wing(insert, 0, work, stream)
        size = _insert_on_each_floor(draft, size, core, gene, insert[:count], grammar)
    elif choice < 0.64:
        size = _repeat_floor(draft, size, max(at, start), 1 + (choice < 0.54), work)
    elif choice < 0.74:  # remove a floor
        first, last = span_around(draft, size, max(at, start), grammar.up)
        first, last = (first - 1, last) if first > start else (first, min(last + 1, end))
        size = cut(draft, size, first, last - first)
    elif choice < 0.80:
        turn(draft, start, end, 1 + below(stream, 7), grammar)
    elif choice < 0.90 and start and access.most_chosen:  # move the core
        door = gene_at(draft, start - 1)
        draft[start - 1] = _shifted(door, stream) if choice < 0.88 else any_entrance(access, stream)
    elif choice < 0.96 and size + end - start < len(draft) - LONGEST_INSERT:  # copy it
        draft[size] = any_entrance(access, stream)
        move_items(draft, size + 1, start, end - start)
        turn(draft, size + 1, size + 1 + end - start, below(stream, 8), grammar)
        size += 1 + end - start
    else:  # remove it
        size = cut(draft, size, max(start - 1, 0), end - max(start - 1, 0))
    return size


@subroutine
def cross_cores(draft: Ints, size: int, father: Genome, stream: Stream) -> int:
    """Add one of the father's cores, mostly in place of one of the draft's. Return its size."""
    theirs = used_length(father)
    start, end = span_around(father, theirs, 1 + below(stream, theirs), ENTRANCE)
    first, last = span_around(draft, size, 1 + below(stream, size), ENTRANCE)
    if uniform(stream) < 0.7:
        size = cut(draft, size, max(first - 1, 0), last - max(first - 1, 0))
    start, at = max(start - 1, 0), size if start else 0
    size = open_gap(draft, size, at, end - start)
    copy_items(draft, at, father[start:end])
    return size


@kernel
def seed_cores(genomes: Genomes, work: Workspace, streams: Streams) -> None:
    """Fill random drafts: a ground floor that fits for each of some entrances, then stacked up."""
    grammar, access = work.grammar, work.access
    length, most = genomes.shape[1], len(access.given) + access.most_chosen
    draft = np.empty(length + (most + 2) * 3 * LONGEST_INSERT, GENE)
    for row in range(len(genomes)):
        stream, size = streams[row], 0
        for core in range(max(len(access.given), 1 + below(stream, most))):
            is_given = core < len(access.given)
            draft[size] = access.given[core] if is_given else any_entrance(access, stream)
            size += core > 0 or not is_given
            for _ in range(below(stream, 3)):
                size = _wing(draft, size, work, stream)
            for _ in range(3):
                draft[size] = _any_flat(grammar, stream)
                size += 1
        grow(draft[:size], genomes[row], GrowthOptions(0, True, True), work, stream)
        size = used_length(genomes[row])
        copy_items(draft, 0, genomes[row, :size])
        floors = 1 + below(stream, _TALLEST_SEED)
        for at in range(size - 1, -1, -1):
            if at == 0 or draft[at] >= ENTRANCE:
                copies, first = floors - below(stream, 2), at + (draft[at] >= ENTRANCE)
                size = _repeat_floor(draft, size, first, copies, work)
        grow(draft[:size], genomes[row], GrowthOptions(0, False, True), work, stream)
