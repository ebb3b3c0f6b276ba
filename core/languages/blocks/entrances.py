"""Where a block can be entered, and the freedoms of its circulation."""

from typing import NamedTuple

import numpy as np

from ...geometry.mesh import BOX_NORMALS
from ...schema import Array, Ints, Settings
from ...site.entries import Point
from ...site.frontage import ways_in
from ...site.model import Site
from .lattice import GRID
from .plot import Plot
from .rule_tables import ENTRANCE, GENE, entrance_gene
from .siting import MOST_CELLS

# An entrance's cell on the ground (0 if it cannot be built), and its way to the edge of the plot.
_DOOR = np.dtype([("cell", "i8"), ("side", "i8"), ("way", "i8"), ("steps", "i8")])
_DETOUR = 2  # times as long as it is, for the way round from the plot's edge to a street


class Access(NamedTuple):
    doors: Array  # (MOST_CELLS²,) of _DOOR, by gene less ENTRANCE
    ground: Ints  # (cells,) the ground floor's cell in the same place
    given: Ints  # the genes of the entrances that every design has
    choices: Ints  # the genes of those that the search may add
    most_chosen: int
    lift: int  # from an entrance's ground cell to its cursor: 1 where the block is on columns
    branches: bool
    is_variable: bool
    has_cores: bool  # it may do what the published grammar may not


def access_to(plot: Plot, design: Settings, site: Site) -> tuple[Access, str | None]:
    """Return the entrances, and what is wrong if one that was asked for cannot be built."""
    lattice, lift = plot.lattice, int(not plot.has_ground_floor)
    columns = np.argwhere(plot.levels + lift < lattice.shape[2])
    cells = lattice.cell_at(np.column_stack([columns, plot.levels[tuple(columns.T)]]))
    levels = lattice.padded(np.repeat(plot.levels[:, :, None], lattice.shape[2], axis=2), 0)
    ground = levels + np.arange(lattice.size) - lattice.coordinates[:, 2]

    doors = np.zeros(MOST_CELLS**2, _DOOR)
    is_free = ~(plot.off_site[cells] | plot.off_site[cells + lift])
    genes, cells = entrance_gene(columns[is_free], lattice), cells[is_free]
    sides, steps = _ways_out(cells, ground, plot)
    fields = [cells, sides, lattice.sides[sides], steps * (not lift)]
    doors[genes - ENTRANCE] = np.rec.fromarrays(fields)

    asked = site.entrances or (() if design["entrances"] else (Point("", (0, 0, 0)),))
    faults = [fault for point in asked if (fault := _fault(point, doors, plot))]
    given = [entrance_gene(lattice.column_at(*point.at[:2]), lattice) for point in asked]
    is_free_form = design["entrances"] or design["branching"] or design["variable_length"]
    access = Access(
        doors,
        ground,
        np.array([] if faults else list(dict.fromkeys(map(int, given))), GENE),
        genes[: len(genes) * bool(design["entrances"])].astype(GENE),
        design["entrances"],
        lift,
        design["branching"],
        design["variable_length"],
        bool(is_free_form or len(given) > 1),
    )
    return access, next(iter(faults), None)


def _ways_out(cells: Ints, ground: Ints, plot: Plot) -> tuple[Ints, Ints]:
    """Return the sides with the shortest walks off the plot, clear if any is, and their steps.

    Where there are streets, a walk goes on to the nearest.
    """
    costs = np.zeros((4, len(cells)))
    steps = np.zeros((4, len(cells)), np.int64)
    for side in range(4):
        at, is_walking = cells.copy(), np.ones(len(cells), np.bool_)
        while is_walking.any():
            at[is_walking] = ground[at[is_walking] + plot.lattice.sides[side]]
            is_walking &= ~(plot.off_site[at] | plot.padding[at])
            steps[side] += is_walking
        length = np.abs(BOX_NORMALS[side]) @ plot.lattice.module
        costs[side] = steps[side] * length + 1e6 * plot.in_the_way[at]
        ends = plot.lattice.centres(at)[:, :2]
        if (fronts := ways_in(plot.site, ends)) is not None:
            costs[side] += _DETOUR * np.linalg.norm(fronts - ends, axis=1).round(3)
    sides = costs.argmin(axis=0)
    return sides, steps[sides, np.arange(len(cells))]


def _fault(point: Point, doors: Array, plot: Plot) -> str | None:
    lattice = plot.lattice
    column, storeys = lattice.column_at(*point.at[:2]), 1 + (not plot.has_ground_floor)
    where = f"outside {GRID}"
    if lattice.holds(column):
        if doors["cell"][entrance_gene(column, lattice) - ENTRANCE]:
            return None
        level = min(plot.levels[tuple(column)], lattice.shape[2] - 1)
        where = plot.describe_place(lattice.cell_at(np.append(column, level)) + np.arange(storeys))
    x, y, z = lattice.module * (1, 1, storeys)
    subject = f"entrance '{point.name}'" if point.name else "the entrance"
    place = "" if point.name else " at the origin"
    return f"{subject}, {x:g} × {y:g} m and {z:g} m high{place}, is {where}"
