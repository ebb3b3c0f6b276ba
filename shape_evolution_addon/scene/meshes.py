"""Between the core's meshes and Blender's, a whole array at a time."""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np

from ...core.geometry.mesh import Mesh
from ...core.schema import Array, Floats, Material

_MATERIAL_TAG = "shape_evolution_material"


def attribute_array(data: Any, name: str, field: str, kind: type, width: int = 1) -> Array:
    """Return an attribute as (elements, width). A mesh that is in Edit Mode gives none."""
    attribute = data.attributes.get(name)
    values: Array = np.empty(width * len(attribute.data) if attribute else 0, kind)
    if len(values):
        attribute.data.foreach_get(field, values)
    return values.reshape(-1, width)


def vertex_array(data: Any) -> Floats:
    """Return the vertices, (n, 3) of float32 in the mesh's own units."""
    return attribute_array(data, "position", "vector", np.float32, 3)


def read_mesh(data: bpy.types.Mesh) -> Mesh:
    corners = attribute_array(data, ".corner_vert", "value", np.int32).ravel()
    starts = np.full(len(data.polygons) + 1, len(corners), np.int32)
    data.polygons.foreach_get("loop_start", starts[:-1])
    return Mesh(vertex_array(data).astype(float), corners, starts)


def fill_mesh(data: Any, mesh: Mesh, scale: float = 1.0) -> None:
    """Replace the geometry, and keep the datablock with its materials."""
    data.clear_geometry()
    data.vertices.add(len(mesh.vertices))
    data.loops.add(len(mesh.corners))
    data.polygons.add(mesh.face_count)
    # Attributes take an array in one copy; `vertices` and `loops` take it number by number.
    _set(data.attributes["position"], "vector", mesh.vertices * scale, np.float32)
    _set(data.attributes[".corner_vert"], "value", mesh.corners)
    data.polygons.foreach_set("loop_start", mesh.starts[:-1])
    for name, values in mesh.labels.items():
        stored_as = "material_index" if name == "material" else name
        _set(data.attributes.new(stored_as, "INT", "FACE"), "value", values)
    sharp = data.attributes.new("sharp_face", "BOOLEAN", "FACE")
    _set(sharp, "value", np.ones(mesh.face_count), bool)

    # Where no faces share a vertex, each corner starts an edge of its own: no need to search.
    loose = len(mesh.corners) == len(mesh.vertices) and np.bincount(mesh.corners).max() == 1
    if loose:
        data.edges.add(len(mesh.corners))
        ends = np.stack([mesh.corners, mesh.corners[mesh.next_corners()]], axis=1)
        _set(data.attributes[".edge_verts"], "value", ends)
        _set(data.attributes[".corner_edge"], "value", np.arange(len(mesh.corners)))
    data.update(calc_edges=not loose)


def _set(attribute: Any, field: str, values: Array, kind: type = np.int32) -> None:
    attribute.data.foreach_set(field, np.ascontiguousarray(values, kind).ravel())


def new_mesh(
    name: str, materials: Sequence[Material], mesh: Mesh | None = None, scale: float = 1.0
) -> bpy.types.Mesh:
    data = bpy.data.meshes.new(name)
    for material in materials:
        data.materials.append(material_for(material))
    if mesh:
        fill_mesh(data, mesh, scale)
    return data


def add_polyline(curve: Any, points: Floats, is_closed: bool) -> Any:
    """Add a spline through points (n, 3), in Blender's units, and return it."""
    curve.dimensions, spline = "3D", curve.splines.new("POLY")
    spline.points.add(len(points) - 1)
    spline.points.foreach_set("co", np.insert(points, 3, 1, axis=1).ravel())
    spline.use_cyclic_u = is_closed
    return spline


def material_for(declared: Material) -> bpy.types.Material:
    """Return its material, made once and never changed, so that the user's colours last."""
    for existing in bpy.data.materials:
        if existing.get(_MATERIAL_TAG) == declared.key and not existing.library:
            return existing
    material: Any = bpy.data.materials.new(f"Shape Evolution {declared.label}")
    material[_MATERIAL_TAG] = declared.key
    material.diffuse_color = (*declared.colour, 1)
    material.roughness = declared.roughness
    if bpy.app.version < (5, 0):
        material.use_nodes = True
    # By type, because Blender translates the names of new nodes.
    for node in material.node_tree.nodes:
        if node.type == "BSDF_PRINCIPLED":
            node.inputs["Base Color"].default_value = material.diffuse_color
            node.inputs["Roughness"].default_value = declared.roughness
    return material
