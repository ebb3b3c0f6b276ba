"""Breeding and measuring the published kind of block on bit boards, at three times the speed.

It makes the very children and figures that `batch_kernel` does, for a block of one entrance and one
run of rules, with nothing locked, no context, and no goal on a metric that can be spared.
"""

import numpy as np

from ...kernels.intrinsics import (
    are_apart,
    copy_items,
    copy_row,
    count_bits,
    lowest_bit,
    or_four,
    top_bit,
)
from ...kernels.jit import inlined, kernel, subroutine
from ...kernels.randomness import below, uniform
from ...schema import Array
from ..batch import Batch, await_rows, claim, fetch_ahead, hand_in, score
from .boards import FLOOR, SIGHTS, WIDTH, WORDS, Boards, Table
from .breeding import RETREATS, draft_chain
from .bulk_metrics import Scale, measure_size
from .growth import FLATS_FIRST
from .rule_tables import Grammar, gene_at


@kernel
def work_on_boards(
    batch: Batch,
    records: Array,
    thread: int,
    draft: Array,
    table: Table,
    boards: Boards,
    grammar: Grammar,
    scale: Scale,
) -> None:
    while True:
        left, done, mutated = await_rows(batch.counters, len(records), thread), 0, 0
        if not left:
            return
        while left > 0:
            first, last, left = claim(batch, left, thread)
            mutated += _breed_rows(
                batch, records, (first, last), draft, table, boards, grammar, scale
            )
            done += last - first
        hand_in(batch, done, mutated)


@subroutine
def _breed_rows(
    batch: Batch,
    records: Array,
    rows: tuple[int, int],
    draft: Array,
    table: Table,
    boards: Boards,
    grammar: Grammar,
    scale: Scale,
) -> int:
    moves_made = 0
    for row in range(rows[0], rows[1]):
        fetch_ahead(batch, row, rows[0], rows[1])
        child, (size, moves) = batch.children[row], draft_chain(batch, row, draft, grammar)
        flats = _grow(draft[:size], child, table, boards, grammar.first_step, batch.streams[row])
        if flats < 0:
            copy_row(batch.children, row, batch.mothers, row)
            flats, moves = _build(child, table, boards)[1], 0
        batch.shapes[row] = _measure(flats, len(child), table, boards, scale, records[row])
        moves_made += moves
    score(batch, rows)
    return moves_made


@inlined
def _board_of(cursor: int) -> int:
    return (cursor >> 8) * WORDS


@inlined
def _places(rule: int, cursor: int, boards: Boards) -> tuple[int, int]:
    """Of the floor that a rule builds on, and of its mask."""
    mask = (cursor & FLOOR - 1) * len(boards.rules) + rule
    return _board_of(cursor + boards.rules[np.uint64(rule)].climb), mask * WORDS


@inlined
def _fits(rule: int, cursor: int, table: Table, boards: Boards) -> bool:
    floor, mask = _places(rule, cursor, boards)
    return are_apart(table.taken, floor, boards.masks, mask)


@inlined
def _place(rule: int, cursor: int, flats: int, table: Table, boards: Boards) -> tuple[int, int]:
    """Returns the new cursor, and the new number of flats."""
    (floor, mask), own = _places(rule, cursor, boards), boards.rules[np.uint64(rule)]
    move, living, is_flat = own.move, own.living, own.is_flat
    or_four(table.taken, floor, boards.masks, mask, 0)
    table.livings[np.uint64(flats)] = cursor + living
    return cursor + move, flats + is_flat


@subroutine
def _build(genes: Array, table: Table, boards: Boards) -> tuple[int, int]:
    """From the entrance, genes that are known to fit. Returns the same."""
    copy_items(table.taken, 0, boards.founded)
    cursor, flats = boards.start, 0
    for position in range(len(genes)):
        cursor, flats = _place(gene_at(genes, position), cursor, flats, table, boards)
    return cursor, flats


@subroutine
def _draw_among(
    first: int, end: int, cursor: int, table: Table, boards: Boards, stream: Array
) -> int:
    count = 0
    for rule in range(first, end):
        table.rule_stack[np.uint64(count)] = rule
        count += _fits(rule, cursor, table, boards)
    return int(table.rule_stack[np.uint64(below(stream, count))]) if count else 0


@subroutine
def _grow(
    wanted: Array, genome: Array, table: Table, boards: Boards, first_step: int, stream: Array
) -> int:
    """As `growth.grow` does. Returns the number of flats, or −1 if it fails."""
    climbing, rules, up = uniform(stream), len(boards.rules), len(boards.rules) - 2
    cursor, flats = _build(genome[:0], table, boards)
    placed = used = retreated = 0
    while used < len(wanted) and placed < len(genome):
        gene, used = gene_at(wanted, used), used + 1
        if not _fits(gene, cursor, table, boards):
            first, end = (1, first_step) if gene < first_step else (first_step, rules)
            gene = _draw_among(first, end, cursor, table, boards, stream)
            if not gene:
                continue
        cursor, flats = _place(gene, cursor, flats, table, boards)
        genome[np.uint64(placed)], placed = gene, placed + 1
    while placed < len(genome):
        gene = 0
        if uniform(stream) < FLATS_FIRST:
            gene = _draw_among(1, first_step, cursor, table, boards, stream)
        if not gene:
            climbs = uniform(stream) < climbing / (1 + retreated) and _fits(
                up, cursor, table, boards
            )
            gene = up if climbs else _draw_among(1, rules, cursor, table, boards, stream)
        if gene:
            cursor, flats = _place(gene, cursor, flats, table, boards)
            genome[placed], placed = gene, placed + 1
        elif retreated == RETREATS or not placed:
            return -1
        else:
            retreated += 1
            placed -= 1 + below(stream, 1 + below(stream, min(placed, 2 + retreated)))
            cursor, flats = _build(genome[:placed], table, boards)
    return flats


@subroutine
def _measure(
    flats: int, length: int, table: Table, boards: Boards, scale: Scale, record: Array
) -> np.uint64:
    """Returns the hash of the shape."""
    built, cells, shape = table.built, 0, np.uint64(0)
    for word in range(len(built)):
        built[word] = table.taken[word] ^ boards.blocked[word]
        cells += count_bits(built[word])
    for word in range(len(built) - WORDS):
        table.roofs[word + WORDS] = built[word] & ~built[word + WORDS]
    for row in range(len(table.rows)):
        shape += np.uint64(table.rows[row]) * boards.row_keys[row]
    circulation = length - flats + boards.lowest_balcony // FLOOR - 1
    measure_size(_extent(built), cells, flats, circulation, scale, record)

    px = nx = py = ny = none = balconies = 0
    for flat in range(flats):
        living = table.livings[flat]
        floor, sight = _board_of(living), (living & FLOOR - 1) * SIGHTS * WORDS
        east = are_apart(built, floor, boards.sights, sight)
        west = are_apart(built, floor, boards.sights, sight + WORDS)
        north = are_apart(built, floor, boards.sights, sight + 2 * WORDS)
        south = are_apart(built, floor, boards.sights, sight + 3 * WORDS)
        px, nx, py, ny = px + east, nx + west, py + north, ny + south
        none += not (east | west | north | south)
        has_roof = not are_apart(table.roofs, floor, boards.sights, sight + 4 * WORDS)
        balconies += has_roof & (living >= boards.lowest_balcony)
    record["view_px"], record["view_nx"], record["view_py"], record["view_ny"] = px, nx, py, ny
    record["no_view"], record["balconies"] = none, balconies
    return shape


@inlined
def _extent(built: Array) -> tuple[int, int, int]:
    """In cells: across x, across y, and up from the ground."""
    a = b = c = d = floors = 0
    for floor in range(len(built) // WORDS):
        w, x, y, z = (
            built[WORDS * floor],
            built[WORDS * floor + 1],
            built[WORDS * floor + 2],
            built[WORDS * floor + 3],
        )
        a, b, c, d, floors = a | w, b | x, c | y, d | z, floor if w | x | y | z else floors
    xs, low, high = a | b | c | d, FLOOR, 0
    for word, bits in enumerate((a, b, c, d)):
        if bits:
            low, high = min(low, 64 * word + lowest_bit(bits)), 64 * word + top_bit(bits)
    xs |= xs >> 32
    xs = (xs | xs >> WIDTH) & (1 << WIDTH) - 1
    return top_bit(xs) - lowest_bit(xs) + 1, high // WIDTH - low // WIDTH + 1, floors
