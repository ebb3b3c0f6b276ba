"""Where a house may stand: the clear height over each square of the lot, within the setback."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...errors import UserError
from ...geometry.plan_grid import PlanGrid, clearances, wall_direction
from ...geometry.polygons import is_sheet
from ...geometry.right_angles import PlanAxes, main_direction
from ...kernels.jit import subroutine
from ...schema import Array, Floats, Ints, Settings
from ...site.entries import Solid
from ...site.frontage import ways_in
from ...site.model import KERB, Site
from ...site.occupancy import forbidden_cells
from ..plans.programme import area_needed

MODULE = 0.5  # m: every wall stands at a multiple of this
LEAST_BASE = 8  # modules each way
_LEAST_ROOMY_BASE = 13  # where the lot allows: two rooms deep, or a room and a stair
_MOST_CELLS = 240  # each way: the part of a larger lot that is searched
_TALLEST = 24.0  # m that are checked, above which all is taken as clear
_DAYLIGHT = 2  # modules that wings keep from obstacles and context, so that no wall is blind
_ROUGH = 0.1  # m by which the ground may rise between the corners of a square


class Lot(NamedTuple):
    """Its lengths are in modules from the grid's corner, and its heights in metres."""

    ground: Floats  # [x, y] its highest level on each square
    ceiling: Floats  # [x, y] the level up to which each is clear
    crowded: Ints  # [x + 1, y + 1] how many squares up to there are too low, or too near a solid
    anchor: Ints  # (2,) the roomiest place
    reach: Ints  # (2, 2) the lowest and highest middle of a house
    bases: Floats  # (2, 2) the smallest and largest base
    extrusion: float  # the longest
    storeys: int
    storey_height: float
    is_capped: bool  # something may stand in a roof's way


def survey_lot(design: Settings, site: Site) -> tuple[PlanAxes, Lot]:
    """Return the lot's axes and its grid, or raise UserError if no house fits."""
    # The house's own setback counts from the plot's edge, and not from its envelope.
    envelopes = [solid for solid in site.boundaries if solid.uncut]
    if envelopes:
        plots = (replace(solid, mesh=solid.whole, uncut=None) for solid in site.boundaries)
        site = replace(site, boundaries=tuple(plots))
    axes, shape = _extent(design, site)
    walls = design["storeys"] * design["storey_height"]
    if not all(shape):
        raise _too_small(design, site, [], walls)
    nodes = PlanGrid(axes, MODULE, (shape[0] + 1, shape[1] + 1)).nodes()
    surface = _highest(site.relief.at(nodes), 2)
    ground = surface * (np.abs(surface).max() > KERB)
    # The floor of the smallest house is no higher than this.
    floors = _highest(np.pad(ground, LEAST_BASE - 1, "edge"), 2 * LEAST_BASE - 1)
    ceiling, blamed = np.full(shape, np.inf), []
    is_taken = np.zeros(shape, np.bool_)
    for solid in (*site.solids_near(nodes), *envelopes):
        is_earth = solid.is_ground and solid.role != "boundary"
        if is_earth and is_sheet(solid.mesh):
            continue
        own = _ceiling(solid, axes, surface + _ROUGH if is_earth else ground)
        if solid.role == "boundary":
            setback = 0 if solid.uncut else math.ceil(design["setback"] / MODULE - 1e-9)
            own[clearances(own > -np.inf) <= setback] = -np.inf
        elif not is_earth:
            is_taken |= own < floors + walls
        ceiling = np.minimum(ceiling, own)
        blamed += [solid] * bool((own < floors + walls).any())
    is_free = np.pad(ceiling >= floors + walls - 1e-9, 1)
    room = clearances(~_highest(~is_free, 2))  # at each corner of a square
    if 2 * room.max() < LEAST_BASE:
        raise _too_small(design, site, blamed, walls)

    side = math.sqrt(area_needed(design) / design["storeys"]) / MODULE
    free = np.argwhere(room > 0)
    low, high = free.min(axis=0) - 1, free.max(axis=0) + 1
    roomiest = np.argwhere(room >= min(room.max(), 0.8 * side))
    anchor = roomiest[np.abs(roomiest - free.mean(axis=0)).sum(axis=1).argmin()]
    # With nothing to move towards or away from, it stays in the middle.
    reasons = site.suns if site.ground else site.obstacles + site.context
    roams = bool(site.attractors or site.repellers or reasons)
    # On a narrow lot, the house makes up in one direction what it lacks in the other.
    largest = np.minimum(np.maximum(1.45 * side, 1.25 * side**2 / (high - low)[::-1]), high - low)
    roomy = max(_LEAST_ROOMY_BASE, 0.65 * side)
    smallest = np.minimum(roomy, np.maximum(0.8 * largest, LEAST_BASE))
    is_crowded = _highest(np.pad(is_taken, _DAYLIGHT), 2 * _DAYLIGHT + 1) | ~is_free[1:-1, 1:-1]
    return axes, Lot(
        ground,
        ceiling,
        np.pad(is_crowded, ((1, 0), (1, 0))).cumsum(axis=0).cumsum(axis=1),
        anchor.copy(),  # numba would compile again for a row that is not contiguous
        np.array([low, high] if roams else [anchor, anchor]),
        np.array([smallest, np.maximum(largest, smallest)]),
        max(5.0, 0.45 * side),
        design["storeys"],
        float(design["storey_height"]),
        bool(np.isfinite(ceiling).any()),
    )


def _extent(design: Settings, site: Site) -> tuple[PlanAxes, tuple[int, int]]:
    """Return the axes and the shape of a grid over the lot, square to its sides."""
    if not site.boundaries:
        halves = np.floor((np.array(design["lot"]) / 2 - design["setback"]) / MODULE + 1e-9)
        x, y = halves.clip(0, _MOST_CELLS // 2).astype(int).tolist()
        return PlanAxes.turned(-MODULE * np.array([x, y]), 0.0), (2 * x, 2 * y)
    mesh = site.boundaries[0].mesh
    corners = mesh.vertices[mesh.corners, :2]
    # With neither, a stored genome may rest on a direction that the plot's inner edges swayed.
    if site.origin or site.ground:
        angle = wall_direction(mesh)
    else:
        angle = main_direction(corners[mesh.next_corners()] - corners)
    if (way_in := ways_in(site, middle := mesh.bounds()[None, :, :2].mean(axis=1))) is not None:
        x, y = (way_in - middle)[0]  # the front door is towards −y
        angle += round((math.atan2(x, -y) - angle) / (math.pi / 2)) * math.pi / 2
    axes = PlanAxes.turned(np.zeros(2), angle)
    plans = [axes.from_site(solid.mesh.vertices[:, :2]) for solid in site.boundaries]
    low = np.max([plan.min(axis=0) for plan in plans], axis=0)
    high = np.min([plan.max(axis=0) for plan in plans], axis=0)
    span = np.clip(high - low, 0, _MOST_CELLS * MODULE)
    corner = np.clip(-span / 2, low, np.maximum(low, high - span))
    x, y = np.floor(span / MODULE + 1e-3).astype(int).tolist()
    return axes._replace(origin=axes.to_site(corner)), (x, y)


def _highest(levels: Array, side: int) -> Array:
    """Return the greatest value in each square window of this side."""
    for axis in range(2):
        levels = sliding_window_view(levels, side, axis).max(axis=-1)
    return np.ascontiguousarray(levels)


def _ceiling(solid: Solid, axes: PlanAxes, ground: Floats) -> Floats:
    """Return the level up to which a solid leaves each square clear, or −∞ if it bars it."""
    mesh = solid.mesh.transformed(np.linalg.inv(axes.matrix()))
    local = Solid(solid.name, solid.role, solid.entry, mesh, mesh)
    firsts = np.ceil(ground / MODULE - 1e-6).astype(np.int64)
    base, firsts = MODULE * firsts.min(), firsts - firsts.min()
    layers = min(int(firsts.max()), _MOST_CELLS) + round(_TALLEST / MODULE)
    cells = np.array([0.0, 0.0, base]), np.full(3, MODULE), (*ground.shape, layers)
    forbidden = forbidden_cells(local, *cells) & (np.arange(layers) >= firsts[..., None])
    lowest, is_met = forbidden.argmax(axis=2), forbidden.any(axis=2)
    is_barred = (is_met & (lowest == firsts)) | (firsts >= layers)
    return np.select([is_barred, is_met], [-np.inf, base + MODULE * lowest], np.inf)


def _too_small(design: Settings, site: Site, blamed: list[Solid], walls: float) -> UserError:
    least = LEAST_BASE * MODULE
    lot = "design.lot, {:g} × {:g} m".format(*design["lot"])
    lot = " and ".join(map(str, site.boundaries[:3])) or lot
    others = [str(solid) for solid in blamed if solid.role != "boundary"][:3]
    others += [f"the setbacks and height plane of '{s.name}'" for s in blamed if s.uncut][:1]
    cure = "Enlarge it, or lower the setback"
    if site.ground and any(s.entry.get("height") for s in blamed if s.role == "boundary"):
        ground = site.ground[0].name
        cure += f", or raise its height, which counts from the lowest ground of '{ground}'"
    return UserError(
        f"The lot ({lot}) is too small for any house: inside its setback of "
        f"{design['setback']:g} m{', and clear of ' + ' and '.join(others) if others else ''}, "
        f"there is no space {least:g} × {least:g} m and {walls:g} m high. {cure}."
    )


@subroutine
def floor_on(lot: Lot, box: tuple[int, int, int, int]) -> float:
    """Return the level of the highest ground under a box."""
    level = -math.inf
    for i in range(max(box[0], 0), min(box[2], lot.ground.shape[0])):
        for j in range(max(box[1], 0), min(box[3], lot.ground.shape[1])):
            level = max(level, lot.ground[i, j])
    return level


@subroutine
def is_clear(lot: Lot, box: tuple[int, int, int, int], floor: float, height: float) -> bool:
    """Say whether a box fits on a floor at this level, which may cut a kerb into the ground."""
    if min(box[0], box[1]) < 0 or box[2] > lot.ground.shape[0] or box[3] > lot.ground.shape[1]:
        return False
    for i in range(box[0], box[2]):
        for j in range(box[1], box[3]):
            if lot.ceiling[i, j] < floor + height - 1e-9 or lot.ground[i, j] > floor + KERB:
                return False
    return True
