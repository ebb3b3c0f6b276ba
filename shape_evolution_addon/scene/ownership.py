"""Telling what the add-on made from what is the user's.

The scene lists each object that we made, with a fingerprint. A copy is not on that list, and an
object that the user has renamed or modelled on no longer matches. Both are the user's for good.
"""

import zlib
from typing import Any

import bpy

from ..properties.scene_settings import settings_of
from .meshes import vertex_array


def claim(entry: Any, obj: bpy.types.Object) -> None:
    """Note the object as ours, as it stands now."""
    # Assigning a pointer makes Blender rebuild its dependency graph.
    if entry.object != obj:
        entry.object = obj
    if entry.mesh != obj.data:
        entry.mesh = obj.data
    entry.fingerprint = _fingerprint(obj)


def is_untouched(entry: Any) -> bool:
    obj = entry.object
    return bool(
        obj
        and obj.mode == "OBJECT"
        and obj.data == entry.mesh
        and not (obj.modifiers or obj.constraints or obj.parent or obj.animation_data)
        and not _is_shared(entry)
        and entry.fingerprint == _fingerprint(obj)
    )


def let_go(entry: Any) -> None:
    """Delete the object if it is still ours, and otherwise leave it to the user."""
    obj, mesh = entry.object, entry.mesh
    deleted_by_user = obj is not None and not obj.users_collection and obj.users == 1
    doomed = deleted_by_user or (is_untouched(entry) and not obj.children)
    entry.object = entry.mesh = None
    if doomed:
        bpy.data.objects.remove(obj)
    if mesh and not mesh.users:
        bpy.data.meshes.remove(mesh)


def collection(scene: bpy.types.Scene, purpose: str) -> bpy.types.Collection:
    """The scene's site, champion, gallery or kept collection, made if it is missing."""
    settings, key = settings_of(scene), f"{purpose}_collection"
    found = getattr(settings, key)
    if found is None or found not in scene.collection.children_recursive:
        # One that was deleted in the Outliner lingers, empty, for as long as we point to it.
        if found is None or found.users > 1 or found.all_objects:
            found = bpy.data.collections.new(f"Shape Evolution {purpose.capitalize()}")
            setattr(settings, key, found)
        scene.collection.children.link(found)
    return found


def _is_shared(entry: Any) -> bool:
    # The mesh's own users are the object and the entry.
    return bool(entry.mesh and entry.mesh.users > 2)


def _fingerprint(obj: bpy.types.Object) -> str:
    if not isinstance(obj.data, bpy.types.Mesh):
        return obj.name
    return f"{obj.name} {len(obj.data.loops)} {zlib.crc32(vertex_array(obj.data).data)}"
