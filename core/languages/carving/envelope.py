"""The envelope: what the boundaries allow, less the obstacles, the context and the ground."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...errors import UserError
from ...geometry.mesh import TOUCH, Mesh
from ...measures.points import point_table
from ...schema import Bools, Floats, Ints, Settings
from ...site.entries import Point, Solid
from ...site.model import KERB, Site
from ...site.standing import Land
from .block import MODULE, MOST_POINTS, MOST_SIDES, PAST, Block, Frame
from .floors import MARGIN, ROWS, Grid, blank_scratch, paint
from .forbidden import box_planes, forbidden_volumes
from .tools import Tools, cuts_of

_MOST_STOREYS = 200
_SMALL, _LARGE = 24.0, 110.0  # m across: beyond these, wings shrink and grow with the envelope
_LEAST_WING, _LEAST_GAP = 7.0, 4.0  # m
_SLENDER = 11.0  # the most that the envelope is taller than a wing is wide
_LOWEST_SUN = math.sin(math.radians(10))


# Dragging an empty opens the language again, and curved solids are slow to take apart.
_last_forbidden: dict[tuple[object, ...], list[Floats]] = {}


class Envelope(NamedTuple):
    block: Block  # but for its sides and lines, which `with_walls` adds
    outside: Tools

    @property
    def bare(self) -> Block:
        """It is the block with no points to reach or to avoid."""
        return self.block._replace(attractors=np.empty((0, 4)), repellers=np.empty((0, 4)))


def envelope_of(design: Settings, site: Site) -> Envelope:
    box, storey, grade, ground = _box(design, site)
    size, reach = box[1] - box[0], float(design["longest_cantilever"])
    grain = float(max(size[:2].max() / _LARGE, min(size[:2].min() / _SMALL, 1.0)))
    cell = float(max(size[:2].max() / (ROWS - 2 * MARGIN), 0.8 * grain))
    # Cells are a little off centre, so that none has its middle on a line in round numbers.
    x, y = (box[:, :2].mean(axis=0) - cell * (ROWS / 2 - 0.5137)).tolist()
    wing = max(_LEAST_WING * grain, float(min(size[2] / _SLENDER, size[:2].min() / 3)))
    half, gap = (max(int((least / cell - 1) / 2), 1) for least in (wing, _LEAST_GAP * grain))
    reach *= max(grain, 1.0)
    grid = Grid(x, y, cell, float(box[0, 2]), storey, half, gap, round(reach / cell))
    storeys = round(size[2] / storey)
    beyond = list(-box_planes(*box)[:, None])
    buried = _floors(beyond, grid, storeys) & ~_floors(beyond + ground, grid, storeys)
    volumes = _forbidden(site, box, storey, reach) + ground + beyond
    allowed = _floors(volumes, grid, storeys)
    if not (cells := _as_cells(allowed)).any():
        raise _no_room(site)
    low, high = map(tuple, box.tolist())
    frame = Frame(low, high, storey, grade, grain, wing, reach, np.ascontiguousarray(box[:, :2].T))
    attractors = _strongest(site.attractors)
    for point in attractors:
        point[:3] = _within(point[:3], cells, grid)
    points = attractors, _strongest(site.repellers)
    sun = _suns(site), _sunny_places(site, box)
    may_add = design["method"] == "hybrid"
    block = Block(frame, grid, allowed, buried, np.empty((0, 3)), *sun, *points, may_add)
    return Envelope(block, cuts_of(volumes))


def _no_room(site: Site) -> UserError:
    solids = [solid for solid in site.solids if not solid.is_terrain][:4]
    return UserError(
        f"There is no room for a storey among the {' and the '.join(map(str, solids))}: enlarge or "
        "raise the boundary, or move what is in the way.",
        site.refs(*solids),
    )


def _box(design: Settings, site: Site) -> tuple[Floats, float, int, list[Floats]]:
    """Return the box (2, 3), the storey height, the storeys below grade and the ground."""
    size, storey = np.broadcast_to(design["size"], 3), float(design["storey_height"])
    points = _strongest(site.attractors)[:, :3]
    if site.boundaries:
        bounds = np.array([solid.mesh.bounds() for solid in site.boundaries])
        box = np.array([bounds[:, 0].max(axis=0), bounds[:, 1].min(axis=0)])
    else:
        box = np.array([[*-size[:2] / 2, -np.inf], [*size[:2] / 2, np.inf]])
        for end, sign in zip(box[:, :2], (-1, 1), strict=True):
            furthest = (sign * points[:, :2]).max(axis=0, initial=0)
            end[:] = np.where(furthest > size[:2] / 4, sign * (furthest + PAST), end)
    if (box[1] - box[0]).min() < 0.1:
        raise _no_room(site)
    highest, box[0, 2], ground = _footing(site, box, storey)
    if not any(solid.has_top for solid in site.boundaries):
        box[1, 2] = max(highest + size[2], points[:, 2].max(initial=-np.inf) + storey)
    if (storey := min(storey, float(box[1, 2] - box[0, 2]))) < 0.1:
        raise _no_room(site)
    storeys = min(int((box[1, 2] - box[0, 2] + TOUCH) / storey), _MOST_STOREYS)
    box[1, 2] = box[0, 2] + storeys * storey
    return box, storey, min(len(ground), storeys - 1), ground


def _footing(site: Site, box: Floats, storey: float) -> tuple[float, float, list[Floats]]:
    """Return the levels of the highest ground and the lowest floor, and the steps between them."""
    if not site.ground:
        return (level := max(float(box[0, 2]), 0.0)), level, []
    land = Land.of(site, box[:, :2])
    places = np.concatenate([land.grid.nodes()[land.inside], box[:, :2].mean(axis=0)[None]])
    places = places[: max(len(places) - 1, 1)]
    levels = site.relief.at(places)
    highest = max(float(levels.max()), float(box[0, 2]))
    highest = 0.0 if box[0, 2] <= 0 < highest <= KERB / 3 else highest
    # Floors step down over a plane that clears all the ground.
    slope = np.linalg.lstsq(places - places.mean(axis=0), levels - levels.mean(), rcond=None)[0]
    clear = places @ slope + (lift := (levels - places @ slope).max())
    count = int(max(highest - max(np.percentile(clear, 15), box[0, 2]), 0) / storey)
    floors, size = (
        highest - storey * np.arange(min(count, _MOST_STOREYS // 2) + 1),
        math.hypot(*slope),
    )
    steps = [
        np.array([[0, 0, 1, upper], [*-slope / size, 0, (lift - lower) / size]])
        for upper, lower in pairwise(floors)
    ]
    return highest, float(floors[-1]), steps


def _forbidden(site: Site, box: Floats, storey: float, reach: float) -> list[Floats]:
    """Return the volumes that the solids forbid, with those to be tried first at the end."""
    solids = [solid for solid in site.solids_near(box[:, :2]) if not solid.is_terrain]
    key = box.tobytes(), storey, reach, *((solid.role, solid.mesh.digest) for solid in solids)
    if (volumes := _last_forbidden.get(key)) is not None:
        return volumes
    levels = np.arange(box[0, 2], box[1, 2], storey)
    known = [*box_planes(*box), *(np.array([0, 0, 1, level]) for level in levels)]
    volumes = []
    for solid in solids:
        own = forbidden_volumes(solid, box, known)
        if own and _is_too_wide_to_span(solid, box, storey, reach):
            sides = box_planes(*solid.mesh.bounds())[:4]
            sides += (0, 0, 0, 0.01)  # only for what has no walls of its own, such as a mound
            own = [np.vstack([volume[volume[:, 2] < 1e-3], sides]) for volume in own]
        volumes += own
    volumes.reverse()
    _last_forbidden.clear()
    _last_forbidden[key] = volumes
    return volumes


def _is_too_wide_to_span(solid: Solid, box: Floats, storey: float, reach: float) -> bool:
    """Tell whether it is a building that the envelope could not bridge, and so must leave open."""
    low, high = solid.mesh.bounds().clip(*box)
    is_standing = low[2] < box[0, 2] + storey and not solid.is_boundary
    sides_met = (low == box[0]).astype(int) + (high == box[1])
    return is_standing and ((high - low) / (2.000001 - sides_met))[:2].min() > reach


def _floors(volumes: list[Floats], grid: Grid, storeys: int) -> Ints:
    floors = np.full((storeys, ROWS), (1 << ROWS - 1) - 1, np.int64)
    paint(cuts_of(volumes), 0, grid, floors, blank_scratch())
    return floors


def _as_cells(floors: Ints) -> Bools:
    """Return floors as a mask [storey, y, x]."""
    return (floors[..., None] >> np.arange(ROWS) & 1).astype(bool)


def _strongest(points: tuple[Point, ...]) -> Floats:
    table = point_table(points)
    table = table[np.argsort(-table[:, 3], kind="stable")][:MOST_POINTS]
    return table[table[:, 3] > 0]


def _within(point: Floats, cells: Bools, grid: Grid) -> Floats:
    """Return the point (3,) if it is in the envelope, or else the middle of the nearest cell."""
    sizes = np.array([grid.cell, grid.cell, grid.storey])
    gaps = (
        np.argwhere(cells)[:, ::-1] * sizes + (grid.x, grid.y, grid.base + grid.storey / 2) - point
    )
    gap = gaps[np.linalg.norm(gaps, axis=1).argmin()]
    return point if (np.abs(gap) <= sizes / 2).all() else point + gap


def _suns(site: Site) -> Floats:
    """Return the ways to the suns from east to west, less those too low to be worth a cut."""
    ways = np.reshape([sun.direction for sun in site.shining_suns], (-1, 3))
    ways = ways[ways[:, 2] >= min(_LOWEST_SUN, ways[:, 2].max(initial=0))]
    bearings = ways[:, 0] + 1j * ways[:, 1]
    return ways[np.argsort(-np.angle(bearings * bearings.sum().conjugate()), kind="stable")]


def _sunny_places(site: Site, box: Floats) -> Floats:
    """Return the boxes round the gardens and windows, or with none, the block's own."""
    return np.array([each.mesh.bounds() for each in site.gardens + site.windows] or [box])


def with_walls(block: Block, skin: Mesh) -> Block:
    """Return the block with the sides and the lines that the envelope's own skin gives."""
    vectors, frame = skin.area_vectors(), block.frame
    areas = np.linalg.norm(vectors, axis=1)
    is_wall = np.abs(vectors[:, 2]) < 1e-9 * areas
    normals = (vectors[is_wall, :2] / areas[is_wall, None]).round(12) + 0.0
    offsets = (normals * skin.vertices[skin.starts[:-1][is_wall], :2]).sum(axis=1)
    walls = np.column_stack([normals, offsets])
    _, firsts, kinds = np.unique(walls.round(6), axis=0, return_index=True, return_inverse=True)
    totals = np.bincount(kinds.ravel(), areas[is_wall]).round(6)
    sides = walls[firsts[np.argsort(-totals, kind="stable")[:MOST_SIDES]]]
    lines = [_lines(frame, axis, sides) for axis in range(2)]
    table = np.full((2, max(map(len, lines))), np.inf)
    for padded, own in zip(table, lines, strict=True):
        padded[: len(own)] = own
    return block._replace(frame=frame._replace(lines=table), sides=sides)


def _lines(frame: Frame, axis: int, sides: Floats) -> list[float]:
    """Return where the square walls are, and lines between that leave no less than a wing."""
    square = sides[sides[:, 1 - axis] == 0]
    walls = sorted({frame.low[axis], frame.high[axis], *(square[:, 2] * square[:, axis]).tolist()})
    lines, wing = list(walls), frame.wing
    for low, high in pairwise(walls):
        if (room := high - low - 2 * wing) >= 0:
            count = int(room / (MODULE * frame.grain))
            between = (
                np.linspace(low + wing, high - wing, count + 1) if count else [(low + high) / 2]
            )
            lines.extend(between)
    return lines
