"""Objects as Blender evaluates them, with modifiers and instances, copied out into arrays."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import bpy
import numpy as np

from ...core.geometry.mesh import BOX_CORNERS, Mesh
from ...core.schema import Floats, Ints
from . import stand_ins
from .coordinates import stands_free, world_matrix
from .meshes import attribute_array, read_mesh, vertex_array
from .placed import enabled_objects, is_box

_MESHED = {"CURVE", "SURFACE", "FONT", "META"}  # Blender also lists the mesh of each as an instance
_SLIGHT = 0.025  # of a loop's width
_NO_EDGES = np.empty((0, 2), np.int32)


@dataclass(frozen=True, eq=False)
class Geometry:
    """A Geometry is in its object's own coordinates. Instances share one."""

    mesh: Mesh
    rim: Ints  # (edges, 2) those with fewer than two faces
    masses: Floats | None = None  # (vertices,) the attribute `mass`

    @cached_property
    def inside_out(self) -> Mesh:
        mesh, sizes = self.mesh, np.diff(self.mesh.starts)
        firsts, sizes = mesh.starts[:-1].repeat(sizes), sizes.repeat(sizes)
        backwards = firsts + (firsts - np.arange(len(firsts))) % sizes
        return Mesh(mesh.vertices, mesh.corners[backwards], mesh.starts)

    @cached_property
    def box_corners(self) -> Floats:
        return np.where(BOX_CORNERS, self.mesh.vertices.max(0), self.mesh.vertices.min(0))


class Piece(NamedTuple):
    geometry: Geometry
    matrix: Floats  # (4, 4)
    source: Any  # the object that it is an instance of

    def placed_mesh(self) -> Mesh:
        """Return the mesh in its place: if mirrored, right side out, as Blender draws it."""
        is_mirrored = np.linalg.det(self.matrix[:3, :3]) < 0
        mesh = self.geometry.inside_out if is_mirrored else self.geometry.mesh
        return mesh.transformed(self.matrix)


@dataclass
class Shape:
    """A Shape is an object and its pieces, in the world's coordinates."""

    matrix: Floats  # (4, 4)
    pieces: list[Piece] = field(default_factory=list)
    has_unread_curves: bool = False


def read_shapes(objects: Collection[Any], lines: Collection[Any] = ()) -> dict[Any, Shape]:
    """Read the objects, visible or not. Curves among `lines` are read without their thickness."""
    depsgraph: Any = bpy.context.evaluated_depsgraph_get()
    enabled = enabled_objects(bpy.context.view_layer).intersection(objects)
    # Instances are listed only for what is in sight.
    evaluated = {obj for obj in enabled if not _may_instance(obj)}
    evaluated.update(obj.original for obj in depsgraph.objects)
    at_hand = {
        obj: obj
        for obj in objects
        if (obj in evaluated or is_as_stored(obj))
        and not (obj in lines and stand_ins.has_thickness(obj))
    }
    shapes = _read(depsgraph, at_hand, evaluated)
    if others := [obj for obj in objects if obj not in shapes]:
        with stand_ins.evaluated(others, lines, curves_as_wires=False) as (depsgraph, copies):
            shapes |= _read(depsgraph, copies, copies)
    if curves := [obj for obj, shape in shapes.items() if _is_only_curves(obj, shape)]:
        with stand_ins.evaluated(curves, lines, curves_as_wires=True) as (depsgraph, copies):
            shapes |= _read(depsgraph, copies, copies)
    return shapes


def is_modified(obj: Any) -> bool:
    modifiers = any(modifier.show_viewport for modifier in obj.modifiers)
    return modifiers or bool(getattr(obj.data, "shape_keys", None))


def is_as_drawn(obj: Any) -> bool:
    """Return whether it is a curve that runs through its own control points."""
    if obj.type != "CURVE" or is_modified(obj) or obj.data.offset:
        return False
    return all(spline.type != "NURBS" for spline in obj.data.splines)


def control_points(obj: Any) -> list[Any]:
    splines = obj.data.splines if obj.type == "CURVE" else ()
    return [point for spline in splines for point in (*spline.points, *spline.bezier_points)]


def is_thickened_line(obj: Any) -> bool:
    """Return whether it is a closed curve with a bevel so slight that it only makes it show."""
    data = obj.data
    if obj.type != "CURVE" or not data.bevel_depth or data.extrude or not data.splines:
        return False
    is_filled = data.dimensions == "2D" and data.fill_mode != "NONE"
    if is_filled or not all(spline.use_cyclic_u for spline in data.splines):
        return False
    controls = [point.co[:3] for point in control_points(obj)]
    return bool(data.bevel_depth < _SLIGHT * np.ptp(controls, axis=0).max())


def is_as_stored(obj: Any) -> bool:
    """Return whether evaluating it would change nothing."""
    if is_modified(obj) or _may_instance(obj) or not stands_free(obj):
        return False
    if obj.type == "CURVE":
        return not (obj.data.bevel_object or obj.data.taper_object or obj.data.is_editmode)
    return not obj.data.is_editmode if obj.type == "MESH" else obj.type in ("EMPTY", "LIGHT")


def _may_instance(obj: Any) -> bool:
    kinds = {modifier.type for modifier in obj.modifiers}
    return obj.instance_type != "NONE" or bool(kinds & {"NODES", "PARTICLE_SYSTEM"})


def _is_only_curves(obj: Any, shape: Shape) -> bool:
    has_faces = any(piece.geometry.mesh.face_count for piece in shape.pieces)
    return shape.has_unread_curves and not has_faces and obj.type != "EMPTY"


def _read(
    depsgraph: Any, stands_for: Mapping[Any, Any], evaluated: Collection[Any]
) -> dict[Any, Shape]:
    shapes, instancers = {}, {}
    for obj, original in stands_for.items():
        seen = obj.evaluated_get(depsgraph) if obj in evaluated else obj
        matrix = np.array(world_matrix(original) if stands_free(original) else seen.matrix_world)
        shape = shapes[original] = Shape(matrix.astype(float))
        if _may_instance(obj):
            instancers[obj] = shape
        else:
            _add(shape, seen, _geometry(seen), shape.matrix, original)
    if instancers:
        _add_instances(depsgraph, instancers, stands_for)
    return shapes


def _add_instances(
    depsgraph: Any, instancers: Mapping[Any, Shape], stands_for: Mapping[Any, Any]
) -> None:
    """Add all the instances in one pass, in which each is valid only until the next step."""
    known: dict[Any, Geometry | None] = {}
    meshed = None  # the source of the last piece, if its mesh may follow
    for each in depsgraph.object_instances:
        obj = each.object
        shape = instancers.get((each.parent if each.is_instance else obj).original)
        if shape is None:
            continue
        source = (each.instance_object if each.is_instance else obj).original
        key = source, obj.type, obj.data and obj.data.as_pointer()
        geometry = known[key] = known[key] if key in known else _geometry(obj)
        is_repeat = obj.type == "MESH" and meshed == (source, _size(geometry))
        meshed = (source, _size(geometry)) if obj.type in _MESHED else None
        if not is_repeat:
            matrix = np.array(each.matrix_world, float) if each.is_instance else shape.matrix
            _add(shape, obj, geometry, matrix, stands_for.get(source, source))


def _add(shape: Shape, obj: Any, geometry: Geometry | None, matrix: Floats, source: Any) -> None:
    if geometry is None:
        shape.has_unread_curves |= obj.type in ("CURVE", "CURVES")
    elif _size(geometry):
        shape.pieces.append(Piece(geometry, matrix, source))


def _size(geometry: Geometry | None) -> int:
    return len(geometry.mesh.vertices) if geometry else 0


def _geometry(obj: Any) -> Geometry | None:
    if is_box(obj):
        half = [obj.empty_display_size] * 3
        return Geometry(Mesh.box(np.negative(half).tolist(), half), _NO_EDGES)
    if obj.type == "POINTCLOUD":
        return Geometry(Mesh.from_faces(vertex_array(obj.data), []), _NO_EDGES)
    if obj.type != "MESH" and obj.type not in _MESHED:
        return None
    # In Edit Mode `obj.data` is empty or out of date, and this is not.
    data = obj.to_mesh()
    try:
        return Geometry(read_mesh(data), _rim(data), _masses(data)) if data else None
    finally:
        obj.to_mesh_clear()


def _rim(data: Any) -> Ints:
    edges = attribute_array(data, ".edge_verts", "value", np.int32, 2)
    used = attribute_array(data, ".corner_edge", "value", np.int32).ravel()
    return edges[np.bincount(used, minlength=len(edges)) < 2]


def _masses(data: Any) -> Floats | None:
    attribute = data.attributes.get("mass")
    if attribute and attribute.domain == "POINT" and attribute.data_type in ("FLOAT", "INT"):
        return np.array([entry.value or 1 for entry in attribute.data], float)  # 0 is never set
    return None
