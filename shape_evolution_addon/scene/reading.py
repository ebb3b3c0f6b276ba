"""The scene as a brief."""

from collections.abc import Mapping
from typing import Any

import bpy
from mathutils import Matrix

from ...core.brief.model import Brief
from ...core.brief.reader import read_brief
from ...core.brief.search_settings import SEARCH_SETTINGS
from ...core.errors import UserError
from ...core.geometry.mesh import Mesh
from ...core.geometry.polygons import is_sheet
from ...core.schema import Metric
from ...core.site.model import HOURS, STRENGTH
from ..properties.declared import as_typed, read_group
from ..properties.goals import read_goal
from ..properties.scene_settings import language_of, settings_of
from ..properties.site_object import ROLES, site_objects, site_properties
from .frame import world_to_site
from .solids import read_solid


def scene_brief(context: Any, search_overrides: Mapping[str, Any] | None = None) -> Brief:
    scene = context.scene
    settings = settings_of(scene)
    language, values = language_of(scene)
    site, meshes = _read_site(scene, context.evaluated_depsgraph_get())
    data = {
        "name": settings.title or scene.name,
        "description": settings.description,
        "language": language.key,
        "design": read_group(values.design, language.settings),
        "search": {**read_group(settings.search, SEARCH_SETTINGS), **(search_overrides or {})},
        "goals": {metric.key: read_goal(goal) for metric, goal in active_goals(scene)},
        "site": site,
    }
    return read_brief(data, lambda name, _up: meshes[name])


def active_goals(scene: bpy.types.Scene) -> list[tuple[Metric, Any]]:
    """The goals in force. One that needs site objects comes and goes with them."""
    language, values = language_of(scene)
    present = {ROLES[site_properties(obj).role].site_key for obj in site_objects(scene)}
    goals = [(metric, getattr(values.goals, metric.key)) for metric in language.metrics]
    return [(m, goal) for m, goal in goals if (m.needs in present if m.needs else goal.use)]


def _read_site(scene: bpy.types.Scene, depsgraph: Any) -> tuple[dict[str, Any], dict[str, Mesh]]:
    to_site = world_to_site(scene)
    site: dict[str, Any] = {}
    meshes = {}
    for obj in site_objects(scene):
        properties = site_properties(obj)
        matrix = to_site @ obj.evaluated_get(depsgraph).matrix_world
        if properties.role == "SUN":
            entry = {"towards": _sun_vector(obj, matrix), **read_group(properties, [HOURS])}
        elif properties.role in ("ATTRACTOR", "REPELLER"):
            at = [as_typed(x) for x in matrix.translation[:]]
            entry = {"at": at, **read_group(properties, [STRENGTH])}
        else:
            mesh = meshes[obj.name_full] = read_solid(obj, depsgraph, to_site)
            entry = {"mesh": obj.name_full}
            if properties.height and is_sheet(mesh):
                entry["height"] = as_typed(properties.height)
        site.setdefault(ROLES[properties.role].site_key, []).append({"name": obj.name, **entry})
    return site, meshes


def _sun_vector(obj: bpy.types.Object, matrix: Matrix) -> list[float]:
    # A light shines down its own Z axis, and an arrow points up it.
    aimed = obj.type in ("LIGHT", "EMPTY")
    towards = matrix.col[2].xyz if aimed else matrix.translation.copy()
    if towards.length < 1e-9:
        cure = "its Z scale is 0" if aimed else "it is at the origin; move it into the sky"
        raise UserError(f"Sun '{obj.name}' has no direction, because {cure}.")
    # People draw the arrow both ways, and only one of them has the sun in the sky.
    if obj.type == "EMPTY" and obj.empty_display_type == "SINGLE_ARROW" and towards.z < -1e-6:
        towards.negate()
    return [round(x, 6) + 0.0 for x in towards.normalized()[:]]
