"""What makes a mass read as a house: windows, a door, eaves, railings and posts."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from ...geometry.mesh import Mesh
from ...geometry.rings import Side, sides_of, signed_distance
from ...schema import Floats
from .spec import DOOR, FLAT_ROOF, JOINERY, PANE, RENDER, TILES

# A side's parity, place and inward sign, then a material, then the lower edge and the upper one:
# each as its two ends along the side, its depth inward and its z.
Quad = tuple[float, ...]
_Ground = Callable[[float, float], float]  # its height over the ground floor, at x and y
_BAY = 2.9  # m of wall for each window
_RAIL, _PARAPET, _FASCIA = 0.95, 0.25, 0.14  # m high
_LONGEST_CANTILEVER = 1.6  # m without a post


def trim_mesh(
    rings: list[Floats], pitches: list[float], height: float, eaves: float, ground: _Ground
) -> Mesh:
    """Return the trim in the lot's axes, from each storey's ring in metres and its roof's pitch."""
    storeys = [list(sides_of(ring)) for ring in rings]
    front, door_at = front_door(storeys[0])
    quads: list[Quad] = []
    for storey, sides in enumerate(storeys):
        level, pitch = storey * height, pitches[storey]
        above = storeys[storey + 1] if storey + 1 < len(storeys) else []
        below = storeys[storey - 1] if storey and storeys[storey - 1] != sides else []
        for k, side in enumerate(sides):
            door = door_at if side == front and not storey else None
            quads += _openings(side, level, door, below, pitches[storey - 1])
            for run in open_runs(side, above) if above != sides else ():
                if pitch:
                    quads += _eaves(run, _mitres(sides, k, run), level + height, pitch, eaves)
                else:
                    quads += parapet(run, level + height, is_terrace=bool(above))
        if below:
            quads += _posts(sides, storeys[:storey], height, ground)
    return quads_mesh(np.array(quads))


def front_door(walls: list[Side]) -> tuple[Side, float]:
    """Return the ground floor's longest wall towards −y, and the x of the door's middle in it."""
    fronts = (side for side in walls if not side.parity and side.inward > 0)
    middles = bays(front := max(fronts, key=lambda side: side.length))
    return front, middles[len(middles) // 2]


def bays(side: Side) -> list[float]:
    """Return the middles of a wall's equal bays, in metres along it."""
    count = max(round(side.length / _BAY), 1)
    return [side.low + side.length * (bay + 0.5) / count for bay in range(count)]


def quads_mesh(rows: Floats) -> Mesh:
    parity, at, inward = rows[:, :3].T[..., None]
    along, across = rows[:, [4, 5, 9, 8]], at + inward * rows[:, [6, 6, 10, 10]]
    x, y = np.where(parity, across, along), np.where(parity, along, across)
    corners = np.stack([x, y, rows[:, [7, 7, 11, 11]]], axis=2)
    corners = np.where(((inward > 0) == (parity > 0))[..., None], corners[:, ::-1], corners)
    material = rows[:, 3].astype(np.int32)
    return Mesh.from_quads(corners.reshape(-1, 3), np.arange(4 * len(rows)), material=material)


def panel(
    side: Side, low: float, high: float, zs: tuple[float, float], depth: float, material: int
) -> Quad:
    edges = low, high, depth, zs[0], low, high, depth, zs[1]
    return side.parity, side.at, side.inward, material, *edges


def _openings(
    side: Side, level: float, door: float | None, below: list[Side], pitch: float
) -> Iterator[Quad]:
    for middle in bays(side) if side.length >= 2 else ():
        half, sill, is_door = 0.6, 0.9, middle == door
        if is_door:
            half, sill = 0.5, 0.05
        elif not level and not side.parity and side.inward > 0:
            half, sill = 0.9, 0.2
        if below and (depth := signed_distance(below, *side.point(middle, -0.1))) > 0:
            # Above a lower roof, or down to the deck of a terrace.
            over_roof = max(sill, pitch * (depth + half) + 0.15)
            sill = over_roof if pitch else 0.1 if depth > 0.8 else sill
        if sill < 1.6:
            low, high, zs = middle - half, middle + half, (level + sill, level + 2.15)
            surround = zs[0] - 0.05, zs[1] + 0.08
            yield panel(side, low - 0.08, high + 0.08, surround, -0.02, JOINERY)
            for leaf in [(low, high)] if is_door else [(low, middle - 0.03), (middle + 0.03, high)]:
                yield panel(side, *leaf, zs, -0.04, DOOR if is_door else PANE)


def open_runs(side: Side, above: list[Side]) -> list[Side]:
    """Return the parts of a wall's top that carry no storey."""
    cuts = {s.at for s in above if s.parity != side.parity and side.low < s.at < side.high}
    runs: list[Side] = []
    for low, high in pairwise(sorted({side.low, side.high, *cuts})):
        if not above or signed_distance(above, *side.point((low + high) / 2, 0.1)) < 0:
            start = runs.pop().low if runs and runs[-1].high == low else low
            runs.append(Side(side.parity, side.at, start, high, side.inward))
    return runs


def _mitres(sides: list[Side], k: int, run: Side) -> tuple[int, int]:
    """Return the way that each end of a run moves as the outline grows: 0 short of a corner."""
    ways = {other.at: -other.inward for other in (sides[k - 1], sides[(k + 1) % len(sides)])}
    return ways.get(run.low, 0), ways.get(run.high, 0)


def _eaves(
    run: Side, mitres: tuple[int, int], top: float, pitch: float, reach: float
) -> Iterator[Quad]:
    low, high, drip = run.low + mitres[0] * reach, run.high + mitres[1] * reach, top - pitch * reach
    if reach:
        edges = low, high, -reach, drip, run.low, run.high, 0, top
        yield run.parity, run.at, run.inward, TILES, *edges
        yield panel(run, low, high, (drip - _FASCIA, drip), -reach, JOINERY)


def parapet(run: Side, top: float, is_terrace: bool) -> Iterator[Quad]:
    low, high, z = run.low, run.high, top + _PARAPET + 0.002 * run.parity  # copings overlap
    yield panel(run, low, high, (top, z), 0.0, RENDER)
    yield panel(run._replace(inward=-run.inward), low, high, (top, z), -0.2, RENDER)
    yield run.parity, run.at, run.inward, JOINERY, low, high, 0, z, low, high, 0.2, z
    if is_terrace and run.length > 0.6:
        for rail in (_RAIL, 0.72, 0.49):
            yield panel(run, low, high, (top + rail - 0.04, top + rail), 0.03, FLAT_ROOF)
        gaps = max(1, round(run.length / 1.2))
        for post in (low + (run.length - 0.05) * n / gaps for n in range(gaps + 1)):
            yield panel(run, post, post + 0.05, (z, top + _RAIL), 0.02, FLAT_ROOF)


def _posts(
    sides: list[Side], lower: list[list[Side]], height: float, ground: _Ground
) -> Iterator[Quad]:
    """Yield a post under each outer corner that reaches far beyond the storey below."""
    for k, side in enumerate(sides):
        along_x, along_y = (sides[k - 1], side) if k % 2 else (side, sides[k - 1])
        x, y = along_y.at + 0.2 * along_y.inward, along_x.at + 0.2 * along_x.inward
        is_outer = along_x.low < x < along_x.high
        if is_outer and 0.2 - signed_distance(lower[-1], x, y) > _LONGEST_CANTILEVER:
            is_on_roof = len(lower) > 1 and signed_distance(lower[0], x, y) > 0
            zs = height if is_on_roof else ground(x, y), height * len(lower)
            for face in sides_of(np.array([y - 0.1, x + 0.1, y + 0.1, x - 0.1])):
                yield panel(face, face.low, face.high, zs, 0.0, JOINERY)
