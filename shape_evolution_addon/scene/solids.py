"""An object's shape as it is seen, with its modifiers and instances."""

from typing import Any

import bpy
import numpy as np
from mathutils import Matrix
from mathutils.geometry import tessellate_polygon

from ...core.errors import UserError
from ...core.geometry.mesh import Mesh, merge
from ..properties.site_object import ROLES, site_properties
from .meshes import read_mesh

_HAS_SHAPE = {"MESH", "CURVE", "SURFACE", "FONT", "META"}


def read_solid(obj: bpy.types.Object, depsgraph: Any, to_site: Matrix) -> Mesh:
    subject = f"{ROLES[site_properties(obj).role].label} '{obj.name}'"
    evaluated = obj.evaluated_get(depsgraph)
    pieces = [_shape(evaluated, to_site @ evaluated.matrix_world, subject)]
    if obj.is_instancer or any(modifier.type == "NODES" for modifier in obj.modifiers):
        pieces += [
            _shape(instance.object, to_site @ instance.matrix_world, subject)
            for instance in depsgraph.object_instances
            if instance.is_instance and instance.parent == evaluated
        ]
    shapes = [piece for piece in pieces if piece is not None]
    if not shapes:
        raise UserError(
            f"{subject} has no faces: use a closed mesh, a flat face or a closed curve, "
            "or take its role away."
        )
    mesh = merge(shapes)
    if not np.isfinite(mesh.vertices).all():
        raise UserError(f"{subject} has vertices that are not finite numbers.")
    return mesh


def _shape(obj: Any, matrix: Matrix, subject: str) -> Mesh | None:
    if obj.type == "EMPTY" and obj.empty_display_type == "CUBE" and not obj.is_instancer:
        mesh = Mesh.box([-obj.empty_display_size] * 3, [obj.empty_display_size] * 3)
    elif obj.type in _HAS_SHAPE:
        data = obj.to_mesh()
        try:
            if data is None or not data.edges:
                return None
            mesh = read_mesh(data) if data.polygons else _filled_loops(data, subject)
        finally:
            obj.to_mesh_clear()
    else:
        return None
    return mesh.transformed(np.array(matrix))


def _filled_loops(data: bpy.types.Mesh, subject: str) -> Mesh:
    """The area inside a wire outline. A loop within another is a hole."""
    neighbours: dict[Any, list[Any]] = {}
    for edge in data.edges:
        # By position, so that an outline drawn back to its first point counts as closed.
        start, end = (tuple(round(x, 4) for x in data.vertices[n].co[:]) for n in edge.vertices)
        if start != end:
            neighbours.setdefault(start, []).append(end)
            neighbours.setdefault(end, []).append(start)
    if any(len(linked) != 2 for linked in neighbours.values()):
        raise UserError(f"{subject} is an outline that is open or branches: close it into a loop.")
    loops = []
    while neighbours:
        loop = [next(iter(neighbours))]
        while onward := [point for point in neighbours.pop(loop[-1]) if point in neighbours]:
            loop.append(onward[0])
        loops.append(loop)
    triangles = tessellate_polygon(loops)
    if not triangles:
        raise UserError(f"{subject} is an outline that encloses no area.")
    return Mesh.from_faces(np.concatenate(loops), triangles)
