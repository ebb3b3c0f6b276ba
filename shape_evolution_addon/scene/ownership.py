"""Telling what the add-on made from what is the user's.

The scene lists each object that we made. A copy is not on that list, and an object that the user
has renamed, moved, refiled or modelled on no longer matches its fingerprints: both are the user's
for good. The object and its mesh each carry their own, because undo can roll back either alone.
"""

import re
import zlib
from typing import Any

import bpy

from ..properties.scene_settings import settings_of
from ..properties.site_object import site_values
from .meshes import vertex_array
from .placed import is_among

_FINGERPRINT = "shape_evolution_fingerprint"


def claim(obj: Any, with_shape: bool = True) -> None:
    """Note the object as ours, as it stands now."""
    obj[_FINGERPRINT] = _pose(obj)
    if with_shape and obj.data:
        obj.data[_FINGERPRINT] = shape_of(obj.data)


def fingerprint(obj: Any, more: object) -> int:
    """Return a number that changes with its place, its role, its shape or one more value."""
    return _checksum(repr((_pose(obj), shape_of(obj.data), more)).encode())


def was_ours(obj: Any) -> bool:
    return _FINGERPRINT in obj


def is_ours(scene: bpy.types.Scene, obj: Any, purpose: str) -> bool:
    """Return whether an object on one of our lists stands in this scene as we left it."""
    if obj is None or obj.mode != "OBJECT" or obj.get(_FINGERPRINT) != _pose(obj):
        return False
    # Deleting a collection hands its objects to the scene's own.
    homes = {_home(each, purpose) for each in bpy.data.scenes} | {scene.collection}
    data = obj.data
    return (
        is_among(obj, scene.objects)
        and homes.issuperset(obj.users_collection)
        and not (obj.modifiers or obj.constraints or obj.parent or obj.animation_data)
        and (not data or (data.users == 1 and data.get(_FINGERPRINT) == shape_of(data)))
    )


def may_change(scene: bpy.types.Scene, obj: Any, purpose: str) -> bool:
    return is_ours(scene, obj, purpose) and not is_shared(scene, obj, purpose)


def is_shared(scene: bpy.types.Scene, obj: Any, purpose: str) -> bool:
    """Return whether a linked copy of the scene has it too."""
    return any(is_among(obj, home.objects) for home in _homes_elsewhere(scene, purpose))


def release(scene: bpy.types.Scene, entry: Any, purpose: str) -> None:
    """Take the object out of the scene if it is still ours, and otherwise leave it to the user."""
    obj, entry.object = entry.object, None
    is_spare = is_ours(scene, obj, purpose) and not obj.children
    if is_spare and is_shared(scene, obj, purpose):
        for home in {collection(scene, purpose), scene.collection} & set(obj.users_collection):
            home.objects.unlink(obj)
    # Our list is all that keeps an object which the user has deleted.
    elif is_spare or (obj and not obj.users):
        bpy.data.objects.remove(obj)
    shapes: list[Any] = [*bpy.data.meshes, *bpy.data.curves]
    if unused := [data for data in shapes if not data.users and data.get(_FINGERPRINT)]:
        bpy.data.batch_remove(unused)


def collection(scene: bpy.types.Scene, purpose: str) -> bpy.types.Collection:
    """Return the scene's own collection for a purpose, such as site or kept, made if missing."""
    found, top = _home(scene, purpose), scene.collection
    if found in top.children_recursive:
        if found not in _homes_elsewhere(scene, purpose) or found not in top.children[:]:
            return found
        # A linked copy of the scene shares it. From here on, each goes its own way.
        top.children.unlink(found)
        found = found.copy()
    # One that was deleted in the Outliner lingers, empty, for as long as we point to it.
    elif found is None or found.users > 1 or found.all_objects:
        found = bpy.data.collections.new(f"Shape Evolution {purpose.capitalize()}")
    setattr(settings_of(scene), f"{purpose}_collection", found)
    top.children.link(found)
    return found


def new_object(scene: bpy.types.Scene, purpose: str, name: str, data: Any) -> Any:
    obj = bpy.data.objects.new(name, data)
    collection(scene, purpose).objects.link(obj)
    return obj


def _home(scene: bpy.types.Scene, purpose: str) -> Any:
    return getattr(settings_of(scene), f"{purpose}_collection")


def _homes_elsewhere(scene: bpy.types.Scene, purpose: str) -> list[Any]:
    homes = ((other, _home(other, purpose)) for other in bpy.data.scenes if other != scene)
    return [home for other, home in homes if home in other.collection.children[:]]


def _pose(obj: Any) -> int:
    # A full copy of the scene numbers our objects, and they are ours there too.
    name = re.sub(r"\.\d{3,}$", "", obj.name)
    return _checksum(repr((name, [row[:] for row in obj.matrix_basis], site_values(obj))).encode())


def shape_of(data: Any) -> int:
    if isinstance(data, bpy.types.Curve):
        splines = [(s.use_cyclic_u, [(p.co[:], p.radius) for p in s.points]) for s in data.splines]
        return _checksum(repr((splines, data.bevel_depth, data.extrude)).encode())
    is_mesh = isinstance(data, bpy.types.Mesh)
    return _checksum(vertex_array(data).data) ^ len(data.loops) if is_mesh else -1


def _checksum(content: bytes | memoryview) -> int:
    return zlib.crc32(content) >> 1  # a custom property holds 31 bits and a sign
