"""Where a house may stand: the clear height over each square of the lot, within the setback."""

import math
from typing import NamedTuple

import numpy as np

from ...errors import UserError
from ...geometry.right_angles import Frame, main_direction
from ...jit import subroutine
from ...schema import Array, Settings
from ...site.model import Site, Solid
from ...site.occupancy import forbidden_cells
from ..plans.programme import area_needed

MODULE = 0.5  # m: every wall stands at a multiple of this
LEAST_BASE = 8  # modules each way
_LEAST_ROOMY_BASE = 13  # where the lot allows: two rooms deep, or a room and a stair
_MOST_CELLS = 240  # each way: the part of a larger lot that is searched
_TALLEST = 24.0  # m that are checked, above which all is taken as clear


class Lot(NamedTuple):
    """Lengths are in modules, from the frame's origin at the grid's corner; heights in metres."""

    headroom: Array  # [x, y]
    anchor: Array  # (2,) the roomiest place
    reach: Array  # (2, 2) the lowest and highest middle of a house
    bases: Array  # (2, 2) the smallest and largest base
    extrusion: float  # the longest
    storeys: int
    storey_height: float
    is_capped: bool  # something may stand in a roof's way


def survey(design: Settings, site: Site) -> tuple[Frame, Lot]:
    frame, shape = _extent(design, site)
    walls = design["storeys"] * design["storey_height"]
    headroom = np.full(shape, np.inf)
    blamed = []
    for solid in site.solids if all(shape) else ():
        own = _headroom(solid, frame, shape)
        if solid.role == "boundary":
            own[
                _clearances(own > 0, cells=True) <= math.ceil(design["setback"] / MODULE - 1e-9)
            ] = 0
        headroom = np.minimum(headroom, own)
        blamed += [solid] * bool((own < walls).any())
    clearances = _clearances(headroom >= walls - 1e-9, cells=False)
    if 2 * clearances.max(initial=0) < LEAST_BASE:
        raise _too_small(design, site, blamed, walls)

    side = math.sqrt(area_needed(design) / design["storeys"]) / MODULE
    free = np.argwhere(clearances > 0)
    low, high = free.min(axis=0) - 1, free.max(axis=0) + 1
    roomiest = np.argwhere(clearances >= min(clearances.max(), 0.8 * side))
    anchor = roomiest[np.abs(roomiest - free.mean(axis=0)).sum(axis=1).argmin()]
    # With nothing to move towards or away from, it stays in the middle.
    roams = bool(site.attractors or site.repellers or site.obstacles or site.context)
    # On a narrow lot, the house makes up in one direction what it lacks in the other.
    largest = np.minimum(np.maximum(1.45 * side, 1.25 * side**2 / (high - low)[::-1]), high - low)
    smallest = np.minimum(
        max(_LEAST_ROOMY_BASE, 0.65 * side), np.maximum(0.8 * largest, LEAST_BASE)
    )
    return frame, Lot(
        headroom,
        anchor.copy(),  # numba would compile again for a row that is not contiguous
        np.array([low, high] if roams else [anchor, anchor]),
        np.array([smallest, np.maximum(largest, smallest)]),
        max(5.0, 0.45 * side),
        design["storeys"],
        float(design["storey_height"]),
        bool(((headroom > 0) & (headroom < np.inf)).any()),
    )


def _extent(design: Settings, site: Site) -> tuple[Frame, tuple[int, int]]:
    """A grid over the lot, square to its sides."""
    if not site.boundaries:
        halves = np.floor((np.array(design["lot"]) / 2 - design["setback"]) / MODULE + 1e-9)
        x, y = halves.clip(0, _MOST_CELLS // 2).astype(int).tolist()
        return Frame.turned(-MODULE * np.array([x, y]), 0.0), (2 * x, 2 * y)
    mesh = site.boundaries[0].mesh
    corners = mesh.vertices[mesh.corners, :2]
    frame = Frame.turned(np.zeros(2), main_direction(corners[mesh.next_corners()] - corners))
    plans = [frame.from_site(solid.mesh.vertices[:, :2]) for solid in site.boundaries]
    low = np.max([plan.min(axis=0) for plan in plans], axis=0)
    high = np.min([plan.max(axis=0) for plan in plans], axis=0)
    span = np.clip(high - low, 0, _MOST_CELLS * MODULE)
    corner = np.clip(-span / 2, low, np.maximum(low, high - span))
    x, y = np.floor(span / MODULE + 1e-3).astype(int).tolist()
    return frame._replace(origin=frame.to_site(corner)), (x, y)


def _headroom(solid: Solid, frame: Frame, shape: tuple[int, int]) -> Array:
    mesh = solid.mesh.transformed(np.linalg.inv(frame.matrix()))
    local = Solid(solid.name, solid.role, solid.entry, mesh, mesh)
    cells = *shape, round(_TALLEST / MODULE)
    forbidden = forbidden_cells(local, np.zeros(3), np.full(3, MODULE), cells)
    return np.where(forbidden.any(axis=2), MODULE * forbidden.argmax(axis=2), np.inf)


def _clearances(free: Array, cells: bool) -> Array:
    """Chessboard steps to the nearest cell that is not free, from each cell or each corner."""
    if not cells:
        ring = np.pad(free, 1)
        free = ring[1:, 1:] & ring[:-1, 1:] & ring[1:, :-1] & ring[:-1, :-1]
    steps = np.zeros(free.shape, np.int64)
    while free.any():
        steps += free
        ring = np.pad(free, 1)
        ring = ring[2:] & ring[1:-1] & ring[:-2]
        free = ring[:, 2:] & ring[:, 1:-1] & ring[:, :-2]
    return steps


def _too_small(design: Settings, site: Site, blamed: list[Solid], walls: float) -> UserError:
    least = LEAST_BASE * MODULE
    lot = "design.lot, {:g} × {:g} m".format(*design["lot"])
    lot = " and ".join(map(str, site.boundaries[:3])) or lot
    others = [str(solid) for solid in blamed if solid.role != "boundary"][:3]
    return UserError(
        f"The lot ({lot}) is too small for any house: inside its setback of "
        f"{design['setback']:g} m{', and clear of ' + ' and '.join(others) if others else ''}, "
        f"there is no space {least:g} × {least:g} m and {walls:g} m high. "
        "Enlarge it, or lower the setback."
    )


@subroutine
def is_clear(headroom: Array, box: tuple[int, int, int, int], height: float) -> bool:
    if min(box[0], box[1]) < 0 or box[2] > headroom.shape[0] or box[3] > headroom.shape[1]:
        return False
    for i in range(box[0], box[2]):
        for j in range(box[1], box[3]):
            if headroom[i, j] < height - 1e-9:
                return False
    return True
