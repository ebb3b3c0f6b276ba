"""Making one site object."""

from contextlib import suppress
from itertools import count
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ...core.errors import UserError
from ...core.geometry.mesh import Mesh
from ...core.schema import Material
from ...core.site.model import Origin, Seed
from ..properties.declared import write_group
from ..properties.scene_settings import settings_of
from ..properties.site_object import ROLES, site_properties
from . import ownership
from .frame import design_placement, placement, units_per_metre, world_matrix
from .meshes import fill_mesh, new_mesh
from .placed import placed_objects
from .reading import site_brief

_MATERIALS = {
    "BOUNDARY": [],
    "SEED_SOLID": [],
    "OBSTACLE": [Material("obstacle", "Obstacle", (0.30, 0.40, 0.27))],
    "CONTEXT": [Material("context", "Context", (0.48, 0.50, 0.54))],
    "SHADE": [Material("shade_area", "Shade Area", (0.62, 0.52, 0.36))],
    "WINDOW": [Material("protected", "Protected Window", (0.10, 0.35, 0.75))],
    "GARDEN": [Material("garden", "Garden", (0.16, 0.38, 0.10))],
    "LANDMARK": [Material("landmark", "Landmark", (0.75, 0.55, 0.25))],
}
_MARKERS = {
    "SUN": ("SINGLE_ARROW", 12),
    "ATTRACTOR": ("SPHERE", 2),
    "REPELLER": ("CONE", 2),
    "SUPPORT": ("CUBE", 0.4),
    "ENTRANCE": ("CUBE", 0.4),
    "LANDMARK": ("PLAIN_AXES", 3),
}
_LARGEST_EMPTY = 1000  # units: Blender draws one no larger, unless it is scaled

SUN_DISTANCE = 48  # m from the origin, along its own direction: clear of most designs
_USUAL_SUN = Vector((0, -0.8, 0.6))
# Metres from the origin.
USUAL_PLACES = {
    "SUN": (_USUAL_SUN * SUN_DISTANCE)[:],
    "ATTRACTOR": (14, 0, 20),
    "REPELLER": (-12, 8, 4),
    "BOUNDARY": (0, 0, 0),
    "OBSTACLE": (14, 10, 0),
    "SEED": (0, 0, 3.5),
    "SUPPORT": (8, -8, 0),
    "SHADE": (0, 0, 0),
    "OUTLINE": (0, 0, 0),
    "ENTRANCE": (0, -4, 0),
    "LANDMARK": (0, 80, 30),
}
_USUAL_BOXES = {
    "BOUNDARY": Mesh.box((-22, -18, 0), (22, 18, 40)),
    "OBSTACLE": Mesh.box((-3, -3, 0), (3, 3, 6)),
}
_USUAL_RECTANGLES = {"SEED": (16, 16), "SHADE": (12, 12), "OUTLINE": (12, 9)}


def add_usual(scene: bpy.types.Scene, role: str, location: Any) -> bpy.types.Object:
    """One to start from, at a place in the world or else at its usual place on the site."""
    name = ROLES[role].label
    if role in _USUAL_BOXES:
        obj = add_solid(scene, role, name, _USUAL_BOXES[role])
    elif role in _USUAL_RECTANGLES:
        x, y = (side / 2 for side in _USUAL_RECTANGLES[role])
        corners = (-x, -y, 0), (x, -y, 0), (x, y, 0), (-x, y, 0)
        if ROLES[role].is_line:
            obj = add_loop(scene, role, Seed(name, corners, (1.0,) * 4))
        else:
            obj = add_solid(scene, role, name, Mesh.from_faces(np.array(corners), [range(4)]))
    else:
        obj = add_marker(scene, role, name)
    matrix = site_middle(scene, USUAL_PLACES[role])
    if location is not None:
        matrix.translation = location
    stand(obj, matrix @ aim(_USUAL_SUN) if role == "SUN" else matrix)
    return obj


def site_middle(scene: bpy.types.Scene, offset: Any = (0, 0, 0)) -> Matrix:
    """The origin, whether it is the user's or is found, or a place so many metres from it.

    Such a place keeps its height over the ground.
    """
    matrix, offset = placement(scene), Vector(offset)
    with suppress(UserError):
        brief = site_brief(bpy.context)
        matrix = design_placement(scene, brief.origin.pose)
        here, there = brief.site.relief.at(brief.origin.to_site([(0, 0), offset.xy[:]]))
        offset.z += there - here
    return matrix @ Matrix.Translation(offset * units_per_metre(scene))


def step_aside(scene: bpy.types.Scene, obj: Any, step: Vector) -> None:
    """Move a new marker by whole steps, to and fro, until it is clear of others of its role."""
    role = site_properties(obj).role
    others = [each for each in placed_objects(scene) if each.obj != obj and each.role == role]
    taken = [world_matrix(each.obj).translation for each in others]
    spots = (obj.location + side * n * step for n in count() for side in (-1, 1))
    obj.location = next(
        spot for spot in spots if all((spot - at).length > 0.9 * step.length for at in taken)
    )
    ownership.claim(obj)


def add_marker(scene: bpy.types.Scene, role: str, name: str, **values: Any) -> bpy.types.Object:
    obj: Any = _add(scene, role, name, None, values)
    obj.empty_display_type, size = _MARKERS[role]
    obj.empty_display_size = min(size * units_per_metre(scene), _LARGEST_EMPTY)
    obj.scale = [max(size * units_per_metre(scene) / _LARGEST_EMPTY, 1)] * 3
    obj.show_in_front = role != "SUN"
    return obj


def add_origin(scene: bpy.types.Scene, origin: Origin) -> bpy.types.Object:
    """The scene's origin object, which is the user's from the start."""
    obj = bpy.data.objects.new("Origin", None)
    obj.empty_display_type, obj.show_in_front = "ARROWS", True
    obj.empty_display_size = min(5 * units_per_metre(scene), _LARGEST_EMPTY)
    obj.matrix_world = design_placement(scene, origin.pose)
    ownership.collection(scene, "site").objects.link(obj)
    settings_of(scene).origin = obj
    return obj


def add_solid(scene: bpy.types.Scene, role: str, name: str, mesh: Mesh) -> bpy.types.Object:
    data = new_mesh(name, _MATERIALS[role])
    fill_mesh(data, mesh, units_per_metre(scene))
    data.validate()
    obj = _add(scene, role, name, data, {})
    if role in ("BOUNDARY", "SEED_SOLID"):
        obj.display_type, obj.hide_render = "WIRE", True
    return obj


def add_loop(scene: bpy.types.Scene, role: str, loop: Seed) -> bpy.types.Object:
    data, scale = bpy.data.curves.new(loop.name, "CURVE"), units_per_metre(scene)
    data.dimensions = "3D"
    spline = data.splines.new("POLY")
    spline.points.add(len(loop.outline) - 1)
    spline.use_cyclic_u = True
    for point, corner, mass in zip(spline.points, loop.outline, loop.masses, strict=True):
        point.co, point.radius = (*(x * scale for x in corner), 1), mass
    return _add(scene, role, loop.name, data, {})


def stand(obj: bpy.types.Object, matrix: Matrix) -> None:
    """Place a new site object, keeping its scale, and note it as ours."""
    obj.location, obj.rotation_euler = matrix.translation, matrix.to_euler()
    ownership.claim(obj)


def aim(towards: Vector) -> Matrix:
    return towards.to_track_quat("Z", "Y").to_matrix().to_4x4()


def _add(
    scene: bpy.types.Scene, role: str, name: str, data: Any, values: dict[str, Any]
) -> bpy.types.Object:
    obj = bpy.data.objects.new(name, data)
    write_group(site_properties(obj), {"role": role, **values})
    ownership.collection(scene, "site").objects.link(obj)
    return obj
