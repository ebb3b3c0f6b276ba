"""Moves that build out to an attractor, wherever it is now."""

import math

from ...geometry.quads import Quad, area_vector, centre, scaled
from ...geometry.vectors import Vec, dot, length, minus, moved, unit
from ...kernels.jit import subroutine
from ...schema import Ints
from ...site.walls import Walls
from . import moves as m
from .remeshing import Scratch, between, extrude_to, has_room, link, stand_up, window
from .roof_moves import raise_chosen
from .solid import Solid, quad_of
from .soundness import Terrain, ground_at

SPIRE = -1  # a last resort: a shaft from a roof
_MOST_FACES = 100  # that a wing adds
_OVER = 0.25  # storeys by which a wing goes past its target, and above it
_ON_SLOPE = 0.04  # m over sloping ground
_STEPS = 4
_STEEPEST = 0.25  # of an arm in the air


@subroutine
def best_root(
    solid: Solid, style: int, target: Vec, width: float, storey: float, tried: Ints
) -> int:
    """Return the face that such a wing had best start from, of those not tried, or −1."""
    root, least, boxes = -1, math.inf, solid.boxes
    for face in range(solid.counts[0].faces):
        q = quad_of(solid.points, solid.quads, face)
        way, area = minus(target, centre(q)), length(area_vector(q))
        normal, run = unit(area_vector(q)), math.hypot(way[0], way[1])
        low, high = boxes[2, face], boxes[5, face]
        facing = (way[0] * normal[0] + way[1] * normal[1]) / (run + 1e-9)
        if style == SPIRE:
            is_fit = normal[2] > 0.5 and target[2] > high and area > storey**2
            cost = 3 * run + way[2] + 3 * max(0.0, width - math.sqrt(area))
        else:
            is_fit = abs(normal[2]) < 0.5 and facing > 0.25 and high - low > storey / 4
            cost = run * (2 - facing) + 3 * max(0.0, width - area / (high - low + 1e-9))
            cost += 4 * max(0.0, storey - (high - low))
            if style in (m.CANTILEVER, m.GATE):
                climb = max(0.0, low + storey - target[2], target[2] - high)
                is_fit, cost = is_fit and climb < storey / 2 + _STEEPEST * run, cost + 2 * climb
            else:
                is_fit &= _stands(solid, face)
        for other in tried:
            is_fit &= other != face
        if is_fit and cost < least:
            root, least = face, cost
    return root


@subroutine
def _stands(solid: Solid, face: int) -> bool:
    """Tell whether a wall comes down to the floor's level, or below it."""
    return bool(solid.boxes[2, face] < solid.counts[0].floor + 0.1)


@subroutine
def _footed(at: Vec, floor: float, terrain: Terrain) -> Vec:
    return at[0], at[1], ground_at(terrain, at) + _ON_SLOPE if terrain.is_hilly else floor


@subroutine
def _section(middle: Vec, side: Vec, low: float, high: float) -> Quad:
    """Return an upright rectangle. `side` is half its width, to the right as seen from outside."""
    (a, b, _), (c, d, _) = moved(middle, side, -1.0), moved(middle, side, 1.0)
    return (a, b, low), (c, d, low), (c, d, high), (a, b, high)


@subroutine
def _shifted(q: Quad, way: Vec, times: float) -> Quad:
    a, b = moved(q[0], way, times), moved(q[1], way, times)
    return a, b, moved(q[2], way, times), moved(q[3], way, times)


@subroutine
def _loft(
    solid: Solid, face: int, end: Quad, parts: int, bow: Vec, terrain: Terrain, storey: float
) -> int:
    """Extrude a wall to a section, in parts, and return the first new face.

    With a `storey` it is on the ground, which it follows, and is nowhere much lower than that.
    """
    q, first = quad_of(solid.points, solid.quads, face), solid.counts[0].faces
    for part in range(1, parts + 1):
        along = part / parts
        a, b = between(q[0], end[0], along), between(q[1], end[1], along)
        c, d = between(q[2], end[2], along), between(q[3], end[3], along)
        if length(bow):  # the roof sweeps, as the plan does
            sag = along * (1 - along) * abs(end[2][2] - q[2][2])
            c, d = (c[0], c[1], c[2] - sag), (d[0], d[1], d[2] - sag)
        a, b, c, d = _shifted((a, b, c, d), bow, 4 * along * (1 - along))
        if storey:
            a, b = _footed(a, q[0][2], terrain), _footed(b, q[0][2], terrain)
            least = max(a[2], b[2]) + 0.8 * storey
            c, d = (c[0], c[1], max(c[2], least)), (d[0], d[1], max(d[2], least))
        extrude_to(solid, face, (a, b, c, d))
    return int(first)


@subroutine
def _raise_shaft(solid: Solid, face: int, top: Vec, parts: int) -> None:
    """Extrude a roof until it is level about `top`. It sets off upright, and then leans."""
    q = quad_of(solid.points, solid.quads, face)
    x, y, _ = minus(top, centre(q))
    for part in range(1, parts + 1):
        up = part / parts
        a, b, c, d = _shifted(q, (x, y, 0.0), up**1.5)
        a, b = between(a, (a[0], a[1], top[2]), up), between(b, (b[0], b[1], top[2]), up)
        c, d = between(c, (c[0], c[1], top[2]), up), between(d, (d[0], d[1], top[2]), up)
        extrude_to(solid, face, (a, b, c, d))


@subroutine
def build_wing(
    solid: Solid,
    scratch: Scratch,
    face: int,
    style: int,
    target: Vec,
    amounts: Vec,
    terrain: Terrain,
    walls: Walls,
) -> int:
    """Build from a face to a target. Return the style that it came to, or −2 if there is no room.

    `amounts` are the width in metres, the move's last amount, and the storey's height.
    """
    if not has_room(solid, _MOST_FACES):
        return -2
    (width, extra, storey), floor, straight = amounts, solid.counts[0].floor, (0.0, 0.0, 0.0)
    top = target[2] + _OVER * storey
    if style == SPIRE:
        q = quad_of(solid.points, solid.quads, face)
        pivot, share = centre(q), 1 - min(0.85, width / math.sqrt(length(area_vector(q))))
        for corner in scaled(q, 0.8):
            pivot = (
                corner if length(minus(corner, target)) < length(minus(pivot, target)) else pivot
            )
        a, b = between(q[0], pivot, share), between(q[1], pivot, share)
        extrude_to(solid, face, (a, b, between(q[2], pivot, share), between(q[3], pivot, share)))
        _raise_shaft(solid, face, (target[0], target[1], top), 4)
        return m.TOWER
    q = stand_up(solid, face)
    x, y, _ = minus(target, centre(q))
    run, way = math.hypot(x, y), unit((x, y, 0.0))
    side, start = (-way[1] * width / 2, way[0] * width / 2, 0.0), centre(q)
    nearest = abs(dot(minus(q[1], q[0]), way)) / 2 + storey / 2  # that clears the root's corners
    foot = _footed(target, floor, terrain)[2]
    eaves = max(q[2][2], q[3][2], foot + storey)
    end = moved(start, way, max(run + _OVER * storey, nearest))
    if style in (m.CANTILEVER, m.GATE):
        depth = min(extra * storey, top - foot - 0.8 * storey)
        share = width / length(minus(q[1], q[0]))
        extrude_to(solid, face, window(q, top, depth, share))
        leg = min(width, 1.5 * storey)
        end = moved(start, way, max(run - leg / 2, nearest)) if style == m.GATE else end
        section = _section(end, side, top - depth, top)
        _loft(solid, face, section, 2, straight, terrain, 0.0)
        if style == m.GATE:
            under = extrude_to(solid, face, _shifted(section, way, leg))
            a, b, c, d = quad_of(solid.points, solid.quads, under)
            a, b = _footed(a, floor, terrain), _footed(b, floor, terrain)
            extrude_to(solid, under, (a, b, _footed(c, floor, terrain), _footed(d, floor, terrain)))
        return style
    rise = top - eaves
    if style == m.TOWER and rise > storey / 2:
        lean = min(extra / 100 * rise, run / 2)
        front = moved(start, way, max(run - lean - width / 2, nearest))
        _loft(solid, face, _section(front, side, foot, eaves), 2, straight, terrain, storey)
        back = _section(moved(front, way, width), side, foot, eaves)
        roof = 2 + _loft(solid, face, back, 1, straight, terrain, storey)
        _raise_shaft(solid, roof, (target[0], target[1], top), 4 if lean > storey / 2 else 1)
        return m.TOWER
    top = max(top, foot + storey) if style == m.REACH else eaves
    bow = moved(straight, (-way[1], way[0], 0.0), extra / 100 * run * (style == m.REACH))
    parts = 7 if length(bow) else _STEPS + 1 if style == m.TERRACES else 3
    parts = max(parts, min(int(run / storey), 12)) if terrain.is_hilly else parts
    first = _loft(solid, face, _section(end, side, foot, top), parts, bow, terrain, storey)
    steps = min(_STEPS, math.ceil(rise / storey - 0.25)) if style == m.TERRACES else 0
    for step in range(steps):
        link(solid, scratch)
        for other in range(solid.counts[0].faces):
            scratch.chosen[other] = False
        for part in range(1 + (parts - 1) * (2 * step + 1) // (2 * steps + 1), parts):
            scratch.chosen[first + 4 * part + 2] = True
        if not raise_chosen(solid, scratch, rise / steps, 0.01, walls):
            return -2
    return m.TERRACES if steps > 1 else m.REACH
