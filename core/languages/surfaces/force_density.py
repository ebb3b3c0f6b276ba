"""Schek's force density method: where a net comes to rest between its held vertices."""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import kernel, subroutine
from ...schema import Array, Bools, Floats, Ints


class Graph(NamedTuple):
    ends: Ints  # (edges, 2)
    rows: Ints  # (vertices,) each one's row in the equations, which keeps neighbours close
    widths: Ints  # (vertices,) how far each row reaches past the diagonal as it is eliminated


def graph_of(ends: Ints, halves: Array, vertices: Array, first: int) -> Graph:
    """Number the vertices breadth first from one on the rim, as Cuthill and McKee do."""
    rows = _breadth_first(halves, vertices, first)
    furthest = np.arange(len(rows))
    np.maximum.at(furthest, rows[ends].min(axis=1), rows[ends].max(axis=1))
    return Graph(ends, rows, np.maximum.accumulate(furthest) - np.arange(len(rows)))


@kernel
def _breadth_first(halves: Array, vertices: Array, first: int) -> Ints:
    rows, queue = np.full(len(vertices), -1), np.empty(len(vertices), np.int64)
    rows[first], queue[0], count = 0, first, 1
    for place in range(len(vertices)):
        half = start = vertices[queue[place]].half
        while True:
            other, half = halves[half ^ 1].origin, halves[half ^ 1].after
            if rows[other] < 0:
                rows[other], queue[count], count = count, other, count + 1
            if half == start:
                break
    return rows


@kernel
def at_rest(graph: Graph, densities: Floats, is_held: Bools, given: Floats) -> Floats:
    """Return two coordinates (vertices, 2) at which every free vertex is in balance.

    Each edge pulls with its density times its length. `given` (vertices, 2) holds the place of a
    held vertex, and the load on a free one. At least one must be held.
    """
    rows, count, stride = graph.rows, len(graph.rows), 1
    for width in graph.widths:
        stride = max(stride, width + 1)
    band, sides = np.zeros(count * stride), np.empty((count, 2))
    for vertex in range(count):
        band[rows[vertex] * stride] = is_held[vertex]
        sides[rows[vertex], 0], sides[rows[vertex], 1] = given[vertex, 0], given[vertex, 1]
    for half in range(2 * len(densities)):
        own, other = graph.ends[half // 2, half % 2], graph.ends[half // 2, 1 - half % 2]
        if is_held[own]:
            continue
        row, density = rows[own], densities[half // 2]
        band[row * stride] += density
        if is_held[other]:
            sides[row, 0] += density * given[other, 0]
            sides[row, 1] += density * given[other, 1]
        elif rows[other] > row:
            band[row * stride + rows[other] - row] -= density
    _solve(band, stride, graph.widths, sides)
    places = np.empty((count, 2))
    for vertex in range(count):
        places[vertex, 0], places[vertex, 1] = sides[rows[vertex], 0], sides[rows[vertex], 1]
    return places


@subroutine
def _solve(band: Floats, stride: int, widths: Ints, sides: Floats) -> None:
    """Solve in place by LDLᵀ. The band holds each row of the matrix from its diagonal on."""
    for row in range(len(widths)):
        start, x, y = row * stride, sides[row, 0], sides[row, 1]
        inverse = 1 / band[start]
        for step in range(1, widths[row] + 1):
            factor = band[start + step] * inverse
            if factor != 0:
                # Unsigned places spare the test for counting from the end, so the loop vectorises.
                source, target = np.uint64(start + step), np.uint64(start + step * stride)
                for n in range(np.uint64(widths[row] - step + 1)):
                    band[target + n] -= factor * band[source + n]
                sides[row + step, 0] -= factor * x
                sides[row + step, 1] -= factor * y
    for row in range(len(widths) - 1, -1, -1):
        start, x, y = row * stride, sides[row, 0], sides[row, 1]
        for step in range(1, widths[row] + 1):
            x -= band[start + step] * sides[row + step, 0]
            y -= band[start + step] * sides[row + step, 1]
        sides[row, 0], sides[row, 1] = x / band[start], y / band[start]
