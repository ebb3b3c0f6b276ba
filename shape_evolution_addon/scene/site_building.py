"""A brief as the scene's settings and site objects."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from pathlib import PureWindowsPath
from typing import Any

import bpy
from mathutils import Matrix, Vector

from ...core.brief.model import Brief
from ...core.errors import UserError
from ...core.site.entries import Direction, Line, Point, Seed, Solid
from ...core.site.model import SITE_KEYS, Site
from ...core.site.role_settings import HEIGHT
from ...core.site.roles import ROLES, SUN_DISTANCE, Kind
from ..properties.declared import write_group
from ..properties.goals import write_goal
from ..properties.languages import kind_slots
from ..properties.listings import unusual_entries, write_entries
from ..properties.scene_settings import language_of, settings_of
from ..properties.site_object import site_objects, site_properties
from ..properties.sun_path import write_sun_path
from . import ownership
from .coordinates import design_placement, origin_object, units_per_metre
from .evaluation import rounded
from .georeference import take_place
from .new_objects import add_curve, add_marker, add_origin, add_solid, put_at
from .outlines import outline_loops, outline_objects
from .placed import Placed
from .reading import site_brief


def text_block(name: str, content: str) -> Any:
    """Return a text block that says just this, which is made if there is none."""
    texts = (text for text in bpy.data.texts if text.is_editable)
    text = next((text for text in texts if text.as_string() == content), None)
    if text is None:
        text = bpy.data.texts.new(PureWindowsPath(name).name)
        text.from_string(content)
        text.cursor_set(0)
    return text


def apply_settings(scene: bpy.types.Scene, brief: Brief) -> None:
    """Take on all of a brief but its site."""
    settings = settings_of(scene)
    settings.title, settings.description = brief.name, brief.description
    settings.language, settings.site_note, settings.offered_site = brief.language.key, "", ""
    values = language_of(scene)[1]
    write_group(settings.search, brief.search)
    write_group(values.design, {s.key: brief.design[s.key] for s in brief.language.settings})
    if listing := brief.language.listing:
        write_entries(values, unusual_entries(listing, brief.design))
    if kind := brief.language.text:
        name, text = brief.design[kind.key] or kind.label, brief.design[kind.text_key]
        values.script = text_block(name, text) if text else None
    for metric in brief.language.metrics:
        write_goal(getattr(values.goals, metric.key), metric, brief.goals.get(metric.key))
    write_group(values.measures, kind_slots(brief.gallery_measures))


def apply_site(scene: bpy.types.Scene, brief: Brief, restoring: bool) -> None:
    """Put the brief's site in place of the last brief's.

    When a run's brief is restored, an object of the same name is the very one that it was made on.
    If we made that and the user has only moved it, it goes back. Otherwise it stays as it is.
    """
    settings, site, origin = settings_of(scene), brief.site, brief.origin
    if origin.is_moved and not origin.found and not origin_object(scene):
        add_origin(scene, origin)
    # Objects are made about the origin, so that single precision holds them on a map's grid.
    about = origin if origin_object(scene) else origin._replace(turn=0.0)
    to_world = design_placement(scene, about.pose)
    unturned = to_world @ Matrix.Rotation(math.radians(-about.turn), 4, "Z")
    write_sun_path(settings.sun_path, site.sun_path, unturned)
    take_place(scene, site.map and site.map.seen_from(about), to_world, restoring)
    outlines = outline_loops(brief)
    entries = chain(outlines, *map(site.entries, SITE_KEYS))
    names = {entry.name for entry in entries if restoring}
    namesakes = [obj for obj in site_objects(scene) if Placed(obj).name in names]
    for obj in filter(ownership.was_ours, namesakes):
        if all(entry.object != obj for entry in settings.preset_objects):
            settings.preset_objects.add().object = obj
        ownership.claim(obj, with_shape=False)
    clear_site(scene)
    if origin_object(scene):
        site = _without_existing(site.seen_from(about), names)
    else:
        site = _without_existing(site, names).seen_from(about)
    add_site(scene, site, Site(seeds=tuple(outlines)).seen_from(about).seeds, to_world)


def clear_site(scene: bpy.types.Scene) -> None:
    """Take away the last brief's objects, but for those that the user has made their own."""
    for entry in settings_of(scene).preset_objects:
        ownership.release(scene, entry, "site")
    settings_of(scene).preset_objects.clear()


def add_site(
    scene: bpy.types.Scene, site: Site, outlines: Sequence[Seed], to_world: Matrix
) -> None:
    """Add an object for each entry and each outline, but none for the sun path's suns."""
    site = replace(site, suns=site.placed_suns)
    # An outline of the user's own stands in for the brief's.
    lists: dict[str, Any] = {"OUTLINE": [] if outline_objects(scene) else outlines}
    for key, role in ROLES.items():
        for entry in lists.get(key, site.entries(role.site_key)):
            (obj, position), values = _add_entry(scene, key, entry), entry.as_data()
            write_group(
                site_properties(obj),
                {s.key: values[s.key] for s in role.settings if s.key in values},
            )
            matrix = to_world @ Matrix.Translation(position * units_per_metre(scene))
            put_at(obj, matrix, values.get("towards"))
            settings_of(scene).preset_objects.add().object = obj


def _without_existing(site: Site, names: set[str]) -> Site:
    """Leave out what the user's own objects already give, such as those that a run was made on."""
    try:
        standing = site_brief(bpy.context).site
    except UserError:
        return site

    def signatures(entry: Any) -> set[Any]:
        if entry.name in names:
            return {entry.name}
        if not isinstance(entry, Solid):
            return {entry}
        meshes = entry.whole, entry.drawn
        return {(entry.name, rounded(mesh.vertices[mesh.corners]).tobytes()) for mesh in meshes}

    def absent(key: str) -> Any:
        present = set().union(*map(signatures, standing.entries(key)))
        return [entry for entry in site.entries(key) if not signatures(entry) & present]

    return site.with_entries({key: absent(key) for key in SITE_KEYS})


def _add_entry(scene: bpy.types.Scene, role: str, entry: Any) -> tuple[Any, Vector]:
    """Return a new object for the entry, and where its origin goes, in metres."""
    match entry:
        case Direction():
            obj: Any = add_marker(scene, role, entry.name)
            if not entry.is_up:
                obj.empty_display_type = "ARROWS"  # a single arrow may be read the other way round
            return obj, Vector(entry.towards).normalized() * SUN_DISTANCE
        case Point():
            return add_marker(scene, role, entry.name), Vector(entry.at)
        case Seed():
            return add_curve(scene, role, entry.name, entry.outline, entry.masses), Vector()
        case Line():
            return add_curve(scene, role, entry.name, entry.line), Vector()
    if "at" in entry.entry:
        return add_marker(scene, role, entry.name), Vector(entry.mesh.bounds().mean(axis=0))
    # A plan with no height stays flat, where its prism would fill the sky. So does a slope.
    height = entry.entry.get("height", 0)
    stays_flat = entry.kind is Kind.SOLID and entry.is_raised and (entry.is_ground or not height)
    obj = add_solid(scene, role, entry.name, entry.drawn if stays_flat else entry.whole)
    if stays_flat and (height or role == "CONTEXT"):
        site_properties(obj).height = height or HEIGHT.high
    return obj, Vector()
