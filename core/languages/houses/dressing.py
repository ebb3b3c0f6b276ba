"""What makes a mass read as a house: windows, a door, eaves, railings and posts."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from ...geometry.mesh import Mesh
from ...geometry.rings import Side, are_inside, corners_of, sides_of
from ...schema import Array
from .lot import MODULE
from .spec import DOOR, FLAT_ROOF, FRAME, PANE, RENDER, TILES

_Point = tuple[float, float, float]
_Quad = tuple[tuple[_Point, _Point, _Point, _Point], int]
_BAY = 2.9  # m of wall for each window
_RAIL, _PARAPET, _FASCIA = 0.95, 0.25, 0.14  # m high
_LONGEST_CANTILEVER = 1.6  # m without a post


def dress(rings: list[Array], pitches: list[float], height: float, eaves: float) -> Mesh:
    quads: list[_Quad] = []
    front = max(
        (s for s in sides_of(rings[0]) if not s.parity and s.inward > 0), key=lambda s: s.length
    )
    for storey, ring in enumerate(rings):
        level, sides = storey * height, list(sides_of(ring))
        above = rings[storey + 1] if storey + 1 < len(rings) else None
        below = rings[storey - 1] if storey else None
        is_stepped_above = above is None or not np.array_equal(ring, above)
        is_stepped_below = below is not None and not np.array_equal(ring, below)
        for k, side in enumerate(sides):
            outside = (below, pitches[storey - 1]) if is_stepped_below else (None, 0.0)
            quads += _openings(side, level, side == front and not storey, *outside)
            for run in _open_runs(side, above) if is_stepped_above else ():
                if pitches[storey]:
                    quads += _eaves(
                        run, _mitres(sides, k, run), level + height, pitches[storey], eaves
                    )
                else:
                    quads += _edge(run, level + height, is_terrace=above is not None)
        if is_stepped_below:
            quads += _posts(ring, rings[:storey], height)
    vertices = np.array([corners for corners, _ in quads]).reshape(-1, 3)
    materials = np.array([material for _, material in quads], np.int32)
    return Mesh.from_quads(vertices, np.arange(len(vertices)), material=materials)


def _quad(side: Side, corners: tuple[_Point, ...], material: int) -> _Quad:
    """From corners (along, inward, z), in the order that faces outward when x runs to the right."""
    a, b, c, d = ((*side.point(along, depth), z) for along, depth, z in corners)
    return ((d, c, b, a) if (side.inward > 0) == bool(side.parity) else (a, b, c, d)), material


def _panel(
    side: Side, span: tuple[float, float], zs: tuple[float, float], depth: float, material: int
) -> _Quad:
    (low, high), (bottom, top) = span, zs
    corners = (low, depth, bottom), (high, depth, bottom), (high, depth, top), (low, depth, top)
    return _quad(side, corners, material)


def _depth_in(ring: Array, point: tuple[float, float]) -> float:
    if not are_inside(ring, np.array(point)):
        return 0.0
    boxes = (side.box(0, 0) for side in sides_of(ring))
    return min(max(a - point[0], point[0] - c, b - point[1], point[1] - d) for a, b, c, d in boxes)


def _openings(
    side: Side, level: float, has_door: bool, below: Array | None, pitch: float
) -> Iterator[_Quad]:
    bays = round(side.length / _BAY) if side.length >= 2 else 0
    for bay in range(bays):
        middle = side.low + side.length * (bay + 0.5) / bays
        half, sill, material = 0.6, 0.9, PANE
        if has_door and bay == bays // 2:
            half, sill, material = 0.5, 0.05, DOOR
        elif not level and not side.parity and side.inward > 0:
            half, sill = 0.9, 0.2
        if below is not None and (depth := _depth_in(below, side.point(middle, -0.1))):
            # Above a lower roof, or down to the deck of a terrace.
            sill = (
                max(sill, pitch * (depth + half) + 0.15) if pitch else 0.1 if depth > 0.8 else sill
            )
        if sill < 1.6:
            span, rim = (middle - half, middle + half), (middle - half - 0.08, middle + half + 0.08)
            yield _panel(side, rim, (level + sill - 0.05, level + 2.23), -0.02, FRAME)
            leaves = (
                [span] if material == DOOR else [(span[0], middle - 0.03), (middle + 0.03, span[1])]
            )
            for leaf in leaves:
                yield _panel(side, leaf, (level + sill, level + 2.15), -0.04, material)


def _open_runs(side: Side, above: Array | None) -> Iterator[Side]:
    """The parts of a wall's top that carry no storey."""
    if above is None:
        yield side
        return
    starts = np.arange(side.low, side.high - MODULE / 2, MODULE).tolist()
    covered = are_inside(
        above, np.array([side.point(x + MODULE / 2, 0.1) for x in starts])
    ).tolist()
    for is_covered, run in groupby(zip(covered, starts, strict=True), lambda pair: pair[0]):
        if not is_covered:
            places = [start for _, start in run]
            yield side._replace(low=places[0], high=places[-1] + MODULE)


def _mitres(sides: list[Side], k: int, run: Side) -> tuple[int, int]:
    """The way that each end of a run moves along it as the outline grows: 0 short of a corner."""
    ways = {other.at: -other.inward for other in (sides[k - 1], sides[(k + 1) % len(sides)])}
    return ways.get(run.low, 0), ways.get(run.high, 0)


def _eaves(
    run: Side, mitres: tuple[int, int], top: float, pitch: float, reach: float
) -> Iterator[_Quad]:
    low, high, drip = run.low + mitres[0] * reach, run.high + mitres[1] * reach, top - pitch * reach
    if reach:
        slope = (low, -reach, drip), (high, -reach, drip), (run.high, 0, top), (run.low, 0, top)
        yield _quad(run, slope, TILES)
        yield _panel(run, (low, high), (drip - _FASCIA, drip), -reach, FRAME)


def _edge(run: Side, top: float, is_terrace: bool) -> Iterator[_Quad]:
    span, z = (run.low, run.high), top + _PARAPET
    inner = run._replace(inward=-run.inward)
    yield _panel(run, span, (top, z), 0.0, RENDER)
    yield _panel(inner, span, (top, z), -0.2, RENDER)
    z += 0.002 * run.parity  # two copings overlap at a corner
    yield _quad(
        run, ((run.low, 0, z), (run.high, 0, z), (run.high, 0.2, z), (run.low, 0.2, z)), FRAME
    )
    if is_terrace and run.length > 0.6:
        for rail in (_RAIL, 0.72, 0.49):
            yield _panel(run, span, (top + rail - 0.04, top + rail), 0.03, FLAT_ROOF)
        for post in np.linspace(
            run.low, run.high - 0.05, 1 + max(1, round(run.length / 1.2))
        ).tolist():
            yield _panel(run, (post, post + 0.05), (z, top + _RAIL), 0.02, FLAT_ROOF)


def _posts(ring: Array, lower: list[Array], height: float) -> Iterator[_Quad]:
    """Under each outer corner that reaches far beyond the storey below."""
    sides, walls = list(sides_of(ring)), [side.box(0, 0) for side in sides_of(lower[-1])]
    for k, corner in enumerate(corners_of(ring)):
        along_x, along_y = (sides[k - 1], sides[k]) if k % 2 else (sides[k], sides[k - 1])
        inward = np.array([along_y.inward, along_x.inward])
        x, y = foot = corner + 0.2 * inward
        is_outer = not are_inside(ring, corner + 0.2 * inward * (1, -1))
        gap = min(max(a - x, x - c, b - y, y - d) for a, b, c, d in walls)
        if is_outer and gap + 0.2 > _LONGEST_CANTILEVER and not are_inside(lower[-1], foot):
            bottom = height * (len(lower) > 1 and bool(are_inside(lower[0], foot)))
            for side in sides_of(np.array([y - 0.1, x + 0.1, y + 0.1, x - 0.1])):
                yield _panel(side, (side.low, side.high), (bottom, height * len(lower)), 0.0, FRAME)
