"""The graph of an unfolded design's circulation, and the node that each flat opens onto."""

import numpy as np

from ...kernels.jit import inlined, subroutine
from ...schema import Genome
from .entrances import Access
from .layout import NO_EXIT, Layout
from .rule_tables import ENTRANCE, Grammar, gene_at


@inlined
def _add_node(cell: int, parent: int, layout: Layout) -> int:
    counts = layout.counts[0]
    counts.nodes += 1
    node = layout.nodes[counts.nodes]
    node.cell, node.parent, node.exit_side = cell, parent, NO_EXIT
    node.is_needed = node.has_flight = node.is_on_loop = False
    layout.node_at[cell] = counts.nodes
    return int(counts.nodes)


@inlined
def _enter(gene: int, layout: Layout, access: Access) -> int:
    """Add an entrance's nodes, and return the one that the cursor is then on."""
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


@subroutine
def build_graph(genome: Genome, layout: Layout, grammar: Grammar, access: Access) -> None:
    """Fill the layout's nodes, and each flat's `door` and `gene`."""
    counts, nodes, here, flats = layout.counts[0], layout.nodes, 0, 0
    for number in range(1, counts.nodes + 1):
        layout.node_at[nodes[number].cell] = 0
    counts.nodes = counts.descents = 0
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
            layout.flats[flats].door, layout.flats[flats].gene = here, position
            nodes[here].is_needed, flats = True, flats + 1
        else:
            break
