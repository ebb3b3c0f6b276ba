"""The site's coordinates: metres from the origin object, turned with it but always upright."""

import bpy
from mathutils import Matrix

from ..properties.scene_settings import settings_of


def units_per_metre(scene: bpy.types.Scene) -> float:
    units = scene.unit_settings
    return 1.0 if units.system == "NONE" else 1 / units.scale_length


def is_evaluated(obj: bpy.types.Object) -> bool:
    """False for one that is excluded from the view layer or disabled in viewports."""
    return bool(obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).is_evaluated)


def world_matrix(obj: bpy.types.Object) -> Matrix:
    """Where it stands. Blender leaves `matrix_world` stale on objects that it does not evaluate."""
    if is_evaluated(obj):
        return obj.matrix_world
    if obj.parent is None:
        return obj.matrix_basis
    return world_matrix(obj.parent) @ obj.matrix_parent_inverse @ obj.matrix_basis


def placement(scene: bpy.types.Scene) -> Matrix:
    """Where a design stands, with no scale."""
    origin = settings_of(scene).origin
    # Our pointer keeps an object alive after the user has deleted it.
    if origin is None or origin.name not in scene.objects:
        return Matrix.Identity(4)
    matrix = world_matrix(origin)
    turn = Matrix.Rotation(matrix.to_euler().z, 4, "Z")
    return Matrix.Translation(matrix.translation) @ turn


def world_to_site(scene: bpy.types.Scene) -> Matrix:
    return Matrix.Scale(1 / units_per_metre(scene), 4) @ placement(scene).inverted()
