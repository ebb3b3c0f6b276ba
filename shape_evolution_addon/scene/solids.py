"""An object's shape as it is seen, with its modifiers and instances."""

from collections.abc import Iterable, Iterator
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix, Vector
from mathutils.geometry import tessellate_polygon

from ...core.errors import UserError
from ...core.geometry.mesh import Mesh, merge
from ...core.geometry.right_angles import place
from ..properties.site_object import ROLES, site_properties
from .frame import is_evaluated, world_matrix
from .meshes import read_mesh, vertex_array

_HAS_SHAPE = {"MESH", "CURVE", "SURFACE", "FONT", "META"}


def read_solid(obj: bpy.types.Object, to_site: Matrix) -> tuple[Mesh, bool]:
    """The shape, and whether it was drawn as a bare outline."""
    role = site_properties(obj).role
    subject = f"{'Object' if role == 'NONE' else ROLES[role].label} '{obj.name}'"
    # A bare empty stands for the objects under it, as in a model that was imported.
    is_group = obj.type == "EMPTY" and obj.empty_display_type != "CUBE" and not obj.is_instancer
    members = (
        [child for child in obj.children_recursive if site_properties(child).role == "NONE"]
        if is_group
        else [obj]
    )
    shapes = [
        shape
        for member in members
        for source, matrix in _sources(member, subject)
        if (shape := _shape(source, to_site @ matrix, subject))
    ]
    if not shapes:
        raise UserError(
            f"{subject} has no faces: use a closed mesh, a flat face or a closed curve"
            + ("." if role == "NONE" else ", or take its role away.")
        )
    mesh = merge([mesh for mesh, _ in shapes])
    if not np.isfinite(mesh.vertices).all():
        raise UserError(f"{subject} has vertices that are not finite numbers.")
    return mesh, all(is_outline for _, is_outline in shapes)


def read_vertices(obj: bpy.types.Object, matrix: Matrix) -> Mesh:
    """A mesh object's vertices alone, as its modifiers leave them."""
    evaluated: Any = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    if not len(points := vertex_array(evaluated.data)):
        raise UserError(f"'{obj.name}' has no vertices to be points: untick Each Vertex.")
    on_site = Mesh.from_faces(points, []).transformed(np.array(matrix))
    return Mesh.from_faces(on_site.vertices.round(5), [])


def _sources(obj: bpy.types.Object, subject: str) -> Iterator[tuple[Any, Matrix]]:
    """The object and its instances. Each is valid only until the next is asked for."""
    depsgraph: Any = bpy.context.evaluated_depsgraph_get()
    if not is_evaluated(obj) and (obj.modifiers or obj.constraints or obj.is_instancer):
        raise UserError(
            f"{subject} is excluded or disabled in viewports, so its modifiers and instances "
            "cannot be read: enable it, and hide it with the eye instead."
        )
    evaluated = obj.evaluated_get(depsgraph)
    yield evaluated, world_matrix(obj)
    if obj.is_instancer or any(modifier.type == "NODES" for modifier in obj.modifiers):
        for instance in depsgraph.object_instances:
            if instance.is_instance and instance.parent == evaluated:
                yield instance.object, instance.matrix_world


def _shape(obj: Any, matrix: Matrix, subject: str) -> tuple[Mesh, bool] | None:
    if obj.type == "EMPTY" and obj.empty_display_type == "CUBE" and not obj.is_instancer:
        box = Mesh.box([-obj.empty_display_size] * 3, [obj.empty_display_size] * 3)
        return box.transformed(np.array(matrix)), False
    if obj.type not in _HAS_SHAPE:
        return None
    data = obj.to_mesh()
    try:
        if data is None or not data.edges:
            return None
        if data.polygons:
            return read_mesh(data).transformed(np.array(matrix)), False
        return _filled_loops(data, matrix, subject), True
    finally:
        obj.to_mesh_clear()


def _filled_loops(data: bpy.types.Mesh, matrix: Matrix, subject: str) -> Mesh:
    """The plan inside a wire outline, level with its lowest point. A loop within is a hole."""
    points = [matrix @ vertex.co for vertex in data.vertices]
    base = min(point.z for point in points)
    places = [(round(point.x, 4), round(point.y, 4), base) for point in points]
    loops = closed_loops([[places[n] for n in edge.vertices] for edge in data.edges], subject)
    triangles = tessellate_polygon(loops)
    if not triangles:
        raise UserError(f"{subject} is an outline that encloses no area.")
    return Mesh.from_faces(np.concatenate(loops), triangles)


def closed_loops(
    edges: Iterable[Any], subject: str, matrix: Matrix | None = None
) -> list[list[Any]]:
    """Edges name their ends by position, so that a line drawn back to its start is closed."""
    neighbours: dict[Any, list[Any]] = {}
    for start, end in edges:
        if start != end:
            neighbours.setdefault(start, []).append(end)
            neighbours.setdefault(end, []).append(start)
    if loose := [point for point, linked in neighbours.items() if len(linked) != 2]:
        where = place((matrix or Matrix.Identity(4)) @ Vector(loose[0]))
        raise UserError(f"{subject} is open or branches at {where}: close it into a loop.")
    loops = []
    while neighbours:
        loop = [next(iter(neighbours))]
        while onward := [point for point in neighbours.pop(loop[-1]) if point in neighbours]:
            loop.append(onward[0])
        loops.append(loop)
    return loops
