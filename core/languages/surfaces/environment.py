"""The design settings and the site, as the growth kernels take them."""

from typing import NamedTuple

import numpy as np

from ...errors import UserError
from ...geometry.vectors import Vec
from ...schema import Floats, Settings
from ...site.entries import Point
from ...site.model import KERB, Site
from ...site.walls import Walls, free_spot, make_walls, where_barred
from .spec import is_placed


class Environment(NamedTuple):
    centre: Vec  # of the seed
    side: float
    width: float  # across the seed's corners; 0 leaves it to `side`
    outline: Floats  # (corners, 4) a drawn seed and its masses; empty for the axiom's polygon
    supports: Floats  # (supports, 3)
    pins_corners: bool
    scale: Vec
    point_forces: Floats  # (points, 5) place, constant (below 0 for a repeller) and exponent
    gravity: float
    repelling_points: float
    uniform_cells: int
    fixed_perimeter: bool
    fixed_centre: bool
    position_noise: float
    type_noise: float
    noise_seed: int
    rise: float
    walls: Walls
    has_hard_walls: bool
    slides: bool


def _ground_level(design: Settings, site: Site) -> float:
    """Return the level that the start's height counts from: the highest ground under the seed."""
    at, reach = np.array(design["start"]), design["start_width"] / 2 or design["start_length"]
    if is_placed(design, site) or not (site.origin or abs(site.relief.at(at)) > KERB):
        return 0.0
    ring = np.exp(2j * np.pi * np.arange(32) / 32) * np.linspace(0, reach, 8)[:, None]
    highest = float(site.relief.at(at[:2] + np.stack([ring.real, ring.imag], axis=2)).max())
    return highest * (abs(highest) > KERB)


def _beside_any_mast(centre: Floats, reach: float, walls: Walls) -> Floats:
    """Move the start out of what the surface can open for, if that takes less than this reach."""
    ways = np.array([(1, 0.4, 0), (-0.4, 1, 0), (-1, -0.4, 0), (0.4, -1, 0)])
    spots = (centre + step * way for step in np.arange(0, reach, 0.25) for way in ways)
    return next((spot for spot in spots if free_spot(walls, spot) is not None), centre)


def _constant(design: Settings, point: Point, centre: Floats) -> float:
    """Return a point's pull at 1 m. Scaled, all the steps move the centre a third of the way."""
    constant = float(design["force"] * point.strength)
    if not design["scaled_forces"]:
        return constant
    size = design["start_width"] / 2 or design["start_length"]
    distance = max(float(np.linalg.norm(point.at - centre)), size)
    return constant * distance * max(distance, 1.0) ** point.exponent / max(3 * design["steps"], 1)


def make_environment(design: Settings, site: Site) -> Environment:
    """Return the environment. Raise UserError if growth would start beyond a wall."""
    walls = make_walls(site.solids)
    has_hard_walls = design["walls"] != "soft" and len(walls.roots) > 0

    def freed(point: Floats, subject: str) -> Floats:
        if not has_hard_walls:
            return point
        if (spot := free_spot(walls, point)) is not None:
            return spot
        cure = "move one of them, or let the walls only penalise"
        raise UserError(f"{subject} is {where_barred(point, site)}: {cure}.")

    outline = np.empty((0, 4))
    for seed in site.seeds:
        corners = [freed(np.array(at), f"A corner of seed '{seed.name}'") for at in seed.outline]
        outline = np.column_stack([corners, seed.masses])
        spokes = outline[:, :3] - outline[0, :3]
        if np.cross(spokes, np.roll(spokes, -1, axis=0)).sum(axis=0)[2] < 0:
            outline = np.roll(outline[::-1], 1, axis=0)
    centre = np.add(design["start"], (0.0, 0.0, _ground_level(design, site)))
    if has_hard_walls and design["openings"] and not site.seeds:
        centre = _beside_any_mast(centre, design["start_width"] / 4, walls)
    centre = outline[:, :3].mean(axis=0) if site.seeds else freed(centre, "The start position")
    supports = [freed(np.array(point.at), f"Support '{point.name}'") for point in site.supports]
    point_forces = [
        [*point.at, sign * _constant(design, point, centre), point.exponent]
        for sign, points in ((1, site.attractors), (-1, site.repellers))
        for point in points
    ]
    return Environment(
        centre=tuple(centre.tolist()),
        side=design["start_length"],
        width=design["start_width"],
        outline=np.ascontiguousarray(outline),
        supports=np.array(supports, float).reshape(-1, 3),
        pins_corners=design["pin_corners"],
        scale=tuple(np.broadcast_to(design["scale"], 3).tolist()),
        point_forces=np.array(point_forces, float).reshape(-1, 5),
        walls=walls,
        has_hard_walls=has_hard_walls,
        slides=design["walls"] == "slide",
        **{key: design[key] for key in {*design} & {*Environment._fields} - {"scale", "walls"}},
    )
