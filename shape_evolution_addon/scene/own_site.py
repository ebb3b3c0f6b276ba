"""A preset on the user's own site, which gains only what the preset cannot do without."""

import math

import bpy
from mathutils import Matrix

from ...core.brief.model import Brief
from ...core.site.model import Site
from ...core.site.roles import ROLES, SITE_ROLES
from ..properties.declared import write_group
from ..properties.scene_settings import language_of, settings_of
from ..properties.site_object import site_properties
from . import ownership
from .new_objects import middle_and_beside
from .outlines import outline_loops
from .placed import placed_objects
from .reading import goal_offers
from .site_building import add_site, clear_site


def has_own_site(scene: bpy.types.Scene) -> bool:
    """Return whether the user has a plot, or any role in a scene that has had no preset's site.

    What is added to a preset's site belongs to that, but for neighbours where the preset has none.
    """
    settings = settings_of(scene)
    made = [entry.object for entry in settings.preset_objects]
    ours = {obj for obj in made if ownership.is_ours(scene, obj, "site")}
    own = {each.role for each in placed_objects(scene) if each.obj not in ours}
    if settings.site_note or not (made or has_preset(scene)):
        return bool(own)
    around = {"CONTEXT", "GROUND"}
    has_ground = any(site_properties(obj).role in {"BOUNDARY", *around} for obj in ours)
    return "BOUNDARY" in own or bool(own & around and not has_ground)


def has_preset(scene: bpy.types.Scene) -> bool:
    return settings_of(scene).title not in ("", language_of(scene)[0].label)


def complete_site(scene: bpy.types.Scene, brief: Brief) -> None:
    """Add what the brief needs and the site has none of, and leave a note that says so."""
    settings = settings_of(scene)
    made = [entry.object for entry in settings.preset_objects if entry.object]
    # To reshape a preset's plot is to make its whole site one's own.
    if any(
        site_properties(obj).role == "BOUNDARY" and not ownership.is_ours(scene, obj, "site")
        for obj in made
        if obj.users_collection
    ):
        settings.preset_objects.clear()
    clear_site(scene)

    present = {ROLES[each.role].site_key for each in placed_objects(scene)}
    present |= {"supports"} if "seeds" in present else set()  # they hold the preset's own seed
    lacking = (key for key, role in SITE_ROLES.items() if role.shapes_design and key not in present)
    wanted = {key: brief.site.entries(key) for key in lacking}
    middle = middle_and_beside(scene)[0]
    add_site(scene, Site().with_entries(wanted), outline_loops(brief), middle)
    added = [key.replace("_", " ") for key, entries in wanted.items() if entries]
    if _depends_on_sun(brief) and "suns" not in present and not settings.sun_path.use:
        added += _add_suns(scene, brief.site, middle)

    offered = {metric.key for metric, _ in goal_offers(scene)}
    idle = [brief.language.metric(key).label for key in brief.goals if key not in offered]
    settings.site_note = "Your site is kept, with its place and north."
    for start, words in (("Added", added), ("It has nothing to measure for", idle)):
        settings.site_note += f" {start}: {', '.join(words)}." if words else ""


def _depends_on_sun(brief: Brief) -> bool:
    """Return whether a goal that needs suns is required, or counts as much as any."""
    greatest = max((goal.weight for goal in brief.goals.values()), default=0)
    chief = (key for key, goal in brief.goals.items() if goal.required or goal.weight == greatest)
    return any(need.endswith("suns") for key in chief for need in brief.language.metric(key).needs)


def _add_suns(scene: bpy.types.Scene, site: Site, middle: Matrix) -> list[str]:
    """Add suns by the scene's own north, or a sun path at its own place, and say which."""
    path = settings_of(scene).sun_path
    north = Matrix.Rotation(math.radians(path.north), 4, "Z")
    to_world = Matrix.Translation(middle.translation) @ north
    add_site(scene, Site(suns=site.suns), [], to_world)
    if site.sun_path:
        hours = {key: site.sun_path[key] for key in ("from_hour", "to_hour")}
        write_group(path, {"use": True, "dates": ", ".join(site.sun_path["dates"]), **hours})
        return [f"the sun path, at latitude {path.latitude:.1f}°"]
    return ["suns"] * bool(site.suns)
