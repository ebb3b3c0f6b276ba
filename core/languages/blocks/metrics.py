"""Measuring designs."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ...kernels.jit import inlined, subroutine
from ...measures.points import PointField, attractor_distance, repeller_nearness
from ...schema import Array
from .bulk_metrics import longest_cantilever, measure_size, measure_skin
from .circulation_graph import join_up
from .circulation_metrics import measure_circulation, measure_routes
from .entrances import Access
from .frame import Frame
from .layout import Layout, clear, list_cells, unfold
from .outlook import Outlook, sees_landmark, sun_hours, views_from
from .rule_tables import Grammar
from .rulebook import SERVICE
from .sun_exposure import Beams, exposure
from .sun_protection import Shading, sun_left


class Surroundings(NamedTuple):
    beams: Beams
    outlook: Outlook
    shading: Shading
    attractors: PointField
    repellers: PointField


class Listings(NamedTuple):
    """What is wanted beside the metrics. Either may be empty."""

    hours: Array  # of sun, for each flat of the last design
    cells: Array  # (designs, most)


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
_EXPOSURE, SUNLIT, _SKIN, _CANTILEVER, _FLATS, _CIRCULATION, _WALKS, _LANDMARKS, LISTED = (
    1 << n for n in range(len(_GROUPS))
)
_NEED_CELLS = _EXPOSURE | SUNLIT | _FLATS | _LANDMARKS | LISTED
NETWORK = LISTED | _CIRCULATION  # leaves the last design's cells and nodes in the layout
EVERYTHING = -1
_SPREAD, _ONES = 0x2000_4000_8001, 0x1_0001_0001_0001  # four bits, into four counts in one word


def groups_of(keys: Collection[str]) -> int:
    return sum(1 << n for n, group in enumerate(_GROUPS) if not set(group).isdisjoint(keys))


@subroutine
def measure(
    genomes: Array,
    records: Array,
    shapes: Array,
    rows: tuple[int, int],
    groups: int,
    listings: Listings,
    layout: Layout,
    grammar: Grammar,
    access: Access,
    frame: Frame,
    around: Surroundings,
) -> None:
    """Fill rows of `shapes`, and of `records` as far as `groups` asks."""
    for design in range(rows[0], rows[1]):
        genome, record = genomes[design], records[design]
        shapes[design] = unfold(genome, layout, access, frame)
        counts, low, high = layout.counts[0], layout.extent[0], layout.extent[1]
        extent = high[0] - low[0] + 1, high[1] - low[1] + 1, high[2] + 1
        scale = frame.module[0], frame.module[1], frame.module[2], frame.plot_area
        measure_size(extent, counts.cells, counts.flats, counts.circulation, scale, record)
        _count_outlooks(layout, grammar, access, frame, around.outlook, record)
        if groups & _NEED_CELLS:
            list_cells(layout, grammar)
        if groups & _SKIN:
            measure_skin(layout, frame, record)
        if groups & _CANTILEVER:
            record.cantilever = longest_cantilever(layout, frame) if record.overhang else 0.0
        if groups & _CIRCULATION:
            join_up(genome, layout, grammar, access)
            measure_circulation(layout, frame, record)
        if groups & _FLATS:
            _count_flats(layout, grammar, access, frame, record)
        if groups & _WALKS:
            measure_routes(layout, frame, access, record)
        if groups & SUNLIT:
            record.sunlit = _count_sunlit(layout, grammar, frame, around.outlook, listings.hours)
        if groups & _EXPOSURE:
            record.sun_exposure = exposure(layout, frame, around.beams, around.outlook.context)
        if groups & _LANDMARKS:
            record.landmark_views = _count_admirers(layout, grammar, frame, around.outlook)
        if groups & LISTED:
            cells = layout.cells[: layout.counts[0].cells]
            record.neighbour_sun, record.garden_sun = sun_left(
                cells, around.shading, layout.is_blocked
            )
            record.attractor_distance = attractor_distance(cells, around.attractors)
            record.repeller_nearness = repeller_nearness(cells, around.repellers)
            for n in range(len(cells) if len(listings.cells) else 0):
                listings.cells[design, n] = cells[n]
        clear(layout, groups & _NEED_CELLS != 0)


@subroutine
def _count_flats(
    layout: Layout, grammar: Grammar, access: Access, frame: Frame, record: Array
) -> None:
    """Their mix, the floors without any, and the rooms with no outside wall."""
    count, filled, sides = layout.counts[0].flats, layout.filled, frame.sides
    layout.tallies[:] = 0
    floors = dark = 0
    for flat in layout.flats[:count]:
        layout.tallies[grammar.types[flat.rule]] += 1
        for n in range(grammar.sizes[flat.rule]):
            cell = layout.cells[np.uint64(flat.first + n)]
            floors |= 1 << frame.coordinates[np.uint64(cell), 2]
            shut = filled[np.uint64(cell + sides[0])] & filled[np.uint64(cell + sides[1])]
            shut &= filled[np.uint64(cell + sides[2])] & filled[np.uint64(cell + sides[3])]
            dark += shut != 0 and grammar.uses[flat.rule, n] != SERVICE
    lowest, surplus, empty = layout.extent[1, 2] + 1, 0.0, 0
    cells = layout.counts[0].cells
    for cell in layout.cells[cells - layout.counts[0].circulation : cells]:
        lowest = min(lowest, frame.coordinates[cell, 2] + access.lift)
    for floor in range(lowest, layout.extent[1, 2] + 1):
        empty += not floors >> floor & 1
    for kind in range(len(frame.mix)):
        surplus += max(layout.tallies[kind] - frame.mix[kind] * count, 0.0)
    record["mix_error"] = 100 * surplus / count if count else 100.0
    record["empty_floors"], record["dark_rooms"] = empty, dark


@inlined
def _count_outlooks(
    layout: Layout, grammar: Grammar, access: Access, frame: Frame, outlook: Outlook, record: Array
) -> None:
    """Views and balconies."""
    four = none = balconies = 0
    for number in range(layout.counts[0].flats):
        flat = layout.flats[number]
        views, has_roof, n, rule = 0, False, 0, np.uint64(flat.rule)
        while True:
            cell, n = flat.cursor + grammar.cells[rule, np.uint64(n)], n + 1
            views |= views_from(cell, layout, frame, outlook)
            has_roof |= _has_roof_beside(cell, layout, frame, access)
            if n >= grammar.livings[rule]:
                break
        four += views * _SPREAD & _ONES
        none, balconies = none + (views == 0), balconies + has_roof
    record["view_px"], record["view_nx"] = four & 0xFFFF, four >> 16 & 0xFFFF
    record["view_py"], record["view_ny"] = four >> 32 & 0xFFFF, four >> 48
    record["no_view"], record["balconies"] = none, balconies


@inlined
def _has_roof_beside(cell: int, layout: Layout, frame: Frame, access: Access) -> bool:
    place, rows = frame.places[np.uint64(cell)], layout.rows
    roofs_x = ~rows[place.row_x] & rows[np.uint64(place.row_x - layout.rows_x.shape[1])]
    roofs_y = ~rows[place.row_y] & rows[np.uint64(place.row_y - layout.rows_y.shape[1])]
    x, y = 1 << place.x, 1 << place.y
    # A shift to the right drags the sign bit along, but a filled cell's own bit is never a roof.
    beside = roofs_x & (x << 1 | x >> 1) | roofs_y & (y << 1 | y >> 1)
    return bool((beside != 0) & (place.z > access.lift))


@subroutine
def _count_admirers(layout: Layout, grammar: Grammar, frame: Frame, outlook: Outlook) -> int:
    count = 0
    for flat in layout.flats[: layout.counts[0].flats]:
        for cell in layout.cells[flat.first : flat.first + grammar.livings[flat.rule]]:
            if sees_landmark(cell, layout, frame, outlook):
                count += 1
                break
    return count


@subroutine
def _count_sunlit(
    layout: Layout, grammar: Grammar, frame: Frame, outlook: Outlook, hours: Array
) -> int:
    count = 0
    for number in range(layout.counts[0].flats if len(outlook.suns) or not outlook.enough else 0):
        flat = layout.flats[number]
        room = layout.cells[flat.first : flat.first + grammar.livings[flat.rule]]
        own = sun_hours(room, len(hours) > 0, layout, frame, outlook)
        count += own >= outlook.enough - 1e-9
        if len(hours):
            hours[number] = own
    return count
