"""A valid genome unfolded into rows of bits, and into lists of its flats and cells."""

from typing import NamedTuple

import numpy as np

from ...kernels.intrinsics import count_bits, or_four, top_bit
from ...kernels.jit import inlined, subroutine
from ...kernels.memory import own_zeros
from ...schema import Array, Bools, Genome, Ints
from .brief_tables import BriefTables
from .lattice import Lattice
from .rule_tables import ENTRANCE, Grammar, gene_at
from .tiles import SIDE

_FLAT = np.dtype([(name, "i8") for name in ("cursor", "rule", "first", "door", "gene")])
# A cell of circulation. `parent` is the one that it was built from; 0 stands for the outdoors.
_NODE = np.dtype(
    [(name, "i8") for name in ("cell", "parent", "exit_side", "order", "lowest", "next_side")]
    + [(name, "?") for name in ("is_needed", "has_flight", "is_on_loop")]
    + [("walk", "f8")],
    align=True,
)
_COUNTS = np.dtype(
    [(name, "i8") for name in ("cells", "flats", "circulation", "steps", "nodes", "descents")]
)
NO_EXIT = -1


class Layout(NamedTuple):
    """It holds one thread's arrays. Rows have a spare one at each end."""

    cells: Ints  # (most,) cell numbers: each flat's, and then the circulation's
    flats: Array  # (genes + 1,) of _FLAT; each one's cells are together, from `first`
    nodes: Array  # (most,) of _NODE, from 1; `has_flight` is of a flight down
    counts: Array  # (1,) of _COUNTS
    node_at: Ints  # (cells,) uint16
    path: Ints  # the cells of circulation as the cursor met them, some more than once
    queue: Ints
    filled: Bools  # (cells,)
    rows_x: Ints  # [z + 1, y + 1], with bit x set for a filled cell
    rows_y: Ints  # [z + 1, x + 1], bit y
    rows: Ints  # the memory of those two
    spare_rows: Ints  # (2, y + 2)
    extent: Ints  # (2, 3) the lowest and highest coordinates
    tallies: Ints  # one for each type of flat, or each floor
    blocked: Ints  # a bit for each ray to a protected place


def blank_layout(length: int, rays: int, lattice: Lattice, tables: BriefTables) -> Layout:
    grammar, access = tables.grammar, tables.access
    (x, y, z), nodes = lattice.shape, 2 * (length + len(access.given)) + 1
    rows = own_zeros((z + 2) * (x + y + 4) + SIDE)
    rows_x, rows_y = np.split(rows[:-SIDE], [(z + 2) * (y + 2)])
    return Layout(
        cells=own_zeros(grammar.cells.shape[1] * length + nodes),
        flats=own_zeros(length + 1, _FLAT),
        nodes=own_zeros(nodes, _NODE),
        counts=own_zeros(1, _COUNTS),
        node_at=own_zeros(lattice.size, np.uint16),
        path=own_zeros(nodes),
        queue=own_zeros(nodes),
        filled=own_zeros(lattice.size, np.bool_),
        rows_x=rows_x.reshape(z + 2, -1),
        rows_y=rows_y.reshape(z + 2, -1),
        rows=rows,
        spare_rows=own_zeros((2, y + 2)),
        extent=own_zeros((2, 3)),
        tallies=own_zeros(max(z, grammar.types.max() + 1)),
        blocked=own_zeros(rays // 64 + 1),
    )


@inlined
def _lay_tile(tile: int, cursor: int, layout: Layout, tables: BriefTables) -> int:
    """Set a tile's bits in the rows, and return its floor."""
    place = tables.places[np.uint64(cursor + tables.tiles.table[np.uint64(tile)].corner)]
    row_x, row_y, x, y, z = place.row_x, place.row_y, place.x, place.y, place.z
    or_four(layout.rows, row_x, tables.tiles.along_x, SIDE * tile, x)
    or_four(layout.rows, row_y, tables.tiles.along_y, SIDE * tile, y)
    return int(np.int64(z))


@inlined
def unfold(genome: Genome, layout: Layout, tables: BriefTables) -> np.uint64:
    """Fill the rows, the extent, the counts and the list of flats. Return a hash of the shape."""
    access = tables.access
    table = tables.tiles.table
    cursor = cells = flats = steps = top = 0
    for position in range(-len(access.given), len(genome)):
        tile = gene_at(genome, position) if position >= 0 else gene_at(access.given, ~position)
        if not 0 < tile < ENTRANCE:
            if not tile:
                break
            cursor = layout.path[np.uint64(steps)] = access.doors[tile - ENTRANCE].cell
            _lay_tile(0, cursor, layout, tables)
            cursor, tile, steps = cursor + access.lift, 0, steps + 1
        # Flats and steps come in no order that a processor could guess, so each is noted as both.
        rule, flat = table[np.uint64(tile)], layout.flats[np.uint64(flats)]
        cursor, size, further = cursor + rule.move, rule.size, rule.next
        flat.cursor, flat.rule, layout.path[np.uint64(steps)] = cursor, tile, cursor
        cells, flats, steps = cells + size, flats + (size > 0), steps + (size == 0)
        top = max(top, _lay_tile(tile, cursor, layout, tables))
        while further:
            top = max(top, _lay_tile(further, cursor, layout, tables))
            further = table[np.uint64(further)].next
    layout.extent[1, 2] = top
    counts, (shape, filled) = layout.counts[0], _scan_rows(layout, tables)
    counts.cells, counts.circulation = filled, filled - cells
    counts.flats, counts.steps = flats, steps
    return shape


@inlined
def _used_rows(layout: Layout) -> tuple[int, int, int]:
    """Return where in `rows` those along x end, and where those along y begin and end."""
    floors, middle = layout.extent[1, 2] + 2, layout.rows_x.size
    return floors * layout.rows_x.shape[1], middle, middle + floors * layout.rows_y.shape[1]


@inlined
def _scan_rows(layout: Layout, tables: BriefTables) -> tuple[np.uint64, int]:
    """Find the extent in plan, and return the shape's hash and its number of cells."""
    xs = ys = count = 0
    shape, (end_x, start_y, end_y) = np.uint64(0), _used_rows(layout)
    for n in range(end_x):
        row = layout.rows[n]
        xs, count = xs | row, count + count_bits(row)
        shape += (np.uint64(row) ^ np.uint64(row) >> np.uint64(32)) * tables.row_keys[n]
    for n in range(np.uint64(start_y), np.uint64(end_y)):
        ys |= layout.rows[n]
    extent = layout.extent
    extent[0, 0], extent[0, 1] = top_bit(xs & -xs), top_bit(ys & -ys)
    extent[1, 0], extent[1, 1] = top_bit(xs), top_bit(ys)
    return shape, count


@subroutine
def list_cells(layout: Layout, grammar: Grammar) -> None:
    """Fill `cells` and `filled`. Call it after `unfold`."""
    count, cells, filled = 0, layout.cells, layout.filled
    for number in range(layout.counts[0].flats):
        flat = layout.flats[number]
        flat.first, rule, cursor = count, np.uint64(flat.rule), flat.cursor
        for n in range(grammar.sizes[rule]):
            cell = cells[np.uint64(count + n)] = cursor + grammar.cells[rule, n]
            filled[np.uint64(cell)] = True
        count += grammar.sizes[rule]
    for step in range(layout.counts[0].steps):
        cell = cells[np.uint64(count)] = layout.path[step]
        count += not filled[np.uint64(cell)]
        filled[np.uint64(cell)] = True


@inlined
def clear(layout: Layout, is_listed: bool) -> None:
    """Make ready for the next design. The lists of cells and flats stay."""
    end_x, start_y, end_y = _used_rows(layout)
    for n in range(end_x):
        layout.rows[n] = 0
    for n in range(np.uint64(start_y), np.uint64(end_y)):
        layout.rows[n] = 0
    for number in range(layout.counts[0].cells * is_listed):
        layout.filled[np.uint64(layout.cells[number])] = 0
