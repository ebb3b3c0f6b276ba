"""Finding what was imported, and telling whether the user has edited it since.

Imported objects are the user's. Only another import replaces any, and only those that are as it
made them. A copy has another name, and so counts as edited.
"""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import bpy

from ...properties.site_object import site_properties
from .. import ownership

BUILDING, PARCEL, STREET, GROUND, PLOT = "building", "parcel", "street", "ground", "plot"
TOP, BUILDINGS, STREETS, SET_ASIDE = "Imported Site", "Buildings", "Streets", "Set Aside"
GUESSED = "height_guessed"  # on an object: how many of its buildings have a guessed height
_KIND, _FEATURES, _AS_MADE = (f"shape_evolution_{key}" for key in ("import", "features", "as_made"))

# By its number in an object: a feature's name, and a key by which another import knows it.
Features = Mapping[int, tuple[str, str]]


def imported(scene: Any, kind: str | None = None) -> list[Any]:
    found = (obj for obj in scene.objects if _KIND in obj and obj.is_editable)
    return [obj for obj in found if kind in (None, kind_of(obj))]


def kind_of(data: Any) -> str:
    return str(data.get(_KIND, ""))


def plot_of(scene: bpy.types.Scene) -> Any:
    plots = (obj for obj in imported(scene, PLOT) if site_properties(obj).role == "BOUNDARY")
    return next((obj for obj in plots if obj.type == "CURVE"), None)


def guessed(scene: bpy.types.Scene) -> list[Any]:
    """Return the objects on the site whose buildings' heights were guessed."""
    found = (obj for obj in imported(scene, BUILDING) if obj.get(GUESSED))
    return [obj for obj in found if site_properties(obj).role != "NONE"]


def features_of(obj: Any) -> Features:
    return {int(n): (name, key) for n, (name, key) in json.loads(obj.get(_FEATURES, "{}")).items()}


def mark(obj: Any, kind: str, features: Features) -> None:
    obj[_KIND], obj[_FEATURES] = kind, json.dumps(features)


def note_as_made(obj: Any) -> None:
    obj[_AS_MADE] = _state(obj)


def let_go(obj: Any) -> None:
    """Leave it out of later imports: none replaces it, and it stands in for nothing."""
    obj.pop(_AS_MADE, None)
    mark(obj, kind_of(obj), {n: (name, "") for n, (name, _) in features_of(obj).items()})


def is_as_made(obj: Any) -> bool:
    has_more = obj.modifiers or obj.constraints or obj.parent or obj.animation_data
    return not has_more and obj.get(_AS_MADE) == _state(obj)


@contextmanager
def changing(obj: Any) -> Iterator[None]:
    """Make a change that does not count as the user's."""
    was_as_made = is_as_made(obj)
    yield
    if was_as_made:
        note_as_made(obj)


def _state(obj: Any) -> int:
    homes = [kind_of(home) for home in obj.users_collection]
    materials = [slot.material and slot.material.name for slot in obj.material_slots]
    return ownership.fingerprint(obj, (obj.name, homes, materials))


def found_collection(scene: Any, name: str) -> Any:
    """Return one of the import's collections, whatever the user has renamed it, or else None."""
    own = (each for each in scene.collection.children_recursive if each.is_editable)
    return next((each for each in own if kind_of(each) == name), None)


def collection(scene: Any, name: str) -> Any:
    """Return one of the import's collections, which is made if it is missing."""
    if found := found_collection(scene, name):
        return found
    parent = scene.collection if name == TOP else collection(scene, TOP)
    made: Any = bpy.data.collections.new(name)
    made[_KIND], made.hide_render = name, name == SET_ASIDE
    parent.children.link(made)
    # By the eye, which the Outliner shows.
    for layer in scene.view_layers if name == SET_ASIDE else ():
        _hide(layer.layer_collection, made)
    return made


def _hide(layer: Any, hidden: bpy.types.Collection) -> None:
    if layer.collection == hidden:
        layer.hide_viewport = True
    for child in layer.children:
        _hide(child, hidden)


def remove(scene: Any, objects: list[Any]) -> None:
    """Take objects out of the scene, with the meshes and the collections that this empties."""
    shapes = {obj.data for obj in objects if obj.data}
    bpy.data.batch_remove(objects)
    bpy.data.batch_remove([data for data in shapes if not data.users])
    for name in (BUILDINGS, STREETS, SET_ASIDE, TOP):
        if (home := found_collection(scene, name)) and not (home.objects or home.children):
            bpy.data.collections.remove(home)
