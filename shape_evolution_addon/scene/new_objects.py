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
from ...core.site.origin import Origin
from ...core.site.roles import ROLES, Kind
from ..properties.scene_settings import settings_of
from ..properties.site_object import site_properties
from . import ownership
from .coordinates import design_placement, units_per_metre, world_matrix
from .meshes import add_polyline, new_mesh
from .placed import placed_objects
from .reading import site_brief

_LARGEST_EMPTY = 1000  # units: Blender draws one no larger, unless it is scaled


def add_usual(scene: bpy.types.Scene, role: str, matrix: Matrix) -> bpy.types.Object:
    """Add what the Add menu makes of a role, at a place in the world."""
    name, kind, look = ROLES[role].label, ROLES[role].kind, ROLES[role].look
    x, y, height = np.multiply(look.size or 0, (0.5, 0.5, 1)).tolist()
    corners = (-x, -y, 0), (x, -y, 0), (x, y, 0), (-x, y, 0)
    if not look.size:
        obj = add_marker(scene, role, name)
    elif not kind.has_faces:
        obj = add_curve(scene, role, name, corners[:2] if kind is Kind.LINE else corners)
    elif height:
        obj = add_solid(scene, role, name, Mesh.box((-x, -y, 0), (x, y, height)))
    else:
        obj = add_solid(scene, role, name, Mesh.from_faces(np.array(corners), [range(4)]))
    put_at(obj, matrix, look.place)
    return obj


def middle_and_beside(scene: bpy.types.Scene, offset: Any = (0, 0, 0)) -> tuple[Matrix, Matrix]:
    """Return the origin, whether it is the user's or is found, and a place so many metres from it.

    That place keeps its height over the ground.
    """
    middle, offset = design_placement(scene), Vector(offset)
    with suppress(UserError):
        brief = site_brief(bpy.context, only_near=True)
        middle = design_placement(scene, brief.origin.pose)
        here, there = brief.site.relief.at(brief.origin.to_site([(0, 0), offset.xy[:]]))
        offset.z += there - here
    return middle, middle @ Matrix.Translation(offset * units_per_metre(scene))


def step_aside(scene: bpy.types.Scene, obj: Any, step: Vector) -> None:
    """Move a new marker by whole steps, to and fro, until it is clear of others of its role."""
    alike = placed_objects(scene, site_properties(obj).role)
    taken = [world_matrix(each.obj).translation for each in alike if each.obj != obj]
    spots = (obj.location + side * n * step for n in count() for side in (-1, 1))
    obj.location = next(
        spot for spot in spots if all((spot - at).length > 0.9 * step.length for at in taken)
    )
    ownership.claim(obj)


def add_marker(scene: bpy.types.Scene, role: str, name: str) -> bpy.types.Object:
    obj = _add(scene, role, name, None)
    obj.empty_display_type, size = ROLES[role].look.marker or ("PLAIN_AXES", 1)
    obj.empty_display_size = min(size * units_per_metre(scene), _LARGEST_EMPTY)
    obj.scale = [max(size * units_per_metre(scene) / _LARGEST_EMPTY, 1)] * 3
    obj.show_in_front = ROLES[role].kind is not Kind.DIRECTION
    return obj


def add_origin(scene: bpy.types.Scene, origin: Origin) -> bpy.types.Object:
    """Add the scene's origin object, which is the user's from the start."""
    obj = ownership.new_object(scene, "site", "Origin", None)
    obj.empty_display_type, obj.show_in_front = "ARROWS", True
    obj.empty_display_size = min(5 * units_per_metre(scene), _LARGEST_EMPTY)
    obj.matrix_world = design_placement(scene, origin.pose)
    settings_of(scene).origin = obj
    return obj


def add_solid(scene: bpy.types.Scene, role: str, name: str, mesh: Mesh) -> bpy.types.Object:
    look, usual = ROLES[role].look, (ROLES[role].noun.replace(" ", "_"), ROLES[role].label)
    materials = [Material(*(look.material or usual), look.colour)] if look.colour else []
    data = new_mesh(name, materials, mesh, units_per_metre(scene))
    data.validate()
    obj = _add(scene, role, name, data)
    if not materials:
        obj.display_type, obj.hide_render = "WIRE", True
    return obj


def add_curve(scene: bpy.types.Scene, role: str, name: str, points: Any, masses: Any = ()) -> Any:
    """Add a line through points (n, 3) in metres, which is closed if its role takes loops."""
    data, is_closed = bpy.data.curves.new(name, "CURVE"), ROLES[role].kind is Kind.LOOP
    spline = add_polyline(data, np.multiply(points, units_per_metre(scene)), is_closed)
    for point, mass in zip(spline.points, masses, strict=False):
        point.radius = mass
    return _add(scene, role, name, data)


def put_at(obj: bpy.types.Object, matrix: Matrix, towards: Any) -> None:
    """Place a new site object, keeping its scale, and note it as ours. Aim it if a direction."""
    if ROLES[site_properties(obj).role].kind is Kind.DIRECTION:
        matrix = matrix @ Vector(towards).normalized().to_track_quat("Z", "Y").to_matrix().to_4x4()
    obj.location, obj.rotation_euler = matrix.translation, matrix.to_euler()
    ownership.claim(obj)


def _add(scene: bpy.types.Scene, role: str, name: str, data: Any) -> Any:
    obj = ownership.new_object(scene, "site", name, data)
    site_properties(obj).role = role
    return obj
