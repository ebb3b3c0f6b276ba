"""Breeding and measuring the published kind of block on bit boards, which halves a run's time.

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
from ...schema import Array, Genome, Ints, Stream
from ..batch import Batch, await_rows, claim, fetch_ahead, hand_in, score
from .boards import FLOOR, VIEW_MASKS, WIDTH, WORDS, Boards, BoardScratch
from .breeding import RETREATS, draft_chain
from .bulk_metrics import Extent, measure_size
from .growth import FLATS_FIRST
from .rule_tables import gene_at


@kernel
def work_on_boards(
    batch: Batch, records: Array, thread: int, scratch: BoardScratch, boards: Boards
) -> None:
    """Breed, measure and score rows of a batch until none is left."""
    while True:
        left, done, mutated = await_rows(batch.counters, len(records), thread), 0, 0
        if not left:
            return
        while left > 0:
            first, last, left = claim(batch, left, thread)
            mutated += _breed_rows(batch, records, (first, last), scratch, boards)
            done += last - first
        hand_in(batch, done, mutated)


@subroutine
def _breed_rows(
    batch: Batch, records: Array, rows: tuple[int, int], scratch: BoardScratch, boards: Boards
) -> int:
    """Fill a range of rows, and return the number of edits in the children that were valid."""
    moves_made = 0
    for row in range(rows[0], rows[1]):
        fetch_ahead(batch, row, rows[0], rows[1])
        size, moves = draft_chain(batch, row, scratch.draft, boards.grammar)
        child = batch.children[row]
        flats = _grow(scratch.draft[:size], child, scratch, boards, batch.streams[row])
        if flats < 0:
            copy_row(batch.children, row, batch.mothers, row)
            flats, moves = _build(child, scratch, boards)[1], 0
        batch.shapes[row] = _measure(flats, len(child), scratch, boards, records[row])
        moves_made += moves
    score(batch, rows)
    return moves_made


@inlined
def _board_of(cursor: int) -> int:
    return (cursor >> 8) * WORDS


@inlined
def _places(rule: int, cursor: int, boards: Boards) -> tuple[int, int]:
    """Return the first word of the floor that a rule builds on, and that of its mask."""
    mask = (cursor & FLOOR - 1) * len(boards.rules) + rule
    return _board_of(cursor + boards.rules[np.uint64(rule)].climb), mask * WORDS


@inlined
def _fits(rule: int, cursor: int, scratch: BoardScratch, boards: Boards) -> bool:
    floor, mask = _places(rule, cursor, boards)
    return are_apart(scratch.taken, floor, boards.masks, mask)


@inlined
def _place(
    rule: int, cursor: int, flats: int, scratch: BoardScratch, boards: Boards
) -> tuple[int, int]:
    """Apply a rule that fits, and return the new cursor and number of flats."""
    (floor, mask), own = _places(rule, cursor, boards), boards.rules[np.uint64(rule)]
    move, living, is_flat = own.move, own.living, own.is_flat
    or_four(scratch.taken, floor, boards.masks, mask, 0)
    scratch.living_rooms[np.uint64(flats)] = cursor + living
    return cursor + move, flats + is_flat


@subroutine
def _build(genes: Ints, scratch: BoardScratch, boards: Boards) -> tuple[int, int]:
    """Apply genes that fit, from the entrance on. Return the cursor and the number of flats."""
    copy_items(scratch.taken, 0, boards.initial)
    cursor, flats = boards.start, 0
    for position in range(len(genes)):
        cursor, flats = _place(gene_at(genes, position), cursor, flats, scratch, boards)
    return cursor, flats


@subroutine
def _draw_among(
    first: int, end: int, cursor: int, scratch: BoardScratch, boards: Boards, stream: Stream
) -> int:
    """Return a random rule of a range that fits, or 0."""
    count = 0
    for rule in range(first, end):
        scratch.rule_stack[np.uint64(count)] = rule
        count += _fits(rule, cursor, scratch, boards)
    return int(scratch.rule_stack[np.uint64(below(stream, count))]) if count else 0


@subroutine
def _grow(
    wanted: Ints, genome: Genome, scratch: BoardScratch, boards: Boards, stream: Stream
) -> int:
    """Do as `growth.grow` does, draw for draw. Return the number of flats, or −1 on failure."""
    climbing, rules, up = uniform(stream), len(boards.rules), len(boards.rules) - 2
    cursor, flats = _build(genome[:0], scratch, boards)
    first_step, placed, used, retreated = boards.grammar.first_step, 0, 0, 0
    while used < len(wanted) and placed < len(genome):
        gene, used = gene_at(wanted, used), used + 1
        if not _fits(gene, cursor, scratch, boards):
            first, end = (1, first_step) if gene < first_step else (first_step, rules)
            gene = _draw_among(first, end, cursor, scratch, boards, stream)
            if not gene:
                continue
        cursor, flats = _place(gene, cursor, flats, scratch, boards)
        genome[np.uint64(placed)], placed = gene, placed + 1
    while placed < len(genome):
        gene = 0
        if uniform(stream) < FLATS_FIRST:
            gene = _draw_among(1, first_step, cursor, scratch, boards, stream)
        if not gene:
            chance = climbing / (1 + retreated)
            climbs = uniform(stream) < chance and _fits(up, cursor, scratch, boards)
            gene = up if climbs else _draw_among(1, rules, cursor, scratch, boards, stream)
        if gene:
            cursor, flats = _place(gene, cursor, flats, scratch, boards)
            genome[placed], placed = gene, placed + 1
        elif retreated == RETREATS or not placed:
            return -1
        else:
            retreated += 1
            placed -= 1 + below(stream, 1 + below(stream, min(placed, 2 + retreated)))
            cursor, flats = _build(genome[:placed], scratch, boards)
    return flats


@subroutine
def _measure(
    flats: int, length: int, scratch: BoardScratch, boards: Boards, record: Array
) -> np.uint64:
    """Fill the record of the design on the boards, and return the hash of its shape."""
    built, cells, shape = scratch.built, 0, np.uint64(0)
    for word in range(len(built)):
        built[word] = scratch.taken[word] ^ boards.blocked[word]
        cells += count_bits(built[word])
    for word in range(len(built) - WORDS):
        scratch.roofs[word + WORDS] = built[word] & ~built[word + WORDS]
    for row in range(len(scratch.rows)):
        shape += np.uint64(scratch.rows[row]) * boards.row_keys[row]
    circulation = length - flats + boards.lowest_balcony // FLOOR - 1
    measure_size(_extent(built), cells, flats, circulation, boards.scale, record)

    px = nx = py = ny = none = balconies = 0
    for flat in range(flats):
        living = scratch.living_rooms[flat]
        floor, view = _board_of(living), (living & FLOOR - 1) * VIEW_MASKS * WORDS
        east = are_apart(built, floor, boards.view_masks, view)
        west = are_apart(built, floor, boards.view_masks, view + WORDS)
        north = are_apart(built, floor, boards.view_masks, view + 2 * WORDS)
        south = are_apart(built, floor, boards.view_masks, view + 3 * WORDS)
        px, nx, py, ny = px + east, nx + west, py + north, ny + south
        none += not (east | west | north | south)
        has_roof = not are_apart(scratch.roofs, floor, boards.view_masks, view + 4 * WORDS)
        balconies += has_roof & (living >= boards.lowest_balcony)
    record["view_px"], record["view_nx"], record["view_py"], record["view_ny"] = px, nx, py, ny
    record["no_view"], record["balconies"] = none, balconies
    return shape


@inlined
def _extent(built: Ints) -> Extent:
    a = b = c = d = floors = 0
    for floor in range(len(built) // WORDS):
        at = WORDS * floor
        w, x, y, z = built[at], built[at + 1], built[at + 2], built[at + 3]
        a, b, c, d, floors = a | w, b | x, c | y, d | z, floor if w | x | y | z else floors
    xs, low, high = a | b | c | d, FLOOR, 0
    for word, bits in enumerate((a, b, c, d)):
        if bits:
            low, high = min(low, 64 * word + lowest_bit(bits)), 64 * word + top_bit(bits)
    xs |= xs >> 32
    xs = (xs | xs >> WIDTH) & (1 << WIDTH) - 1
    return top_bit(xs) - lowest_bit(xs) + 1, high // WIDTH - low // WIDTH + 1, floors
