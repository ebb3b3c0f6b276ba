"""A drawing's curves as points, in the coordinates of its model or block."""

import cmath
import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from ezdxf.entities.boundary_paths import PolylinePath
from ezdxf.path.converter import from_hatch_boundary_path

from ...schema import Floats

_ARC_STEP = math.radians(4)
_SAG = 3e-5  # of a free curve's size
_FRAME = 16  # the flag of a vertex that only steers a fitted polyline
_TEXT_BOX = 8  # the flag of a hatch's gap round a text


def curve(entity: Any) -> Floats | None:
    """Return the points (n, 3) of a curve, or None for another entity. A loop ends at its start."""
    said = entity.dxf
    match entity.dxftype():
        case "LINE":
            return _array([said.start, said.end])
        case "LWPOLYLINE":
            return _placed(entity, _bulged(entity.get_points("xyb"), entity.closed), said.elevation)
        case "POLYLINE":
            vertices = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & _FRAME]
            if entity.is_3d_polyline or not vertices:
                return _array(v.location for v in vertices + vertices[: entity.is_closed])
            plan = _bulged([(*v.location.vec2, v.bulge) for v in vertices], entity.is_closed)
            return _placed(entity, plan, said.elevation.z or vertices[0].location.z)
        case "ARC" | "CIRCLE" as kind:
            start, end = (said.start_angle, said.end_angle) if kind == "ARC" else (0, 0)
            middle, sweep = complex(*said.center.vec2), math.radians((end - start) % 360 or 360)
            spoke = cmath.rect(abs(said.radius), math.radians(start))
            last = spoke if sweep == math.tau else spoke * cmath.rect(1, sweep)
            plan = [middle + spoke, *_arc(middle, spoke, sweep), middle + last]
            return _placed(entity, plan, said.center.z)
        case "ELLIPSE":
            return _array(entity.flattening(said.major_axis.magnitude * _SAG or 1))
        case "SPLINE":
            spline = entity.construction_tool()
            points = _array(spline.flattening(_sag(spline.control_points)))
            return np.vstack([points, points[:1]]) if entity.closed else points
        case "MLINE":
            locations = entity.get_locations()
            return _array(locations + locations[: entity.is_closed])
    return None


def hatch_rings(hatch: Any) -> list[Floats]:
    """Return the outlines (n, 3) of a hatch and of its islands."""
    rings, level = [], hatch.dxf.elevation.z
    for boundary in hatch.paths:
        if boundary.path_type_flags & _TEXT_BOX:
            continue
        if isinstance(boundary, PolylinePath):
            rings.append(_placed(hatch, _bulged(boundary.vertices, True), level))
            continue
        for loop in from_hatch_boundary_path(boundary, hatch.ocs(), level).sub_paths():
            if len(loop):
                rings.append(_array(loop.flattening(_sag(loop.control_vertices()))))
    if hatch.dxftype() == "MPOLYGON":
        offset = hatch.ocs().to_wcs(hatch.dxf.offset_vector).xyz
        rings = [ring + offset for ring in rings]
    return [ring for ring in rings if len(ring) > 2]


def _array(points: Iterable[Any]) -> Floats:
    return np.array([point.xyz for point in points], float).reshape(-1, 3)


def _sag(points: Iterable[Any]) -> float:
    corners = _array(points)
    # Any finer, and rounding far from the origin would keep it dividing for ever.
    return max(np.ptp(corners, axis=0).max() * _SAG, np.abs(corners).max() * 1e-12, 1e-12)


def _placed(entity: Any, plan: list[complex], level: float) -> Floats:
    """Return points (n, 3) from an entity's own plane, which a mirror turns upside down."""
    points = np.array([(point.real, point.imag, level) for point in plan]).reshape(-1, 3)
    axes = entity.ocs()
    return points @ _array([axes.ux, axes.uy, axes.uz]) if axes.transform else points


def _bulged(vertices: Sequence[Sequence[float]], is_closed: bool) -> list[complex]:
    """Return the points of a polyline whose vertices are x, y and the bulge that follows."""
    corners = [(complex(x, y), bulge) for x, y, bulge in vertices]
    points = [corner for corner, _ in corners[:1]]
    for (start, bulge), (end, _) in pairwise(corners + corners[:is_closed]):
        if abs(bulge) > 1e-6 and start != end:
            middle = (start + end) / 2 + 1j * (end - start) * (1 / bulge - bulge) / 4
            points += _arc(middle, start - middle, 4 * math.atan(bulge))
        points.append(end)
    return points


def _arc(middle: complex, spoke: complex, sweep: float) -> list[complex]:
    """Return an arc's inner points. They lie a hair outside it, so that chords lose no area."""
    count = max(4, math.ceil(abs(sweep) / _ARC_STEP - 1e-6))
    step = sweep / count
    # The chords' triangles, of which two have one true radius, add up to the sector.
    swell = (math.sqrt(1 + (count - 2) * sweep / math.sin(step)) - 1) / (count - 2)
    return [middle + spoke * cmath.rect(swell, n * step) for n in range(1, count)]
