"""All that the kernels need to know of one brief, as arrays."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from ...errors import UserError
from ...geometry.grids import Grid, blank_grid
from ...geometry.rings import corners_of
from ...measures.points import point_table
from ...schema import Array, Floats, Ints, Settings
from ...site.frontage import ways_in
from ...site.model import Site
from ...site.walls import are_beyond, make_walls
from ..genes import BIT, ORDER, RARE_BIT, REAL, Genes, Segment
from .courts import floor_area, floor_cells, outer_sides
from .programme import Programme, least_width, stair_depth
from .rooms import COMPASS, DINING, HALL, KIND_KEYS, LIVING, STAIR
from .stair_places import stair_places

NOWHERE, UNASSIGNED = -1, 100  # labels of cells, beside the rooms' numbers
MODULE = 0.05  # m: walls that are free to move stand at multiples of this
NO_HALL, HALL_BY_GENE, HALL_NEEDED = range(3)
OPEN, BLIND, ON_COURT = range(3)  # what is outside a facade
ENTRANCE_REACH = 1.5  # m along a wall, from the place that the site asks for
# The most of a storey that a hall may take from the rooms' shares, without a stair and with one.
_HALL_ALLOWANCES = (0.08, 0.25)
WINDOW_CLEARANCE = 0.6  # m from an outside wall's centre line to a neighbour

_ROOM = np.dtype(
    [(name, "i8") for name in ("kind", "floor", "faces", "next_to", "off", "is_listed")]
    + [("area", "f8"), ("least_width", "f8")]
)
_STOREY = np.dtype(
    [(name, "i8") for name in ("size", "hall_rule", "stair", "first_gene", "cuts")]
    + [("area", "f8"), ("hall_allowance", "f8")]
)
# Part of a side, as `kernel_rings` describes sides. `room` and `other` are on its two sides.
STRETCH = np.dtype(
    [(name, "i8") for name in ("room", "other", "parity", "inward")]
    + [(name, "f8") for name in ("at", "low", "high")]
)


class BriefTables(NamedTuple):
    rooms: Array  # of _ROOM: the listed ones, then a hall and a stair for each storey
    storeys: Array  # of _STOREY
    members: Ints  # (storeys, most) the rooms on each, with its hall last
    lines: Floats  # (storeys, 2, most) with the next two, each storey's outline as a Grid
    counts: Ints
    cells: Ints
    stairs: Floats  # (places, 5) a box, and its open side: 0 to 3 for the box's own four numbers
    facades: Array  # stretches whose `room` is the storey, and whose `other` is what is outside
    entrance: Floats  # x and y, or nothing
    compass: Floats  # (5, 2) the ways that a room can wish to face
    suns: Floats  # (suns, 2) the level part of the way to each, times its share
    attractors: Floats  # (points, 4) place and strength
    repellers: Floats
    is_grid: bool
    segments: Ints  # (segments, 3) `Genes.table`, less the boxes
    first_box: int  # the gene after those segments


def tabulate(programme: Programme, design: Settings, site: Site) -> tuple[BriefTables, Genes]:
    rooms, axes = _room_table(programme, design), programme.axes
    listed, count = len(programme.rooms), len(programme.rings)
    storeys, members = np.zeros(count, _STOREY), np.zeros((count, listed + 1), np.int64)
    segments = [Segment("stair", REAL, 3 * (count > 1))]
    for floor, ring in enumerate(programme.rings):
        own = np.flatnonzero(rooms["floor"][:listed] == floor)
        size, kinds = len(own) + 1, set(rooms["kind"][own].tolist())
        members[floor, :size] = *own, listed + floor
        rule = HALL_BY_GENE if kinds & {LIVING, DINING} else HALL_NEEDED
        cuts = max(design["cuts"], math.ceil(math.sqrt(size)) - 1)
        storeys[floor] = (
            size,
            NO_HALL if HALL in kinds or not design["liveable"] else rule,
            listed + count + floor,
            sum(segment.size for segment in segments),
            cuts,
            floor_area(ring, programme.courts[floor]),
            _HALL_ALLOWANCES[count > 1],
        )
        segments += [Segment("hall", REAL, 1), *_segments(design["method"], size, cuts)]

    box_genes = 4 * listed * (design["method"] == "hall")
    most = max(map(len, programme.rings)) // 2 + int(storeys["size"].max()) + 14
    most += sum(map(len, programme.courts[0])) // 2 + box_genes // 4
    grids = [
        _outline_grid(*storey, most)
        for storey in zip(programme.rings, programme.courts, strict=True)
    ]
    lines, counts, cells = map(np.stack, zip(*grids, strict=True))
    suns = [share * axes.directions @ sun.direction[:2] for sun, share in site.daylight()]
    ways = {"any": (0, 0), "north": (0, 1), "east": (1, 0), "south": (0, -1), "west": (-1, 0)}
    genes = Genes([*segments, Segment("boxes", REAL, box_genes)])
    tables = BriefTables(
        *(rooms, storeys, members, lines, counts, cells),
        stairs=stair_places(programme, stair_depth(design["storey_height"])),
        facades=_facades(programme, design, site),
        entrance=_entrance(programme, site),
        compass=np.array([axes.directions @ ways[way] for way in COMPASS]),
        suns=np.array(suns, float).reshape(-1, 2),
        attractors=point_table(site.attractors, axes),
        repellers=point_table(site.repellers, axes),
        is_grid=design["method"] == "grid",
        segments=Genes(segments).table,
        first_box=genes.size - box_genes,
    )
    return tables, genes


def _segments(method: str, size: int, cuts: int) -> list[Segment]:
    if method == "grid":
        return [
            Segment("cuts", REAL, 2 * cuts),
            Segment("origins", REAL, 2 * size),
            Segment("barriers", RARE_BIT, 2 * (cuts + 3) ** 2),
        ]
    return [
        Segment("tree", REAL, size - 1),
        Segment("directions", BIT, size - 1),
        Segment("cuts at corners", BIT, size - 1),
        Segment("rooms", ORDER, size),
    ]


def _room_table(programme: Programme, design: Settings) -> Array:
    numbers = {room["name"]: number for number, room in enumerate(programme.rooms)}
    rows = []
    for room in programme.rooms:
        kind, faces = KIND_KEYS.index(room["kind"]), COMPASS.index(room["faces"])
        next_to, off = numbers.get(room["next_to"], -1), numbers.get(room["off"], -1)
        width = least_width(design, room["kind"])
        rows.append((kind, room["floor"], faces, next_to, off, 1, room["area"], width))
    for kind, floor in product((HALL, STAIR), range(len(programme.rings))):
        rows.append((kind, floor, 0, -1, -1, 0, 0.0, least_width(design, KIND_KEYS[kind])))
    return np.array(rows, _ROOM)


def _outline_grid(ring: Floats, courts: list[Floats], most: int) -> Grid:
    grid, ((xs, ys), (inside,)) = blank_grid(most), floor_cells([ring], [courts])
    grid.lines[0, : len(xs)], grid.lines[1, : len(ys)], grid.counts[:] = xs, ys, (len(xs), len(ys))
    grid.cells[: len(xs) - 1, : len(ys) - 1] = np.where(inside, UNASSIGNED, NOWHERE)
    return grid


def _facades(programme: Programme, design: Settings, site: Site) -> Array:
    """Return the outlines' sides, parted where a neighbour starts or stops blocking them."""
    walls, rows = make_walls(site.obstacles + site.context), []
    for floor, ring in enumerate(programme.rings):
        sill = design["level"] + floor * design["storey_height"] + 0.8
        for k, (parity, at, low, high, inward) in enumerate(
            outer_sides(ring, programme.courts[floor])
        ):
            if k >= len(ring) or not (site.obstacles or site.context):
                rows.append(
                    (floor, OPEN if k < len(ring) else ON_COURT, parity, inward, at, low, high)
                )
                continue
            ends = np.linspace(low, high, min(math.ceil((high - low) * 4), 400) + 1)
            probes = np.full((len(ends) - 1, 2), at - inward * WINDOW_CLEARANCE)
            probes[:, parity] = (ends[1:] + ends[:-1]) / 2
            blind = are_beyond(walls, np.insert(programme.axes.to_site(probes), 2, sill, axis=1))
            firsts = np.flatnonzero(np.diff(blind, prepend=~blind[0]))
            for first, last in zip(firsts, [*firsts[1:], len(blind)], strict=True):
                rows.append((floor, blind[first], parity, inward, at, ends[first], ends[last]))
    return np.array(rows, STRETCH)


def _entrance(programme: Programme, site: Site) -> Floats:
    """Return the point of the outline that is nearest the site's entrance, or else its street."""
    if len(site.entrances) > 1:
        names = " and ".join(f"'{point.name}'" for point in site.entrances[:3])
        raise UserError(f"The site has the entrances {names}: a plan has only one front door.")
    corners = corners_of(programme.rings[0])
    way_in = ways_in(site, programme.axes.to_site(corners).mean(axis=0)[None])
    if way_in is None and not site.entrances:
        return np.empty(0)
    point = programme.axes.from_site(
        np.array(site.entrances[0].at[:2]) if way_in is None else way_in[0]
    )
    nearest = point.clip(*np.sort([corners, np.roll(corners, -1, axis=0)], axis=0))
    return nearest[np.linalg.norm(nearest - point, axis=1).argmin()].copy()
