"""The shape of a net that hangs under its own weight from its held vertices, or that shape upright.

Each edge carries the same horizontal force, and an edge of the rim as much as half the net's width.
On a square grid that stands on its corners, that gives a sail vault. The heights solve a linear
system, by conjugate gradients.
"""

import math

from ...geometry.vectors import UP, length, moved, put, row
from ...kernels.jit import subroutine
from ...schema import Floats
from .forces import is_held
from .net import GrowthWork, Net, is_on_rim, side_of

# Columns of the table. _SCALING is the preconditioner: 1 over the diagonal, or 0 at a support.
_HEIGHT, _RESIDUAL, _DIRECTION, _PRODUCT, _SCALING, _STIFFNESS = range(6)
_MOST_ROUNDS = 600


@subroutine
def set_vault_targets(net: Net, work: GrowthWork, rise: float, fixed_perimeter: bool) -> None:
    """Work out the vault's shape. With nothing held, it springs from the seed's corners."""
    counts, halves, table, targets = net.counts[0], net.halves, work.table, work.targets
    _set_up(net, fixed_perimeter, table)
    error = first_error = 0.0
    for n in range(counts.vertices):
        table[n, _DIRECTION] = table[n, _SCALING] * table[n, _RESIDUAL]
        error = first_error = error + table[n, _DIRECTION] * table[n, _RESIDUAL]
    for _ in range(_MOST_ROUNDS):
        if error <= 1e-12 * first_error:
            break
        for n in range(counts.vertices):
            table[n, _PRODUCT] = 0.0
        curvature = 0.0
        for edge in range(counts.edges):
            a, b = halves[2 * edge].origin, halves[2 * edge + 1].origin
            stretch = table[a, _DIRECTION] - table[b, _DIRECTION]
            force = table[edge, _STIFFNESS] * stretch
            table[a, _PRODUCT] += force
            table[b, _PRODUCT] -= force
            curvature += force * stretch
        stride, last_error, error = error / max(curvature, 1e-300), error, 0.0
        for n in range(counts.vertices):
            table[n, _HEIGHT] += stride * table[n, _DIRECTION]
            table[n, _RESIDUAL] -= stride * table[n, _PRODUCT]
            error += table[n, _SCALING] * table[n, _RESIDUAL] ** 2
        for n in range(counts.vertices):
            carried = error / last_error * table[n, _DIRECTION]
            table[n, _DIRECTION] = table[n, _SCALING] * table[n, _RESIDUAL] + carried
    highest = 1e-300
    for n in range(counts.vertices):
        highest = max(highest, abs(table[n, _HEIGHT]))
    for n in range(counts.vertices):
        put(targets, n, moved(row(net.points, n), UP, rise * (table[n, _HEIGHT] / highest)))


@subroutine
def _set_up(net: Net, fixed_perimeter: bool, table: Floats) -> None:
    counts, halves, held, seeds = net.counts[0], net.halves, 0, 0
    for n in range(counts.vertices):
        table[n, _HEIGHT] = table[n, _RESIDUAL] = table[n, _SCALING] = 0.0
        held += is_held(net.vertices, n, fixed_perimeter)
        seeds += net.vertices[n].is_seed
    rim_force = max(1.0, math.sqrt(counts.faces) / 2)
    for edge in range(counts.edges):
        size = max(length(side_of(net.points, halves, 2 * edge)), 1e-4)
        table[edge, _STIFFNESS] = (rim_force if is_on_rim(halves, 2 * edge) else 1.0) / size
        for n in (halves[2 * edge].origin, halves[2 * edge + 1].origin):
            table[n, _RESIDUAL] += size / 2 * net.vertices[n].mass
            table[n, _SCALING] += table[edge, _STIFFNESS]
    for n in range(counts.vertices):
        stands = is_held(net.vertices, n, fixed_perimeter) if held else net.vertices[n].is_seed
        table[n, _SCALING] = 0.0 if stands or not held + seeds else 1 / table[n, _SCALING]
