"""A drawn seed: a closed curve, or the rim of a mesh, with a mass for each corner."""

from collections import Counter
from itertools import pairwise
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix
from mathutils.geometry import interpolate_bezier, intersect_point_line

from ...core.errors import UserError
from ...core.geometry.mesh import Mesh
from ...core.schema import Array
from ...core.site.model import Seed
from ..properties.site_object import site_properties
from .meshes import vertex_array
from .solids import closed_loops

_Trace = tuple[Array, Array, list[Any]]  # points, their masses, and the edges of the rim
_MOST_PARTS = 3  # of a curved segment: every growth step divides them further


def control_points(obj: Any) -> list[Any]:
    splines = obj.data.splines if obj.type == "CURVE" else ()
    return [point for spline in splines for point in (*spline.points, *spline.bezier_points)]


def read_loop(obj: Any, matrix: Matrix, subject: str) -> dict[str, Any]:
    """As a brief's seed. A mass is a curve point's radius, or a mesh's attribute `mass`."""
    if obj.type not in ("CURVE", "MESH"):
        raise UserError(f"{subject} must be a closed curve or a mesh with one rim.")
    is_plain_curve = obj.type == "CURVE" and all(s.type != "NURBS" for s in obj.data.splines)
    points, masses, rim = _trace_curve(obj) if is_plain_curve else _trace_mesh(obj)
    places = list(map(tuple, points.round(5).tolist()))
    loops = closed_loops([(places[a], places[b]) for a, b in rim], subject, matrix)
    if len(loops) != 1:
        raise UserError(f"{subject} has {len(loops)} rims: it must be one closed loop.")
    number_of = {place: number for number, place in enumerate(places)}
    corners = [number_of[place] for place in loops[0]]
    on_site = np.column_stack([points[corners], np.ones(len(corners))]) @ np.array(matrix)[:3].T
    return {
        "outline": on_site.round(5).tolist(),
        "masses": masses[corners].round(5).clip(0.001).tolist(),
    }


def _trace_mesh(obj: Any) -> _Trace:
    source = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    try:
        data = source.to_mesh()
        points, attribute = vertex_array(data).astype(float), data.attributes.get("mass")
        masses = np.ones(len(points))
        if attribute and attribute.domain == "POINT" and attribute.data_type in ("FLOAT", "INT"):
            masses[:] = [entry.value or 1 for entry in attribute.data]  # 0 is one never set
        uses = Counter(loop.edge_index for loop in data.loops)
        return points, masses, [edge.vertices[:] for edge in data.edges if uses[edge.index] < 2]
    finally:
        source.to_mesh_clear()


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
    return table[:, :3], table[:, 3], rim


def _bend(start: Any, end: Any, spline: Any) -> list[Any]:
    """A Bézier segment, less its end. A straight one needs no corners on the way."""
    handles = start.handle_right, end.handle_left
    strays = max((intersect_point_line(h, start.co, end.co)[0] - h).length for h in handles)
    parts = (
        min(spline.resolution_u, _MOST_PARTS) if strays > 1e-3 * (end.co - start.co).length else 1
    )
    return [point[:] for point in interpolate_bezier(start.co, *handles, end.co, parts + 1)[:-1]]


def start_face(obj: Any, seen: Mesh) -> int:
    face: int = site_properties(obj).face
    if face and obj.type == "MESH" and obj.modifiers and seen.face_count != len(obj.data.polygons):
        raise UserError(
            f"The modifiers of '{obj.name}' renumber its faces: apply them and choose the start "
            "face again, or set it to 0."
        )
    return face


def seed_curve(seed: Seed, scale: float) -> bpy.types.Curve:
    data = bpy.data.curves.new(seed.name, "CURVE")
    data.dimensions = "3D"
    spline = data.splines.new("POLY")
    spline.points.add(len(seed.outline) - 1)
    spline.use_cyclic_u = True
    for point, corner, mass in zip(spline.points, seed.outline, seed.masses, strict=True):
        point.co, point.radius = (*(x * scale for x in corner), 1), mass
    return data
