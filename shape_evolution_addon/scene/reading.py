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
from ...core.languages import SPECS
from ...core.schema import Listing, Metric
from ...core.site.model import EXPONENT, GROUP, HEIGHT, HOURS, MIN_HOURS, STRENGTH, lists_present
from ..properties.declared import as_typed, read_group
from ..properties.goals import read_goal
from ..properties.languages import KIND_MEASURES, read_measures
from ..properties.listings import read_entries
from ..properties.scene_settings import language_of, script_of, settings_of
from ..properties.site_object import ROLES, site_objects, site_properties, site_values
from ..properties.sun_path import read_sun_path
from .frame import placement, world_matrix, world_to_site
from .outlines import outline_objects, read_outlines
from .seeds import read_loop, start_face
from .solids import read_solid, read_vertices


def scene_brief(context: Any, search_overrides: Mapping[str, Any] | None = None) -> Brief:
    data = _read_settings(context.scene)
    data["search"].update(search_overrides or {})
    data["site"], meshes = _read_site(context.scene)
    if language_of(context.scene)[0].has_outline:
        data["design"] |= read_outlines(context.scene, world_to_site(context.scene))
    return read_brief(data, lambda name, _up: meshes[name])


def site_brief(context: Any) -> Brief:
    """The site alone, whatever state the design's settings are in."""
    site, meshes = _read_site(context.scene)
    return read_brief({"language": next(iter(SPECS)), "site": site}, lambda name, _up: meshes[name])


def scene_outline(scene: bpy.types.Scene) -> Any:
    """All that `scene_brief` reads but the site objects' geometry. Quick to make and compare."""
    objects = [
        (obj.name, site_values(obj), world_matrix(obj).copy()) for obj in site_objects(scene)
    ]
    return _read_settings(scene), objects, world_to_site(scene), _read_sky(scene)


def _read_settings(scene: bpy.types.Scene) -> dict[str, Any]:
    settings = settings_of(scene)
    language, values = language_of(scene)
    design = read_group(values.design, language.settings)
    if language.text and (text := script_of(scene)):
        design |= {language.text.key: text.name, language.text.text_key: text.as_string()}
    if language.listing:
        design[language.listing.key] = read_entries(values, language.listing)
    kinds = read_measures(values.measures, KIND_MEASURES)
    return {
        "name": settings.title or scene.name,
        "description": settings.description,
        "language": language.key,
        "design": design,
        "search": read_group(settings.search, SEARCH_SETTINGS),
        "goals": {metric.key: read_goal(goal) for metric, goal in active_goals(scene)},
        "gallery": {"measures": kinds} if kinds else {},
    }


def usual_entries(scene: bpy.types.Scene, listing: Listing) -> list[dict[str, Any]]:
    language, values = language_of(scene)
    design = read_group(values.design, language.settings)
    if language.has_outline:
        design["storeys"] = max(design["storeys"], len(outline_objects(scene)))
    return listing.usual(design)


def active_goals(scene: bpy.types.Scene) -> list[tuple[Metric, Any]]:
    """The goals in force. One that needs site objects comes and goes with them."""
    goals = language_of(scene)[1].goals
    pairs = (
        (metric, getattr(goals, metric.key), implied) for metric, implied in goal_offers(scene)
    )
    return [(metric, goal) for metric, goal, implied in pairs if implied or goal.use]


def goal_offers(scene: bpy.types.Scene) -> list[tuple[Metric, bool]]:
    """The metrics whose needs the site meets, and whether each is a goal without being added."""
    language, values = language_of(scene)
    design = read_group(values.design, language.settings)
    sited = list(map(site_properties, site_objects(scene)))
    groups = (each.group for each in sited if each.role == "SUN")
    present = lists_present((ROLES[each.role].site_key for each in sited), groups)
    present |= {"suns"} if settings_of(scene).sun_path.use else set()
    offered = [metric for metric in language.metrics if present.issuperset(metric.needs)]
    usual = {metric.key for metric in offered if metric.comes_with(design, present)}
    # As in a brief, another goal on the same objects stands in for the usual one.
    used = [m for m in offered if getattr(values.goals, m.key).use]
    return [
        (metric, metric.key in usual and not metric.is_covered(m for m in used if m != metric))
        for metric in offered
    ]


def _read_sky(scene: bpy.types.Scene) -> dict[str, Any]:
    path = settings_of(scene).sun_path
    return {"sun_path": read_sun_path(path, placement(scene))} if path.use else {}


def _read_site(scene: bpy.types.Scene) -> tuple[dict[str, Any], dict[str, Mesh]]:
    to_site = world_to_site(scene)
    site = _read_sky(scene)
    meshes = {}
    for obj in site_objects(scene):
        properties = site_properties(obj)
        if properties.role == "OUTLINE":  # a design setting
            continue
        matrix = to_site @ world_matrix(obj)
        if properties.role == "SUN":
            entry = {"towards": _sun_vector(obj, matrix), **read_group(properties, [HOURS, GROUP])}
        elif properties.role in ("ATTRACTOR", "REPELLER"):
            entry = read_group(properties, [STRENGTH, EXPONENT])
            if properties.use_vertices and obj.type == "MESH":
                meshes[obj.name_full], entry["mesh"] = read_vertices(obj, matrix), obj.name_full
            else:
                entry["at"] = as_typed(matrix.translation)
        elif properties.role in ("SUPPORT", "ENTRANCE") or _is_marked_landmark(obj):
            entry = {"at": as_typed(matrix.translation)}
        elif properties.role == "SEED":
            entry = read_loop(obj, matrix, f"Seed '{obj.name}'")
        else:
            mesh, is_outline = read_solid(obj, to_site)
            meshes[obj.name_full] = mesh
            entry = {"mesh": obj.name_full}
            if properties.role == "GARDEN":
                entry |= read_group(properties, [MIN_HOURS])
            elif properties.role == "SEED_SOLID":
                entry["face"] = start_face(obj, mesh)
            elif properties.height and is_sheet(mesh):
                entry["height"] = as_typed(properties.height)
            elif is_outline and properties.role == "CONTEXT":
                entry["height"] = HEIGHT.high
        site.setdefault(ROLES[properties.role].site_key, []).append({"name": obj.name, **entry})
    return site, meshes


def _is_marked_landmark(obj: bpy.types.Object) -> bool:
    is_bare = obj.type == "EMPTY" and not obj.children and not obj.is_instancer
    return bool(is_bare and site_properties(obj).role == "LANDMARK")


def _sun_vector(obj: bpy.types.Object, matrix: Matrix) -> list[float]:
    # A light shines down its own Z axis, and an arrow points up it.
    is_arrow = obj.type == "EMPTY" and obj.empty_display_type in ("SINGLE_ARROW", "ARROWS")
    is_turned = obj.type == "EMPTY" and matrix.col[2].xy.length > 1e-6
    # Anything else marks a place in the sky.
    aimed = obj.type == "LIGHT" or is_arrow or is_turned
    towards = matrix.col[2].xyz if aimed else matrix.translation.copy()
    if towards.length < 1e-9:
        cure = "its Z scale is 0" if aimed else "it is at the origin; move it into the sky"
        raise UserError(f"Sun '{obj.name}' has no direction, because {cure}.")
    # People draw the arrow both ways, and only one of them has the sun in the sky.
    if obj.type == "EMPTY" and obj.empty_display_type == "SINGLE_ARROW" and towards.z < -1e-6:
        towards.negate()
    return [round(x, 6) + 0.0 for x in towards.normalized()[:]]
