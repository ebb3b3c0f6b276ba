"""What a boundary's setbacks and its height plane leave of it, as one closed mesh.

A stored run's shapes rest on this, so the same site must go on giving the same solid.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from ..errors import UserError, blaming
from ..geometry.mesh import TOUCH, Mesh
from ..geometry.slopes import polygons_in, slopes_from, solid_under, where_under
from ..memo import memoised
from ..schema import Floats
from .entries import Line, Solid
from .frontage import edges_of
from .model import Site
from .role_settings import ENVELOPE_SETTINGS, PLANE_ANGLE, PLANE_EDGE, PLANE_HEIGHT, SETBACKS
from .surroundings import plan_of

_PLANE_KINDS = {"side_and_rear": ("side", "rear"), "all": tuple(SETBACKS)}
_LEAST_WIDTH, _LEAST_HEIGHT = 0.5, 2.0  # m: less is nothing to build in
_CHORD = 0.02  # m by which one straight edge may stand for many along a curve


def with_envelope(plot: Solid, site: Site) -> Solid:
    """Return a boundary with its envelope for a mesh. The site must stand on its ground."""
    rules = {each.key: plot.entry.get(each.key, each.default) for each in ENVELOPE_SETTINGS}
    with blaming(about=site.refs(plot)):
        _require_upright(plot)
        edges = edges_of(plot, site)
        return replace(plot, mesh=_known_envelope(plot, edges, rules), uncut=plot.mesh, edges=edges)


def _require_upright(plot: Solid) -> None:
    mesh, (bottom, top) = plot.mesh, plot.mesh.bounds()[:, 2]
    normals, levels = mesh.area_vectors(), mesh.vertices[mesh.corners, 2]
    is_wall = np.abs(normals[:, 2]) <= 0.01 * np.linalg.norm(normals, axis=1) + 1e-9
    lows, highs = (each.reduceat(levels, mesh.starts[:-1]) for each in (np.minimum, np.maximum))
    if is_wall.all() or not (is_wall | (highs < bottom + TOUCH) | (lows > top - TOUCH)).all():
        raise UserError(
            f"The {plot} has no level top and bottom, so it cannot have setbacks or a height "
            "plane: give them to a second boundary, drawn as a flat face or a closed curve."
        )


def _envelope(plot: Solid, edges: tuple[Line, ...], rules: dict[str, Any]) -> Mesh:
    # About its own middle, since a map's coordinates leave too few digits.
    (*_, bottom), (*_, top) = bounds = plot.mesh.bounds()
    middle = bounds.mean(axis=0).round() * (1, 1, 0)
    plan = shapely.transform(plan_of(plot.mesh), lambda points: points - middle[:2])
    box, strips = np.add(plan.bounds, (-1, -1, 1, 1)).tolist(), []
    for kind, setting in SETBACKS.items():
        if setback := rules[setting.key]:
            lines = [(edge.line - middle) * (1, 1, 0) for edge in edges if edge.name == kind]
            valleys = slopes_from([ends for line in lines for ends in _chords(line)], 1.0)
            strips += [where_under(valley - (0, 0, setback), box) for valley in valleys]
    left = shapely.difference(plan, shapely.union_all(strips, grid_size=1e-6), grid_size=1e-6)
    parts = [part for part in polygons_in(left) if part.buffer(-_LEAST_WIDTH / 2).area]
    if not parts:
        met = (each for kind, each in SETBACKS.items() if any(e.name == kind for e in edges))
        named = [f"{s.label.lower()} {rules[s.key]:g} m" for s in met if rules[s.key]]
        raise UserError(
            f"Nothing is left of the {plot} within its {' and '.join(named) or 'edges'}: "
            "lower the setbacks, or enlarge the plot."
        )
    plan = shapely.simplify(shapely.MultiPolygon(parts), 1e-4)

    kinds = _PLANE_KINDS.get(rules[PLANE_EDGE.key], (rules[PLANE_EDGE.key],))
    height, angle = rules[PLANE_HEIGHT.key], rules[PLANE_ANGLE.key]
    lines = [edge.line - middle for edge in edges if edge.name in kinds]
    chords = [ends + np.array([0, 0, height]) for line in lines for ends in _chords(line)]
    chords.sort(key=lambda ends: -round(math.dist(*ends), 3))  # long ones hide most of the rest
    mesh = solid_under(plan, bottom, top, slopes_from(chords, math.tan(math.radians(angle))))
    if lines and mesh.bounds()[1, 2] < min(top, np.vstack(lines)[:, 2].min() + _LEAST_HEIGHT):
        raise UserError(
            f"Nothing is left of the {plot} under its height plane, which rises at {angle:g}° "
            f"from {height:g} m: raise the plane, or make it steeper."
        )
    return replace(mesh, vertices=(mesh.vertices + middle).round(6) + 0.0)


_known_envelope = memoised(
    _envelope, lambda plot, edges, rules: (plot.mesh.digest, edges, *rules.values()), size=4
)


def _chords(line: Floats) -> Iterator[Floats]:
    """Yield the ends (2, 3) of few straight edges that follow a line (n, 3), and its levels."""
    run = line[-1] - line[0]
    length = np.linalg.norm(run[:2])
    shares = ((line - line[0]) @ run / max(run @ run, 1e-12)).clip(0, 1)
    gaps = np.linalg.norm(line - line[0] - np.outer(shares, run), axis=1)
    # shapely's simplifying would not heed the levels.
    if gaps.max() > _CHORD:
        furthest = int(gaps.round(6).argmax())
        yield from _chords(line[: furthest + 1])
        yield from _chords(line[furthest:])
    elif length > TOUCH:
        yield line[[0, -1]]
