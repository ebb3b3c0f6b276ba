"""The site as a shape meets it: where it stands, how large it is, and what pulls or bars it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...geometry.vectors import row
from ...kernels.jit import kernel
from ...schema import Floats, Settings
from ...site.entries import Point, Solid
from ...site.model import KERB, Site
from ...site.walls import Walls, first_wall, make_walls
from .environment import Environment
from .relief import Ground, ground_of

_USUAL_RADIUS = 10.0  # m, where nothing in the brief gives a size
_MOST_POINTS = 12  # of each kind, that act on a shape
_MOST_SUPPORTS = 40
_BEARINGS = np.exp(2j * np.pi * np.arange(144) / 144)
_LEVEL_WAYS = np.column_stack([_BEARINGS.real, _BEARINGS.imag, np.zeros(len(_BEARINGS))])
_DOWN_AND_UP = np.array([[0.0, 0.0, -1.0], [0.0, 0.0, 1.0]])
_FAR = 1e4  # m
_HEADROOM = 0.6  # of the eaves


class Surroundings(NamedTuple):
    """Its lengths are in metres."""

    centre: Floats  # (2,)
    radius: float  # of a shape of size 100
    level: float  # of the highest ground under that
    eaves: float  # their usual height over the level
    headroom: float  # that counts as shelter, at this scale
    rise: float  # the usual height of a vault over its supports
    ground: Ground  # or the floor of a boundary, where that is higher
    may_sink: bool  # the site shows no ground, and something calls the sheet below that level
    ceiling: float
    room: Floats  # from the centre to a wall on each bearing; empty if none is near
    # Each row of these is a place, and the share of the way to go to it.
    supports: Floats  # (supports, 4)
    anchors: Floats  # (anchors, 4) the supports, and then the attractors that are to be reached
    attractors: Floats  # (attractors, 4)
    brush: float  # the usual width of a pull
    # (gaps, 5) repellers and masts: each place, a radius for each unit of parting, a fixed radius.
    gaps: Floats
    drawn: Floats  # (corners, 3) the rim, if the brief gives one


def survey(design: Settings, site: Site, environment: Environment) -> Surroundings:
    start, drawn = np.array(environment.centre), _drawn_rim(design, environment)
    attractors = _spread_out([p for p in site.attractors if p.strength * design["force"]])
    supports = environment.supports[:_MOST_SUPPORTS]
    places = np.concatenate([supports, np.reshape([p.at for p in attractors], (-1, 3))])
    pulls = [min(point.strength * design["force"], 1.0) for point in attractors]
    aims = np.column_stack([places, [1.0] * len(supports) + pulls])
    walls = environment.walls if environment.has_hard_walls else make_walls([])
    below, above = _clearances(walls, start, _DOWN_AND_UP)
    own = _own_radius(design, drawn)
    centre, radius = start[:2], own or _USUAL_RADIUS
    if len(places) and not len(drawn):
        is_free = not (len(walls.roots) or design["fixed_centre"])
        # One attractor gives a place but no size, and supports or a place to shade have their own.
        may_shrink = len(attractors) > 1 and not (site.supports or site.shade_areas)
        lifted = aims - (0, 0, site.relief.at(start), 0)
        centre, radius = _amid(lifted, centre, own, is_free, may_shrink and design["shrink_to_fit"])
    growth = radius / (own or radius)
    floor = start[2] - below
    floor = floor if floor > site.relief.at(start) + KERB else -math.inf
    disc = centre + radius * np.concatenate([_LEVEL_WAYS[::6, :2] * n for n in (0, 0.4, 0.8)])
    level = max(float(site.relief.at(disc).max()), floor)
    eaves = _eaves(design["start"][2], radius, growth)
    eaves = max(eaves - max(floor - float(site.relief.at(start)), 0), 0.1 * radius)
    eye = min(level + eaves, start[2] + 0.9 * above)
    masts = _masts(site, centre, radius, eye) if environment.has_hard_walls else []
    masts, room = masts * design["openings"], np.empty(0)
    if len(walls.roots) and not len(drawn):
        fences = make_walls([s for s in site.solids if s not in masts]) if masts else walls
        centre, room = _room_round(fences, centre, eye, radius)
    usual_radius, radius = radius, min(radius, 1.1 * float(room.max(initial=0)) or radius)
    heights, grid = ground_of(site)
    lowest = np.append(places[:, 2], drawn[:, 2]).min(initial=math.inf)
    rim_height = float(drawn[:, 2].min(initial=math.inf)) - level
    return Surroundings(
        centre=np.array(centre),
        radius=radius,
        level=level,
        eaves=eaves,
        headroom=_HEADROOM * max(min(eaves, rim_height), 0.1 * radius),
        rise=(design["rise"] * growth or 0.25 * usual_radius) - design["gravity"] * design["steps"],
        ground=Ground(np.maximum(heights, floor) + 2e-3, grid),
        may_sink=not site.ground and lowest < heights.min() - 0.01,
        ceiling=float(start[2] + above) if above < _FAR else math.inf,
        room=room,
        supports=aims[: len(supports)],
        anchors=aims[aims[:, 3] == 1],
        attractors=aims[len(supports) :],
        brush=radius * float(np.mean([_breadth(point) for point in attractors] or [1.0])),
        gaps=_gaps(site, masts, radius, design["force"]),
        drawn=drawn,
    )


def unheeded(site: Site) -> list[str]:
    """Return a sentence for each kind of point that the site has too many of."""
    limits = {"attractors": _MOST_POINTS, "repellers": _MOST_POINTS, "supports": _MOST_SUPPORTS}
    return [
        f"Only {most} of the {len(site.entries(key))} {key} act on a shape: remove some."
        for key, most in limits.items()
        if len(site.entries(key)) > most
    ]


def _drawn_rim(design: Settings, environment: Environment) -> Floats:
    if len(environment.outline) or not design["fixed_perimeter"]:
        return environment.outline[:, :3].copy()
    half = design["start_width"] / math.sqrt(8) or design["start_length"] / 2
    return environment.centre + half * np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)])


def _own_radius(design: Settings, drawn: Floats) -> float:
    """Return the radius that the brief's seed would grow to, or 0 if the brief gives it no size."""
    if len(drawn):
        return float(np.linalg.norm(drawn - drawn.mean(axis=0), axis=1).mean())
    if not design["start_width"] and design["start_length"] == 1:
        return 0.0
    swelling = float(np.broadcast_to(design["scale"], 3)[:2].mean()) ** design["steps"]
    seed = design["start_width"] / 2 or design["start_length"] / math.sqrt(2)
    return min(max(seed * swelling, 0.01), _FAR)


def _eaves(height: float, radius: float, growth: float) -> float:
    """Return the eaves' height from the start's. A shape that shrinks keeps that while it can."""
    if growth < 1 and height > 0:
        return min(height, 0.42 * radius)
    return height * growth if 0 < height < radius else 0.3 * radius


def _amid(
    aims: Floats, start: Floats, own: float, is_free: bool, shrinks: bool
) -> tuple[Floats, float]:
    """Return a centre and a radius that leave the aims (n, 4) a little out of reach."""
    places, centre, middle = aims[:, :3], start, aims[:, :2].mean(axis=0)
    if len(places) >= 3 and is_free:
        spread = np.linalg.norm(places[:, :2] - middle, axis=1).mean()
        near = 4 * (spread if shrinks else max(spread, own or _USUAL_RADIUS))
        is_remote = np.linalg.norm(middle - start) > near
        centre = middle if is_remote else (middle * len(places) + start) / (len(places) + 1)
    ways = (places - (*centre, 0)) * (1, 1, 0.7)
    least = min(own, 0.6 * float(np.linalg.norm(ways, axis=1).mean())) if shrinks else own
    pulled = float(np.linalg.norm(ways * aims[:, 3:], axis=1).mean())
    return centre, max(least, 0.56 * pulled, 0.01)


def _spread_out(points: Sequence[Point]) -> list[Point]:
    """Return as many as can act, each the furthest from those before it. Twins count once."""
    places = np.reshape([point.at for point in points], (-1, 3))
    gaps = np.linalg.norm(places - places.sum(axis=0) / max(len(places), 1), axis=1) + 1
    chosen: list[int] = []
    while len(chosen) < _MOST_POINTS and gaps.max(initial=0) > 1e-3:
        chosen.append(int(gaps.argmax()))
        apart = np.linalg.norm(places - places[chosen[-1]], axis=1)
        gaps = np.minimum(gaps, apart) if chosen[1:] else apart
    return [points[n] for n in chosen]


def _breadth(point: Point) -> float:
    """Return how much wider than usual a point acts, if it is strong or fades slowly."""
    return float(min(max(point.strength, 1), 20) ** 0.25 * 1.3 ** (1 - min(point.exponent, 3)))


def _masts(site: Site, centre: Floats, radius: float, eye: float) -> list[Solid]:
    """Return the solids that are slim enough to pass through the sheet, and stand where it may."""

    def is_mast(solid: Solid) -> bool:
        low, high = solid.mesh.bounds()
        is_near = np.linalg.norm((low + high)[:2] / 2 - centre) < 1.5 * radius
        return bool(is_near and high[2] > eye and np.linalg.norm((high - low)[:2]) < 0.9 * radius)

    solids = (solid for solid in site.obstacles + site.context if len(solid.triangles))
    return list(filter(is_mast, solids))[:_MOST_POINTS]


def _gaps(site: Site, masts: list[Solid], radius: float, force: float) -> Floats:
    gaps: list[tuple[float, ...]] = [
        (*point.at, radius * math.sqrt(min(point.strength * force, 1)) * _breadth(point), 0.0)
        for point in _spread_out([point for point in site.repellers if point.strength * force])
    ]
    for mast in masts:
        middle = mast.mesh.bounds().mean(axis=0)
        girth = np.linalg.norm((mast.mesh.vertices - middle)[:, :2], axis=1).max()
        gaps.append((*middle, 0.0, 1.1 * girth + 0.02 * radius))
    return np.array(gaps, float).reshape(-1, 5)


def _room_round(walls: Walls, centre: Floats, eye: float, radius: float) -> tuple[Floats, Floats]:
    """Return a centre that has stepped back from any wall, and the room on each bearing from it."""
    near = np.minimum(_clearances(walls, np.append(centre, eye), _LEVEL_WAYS), radius)
    step = near @ _LEVEL_WAYS[:, :2] / len(near)
    way = np.append(step, 0.0)[None] / (np.linalg.norm(step) + 1e-12)
    if _clearances(walls, np.append(centre, eye), way)[0] > 1.5 * np.linalg.norm(step):
        centre = centre + step
    room = _clearances(walls, np.append(centre, eye), _LEVEL_WAYS)
    # A straight edge between two vertices on a wall could cut a corner of it.
    room = 0.995 * np.minimum(room, 1.03 * np.minimum(np.roll(room, 1), np.roll(room, -1)))
    return centre, np.maximum(room, 1e-3) if room.min() < 4 * radius else np.empty(0)


@kernel
def _clearances(walls: Walls, start: Floats, ways: Floats) -> Floats:
    """Return the metres to the first wall along each unit vector (n, 3), or more than _FAR."""
    clear = np.empty(len(ways))
    for n in range(len(ways)):
        x, y, z = row(ways, n)
        clear[n] = (
            _FAR
            * first_wall(walls, (start[0], start[1], start[2]), (_FAR * x, _FAR * y, _FAR * z))[1]
        )
    return clear
