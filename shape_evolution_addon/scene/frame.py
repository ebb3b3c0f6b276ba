"""The site's coordinates: metres from the origin object, turned with it but always upright."""

import bpy
from mathutils import Matrix

from ..properties.scene_settings import settings_of


def units_per_metre(scene: bpy.types.Scene) -> float:
    units = scene.unit_settings
    return 1.0 if units.system == "NONE" else 1 / units.scale_length


def placement(scene: bpy.types.Scene) -> Matrix:
    """Where a design stands, with no scale."""
    origin = settings_of(scene).origin
    if origin is None:
        return Matrix.Identity(4)
    turn = Matrix.Rotation(origin.matrix_world.to_euler().z, 4, "Z")
    return Matrix.Translation(origin.matrix_world.translation) @ turn


def world_to_site(scene: bpy.types.Scene) -> Matrix:
    return Matrix.Scale(1 / units_per_metre(scene), 4) @ placement(scene).inverted()
