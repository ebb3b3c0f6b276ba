"""Measuring designs."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ...goals.points import PointField, attractor_distance, repeller_nearness
from ...jit import inlined, kernel, subroutine
from ...schema import Array
from .access import Access
from .circulation import measure_circulation, measure_routes
from .exposure import Beams, exposure
from .grammar import Grammar
from .layout import Frame, Layout, unfold
from .massing import clear, fill, longest_cantilever, measure_massing
from .outlook import Outlook, sees_landmark, sun_hours, views_from
from .rulebook import SERVICE
from .shading import Shading, sun_left


class Surroundings(NamedTuple):
    beams: Beams
    outlook: Outlook
    shading: Shading
    attractors: PointField
    repellers: PointField


# The metrics that can be spared, in groups that are measured together. Each group has a bit.
_ROUTES = ("longest_walk", "two_ways_out", "stacked_stairs")
_GROUPS = (
    ("sun_exposure",),
    ("sunlit",),
    ("cantilever",),
    ("mix_error", "empty_floors", "dark_rooms"),
    ("dead_ends", "descents", "stairs", "entrances", *_ROUTES),
    _ROUTES,
)
_EXPOSURE, SUNLIT, _CANTILEVER, _FLATS, _CIRCULATION, _WALKS = (1 << n for n in range(len(_GROUPS)))
EVERYTHING = -1


def groups_of(keys: Collection[str]) -> int:
    return sum(1 << n for n, group in enumerate(_GROUPS) if not set(group).isdisjoint(keys))


@kernel
def measure(
    genomes: Array,
    records: Array,
    shapes: Array,
    groups: int,
    hours: Array,
    layout: Layout,
    grammar: Grammar,
    access: Access,
    frame: Frame,
    around: Surroundings,
) -> None:
    """Fill `shapes`, and `records`, which has a field for each metric, as far as `groups` asks.

    `hours` is empty, or takes the sun hours of each flat of the last design.
    """
    is_blocked = np.empty(len(around.shading.protected.hours), np.bool_)
    for design in range(len(genomes)):
        record, counts = records[design], layout.counts[0]
        unfold(genomes[design], layout, grammar, access)
        cells = layout.cells[: counts.cells]
        fill(layout, frame.coordinates)
        shapes[design] = measure_massing(layout, frame, record)
        record.circulation = counts.nodes
        record.flats = record.apartments = counts.flats
        record.circulation_share = 100 * counts.nodes / counts.cells
        record.net_to_gross = 100 - record.circulation_share
        _count_outlooks(layout, grammar, access, frame, around.outlook, record)
        if groups & _CANTILEVER:
            record.cantilever = longest_cantilever(layout, frame) if record.overhang else 0.0
        if groups & _CIRCULATION:
            measure_circulation(layout, frame, record)
        if groups & _FLATS:
            _count_flats(layout, grammar, access, frame, record)
        if groups & _WALKS:
            measure_routes(layout, frame, access, record)
        if groups & SUNLIT:
            record.sunlit = _count_sunlit(layout, grammar, frame, around.outlook, hours)
        if groups & _EXPOSURE:
            record.sun_exposure = exposure(layout, frame, around.beams, around.outlook.context)
        record.neighbour_sun, record.garden_sun = sun_left(cells, around.shading, is_blocked)
        record.attractor_distance = attractor_distance(cells, around.attractors)
        record.repeller_nearness = repeller_nearness(cells, around.repellers)
        clear(layout)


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
    for node in layout.nodes[1 : layout.counts[0].nodes + 1]:
        lowest = min(lowest, frame.coordinates[node.cell, 2] + access.lift)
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
    px = nx = py = ny = none = balconies = admirers = 0
    for flat in layout.flats[: layout.counts[0].flats]:
        views, roofs, admires = 0, 0, False
        for cell in layout.cells[flat.first : flat.first + grammar.livings[flat.rule]]:
            views |= views_from(cell, layout, frame, outlook)
            if len(outlook.spots) and not admires:
                admires = sees_landmark(cell, layout, frame, outlook)
            for side in range(4 if frame.coordinates[cell, 2] > access.lift else 0):
                beside = np.uint64(cell + frame.sides[side])
                roofs |= ~layout.filled[beside] & layout.filled[beside - np.uint64(1)]
        px, nx, py, ny = (
            px + (views & 1),
            nx + (views >> 1 & 1),
            py + (views >> 2 & 1),
            ny + (views >> 3),
        )
        none, balconies, admirers = (
            none + (views == 0),
            balconies + (roofs != 0),
            admirers + admires,
        )
    record["view_px"], record["view_nx"], record["view_py"], record["view_ny"] = px, nx, py, ny
    record["no_view"], record["balconies"], record["landmark_views"] = none, balconies, admirers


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
