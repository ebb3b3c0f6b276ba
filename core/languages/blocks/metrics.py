"""Measuring designs."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ...kernels.jit import inlined, subroutine
from ...measures.points import PointField, attractor_distance, repeller_nearness
from ...schema import Array, Floats, Ints
from ..batch import Batch
from .brief_tables import BriefTables
from .bulk_metrics import longest_cantilever, measure_size, measure_skin
from .circulation_graph import build_graph
from .circulation_metrics import measure_circulation, measure_routes
from .layout import Layout, clear, list_cells, unfold
from .rulebook import SERVICE
from .sightlines import Sightlines, sees_landmark, sun_hours, views_from
from .sun_exposure import Beams, exposure
from .sun_protection import Shading, sun_left


class Surroundings(NamedTuple):
    beams: Beams
    sightlines: Sightlines
    shading: Shading
    attractors: PointField
    repellers: PointField


class Task(NamedTuple):
    """It says what one call of the kernel is to do."""

    breeds: bool
    measures: bool
    groups: int = 0  # a bit for each group of optional metrics to measure
    thread: int = 0
    hours: Floats = np.empty(0)  # (flats,) to fill with the last design's hours of sun, if any
    cells: Ints = np.empty((0, 0), np.int32)  # (designs, most) to fill with cell numbers, if any


# The metrics that can be spared, in groups that are measured together. Each group has a bit.
_ROUTES = ("longest_walk", "two_ways_out", "stacked_stairs")
_GROUPS = (
    ("sun_exposure",),
    ("sunlit",),
    ("faces", "surface_area", "envelope_ratio", "coverage", "overhang", "cantilever"),
    ("cantilever",),
    ("mix_error", "empty_floors", "dark_rooms"),
    ("dead_ends", "descents", "stairs", "entrances", *_ROUTES),
    _ROUTES,
    ("landmark_views",),
    ("neighbour_sun", "garden_sun", "attractor_distance", "repeller_nearness"),
)
_EXPOSURE, SUNLIT, _SKIN, _CANTILEVER, _FLATS, _CIRCULATION, _WALKS, _LANDMARKS, CELL_LIST = (
    1 << n for n in range(len(_GROUPS))
)
_NEED_CELLS = _EXPOSURE | SUNLIT | _FLATS | _LANDMARKS | CELL_LIST
CELLS_AND_GRAPH = CELL_LIST | _CIRCULATION  # leaves the last design's cells and nodes in the layout
EVERYTHING = -1
_SPREAD, _ONES = 0x2000_4000_8001, 0x1_0001_0001_0001  # four bits, into four counts in one word


def groups_of(keys: Collection[str]) -> int:
    """Return the bits of the groups that hold any of these metrics."""
    return sum(1 << n for n, group in enumerate(_GROUPS) if not set(group).isdisjoint(keys))


@subroutine
def measure(
    batch: Batch,
    records: Array,
    rows: tuple[int, int],
    task: Task,
    layout: Layout,
    tables: BriefTables,
    around: Surroundings,
) -> None:
    """Fill rows of the batch's shapes, and of `records` as far as the task's groups ask."""
    groups = task.groups
    for design in range(rows[0], rows[1]):
        genome, record = batch.children[design], records[design]
        batch.shapes[design] = unfold(genome, layout, tables)
        counts, low, high = layout.counts[0], layout.extent[0], layout.extent[1]
        extent = high[0] - low[0] + 1, high[1] - low[1] + 1, high[2] + 1
        scale = tables.module[0], tables.module[1], tables.module[2], tables.plot_area
        measure_size(extent, counts.cells, counts.flats, counts.circulation, scale, record)
        _count_views_and_balconies(layout, tables, around.sightlines, record)
        if groups & _NEED_CELLS:
            list_cells(layout, tables.grammar)
        if groups & _SKIN:
            measure_skin(layout, tables, record)
        if groups & _CANTILEVER:
            record.cantilever = longest_cantilever(layout, tables) if record.overhang else 0.0
        if groups & _CIRCULATION:
            build_graph(genome, layout, tables.grammar, tables.access)
            measure_circulation(layout, tables, record)
        if groups & _FLATS:
            _count_flats(layout, tables, record)
        if groups & _WALKS:
            measure_routes(layout, tables, record)
        if groups & SUNLIT:
            record.sunlit = _count_sunlit(layout, tables, around.sightlines, task.hours)
        if groups & _EXPOSURE:
            record.sun_exposure = exposure(layout, tables, around.beams, around.sightlines.context)
        if groups & _LANDMARKS:
            record.landmark_views = _count_landmark_views(layout, tables, around.sightlines)
        if groups & CELL_LIST:
            cells, blocked = layout.cells[: counts.cells], layout.blocked
            record.neighbour_sun, record.garden_sun = sun_left(cells, around.shading, blocked)
            record.attractor_distance = attractor_distance(cells, around.attractors)
            record.repeller_nearness = repeller_nearness(cells, around.repellers)
            for n in range(len(cells) if len(task.cells) else 0):
                task.cells[design, n] = cells[n]
        clear(layout, groups & _NEED_CELLS != 0)


@subroutine
def _count_flats(layout: Layout, tables: BriefTables, record: Array) -> None:
    """Record the flats' mix, the floors without any, and the rooms with no outside wall."""
    grammar, access = tables.grammar, tables.access
    count, filled, sides = layout.counts[0].flats, layout.filled, tables.sides
    layout.tallies[:] = 0
    floors = dark = 0
    for flat in layout.flats[:count]:
        layout.tallies[grammar.types[flat.rule]] += 1
        for n in range(grammar.sizes[flat.rule]):
            cell = layout.cells[np.uint64(flat.first + n)]
            floors |= 1 << tables.coordinates[np.uint64(cell), 2]
            shut = filled[np.uint64(cell + sides[0])] & filled[np.uint64(cell + sides[1])]
            shut &= filled[np.uint64(cell + sides[2])] & filled[np.uint64(cell + sides[3])]
            dark += shut != 0 and grammar.uses[flat.rule, n] != SERVICE
    lowest, surplus, empty = layout.extent[1, 2] + 1, 0.0, 0
    cells = layout.counts[0].cells
    for cell in layout.cells[cells - layout.counts[0].circulation : cells]:
        lowest = min(lowest, tables.coordinates[cell, 2] + access.lift)
    for floor in range(lowest, layout.extent[1, 2] + 1):
        empty += not floors >> floor & 1
    for kind in range(len(tables.mix)):
        surplus += max(layout.tallies[kind] - tables.mix[kind] * count, 0.0)
    record["mix_error"] = 100 * surplus / count if count else 100.0
    record["empty_floors"], record["dark_rooms"] = empty, dark


@inlined
def _count_views_and_balconies(
    layout: Layout, tables: BriefTables, sightlines: Sightlines, record: Array
) -> None:
    four = none = balconies = 0
    for number in range(layout.counts[0].flats):
        flat = layout.flats[number]
        views, has_roof, n, rule = 0, False, 0, np.uint64(flat.rule)
        while True:
            cell, n = flat.cursor + tables.grammar.cells[rule, np.uint64(n)], n + 1
            views |= views_from(cell, layout, tables, sightlines)
            has_roof |= _has_roof_beside(cell, layout, tables)
            if n >= tables.grammar.living_sizes[rule]:
                break
        four += views * _SPREAD & _ONES
        none, balconies = none + (views == 0), balconies + has_roof
    record["view_px"], record["view_nx"] = four & 0xFFFF, four >> 16 & 0xFFFF
    record["view_py"], record["view_ny"] = four >> 32 & 0xFFFF, four >> 48
    record["no_view"], record["balconies"] = none, balconies


@inlined
def _has_roof_beside(cell: int, layout: Layout, tables: BriefTables) -> bool:
    place, rows = tables.places[np.uint64(cell)], layout.rows
    roofs_x = ~rows[place.row_x] & rows[np.uint64(place.row_x - layout.rows_x.shape[1])]
    roofs_y = ~rows[place.row_y] & rows[np.uint64(place.row_y - layout.rows_y.shape[1])]
    x, y = 1 << place.x, 1 << place.y
    # A shift to the right drags the sign bit along, but a filled cell's own bit is never a roof.
    beside = roofs_x & (x << 1 | x >> 1) | roofs_y & (y << 1 | y >> 1)
    return bool((beside != 0) & (place.z > tables.access.lift))


@subroutine
def _count_landmark_views(layout: Layout, tables: BriefTables, sightlines: Sightlines) -> int:
    count = 0
    for flat in layout.flats[: layout.counts[0].flats]:
        for cell in layout.cells[flat.first : flat.first + tables.grammar.living_sizes[flat.rule]]:
            if sees_landmark(cell, layout, tables, sightlines):
                count += 1
                break
    return count


@subroutine
def _count_sunlit(
    layout: Layout, tables: BriefTables, sightlines: Sightlines, hours: Floats
) -> int:
    count, may_be_lit = 0, len(sightlines.suns) > 0 or not sightlines.enough
    for number in range(layout.counts[0].flats if may_be_lit else 0):
        flat = layout.flats[number]
        room = layout.cells[flat.first : flat.first + tables.grammar.living_sizes[flat.rule]]
        own = sun_hours(room, len(hours) > 0, layout, tables, sightlines)
        count += own >= sightlines.enough - 1e-9
        if len(hours):
            hours[number] = own
    return count
