"""Closed lines, as seeds and outlines are drawn: a curve, a wire, or the rim of some faces."""

from itertools import pairwise
from typing import Any

import numpy as np
from mathutils.geometry import interpolate_bezier, intersect_point_line

from ...core.errors import UserError
from ...core.geometry.right_angles import place
from ...core.schema import Array
from .seeds import control_points
from .shapes import is_as_drawn
from .survey import Sighting, rounded

_Trace = tuple[Array, Array, Array]  # points, their masses, and the edges of the rim
_MOST_PARTS = 3  # of a curved segment: every growth step divides them further


def read_loop(seen: Sighting) -> dict[str, Any]:
    """As a brief's seed. A mass is a curve point's radius, or a mesh's attribute `mass`."""
    obj, subject = seen.placed.obj, seen.placed.subject
    if is_as_drawn(obj):
        points, masses, rim = _trace_curve(obj)
        points = points @ seen.matrix[:3, :3].T + seen.matrix[:3, 3]
    elif seen.pieces:
        points, masses, rim = _trace_pieces(seen)
    else:
        raise UserError(f"{subject} must be a closed curve or a mesh with one rim.")
    if not np.isfinite(points := rounded(points)).all():
        raise UserError(f"{subject} has vertices that are not finite numbers.")
    loops = closed_loops(points, rim, subject)
    if len(loops) != 1:
        raise UserError(
            f"{subject} has {len(loops) or 'no'} rims: it must be one closed curve, or a sheet "
            "with no holes."
        )
    return {
        "outline": points[loops[0]].tolist(),
        "masses": masses[loops[0]].round(5).clip(0.001).tolist(),
    }


def closed_loops(points: Array, edges: Array, subject: str) -> list[list[int]]:
    """Points in one place count as one, so that a line drawn back to its start is closed."""
    first_at: dict[Any, int] = {}
    neighbours: dict[int, list[int]] = {}
    for edge in edges.tolist():
        start, end = (first_at.setdefault(tuple(points[n]), n) for n in edge)
        if start != end and end not in neighbours.get(start, ()):
            neighbours.setdefault(start, []).append(end)
            neighbours.setdefault(end, []).append(start)
    if loose := [point for point, linked in neighbours.items() if len(linked) != 2]:
        raise UserError(
            f"{subject} is open or branches at {place(points[loose[0]])}: close it into a loop."
        )
    loops = []
    while neighbours:
        loop = [next(iter(neighbours))]
        while onward := [point for point in neighbours.pop(loop[-1]) if point in neighbours]:
            loop.append(onward[0])
        loops.append(loop)
    return loops


def _trace_pieces(seen: Sighting) -> _Trace:
    points, masses, rims, count = [], [], [], 0
    for piece in seen.pieces:
        geometry = piece.geometry
        points.append(piece.placed_mesh().vertices)
        masses.append(np.ones(len(points[-1])) if geometry.masses is None else geometry.masses)
        rims.append(geometry.rim + count)
        count += len(points[-1])
    # A modifier that only moves a curve's corners leaves each its mass.
    if len(radii := [point.radius for point in control_points(seen.placed.obj)]) == count:
        masses = [np.array(radii)]
    return np.concatenate(points), np.concatenate(masses), np.concatenate(rims)


def _trace_curve(obj: Any) -> _Trace:
    """The line that was drawn, whatever its bevel or filling."""
    rows: list[tuple[float, ...]] = []
    rim = []
    for spline in obj.data.splines:
        first, controls = len(rows), [*spline.points, *spline.bezier_points]
        for start, end in zip(controls, controls[1:] + controls[:1], strict=True):
            is_last = end == controls[0] and not spline.use_cyclic_u
            way = (
                [start.co[:3]] if is_last or spline.type != "BEZIER" else _bend(start, end, spline)
            )
            masses = np.linspace(start.radius, end.radius, len(way), endpoint=False)
            rows += [(*point, mass) for point, mass in zip(way, masses, strict=True)]
        rim += [*pairwise(range(first, len(rows))), *[(len(rows) - 1, first)] * spline.use_cyclic_u]
    table = np.reshape(rows, (-1, 4))
    return table[:, :3], table[:, 3], np.array(rim, int).reshape(-1, 2)


def _bend(start: Any, end: Any, spline: Any) -> list[Any]:
    """A Bézier segment, less its end. A straight one needs no corners on the way."""
    handles = start.handle_right, end.handle_left
    strays = max((intersect_point_line(h, start.co, end.co)[0] - h).length for h in handles)
    parts = (
        min(spline.resolution_u, _MOST_PARTS) if strays > 1e-3 * (end.co - start.co).length else 1
    )
    return [point[:] for point in interpolate_bezier(start.co, *handles, end.co, parts + 1)[:-1]]
