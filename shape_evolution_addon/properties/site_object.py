"""The role that an object plays on the site."""

from typing import Any

import bpy

from ...core.errors import UserError
from ...core.site.role_settings import HEIGHT, recorded
from ...core.site.roles import ROLES
from .declared import field, property_for, read_group, watched

ROLE_ITEMS = [
    (key, role.label, role.tooltip, role.look.icon, number)
    for number, (key, role) in enumerate(ROLES.items())
]
_SETTINGS = {each.key: each for role in ROLES.values() for each in (HEIGHT, *role.settings)}
# Stored fingerprints hold these values in this order. Never add to them.
_ALWAYS_COUNTED = (
    *("role", "use_vertices", "strength", "exponent", "hours"),
    *("group", "height", "face", "min_hours"),
)
_PROPERTIES = {
    "role": bpy.props.EnumProperty(
        name="Role", description="What this object does to the designs", items=ROLE_ITEMS
    ),
    **{key: property_for(setting) for key, setting in _SETTINGS.items()},
    "use_vertices": field(
        "Each Vertex", "Each vertex of this mesh is a point, in place of its origin", False
    ),
}


class SiteObject(bpy.types.PropertyGroup):
    # Unless they are overridable, a library override refuses them, and forgets them on opening.
    __annotations__ = {
        key: prop.function(**prop.keywords, override={"LIBRARY_OVERRIDABLE"})
        for key, prop in watched(_PROPERTIES).items()
    }


def site_properties(obj: Any) -> Any:
    return obj.shape_evolution


def site_values(obj: bpy.types.Object) -> tuple[Any, ...]:
    """Return all that is set on it. A later role's settings count only on objects of that role."""
    properties = site_properties(obj)
    later = [each for each in ROLES[properties.role].settings if each.key not in _ALWAYS_COUNTED]
    values = (getattr(properties, key) for key in _ALWAYS_COUNTED)
    return *values, *recorded(read_group(properties, later)).items()


def site_objects(scene: bpy.types.Scene) -> list[bpy.types.Object]:
    """Return the scene's own. For the whole site, with what is instanced, see scene/placed.py."""
    return [obj for obj in scene.objects if site_properties(obj).role != "NONE"]


def require_editable(obj: Any) -> None:
    """Refuse a linked object: Python may write to it, but Blender would not save it."""
    if not obj.is_editable:
        raise UserError(
            f"'{obj.name}' is linked from another file: change it there, or make a library "
            "override of it."
        )


def write_site_value(obj: Any, key: str, value: Any) -> None:
    require_editable(obj)
    if obj.override_library:
        obj.override_library.is_system_override = False  # or Blender would reset it
    setattr(site_properties(obj), key, value)
