"""Which objects make up the site. This reads no geometry, so the sidebar may ask as it draws."""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import Any, NamedTuple

import bpy

from ...core.limits import ENTRIES
from ...core.site.roles import ROLES, Kind
from ..properties.site_object import site_properties


class Placed(NamedTuple):
    """A Placed is an object where it stands, or one instance of it."""

    obj: Any
    instancers: tuple[Any, ...] = ()  # the collection instances that it is in, outermost first
    ignores_roles: bool = False  # it is wanted only for its faces

    @property
    def role(self) -> str:
        return "NONE" if self.ignores_roles else str(site_properties(self.obj).role)

    @property
    def kind(self) -> Kind:
        return ROLES[self.role].kind

    @property
    def is_marker(self) -> bool:
        """It is true if only its own place and turn count, and nothing that is under it."""
        return self.kind in (Kind.DIRECTION, Kind.POINT)

    @property
    def name(self) -> str:
        # A full name has its library's, which tells it from a local object of the same name.
        return " in ".join(obj.name_full.strip() for obj in (self.obj, *self.instancers[::-1]))

    @property
    def subject(self) -> str:
        """A message about it begins with this."""
        return f"{ROLES[self.role].label} '{self.name}'"


def placed_objects(scene: bpy.types.Scene, role: str | None = None) -> list[Placed]:
    """Return all that have a role, or this role, by name, so that collections' order has no say."""
    found = [each for each in in_any_order(scene) if role is None or each.role == role]
    return sorted(found, key=lambda each: _sorting_key(each.name))


def in_any_order(scene: bpy.types.Scene) -> list[Placed]:
    """Return all that have a role. In a town it is several times sooner than sorting them."""
    found = roles_among(scene_objects(scene))
    # One that is instanced and excluded is only the pattern for its instances.
    if patterns := {each.obj for each in found if each.instancers}:
        for layer in (layer for each in _with_backgrounds(scene) for layer in each.view_layers):
            patterns.difference_update(_included(layer.layer_collection))
        found = [each for each in found if each.instancers or each.obj not in patterns]
    return found


def roles_among(objects: Iterable[Any]) -> list[Placed]:
    """Return those that have a role, and any such in the collections that they instance."""

    @cache
    def inside(collection: Any) -> list[Placed]:
        return list(search(collection.all_objects))

    def search(objects: Iterable[Any]) -> Iterator[Placed]:
        for obj in objects:
            if site_properties(obj).role != "NONE":
                yield Placed(obj)
            if collection := instanced_collection(obj):
                for each in inside(collection):
                    yield Placed(each.obj, (obj, *each.instancers))

    return list(search(objects))


class Groups:
    """A bare empty stands for the objects under it, as in a model that was imported."""

    def __init__(self, scene: bpy.types.Scene) -> None:
        self._scene = scene
        self._children: dict[Any, dict[Any, list[Any]]] = {}  # by collection, then by parent

    def members(self, placed: Placed) -> list[Any]:
        """Return the objects that give it its shape, less any with a role of its own."""
        if not is_group(placed.obj) or placed.is_marker:
            return [placed.obj]
        children, found, waiting = self._children_around(placed), [], [placed.obj]
        while waiting:
            for child in children.get(waiting.pop(), ()):
                has_role = site_properties(child).role != "NONE" and placed.role != "NONE"
                found += [child] * (not has_role)
                waiting += [child] * (not (has_role and is_group(child)))
        cutters = {cutter for obj in found for cutter in _cutters(obj)}
        return sorted((obj for obj in found if obj not in cutters), key=lambda obj: obj.name_full)

    def holds_roles(self, placed: Placed) -> bool:
        """Return whether anything under or in it has a role of its own."""
        below = [obj for obj in self.members(placed) if obj != placed.obj]
        children = self._children_around(placed)
        below += [child for obj in (placed.obj, *below) for child in children.get(obj, ())]
        return any(each != Placed(placed.obj) for each in roles_among([placed.obj, *below]))

    def _children_around(self, placed: Placed) -> dict[Any, list[Any]]:
        # `Object.children` searches the whole file each time, other scenes too.
        home = instanced_collection(placed.instancers[-1]) if placed.instancers else None
        if home not in self._children:
            children = self._children[home] = {}
            for obj in home.all_objects if home else scene_objects(self._scene):
                children.setdefault(obj.parent, []).append(obj)
        return self._children[home]


def contributors(scene: bpy.types.Scene, site: Iterable[Placed]) -> set[Any]:
    """Return every object whose place or shape is part of the site's."""
    groups, searched = Groups(scene), set()
    found = {obj for each in site for obj in groups.members(each)}
    waiting = list(found)
    while waiting:
        obj = waiting.pop()
        if (collection := instanced_collection(obj)) and collection not in searched:
            searched.add(collection)
            waiting += collection.all_objects
        found.update([obj, *(obj.children if instances_children(obj) else ())])
    return found


def is_group(obj: Any) -> bool:
    return obj.type == "EMPTY" and not is_box(obj) and not instanced_collection(obj)


def is_box(obj: Any) -> bool:
    is_cube = obj.type == "EMPTY" and obj.empty_display_type == "CUBE"
    return is_cube and not instanced_collection(obj)


def instanced_collection(obj: Any) -> Any:
    return obj.instance_collection if obj.instance_type == "COLLECTION" else None


def instances_children(obj: Any) -> bool:
    return obj.instance_type in ("VERTS", "FACES")


def is_among(obj: Any, objects: Any) -> bool:
    """Return whether it is in the list. Blender looks up by name, which a linked one may share."""
    namesake = objects.get(obj.name) if obj else None
    return namesake is not None and (namesake == obj or obj in objects[:])


def scene_objects(scene: bpy.types.Scene) -> list[Any]:
    """Return the scene's objects, with those of its background scenes."""
    return list(dict.fromkeys(obj for each in _with_backgrounds(scene) for obj in each.objects))


def enabled_objects(layer: Any) -> set[Any]:
    """Return what Blender evaluates in a view layer, with any that only the eye has hidden.

    `is_evaluated` does not tell: it is true of whatever is pointed to, evaluated or not.
    """
    included = _included(layer.layer_collection, only_enabled=True)
    return {obj for obj in included if not obj.hide_viewport}


def _cutters(obj: Any) -> Iterator[Any]:
    for modifier in (each for each in obj.modifiers if each.type == "BOOLEAN"):
        if modifier.operand_type == "OBJECT":
            yield modifier.object
        elif modifier.collection:
            # Blender passes over the object itself, if that is in the collection too.
            yield from (each for each in modifier.collection.all_objects if each != obj)


def _included(layer_collection: Any, only_enabled: bool = False) -> Iterator[Any]:
    """Yield the objects that are not excluded, as a view layer's own list lags behind a script."""
    if only_enabled and layer_collection.collection.hide_viewport:
        return
    if not layer_collection.exclude:
        yield from layer_collection.collection.objects
    for child in layer_collection.children:
        yield from _included(child, only_enabled)


def _with_backgrounds(scene: Any) -> Iterator[Any]:
    while scene:
        yield scene
        scene = scene.background_set


@lru_cache(ENTRIES.most)
def _sorting_key(name: str) -> tuple[str, str]:
    """Pad numbers so that Attractor 2 sorts before Attractor 10, as in the brief they came from."""
    return re.sub("[0-9]+", lambda number: number[0].zfill(12), name), name
