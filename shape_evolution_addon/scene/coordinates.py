"""The site's coordinates: metres from the origin object, turned with it but always upright."""

import math
from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ...core.errors import UserError
from ...core.geometry.right_angles import PlanAxes
from ...core.schema import Floats
from ..properties.declared import as_typed
from ..properties.scene_settings import settings_of
from .placed import enabled_objects, is_among, scene_objects

NOT_A_PLACE = "has a location, rotation or scale that is not a number"


def units_per_metre(scene: bpy.types.Scene) -> float:
    units = scene.unit_settings
    return 1.0 if units.system == "NONE" else 1 / float(as_typed(units.scale_length))


def world_matrix(obj: Any) -> Matrix:
    """Return where it stands. Blender leaves `matrix_world` stale on what it does not evaluate."""
    if _is_driven(obj):
        return obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).matrix_world.copy()
    if obj.parent is None:
        return obj.matrix_basis.copy()
    return world_matrix(obj.parent) @ obj.matrix_parent_inverse @ obj.matrix_basis


def stands_free(obj: Any) -> bool:
    """Return whether `world_matrix` is right even when Blender does not evaluate the object."""
    return obj is None or (not _is_driven(obj) and stands_free(obj.parent))


def design_placement(scene: bpy.types.Scene, origin: Sequence[float] | None = None) -> Matrix:
    """Return where the site's coordinates start in the world, with no scale.

    In a scene that has no origin object, a brief's origin (x, y, z, turn) stands in for one.
    """
    location, turn = _origin_pose(scene)
    if origin is not None and not origin_object(scene):
        location, turn = (Vector(origin[:3]) * units_per_metre(scene))[:], math.radians(origin[3])
    return Matrix.Translation(location) @ Matrix.Rotation(turn, 4, "Z")


def origin_object(scene: bpy.types.Scene) -> Any:
    origin = settings_of(scene).origin
    return origin if origin and _is_in(scene, origin) and not _is_on_show(scene, origin) else None


def world_to_site(scene: bpy.types.Scene) -> Floats:
    """Return the matrix (4, 4) from the world to metres on the site, in double precision."""
    location, turn = _origin_pose(scene)
    matrix = np.eye(4)
    matrix[:2, :2] = PlanAxes.turned(np.zeros(2), turn).directions
    matrix[:3, 3] = -matrix[:3, :3] @ location
    matrix[:3] /= units_per_metre(scene)
    return matrix


def check_origin(scene: bpy.types.Scene) -> None:
    origin = settings_of(scene).origin
    # Our pointer keeps an object alive after the user has deleted it.
    if origin is None or not origin.users_collection:
        return
    if _is_on_show(scene, origin):
        fault = "is a design that is still evolving: use an empty, or a kept design"
    elif not _is_in(scene, origin):
        fault = "is not in this scene: choose another under Site, or none"
    elif not stands_free(origin) and origin not in enabled_objects(bpy.context.view_layer):
        fault = "is excluded or disabled, so its constraints do nothing: hide it with the eye"
    elif not np.isfinite(np.array(world_matrix(origin))).all():
        fault = NOT_A_PLACE
    else:
        return
    raise UserError(f"The origin '{origin.name_full}' {fault}.")


def _origin_pose(scene: bpy.types.Scene) -> tuple[tuple[float, ...], float]:
    if (origin := origin_object(scene)) is None:
        return (0.0, 0.0, 0.0), 0.0
    matrix = world_matrix(origin)
    # A mirrored origin has not been turned. Where its X axis has no bearing, its Y axis has.
    x, y = (matrix.col[n].xyz.normalized().xy * math.copysign(1, origin.scale[n]) for n in (0, 1))
    turn = math.atan2(x.y, x.x) if x.length > 1e-4 else math.atan2(-y.x, y.y + 0.0)
    return matrix.translation[:], turn


def _is_in(scene: bpy.types.Scene, obj: Any) -> bool:
    return is_among(obj, scene.objects) or obj in scene_objects(scene)


def _is_on_show(scene: bpy.types.Scene, obj: Any) -> bool:
    settings = settings_of(scene)
    return any(entry.object == obj for entry in (*settings.shown, settings.grown))


def _is_driven(obj: Any) -> bool:
    """Return whether more than its own transform and its parent's may decide where it stands."""
    hangs_oddly = obj.parent and (obj.parent_type != "OBJECT" or obj.parent.type == "CURVE")
    return bool(obj.constraints or obj.animation_data or obj.rigid_body or hangs_oddly)
