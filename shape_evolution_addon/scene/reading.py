"""The scene as a brief."""

from collections.abc import Mapping
from typing import Any

import bpy

from ...core.brief.model import Brief
from ...core.brief.search_settings import SEARCH_SETTINGS
from ...core.languages import SPECS
from ...core.schema import Listing, Metric
from ...core.site.model import lists_present
from ...core.site.roles import ROLES
from ..properties.declared import read_group
from ..properties.goals import read_goal
from ..properties.languages import KIND_MEASURES, read_measures
from ..properties.listings import read_entries
from ..properties.scene_settings import language_of, script_of, settings_of
from ..properties.site_object import site_properties, site_values
from .coordinates import world_matrix, world_to_site
from .outlines import read_outlines, storey_count
from .placed import Placed, in_any_order, instanced_collection
from .site_reading import brief_on_site, read_sky


def scene_brief(context: Any, search_overrides: Mapping[str, Any] | None = None) -> Brief:
    data = _read_settings(context.scene)
    data["search"].update(search_overrides or {})
    if language_of(context.scene)[0].has_outline:
        data["design"] |= read_outlines(context.scene)
    return brief_on_site(context.scene, data)


def site_brief(context: Any, only_near: bool = False) -> Brief:
    """Read the site alone, whatever state the design's settings are in."""
    # A language that is drawn in its place asks nothing of the site, and so refuses none.
    language = next(key for key, spec in SPECS.items() if spec.has_outline)
    return brief_on_site(context.scene, {"language": language}, only_near)


def scene_summary(scene: bpy.types.Scene, site: list[Placed]) -> Any:
    """Return all that `scene_brief` reads but geometry, which is quick to make and compare."""
    objects = [(each.name, [*map(_summary, (each.obj, *each.instancers))]) for each in site]
    return _read_settings(scene), objects, world_to_site(scene).tolist(), read_sky(scene)


def _summary(obj: Any) -> Any:
    looks = obj.empty_display_type, obj.empty_display_size, obj.type == "LIGHT" and obj.data.type
    collection = instanced_collection(obj)
    return site_values(obj), world_matrix(obj), looks, collection and collection.instance_offset[:]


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
        design["storeys"] = max(design["storeys"], storey_count(scene))
    return listing.usual(design)


def active_goals(
    scene: bpy.types.Scene, offered: list[tuple[Metric, bool]] | None = None
) -> list[tuple[Metric, Any]]:
    """Return the goals in force. One that needs site objects comes and goes with them."""
    goals = language_of(scene)[1].goals
    offers = ((m, getattr(goals, m.key), implied) for m, implied in offered or goal_offers(scene))
    return [(metric, goal) for metric, goal, implied in offers if implied or goal.use]


def goal_offers(scene: bpy.types.Scene) -> list[tuple[Metric, bool]]:
    """Return the metrics whose needs the site meets, and whether each is a goal unasked."""
    language, values = language_of(scene)
    design = read_group(values.design, language.settings)
    sited = [(each.role, each.obj) for each in in_any_order(scene)]
    groups = (site_properties(obj).group for role, obj in sited if role == "SUN")
    present = lists_present((ROLES[role].site_key for role, _ in sited), groups)
    present |= {"suns"} if settings_of(scene).sun_path.use else set()
    offered = [metric for metric in language.metrics if present.issuperset(metric.needs)]
    usual = {metric.key for metric in offered if metric.comes_with(design, present)}
    # As in a brief, another goal on the same objects stands in for the usual one.
    used = [m for m in offered if getattr(values.goals, m.key).use]
    return [
        (metric, metric.key in usual and not metric.is_covered(m for m in used if m != metric))
        for metric in offered
    ]
