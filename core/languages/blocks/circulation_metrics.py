"""Measuring corridors and stairs. Cells side by side are joined; floors only by a flight."""

import math

import numpy as np

from ...kernels.intrinsics import count_bits
from ...kernels.jit import inlined, subroutine
from ...schema import Array
from .brief_tables import BriefTables
from .layout import NO_EXIT, Layout

_UP, _DOWN = 4, 5


@inlined
def _joined(node: int, side: int, layout: Layout, tables: BriefTables) -> int:
    """Return the node that one can walk to on a side, or 0."""
    other = int(np.int64(layout.node_at[np.uint64(layout.nodes[node].cell + tables.sides[side])]))
    return other if side < _UP or layout.nodes[other if side == _UP else node].has_flight else 0


@inlined
def measure_circulation(layout: Layout, tables: BriefTables, record: Array) -> None:
    counts, nodes, stair_plan = layout.counts[0], layout.nodes, layout.spare_rows[0]
    stair_plan[:] = 0
    dead_ends = entrances = stairs = 0
    for number in range(counts.nodes, 0, -1):
        node = nodes[np.uint64(number)]
        nodes[np.uint64(node.parent)].is_needed |= node.is_needed
        dead_ends += not node.is_needed
        entrances += node.exit_side != NO_EXIT
        at = tables.coordinates[np.uint64(node.cell)]
        stair_plan[np.uint64(at[1])] |= np.int64(node.has_flight) << at[0]
    for row in stair_plan:
        stairs += count_bits(row)
    record["entrances"], record["stairs"] = entrances, stairs
    record["dead_ends"], record["descents"] = dead_ends, counts.descents


@subroutine
def measure_routes(layout: Layout, tables: BriefTables, record: Array) -> None:
    """Record the walks and ways out. It overwrites the parents that `measure_circulation` reads."""
    counts, nodes, flights, stacked = layout.counts[0], layout.nodes, 0, 0
    for number in range(1, counts.nodes + 1):
        flights += nodes[number].has_flight
        is_on_ground = tables.access.ground[nodes[number].cell] == nodes[number].cell
        above = _joined(number, _UP, layout, tables) if is_on_ground else 0
        while above:
            above, stacked = _joined(above, _UP, layout, tables), stacked + 1
    record["stacked_stairs"] = 100 * stacked / flights if flights else 100.0

    _walk_from_stairs(layout, tables)
    if record["entrances"] > 1:
        _find_loops(layout, tables)
    longest, safe = 0.0, 0
    for flat in layout.flats[: counts.flats]:
        longest, safe = max(longest, nodes[flat.door].walk), safe + nodes[flat.door].is_on_loop
    record["longest_walk"], record["two_ways_out"] = longest, safe


@subroutine
def _walk_from_stairs(layout: Layout, tables: BriefTables) -> None:
    """Set each node's `walk` to the nearest stair or entrance. One in the queue has `order` 1."""
    nodes, queue, waiting = layout.nodes, layout.queue, 0
    for number in range(1, layout.counts[0].nodes + 1):
        node = nodes[number]
        is_way_down = node.has_flight or node.exit_side != NO_EXIT
        is_stair = is_way_down or _joined(number, _UP, layout, tables) > 0
        node.walk, node.order, queue[waiting] = 0.0 if is_stair else math.inf, is_stair, number
        waiting += is_stair
    head, tail = 0, waiting
    while head != tail:
        number, head = queue[head], head + 1 if head + 1 < len(queue) else 0
        nodes[number].order = 0
        for side in range(4):
            other = _joined(number, side, layout, tables)
            walk = nodes[number].walk + tables.module[side // 2]
            if other and walk < nodes[other].walk:
                nodes[other].walk = walk
                if not nodes[other].order:
                    nodes[other].order, queue[tail] = 1, other
                    tail = tail + 1 if tail + 1 < len(queue) else 0


@subroutine
def _find_loops(layout: Layout, tables: BriefTables) -> None:
    """Mark the nodes with two ways out that share no cell: those on a loop through the outdoors.

    This is the depth-first search for biconnected parts, with the outdoors as its root.
    """
    nodes, count, visited = layout.nodes, layout.counts[0].nodes, 0
    for number in range(count + 1):
        nodes[number].order = 0
    for first in range(1, count + 1):
        is_new_exit = nodes[first].exit_side != NO_EXIT and not nodes[first].order
        here, before = first if is_new_exit else 0, 0
        while here:
            node = nodes[here]
            if not node.order:
                layout.queue[visited] = here
                visited += 1
                node.order, node.parent, node.next_side = visited, before, 0
                node.lowest = 0 if node.exit_side != NO_EXIT and before else visited
            if node.next_side > _DOWN:
                here = node.parent
                nodes[here].lowest = min(nodes[here].lowest, node.lowest)
                continue
            other = _joined(here, node.next_side, layout, tables)
            node.next_side += 1
            if other and nodes[other].order:
                node.lowest = min(node.lowest, nodes[other].order)
            elif other:
                here, before = other, here
    for number in layout.queue[:visited]:
        node = nodes[number]
        parent = nodes[node.parent]
        is_with_parent = parent.is_on_loop and node.lowest < parent.order
        node.is_on_loop = is_with_parent if node.parent else node.lowest == 0
