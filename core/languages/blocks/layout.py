"""A valid genome unfolded into its cells, its flats and the graph of its circulation."""

from typing import NamedTuple

import numpy as np

from ...jit import inlined, kernel
from ...schema import Array
from .access import Access
from .grammar import ENTRANCE, Grammar, gene_at
from .lattice import Lattice
from .placing import NOWHERE

_FLAT = np.dtype([(name, "i8") for name in ("first", "rule", "door", "gene")])
# A cell of circulation. `parent` is the one that it was built from; 0 stands for the outdoors.
_NODE = np.dtype(
    [(name, "i8") for name in ("cell", "parent", "exit_side", "order", "lowest", "next_side")]
    + [(name, "?") for name in ("is_needed", "has_flight", "is_on_loop")]
    + [("walk", "f8")],
    align=True,
)
_COUNTS = np.dtype([(name, "i8") for name in ("cells", "flats", "nodes", "descents")])
NO_EXIT = -1


class Frame(NamedTuple):
    """The lattice's geometry, and the plot's."""

    coordinates: Array  # (cells, 3)
    sides: Array  # (6,) offsets
    module: Array  # (3,)
    corner: Array  # (3,)
    grounded: Array  # like `rows_x`: the cells that stand on the ground, or on columns
    plot_area: float
    mix: Array  # the share that is wanted of each type of flat


class Layout(NamedTuple):
    """One thread's scratch arrays. Rows have a spare one at each end."""

    cells: Array
    flats: Array  # each one's cells are together, from `first`
    nodes: Array  # from 1; `has_flight` is of a flight down
    counts: Array
    node_at: Array  # by cell number
    queue: Array
    filled: Array  # by cell number
    rows_x: Array  # [z + 1, y + 1], with bit x set for a filled cell
    rows_y: Array  # [z + 1, x + 1], bit y
    plan: Array  # (2, y + 2) rows for passing use
    extent: Array  # (2, 3) the lowest and highest coordinates
    tallies: Array  # one for each type of flat, or each floor


def blank_layout(length: int, lattice: Lattice, grammar: Grammar, access: Access) -> Layout:
    (x, y, z), nodes = lattice.shape, 2 * (length + len(access.given)) + 1
    return Layout(
        cells=np.empty(grammar.cells.shape[1] * length + nodes, np.int64),
        flats=np.empty(length, _FLAT),
        nodes=np.zeros(nodes, _NODE),
        counts=np.zeros(1, _COUNTS),
        node_at=np.zeros(lattice.size, np.uint16),
        queue=np.empty(nodes, np.int64),
        filled=np.zeros(lattice.size, np.uint16),
        rows_x=np.zeros((z + 2, y + 2), np.int64),
        rows_y=np.zeros((z + 2, x + 2), np.int64),
        plan=np.zeros((2, y + 2), np.int64),
        extent=np.zeros((2, 3), np.int64),
        tallies=np.zeros(max(z, grammar.types.max() + 1), np.int64),
    )


@inlined
def _add_node(cell: int, parent: int, layout: Layout) -> int:
    counts = layout.counts[0]
    counts.nodes += 1
    node = layout.nodes[counts.nodes]
    node.cell, node.parent, node.exit_side = cell, parent, NO_EXIT
    node.is_needed = node.has_flight = node.is_on_loop = False
    layout.node_at[cell], layout.cells[counts.cells] = counts.nodes, cell
    counts.cells += 1
    return int(counts.nodes)


@inlined
def _enter(gene: int, layout: Layout, access: Access) -> int:
    """Returns the node that the cursor is then on."""
    door, nodes = access.doors[gene - ENTRANCE], layout.nodes
    lobby = int(np.int64(layout.node_at[door.cell + access.lift]))
    ground = int(np.int64(layout.node_at[door.cell]))
    if ground and nodes[ground].exit_side != NO_EXIT:
        return lobby
    is_way_out = lobby > 0  # of a corridor that has come down to it
    ground = ground or _add_node(door.cell, 0, layout)
    lobby = lobby or (_add_node(door.cell + 1, ground, layout) if access.lift else ground)
    nodes[ground].exit_side = door.side
    nodes[ground].is_needed |= is_way_out
    nodes[lobby].is_needed |= is_way_out
    nodes[lobby].has_flight |= access.lift > 0
    return lobby


@inlined
def unfold(genome: Array, layout: Layout, grammar: Grammar, access: Access) -> None:
    counts, nodes, here = layout.counts[0], layout.nodes, NOWHERE
    for number in range(1, counts.nodes + 1):
        layout.node_at[nodes[number].cell] = 0
    counts.cells = counts.flats = counts.nodes = counts.descents = 0
    for number in range(len(access.given) - 1, -1, -1):
        here = _enter(gene_at(access.given, number), layout, access)
        nodes[here].is_needed = True
    for position in range(len(genome)):
        gene, cursor = gene_at(genome, position), nodes[here].cell
        if gene >= ENTRANCE:
            here = _enter(gene, layout, access)
        elif gene >= grammar.first_step:
            cell = cursor + grammar.moves[gene]
            there = int(np.int64(layout.node_at[cell]))
            if not there:
                there = _add_node(cell, here, layout)
                counts.descents += gene > grammar.up
            elif nodes[there].parent != here and nodes[here].parent != there:
                nodes[here].is_needed = nodes[there].is_needed = True  # it closes a loop
            if gene >= grammar.up:
                nodes[there if gene == grammar.up else here].has_flight = True
            here = there
        elif gene:
            flat, first, rule = layout.flats[counts.flats], counts.cells, np.uint64(gene)
            flat.first, flat.rule, flat.door, flat.gene = first, gene, here, position
            for n in range(grammar.sizes[rule]):
                layout.cells[np.uint64(first + n)] = cursor + grammar.cells[rule, np.uint64(n)]
            nodes[here].is_needed = True
            counts.cells, counts.flats = first + grammar.sizes[rule], counts.flats + 1
        else:
            break


@kernel
def unfold_one(genome: Array, layout: Layout, grammar: Grammar, access: Access) -> None:
    unfold(genome, layout, grammar, access)
