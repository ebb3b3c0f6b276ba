"""Giving objects roles, adding site objects, and switching goals on and off."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import bpy
import numpy as np

from ...core.errors import UserError, suggest
from ...core.geometry.mesh import Mesh
from ...core.goals.guidance import GUIDANCE
from ...core.measures.registry import MIN_SUN_HOURS
from ...core.site.roles import ROLES
from ..properties.declared import argument, field
from ..properties.scene_settings import language_of, settings_of
from ..properties.site_object import ROLE_ITEMS, require_editable, site_properties, write_site_value
from ..scene import ownership
from ..scene.coordinates import units_per_metre, world_matrix
from ..scene.display import shown_objects
from ..scene.new_objects import add_solid, add_usual, middle_and_beside, step_aside
from ..scene.placed import instanced_collection, placed_objects
from .base import Operator, select_only
from .view import bring_into_view, sideways

ADDABLE = tuple(key for key, role in ROLES.items() if role.look.place)
_APART = 5  # m between two new markers, at least
_AMPLE_HOURS = max(guidance.hours for guidance in GUIDANCE.values())


class SetRole(Operator):
    """Give the selected objects a role on the site"""

    __annotations__ = {"role": field("Role", "The new role", None, items=ROLE_ITEMS)}

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return f"Give the selected objects this role. {ROLES[properties.role].tooltip}"

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select an object first")
        return len(context.view_layer.objects.selected) > 0

    def act(self, context: Any) -> None:
        shown = [*shown_objects(context.scene), settings_of(context.scene).grown.object]
        chosen = [obj for obj in context.view_layer.objects.selected if obj not in shown]
        if not chosen:
            raise UserError("A design that is still evolving cannot have a role: keep it first.")
        for obj in chosen:
            require_editable(obj)
        for obj in chosen:
            _give_role(context.scene, obj, self.properties.role)


def _give_role(scene: bpy.types.Scene, obj: Any, role: str) -> None:
    is_new_sun = role == "SUN" and site_properties(obj).role != "SUN"
    write_site_value(obj, "role", role)
    if is_new_sun:
        _set_first_hours(scene, obj)


def _set_first_hours(scene: bpy.types.Scene, sun: Any) -> None:
    """Give the first sun enough hours to make a room sunlit, and those that follow as many."""
    design = language_of(scene)[1].design
    enough = max(_AMPLE_HOURS, getattr(design, MIN_SUN_HOURS.key, 0))
    others = [each.obj for each in placed_objects(scene, "SUN") if each.obj != sun]
    is_first = all(site_properties(obj).hours == enough for obj in others)
    is_untouched = not site_properties(sun).is_property_set("hours")
    if is_first and is_untouched and not settings_of(scene).sun_path.use:
        write_site_value(sun, "hours", enough)


def unused_markers(scene: Any) -> dict[str, list[Any]]:
    """Return by role the Sun lights if the site has no sun, and plain empties if it is bare."""
    roles, settings = {each.role for each in placed_objects(scene)}, settings_of(scene)
    found: dict[str, list[Any]] = {}
    if not roles and (empties := list(filter(_is_plain, scene.objects))):
        # A parent is a group, and what a camera or a modifier points to has a job already.
        busy = {settings.origin, *(other for obj in scene.objects for other in _relied_on(obj))}
        found["ATTRACTOR"] = [obj for obj in empties if obj not in busy]
    if "SUN" not in roles and not settings.sun_path.use:
        lights = (obj for obj in scene.objects if obj.type == "LIGHT" and obj.data.type == "SUN")
        found["SUN"] = [obj for obj in lights if site_properties(obj).role == "NONE"]
    usable = {
        role: [obj for obj in objects if obj.is_editable and obj.visible_get()]
        for role, objects in found.items()
    }
    return {role: objects for role, objects in usable.items() if objects}


def _is_plain(obj: Any) -> bool:
    """Return whether it is an empty but no instancer, image, force field or part of a design."""
    return (
        obj.type == "EMPTY"
        and not instanced_collection(obj)
        and obj.empty_display_type != "IMAGE"
        and not (obj.field and obj.field.type != "NONE")
        and "language" not in obj
    )


def _relied_on(obj: Any) -> Iterator[Any]:
    yield obj.parent
    for user in (*obj.constraints, *obj.modifiers):
        for key in ("target", "object", "mirror_object", "offset_object", "origin"):
            yield getattr(user, key, None)


class UseMarkers(Operator):
    """Use plain empties as attractors, which designs reach for, and a Sun light as the sun"""

    bl_label = "Use Empties and Sun Lights"

    def act(self, context: Any) -> None:
        if not (found := unused_markers(context.scene)):
            raise UserError("No empty or Sun light is waiting for a role: see Use Selected As.")
        for role, objects in found.items():
            for obj in objects:
                _give_role(context.scene, obj, role)


class AddSiteObject(Operator):
    """Add a site object at the 3D cursor, or nearby if that is on the origin"""

    __annotations__ = {
        "role": field(
            "Role", "What to add", None, items=[i for i in ROLE_ITEMS if i[0] in ADDABLE]
        ),
        "location": argument("Location", "Where, if not at the 3D cursor", (0.0, 0.0, 0.0)),
    }

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return f"Add one at the 3D cursor. {ROLES[properties.role].tooltip}"

    def act(self, context: Any) -> None:
        scene, role = context.scene, self.properties.role
        middle, matrix = middle_and_beside(scene, ROLES[role].look.place)
        # Where the designs grow, a marker would be lost among them and ask nothing of them.
        cursor = scene.cursor.location
        is_on_origin = min(cursor.length, (cursor - middle.translation).length) < 1e-4
        matrix.translation = self.given("location", matrix.translation if is_on_origin else cursor)
        obj = add_usual(scene, role, matrix)
        if role == "SUN":
            _set_first_hours(scene, obj)
            ownership.claim(obj)
        if not self.properties.is_property_set("location"):
            if obj.type == "EMPTY":
                step_aside(scene, obj, sideways(context, _APART * units_per_metre(scene)))
            bring_into_view(context, obj.location, middle.translation)
        select_only(context, obj)


class UseActiveFace(Operator):
    """Start building on the face that you last clicked in Edit Mode"""

    def act(self, context: Any) -> None:
        obj = context.view_layer.objects.active
        if obj is None or obj.type != "MESH":
            raise UserError("Select the seed solid first.")
        obj.update_from_editmode()
        if not 0 <= obj.data.polygons.active < len(obj.data.polygons):
            raise UserError(f"Click a face of '{obj.name}' in Edit Mode first.")
        write_site_value(obj, "face", obj.data.polygons.active + 1)


class ProtectFaces(Operator):
    """Copy the faces selected in Edit Mode, as a neighbour's windows that keep their sun"""

    bl_label = "Protect Selected Faces"

    def act(self, context: Any) -> None:
        objects = context.view_layer.objects
        edited = [obj for obj in objects if obj.mode == "EDIT"] or [objects.active]
        if not all(obj and obj.type == "MESH" for obj in edited):
            raise UserError("Select the neighbour first, and then its faces in Edit Mode.")
        if not sum(_protect_selected_faces(context.scene, obj) for obj in edited):
            raise UserError(f"Select some faces of '{edited[0].name}' in Edit Mode first.")


def _protect_selected_faces(scene: bpy.types.Scene, obj: Any) -> int:
    """Copy the selected faces as windows, and return how many there were."""
    obj.update_from_editmode()
    if faces := [face.vertices[:] for face in obj.data.polygons if face.select]:
        used = {vertex: n for n, vertex in enumerate(sorted(set(chain(*faces))))}
        # Applied, because an object with no parent cannot be sheared as the neighbour may be.
        matrix = world_matrix(obj)
        to_metres = matrix.to_3x3() * (1 / units_per_metre(scene))
        points = np.array([to_metres @ obj.data.vertices[vertex].co for vertex in used])
        mesh = Mesh.from_faces(points, [[used[vertex] for vertex in face] for face in faces])
        windows = add_solid(scene, "WINDOW", f"Windows of {obj.name}", mesh)
        windows.location = matrix.translation
        # They lie in the neighbour's own faces, and would flicker against them.
        windows.display_type, windows.show_in_front, windows.hide_render = "WIRE", True, True
    return len(faces)


class UseGoal(Operator):
    """Add or remove a goal"""

    __annotations__ = {
        "metric": field("Metric", "Its key in a brief", ""),
        "use": argument("Use", "Add the goal, or remove it", True),
    }

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        language = language_of(context.scene)[0]
        return language.metric(properties.metric).tooltip if properties.use else "Remove this goal"

    def act(self, context: Any) -> None:
        language, values = language_of(context.scene)
        key, keys = self.properties.metric, [metric.key for metric in language.metrics]
        if key not in keys:
            raise UserError(f"There is no metric '{key}': {suggest(key, keys)}")
        getattr(values.goals, key).use = self.properties.use
