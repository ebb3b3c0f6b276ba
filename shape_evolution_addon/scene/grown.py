"""The design that the scene's script makes without evolving. It takes the champion's place."""

from typing import Any

import bpy

from ...core.geometry.mesh import Mesh
from ...core.worker.answers import Growth
from ..properties.scene_settings import language_of, settings_of
from . import display, ownership
from .coordinates import design_placement, units_per_metre
from .meshes import fill_mesh


def current(scene: bpy.types.Scene) -> Any:
    """Return the design, or None if growth is off or the user has deleted or changed it."""
    obj = settings_of(scene).grown.object
    is_live = obj and obj.get("language") == settings_of(scene).language
    return obj if is_live and ownership.may_change(scene, obj, "champion") else None


def begin(scene: bpy.types.Scene) -> None:
    if current(scene) is None:
        end(scene)
        obj = display.add_design(scene, "champion", "Grown Design", language_of(scene)[0].key)
        settings_of(scene).grown.object = obj
        ownership.claim(obj)
    settings_of(scene).grown_to = -1
    display.hide_champion(scene, True)


def show(scene: bpy.types.Scene, answer: Growth) -> None:
    if obj := current(scene):
        fill_mesh(obj.data, Mesh(**answer["mesh"]), units_per_metre(scene))
        obj["metrics"], obj["steps"] = answer["metrics"], answer["steps"]
        obj.matrix_world = design_placement(scene, answer["origin"])
        ownership.claim(obj)


def end(scene: bpy.types.Scene) -> bool:
    """Take the design away, and return whether growth was on."""
    entry = settings_of(scene).grown
    was_on = entry.object is not None
    if was_on:
        ownership.release(scene, entry, "champion")
        display.hide_champion(scene, False)
    return was_on
