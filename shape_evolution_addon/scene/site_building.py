"""Making site objects, singly or for a whole brief."""

from collections.abc import Iterator
from typing import Any

import bpy
from mathutils import Matrix, Vector

from ...core.brief.model import Brief
from ...core.brief.site_reader import SITE_KEYS
from ...core.errors import UserError
from ...core.geometry.mesh import Mesh
from ...core.schema import Material
from ...core.site.model import HEIGHT, Point, Site, Solid, Sun
from ..properties.declared import write_group
from ..properties.goals import write_goal
from ..properties.languages import kind_slots
from ..properties.scene_settings import language_of, settings_of
from ..properties.site_object import site_properties
from . import ownership
from .frame import placement, units_per_metre
from .meshes import fill_mesh, new_mesh
from .reading import scene_brief

_MATERIALS = {
    "BOUNDARY": [],
    "OBSTACLE": [Material("obstacle", "Obstacle", (0.30, 0.40, 0.27))],
    "CONTEXT": [Material("context", "Context", (0.48, 0.50, 0.54))],
}
_MARKERS = {"SUN": ("SINGLE_ARROW", 12), "ATTRACTOR": ("SPHERE", 2), "REPELLER": ("CONE", 2)}
_SUN_DISTANCE = 48  # m from the origin, along its own direction: clear of most designs


def add_marker(scene: bpy.types.Scene, role: str, name: str, **values: float) -> bpy.types.Object:
    obj: Any = _add(scene, role, name, None, values)
    obj.empty_display_type, size = _MARKERS[role]
    obj.empty_display_size = size * units_per_metre(scene)
    obj.show_in_front = role != "SUN"
    return obj


def add_solid(scene: bpy.types.Scene, role: str, name: str, mesh: Mesh) -> bpy.types.Object:
    data = new_mesh(name, _MATERIALS[role])
    fill_mesh(data, mesh, units_per_metre(scene))
    data.validate()
    obj = _add(scene, role, name, data, {})
    if role == "BOUNDARY":
        obj.display_type, obj.hide_render = "WIRE", True
    return obj


def aim(towards: Vector) -> Matrix:
    return towards.to_track_quat("Z", "Y").to_matrix().to_4x4()


def apply_brief(scene: bpy.types.Scene, brief: Brief) -> None:
    """Take on the brief's settings, and put its site in place of the last brief's."""
    settings = settings_of(scene)
    settings.title, settings.description = brief.name, brief.description
    settings.language = brief.language.key
    values = language_of(scene)[1]
    write_group(settings.search, brief.search)
    write_group(values.design, brief.design)
    for metric in brief.language.metrics:
        write_goal(getattr(values.goals, metric.key), metric, brief.goals.get(metric.key))
    write_group(values.measures, kind_slots(brief.gallery_measures))

    to_world, scale = placement(scene), units_per_metre(scene)
    for entry in settings.preset_objects:
        ownership.let_go(scene, entry, "site")
    settings.preset_objects.clear()
    for obj, position, turn in _add_site(scene, _lacking(brief.site)):
        obj.matrix_world = to_world @ Matrix.Translation(position * scale) @ turn
        settings.preset_objects.add().object = obj
        ownership.claim(obj)


def _lacking(site: Site) -> Site:
    """Less what the user's own objects already give, such as those that a run was made on."""
    try:
        standing = scene_brief(bpy.context).site
    except UserError:
        return site

    def essence(entry: Sun | Point | Solid) -> Any:
        return (entry.name, entry.mesh.digest) if isinstance(entry, Solid) else entry

    def absent(key: str) -> Any:
        present = set(map(essence, getattr(standing, key)))
        return tuple(entry for entry in getattr(site, key) if essence(entry) not in present)

    return Site(**{key: absent(key) for key in SITE_KEYS})


def _add_site(scene: bpy.types.Scene, site: Site) -> Iterator[tuple[Any, Vector, Matrix]]:
    upright = Matrix.Identity(4)
    for sun in site.suns:
        obj = add_marker(scene, "SUN", sun.name, hours=sun.hours)
        if not sun.is_up:
            obj.empty_display_type = "ARROWS"  # a single arrow would be read the other way round
        towards = Vector(sun.towards).normalized()
        yield obj, towards * _SUN_DISTANCE, aim(towards)
    for role, points in (("ATTRACTOR", site.attractors), ("REPELLER", site.repellers)):
        for point in points:
            obj = add_marker(scene, role, point.name, strength=point.strength)
            yield obj, Vector(point.at), upright
    for solid in site.solids:
        yield _add_brief_solid(scene, solid), Vector(), upright


def _add_brief_solid(scene: bpy.types.Scene, solid: Solid) -> bpy.types.Object:
    # A plan with no height stays flat, where its prism would fill the sky.
    unlimited = solid.mesh is not solid.drawn and "height" not in solid.entry
    obj = add_solid(scene, solid.role.upper(), solid.name, solid.drawn if unlimited else solid.mesh)
    if unlimited and solid.role == "context":
        site_properties(obj).height = HEIGHT.high
    return obj


def _add(
    scene: bpy.types.Scene, role: str, name: str, data: Any, values: dict[str, float]
) -> bpy.types.Object:
    obj = bpy.data.objects.new(name, data)
    write_group(site_properties(obj), {"role": role, **values})
    ownership.collection(scene, "site").objects.link(obj)
    return obj
